//! Turning the states that a sweep has reached into a shard.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use shellcount_engine::search::{SearchError, Sweep};
use shellcount_proto::message::MAX_PIECES;
use shellcount_proto::store::HashShardWriter;
use shellcount_proto::wire::{Failure, Ordering, Section, Shard, ShardName, SweepTask};
use shellcount_transport::holdings::{HeldRun, HeldSection, HeldShard};

use crate::attempt::{Unit, failed_search};
use crate::saves::write_file;
use crate::upload::Sink;

/// The keys in the sample of a shard's largest section. That puts a cut within a hundredth of a slice.
const SAMPLE_KEYS: f64 = 64.0;

/// The copies of a unit's shard. It has none if no state is left.
#[derive(Default)]
pub(crate) struct Output {
    pub file: Option<Shard>,
    pub held: Option<Shard>,
}

impl Output {
    /// `started` is when the unit did.
    pub(crate) fn of(unit: &Unit, sweep: Sweep, task: &SweepTask, started: Instant) -> Result<Self, Failure> {
        if sweep.highest().is_none() {
            return Ok(Self::default());
        }
        let (ticket, pieces) = (unit.ticket, task.pieces.clamp(1, MAX_PIECES));
        let name =
            ShardName { job: ticket.job, unit: ticket.unit, attempt: ticket.attempt, tag: rand::random() };
        if task.ordering() == Ordering::Hash {
            return Ok(Self { file: Some(write_by_hash(unit, sweep, name, pieces, started)?), held: None });
        }
        let shard = sort_by_key(unit, sweep, pieces).map_err(failed_search)?;
        let write = || write_file(&unit.network, (name, &shard), name, started.elapsed());
        let file = (!task.hold_only).then(write).transpose()?;
        let sections = shard.values().rev().map(|section| section.description.clone()).collect();
        unit.holdings.insert(name, shard);
        Ok(Self { file, held: Some(Shard { name: Some(name), sections, holder: unit.holdings.process }) })
    }

    /// The number of its records.
    pub(crate) fn states(&self) -> u64 {
        self.held
            .as_ref()
            .or(self.file.as_ref())
            .map_or(0, |shard| shard.sections.iter().map(|section| section.states).sum())
    }
}

/// A section while its runs come in.
#[derive(Default)]
struct Collected {
    runs: Vec<HeldRun>,
    states: u64,
    bytes: u64,
    /// The first key of each block, with the number of its states.
    blocks: Vec<(u64, u32)>,
}

fn sort_by_key(unit: &Unit, sweep: Sweep, readers: u32) -> Result<HeldShard, SearchError> {
    let mut levels = BTreeMap::<u32, Collected>::new();
    sweep.drain_by_key(readers as usize, &mut |run| {
        unit.watch.stop.check()?;
        let section = levels.entry(run.level.0).or_default();
        section.bytes += run.bytes.len() as u64;
        section.states += run.blocks.iter().map(|block| u64::from(block.states)).sum::<u64>();
        section.blocks.extend(run.blocks.iter().map(|block| (block.keys.first, block.states)));
        section.runs.push(unit.holdings.place(unit.ticket.job, run)?);
        Ok(())
    })?;
    let largest = levels.values().map(|section| section.states).max().unwrap_or(1);
    let finish = |(level, Collected { runs, states, bytes, blocks })| {
        let keys = (SAMPLE_KEYS * (states as f64 / largest as f64).sqrt()).ceil() as u64;
        let description =
            Section { level, states, bytes, sample: sample(blocks, states, keys), table: 0, entries: 0 };
        (level, Arc::new(HeldSection { description, runs }))
    };
    Ok(levels.into_iter().map(finish).collect())
}

/// At most this many keys, at evenly spaced places among the `states` of some blocks.
fn sample(mut blocks: Vec<(u64, u32)>, states: u64, keys: u64) -> Vec<u64> {
    blocks.sort_unstable();
    let (keys, mut sample, mut passed) = (keys.min(blocks.len() as u64), Vec::new(), 0);
    for (first_key, own_states) in blocks {
        passed += u64::from(own_states);
        sample.resize(((passed * keys + states / 2) / states) as usize, first_key);
    }
    sample
}

/// The engine's errors and the store's, which both end a drain.
struct Undrained(Failure);

impl From<SearchError> for Undrained {
    fn from(error: SearchError) -> Self {
        Self(failed_search(error))
    }
}

/// Sends each block on its way as soon as it is made.
fn write_by_hash(
    unit: &Unit,
    sweep: Sweep,
    name: ShardName,
    pieces: u32,
    started: Instant,
) -> Result<Shard, Failure> {
    let (mut writer, mut sink) = (HashShardWriter::new(name, pieces), Sink::open(&unit.network, name)?);
    let drained = sweep.drain_by_hash(pieces.into(), |block| {
        unit.watch.stop.check().map_err(SearchError::from)?;
        let frame = writer.frame(block.level.0, block.slice.into(), block.states, block.bytes.len());
        sink.write([frame, block.bytes.into()]).map_err(Undrained)
    });
    drained.map_err(|Undrained(failure)| failure)?;
    let (end, shard) = writer.finish();
    sink.write([end])?;
    sink.finish(started.elapsed())?;
    Ok(shard)
}

#[cfg(test)]
mod tests {
    use super::sample;

    #[test]
    fn a_sample_follows_the_states_and_not_the_blocks() {
        let blocks = vec![(40, 100), (10, 5), (20, 5), (30, 190), (50, 100)];
        assert_eq!(sample(blocks.clone(), 400, 4), [30, 30, 40, 50]);
        assert_eq!(sample(blocks, 400, 100).len(), 5);
    }
}
