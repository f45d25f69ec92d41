//! Which worker runs which unit.

use std::time::Duration;

use shellcount_proto::wire::Assignment;
use shellcount_proto::wire::assignment::Task;

use super::cut::Crew;
use super::durable::Row;
use super::job::{Job, State, Unit};
use super::sessions::Worker;
use super::{Effect, Scheduler};
use crate::id::{JobId, SessionId, UnitId};

/// A listing waits for its client when this much is unread.
const MOST_UNREAD_BYTES: usize = 32 << 20;
const MOST_UNREAD_BATCHES: usize = 4096;

/// A unit straggles when it has taken this many times as long as the slower ones of its job.
const STRAGGLER_FACTOR: u32 = 3;

impl Job {
    pub(super) fn awaits_reader(&self) -> bool {
        self.words.len() > MOST_UNREAD_BATCHES
            || self.words.values().map(|batch| batch.len()).sum::<usize>() > MOST_UNREAD_BYTES
    }
}

impl Scheduler {
    /// Each idle worker goes to the job that has the fewest, so jobs share the cluster evenly.
    pub(super) fn dispatch(&mut self) {
        if self.idle.is_empty() {
            return;
        }
        let runnable = |job: &Job| job.head.state == State::Running && !job.awaits_reader();
        let mut hungry: Vec<JobId> =
            self.unfinished.iter().copied().filter(|job| runnable(&self.jobs[job])).collect();
        while !self.idle.is_empty()
            && let Some(neediest) = (0..hungry.len()).min_by_key(|&index| self.jobs[&hungry[index]].leases)
        {
            if !self.give_unit(hungry[neediest]) {
                hungry.remove(neediest);
            }
        }
    }

    fn give_unit(&mut self, id: JobId) -> bool {
        let Some(job) = self.jobs.get_mut(&id) else { return false };
        // A round is cut as late as can be, to fit the workers that are there.
        if job.awaits_cut() {
            job.cut_round(&Crew::of(self.workers.values()), &self.tuning, &mut self.random);
            self.dirty.insert(id);
        }
        let job = &self.jobs[&id];
        // Units that nobody runs go before second attempts.
        let unstarted = job.waiting.iter().filter(|unit| job.units[unit].leases.is_empty());
        let matched = unstarted.chain(&job.waiting).find_map(|unit| {
            let suits = |session: &SessionId| self.suits(&self.workers[session], &job.units[unit]);
            Some((*unit, self.idle.iter().rposition(suits)?))
        });
        let Some((unit, position)) = matched else { return false };
        let session = self.idle.remove(position);
        self.assign(id, unit, session);
        true
    }

    /// A recheck needs another worker. A unit goes back to one that failed it only if all have.
    fn suits(&self, worker: &Worker, unit: &Unit) -> bool {
        let allowed = |worker: &Worker| !unit.has_result_of(worker.identity.process);
        let failed = |worker: &Worker| unit.failed_on.contains(&worker.identity.process);
        allowed(worker)
            && (!failed(worker) || self.workers.values().filter(|other| allowed(other)).all(failed))
    }

    fn assign(&mut self, id: JobId, unit_id: UnitId, session: SessionId) {
        let (Some(job), Some(worker)) = (self.jobs.get_mut(&id), self.workers.get_mut(&session)) else {
            return;
        };
        let mut ticket = job.ticket(unit_id);
        ticket.attempt = ticket.attempt.saturating_add(1);
        if ticket.attempt > 1 {
            job.dirty.insert(Row::Unit(unit_id));
            self.dirty.insert(id);
        }
        let unit = &job.units[&unit_id];
        let (mut task, recheck) = (unit.task.clone(), unit.recheck);
        if let Task::Sweep(sweep) = &mut task {
            sweep.inputs = job.encoded_inputs(sweep);
        }
        let plan_digest = job.head.spec.plan_digest;
        let assignment = Assignment { ticket: Some(ticket), plan_digest, recheck, task: Some(task) };
        tracing::debug!(
            job = id.0,
            unit = ticket.unit,
            attempt = ticket.attempt,
            worker = worker.identity.name,
            "assigned"
        );
        worker.running = Some(ticket);
        self.lease(session, ticket);
        self.effects.push(Effect::Assign(session, assignment));
    }

    /// Gives slow units out a second time, to workers that have nothing else to do.
    pub(super) fn double_stragglers(&mut self) {
        let mut stragglers = Vec::new();
        for job in
            self.unfinished.iter().map(|id| &self.jobs[id]).filter(|job| job.head.state == State::Running)
        {
            let patience: Duration = (job.typical * STRAGGLER_FACTOR).max(self.tuning.lease / 6);
            for (&id, unit) in &job.units {
                if stragglers.len() < self.idle.len()
                    && !unit.straggling
                    && let Some(lease) = unit.leases.first()
                    && self.now.steady - lease.since > patience
                {
                    stragglers.push((job.ticket(id), lease.session));
                }
            }
        }
        for (ticket, session) in stragglers {
            let id = JobId(ticket.job);
            self.jobs.get_mut(&id).and_then(|job| job.with_unit(ticket, |unit| unit.straggling = true));
            let name = &self.workers[&session].identity.name;
            let message = format!("unit {} is slow on worker {name}, so another runs it too", ticket.unit);
            self.fault("straggler", Some(id), message);
        }
    }
}
