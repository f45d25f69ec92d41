//! An unbiased estimate of a count, by sequential importance sampling with resampling.
//!
//! A few pilot runs learn which states matter, and how wide a run the work allows. They are no part of the
//! mean, which those choices would otherwise bias. Independent runs then give the mean and its interval.

mod batch;
mod forecast;
mod interval;
mod magnitude;
mod ridge_model;
mod run;
mod state_space;
mod thinning;

use std::sync::atomic::{AtomicU64, Ordering};

use shellcount_core::set::words_for;
use shellcount_core::sort;
use shellcount_core::stop::{Stop, Stopped};
use shellcount_engine::pool::ScopedPool;
use shellcount_engine::search::Plan;

pub use self::forecast::{Forecast, Milestone, states_left};
use self::interval::Interval;
pub use self::magnitude::Magnitude;
use self::run::Runner;

/// The runs of an estimate, and the fewest when even the narrowest are too slow for its effort.
const RUNS: u64 = 24;
const MIN_RUNS: u64 = 4;

/// Fewer runs can look even by chance.
const MIN_RELIABLE_RUNS: usize = 16;

/// Bounds the bytes of the states on one level of a run. Beyond that width, more effort makes more runs.
const MAX_LEVEL_BYTES: usize = 1 << 25;

/// An estimate of a count, with its interval.
#[derive(Clone, Debug, PartialEq)]
pub struct Estimate {
    /// The mean of the runs, which is unbiased.
    pub mean: Magnitude,
    /// The lower end of the 95% interval.
    pub low: Magnitude,
    /// The upper end, unless no run met a full word.
    pub high: Option<Magnitude>,
    /// The number of independent runs.
    pub runs: u64,
    /// The states that each run kept on each level.
    pub width: usize,
    /// Whether the runs differ too much, or are too few to tell. Then rare heavy runs are likely to be missing,
    /// the mean is likely to be too low, and the interval means little.
    pub is_uneven: bool,
}

/// Estimates with about `work` nanoseconds of one core, as a model counts them. The result depends on
/// `seed` and `work`, and not on `threads`. After a stop it is that of the runs that were finished, if two were.
pub fn estimate(plan: &Plan, work: u64, seed: u64, threads: usize, stop: &Stop) -> Result<Estimate, Stopped> {
    let mut runner = Runner::new(plan, seed, stop);
    let letters = plan.problem().letters().max(1);
    let widest = MAX_LEVEL_BYTES / (8 * words_for(letters) + 8) / letters;
    let (mut width, mut cost) = (1, runner.pilot(1, u64::MAX)?);
    while 4 * cost < work / RUNS && 4 * width <= widest {
        width *= 4;
        cost = runner.pilot(width, u64::MAX - width as u64)?;
    }
    let cost_per_width = cost / width as u64 + 1;
    let width = (work / RUNS / cost_per_width).clamp(1, widest.max(1) as u64);
    let runs = (work / (width * cost_per_width)).clamp(MIN_RUNS, (work >> 24).max(RUNS));

    let next = AtomicU64::new(0);
    let work = || {
        let streams =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&run| run < runs);
        streams.map_while(|run| Some((run, runner.run(width as usize, run).ok()?))).collect::<Vec<_>>()
    };
    let threads = threads.min(runs as usize);
    let mut results = ScopedPool::new(threads).run(threads, work).concat();
    sort::by_key(&mut results, |&(run, _)| run);
    let results: Vec<Magnitude> = results.into_iter().map(|(_, result)| result).collect();
    if results.len() < 2 { Err(Stopped) } else { Ok(summarise(&results, width as usize)) }
}

fn summarise(results: &[Magnitude], width: usize) -> Estimate {
    let Interval { mean, low, high, is_uneven } = Interval::of(results);
    let is_uneven = is_uneven || results.len() < MIN_RELIABLE_RUNS;
    Estimate { mean, low, high, runs: results.len() as u64, width, is_uneven }
}
