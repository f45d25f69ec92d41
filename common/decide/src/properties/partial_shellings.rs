//! Partial shellings that no facet can follow.
//!
//! A complex is extendably shellable if it has none but its shellings. Only a search of all partial shellings can
//! show that, and the counting engine makes it. Here are the two steps around that search: random partial
//! shellings, which often get stuck much sooner, and turning a state that it reports into an order.

use itertools::Itertools;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use shellcount_core::complex::layered::Layered;
use shellcount_core::complex::{Complex, Vertex};
use shellcount_core::effort::{Effort, Spent};
use shellcount_core::property::Evidence;
use shellcount_core::sort::Ascending;
use shellcount_core::stop::Stop;
use shellcount_core::{Letter, LetterSet};

use super::Undecided;
use crate::{Decision, Settings, decide};

/// The work for all the random partial shellings after the first: some tenths of a second.
const MAX_WORK: u64 = 1 << 25;

/// A partial shelling, whose facets need not come in order of size.
struct PartialShelling<'a> {
    layered: &'a Layered<'a>,
    order: Vec<usize>,
    placed: LetterSet,
    /// For each ridge, whether it is a ridge of a placed facet.
    is_covered: Vec<bool>,
    restriction: Vec<Vertex>,
}

impl<'a> PartialShelling<'a> {
    fn new(layered: &'a Layered<'a>) -> Self {
        let (placed, is_covered) = (layered.prefix(0), vec![false; layered.ridges.count()]);
        Self { layered, order: Vec::new(), placed, is_covered, restriction: Vec::new() }
    }

    fn may_take(&mut self, facet: usize) -> bool {
        let Self { layered, placed, is_covered, restriction, .. } = self;
        let is_in_larger = |ridge: usize| {
            layered.ridges.in_larger[ridge]
                && layered.holders.find(&layered.ridge_vertices(ridge), placed).is_some()
        };
        layered.restriction(facet, |ridge| is_covered[ridge] || is_in_larger(ridge), restriction);
        layered.is_open(restriction, layered.facets[facet].len(), placed)
    }

    fn take(&mut self, facet: usize) {
        self.order.push(facet);
        self.placed.insert(facet);
        self.layered.ridges.of_facet[facet].iter().for_each(|&ridge| self.is_covered[ridge as usize] = true);
    }

    /// Adds facets, each drawn uniformly from those that may follow. Returns the dead end, if it meets one.
    fn finish(mut self, random: &mut impl RngExt, effort: &mut Effort) -> Result<Option<Evidence>, Spent> {
        let mut waiting = self.placed.complement(self.layered.facets.len()).iter().collect_vec();
        let mut refused = 0;
        while refused < waiting.len() {
            let drawn = random.random_range(refused..waiting.len());
            effort.spend(4 + self.layered.facets[waiting[drawn]].len())?;
            if self.may_take(waiting[drawn]) {
                self.take(waiting.swap_remove(drawn));
                refused = 0;
            } else {
                waiting.swap(refused, drawn);
                refused += 1;
            }
        }
        let numbers = self.order.iter().map(|&facet| self.layered.letters[facet] + 1);
        Ok((!waiting.is_empty()).then(|| Evidence::DeadEnd { order: numbers.collect() }))
    }
}

/// Tries random partial shellings. If none gets stuck, at least one was finished, so the complex is shellable.
pub fn random_dead_end(complex: &Complex, seed: u64, stop: &Stop) -> Result<Option<Evidence>, Undecided> {
    let (layered, mut random) = (Layered::new(complex), ChaCha8Rng::seed_from_u64(seed));
    let mut attempt = |effort: &mut Effort| PartialShelling::new(&layered).finish(&mut random, effort);
    let (mut found, mut effort) = (attempt(&mut Effort::unlimited(stop))?, Effort::new(MAX_WORK, stop));
    // For a few facets, the exhaustive search is as quick as many attempts.
    for _ in 0..complex.facet_count().saturating_pow(2) {
        let (None, Ok(outcome)) = (&found, attempt(&mut effort)) else { break };
        found = outcome;
    }
    Ok(found)
}

/// A dead end among the partial shellings that use all the facets outside `remaining`, given that those cannot be
/// finished. `None` if there is no such partial shelling.
pub fn dead_end_leaving(
    complex: &Complex,
    remaining: &LetterSet,
    settings: Settings,
    stop: &Stop,
) -> Result<Option<Evidence>, Undecided> {
    let used: Vec<Letter> = remaining.complement(complex.facet_count()).iter().collect();
    let subcomplex = Complex::numbered(used.iter().map(|&facet| complex.facet(facet).to_vec()).collect());
    let order = match decide(&subcomplex, settings, stop) {
        Decision::Yes(order) => order,
        Decision::No(_) => return Ok(None),
        Decision::Undecided(_) => return Err(Undecided::Stopped),
    };
    let layered = Layered::new(complex);
    let facet_of = (0..complex.facet_count()).ascending_by(|&facet| layered.letters[facet]).collect_vec();
    let mut partial = PartialShelling::new(&layered);
    order.into_iter().for_each(|position| partial.take(facet_of[used[position]]));
    Ok(partial.finish(&mut ChaCha8Rng::seed_from_u64(settings.seed), &mut Effort::unlimited(stop))?)
}
