//! What the scheduler knows of one job. The ledger holds all of it but the leases and the measurements.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use bytes::Bytes;
use num_bigint::BigUint;
use rand::RngExt;
use serde::{Deserialize, Serialize};
use shellcount_proto::wire::assignment::Task;
use shellcount_proto::wire::{Checks, Done, Goal, Shard, Share, Ticket, Word};

use super::Tuning;
use super::cut::Intent;
use super::holders::Holders;
use super::persistence::LedgerKey;
use super::rounds::Rounds;
use super::saves::Saves;
use super::sessions::Identity;
use super::set_aside::SetAside;
use super::shards::{Copies, EncodedInputs};
use super::speed::Speeds;
use super::spread::Costs;
use super::status::Rate;
use crate::id::{JobId, ProcessId, SessionId, UnitId};

pub(super) struct Job {
    pub id: JobId,
    pub head: Head,
    /// What a worker needs to run a unit. Dropped when the job ends.
    pub plan: Option<Bytes>,
    /// Of a count: its record without the result, in JSON.
    pub subject: Option<Bytes>,
    pub units: BTreeMap<UnitId, Unit>,
    /// By the unit that made each.
    pub shards: BTreeMap<UnitId, Copies>,
    /// The batches of a listing that its client has not yet read.
    pub words: BTreeMap<u64, Bytes>,
    pub shares: BTreeMap<String, Share>,
    /// The rows, beside the head, that differ from the ledger.
    pub dirty: BTreeSet<LedgerKey>,

    /// The units that want a worker.
    pub waiting: BTreeSet<UnitId>,
    pub leases: usize,
    /// How long its slower units have taken of late.
    pub typical: Duration,
    pub rate: Rate,
    pub inputs: EncodedInputs,
    pub holders: Holders,
    pub set_aside: SetAside,
    pub saves: Saves,
    pub speeds: Speeds,
    pub costs: Costs,
    /// The states expected at each level. Empty from when it is asked for until it is known.
    pub forecast: Option<Vec<u64>>,
}

/// What never changes about a job.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Spec {
    /// A [`Goal`], by its number in the protocol.
    pub goal: i32,
    pub name: String,
    pub fingerprint: String,
    pub input_hash: String,
    pub options: String,
    pub letters: u32,
    /// The order of the group that the search uses.
    pub symmetries: BigUint,
    /// The order of the part of it that acts on the words counted, and so divides their number.
    pub divisor: BigUint,
    /// The levels in one breadth-first unit, if the user chose.
    pub levels: Option<u32>,
    pub recheck: f64,
    pub plan_digest: u64,
    /// Release 0.2.0 cannot read its plan.
    #[serde(default)]
    pub needs_new_workers: bool,
    #[serde(default)]
    pub language: Option<String>,
    #[serde(default)]
    pub sha256: Option<String>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum State {
    Running,
    Paused,
    /// By a fault, until the user resumes it.
    Stopped(String),
    Cancelled,
    Done,
}

/// The part of a job that is one row of the ledger.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Head {
    pub spec: Spec,
    pub state: State,
    pub tally: Tally,
    /// Of a breadth-first job.
    pub rounds: Option<Rounds>,
    pub found: Option<Word>,
    pub next_unit: UnitId,
    pub next_batch: u64,
    pub checks: Checks,
    pub versions: BTreeSet<String>,
    pub submitted_at: f64,
    pub finished_at: Option<f64>,
    pub spent: Spent,
}

/// What the accepted units add up to.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Tally {
    pub count: BigUint,
    pub states: BTreeMap<u32, u64>,
    pub side_states: u64,
}

/// The cost so far, which a rollback does not take back.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Spent {
    pub units: u64,
    pub states: u64,
    pub core_seconds: f64,
    pub bytes_written: u64,
    pub bytes_read: u64,
    #[serde(default)]
    pub bytes_between_workers: u64,
    #[serde(default)]
    pub core_seconds_waiting: f64,
}

pub(super) struct Unit {
    pub seal: u64,
    /// A sweep's inputs are left out, because all the units of a round have the same.
    pub task: Task,
    pub recheck: bool,
    pub meant_for: Option<Intent>,
    pub attempts: u32,
    pub leases: Vec<Lease>,
    /// It was slow, so it may run twice at once.
    pub straggling: bool,
    /// The first of the two results of a recheck.
    pub first_result: Option<Box<(Identity, Done)>>,
    /// The workers that reported an error on it, each with whether its own machine is known not to be the cause.
    pub failed_on: BTreeMap<ProcessId, bool>,
    /// The attempts that ended with no word on why.
    pub losses: u32,
}

pub(super) struct Lease {
    pub session: SessionId,
    pub since: Duration,
}

impl State {
    pub fn has_ended(&self) -> bool {
        matches!(self, Self::Cancelled | Self::Done)
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Running => "running",
            Self::Paused => "paused",
            Self::Stopped(_) => "stopped",
            Self::Cancelled => "cancelled",
            Self::Done => "done",
        }
    }
}

impl Spec {
    pub(crate) fn goal(&self) -> Goal {
        Goal::try_from(self.goal).unwrap_or_default()
    }
}

impl Unit {
    pub fn new(seal: u64, task: Task, recheck: bool) -> Self {
        let (leases, failed_on) = (Vec::new(), BTreeMap::new());
        Self {
            seal,
            task,
            recheck,
            meant_for: None,
            attempts: 0,
            leases,
            straggling: false,
            first_result: None,
            failed_on,
            losses: 0,
        }
    }

    pub fn wants_worker(&self) -> bool {
        let results_wanted = if self.recheck && self.first_result.is_none() { 2 } else { 1 };
        self.leases.len() < results_wanted + usize::from(self.straggling)
    }

    pub fn has_result_of(&self, process: ProcessId) -> bool {
        self.first_result.as_ref().is_some_and(|first| first.0.process == process)
    }
}

impl Job {
    pub fn new(id: JobId, head: Head, tuning: &Tuning) -> Self {
        Self {
            id,
            head,
            plan: None,
            subject: None,
            units: BTreeMap::new(),
            shards: BTreeMap::new(),
            words: BTreeMap::new(),
            shares: BTreeMap::new(),
            dirty: BTreeSet::new(),
            waiting: BTreeSet::new(),
            leases: 0,
            typical: Duration::ZERO,
            rate: Rate::default(),
            inputs: EncodedInputs::default(),
            holders: Holders::default(),
            set_aside: SetAside::default(),
            saves: Saves::new(tuning.save_interval),
            speeds: Speeds::default(),
            costs: Costs::default(),
            forecast: None,
        }
    }

    pub fn open_unit(&mut self, task: Task, random: &mut impl RngExt) -> &mut Unit {
        let id = self.head.next_unit;
        self.head.next_unit.0 += 1;
        self.waiting.insert(id);
        self.dirty.insert(LedgerKey::Unit(id));
        self.units.entry(id).or_insert(Unit::new(
            random.random(),
            task,
            random.random_bool(self.head.spec.recheck),
        ))
    }

    pub fn close_unit(&mut self, id: UnitId) -> Option<Unit> {
        let unit = self.units.remove(&id)?;
        self.waiting.remove(&id);
        self.leases -= unit.leases.len();
        self.dirty.insert(LedgerKey::Unit(id));
        Some(unit)
    }

    /// The unit of a ticket, if it is still open.
    pub fn unit_of(&self, ticket: Ticket) -> Option<&Unit> {
        self.units.get(&UnitId(ticket.unit)).filter(|unit| unit.seal == ticket.seal)
    }

    /// Changes the unit of a ticket if it is still open, and keeps the queue in step with it.
    pub fn with_unit<T>(&mut self, ticket: Ticket, change: impl FnOnce(&mut Unit) -> T) -> Option<T> {
        let id = UnitId(ticket.unit);
        let unit = self.units.get_mut(&id).filter(|unit| unit.seal == ticket.seal)?;
        self.leases -= unit.leases.len();
        let result = change(unit);
        self.leases += unit.leases.len();
        if unit.wants_worker() {
            self.waiting.insert(id);
        } else {
            self.waiting.remove(&id);
        }
        Some(result)
    }

    pub fn ticket(&self, id: UnitId) -> Ticket {
        let unit = &self.units[&id];
        Ticket { job: self.id.0, unit: id.0, seal: unit.seal, attempt: unit.attempts }
    }

    /// Forgets the batches of words before `read`.
    pub fn drop_words(&mut self, read: u64) {
        let unread = self.words.split_off(&read);
        self.dirty.extend(std::mem::replace(&mut self.words, unread).into_keys().map(LedgerKey::Words));
    }

    /// Books the cost of a result, to the job and to its worker.
    pub fn credit(&mut self, worker: &Identity, done: &Done, now: Duration) {
        if self.head.rounds.is_some() {
            self.speeds.record(worker.process, worker.threads, done, now);
        }
        let (spent, states) = (&mut self.head.spent, states_of(done));
        spent.states += states;
        spent.core_seconds += done.core_seconds;
        spent.bytes_read += done.bytes_read;
        spent.bytes_between_workers += done.bytes_from_workers;
        spent.core_seconds_waiting += done.seconds_waiting * f64::from(worker.threads);
        spent.bytes_written += done.shard.as_ref().map_or(0, Shard::bytes);
        if !self.head.versions.contains(&worker.version) {
            self.head.versions.insert(worker.version.clone());
        }
        let share = self.shares.entry(worker.name.clone()).or_default();
        share.worker.clone_from(&worker.name);
        share.units += 1;
        share.states += states;
        share.core_seconds += done.core_seconds;
        self.dirty.insert(LedgerKey::Share(worker.name.clone()));
    }
}

pub(super) fn states_of(done: &Done) -> u64 {
    done.states.values().fold(done.side_states, |sum, &states| sum.saturating_add(states))
}
