//! The rows above the data.
//!
//! A header has no mark. One thing is certain: vertices recur from row to row, and the words of a header do not.
//! So only top rows that share no word with the rest can be a header, and for those there is always a message.
//! They are left out if they are [names of columns](names_columns) or words above nothing but numbers. Otherwise
//! they are read as data, with a warning, or the user is asked.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use shellcount_scan::name::{is_number, is_symbol, value};

use super::columns::{
    has_facet_names, has_index, is_column_keyword, is_series, keyword, label_columns, stem,
};
use super::layout::is_face;
use super::{Row, Table, TableFault};
use crate::read::Text;
use crate::read::error::{Misread, excerpt, fault_at};
use crate::read::warning::{Remark, Remarks};

/// Titles and headers take up at most this many rows.
const MAX_HEIGHT: usize = 12;

/// What the rows of a table are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Content {
    Faces,
    /// Pairs, and lone elements. A lone word at the top is an element, and both of two columns hold elements.
    Relations,
}

/// Takes the titles, the header and the columns that hold no vertices out of `table`.
pub fn strip_header(
    text: &Text,
    table: &mut Table<'_>,
    content: Content,
    remarks: &mut Remarks,
) -> Result<(), Misread> {
    let top = Top::of(table);
    let height = top.height(text, content)?;
    if height == 0 && top.may_start_with_header() {
        let at = table.rows[0].at;
        remarks.add(at, Remark::PerhapsHeader(text.place(at).line));
    }
    let above = table.rows.drain(..height).collect_vec();
    above.last().into_iter().for_each(|last| remarks.add(last.at, Remark::Header));
    let lines = above.last().map_or(0, |last| text.place(last.at).line);

    // The header is the widest row that has no number, or else the row that pandas numbers. Between spaces, the
    // words of a title such as "Facet list" do not name columns.
    let header = above.iter().filter(|row| is_pandas_header(row) || !row.words().any(is_number));
    let header = header.max_by_key(|row| (is_series(row), row.filled().count()));
    let header =
        header.filter(|header| header.cells.len() > 1 && (table.separator != ' ' || is_series(header)));
    let columns = match header {
        _ if content == Content::Relations && table.rows.iter().all(|row| row.cells.len() <= 2) => Vec::new(),
        Some(header) => label_columns(header, &table.rows, lines)?,
        None => Vec::from_iter(has_facet_names(&table.rows).then_some(0)),
    };
    for column in columns {
        let title = header.and_then(|header| header.cells.get(column)).filter(|title| !title.text.is_empty());
        let mut cells = table.rows.iter_mut().filter_map(|row| row.cells.get_mut(column)).collect_vec();
        if let Some(cell) = cells.iter().find(|cell| !cell.text.is_empty()) {
            remarks.add(cell.at, Remark::Column(excerpt(&title.unwrap_or(cell).text), lines));
        }
        cells.iter_mut().for_each(|cell| cell.text = "".into());
    }
    table.rows.retain(|row| row.filled().next().is_some());
    Ok(())
}

/// A table, and how far down the words of its top rows recur.
struct Top<'t, 'a> {
    rows: &'t [Row<'a>],
    /// Whether commas, semicolons or tabs part the cells, as in the export of a spreadsheet.
    is_delimited: bool,
    /// For each word of the top rows, the last row that holds it.
    last_row: HashMap<&'t str, usize>,
}

impl<'t, 'a> Top<'t, 'a> {
    fn of(table: &'t Table<'a>) -> Self {
        Self {
            rows: &table.rows,
            is_delimited: table.separator != ' ',
            last_row: table.last_rows(MAX_HEIGHT),
        }
    }

    /// Whether the first `height` rows have rows below them, and share only numbers with those.
    fn stands_apart(&self, height: usize) -> bool {
        let holds_face = |word: &str| is_face(word) && word.starts_with(|c: char| c.is_ascii_digit());
        height < self.rows.len()
            && height <= MAX_HEIGHT
            && (self.rows[..height].iter().flat_map(Row::words))
                .all(|word| is_number(word) || (self.last_row[word] < height && !holds_face(word)))
    }

    /// The number of rows above the data.
    fn height(&self, text: &Text, content: Content) -> Result<usize, Misread> {
        let rows = self.rows;
        let ends_header = |&height: &usize| {
            self.stands_apart(height) && names_columns(&rows[height - 1], &rows[height..], self.is_delimited)
        };
        let header = (1..=MAX_HEIGHT).rfind(ends_header).unwrap_or(0);
        let numbers_from = rows
            .iter()
            .rposition(|row| !row.has_only_digits() && !row.words().all(is_number))
            .map_or(0, |index| index + 1);
        if numbers_from <= header || !self.stands_apart(numbers_from) {
            let is_phrase = |row: &Row<'_>| {
                row.words().exactly_one().is_ok_and(|cell| cell.contains(' ') && !is_face(cell))
            };
            return Ok(if header == 0 && self.stands_apart(1) && is_phrase(&rows[0]) { 1 } else { header });
        }

        // These rows have words, and nothing but numbers is below them.
        let doubtful = &rows[header..numbers_from];
        let words = || doubtful.iter().flat_map(Row::words);
        let is_data = |row: &Row<'_>| {
            let has_number = row.words().any(is_number);
            let numbers_recur =
                row.words().all(|word| !is_number(word) || self.last_row[word] >= numbers_from);
            let is_element = content == Content::Relations
                && row.words().exactly_one().is_ok_and(|word| word.chars().all(char::is_alphanumeric));
            is_element || (has_number && (header > 0 || numbers_recur || row.words().all(is_symbol)))
        };
        if doubtful.iter().any(is_data)
            || (doubtful.len() > 1 && words().all(is_symbol) && !words().all_unique())
        {
            return Ok(header);
        }
        let is_title = |row: &&Row<'_>| {
            !row.words().any(is_number) && (self.is_delimited || !row.words().all(is_symbol))
        };
        match doubtful.iter().find(|row| !is_title(row)) {
            Some(row) => {
                fault_at(row.at, TableFault::TitleOrData(text.place(rows[numbers_from - 1].at).line))
            }
            None => Ok(numbers_from),
        }
    }

    /// Whether the first row, which is read as data, shares nothing with rows that hang together, or is more than
    /// a few symbols between spaces.
    fn may_start_with_header(&self) -> bool {
        let [first, below @ ..] = self.rows else { return false };
        if below.is_empty() {
            return self.is_delimited && is_series(first);
        }
        first.words().all(|word| self.last_row[word] == 0)
            && !first.words().all(|word| is_number(word) || is_face(word))
            && (self.is_delimited
                || !first.words().all(is_symbol)
                || !below.iter().flat_map(Row::words).all_unique())
    }
}

/// Whether `row` names the columns of `below`: with the words that people use for that, with the numbers of
/// pandas, or with a series such as `v1, v2, v3`.
fn names_columns(row: &Row<'_>, below: &[Row<'_>], is_delimited: bool) -> bool {
    if row.words().any(is_number) {
        return is_pandas_header(row) && has_index(below);
    }
    let keywords: HashSet<_> = row.words().map(keyword).collect();
    let words_below = || below.iter().flat_map(Row::words).filter(|word| !is_number(word));
    // `node1 node2` above `node3 node4` is data.
    let is_foreign = || !words_below().any(|word| stem(word) != word && keywords.contains(&keyword(word)));
    let known = row.words().filter(|word| is_column_keyword(&keyword(word)) && !word.ends_with(':')).count();
    if 2 * known >= row.filled().count()
        && (row.filled().count() > 1 || row.words().all(|word| stem(word) == word))
    {
        return is_foreign();
    }
    // Vertices are often called `x1 x2` as well, so a series needs two more signs, or only numbers below it.
    is_series(row) && is_foreign() && {
        let signs = [is_delimited, keywords.contains("v"), words_below().all(|word| stem(word) == word)];
        signs.into_iter().filter(|&sign| sign).count() >= 2 || words_below().next().is_none()
    }
}

/// pandas names its columns 0, 1, 2, after an empty cell above its index.
fn is_pandas_header(row: &Row<'_>) -> bool {
    row.cells[0].text.is_empty()
        && row.cells[1..].iter().enumerate().all(|(index, cell)| cell.text == index.to_string())
}

/// A title, a `NaN` or a slip of the hand reads as one more name. Warns of that where no word recurs, and at
/// least half of `names`, each with its byte, are numbers.
pub fn note_stray_word<'n>(names: impl Iterator<Item = (&'n str, usize)> + Clone, remarks: &mut Remarks) {
    let words = names.clone().filter(|(name, _)| value(name).is_none());
    if words.clone().map(|(word, _)| word).all_unique()
        && let Some((word, at)) = words.clone().find(|(word, _)| word.chars().count() > 1)
        && 2 * words.count() <= names.count()
    {
        remarks.add(at, Remark::StrayWord(excerpt(word)));
    }
}
