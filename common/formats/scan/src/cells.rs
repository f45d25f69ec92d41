//! From lines to rows of cells: separators, quotes and comments.

use std::borrow::Cow;
use std::collections::HashMap;

use shellcount_core::limits::{MAX_VERTICES, TooLarge, check_size};

use crate::characters::offset;
use crate::name::{canonical, excerpt, is_digits, is_spreadsheet_error};

/// The separator is settled on this many lines.
const SAMPLE_LINES: usize = 1000;
const DELIMITERS: [char; 3] = ['\t', ';', ','];

/// A cell, trimmed and without its quotes. A whole number is written as an integer.
#[derive(Clone, Debug)]
pub struct Cell<'a> {
    /// What it says.
    pub text: Cow<'a, str>,
    /// The byte at which it starts.
    pub at: usize,
    /// Whether it had quotes.
    pub is_quoted: bool,
}

/// A line with a cell that is not empty. It ends with such a cell.
#[derive(Clone, Debug)]
pub struct Row<'a> {
    /// The byte at which it starts.
    pub at: usize,
    /// From left to right.
    pub cells: Vec<Cell<'a>>,
}

impl<'a> Row<'a> {
    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &Cell<'a>> + Clone {
        self.cells.iter().filter(|cell| !cell.text.is_empty())
    }

    /// The text of those cells.
    pub fn words(&self) -> impl Iterator<Item = &str> + Clone {
        self.filled().map(|cell| cell.text.as_ref())
    }

    /// Whether each of them is digits alone. Most rows of a large table are, and need no closer look.
    pub fn has_only_digits(&self) -> bool {
        self.words().all(is_digits)
    }
}

/// The rows of a text.
pub struct Table<'a> {
    /// From top to bottom.
    pub rows: Vec<Row<'a>>,
    /// A tab, a semicolon, a comma or a space.
    pub separator: char,
}

impl Table<'_> {
    /// For each word of the first `height` rows, the last row that holds it.
    pub fn last_rows(&self, height: usize) -> HashMap<&str, usize> {
        let mut last_rows = HashMap::new();
        for (index, row) in self.rows.iter().enumerate() {
            for word in row.words() {
                if index < height || last_rows.contains_key(word) {
                    last_rows.insert(word, index);
                }
            }
        }
        last_rows
    }
}

/// What the user has said about a table.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Declared {
    /// It may be no table at all, so a line that holds a list is refused. It may also have numbered lines.
    Nothing,
    /// It has tabs between its cells.
    Tabs,
    /// Its separator is not a space.
    Csv,
    /// It is a table, with any separator.
    Table,
}

/// Why a text cannot be cut into cells.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each has its message")]
pub enum CellFault {
    #[error("this quote is not closed on its line")]
    OpenQuote,
    #[error("a cell goes on after its closing quote")]
    AfterQuote,
    #[error("\"{0}\" starts a list, which a table cannot hold")]
    List(String),
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
}

/// Splits `part`, a slice of `text`. A fault comes with its byte in `text`.
pub fn split<'a>(text: &str, part: &'a str, given: Declared) -> Result<Table<'a>, (usize, CellFault)> {
    let mut lines = part.lines().filter(|line| !is_comment(line) && !line.trim().is_empty()).peekable();
    let declared = lines.peek().and_then(|line| declared_separator(line));
    lines.next_if(|_| declared.is_some());
    let is_numbered = given == Declared::Nothing
        && (1..).zip(lines.clone()).all(|(number, line)| after_number(line, number).is_some());
    let lines = (1..)
        .zip(lines)
        .map(|(number, line)| if is_numbered { after_number(line, number).unwrap_or(line) } else { line });
    let separator = match given {
        Declared::Tabs => '\t',
        _ => declared.unwrap_or_else(|| separator(lines.clone().take(SAMPLE_LINES), given == Declared::Csv)),
    };
    let mut rows = Vec::new();
    let mut size = 0;
    for line in lines {
        let at = offset(text, line);
        if let Some(start) = (given == Declared::Nothing).then(|| start_of_list(line)).flatten() {
            return Err((at + start, CellFault::List(excerpt(&line[start..]))));
        }
        let mut cells = split_line(text, line, separator)?;
        while cells.pop_if(|cell| cell.text.is_empty()).is_some() {}
        size += cells.len();
        if !cells.is_empty() {
            rows.push(Row { at, cells });
        }
        check_size(rows.len(), size).map_err(|limit| (at, limit.into()))?;
    }
    Ok(Table { rows, separator })
}

/// The characters of a line that lie before its comment and outside quotes, each with its position.
pub fn unquoted(line: &str) -> impl Iterator<Item = (usize, char)> {
    let mut in_quotes = false;
    let characters = line.char_indices().filter(move |&(_, character)| {
        in_quotes ^= character == '"';
        !in_quotes && character != '"'
    });
    characters.take_while(|&(index, character)| {
        !(matches!(character, ' ' | '\t') && starts_comment(&line[index + 1..]))
    })
}

/// Where a list starts in `line`. Brackets in a title or in a name such as `x[1]` are none: they come after a
/// word, not after `=`, they hold no brackets, and they are closed.
fn start_of_list(line: &str) -> Option<usize> {
    let (mut open, mut previous) = (None, None);
    for (index, character) in unquoted(line).filter(|(_, character)| !character.is_whitespace()) {
        match character {
            '(' | '[' | '{' if open.is_some() || matches!(previous, None | Some('=' | '>' | '\\')) => {
                return open.or(Some(index));
            }
            '(' | '[' | '{' => open = Some(index),
            ')' | ']' | '}' => open = None,
            _ => {}
        }
        previous = Some(character);
    }
    open
}

/// Whether the whole line is a comment, or the fence of a block of code. `#,a,b` is a header.
pub fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    match line.as_bytes() {
        [b'#', b',' | b';', ..] => false,
        [b'#', ..] => !is_spreadsheet_error(line),
        // A rule may part two complexes.
        [b'-', b'-', ..] => !line.trim_end().bytes().all(|byte| byte == b'-'),
        [b'%', ..] | [b'/', b'/', ..] | [b'`', b'`', b'`', ..] => true,
        [b'"', b'#', b' ', ..] => true,
        _ => false,
    }
}

/// Whether a comment starts here, after a space. `#2` may be meant as a vertex, so it must not vanish.
fn starts_comment(rest: &str) -> bool {
    match rest.as_bytes() {
        [b'#', b'0'..=b'9', ..] => false,
        [b'#', ..] => !is_spreadsheet_error(rest),
        [b'%', ..] | [b'/', b'/', ..] => true,
        _ => false,
    }
}

/// What follows `3. ` or `3) ` in a numbered list. NumPy's `3. 4. 5.` is none.
fn after_number(line: &str, number: usize) -> Option<&str> {
    let rest = line
        .trim_start()
        .strip_prefix(&number.to_string())?
        .strip_prefix(['.', ')'])?
        .strip_prefix([' ', '\t'])?;
    rest.split_whitespace().next().is_some_and(|word| !word.ends_with('.')).then_some(rest)
}

/// Excel's `sep=;`.
fn declared_separator(line: &str) -> Option<char> {
    let mut rest = line.trim_matches(['"', ' ']).strip_prefix("sep=")?.chars();
    rest.next().filter(|separator| separator.is_ascii() && rest.all(|other| other == *separator))
}

/// The separator that most lines have, outside quotes, brackets and comments.
fn separator<'a>(lines: impl Iterator<Item = &'a str>, is_csv: bool) -> char {
    let mut votes = [('\t', 0), (';', 0), (',', 0), (' ', 0)];
    for line in lines.map(str::trim) {
        let (mut depth, mut seen) = (0, [false; 4]);
        for (_, character) in unquoted(line) {
            match character {
                '(' | '[' | '{' => depth += 1,
                ')' | ']' | '}' => depth = 0.max(depth - 1),
                _ if depth > 0 => {}
                _ => votes.iter().zip(&mut seen).for_each(|(vote, seen)| *seen |= vote.0 == character),
            }
        }
        seen[3] &= !is_csv && seen[..DELIMITERS.len()] == [false; 3];
        // A tab after a comma only lines the columns up.
        seen[0] &= !line.contains(",\t") && !line.contains(";\t");
        votes.iter_mut().zip(seen).for_each(|(vote, seen)| vote.1 += usize::from(seen));
    }
    let best = votes.into_iter().rev().max_by_key(|vote| vote.1).filter(|vote| vote.1 > 0);
    best.map_or(if is_csv { ',' } else { ' ' }, |vote| vote.0)
}

fn split_line<'a>(text: &str, line: &'a str, separator: char) -> Result<Vec<Cell<'a>>, (usize, CellFault)> {
    let is_separator = |character| character == separator || (separator == ' ' && character == '\t');
    let is_blank = |character| character == ' ' || (character == '\t' && separator != '\t');
    let mut cells = Vec::new();
    let mut rest = line;
    loop {
        rest = rest.trim_start_matches(is_blank);
        let at = offset(text, rest);
        if rest.is_empty() || (!cells.is_empty() && starts_comment(rest)) {
            return Ok(cells);
        }
        if cells.len() > MAX_VERTICES {
            return Err((at, TooLarge::Vertices.into()));
        }
        let is_quoted = rest.starts_with('"');
        let content = if is_quoted {
            let end = closing_quote(rest).ok_or((at, CellFault::OpenQuote))?;
            let content = rest[1..end].trim();
            rest = &rest[end + 1..];
            content
        } else {
            let ends = |&(index, character): &(usize, char)| {
                is_separator(character) || (is_blank(character) && starts_comment(&rest[index + 1..]))
            };
            let (content, after) =
                rest.split_at(rest.char_indices().find(ends).map_or(rest.len(), |end| end.0));
            rest = after;
            content.trim()
        };
        let cell = match content {
            _ if is_quoted && content.contains("\"\"") => content.replace("\"\"", "\"").into(),
            _ => canonical(content),
        };
        cells.push(Cell { text: cell, at, is_quoted });
        let after = rest.trim_start_matches(is_blank);
        rest = match after.strip_prefix(is_separator) {
            Some(next) => next,
            None if after.is_empty()
                || starts_comment(after)
                || (separator == ' ' && after.len() < rest.len()) =>
            {
                after
            }
            None => return Err((offset(text, after), CellFault::AfterQuote)),
        };
    }
}

/// The position of the quote that closes the one at the start. Two in a row stand for one.
fn closing_quote(text: &str) -> Option<usize> {
    let mut end = 0;
    loop {
        end += 1 + text[end + 1..].find('"')?;
        if !text[end + 1..].starts_with('"') {
            return Some(end);
        }
        end += 1;
    }
}
