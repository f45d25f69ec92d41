//! Making levels durable: having workers save the shards that they hold, and flushing the files.
//!
//! From time to time a restore point is *secured*: every shard that it needs is saved while the job goes on,
//! and then forced to the disk. A worker's shards are also saved before it leaves, and all of them are when the
//! job is at rest, when the coordinator is stopping, and when the job stores every shard.

use std::collections::BTreeMap;
use std::time::Duration;

use rand::RngExt;
use shellcount_proto::message::printable;
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::saved::Outcome;
use shellcount_proto::wire::{Failure, Save, Saved, Section, Shard, ShardName};

use super::job::{Job, State};
use super::persistence::LedgerKey;
use super::report::MAX_ERRORS;
use super::shards::{Copies, EncodedInputs};
use super::{Effect, Flush, Scheduler};
use crate::id::{JobId, SessionId, UnitId};

/// Files are not forced to the disk as they are written, because in a fast job most are deleted within a second.
const FLUSH_INTERVAL: Duration = Duration::from_secs(10);
/// The pause after a save has failed. A worker that is leaving does not wait so long, and takes its shards along.
const RETRY_INTERVAL: Duration = Duration::from_secs(10);

/// The saves of one job that are under way. None of this is in the ledger.
#[derive(Default)]
pub(super) struct Saves {
    /// If the user has fixed it.
    interval: Option<Duration>,
    /// By the unit that made the shard.
    ordered: BTreeMap<UnitId, (SessionId, Save)>,
    securing: Option<Securing>,
    flushed_at: Duration,
    /// The errors since the last save that succeeded.
    errors: usize,
    retry_at: Duration,
}

struct Securing {
    /// The point, by its first unit.
    round: UnitId,
    since: Duration,
    bytes: u64,
    is_flushing: bool,
}

impl Saves {
    pub fn new(interval: Option<Duration>) -> Self {
        Self { interval, ..Self::default() }
    }

    /// The point that is being secured, by its first unit.
    pub fn securing(&self) -> Option<UnitId> {
        self.securing.as_ref().map(|securing| securing.round)
    }

    pub fn stop_securing(&mut self) {
        self.securing = None;
    }

    pub fn forget(&mut self, maker: UnitId) {
        self.ordered.remove(&maker);
    }

    /// Saves end with their session.
    pub fn forget_session(&mut self, session: SessionId) {
        self.ordered.retain(|_, ordered| ordered.0 != session);
    }

    pub fn retry_at_once(&mut self) {
        (self.errors, self.retry_at) = (0, Duration::ZERO);
    }
}

impl Job {
    /// Whether units write their shards to the store before they report, and read them from there.
    pub(super) fn stores_every_shard(&self) -> bool {
        self.head.rounds.as_ref().is_some_and(|rounds| {
            !rounds.by_key
                || self.saves.interval == Some(Duration::ZERO)
                || self.holders.are_out_of_reach()
                || rounds.risk.is_high(rounds.current.bytes)
        })
    }

    fn secure_if_due(&mut self, now: Duration) {
        let Some(rounds) = &self.head.rounds else { return };
        let point = &rounds.current;
        if point.flushed || self.saves.securing.is_some() {
            return;
        }
        let unsaved = self.shards_of(point).filter(|copies| copies.file.is_none());
        let bytes = unsaved.map(|copies| copies.bytes_from(point.level)).sum();
        let is_due = if self.is_stored(point) {
            now >= self.saves.flushed_at + FLUSH_INTERVAL
        } else {
            rounds.risk.clock - self.durable_point().map_or(0.0, |point| point.clock)
                >= self.saves.interval.map_or(rounds.risk.interval(bytes), |interval| interval.as_secs_f64())
        };
        if is_due {
            self.saves.securing =
                Some(Securing { round: point.first_unit, since: now, bytes, is_flushing: false });
        }
    }

    /// The files to flush, once the point that is being secured has them all.
    fn flush_if_saved(&mut self) -> Option<Flush> {
        let round = self.saves.securing.as_ref().filter(|securing| !securing.is_flushing)?.round;
        let point = self.head.rounds.as_ref()?.point(round)?;
        let shards = self.shards_of(point).map(|copies| copies.file.as_ref()?.name).collect::<Option<_>>()?;
        self.saves.securing.as_mut()?.is_flushing = true;
        Some(Flush { job: self.id, round, shards })
    }
}

impl Scheduler {
    pub(super) fn order_saves(&mut self) {
        let now = self.now.steady;
        for id in &self.unfinished {
            let Some(job) = self.jobs.get_mut(id) else { continue };
            job.secure_if_due(now);
            self.effects.extend(job.flush_if_saved().map(Effect::Flush));
            let Some(rounds) = job.head.rounds.as_ref().filter(|_| now >= job.saves.retry_at) else {
                continue;
            };
            let saves_all = self.is_closing || job.head.state != State::Running || job.stores_every_shard();
            let securing = job.saves.securing().and_then(|round| rounds.point(round));
            for (&maker, copies) in &job.shards {
                if let Some(session) = copies.only_holder().and_then(|holder| self.workers.session_of(holder))
                    && !job.saves.ordered.contains_key(&maker)
                    && (saves_all
                        || self.workers[&session].leaving
                        || self.workers[&session].is_drained
                        || securing.is_some_and(|point| point.needs(maker, copies)))
                {
                    let held = copies.held.as_ref().and_then(|shard| shard.name);
                    // A new name for each try, so that no try ever meets what another has left.
                    let file = held.map(|name| ShardName { tag: self.random.random(), ..name });
                    let save = Save { held, level: rounds.highest_need(maker), file };
                    job.saves.ordered.insert(maker, (session, save));
                    self.effects.push(Effect::Save(session, save));
                }
            }
        }
    }

    /// Whether a worker, or any that is present, holds the only copy of a shard that can be saved.
    pub(super) fn awaits_saves_of(&self, session: Option<SessionId>) -> bool {
        let is_awaited = |copies: &Copies| {
            let holder = copies.only_holder().and_then(|holder| self.workers.session_of(holder));
            holder.is_some() && (session.is_none() || holder == session)
        };
        let jobs = self.unfinished.iter().map(|id| &self.jobs[id]);
        jobs.filter(|job| self.now.steady >= job.saves.retry_at)
            .any(|job| job.shards.values().any(is_awaited))
    }

    /// Hands out no more units, and has every shard saved. Returns whether that is done.
    pub(crate) fn close(&mut self) -> bool {
        self.is_closing = true;
        self.order_saves();
        !self.awaits_saves_of(None)
    }

    pub(crate) fn on_saved(&mut self, session: SessionId, Saved { file, outcome }: Saved) {
        let name = file.unwrap_or_default();
        let (id, maker) = (JobId(name.job), UnitId(name.unit));
        self.untidy = true;
        let Some(job) = self.jobs.get_mut(&id) else { return };
        let Some((&(_, save), copies)) = job.saves.ordered.get(&maker).zip(job.shards.get_mut(&maker)) else {
            return;
        };
        if save.file != file {
            return;
        }
        job.saves.forget(maker);
        // While the save waited for its turn, the worker may have been told to let go of some levels.
        let level = job.head.rounds.as_ref().map_or(save.level, |rounds| rounds.highest_need(maker));
        match outcome {
            Some(Outcome::Shard(shard)) if shard.name == file && is_copy(&shard, copies, level) => {
                job.head.spent.bytes_written += shard.bytes();
                copies.file = Some(shard);
                (job.saves.errors, job.inputs) = (0, EncodedInputs::Outdated);
                job.dirty.insert(LedgerKey::Shard(maker));
                self.dirty.insert(id);
            }
            Some(Outcome::Failure(failure)) => self.on_failed_save(id, session, &failure),
            _ => self.on_failed_save(
                id,
                session,
                &Failure::new(Kind::Error, "its report does not fit the shard"),
            ),
        }
    }

    fn on_failed_save(&mut self, id: JobId, session: SessionId, failure: &Failure) {
        let detail = printable(&failure.cause, 1000);
        if failure.kind() == Kind::Damaged
            && failure.shard.is_some_and(|shard| self.on_damage(shard, &detail))
        {
            return;
        }
        let (Some(job), Some(worker)) = (self.jobs.get_mut(&id), self.workers.get(&session)) else { return };
        let cause = format!("worker {} cannot save a shard: {detail}", worker.identity.name);
        if failure.kind() == Kind::Returned && failure.is_local {
            return self.fault("store_unusable", Some(id), cause);
        }
        if matches!(failure.kind(), Kind::Interrupted | Kind::Returned) {
            return tracing::debug!("{cause}");
        }
        // The saves of one point fail together, and are one error.
        if self.now.steady < job.saves.retry_at {
            return;
        }
        (job.saves.errors, job.saves.retry_at) = (job.saves.errors + 1, self.now.steady + RETRY_INTERVAL);
        if failure.kind() == Kind::Fatal || job.saves.errors >= MAX_ERRORS {
            self.stop(id, cause);
        } else {
            self.fault("save_failed", Some(id), cause);
        }
    }

    pub(crate) fn on_flushed(&mut self, flush: &Flush, succeeded: bool) {
        let Some(job) = self.jobs.get_mut(&flush.job) else { return };
        let Some(securing) = job.saves.securing.take_if(|securing| securing.round == flush.round) else {
            return;
        };
        job.saves.flushed_at = self.now.steady;
        if let Some(rounds) = job.head.rounds.as_mut().filter(|_| succeeded) {
            rounds.mark_flushed(flush.round);
            rounds.risk.on_durable(securing.bytes, (self.now.steady - securing.since).as_secs_f64());
        }
        job.drop_old_points();
        self.dirty.insert(flush.job);
        self.untidy = true;
    }
}

/// Whether a file has all that a shard has from `level` down.
fn is_copy(file: &Shard, copies: &Copies, level: u32) -> bool {
    let figures = |sections: &[Section]| {
        let wanted = sections.iter().filter(|section| section.level <= level);
        wanted.map(|section| (section.level, section.states, section.bytes)).collect::<Vec<_>>()
    };
    figures(&file.sections) == figures(copies.sections())
}
