//! Sets of letters, as bit strings.

use std::fmt;
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, Sub, SubAssign};

use serde::{Deserialize, Serialize};
use smallvec::{SmallVec, smallvec};

/// A letter of the alphabet, numbered from 0. For shellings, a facet.
pub type Letter = usize;

/// A set of letters from an alphabet of fixed size. Up to 128 letters need no allocation.
///
/// Sets that meet in one operation must come from the same alphabet. `&a & &b`, `&a | &b` and `&a - &b`
/// are the intersection, the union and the difference.
#[derive(PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct LetterSet {
    words: SmallVec<[u64; 2]>,
}

/// The number of 64-bit words in a set from an alphabet of this size.
#[inline]
pub fn words_for(letters: usize) -> usize {
    letters.div_ceil(64).max(1)
}

/// The positions of the ones in a word, in rising order.
#[inline]
pub fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize)?;
        word &= word - 1;
        Some(position)
    })
}

impl LetterSet {
    /// The empty set, in an alphabet of `letters` letters.
    #[inline]
    pub fn empty(letters: usize) -> Self {
        match words_for(letters) {
            words @ (1 | 2) => Self { words: SmallVec::from_buf_and_len([0; 2], words) },
            words => Self::wide_and_empty(words),
        }
    }

    #[inline(never)]
    fn wide_and_empty(words: usize) -> Self {
        Self { words: smallvec![0; words] }
    }

    /// The whole alphabet of `letters` letters.
    #[inline]
    pub fn full(letters: usize) -> Self {
        let mut set = Self::empty(letters);
        set.words[..letters / 64].fill(u64::MAX);
        if !letters.is_multiple_of(64) {
            set.words[letters / 64] = (1 << (letters % 64)) - 1;
        }
        set
    }

    /// The set of `members`, in an alphabet of `letters` letters.
    pub fn of(letters: usize, members: impl IntoIterator<Item = Letter>) -> Self {
        let mut set = Self::empty(letters);
        members.into_iter().for_each(|letter| set.insert(letter));
        set
    }

    /// The set whose bits are `words`, as [`words`](Self::words) gives them.
    #[inline]
    pub fn from_words(words: &[u64]) -> Self {
        // A call to copy so few words would cost more than most operations on the set.
        match *words {
            [only] => Self { words: SmallVec::from_buf_and_len([only, 0], 1) },
            [low, high] => Self { words: SmallVec::from_buf([low, high]) },
            _ => Self::wide(words),
        }
    }

    #[inline(never)]
    fn wide(words: &[u64]) -> Self {
        Self { words: SmallVec::from_slice(words) }
    }

    /// Letter `k` is bit `k % 64` of word `k / 64`.
    #[inline]
    pub fn words(&self) -> &[u64] {
        &self.words
    }

    /// Whether this is a set from an alphabet of `letters` letters: the check for one read from outside.
    pub fn fits(&self, letters: usize) -> bool {
        self.words.len() == words_for(letters) && self.is_subset(&Self::full(letters))
    }

    /// Whether `letter` is a member.
    #[inline]
    pub fn contains(&self, letter: Letter) -> bool {
        self.words[letter / 64] >> (letter % 64) & 1 == 1
    }

    /// Makes `letter` a member.
    #[inline]
    pub fn insert(&mut self, letter: Letter) {
        self.words[letter / 64] |= 1 << (letter % 64);
    }

    /// Takes `letter` out, if it is a member.
    #[inline]
    pub fn remove(&mut self, letter: Letter) {
        self.words[letter / 64] &= !(1 << (letter % 64));
    }

    /// A copy that holds `letter`.
    #[inline]
    pub fn with(&self, letter: Letter) -> Self {
        let mut set = self.clone();
        set.insert(letter);
        set
    }

    /// A copy that lacks `letter`.
    #[inline]
    pub fn without(&self, letter: Letter) -> Self {
        let mut set = self.clone();
        set.remove(letter);
        set
    }

    /// The other letters of an alphabet of `letters` letters.
    #[inline]
    pub fn complement(&self, letters: usize) -> Self {
        let mut rest = Self::full(letters);
        rest -= self;
        rest
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        self.words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether there is no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.words.iter().all(|&word| word == 0)
    }

    /// Whether every member is in `other`.
    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        self.words.iter().zip(other.words()).all(|(a, b)| a & !b == 0)
    }

    /// Whether some member is in `other`.
    #[inline]
    pub fn intersects(&self, other: &Self) -> bool {
        self.words.iter().zip(other.words()).any(|(a, b)| a & b != 0)
    }

    /// The number of members that are in `other`.
    #[inline]
    pub fn intersection_len(&self, other: &Self) -> usize {
        self.words.iter().zip(other.words()).map(|(a, b)| (a & b).count_ones() as usize).sum()
    }

    /// The members, in rising order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Letter> + '_ {
        self.words.iter().enumerate().flat_map(|(index, &word)| ones(word).map(move |bit| index * 64 + bit))
    }

    /// The least member.
    #[inline]
    pub fn first(&self) -> Option<Letter> {
        self.iter().next()
    }
}

// The derived `clone` would copy word by word through an iterator.
impl Clone for LetterSet {
    #[inline]
    fn clone(&self) -> Self {
        Self::from_words(&self.words)
    }
}

macro_rules! set_operator {
    ($Operator:ident::$operate:ident, $Assign:ident::$assign:ident, |$a:ident, $b:ident| $word:expr) => {
        impl $Assign<&LetterSet> for LetterSet {
            #[inline]
            fn $assign(&mut self, other: &LetterSet) {
                for (slot, &$b) in self.words.iter_mut().zip(other.words()) {
                    let $a = *slot;
                    *slot = $word;
                }
            }
        }

        impl $Operator for &LetterSet {
            type Output = LetterSet;

            #[inline]
            fn $operate(self, other: &LetterSet) -> LetterSet {
                let mut result = self.clone();
                result.$assign(other);
                result
            }
        }
    };
}

set_operator!(BitAnd::bitand, BitAndAssign::bitand_assign, |a, b| a & b);
set_operator!(BitOr::bitor, BitOrAssign::bitor_assign, |a, b| a | b);
set_operator!(Sub::sub, SubAssign::sub_assign, |a, b| a & !b);

impl fmt::Debug for LetterSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}
