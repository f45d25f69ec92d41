//! The names in an input, numbered in their natural order.

use std::collections::HashMap;

use itertools::Itertools;

use super::error::Mistake;
use crate::Letter;
use crate::limits::{MOST_BYTES, MOST_NAME_BYTES, MOST_NAMED_LETTERS};
use crate::read::Text;
use crate::read::error::{Fault, Misread};
use crate::read::name::natural_order;

pub(super) struct Alphabet<'a>(HashMap<&'a str, Letter>);

impl<'a> Alphabet<'a> {
    /// The alphabet of `names`, which are slices of `text` and may repeat.
    pub fn of(text: &Text, names: impl IntoIterator<Item = &'a str>) -> Result<Self, Misread> {
        let names = names.into_iter().unique().take(MOST_NAMED_LETTERS + 1).collect_vec();
        if let Some(name) = names.iter().find(|name| name.len() > MOST_NAME_BYTES) {
            return Err(Fault::LongName.at(text.offset(name)));
        }
        check_room(names.len(), 0)?;
        Ok(Self(names.into_iter().sorted_unstable_by(|a, b| natural_order(a, b)).zip(0..).collect()))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn letter(&self, name: &str) -> Option<Letter> {
        self.0.get(name).copied()
    }

    pub fn names(&self) -> Vec<String> {
        self.0.iter().sorted_unstable_by_key(|entry| entry.1).map(|(&name, _)| name.to_owned()).collect()
    }
}

/// The letter of a name from which the alphabet was made.
impl std::ops::Index<&str> for Alphabet<'_> {
    type Output = Letter;

    fn index(&self, name: &str) -> &Letter {
        &self.0[name]
    }
}

/// Refuses an alphabet that is too large, or too large for this many sets of its letters to be kept.
pub(super) fn check_room(letters: usize, sets: usize) -> Result<(), Mistake> {
    if letters > MOST_NAMED_LETTERS {
        Err(Mistake::TooManyLetters)
    } else if sets.saturating_mul(letters.div_ceil(8)) > MOST_BYTES {
        Err(Mistake::TooManySets { sets, letters })
    } else {
        Ok(())
    }
}
