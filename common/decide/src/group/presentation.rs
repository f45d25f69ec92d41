//! A small presentation of the group that a system of equations defines.
//!
//! Substitution leaves a few generators. Tietze transformations then remove each generator that some relator
//! holds exactly once, the cheapest first. Neither step changes the group, and both are recorded, so that a
//! representation of the small presentation extends to all the unknowns.

use itertools::Itertools;
use shellcount_core::effort::{Effort, Spent};
use shellcount_core::sort;

use crate::equations::{Equations, Factor, Substitution};

type Word = Vec<Factor>;

/// Words can grow exponentially under substitution. Past this many factors in all, the attempt is given up.
const MAX_FACTORS: usize = 1 << 24;

/// An element of a group in which words can be evaluated.
pub(crate) trait Element: Clone {
    /// This element followed by `next`.
    fn then(&self, next: &Self) -> Self;
    fn inverse(&self) -> Self;
}

pub(crate) struct Presentation {
    pub generators: usize,
    /// Shortest first.
    pub relators: Vec<Word>,
    substitution: Substitution,
    /// Which of the substitution's generators are left, and the others as words, in order of removal.
    kept: Vec<usize>,
    removed: Vec<(usize, Word)>,
}

impl Presentation {
    /// `None` if the words grow too long.
    pub fn new(
        equations: &Equations,
        substitution: Substitution,
        effort: &mut Effort,
    ) -> Result<Option<Self>, Spent> {
        let mut words = vec![Word::new(); equations.unknowns()];
        for (generator, &unknown) in substitution.generators.iter().enumerate() {
            words[unknown].push(Factor::new(generator, false));
        }
        let mut relators = Vec::new();
        let mut total = 0;
        let solved = substitution.solved.iter().map(|&(unknown, equation)| (Some(unknown), equation));
        for (unknown, equation) in
            solved.chain(substitution.remaining.iter().map(|&equation| (None, equation)))
        {
            let product = &equations.products[equation];
            let mut word = Word::new();
            let factors = unknown.map_or_else(|| product.to_vec(), |unknown| solve_for(product, unknown));
            factors
                .iter()
                .for_each(|factor| append(&mut word, &words[factor.unknown()], factor.is_inverted()));
            effort.spend(6 + word.len())?;
            total += word.len();
            if total > MAX_FACTORS {
                return Ok(None);
            }
            match unknown {
                Some(unknown) => words[unknown] = word,
                None => relators.push(word),
            }
        }
        let generators = substitution.generators.len();
        let mut presentation =
            Self { generators, relators, substitution, kept: Vec::new(), removed: Vec::new() };
        presentation.simplify(effort)?;
        Ok(Some(presentation))
    }

    fn simplify(&mut self, effort: &mut Effort) -> Result<(), Spent> {
        let length = |relators: &[Word]| relators.iter().map(Vec::len).sum::<usize>();
        let longest = 2 * length(&self.relators) + 500;
        let mut is_kept = vec![true; self.generators];
        loop {
            self.relators.iter_mut().for_each(reduce_cyclically);
            self.relators.retain(|relator| !relator.is_empty());
            sort::by(&mut self.relators, |a, b| (a.len(), a).cmp(&(b.len(), b)));
            self.relators.dedup();
            let total = length(&self.relators);
            effort.spend(10 + 2 * total + self.generators)?;
            let Some((growth, relator, generator)) = self.cheapest_removal() else { break };
            if total + growth > longest {
                break;
            }
            let value = solve_for(&self.relators.swap_remove(relator), generator);
            for relator in &mut self.relators {
                for factor in std::mem::take(relator) {
                    if factor.unknown() == generator {
                        append(relator, &value, factor.is_inverted());
                    } else {
                        append(relator, &[factor], false);
                    }
                }
            }
            is_kept[generator] = false;
            self.removed.push((generator, value));
        }
        self.kept = is_kept.iter().positions(|&kept| kept).collect();
        self.generators = self.kept.len();
        for factor in self.relators.iter_mut().flatten() {
            *factor =
                Factor::new(self.kept.partition_point(|&kept| kept < factor.unknown()), factor.is_inverted());
        }
        Ok(())
    }

    /// How much the relators would grow, the relator, and a generator that it holds once.
    fn cheapest_removal(&self) -> Option<(usize, usize, usize)> {
        let (mut everywhere, mut here) = (vec![0; self.generators], vec![0; self.generators]);
        self.relators.iter().flatten().for_each(|factor| everywhere[factor.unknown()] += 1);
        let cheapest_in = |(index, relator): (usize, &Word)| {
            let generators = || relator.iter().map(|factor| factor.unknown());
            generators().for_each(|generator| here[generator] += 1);
            let once =
                generators().filter(|&generator| here[generator] == 1).min_by_key(|&once| everywhere[once]);
            generators().for_each(|generator| here[generator] = 0);
            once.map(|once| ((everywhere[once] - 1) * relator.len().saturating_sub(2), index, once))
        };
        self.relators.iter().enumerate().filter_map(cheapest_in).min()
    }

    /// The value of every unknown of the equations, given the values of the generators.
    pub fn extend<E: Element>(&self, equations: &Equations, images: Vec<E>, identity: &E) -> Vec<E> {
        let evaluate = |word: &[Factor], values: &[E]| {
            word.iter().fold(identity.clone(), |product, factor| match &values[factor.unknown()] {
                value if factor.is_inverted() => product.then(&value.inverse()),
                value => product.then(value),
            })
        };
        let mut generators = vec![identity.clone(); self.substitution.generators.len()];
        self.kept.iter().zip(images).for_each(|(&generator, image)| generators[generator] = image);
        for (generator, word) in self.removed.iter().rev() {
            generators[*generator] = evaluate(word, &generators);
        }
        let mut values = vec![identity.clone(); equations.unknowns()];
        self.substitution
            .generators
            .iter()
            .zip(generators)
            .for_each(|(&unknown, value)| values[unknown] = value);
        for &(unknown, equation) in &self.substitution.solved {
            values[unknown] = evaluate(&solve_for(&equations.products[equation], unknown), &values);
        }
        values
    }
}

/// The word that `unknown` equals, by a relator that holds it once.
fn solve_for(relator: &[Factor], unknown: usize) -> Word {
    let position =
        relator.iter().position(|factor| factor.unknown() == unknown).expect("the relator holds it");
    let rest = relator[position + 1..].iter().chain(&relator[..position]).copied();
    if relator[position].is_inverted() { rest.collect() } else { rest.rev().map(Factor::inverse).collect() }
}

/// Multiplies `word` by `other` or by its inverse, and cancels.
fn append(word: &mut Word, other: &[Factor], inverted: bool) {
    for position in 0..other.len() {
        let factor = if inverted { other[other.len() - 1 - position].inverse() } else { other[position] };
        if word.last() == Some(&factor.inverse()) {
            word.pop();
        } else {
            word.push(factor);
        }
    }
}

fn reduce_cyclically(word: &mut Word) {
    let pairs = word.iter().zip(word.iter().rev()).take(word.len() / 2);
    let cancelling = pairs.take_while(|(first, last)| **first == last.inverse()).count();
    word.truncate(word.len() - cancelling);
    word.drain(..cancelling);
}
