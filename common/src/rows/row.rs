//! The 012e-row, a compressed family of sets.

use serde::{Deserialize, Serialize};

use crate::LetterSet;

/// The sets that avoid the zeros, hold the ones, and meet each e-bubble. Any other letter is a 2: it may
/// be present or not. The zeros, the ones and the bubbles are disjoint.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    pub zeros: LetterSet,
    pub ones: LetterSet,
    pub bubbles: Vec<LetterSet>,
}

impl Row {
    pub fn contains(&self, set: &LetterSet) -> bool {
        !self.zeros.intersects(set)
            && self.ones.is_subset(set)
            && self.bubbles.iter().all(|bubble| bubble.intersects(set))
    }
}
