//! Breadth-first jobs, which go in rounds.
//!
//! A round takes the highest level that has stored states, cuts the range of the hash into equal slices,
//! and has one unit expand each. Every unit leaves one shard. A step may skip levels, so a shard has a
//! section for each of several levels, and serves several rounds.
//!
//! The start of a round is a restore point: its tally, and the shards made before it that reach down to
//! its level. The job keeps the points of this round and the one before, so a damaged shard is made again
//! from the level before. Shards are not forced to the disk as they are written, because in a fast job
//! most are deleted within a second. Instead one point is flushed every few seconds, and is kept until
//! a later one has been. A power cut can thus damage only shards that can be made again.

use std::time::Duration;

use bytes::Bytes;
use prost::Message;
use rand::Rng;
use serde::{Deserialize, Serialize};
use shellcount_proto::wire::assignment::Task;
use shellcount_proto::wire::{Done, Input, Inputs, Shard, ShardName, Slice, SweepTask};

use super::cut::{Crew, Cut, Stored};
use super::durable::Row;
use super::job::{Job, Tally};
use super::{Effect, Flush, Scheduler, Tuning};
use crate::id::{JobId, UnitId};

const FLUSH_INTERVAL: Duration = Duration::from_secs(10);
/// More rollbacks than this, with no gain between them, mean that the disk keeps damaging shards.
const MOST_SETBACKS: u32 = 3;
/// With no better restore point, a job that has cost less than this starts again unasked.
const CHEAP_CORE_SECONDS: f64 = 3600.0;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Rounds {
    current: Point,
    /// Oldest first.
    earlier: Vec<Point>,
    /// Once the current round is cut: the highest level that its units leave unexpanded.
    reached: Option<u32>,
    /// By the accepted units of the current round.
    states_read: u64,
    /// The rollbacks since the job was first at `setback_level`.
    setbacks: u32,
    setback_level: u32,
    #[serde(skip)]
    encoded_inputs: Option<Bytes>,
    #[serde(skip)]
    flushing: Option<UnitId>,
    #[serde(skip)]
    flushed_at: Duration,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Point {
    level: u32,
    /// Units before this one belong to earlier rounds.
    first_unit: UnitId,
    tally: Tally,
    /// It begins with the plan's initial stack, and needs no shard.
    start: bool,
    flushed: bool,
}

impl Point {
    fn start(level: u32, first_unit: UnitId) -> Self {
        Self { level, first_unit, tally: Tally::default(), start: true, flushed: true }
    }

    fn needs(&self, maker: UnitId, shard: &Shard) -> bool {
        maker < self.first_unit && shard.sections.iter().any(|section| section.level <= self.level)
    }
}

impl Rounds {
    pub fn new(letters: u32, first_unit: UnitId, now: Duration) -> Self {
        Self {
            current: Point::start(letters, first_unit),
            earlier: Vec::new(),
            reached: None,
            states_read: 0,
            setbacks: 0,
            setback_level: letters,
            encoded_inputs: None,
            flushing: None,
            flushed_at: now,
        }
    }

    pub fn level(&self) -> u32 {
        self.current.level
    }

    fn begin(&mut self, point: Point) -> Point {
        (self.reached, self.states_read, self.encoded_inputs) = (None, 0, None);
        std::mem::replace(&mut self.current, point)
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

    /// The sections from `level` down to, but not including, `until`, that were stored before this round.
    fn inputs(&self, level: u32, until: u32) -> impl Iterator<Item = Input> + '_ {
        let first_unit = self.head.rounds.as_ref().map_or(UnitId(0), |rounds| rounds.current.first_unit);
        self.shards.range(..first_unit).flat_map(move |(_, shard)| {
            let sections =
                shard.sections.iter().filter(move |section| until < section.level && section.level <= level);
            sections.map(|&section| Input { shard: shard.name, section: Some(section) })
        })
    }

    /// The inputs of a unit of this round. They are the same for all, and may take a megabyte, so they
    /// are encoded once.
    pub(super) fn encoded_inputs(&mut self, task: &SweepTask) -> Bytes {
        let known = self.head.rounds.as_ref().and_then(|rounds| rounds.encoded_inputs.clone());
        let encode =
            || Inputs { inputs: self.inputs(task.level, task.until).collect() }.encode_to_vec().into();
        let encoded = known.unwrap_or_else(encode);
        if let Some(rounds) = &mut self.head.rounds {
            rounds.encoded_inputs = Some(encoded.clone());
        }
        encoded
    }

    fn stored(&self, level: u32, until: u32) -> Stored {
        self.inputs(level, until).filter_map(|input| input.section).collect()
    }

    pub(super) fn cut_round(&mut self, crew: &Crew, tuning: &Tuning, random: &mut impl Rng) {
        let Some(rounds) = &self.head.rounds else { return };
        let Point { level, start, .. } = rounds.current;
        let Cut { units, pieces, narrow } =
            Cut::of(&self.stored(level, level.saturating_sub(1)), crew, &self.head.spent, tuning);
        let (until, while_narrower_than) = match (self.head.spec.levels, narrow) {
            (None, Some(_)) => (0, narrow),
            (levels, _) => (level.saturating_sub(levels.unwrap_or(1).max(1)), None),
        };
        for index in 0..units {
            let (slice, inputs) = (Some(Slice::piece(index, units)), Bytes::new());
            let task = SweepTask { level, until, while_narrower_than, start, slice, pieces, inputs };
            self.open_unit(Task::Sweep(task), random);
        }
        if let Some(rounds) = &mut self.head.rounds {
            rounds.reached = Some(until);
        }
    }

    pub(super) fn add_to_round(&mut self, unit: UnitId, done: Done) {
        let Some(rounds) = &mut self.head.rounds else { return };
        rounds.reached = Some(done.reached);
        rounds.states_read += done.states_read;
        if let Some(shard) = done.shard {
            self.shards.insert(unit, shard);
            self.dirty.insert(Row::Shard(unit));
        }
    }

    /// To be called when no unit is open.
    pub(super) fn next_round(&mut self) -> Progress {
        let Some(rounds) = &self.head.rounds else { return Progress::LastDone };
        let Some(reached) = rounds.reached else { return Progress::GoesOn };
        let (level, read) = (rounds.current.level, rounds.states_read);
        let stored = self.stored(level, reached).states;
        if stored != read {
            self.roll_back(self.head.next_unit);
            return Progress::Unbalanced { level, stored, read };
        }
        self.head.checks.rounds_balanced += 1;

        let levels = self.shards.values().flat_map(|shard| &shard.sections).map(|section| section.level);
        let (Some(level), Some(rounds)) =
            (levels.filter(|&level| level <= reached).max(), &mut self.head.rounds)
        else {
            return Progress::LastDone;
        };
        let tally = self.head.tally.clone();
        let before = rounds.begin(Point {
            level,
            first_unit: self.head.next_unit,
            tally,
            start: false,
            flushed: false,
        });
        rounds.earlier.push(before);
        if level < rounds.setback_level {
            rounds.setbacks = 0;
        }
        self.drop_old_points();
        Progress::GoesOn
    }

    fn drop_old_points(&mut self) {
        let Some(rounds) = &mut self.head.rounds else { return };
        let last = rounds.earlier.last().map(|point| point.first_unit);
        let flushed = rounds.earlier.iter().rfind(|point| point.flushed).map(|point| point.first_unit);
        let kept = [last, flushed, rounds.flushing];
        rounds.earlier.retain(|point| kept.contains(&Some(point.first_unit)));

        let points: Vec<Point> = rounds.earlier.iter().chain([&rounds.current]).cloned().collect();
        let first_unit = rounds.current.first_unit;
        self.drop_shards(|maker, shard| {
            maker < first_unit && !points.iter().any(|point| point.needs(maker, shard))
        });
    }

    /// Goes back to the last point from which unit `maker` is done again, or else to the start.
    fn roll_back(&mut self, maker: UnitId) {
        let Some(rounds) = &mut self.head.rounds else { return };
        rounds.earlier.push(rounds.current.clone());
        rounds.earlier.retain(|point| point.first_unit <= maker);
        let point = rounds.earlier.pop().unwrap_or(Point::start(self.head.spec.letters, UnitId(0)));
        let undone = point.first_unit;
        self.head.tally = point.tally.clone();
        rounds.begin(Point { first_unit: self.head.next_unit, ..point });
        self.drop_shards(|maker, _| maker >= undone);
    }
}

impl Scheduler {
    /// Returns whether the shard is one that a job relies on.
    pub(crate) fn on_damage(&mut self, name: ShardName, damage: &str) -> bool {
        let (id, maker) = (JobId(name.job), UnitId(name.unit));
        let Some(job) = self.jobs.get_mut(&id) else { return false };
        let listed = job.shards.get(&maker).is_some_and(|shard| shard.name == Some(name));
        let Some(rounds) = job.head.rounds.as_mut().filter(|_| listed) else { return false };
        let fact = format!("the shard {} {damage}", self.store.join(name.file_name()).display());

        let has_point = rounds.earlier.iter().chain([&rounds.current]).any(|point| point.first_unit <= maker);
        if !has_point && job.head.spent.core_seconds > CHEAP_CORE_SECONDS {
            let advice = "Restore the file and resume the job, or cancel the job and submit it again";
            self.stop(id, format!("{fact}, and the levels that it was made from are gone. {advice}"));
        } else if rounds.setbacks == MOST_SETBACKS {
            rounds.setbacks = 0;
            self.stop(
                id,
                format!("{fact}, though the level was made {MOST_SETBACKS} times over. Test the disk"),
            );
        } else {
            rounds.setback_level = rounds.setback_level.min(rounds.current.level);
            rounds.setbacks += 1;
            job.head.checks.rollbacks += 1;
            job.roll_back(maker);
            let level = job.head.rounds.as_ref().map_or(0, Rounds::level);
            self.close_all_units(id);
            self.fault("shard_damaged", Some(id), format!("{fact}, so the job goes back to level {level}"));
        }
        true
    }

    pub(super) fn flush_rounds(&mut self) {
        for id in &self.unfinished {
            let Some(job) = self.jobs.get_mut(id) else { continue };
            let Some(rounds) = &mut job.head.rounds else { continue };
            let (point, due) = (&rounds.current, self.now.steady >= rounds.flushed_at + FLUSH_INTERVAL);
            if due && !point.flushed && rounds.flushing.is_none() {
                let needed = job.shards.iter().filter(|&(&maker, shard)| point.needs(maker, shard));
                let shards = needed.filter_map(|(_, shard)| shard.name).collect();
                rounds.flushing = Some(point.first_unit);
                self.effects.push(Effect::Flush(Flush { job: *id, round: point.first_unit, shards }));
            }
        }
    }

    pub(crate) fn on_flushed(&mut self, flush: &Flush, succeeded: bool) {
        let Some(job) = self.jobs.get_mut(&flush.job) else { return };
        let Some(rounds) = &mut job.head.rounds else { return };
        (rounds.flushing, rounds.flushed_at) = (None, self.now.steady);
        for point in rounds.earlier.iter_mut().chain([&mut rounds.current]) {
            point.flushed |= succeeded && point.first_unit == flush.round;
        }
        job.drop_old_points();
        self.dirty.insert(flush.job);
        self.untidy = true;
    }
}
