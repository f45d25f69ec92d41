//! The names in an input, numbered in their natural order. `1` and `1.0` are one name.

use std::borrow::Cow;
use std::collections::HashMap;

use itertools::Itertools;
use shellcount_core::Letter;
use shellcount_core::limits::{MAX_BYTES, MAX_NAME_BYTES, MAX_NAMED_LETTERS};
use shellcount_scan::name::{canonical, natural_order};

use super::fault::LanguageFault;
use crate::read::error::{Fault, Misread};

pub(super) struct Alphabet<'a>(HashMap<Cow<'a, str>, Letter>);

impl<'a> Alphabet<'a> {
    /// The alphabet of `names`, which may repeat. Each comes with its byte.
    pub fn of(names: impl IntoIterator<Item = (&'a str, usize)>) -> Result<Self, Misread> {
        let names = names
            .into_iter()
            .unique_by(|&(name, _)| canonical(name))
            .take(MAX_NAMED_LETTERS + 1)
            .collect_vec();
        if let Some(&(_, at)) = names.iter().find(|(name, _)| name.len() > MAX_NAME_BYTES) {
            return Err(Fault::LongName.at(at));
        }
        check_room(names.len(), 0)?;
        Ok(Self(
            names
                .into_iter()
                .map(|(name, _)| canonical(name))
                .sorted_unstable_by(|a, b| natural_order(a, b))
                .zip(0..)
                .collect(),
        ))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn letter(&self, name: &str) -> Option<Letter> {
        self.0.get(canonical(name).as_ref()).copied()
    }

    pub fn names(&self) -> Vec<String> {
        self.0.iter().sorted_unstable_by_key(|entry| entry.1).map(|(name, _)| name.to_string()).collect()
    }
}

/// The letter of a name from which the alphabet was made.
impl std::ops::Index<&str> for Alphabet<'_> {
    type Output = Letter;

    fn index(&self, name: &str) -> &Letter {
        &self.0[canonical(name).as_ref()]
    }
}

/// Refuses an alphabet that is too large, or too large for this many sets of its letters to be kept.
pub(super) fn check_room(letters: usize, sets: usize) -> Result<(), LanguageFault> {
    if letters > MAX_NAMED_LETTERS {
        Err(LanguageFault::TooManyLetters)
    } else if sets.saturating_mul(letters.div_ceil(8)) > MAX_BYTES {
        Err(LanguageFault::TooManySets { sets, letters })
    } else {
        Ok(())
    }
}
