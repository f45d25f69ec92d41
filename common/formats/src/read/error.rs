//! What can be wrong with an input. Each message says what, where, and what to do about it.

use std::error::Error;
use std::fmt;

use shellcount_construct::ConstructionError;
use shellcount_core::limits::{MAX_BYTES, MAX_NAME_BYTES, TooLarge};
use shellcount_scan::cells::CellFault;
pub(super) use shellcount_scan::name::excerpt;

use super::complex::ComplexFault;
use super::languages::LanguageFault;
use super::monomial::MonomialFault;
use super::relations::RelationFault;
use super::request::RequestFault;
use super::syntax::SyntaxFault;
use super::table::TableFault;
use super::{Format, Place};
use crate::family::FamilyError;

/// An input, or one entry of it, cannot be read.
#[derive(Debug)]
pub struct ReadError {
    /// The file or the family.
    pub origin: String,
    /// The name of the entry, if it has one.
    pub name: Option<String>,
    /// Where the fault lies, if it lies at one place.
    pub place: Option<Place>,
    /// Boxed, so that a result is small.
    pub(super) fault: Box<Fault>,
}

impl ReadError {
    pub(super) fn new(origin: &str, fault: impl Into<Fault>) -> Self {
        Self { origin: origin.to_owned(), name: None, place: None, fault: Box::new(fault.into()) }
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
pub(crate) enum Fault {
    #[error("there is no such file")]
    Missing,
    #[error("this is a folder, not a file")]
    Folder,
    #[error("this cannot be read: {0}")]
    Unreadable(std::io::Error),
    #[error("this gzip file cannot be unpacked ({0}). Is it cut short?")]
    Gzip(std::io::Error),
    #[error("this is too large: the limit is {} MiB, also after unpacking", MAX_BYTES >> 20)]
    TooManyBytes,
    #[error("this is {0}, not text. {1}")]
    NotText(&'static str, &'static str),
    #[error("this is damaged {0} text. Is the file cut short?")]
    Encoding(&'static str),
    #[error("the character U+{:04X} has no place in text. Is this a binary or a damaged file?", u32::from(*.0))]
    Control(char),
    #[error("this input is empty: there are no facets")]
    Empty,
    #[error("this name is too long: the limit is {MAX_NAME_BYTES} bytes")]
    LongName,
    #[error("a name must not be empty, or hold a control character")]
    BadName,
    #[error("\"{0}\" stands where a vertex should be. Is the list abridged, or a value missing?")]
    Gap(String),
    #[error("\"{0}\" cannot be understood. If it is a name, put it in double quotes")]
    NotAName(String),
    #[error("this text has two readings. For {}, pass --format {}. For {}, pass --format {}", .0.meaning(), .0.name(), .1.meaning(), .1.name())]
    Ambiguous(Format, Format),
    #[error(transparent)]
    Cell(CellFault),
    #[error(transparent)]
    Table(#[from] TableFault),
    #[error(transparent)]
    Syntax(#[from] SyntaxFault),
    #[error(transparent)]
    Complex(#[from] ComplexFault),
    #[error(transparent)]
    Relation(#[from] RelationFault),
    #[error(transparent)]
    Monomial(#[from] MonomialFault),
    #[error(transparent)]
    Language(#[from] LanguageFault),
    #[error(transparent)]
    Request(#[from] RequestFault),
    #[error(transparent)]
    Construction(#[from] ConstructionError),
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
    #[error(transparent)]
    Family(#[from] FamilyError),
}

/// A fault of any kind, at a byte of the text.
pub(super) fn fault_at<T>(at: usize, fault: impl Into<Fault>) -> Result<T, Misread> {
    Err(fault.into().at(at))
}

impl Fault {
    /// This fault, at a byte of the text.
    pub(crate) fn at(self, at: usize) -> Misread {
        Misread { at: Some(at), fault: self }
    }
}
