//! The level sweep: a breadth-first count.
//!
//! What may come next depends only on the set of letters that remain. So the sweep merges all partial words
//! with the same set, expands the highest level, adds each state's weight to those of its successors, and
//! drops the level. Each state is expanded once, and only a few levels exist at a time.

mod claim;
mod drain;
mod expand;
mod factors;
mod feed;
mod levels;
mod load;
mod meet;
mod meter;
mod outbox;
mod pack;
mod spill;
mod table;
#[cfg(test)]
mod tests;
mod waiting;

use std::path::Path;

use shellcount_core::stop::Stopped;

use self::expand::Expansion;
pub(super) use self::expand::Scratch;
use self::feed::Feed;
use self::levels::Levels;
use self::spill::Spill;
pub(super) use self::spill::{BlockFile, STATES_SUFFIX, Stored};
use super::{Engine, Item, Level, Resources, SearchError, Slice, Tally, Watch};
use crate::block::Records;
use crate::pool::ScopedPool;

/// A level is worth a further thread for each so many words in all its states' successors.
const WORK_PER_THREAD: usize = 1 << 12;

/// Bounds the words in the successors of a batch, so that its buffers stay in the cache.
const WORK_PER_BATCH: usize = 1 << 16;
const MAX_STATES_PER_BATCH: usize = 2048;

/// The levels below a level whose tables are made as large as those below the last one came to be.
const LEVELS_FORESEEN: usize = 6;

/// A breadth-first unit. After any error but a stop it must be dropped.
pub struct Sweep<'a> {
    engine: &'a Engine,
    levels: Levels,
    /// The level that is being loaded by key, and the first key of each of its partitions but the first.
    key_ranges: Option<(Level, Vec<u64>)>,
    pool: ScopedPool,
    resources: Resources,
    /// What has been done and not yet reported.
    tally: Tally,
}

impl<'a> Sweep<'a> {
    /// With a `lasting` folder, spill files go there and have names.
    pub(super) fn new(engine: &'a Engine, resources: &Resources, lasting: Option<&Path>) -> Self {
        let pool = ScopedPool::new(resources.sweep_threads());
        let spill = Spill::new(lasting.unwrap_or(&resources.scratch), lasting.is_some());
        let levels = Levels::new(engine.codec, pool.threads, resources.for_tables(), spill);
        Self { engine, levels, key_ranges: None, pool, resources: resources.clone(), tally: Tally::default() }
    }

    /// Adds items.
    pub fn add(&mut self, items: Vec<Item>) -> Result<(), SearchError> {
        for item in items {
            self.engine.admit(&item)?;
            let weight = item.weight.to_u64_digits();
            if item.remaining.is_empty() {
                self.tally.count += item.weight;
            } else if !weight.is_empty() {
                let records =
                    Records { limbs: weight.len(), words: [item.remaining.words(), &weight].concat() };
                self.levels.add_all(item.level(), &records, Slice::ALL)?;
            }
        }
        Ok(())
    }

    /// The highest level that holds a state.
    pub fn highest(&self) -> Option<Level> {
        self.levels.occupied().next()
    }

    /// Expands every level above `until`, and reports all that was done since the last report. After a stop
    /// nothing is lost, and it can be run again.
    pub fn run(&mut self, until: Level, watch: &Watch) -> Result<Tally, SearchError> {
        let mut tally = std::mem::take(&mut self.tally);
        let levels = self.levels.occupied().take_while(|&level| level > until);
        let outcome = levels.into_iter().try_for_each(|level| self.expand(level, watch, &mut tally));
        self.tally = tally;
        outcome.map(|()| self.report())
    }

    /// What was done since the last report.
    pub fn report(&mut self) -> Tally {
        std::mem::take(&mut self.tally)
    }

    fn expand(&self, level: Level, watch: &Watch, tally: &mut Tally) -> Result<(), SearchError> {
        watch.stop.check()?;
        watch.enter(level);
        let (states, work_per_state) = (self.levels.records(level), level.letters() * self.levels.words);
        let threads = (states * work_per_state / WORK_PER_THREAD).clamp(1, self.pool.threads);
        let below = || (1..level.letters()).rev().take(LEVELS_FORESEEN).map(Level::of);
        let before: Vec<_> = below().map(|level| self.levels.records(level)).collect();
        for (level, each) in below().zip(self.engine.yields.lock().clone()) {
            self.levels.expect(level, Slice::ALL, each * states as f64);
        }
        let watch = &watch.until(watch.stop.child());
        let expansion = Expansion {
            engine: self.engine,
            levels: &self.levels,
            level,
            feed: Feed::new(
                &self.levels,
                level,
                threads,
                (WORK_PER_BATCH / work_per_state).clamp(1, MAX_STATES_PER_BATCH),
            ),
            resources: &self.resources,
            watch,
        };
        let mut unfinished = Vec::new();
        for outcome in self.pool.run(threads, || expansion.work().inspect_err(|_| watch.stop.raise())) {
            let (done, batch) = outcome?;
            *tally += &done;
            unfinished.extend((!batch.states.is_empty()).then_some(batch));
        }
        if unfinished.is_empty() {
            let made =
                below().zip(before).map(|(level, before)| self.levels.records(level).saturating_sub(before));
            *self.engine.yields.lock() = made.map(|made| made as f64 / states.max(1) as f64).collect();
            return Ok(());
        }
        expansion.feed.put_back(unfinished)?;
        Err(Stopped.into())
    }
}
