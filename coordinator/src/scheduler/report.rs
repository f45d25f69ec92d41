//! Reports: counting each unit once, comparing rechecks, and deciding what a failure means.

use std::time::Duration;

use num_bigint::BigUint;
use rand::RngExt;
use shellcount_proto::message::{MAX_PIECES, longest_unit_seconds, printable};
use shellcount_proto::wire::assignment::Task;
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::report::Outcome;
use shellcount_proto::wire::{Done, Failure, Goal, Ordering, Report, Section, Ticket};

use super::job::{Unit, states_of};
use super::persistence::LedgerKey;
use super::sessions::Identity;
use super::set_aside::is_local;
use super::{Effect, Scheduler};
use crate::id::{JobId, SessionId, UnitId};

/// A unit stops its job when this many workers have failed on it. So many errors running set a worker aside.
pub(super) const MAX_ERRORS: usize = 3;

/// Or after this many workers vanish under it: it may be what kills them. Pre-emption does so too, and
/// is no fault of the unit, so this limit is higher.
const MAX_LOSSES: u32 = 12;

/// No figure in an honest report comes near this, and sums of figures below it do not overflow.
pub(super) const MAX_PLAUSIBLE: u64 = 1 << 46;

impl Scheduler {
    pub(crate) fn on_report(&mut self, session: SessionId, report: Report) {
        let (Some(worker), Some(ticket)) = (self.workers.get_mut(&session), report.ticket) else { return };
        let Ticket { job, unit, attempt, .. } = ticket;
        let _span = tracing::info_span!("unit", job, unit, attempt).entered();
        worker.heard_at = self.now.steady;
        let identity = worker.identity.clone();
        let mut held_for = None;
        if worker.running == Some(ticket) {
            worker.running = None;
            let so_far = std::mem::take(&mut worker.states_running);
            worker.states_done += match &report.outcome {
                Some(Outcome::Done(done)) => states_of(done).min(MAX_PLAUSIBLE),
                _ => so_far,
            };
            worker.units_done += u64::from(matches!(report.outcome, Some(Outcome::Done(_))));
            if !worker.leaving {
                self.idle.push(session);
            }
            held_for = self.release(session, ticket);
        }

        let job = self.jobs.get_mut(&JobId(ticket.job));
        let Some(job) =
            job.filter(|job| job.unit_of(ticket).is_some_and(|unit| !unit.has_result_of(identity.process)))
        else {
            self.totals.reports_discarded += 1;
            self.untidy |= matches!(report.outcome, Some(Outcome::Done(done)) if done.shard.is_some() || done.held.is_some());
            return;
        };
        let failure = match report.outcome {
            Some(Outcome::Done(done))
                if fits(&done, ticket, &job.units[&UnitId(ticket.unit)], job.head.spec.letters)
                    && done.held.as_ref().is_none_or(|held| held.holder == identity.process.0) =>
            {
                job.typical = held_for.unwrap_or_default().max(job.typical.mul_f64(0.9));
                return self.on_done(identity, ticket, done);
            }
            Some(Outcome::Failure(failure)) => failure,
            _ => Failure::new(Kind::Error, "its report does not fit the unit"),
        };
        // A failure that is sent again, or by a worker that has lost its lease, is old news.
        if let Some(held_for) = held_for {
            self.on_failure(session, ticket, &failure, held_for);
        }
    }

    fn on_done(&mut self, worker: Identity, ticket: Ticket, done: Done) {
        let id = JobId(ticket.job);
        let Some(job) = self.jobs.get_mut(&id) else { return };
        self.dirty.insert(id);
        job.set_aside.forgive(worker.process);
        job.credit(&worker, &done, self.now.steady);
        let unit = &job.units[&UnitId(ticket.unit)];
        match unit.first_result.as_deref() {
            None if unit.recheck => {
                job.with_unit(ticket, |unit| unit.first_result = Some(Box::new((worker, done))));
                return;
            }
            None => {}
            Some((_, first)) if agree(first, &done) => job.head.checks.units_rechecked += 1,
            // Releases may choose different representatives, and so leave different states.
            Some((other, _)) if other.version != worker.version => {
                let cause = format!(
                    "unit {} cannot be rechecked: worker {} runs release {}, and worker {} runs {}. Give all \
                     workers the same release",
                    ticket.unit, other.name, other.version, worker.name, worker.version
                );
                return self.stop_at(ticket, cause);
            }
            Some((other, _)) => {
                let cause = format!(
                    "workers {} and {} disagree on unit {}. One of them computes wrongly: test their machines",
                    other.name, worker.name, ticket.unit
                );
                return self.stop_at(ticket, cause);
            }
        }
        self.accept(ticket, done);
    }

    /// The one place where a unit's result enters its job.
    fn accept(&mut self, ticket: Ticket, done: Done) {
        let id = JobId(ticket.job);
        let Some(job) = self.jobs.get_mut(&id) else { return };
        let Some(unit) = job.close_unit(UnitId(ticket.unit)) else { return };
        tracing::debug!(job = id.0, unit = ticket.unit, attempt = ticket.attempt, "accepted");
        job.head.tally.count += BigUint::from_bytes_le(&done.count);
        for (&level, &states) in &done.states {
            *job.head.tally.states.entry(level).or_default() += states;
        }
        job.head.tally.side_states += done.side_states;
        job.head.checks.audited_steps += done.audited_steps;
        job.head.spent.units += 1;
        self.totals.units_accepted += 1;
        self.totals.states += states_of(&done);
        match unit.task {
            Task::Sweep(task) => job.add_to_round(UnitId(ticket.unit), &task, done),
            Task::Stack(task) => {
                if !done.words.is_empty() {
                    self.effects.push(Effect::Notify);
                }
                let wanted = (self.workers.len() + self.idle.len()).saturating_sub(job.waiting.len());
                job.continue_stack(&task, done, wanted, &self.tuning, &mut self.random);
            }
        }
        self.recall(unit.leases);
        self.advance(id);
    }

    fn on_failure(&mut self, session: SessionId, ticket: Ticket, failure: &Failure, held_for: Duration) {
        let (id, worker) = (JobId(ticket.job), self.workers[&session].identity.clone());
        let detail = printable(&failure.cause, 1000);
        let cause = format!("unit {} failed on worker {}: {detail}", ticket.unit, worker.name);
        match failure.kind() {
            Kind::Returned if failure.is_local => self.fault("store_unusable", Some(id), cause),
            Kind::Returned => {
                self.on_handed_back(ticket, held_for, longest_unit_seconds(self.workers[&session].time_limit))
            }
            Kind::Fatal if !is_local(failure) => self.stop_at(ticket, cause),
            Kind::Damaged if failure.shard.is_some_and(|shard| self.on_damage(shard, &detail)) => {}
            Kind::Unreachable
                if failure.shard.is_some_and(|shard| {
                    self.on_unreachable(shard, format!("on worker {}, a shard {detail}", worker.name))
                }) => {}
            Kind::Interrupted | Kind::Unreachable => {
                self.fault("unit_failed", Some(id), cause.clone());
                self.count_loss(ticket, &cause);
            }
            Kind::Error | Kind::Damaged | Kind::Fatal => self.on_error(session, ticket, failure, cause),
        }
    }

    pub(super) fn count_loss(&mut self, ticket: Ticket, cause: &str) {
        let losses = self.with_unit(ticket, |unit| {
            unit.losses += 1;
            unit.losses
        });
        if losses >= Some(MAX_LOSSES) {
            let cause = format!(
                "unit {} was lost {MAX_LOSSES} times, last because {cause}. If workers are being killed for \
                 lack of memory, lower their --memory",
                ticket.unit
            );
            self.stop_at(ticket, cause);
        }
    }

    /// Stops a job because of one unit. The unit gets a new seal, so nothing that was done for it counts.
    pub(super) fn stop_at(&mut self, ticket: Ticket, cause: String) {
        let seal = self.random.random();
        let leases = self.with_unit(ticket, |unit| {
            let fresh = Unit {
                attempts: unit.attempts,
                meant_for: unit.meant_for,
                ..Unit::new(seal, unit.task.clone(), unit.recheck)
            };
            std::mem::replace(unit, fresh).leases
        });
        self.recall(leases.unwrap_or_default());
        if let Some(job) = self.jobs.get_mut(&JobId(ticket.job)) {
            job.dirty.insert(LedgerKey::Unit(UnitId(ticket.unit)));
        }
        self.stop(JobId(ticket.job), cause);
    }

    fn with_unit<T>(&mut self, ticket: Ticket, change: impl FnOnce(&mut Unit) -> T) -> Option<T> {
        self.jobs.get_mut(&JobId(ticket.job))?.with_unit(ticket, change)
    }
}

fn agree(first: &Done, second: &Done) -> bool {
    fn result(done: &Done) -> impl PartialEq + '_ {
        (&done.count, done.digest, done.reached, &done.left, &done.found, &done.words)
    }
    result(first) == result(second)
}

/// Whether a result has the shape that its task calls for.
fn fits(done: &Done, ticket: Ticket, unit: &Unit, letters: u32) -> bool {
    let figures = [
        states_of(done),
        done.audited_steps,
        done.states_read,
        done.bytes_read,
        done.bytes_from_workers,
        done.work,
    ];
    let plausible = figures.iter().all(|&figure| figure < MAX_PLAUSIBLE)
        && [done.core_seconds, done.seconds_waiting]
            .iter()
            .all(|seconds| (0.0..MAX_PLAUSIBLE as f64).contains(seconds))
        && done.states.keys().all(|&level| level <= letters);
    plausible
        && match &unit.task {
            Task::Sweep(task) => {
                let stopped_early =
                    task.while_narrower_than.is_some() && (task.until..task.level).contains(&done.reached);
                let section_fits = |section: &Section| {
                    section.level <= done.reached
                        && section.states.max(section.bytes) < MAX_PLAUSIBLE
                        && match task.ordering() {
                            Ordering::Hash => {
                                (1..=MAX_PIECES).contains(&section.entries) && section.sample.is_empty()
                            }
                            Ordering::Key => (1..=MAX_PIECES as usize).contains(&section.sample.len()),
                        }
                };
                (done.reached == task.until || stopped_early)
                    && (done.held.is_none() || task.ordering() == Ordering::Key)
                    && done.shard.iter().chain(&done.held).all(|shard| {
                        shard.name.is_some_and(|name| (name.job, name.unit) == (ticket.job, ticket.unit))
                            && shard.sections.iter().all(section_fits)
                    })
            }
            Task::Stack(task) => {
                done.found.as_ref().is_none_or(|word| {
                    task.goal() == Goal::Find
                        && word.letters.len() == letters as usize
                        && word.letters.iter().all(|&letter| letter < letters)
                }) && (done.words.is_empty() || task.goal() == Goal::List)
            }
        }
}
