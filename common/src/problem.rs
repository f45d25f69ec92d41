//! An input in the form in which it is stored and sent to workers.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::complex::Complex;
use crate::language::Shellings;
use crate::{Language, Letter};

/// The data that defines a language. Ledgers and checkpoints hold it, so variants are only ever appended.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Problem {
    Shellings(Complex),
}

impl Problem {
    /// The size of the alphabet.
    pub fn letters(&self) -> usize {
        match self {
            Self::Shellings(complex) => complex.facet_count(),
        }
    }

    /// What users call a letter: for a facet, its number from 1.
    pub fn letter_name(&self, letter: Letter) -> String {
        match self {
            Self::Shellings(_) => (letter + 1).to_string(),
        }
    }

    /// Whether the invariants hold: the check for a problem that was deserialised.
    pub fn is_well_formed(&self) -> bool {
        match self {
            Self::Shellings(complex) => complex.is_well_formed(),
        }
    }

    /// Builds the language, in time and memory that may be quadratic in the number of letters.
    pub fn language(&self) -> Arc<dyn Language> {
        match self {
            Self::Shellings(complex) => Arc::new(Shellings::new(complex)),
        }
    }
}
