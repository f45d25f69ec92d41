//! Orders of integers in which each is congruent to the sum of those before it (paper, 4.4).
//!
//! As in the paper this binds the first integer too, whose sum is 0. So a word holds multiples of the
//! modulus only, and there are n! full words or none. The PSS-poset is the natural one all the same: every
//! set with the right sum is a potential setment.

use serde::{Deserialize, Serialize};

use super::{Direction, Language, Rule};
use crate::rows::{Row, collect_up_to};
use crate::stop::Stop;
use crate::{Letter, LetterSet, Structure, sort};

/// The rows are found by trying sets, and no more than this many are tried for each row that is allowed.
const MAX_TRIES_FOR_A_ROW: usize = 16;

/// Named integers, known by their residues.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sums {
    names: Vec<String>,
    residues: Vec<u64>,
    modulus: u64,
}

impl Sums {
    /// Each integer is given as its name and its residue, which is less than `modulus`.
    pub fn new(integers: Vec<(String, u64)>, modulus: u64) -> Self {
        let (names, residues) = integers.into_iter().unzip();
        let sums = Self { names, residues, modulus };
        assert!(sums.is_well_formed(), "a residue is not less than the modulus");
        sums
    }

    /// Each integer as it was written.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The number by which the sums are reduced.
    pub fn modulus(&self) -> u64 {
        self.modulus
    }

    /// Whether the invariants hold: the check for a language that was deserialised.
    pub fn is_well_formed(&self) -> bool {
        self.modulus > 0
            && self.names.len() == self.residues.len()
            && self.residues.iter().all(|&residue| residue < self.modulus)
    }

    fn sum(&self, letters: impl Iterator<Item = Letter>) -> u64 {
        (letters.map(|letter| u128::from(self.residues[letter])).sum::<u128>() % u128::from(self.modulus))
            as u64
    }

    /// The letters that change a sum.
    fn non_multiples(&self) -> LetterSet {
        LetterSet::of(self.letters(), (0..self.letters()).filter(|&letter| self.residues[letter] != 0))
    }
}

impl Language for Sums {
    fn letters(&self) -> usize {
        self.names.len()
    }

    fn may_follow(&self, setment: &LetterSet, suffix: Letter) -> bool {
        self.sum(setment.iter()) == self.residues[suffix]
    }

    fn followers(&self, setment: &LetterSet) -> LetterSet {
        let sum = self.sum(setment.iter());
        let matching = (0..self.letters()).filter(|&letter| self.residues[letter] == sum);
        &LetterSet::of(self.letters(), matching) - setment
    }

    /// A sum has no small formula, unless it is always 0.
    fn rule(&self, _suffix: Letter) -> Option<Rule> {
        self.non_multiples().is_empty().then_some(Rule::And(Vec::new()))
    }

    /// A multiple changes no sum. Going up, the other letters are never placed, so they stay one part,
    /// which cannot be finished.
    fn bonds(&self, direction: Direction) -> Option<Vec<LetterSet>> {
        let non_multiples = self.non_multiples();
        if non_multiples.is_empty() {
            return Some(Vec::new());
        }
        (direction == Direction::Up).then(|| vec![non_multiples])
    }

    fn structure(&self) -> Option<Structure> {
        let mut structure = Structure::new(self.letters());
        let mut sorted = self.residues.clone();
        sort::by(&mut sorted, Ord::cmp);
        for (letter, &residue) in self.residues.iter().enumerate() {
            structure.colour(letter, sorted.partition_point(|&smaller| smaller < residue) as u32);
        }
        Some(structure)
    }

    /// One row for each set of non-multiples that has the right sum. The multiples are its 2s.
    fn rows(&self, suffix: Letter, limit: usize, stop: &Stop) -> Option<Vec<Row>> {
        let fixed = self.non_multiples().with(suffix);
        let summands: Vec<Letter> = fixed.without(suffix).iter().collect();
        let tries = 1usize.checked_shl(summands.len() as u32)?;
        if tries > limit.saturating_mul(MAX_TRIES_FOR_A_ROW) {
            return None;
        }
        let chosen = |choice: usize| crate::set::ones(choice as u64).map(|position| summands[position]);
        let rows = (0..tries)
            .take_while(|choice| choice % 4096 != 0 || !stop.is_raised())
            .filter(|&choice| self.sum(chosen(choice)) == self.residues[suffix])
            .map(|choice| LetterSet::of(self.letters(), chosen(choice)))
            .map(|ones| Row::plain(&fixed - &ones, ones));
        collect_up_to(limit, stop, rows)
    }
}
