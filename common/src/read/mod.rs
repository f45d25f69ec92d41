//! The one reading layer, for every command and language.
//!
//! An input is a family, or bytes that become a [`Text`]. A text holds one problem or many, which are parsed
//! one at a time. Nothing is skipped in silence: what cannot be understood is an error with its place, and
//! what is dropped is a warning.

mod decode;
mod error;
mod format;
mod languages;
mod maximal;
mod sets;
mod table;
mod text;

use std::path::Path;

use self::error::Misread;
pub use self::error::{Fault, ReadError, Warning};
pub use self::format::Format;
pub use self::languages::{Of, open_formula};
pub use self::text::{Place, Text};
use crate::family::{Board, Family};
use crate::problem::Problem;

/// How to read an input.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    /// `None` to recognise the format from the content.
    pub format: Option<Format>,
    /// `None` for shellings, or for the language that a family implies.
    pub of: Option<Of>,
    pub modulus: Option<u64>,
}

/// One problem of an input.
#[derive(Clone, Debug)]
pub struct Entry {
    /// What the input calls it.
    pub name: Option<String>,
    pub problem: Problem,
    /// The square of each vertex, if the input is a chessboard family.
    pub board: Option<Board>,
    pub warnings: Vec<Warning>,
}

impl Entry {
    fn of(problem: Problem) -> Self {
        Self { name: None, problem, board: None, warnings: Vec::new() }
    }
}

/// The entries of an input, in order: at least one, each of which may be an error.
pub type Entries = Box<dyn Iterator<Item = Result<Entry, ReadError>> + Send>;

/// Opens `input`: a path, `-` for standard input, or a family. A file wins over a family of the same name.
pub fn open(input: &Path, mut request: Request) -> Result<Entries, ReadError> {
    let family = input.to_str().and_then(Family::parse).filter(|_| !input.exists());
    if let Some(family) = family {
        let entry =
            build(&family, request).map_err(|fault| ReadError::new(&input.to_string_lossy(), fault))?;
        return Ok(Box::new(std::iter::once(Ok(entry))));
    }
    let name = input.to_string_lossy().to_lowercase();
    if name.trim_end_matches(".gz").ends_with(".facets") {
        request.format = request.format.or(Some(Format::Plain));
    }
    Ok(entries(Text::load(input)?, request))
}

fn build(family: &Family, request: Request) -> Result<Entry, Fault> {
    if let Some(problem) = languages::from_family(family, request)? {
        return Ok(Entry::of(problem));
    }
    let (complex, board) = family.complex()?;
    Ok(Entry { board, ..Entry::of(languages::from_sets(complex, request)?) })
}

/// The entries of a text.
pub fn entries(text: Text, request: Request) -> Entries {
    let entry = languages::from_text(&text, request)
        .map(|problem| problem.map(Entry::of))
        .unwrap_or_else(|| table::read(&text).and_then(|sets| sets.into_entry(&text, request)));
    Box::new(std::iter::once(entry.map_err(|misread: Misread| text.error(misread))))
}
