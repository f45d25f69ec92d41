//! The scheduler's state as rows of the ledger, and back.
//!
//! Events only mark rows as dirty. Their contents are taken when the ledger is ready for another
//! transaction, so a unit that opens and closes between two transactions is never written at all.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::PathBuf;

use bytes::Bytes;
use prost::Message;
use rand::rngs::StdRng;
use shellcount_proto::wire::{Assignment, Shard, ShardName, Share, Totals};

use super::job::{Job, Unit};
use super::{Scheduler, Time, Tuning};
use crate::id::{JobId, SessionId, UnitId};

/// One of the rows of a job.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Row {
    Head,
    Plan,
    Unit(UnitId),
    Shard(UnitId),
    Words(u64),
    Share(String),
}

#[derive(Debug)]
pub(crate) enum Change {
    Put(JobId, Row, Bytes),
    Delete(JobId, Row),
    DeleteJob(JobId),
}

/// A row of this job cannot be decoded.
#[derive(Debug)]
pub(crate) struct Corrupt(pub JobId);

/// Which shard files are still wanted, as of one set of changes.
#[derive(Debug)]
pub(crate) struct Retention {
    /// For each unfinished job, its shards, and the first unit that may yet make one.
    jobs: BTreeMap<JobId, (BTreeMap<UnitId, Option<ShardName>>, UnitId)>,
    next_job: JobId,
}

impl Retention {
    pub(crate) fn keeps(&self, name: ShardName) -> bool {
        let (job, unit) = (JobId(name.job), UnitId(name.unit));
        match self.jobs.get(&job) {
            Some((shards, first_open)) => unit >= *first_open || shards.get(&unit) == Some(&Some(name)),
            None => job >= self.next_job,
        }
    }
}

impl Job {
    fn encode(&self, row: &Row) -> Option<Bytes> {
        let bytes = match row {
            Row::Head => serde_json::to_vec(&self.head).expect("a head has no map with compound keys"),
            Row::Plan => return self.plan.clone(),
            Row::Words(batch) => return self.words.get(batch).cloned(),
            Row::Shard(unit) => self.shards.get(unit)?.encode_to_vec(),
            Row::Share(worker) => self.shares.get(worker)?.encode_to_vec(),
            Row::Unit(id) => {
                let unit = self.units.get(id)?;
                let (ticket, task) = (Some(self.ticket(*id)), Some(unit.task.clone()));
                Assignment { ticket, task, recheck: unit.recheck, plan_digest: 0 }.encode_to_vec()
            }
        };
        Some(bytes.into())
    }

    fn decode(&mut self, row: &Row, bytes: Bytes) -> Option<()> {
        match row {
            Row::Head => return None,
            Row::Plan => self.plan = Some(bytes),
            Row::Words(batch) => drop(self.words.insert(*batch, bytes)),
            Row::Shard(unit) => drop(self.shards.insert(*unit, Shard::decode(bytes).ok()?)),
            Row::Share(worker) => drop(self.shares.insert(worker.clone(), Share::decode(bytes).ok()?)),
            Row::Unit(id) => {
                let Assignment { ticket, task, recheck, .. } = Assignment::decode(bytes).ok()?;
                let unit = Unit { attempts: ticket?.attempt, ..Unit::new(ticket?.seal, task?, recheck) };
                self.units.insert(*id, unit);
                self.waiting.insert(*id);
            }
        }
        Some(())
    }
}

impl Scheduler {
    /// Carries on from the rows of a ledger, each job's head first. `random` must not repeat an earlier run.
    pub(crate) fn restore(
        rows: Vec<(JobId, Row, Bytes)>,
        next_job: JobId,
        tuning: Tuning,
        store: PathBuf,
        random: StdRng,
        now: Time,
    ) -> Result<Self, Corrupt> {
        let mut jobs = BTreeMap::new();
        for (id, row, bytes) in rows {
            let decoded = match jobs.get_mut(&id) {
                Some(job) => Job::decode(job, &row, bytes),
                None => {
                    serde_json::from_slice(&bytes).ok().map(|head| drop(jobs.insert(id, Job::new(id, head))))
                }
            };
            decoded.ok_or(Corrupt(id))?;
        }
        Ok(Self {
            tuning,
            store,
            random,
            now,
            unfinished: jobs.values().filter(|job| !job.head.state.has_ended()).map(|job| job.id).collect(),
            jobs,
            next_job,
            workers: BTreeMap::new(),
            idle: Vec::new(),
            next_session: SessionId(1),
            dirty: BTreeSet::new(),
            untidy: true,
            halted: false,
            effects: Vec::new(),
            faults: VecDeque::new(),
            totals: Totals::default(),
        })
    }

    pub(crate) fn has_changes(&self) -> bool {
        !self.dirty.is_empty() || self.untidy
    }

    /// What brings the ledger up to date, in one transaction; and the shards to keep once that is committed,
    /// if there may be others.
    pub(crate) fn take_changes(&mut self) -> (Vec<Change>, Option<Retention>) {
        let mut changes = Vec::new();
        for id in std::mem::take(&mut self.dirty) {
            let Some(job) = self.jobs.get_mut(&id) else {
                changes.push(Change::DeleteJob(id));
                continue;
            };
            for row in [Row::Head].into_iter().chain(std::mem::take(&mut job.dirty)) {
                changes.push(match job.encode(&row) {
                    Some(bytes) => Change::Put(id, row, bytes),
                    None => Change::Delete(id, row),
                });
            }
        }
        (changes, std::mem::take(&mut self.untidy).then(|| self.retention()))
    }

    fn retention(&self) -> Retention {
        let jobs = self.unfinished.iter().map(|id| {
            let job = &self.jobs[id];
            let shards = job.shards.iter().map(|(&unit, shard)| (unit, shard.name)).collect();
            (*id, (shards, job.units.keys().next().copied().unwrap_or(job.head.next_unit)))
        });
        Retention { jobs: jobs.collect(), next_job: self.next_job }
    }
}
