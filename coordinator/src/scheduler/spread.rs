//! How the records of a level, and the work that they will take, are spread over its ordering.
//!
//! By key, each section comes with a sample. A record is more work in some parts of the ordering than in others,
//! because the states there have more moves or fewer copies. That changes slowly from level to level, so it is
//! taken from the round before.

use std::collections::BTreeMap;

use shellcount_proto::wire::{Done, Section, Slice, SweepTask};

use crate::id::ProcessId;

/// What a record is taken to cost before any round has been measured.
const ASSUMED: Cost = Cost { records: 1.0, work: 8.0, states: 0.5 };

/// A worker merges and expands its slice range by range. The table of a range of this size stays in the cache.
const STATES_PER_RANGE: u64 = 2048;
const MAX_RANGES: u64 = 256;

/// Some records, the work that they took, and the different states among them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cost {
    pub records: f64,
    pub work: f64,
    pub states: f64,
}

/// What the slices of this round and the last have cost.
#[derive(Default)]
pub(super) struct Costs {
    /// By the start of the slice.
    this_round: BTreeMap<u64, Cost>,
    last_round: Vec<Cost>,
}

impl Costs {
    pub fn record(&mut self, task: &SweepTask, done: &Done) {
        // A unit that ran on through narrow levels says nothing of one level.
        if done.states_read > 0 && done.work > 0 && task.while_narrower_than.is_none() {
            let states = done.states.get(&task.level).copied().unwrap_or(0) as f64;
            let cost = Cost { records: done.states_read as f64, work: done.work as f64, states };
            self.this_round.insert(task.slice.unwrap_or_default().first, cost);
        }
    }

    pub fn begin_round(&mut self) {
        self.last_round = std::mem::take(&mut self.this_round).into_values().collect();
    }

    /// Gives the cost of the slice that lay at some fraction of the last round's records. The fractions must rise.
    fn at_fractions(&self) -> impl FnMut(f64) -> Cost {
        let total: f64 = self.last_round.iter().map(|cost| cost.records).sum();
        let (mut slices, mut current, mut end) = (self.last_round.iter(), ASSUMED, 0.0);
        move |fraction| {
            while end <= fraction * total
                && let Some(&next) = slices.next()
            {
                (current, end) = (next, end + next.records);
            }
            current
        }
    }
}

pub(super) struct Spread {
    /// The places where a slice may begin, in order, each with the cost of all that lies before it.
    places: Vec<(u64, Cost)>,
    pub total: Cost,
    pub bytes: u64,
    /// For each worker, the middle of what it holds, as a fraction of the records.
    pub middles: BTreeMap<ProcessId, f64>,
}

impl Spread {
    pub fn of<'a>(sections: impl Iterator<Item = (&'a Section, Option<ProcessId>)>, costs: &Costs) -> Self {
        let (mut sample, mut bytes, mut unsampled, mut pieces) = (Vec::new(), 0, 0.0, 0);
        for (section, holder) in sections {
            bytes += section.bytes;
            let records_each = section.states as f64 / section.sample.len().max(1) as f64;
            sample.extend(section.sample.iter().map(|&key| (key, records_each, holder)));
            if section.sample.is_empty() {
                (unsampled, pieces) = (unsampled + records_each, pieces.max(section.entries));
            }
        }
        // Hashes are spread evenly, and are best cut where the blocks are.
        sample.extend(
            (0..pieces).map(|piece| (Slice::piece(piece, pieces).first, unsampled / f64::from(pieces), None)),
        );
        sample.sort_unstable_by_key(|point| point.0);

        let all_records = sample.iter().map(|point| point.1).sum::<f64>().max(1.0);
        let (mut places, mut total, mut cost_at) =
            (Vec::<(u64, Cost)>::new(), Cost::default(), costs.at_fractions());
        let mut held = BTreeMap::<ProcessId, (f64, f64)>::new();
        for (key, records, holder) in sample {
            if places.last().is_none_or(|last| last.0 < key) {
                places.push((key, total));
            }
            let fraction = (total.records + records / 2.0) / all_records;
            let cost = cost_at(fraction);
            total.records += records;
            total.work += records * cost.work / cost.records;
            total.states += records * cost.states / cost.records;
            if let Some((moment, sum)) = holder.map(|holder| held.entry(holder).or_default()) {
                (*moment, *sum) = (*moment + records * fraction, *sum + records);
            }
        }
        let middles =
            held.into_iter().map(|(holder, (moment, sum))| (holder, moment / sum.max(1.0))).collect();
        Self { places, total, bytes, middles }
    }

    /// Keys that cut a slice with this many states into small ranges of about equally many.
    pub fn borders(&self, slice: Slice, states: u64) -> Vec<u64> {
        let inside = &self.places[self.places.partition_point(|place| place.0 <= slice.first)..];
        let inside = &inside[..inside.partition_point(|place| place.0 <= slice.last)];
        let (ranges, start) = (
            (states / STATES_PER_RANGE).clamp(1, MAX_RANGES),
            inside.first().map_or(0.0, |place| place.1.states),
        );
        let range_of =
            |place: &(u64, Cost)| ((place.1.states - start) * ranges as f64 / states.max(1) as f64) as u64;
        inside.chunk_by(|a, b| range_of(a) == range_of(b)).skip(1).map(|range| range[0].0).collect()
    }

    /// Slices that cover the whole ordering, with work in the proportions of `shares` as nearly as the sample
    /// allows. Each comes with the number of its share and its states. A share that is too small gets none.
    pub fn slices(&self, shares: &[f64]) -> Vec<(usize, Slice, u64)> {
        let (all_shares, mut slices) = (shares.iter().sum::<f64>(), Vec::new());
        let (mut start, mut first, mut passed) = (0, 0, 0.0);
        let before = |place: usize| self.places.get(place).map_or(self.total, |place| place.1);
        for (index, share) in shares.iter().enumerate() {
            passed += share;
            let work = self.total.work * passed / all_shares;
            let above = self.places.partition_point(|place| place.1.work < work).max(1);
            let is_below_nearer = work - before(above - 1).work < before(above).work - work;
            let end = if index + 1 == shares.len() {
                self.places.len()
            } else {
                above - usize::from(is_below_nearer)
            };
            let states = (before(end).states - before(start).states) as u64;
            match self.places.get(end) {
                Some(_) if end <= start => {}
                Some(&(next, _)) => {
                    slices.push((index, Slice { first, last: next - 1 }, states));
                    (start, first) = (end, next);
                }
                None => {
                    slices.push((index, Slice { first, last: u64::MAX }, states));
                    break;
                }
            }
        }
        slices
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::StdRng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    fn section(states: u64, sample: impl IntoIterator<Item = u64>) -> Section {
        Section { states, sample: sample.into_iter().collect(), entries: 3, ..Section::default() }
    }

    #[test]
    fn slices_tile_the_ordering_whatever_the_sample() {
        let random = &mut StdRng::seed_from_u64(1);
        for _ in 0..1000 {
            let mut random_section = |_| {
                let keys =
                    (0..random.random_range(0..6)).map(|_| [0, 1, 2, 7, u64::MAX][random.random_range(0..5)]);
                let keys: Vec<_> = keys.collect();
                section(random.random_range(0..9), keys)
            };
            let sections: Vec<_> = (0..3).map(&mut random_section).collect();
            let spread = Spread::of(
                sections.iter().skip(random.random_range(0..4)).map(|own| (own, None)),
                &Costs::default(),
            );
            let shares: Vec<f64> = (0..random.random_range(1..9)).map(|_| random.random()).collect();
            let mut next = Some(0);
            for (_, slice, _) in spread.slices(&shares) {
                assert!(Some(slice.first) == next && slice.first <= slice.last);
                next = slice.last.checked_add(1);
            }
            assert_eq!(next, None);
        }
    }

    #[test]
    fn a_part_of_the_ordering_that_was_more_work_gets_a_narrower_slice() {
        let cost = |work| Cost { records: 10.0, work, states: 5.0 };
        let costs = Costs { last_round: vec![cost(30.0), cost(10.0)], ..Costs::default() };
        let slices = Spread::of([(&section(600, 0..60), None)].into_iter(), &costs).slices(&[1.0, 1.0]);
        assert_eq!((slices[0].1.last, slices[0].2, slices[1].2), (19, 100, 200));
    }
}
