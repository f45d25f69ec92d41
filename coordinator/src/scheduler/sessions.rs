//! Workers: joining, heartbeats, and leaving with or without a word.

use std::time::Duration;

use shellcount_proto::message::printable;
use shellcount_proto::wire::{Heartbeat, Hello, Ticket};

use super::job::Lease;
use super::status::Rate;
use super::{Effect, Scheduler};
use crate::id::{JobId, ProcessId, SessionId};

#[derive(Clone, Debug)]
pub(super) struct Identity {
    pub process: ProcessId,
    pub name: String,
    pub version: String,
}

pub(super) struct Worker {
    pub identity: Identity,
    pub threads: u32,
    pub memory: u64,
    /// Until it reports, even if the attempt is no longer wanted.
    pub running: Option<Ticket>,
    pub leaving: bool,
    pub heard_at: Duration,
    pub units_done: u64,
    pub states_done: u64,
    pub states_running: u64,
    pub rate: Rate,
}

impl Scheduler {
    pub(crate) fn heartbeat_interval(&self) -> Duration {
        (self.tuning.lease / 6).min(Duration::from_secs(1))
    }

    pub(crate) fn on_hello(&mut self, hello: Hello) -> SessionId {
        let process = ProcessId(hello.process);
        let earlier = self.workers.iter().find(|(_, worker)| worker.identity.process == process);
        if let Some((&earlier, _)) = earlier {
            self.dismiss(earlier);
        }

        let session = self.next_session;
        self.next_session.0 += 1;
        let identity =
            Identity { process, name: printable(&hello.name, 100), version: printable(&hello.version, 40) };
        tracing::info!(worker = identity.name, threads = hello.threads, "a worker has joined");
        let worker = Worker {
            identity,
            threads: hello.threads.max(1),
            memory: hello.memory,
            running: hello.running,
            leaving: false,
            heard_at: self.now.steady,
            units_done: 0,
            states_done: 0,
            states_running: 0,
            rate: Rate::default(),
        };
        self.workers.insert(session, worker);
        match hello.running {
            None => self.idle.push(session),
            Some(ticket) if self.lease(session, ticket) => {}
            Some(ticket) => self.effects.push(Effect::Cancel(session, ticket)),
        }
        // A crash can repeat an attempt's number, and then an old report must not end the new attempt.
        if let Some(report) = hello.last_report.filter(|report| report.ticket != hello.running) {
            self.on_report(session, report);
        }
        session
    }

    pub(crate) fn on_heartbeat(&mut self, session: SessionId, heartbeat: Heartbeat) {
        let Some(worker) = self.workers.get_mut(&session) else { return };
        worker.heard_at = self.now.steady;
        if worker.running.is_some() {
            worker.states_running = heartbeat.states.min(super::report::MOST_PLAUSIBLE);
        }
        if heartbeat.leaving {
            worker.leaving = true;
            self.idle.retain(|&idle| idle != session);
        }
    }

    pub(crate) fn on_disconnect(&mut self, session: SessionId) {
        match self.workers.get(&session) {
            Some(worker) if worker.leaving => {
                tracing::info!(worker = worker.identity.name, "a worker has left");
                self.dismiss(session);
            }
            Some(_) => self.lose(session, "worker_lost", "went away".into()),
            None => {}
        }
    }

    pub(super) fn drop_silent_workers(&mut self) {
        let lease = self.tuning.lease;
        let silent = self.workers.iter().filter(|(_, worker)| self.now.steady - worker.heard_at > lease);
        for session in silent.map(|(&session, _)| session).collect::<Vec<_>>() {
            self.lose(session, "worker_silent", format!("was silent for {} s", lease.as_secs_f64()));
        }
    }

    /// Gives a busy worker a lease on its unit, if that is open.
    pub(super) fn lease(&mut self, session: SessionId, ticket: Ticket) -> bool {
        let lease = Lease { session, since: self.now.steady };
        let job = self.jobs.get_mut(&JobId(ticket.job));
        let leased = job.and_then(|job| {
            job.with_unit(ticket, |unit| {
                unit.attempts = unit.attempts.max(ticket.attempt);
                unit.leases.push(lease);
            })
        });
        leased.is_some()
    }

    /// Ends a worker's lease on a unit, and says how long it has had it.
    pub(super) fn release(&mut self, session: SessionId, ticket: Ticket) -> Option<Duration> {
        let lease = self.jobs.get_mut(&JobId(ticket.job))?.with_unit(ticket, |unit| {
            let position = unit.leases.iter().position(|lease| lease.session == session)?;
            Some(unit.leases.remove(position))
        })??;
        Some(self.now.steady - lease.since)
    }

    /// Tells the holders of leases that have ended to stop.
    pub(super) fn recall(&mut self, leases: Vec<Lease>) {
        for Lease { session, .. } in leases {
            if let Some(ticket) = self.workers.get(&session).and_then(|worker| worker.running) {
                self.effects.push(Effect::Cancel(session, ticket));
            }
        }
    }

    /// Ends a session, and returns the attempt whose lease ends with it.
    fn dismiss(&mut self, session: SessionId) -> Option<Ticket> {
        let worker = self.workers.remove(&session)?;
        self.idle.retain(|&idle| idle != session);
        self.effects.push(Effect::Dismiss(session));
        worker.running.filter(|&ticket| self.release(session, ticket).is_some())
    }

    fn lose(&mut self, session: SessionId, kind: &str, how: String) {
        let cause = format!("worker {} {how}", self.workers[&session].identity.name);
        self.totals.workers_dropped += 1;
        match self.dismiss(session) {
            Some(ticket) => {
                let message = format!("{cause}, so unit {} goes out again", ticket.unit);
                self.fault(kind, Some(JobId(ticket.job)), message);
                self.count_loss(ticket, &cause);
            }
            None => self.fault(kind, None, cause),
        }
    }
}
