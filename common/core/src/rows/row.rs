//! The 012e-row, a compressed family of sets (paper, 3.1).

use num_bigint::BigUint;
use serde::{Deserialize, Serialize};

use crate::{LetterSet, sort};

/// The sets that avoid the zeros, hold the ones, and meet each e-bubble. Any other letter is a 2: it may
/// be present or not. The zeros, the ones and the bubbles are disjoint, and a bubble has at least two
/// letters, so a row is never empty.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Row {
    /// The letters that no set of the row holds.
    pub zeros: LetterSet,
    /// The letters that every set of the row holds.
    pub ones: LetterSet,
    /// The e-bubbles. Every set of the row meets each of them.
    pub bubbles: Vec<LetterSet>,
}

impl Row {
    /// The row of all 2s, which holds every set.
    pub fn free(letters: usize) -> Self {
        Self::plain(LetterSet::empty(letters), LetterSet::empty(letters))
    }

    /// A row with no bubble.
    pub fn plain(zeros: LetterSet, ones: LetterSet) -> Self {
        Self { zeros, ones, bubbles: Vec::new() }
    }

    /// Whether `set` is one of the sets of the row.
    pub fn contains(&self, set: &LetterSet) -> bool {
        !self.zeros.intersects(set)
            && self.ones.is_subset(set)
            && self.bubbles.iter().all(|bubble| bubble.intersects(set))
    }

    /// The number of sets in the row.
    pub fn size(&self, letters: usize) -> BigUint {
        let one = || BigUint::from(1u8);
        let in_bubbles: usize = self.bubbles.iter().map(LetterSet::len).sum();
        let twos = letters - self.zeros.len() - self.ones.len() - in_bubbles;
        self.bubbles.iter().map(|bubble| (one() << bubble.len()) - 1u8).product::<BigUint>() << twos
    }

    /// Whether the empty set is the only set in the row.
    pub fn is_all_zeros(&self, letters: usize) -> bool {
        self.zeros.len() == letters
    }

    /// One symbol for each letter: `0`, `1`, `2`, and `e`, or `e1`, `e2`, … if there are several bubbles.
    pub fn symbols(&self, letters: usize) -> Vec<String> {
        let mut symbols = vec!["2".to_owned(); letters];
        let mut mark = |set: &LetterSet, symbol: &str| {
            set.iter().for_each(|letter| symbol.clone_into(&mut symbols[letter]));
        };
        mark(&self.zeros, "0");
        mark(&self.ones, "1");
        let mut bubbles: Vec<_> = self.bubbles.iter().collect();
        sort::by_key(&mut bubbles, |bubble| bubble.first());
        match bubbles[..] {
            [bubble] => mark(bubble, "e"),
            _ => bubbles.iter().zip(1..).for_each(|(bubble, number)| mark(bubble, &format!("e{number}"))),
        }
        symbols
    }

    /// Whether the invariants hold over `letters` letters: the check for a row that was deserialised.
    pub fn fits(&self, letters: usize) -> bool {
        let mut seen = LetterSet::empty(letters);
        let mut is_new = |part: &LetterSet| {
            let new = part.fits(letters) && !part.intersects(&seen);
            seen |= part;
            new
        };
        is_new(&self.zeros)
            && is_new(&self.ones)
            && self.bubbles.iter().all(|bubble| bubble.len() >= 2 && is_new(bubble))
    }

    /// Whether every set in the row meets `letters`.
    pub(crate) fn always_meets(&self, letters: &LetterSet) -> bool {
        self.ones.intersects(letters) || self.bubbles.iter().any(|bubble| bubble.is_subset(letters))
    }

    /// The sets of the row that avoid `letters`, if there are any.
    pub(crate) fn avoiding(mut self, letters: &LetterSet) -> Option<Self> {
        if self.always_meets(letters) {
            return None;
        }
        self.zeros |= letters;
        self.bubbles.retain_mut(|bubble| {
            *bubble -= letters;
            let shrunk_to_one = bubble.len() == 1;
            if shrunk_to_one {
                self.ones |= bubble;
            }
            !shrunk_to_one
        });
        Some(self)
    }

    /// The sets of the row that meet `letters`, as disjoint rows.
    ///
    /// The bubbles and the 2s cut `letters` into pieces, and there is a row for each piece: that of the
    /// sets which meet it and no earlier piece. A piece of a bubble replaces the bubble, which it implies.
    pub(crate) fn meeting(&self, letters: &LetterSet) -> Vec<Self> {
        if self.always_meets(letters) {
            return vec![self.clone()];
        }
        let mut among_twos = letters - &self.zeros;
        self.bubbles.iter().for_each(|bubble| among_twos -= bubble);
        let pieces = self.bubbles.iter().map(|bubble| bubble & letters).chain([among_twos]);
        let mut rows = Vec::new();
        let mut rest = self.clone();
        for piece in pieces.filter(|piece| !piece.is_empty()) {
            let mut row = rest.clone();
            rest = rest.avoiding(&piece).expect("no piece holds a 1 or a whole bubble");
            row.bubbles.retain(|bubble| !bubble.intersects(&piece));
            if piece.len() == 1 {
                row.ones |= &piece;
            } else {
                row.bubbles.push(piece);
            }
            rows.push(row);
        }
        rows
    }
}
