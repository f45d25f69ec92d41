//! Full words drawn exactly uniformly, from the exact counts of the ways to finish.
//!
//! The next letter is drawn with the odds of the words that go on with it, in whole numbers, so no rounding
//! enters. Where the remaining letters fall into parts, each order of the parts' words is as likely as any
//! other: the places that are left are dealt out at random, and each part fills its own.

use num_bigint::BigUint;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashMap;
use shellcount_core::{Direction, Letter, LetterSet};
use shellcount_engine::kernel::{BondGraph, Parts};
use shellcount_engine::search::{Completions, Engine, SearchError};

use crate::prefix::{BadPrefix, setment_of};

/// The words of sets and counts that a sampler keeps in its tables of odds.
const MAX_WORDS: usize = 1 << 22;

/// Draws words, the same for the same seed.
pub struct Sampler<'a> {
    engine: &'a Engine,
    completions: Completions<'a>,
    direction: Direction,
    bond_graph: BondGraph,
    prefix: Vec<Letter>,
    start: Parts,
    /// For a part, its moves, each with the number of the words that start with it or an earlier one.
    odds: FxHashMap<LetterSet, Vec<(Letter, BigUint)>>,
    words: usize,
    random: ChaCha8Rng,
}

impl<'a> Sampler<'a> {
    /// Draws among the words that start with `prefix`. The engine must search in `direction`, which must be
    /// up if there is a prefix.
    pub fn new(
        engine: &'a Engine,
        completions: Completions<'a>,
        direction: Direction,
        prefix: &[Letter],
        seed: u64,
    ) -> Result<Self, BadPrefix> {
        assert!(
            prefix.is_empty() || direction == Direction::Up,
            "a prefix needs counts from the first letter on"
        );
        let language = engine.language();
        let bond_graph = BondGraph::new(language.letters(), language.bonds(direction));
        let start = bond_graph.parts(&setment_of(language, prefix)?.complement(language.letters()));
        let (odds, random) = (FxHashMap::default(), ChaCha8Rng::seed_from_u64(seed));
        Ok(Self {
            engine,
            completions,
            direction,
            bond_graph,
            prefix: prefix.to_vec(),
            start,
            odds,
            words: 0,
            random,
        })
    }

    /// The next word, or none if there is no full word.
    pub fn draw(&mut self) -> Result<Option<Vec<Letter>>, SearchError> {
        if self.engine.start().is_empty() {
            return Ok(None);
        }
        let mut word = self.prefix.clone();
        word.resize(self.engine.language().letters(), 0);
        let mut tasks = Vec::new();
        self.deal(self.start.clone(), (self.prefix.len()..word.len()).rev().collect(), &mut tasks);
        while let Some((part, mut places)) = tasks.pop() {
            let (Some(letter), Some(place)) = (self.draw_letter(&part)?, places.pop()) else {
                return Ok(None);
            };
            word[place] = letter;
            self.deal(self.bond_graph.parts_without(&part, letter), places, &mut tasks);
        }
        if self.direction == Direction::Down {
            word.reverse();
        }
        Ok(Some(word))
    }

    /// Gives each part a random share of `places`. Places are kept in falling order.
    fn deal(&mut self, parts: Parts, mut places: Vec<usize>, tasks: &mut Vec<(LetterSet, Vec<usize>)>) {
        if parts.len() > 1 {
            places.shuffle(&mut self.random);
        }
        for part in parts.into_iter().rev() {
            let mut own = match places.len() - part.len() {
                0 => std::mem::take(&mut places),
                others => places.split_off(others),
            };
            own.sort_unstable_by(|a, b| b.cmp(a));
            tasks.push((part, own));
        }
    }

    fn draw_letter(&mut self, part: &LetterSet) -> Result<Option<Letter>, SearchError> {
        if !self.odds.contains_key(part) {
            if self.words > MAX_WORDS {
                (self.odds, self.words) = (FxHashMap::default(), 0);
            }
            let (mut odds, mut total) = (Vec::new(), BigUint::ZERO);
            for letter in self.engine.moves(part).iter() {
                total += self.completions.of(&part.without(letter))?;
                self.words += 12 + total.iter_u64_digits().len();
                odds.push((letter, total.clone()));
            }
            self.odds.insert(part.clone(), odds);
        }
        let odds = &self.odds[part];
        let Some((_, total)) = odds.last().filter(|(_, total)| *total > BigUint::ZERO) else {
            return Ok(None);
        };
        let rank = below(total, &mut self.random);
        Ok(Some(odds[odds.partition_point(|(_, earlier)| *earlier <= rank)].0))
    }
}

/// A uniform number below `bound`, by rejection.
fn below(bound: &BigUint, random: &mut impl RngExt) -> BigUint {
    let digits = bound.bits().div_ceil(32);
    loop {
        let number =
            BigUint::new((0..digits).map(|_| random.random()).collect()) >> (32 * digits - bound.bits());
        if number < *bound {
            return number;
        }
    }
}
