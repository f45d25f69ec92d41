//! The characters of a text: their many spellings, their places, and comments.

use std::fmt;

use unicode_normalization::{UnicodeNormalization, is_nfc};

/// The place of every byte at a multiple of this is kept, so that finding a place takes bounded time.
const STRIDE: usize = 1024;

/// A line and a column, counted in characters from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Place {
    /// The line.
    pub line: usize,
    /// The column.
    pub column: usize,
}

impl Place {
    fn after(self, bytes: &[u8]) -> Self {
        bytes.iter().fold(self, |Self { line, column }, &byte| match byte {
            b'\n' => Self { line: line + 1, column: 1 },
            0x80..0xc0 => Self { line, column },
            _ => Self { line, column: column + 1 },
        })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "line {}, column {}", self.line, self.column)
    }
}

/// Turns bytes of a text into places.
pub struct Places(Vec<Place>);

impl Places {
    /// Those of `text`.
    pub fn of(text: &str) -> Self {
        let mut places = vec![Place { line: 1, column: 1 }];
        for chunk in text.as_bytes().chunks_exact(STRIDE) {
            places.push(places[places.len() - 1].after(chunk));
        }
        Self(places)
    }

    /// The place of the byte `at` in the same `text`.
    pub fn find(&self, text: &str, at: usize) -> Place {
        let at = at.min(text.len());
        self.0[at / STRIDE].after(&text.as_bytes()[at - at % STRIDE..at])
    }
}

/// The byte at which `part`, a slice of `text`, starts.
pub fn offset(text: &str, part: &str) -> usize {
    (part.as_ptr() as usize).saturating_sub(text.as_ptr() as usize).min(text.len())
}

/// The first control character that is neither a line end nor a tab, with its byte.
pub fn first_control(text: &str) -> Option<(usize, char)> {
    text.char_indices().find(|&(_, c)| c.is_control() && c != '\n' && c != '\t')
}

/// A line without its comment and its margins, unless that leaves nothing or the fence of a block of code.
pub fn content_of(line: &str) -> Option<&str> {
    Some(without_comment(line).trim()).filter(|line| !line.is_empty() && !line.starts_with("```"))
}

/// What comes before a `#` that starts a word.
pub fn without_comment(line: &str) -> &str {
    let starts_word = |&at: &usize| at == 0 || line[..at].ends_with([' ', '\t']);
    line.match_indices('#').map(|(at, _)| at).find(starts_word).map_or(line, |at| &line[..at])
}

/// With `\n` for every line end, ` ` for every space but a tab, and one spelling for what looks the same.
pub fn normalise(text: String) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~' | b'\n' | b'\t')) {
        return text;
    }
    let mut normal = String::with_capacity(text.len());
    let mut after_return = false;
    // DOS ends a file with Ctrl-Z.
    let mut characters = text.trim_end_matches('\x1a').chars();
    while let Some(character) = characters.next() {
        match character {
            '\x1b' => match after_colour(characters.as_str()) {
                Some(rest) => characters = rest.chars(),
                None => normal.push(character),
            },
            '\n' if after_return => {}
            '\r' | '\n' | '\x0b' | '\x0c' | '\u{85}' | '\u{2028}' | '\u{2029}' => normal.push('\n'),
            '\t' => normal.push('\t'),
            // Marks, soft hyphens, joiners and changes of direction: a name must not differ by what is unseen.
            '\u{feff}'
            | '\u{ad}'
            | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}'
            | '\u{2060}'..='\u{2069}' => {}
            '\u{2018}' | '\u{2019}' => normal.push('\''),
            '\u{201c}' | '\u{201d}' => normal.push('"'),
            '\u{2010}'..='\u{2013}' | '\u{2212}' => normal.push('-'),
            // The full-width forms of ASCII, which East Asian keyboards type.
            '\u{ff01}'..='\u{ff5e}' => normal.push(char::from((u32::from(character) - 0xfee0) as u8)),
            space if space.is_whitespace() => normal.push(' '),
            other => normal.push(other),
        }
        after_return = character == '\r';
    }
    // An accent may be a character of its own, or part of its letter.
    if is_nfc(&normal) { normal } else { normal.nfc().collect() }
}

/// What follows the code of a colour, as terminal logs have them after an escape character.
fn after_colour(text: &str) -> Option<&str> {
    text.strip_prefix('[')?
        .trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
        .strip_prefix(['m', 'K'])
}
