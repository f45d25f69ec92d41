//! The inputs of each language that `--of` names.

use super::error::{Fault, Misread};
use super::{Request, Text};
use crate::complex::Complex;
use crate::family::Family;
use crate::problem::Problem;

/// The language whose words are counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Of {
    Shellings,
}

impl Of {
    /// Each with its name on the command line, and a line of help.
    pub const ALL: &[(Self, &str, &str)] = &[(Self::Shellings, "shellings", "The input lists facets")];

    /// Whether a set that is repeated, or lies in another, is dropped.
    pub(super) fn keeps_only_facets(self) -> bool {
        self == Self::Shellings
    }
}

/// The problem, if the family is not a complex.
pub(super) fn from_family(_family: &Family, _request: Request) -> Result<Option<Problem>, Fault> {
    Ok(None)
}

/// The problem, if the language has a syntax of its own. `None` if it is written like facets.
pub(super) fn from_text(_text: &Text, _request: Request) -> Option<Result<Problem, Misread>> {
    None
}

/// The problem of a language that is written like facets.
pub(super) fn from_sets(sets: Complex, request: Request) -> Result<Problem, Fault> {
    match request.of.unwrap_or(Of::Shellings) {
        Of::Shellings => Ok(Problem::Shellings(sets)),
    }
}
