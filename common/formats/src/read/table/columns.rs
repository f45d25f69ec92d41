//! The names of columns, and the columns that hold no vertices: an index, a name, a note.

use itertools::Itertools;
use shellcount_scan::name::{is_among, is_number};

use super::layout::is_face;
use super::{Row, TableFault};
use crate::read::error::{Misread, excerpt, fault_at};

/// A table has at most this many columns that hold no vertices.
const MAX_LABEL_COLUMNS: usize = 12;

/// What people call a column of vertices, or of the ends of relations.
const VERTEX_COLUMNS: &str = "vertex vertices vert node nodes point corner column col first second third element \
    elements facets faces simplices triangles source target src dst from to lower upper before after parent child \
    predecessor successor tail head below above smaller larger lesser greater earlier later previous next \
    task prerequisite depends dependency requires covers covered";
/// What people call a column that says which facet a row is, or something about it.
const LABEL_COLUMNS: &str = "# id index no nr number row name label facet face simplex triangle edge note notes \
    comment comments remark remarks size dim dimension weight";
/// Those of them that may hold a whole face instead.
const FACE_COLUMNS: &str = "facet face simplex triangle edge";

/// A word without the number at its end.
pub(super) fn stem(word: &str) -> &str {
    word.trim_end_matches(|character: char| character.is_ascii_digit())
}

/// The first word of a column's name, in lower case.
pub(super) fn keyword(title: &str) -> String {
    let word: String = title.chars().take_while(|character| character.is_alphabetic()).collect();
    if word.is_empty() { title.to_owned() } else { word.to_lowercase() }
}

pub(super) fn is_column_keyword(keyword: &str) -> bool {
    is_among(keyword, VERTEX_COLUMNS) || is_among(keyword, LABEL_COLUMNS)
}

/// The columns whose names are one stem with the numbers from 0 or 1 on, in any order.
pub(super) fn series(row: &Row<'_>) -> Vec<usize> {
    let numbered = row.cells.iter().enumerate().filter_map(|(column, cell)| {
        let stem = stem(&cell.text);
        Some((
            stem,
            (
                cell.text[stem.len()..]
                    .parse::<usize>()
                    .ok()
                    .filter(|_| !stem.is_empty() && !is_number(&cell.text))?,
                column,
            ),
        ))
    });
    let groups =
        numbered.into_group_map().into_values().map(|group| group.into_iter().sorted().collect_vec());
    let counts_up = |group: &Vec<(usize, usize)>| {
        group.len() > 1
            && group[0].0 <= 1
            && group.iter().zip(group[0].0..).all(|(cell, number)| cell.0 == number)
    };
    groups.filter(counts_up).flatten().map(|(_, column)| column).collect()
}

/// Whether most of a row is a series such as `v1 v2 v3`.
pub(super) fn is_series(row: &Row<'_>) -> bool {
    !row.words().any(is_number) && 2 * series(row).len() >= row.filled().count()
}

/// Whether every row starts with a cell of its own.
pub(super) fn has_index(rows: &[Row<'_>]) -> bool {
    let firsts = || rows.iter().map(|row| &row.cells[0].text);
    !rows.is_empty() && firsts().all(|first| !first.is_empty()) && firsts().all_unique()
}

/// Whether the rows start with `F1`, `F2` and so on.
pub(super) fn has_facet_names(rows: &[Row<'_>]) -> bool {
    let is_facet_name =
        |word: &str| stem(word) != word && is_among(&keyword(word), "f facet face simplex sigma σ");
    rows.len() > 1
        && rows.iter().all(|row| row.cells.len() > 1 && is_facet_name(&row.cells[0].text))
        && has_index(rows)
        && !rows.iter().flat_map(|row| &row.cells[1..]).any(|cell| is_facet_name(&cell.text))
}

/// The columns that `header`, which ends the first `lines` lines, shows to hold no vertices.
pub(super) fn label_columns(header: &Row<'_>, rows: &[Row<'_>], lines: usize) -> Result<Vec<usize>, Misread> {
    // R writes no name above its row numbers.
    let counts_rows = || (1..).zip(rows).all(|(number, row)| row.cells[0].text == usize::to_string(&number));
    if is_series(header) && rows.iter().all(|row| row.cells.len() == header.cells.len() + 1) && counts_rows()
    {
        return Ok(vec![0]);
    }
    let mut in_series = vec![false; header.cells.len()];
    series(header).into_iter().for_each(|column| in_series[column] = true);
    let (has_series, has_index) = (in_series.contains(&true), has_index(rows));
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let mut columns = Vec::new();
    for (column, title) in
        header.cells.iter().enumerate().take(width).filter(|&(column, _)| !in_series[column])
    {
        let keyword = keyword(&title.text);
        // `id,facet` has its vertices under "facet".
        let holds_faces =
            is_among(&keyword, FACE_COLUMNS) && column == 1 && columns == [0] && header.cells.len() == 2;
        let is_index = column == 0
            && has_index
            && matches!(keyword.as_str(), "" | "n" | "i" | "k")
            && (has_series || keyword.is_empty());
        if is_index || (is_among(&keyword, LABEL_COLUMNS) && !holds_faces) {
            columns.push(column);
        } else if has_series && !keyword.is_empty() && !is_among(&keyword, VERTEX_COLUMNS) {
            return fault_at(title.at, TableFault::UnknownColumn(excerpt(&title.text), lines));
        }
        if columns.len() > MAX_LABEL_COLUMNS {
            return fault_at(title.at, TableFault::UnknownColumn(excerpt(&title.text), lines));
        }
    }
    // If no other column can hold the vertices, the one with a facet's name and whole faces does.
    let has_faces = |&column: &usize| {
        let mut cells = rows.iter().filter_map(|row| row.cells.get(column));
        is_among(&keyword(&header.cells[column].text), FACE_COLUMNS)
            && cells.any(|cell| is_face(cell.text.trim_matches(['[', ']', '{', '}', '(', ')'])))
    };
    if columns.len() == width
        && let Ok(position) = columns.iter().positions(has_faces).exactly_one()
    {
        columns.remove(position);
    }
    Ok(columns)
}
