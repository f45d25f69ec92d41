//! What can be wrong with an input. Each message says what, where, and what to do about it.

use std::error::Error;
use std::fmt;

use itertools::Itertools;

use super::Place;
use crate::family::FamilyError;
use crate::limits::{MOST_BYTES, MOST_NAME_BYTES, TooLarge};

/// An input, or one entry of it, cannot be read.
#[derive(Debug)]
pub struct ReadError {
    /// The file or the family.
    pub origin: String,
    /// The name of the entry, if it has one.
    pub name: Option<String>,
    pub place: Option<Place>,
    pub fault: Fault,
}

impl ReadError {
    pub(super) fn new(origin: &str, fault: impl Into<Fault>) -> Self {
        Self { origin: origin.to_owned(), name: None, place: None, fault: fault.into() }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Some(place) => write!(formatter, "{}, {place}: {}", self.origin, self.fault),
            None => write!(formatter, "{}: {}", self.origin, self.fault),
        }
    }
}

impl Error for ReadError {}

/// A fault, and the byte of the text at which it lies. [`Text::error`](super::Text::error) gives it a place.
#[derive(Debug)]
pub(crate) struct Misread {
    pub at: Option<usize>,
    pub fault: Fault,
}

impl<F: Into<Fault>> From<F> for Misread {
    fn from(fault: F) -> Self {
        Self { at: None, fault: fault.into() }
    }
}

/// The cause of a [`ReadError`].
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error("there is no such file")]
    Missing,
    #[error("this is a folder, not a file")]
    Folder,
    #[error("this cannot be read: {0}")]
    Unreadable(std::io::Error),
    #[error("this gzip file cannot be unpacked ({0}). Is it cut short?")]
    Gzip(std::io::Error),
    #[error("this is too large: the limit is {} MiB, also after unpacking", MOST_BYTES >> 20)]
    TooManyBytes,
    #[error("this is {0}, not text. {1}")]
    NotText(&'static str, &'static str),
    #[error("this is damaged {0} text. Is the file cut short?")]
    Encoding(&'static str),
    #[error("the character U+{:04X} has no place in text. Is this a binary or a damaged file?", u32::from(*.0))]
    Control(char),
    #[error("this input is empty: there are no facets")]
    Empty,
    #[error("the vertex {0} occurs twice in one face")]
    RepeatedVertex(String),
    #[error("this name is too long: the limit is {MOST_NAME_BYTES} bytes")]
    LongName,
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    #[error(transparent)]
    Family(#[from] FamilyError),
    /// The typed error of the reader of another language.
    #[error(transparent)]
    Language(Box<dyn Error + Send + Sync>),
}

impl Fault {
    /// This fault, at a byte of the text.
    pub(crate) fn at(self, at: usize) -> Misread {
        Misread { at: Some(at), fault: self }
    }
}

/// Something was left out of an entry, or read in one of two ways.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(super) origin: String,
    pub(super) remark: Remark,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Remark {
    /// The first few of `dropped` faces, and the number of facets that are left.
    Dropped { first: Vec<DroppedFace>, dropped: usize, kept: usize },
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct DroppedFace {
    pub place: Place,
    pub repeated: bool,
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: ", self.origin)?;
        match &self.remark {
            Remark::Dropped { first, dropped, kept } => {
                let faces = first.iter().format_with("; ", |face, write| {
                    let why = if face.repeated { "repeated" } else { "not maximal" };
                    match face.place.column {
                        1 => write(&format_args!("line {} ({why})", face.place.line)),
                        _ => write(&format_args!("{} ({why})", face.place)),
                    }
                });
                write!(formatter, "dropped {dropped} of {} faces: {faces}", dropped + kept)?;
                if *dropped > first.len() {
                    write!(formatter, "; and {} more", dropped - first.len())?;
                }
                write!(
                    formatter,
                    ". The rest keep their order and are numbered 1 to {kept}; `shellcount facets` lists them"
                )
            }
        }
    }
}
