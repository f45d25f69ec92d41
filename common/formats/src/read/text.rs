//! The decoded text of an input. Readers speak of bytes in it, and it turns those into lines and columns.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use shellcount_core::limits::MAX_BYTES;
use shellcount_scan::characters::{Place, Places, content_of, first_control, offset};
use shellcount_scan::lexer::Dialect;

use super::decode::{decode, read_all};
use super::error::{Fault, Misread, ReadError};

/// The characters of an input. Every line ends in `\n`, every space is ` ` or a tab, and there is no other
/// control character.
pub struct Text {
    origin: String,
    content: String,
    places: Places,
}

impl Text {
    /// The text of a file, or of standard input for `-`.
    pub fn load(path: &Path) -> Result<Self, ReadError> {
        let (origin, source) = open_source(path)?;
        Self::read(&origin, source)
    }

    pub(super) fn read(origin: &str, source: impl Read) -> Result<Self, ReadError> {
        Self::decode(
            origin,
            read_all(source, Fault::Unreadable).map_err(|fault| ReadError::new(origin, fault))?,
        )
    }

    /// The text of these bytes, which messages call `origin`.
    pub fn decode(origin: &str, bytes: Vec<u8>) -> Result<Self, ReadError> {
        let content = decode(bytes).map_err(|fault| ReadError::new(origin, fault))?;
        let text = Self { origin: origin.to_owned(), places: Places::of(&content), content };
        match first_control(&text.content) {
            Some((at, control)) => Err(text.error(Fault::Control(control).at(at))),
            None => Ok(text),
        }
    }

    /// Turns the first `lines` lines into spaces, so that the rest keeps its places.
    pub(super) fn blank_out(&mut self, lines: usize) {
        let blank = |line: &str| {
            " ".repeat(line.len() - usize::from(line.ends_with('\n')))
                + &line[line.trim_end_matches('\n').len()..]
        };
        let blanks: String = self.content.split_inclusive('\n').take(lines).map(blank).collect();
        self.content.replace_range(..blanks.len(), &blanks);
    }

    /// All the characters.
    pub fn as_str(&self) -> &str {
        &self.content
    }

    pub(crate) fn origin(&self) -> &str {
        &self.origin
    }

    /// The lines that hold more than a comment, trimmed and without it. A comment starts with a `#` that
    /// starts a word.
    pub(crate) fn lines(&self) -> impl Iterator<Item = &str> + Clone {
        self.content.lines().filter_map(content_of)
    }

    /// Its dialect, if it has no relations. A backslash or a formula between dollars shows LaTeX.
    pub(crate) fn dialect(&self) -> Dialect {
        let is_latex = || self.lines().any(|line| line.contains('\\') || line.matches('$').count() > 1);
        Dialect { has_ties: self.content.contains('~') && is_latex(), ..Dialect::default() }
    }

    /// The byte at which `part`, a slice of this text, starts.
    pub(crate) fn offset(&self, part: &str) -> usize {
        offset(&self.content, part)
    }

    pub(crate) fn place(&self, at: usize) -> Place {
        self.places.find(&self.content, at)
    }

    pub(crate) fn error(&self, misread: Misread) -> ReadError {
        ReadError {
            place: misread.at.map(|at| self.place(at)),
            ..ReadError::new(&self.origin, misread.fault)
        }
    }
}

/// What messages call a file, or standard input for `-`, and its bytes.
pub(super) fn open_source(path: &Path) -> Result<(String, Box<dyn Read + Send>), ReadError> {
    if path == Path::new("-") {
        return Ok(("standard input".to_owned(), Box::new(io::stdin())));
    }
    let origin = path.to_string_lossy().into_owned();
    let fault = match File::open(path).and_then(|file| Ok((file.metadata()?, file))) {
        Ok((metadata, _)) if metadata.is_dir() => Fault::Folder,
        Ok((metadata, _)) if metadata.len() > MAX_BYTES as u64 => Fault::TooManyBytes,
        Ok((_, file)) => return Ok((origin, Box::new(file))),
        Err(error) if error.kind() == ErrorKind::NotFound => Fault::Missing,
        Err(error) => Fault::Unreadable(error),
    };
    Err(ReadError::new(&origin, fault))
}
