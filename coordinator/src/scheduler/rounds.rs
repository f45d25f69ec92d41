//! Breadth-first jobs, which go in rounds.
//!
//! A round takes the highest level that has states, cuts it into slices, and has one unit expand each. Every unit
//! leaves one shard. A step may skip levels, so a shard has a section for each of several levels, and serves
//! several rounds.

use std::time::Duration;

use rand::RngExt;
use serde::{Deserialize, Serialize};
use shellcount_proto::wire::assignment::Task;
use shellcount_proto::wire::{Done, Ordering, SweepTask};

use super::Tuning;
use super::cut::{Capacity, Cut};
use super::job::Job;
use super::points::Point;
use super::risk::Risk;
use super::sessions::Workers;
use super::shards::{Copies, EncodedInputs};
use super::spread::Spread;
use crate::id::UnitId;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Rounds {
    pub current: Point,
    /// Oldest first.
    pub earlier: Vec<Point>,
    /// Once the current round is cut: the highest level that its units leave unexpanded.
    reached: Option<u32>,
    /// By the accepted units of the current round.
    states_read: u64,
    /// The rollbacks for damage since the job was first at `setback_level`.
    pub setbacks: u32,
    pub setback_level: u32,
    /// The first unit after the last of those rollbacks. Damage to an earlier shard is part of the same mishap.
    #[serde(default)]
    pub remade_from: u64,
    /// Whether its levels are sliced by key. If not, they are sliced by hash, as release 0.2.0 needs.
    #[serde(default)]
    pub by_key: bool,
    #[serde(default)]
    pub risk: Risk,
}

impl Rounds {
    pub fn new(letters: u32, first_unit: UnitId) -> Self {
        Self {
            current: Point::start(letters, first_unit),
            earlier: Vec::new(),
            reached: None,
            states_read: 0,
            setbacks: 0,
            setback_level: letters,
            remade_from: 0,
            by_key: false,
            risk: Risk::default(),
        }
    }

    pub fn level(&self) -> u32 {
        self.current.level
    }

    /// Whether its units are beyond release 0.2.0. Until the first round is cut, that is still open.
    pub fn needs_holders(&self) -> bool {
        self.by_key && !(self.current.start && self.reached.is_none())
    }
}

/// What became of a round.
pub(super) enum Progress {
    GoesOn,
    LastDone,
    Unbalanced { level: u32, stored: u64, read: u64 },
}

impl Job {
    pub(super) fn awaits_cut(&self) -> bool {
        self.head.rounds.as_ref().is_some_and(|rounds| rounds.reached.is_none())
    }

    /// Opens the units of the current round, for the workers that are there.
    pub(super) fn cut_round(
        &mut self,
        workers: &Workers,
        tuning: &Tuning,
        now: Duration,
        random: &mut impl RngExt,
    ) {
        let able: Vec<_> =
            workers.values().filter(|worker| !worker.leaving && self.may_use(worker)).collect();
        let Some(rounds) = self.head.rounds.as_mut().filter(|_| !able.is_empty()) else { return };
        let Point { level, start, .. } = rounds.current;
        if start {
            rounds.by_key = able.iter().all(|worker| worker.holds_shards);
        }
        let ordering = if rounds.by_key { Ordering::Key } else { Ordering::Hash };
        let capacities = able.into_iter().map(|worker| Capacity::of(worker, &self.speeds, now)).collect();
        let spread = Spread::of(self.sections(level, level.saturating_sub(1)), &self.costs);
        let Cut { parts, narrow } = Cut::of(&spread, capacities, tuning);
        let (until, while_narrower_than) = match (self.head.spec.levels, narrow) {
            (None, Some(_)) => (0, narrow),
            (levels, _) => (level.saturating_sub(levels.unwrap_or(1).max(1)), None),
        };
        // The next level may have more units than this one. By hash, they must then share few pieces.
        let readers = parts.len().max(workers.len().min(8)) as u32;
        let pieces = if ordering == Ordering::Key { readers } else { 4 * readers };
        for part in parts {
            let task = SweepTask {
                level,
                until,
                while_narrower_than,
                start,
                slice: Some(part.slice),
                pieces,
                ordering: ordering.into(),
                states_expected: part.states,
                borders: if ordering == Ordering::Key {
                    spread.borders(part.slice, part.states)
                } else {
                    Vec::new()
                },
                ..SweepTask::default()
            };
            self.open_unit(Task::Sweep(task), random).meant_for = part.meant_for;
        }
        self.head.rounds.iter_mut().for_each(|rounds| rounds.reached = Some(until));
    }

    pub(super) fn add_to_round(&mut self, unit: UnitId, task: &SweepTask, done: Done) {
        let Some(rounds) = &mut self.head.rounds else { return };
        rounds.reached = Some(done.reached);
        rounds.states_read += done.states_read;
        self.costs.record(task, &done);
        self.add_shard(unit, Copies { file: done.shard, held: done.held });
    }

    /// To be called when no unit is open.
    pub(super) fn next_round(&mut self, now: Duration) -> Progress {
        let Some(rounds) = &self.head.rounds else { return Progress::LastDone };
        let Some(reached) = rounds.reached else { return Progress::GoesOn };
        let (level, read, clock) = (rounds.current.level, rounds.states_read, rounds.risk.clock);
        let stored = self
            .sections(level, reached)
            .fold(0, |sum: u64, (section, _)| sum.saturating_add(section.states));
        if stored != read {
            self.roll_back(self.head.next_unit);
            return Progress::Unbalanced { level, stored, read };
        }
        self.head.checks.rounds_balanced += 1;
        self.head.spent.core_seconds_waiting += self.speeds.end_round(now);

        let levels = self.shards.values().flat_map(Copies::sections).map(|section| section.level);
        let Some(level) = levels.filter(|&level| level <= reached).max() else { return Progress::LastDone };
        let (first_unit, tally) = (self.head.next_unit, self.head.tally.clone());
        let bytes = self.shards.values().map(|copies| copies.bytes_from(level)).sum();
        let before =
            self.begin_round(Point { level, first_unit, tally, start: false, flushed: false, clock, bytes });
        if let Some(rounds) = &mut self.head.rounds {
            rounds.earlier.extend(before);
            if level < rounds.setback_level {
                rounds.setbacks = 0;
            }
        }
        self.drop_old_points();
        Progress::GoesOn
    }

    /// Makes `point` the current one, and returns the one that was.
    pub(super) fn begin_round(&mut self, point: Point) -> Option<Point> {
        let rounds = self.head.rounds.as_mut()?;
        (rounds.reached, rounds.states_read, self.inputs) = (None, 0, EncodedInputs::Outdated);
        self.speeds.begin_round();
        self.costs.begin_round();
        Some(std::mem::replace(&mut rounds.current, point))
    }
}
