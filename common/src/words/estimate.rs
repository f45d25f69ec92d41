//! An unbiased estimate of a count, by sequential importance sampling with resampling.
//!
//! A *run* is the level sweep of a count, but with each level thinned to a fixed width. Thinning keeps every
//! expected weight, and the sweep is linear in its weights, so the expected result of a run is the count. With
//! width 1 this is Knuth's estimator. A wide run is far better than as many narrow ones: it drops the states
//! that have fallen behind, and adds the weights of those that meet. Letters that come free are interleaved
//! exactly, not at random. Independent runs give the interval.

use std::sync::atomic::{AtomicU64, Ordering};

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rustc_hash::FxHashMap;

use super::magnitude::Magnitude;
use super::thinning::thin;
use super::walk::Walk;
use crate::LetterSet;
use crate::search::Plan;
use crate::stop::{Stop, Stopped};

/// The runs of an estimate, and the fewest when even the narrowest are too slow for its effort.
const RUNS: u64 = 24;
const LEAST_RUNS: u64 = 4;

/// A run is no wider than makes this many bytes of states on each level. More effort makes more runs.
const MOST_LEVEL_BYTES: usize = 1 << 25;

/// Representatives that cost more than this are not worth their merging.
const MOST_DESCENT_COST: u64 = 1_000;

#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    pub mean: Magnitude,
    /// The ends of Student's 95% interval. With no run that met a full word, there is no upper end.
    pub low: Magnitude,
    pub high: Option<Magnitude>,
    pub runs: u64,
    /// The states that each run kept on each level.
    pub width: usize,
    /// Whether a few runs outweigh the rest. Then rare heavy runs are likely to be missing, the mean is
    /// likely to be too low, and the interval means little.
    pub is_uneven: bool,
}

/// Estimates with about `work` nanoseconds of one core, as a model counts them. The result depends on
/// `seed` and `work`, and not on `threads`. After a stop it is that of the runs that were finished, if two were.
pub fn estimate(plan: &Plan, work: u64, seed: u64, threads: usize, stop: &Stop) -> Result<Estimate, Stopped> {
    let runner = Runner::new(plan, seed, stop);
    // Pilots choose the width. They are no part of the mean, which the choice would otherwise bias.
    let widest = MOST_LEVEL_BYTES / (8 * runner.walk.words() + 8) / runner.walk.letters.max(1);
    let (mut width, mut cost) = (1, runner.run(1, u64::MAX)?.1);
    while 16 * cost < work / RUNS && 4 * width <= widest {
        width *= 4;
        cost = runner.run(width, u64::MAX - width as u64)?.1;
    }
    let cost_per_width = cost / width as u64 + 1;
    let width = (work / RUNS / cost_per_width).clamp(1, widest.max(1) as u64);
    let runs = (work / (width * cost_per_width)).clamp(LEAST_RUNS, (work >> 24).max(RUNS));

    let next = AtomicU64::new(0);
    let work = || {
        let streams =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&run| run < runs);
        streams.map_while(|run| Some((run, runner.run(width as usize, run).ok()?.0))).collect::<Vec<_>>()
    };
    let mut results = std::thread::scope(|scope| {
        let spawn = |_| std::thread::Builder::new().spawn_scoped(scope, work).ok();
        let others: Vec<_> = (1..threads.min(runs as usize)).map_while(spawn).collect();
        let own = work();
        let joined = others
            .into_iter()
            .map(|other| other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        joined.flatten().chain(own).collect::<Vec<_>>()
    });
    results.sort_unstable_by_key(|&(run, _)| run);
    let results: Vec<Magnitude> = results.into_iter().map(|(_, result)| result).collect();
    if results.len() < 2 { Err(Stopped) } else { Ok(summarise(&results, width as usize)) }
}

fn summarise(results: &[Magnitude], width: usize) -> Estimate {
    let runs = results.len() as f64;
    let mean = results.iter().copied().fold(Magnitude::ZERO, Magnitude::plus).times(1.0 / runs);
    let variance = results.iter().map(|result| (result.over(mean) - 1.0).powi(2)).sum::<f64>() / (runs - 1.0);
    let margin = students_quantile(runs - 1.0) * (variance / runs).sqrt();
    Estimate {
        mean,
        low: mean.times(1.0 - margin),
        high: (mean > Magnitude::ZERO).then(|| mean.times(1.0 + margin)),
        runs: results.len() as u64,
        width,
        is_uneven: variance > 1.0 || margin > 0.5,
    }
}

/// The 97.5% point of Student's distribution, by Fisher's expansion from three degrees of freedom on.
fn students_quantile(freedom: f64) -> f64 {
    match freedom {
        ..1.5 => 12.706,
        ..2.5 => 4.303,
        _ => 1.96 + (2.3723 + (2.8225 + (2.5558 + 1.5895 / freedom) / freedom) / freedom) / freedom,
    }
}

struct Runner<'a> {
    walk: Walk,
    finishers: LetterSet,
    /// ln k!, for each k.
    factorials: Vec<f64>,
    seed: u64,
    stop: &'a Stop,
}

/// The states that have been sent to a level, not yet merged.
#[derive(Clone, Default)]
struct Arrivals {
    states: Vec<u64>,
    weights: Vec<Magnitude>,
}

impl<'a> Runner<'a> {
    fn new(plan: &Plan, seed: u64, stop: &'a Stop) -> Self {
        let walk = Walk::new(plan);
        let mut factorials = vec![0.0];
        (1..=walk.letters).for_each(|k| factorials.push(factorials[k - 1] + (k as f64).ln()));
        Self { finishers: walk.finishers(), walk, factorials, seed, stop }
    }

    /// The result of one run, and its cost.
    fn run(&self, width: usize, stream: u64) -> Result<(Magnitude, u64), Stopped> {
        let Self { walk, .. } = self;
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        random.set_stream(stream);
        let mut levels = vec![Arrivals::default(); walk.letters + 1];
        let all = LetterSet::full(walk.letters);
        let mut cost = 0;
        self.send(&mut levels, &all, &walk.ties.free_among(&all, &all), Magnitude(0.0));
        for level in (1..=walk.letters).rev() {
            let Arrivals { mut states, weights } = std::mem::take(&mut levels[level]);
            let Some(unit) = weights.iter().copied().reduce(|a, b| if a < b { b } else { a }) else {
                continue;
            };
            if walk.descent.cost() <= MOST_DESCENT_COST {
                walk.descent.representatives(&mut states);
                cost += walk.descent.cost() * weights.len() as u64;
            }
            let mut merged =
                FxHashMap::<&[u64], f64>::with_capacity_and_hasher(weights.len(), Default::default());
            for (state, weight) in states.chunks_exact(walk.words()).zip(weights) {
                *merged.entry(state).or_default() += weight.over(unit);
            }
            let (states, weights): (Vec<_>, Vec<_>) = merged.into_iter().unzip();
            for (position, weight) in thin(&weights, width, &mut random) {
                self.stop.check()?;
                let (state, weight) = (LetterSet::from_words(states[position]), unit.times(weight));
                cost += 6 * walk.set_cost() * level as u64;
                for letter in walk.moves(&state).iter() {
                    let (rest, loosened) = (state.without(letter), walk.ties.loosened(&state, letter));
                    self.send(&mut levels, &rest, &walk.ties.free_among(&rest, &loosened), weight);
                    cost += 100 + walk.set_cost() * (20 + 4 * loosened.len() as u64);
                }
            }
        }
        Ok((levels[0].weights.iter().copied().fold(Magnitude::ZERO, Magnitude::plus), cost))
    }

    /// Gives the `free` letters of `remaining` their places in the word, and sends on the rest.
    fn send(&self, levels: &mut [Arrivals], remaining: &LetterSet, free: &LetterSet, weight: Magnitude) {
        if free.is_subset(&self.finishers) {
            let tied = remaining - free;
            let (before, after) = (remaining.len(), tied.len());
            levels[after].states.extend(tied.words());
            levels[after]
                .weights
                .push(Magnitude(weight.0 + self.factorials[before] - self.factorials[after]));
        }
    }
}
