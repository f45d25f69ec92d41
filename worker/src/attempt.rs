//! One attempt at a unit, on a thread of its own, so that computing never delays a heartbeat.

use std::sync::Arc;
use std::time::{Duration, Instant};

use shellcount_engine::search::{Resources, SearchError, Tally, Watch};
use shellcount_proto::message::longest_unit_seconds;
use shellcount_proto::store::is_disk_full;
use shellcount_proto::wire::assignment::Task;
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::report::Outcome;
use shellcount_proto::wire::{Assignment, Done, Failure, Report, Ticket};
use shellcount_transport::holdings::Holdings;
use tokio::sync::watch;
use tokio::task::JoinHandle;

use crate::blocking_client::{BlockingClient, returned};
use crate::cache::WorkerCache;
use crate::routes::Routes;
use crate::{Config, stack, sweep};

pub(crate) struct Attempt {
    pub ticket: Ticket,
    watch: Watch,
    cancelled: watch::Sender<bool>,
    thread: JoinHandle<(Outcome, WorkerCache)>,
}

/// What the code of a unit works with.
pub(crate) struct Unit {
    pub ticket: Ticket,
    pub plan_digest: u64,
    /// Another worker runs it too, and must get the very same result.
    pub recheck: bool,
    pub resources: Resources,
    /// The memory that the search leaves for the memos of other jobs.
    pub cache_memory: u64,
    /// How long it should take at most.
    pub longest: Duration,
    pub holdings: Arc<Holdings>,
    pub watch: Watch,
    pub network: BlockingClient,
}

impl Attempt {
    pub(crate) fn start(
        assignment: Assignment,
        mut cache: WorkerCache,
        config: &Config,
        holdings: Arc<Holdings>,
        routes: watch::Receiver<Option<Routes>>,
    ) -> Self {
        let Assignment { ticket, plan_digest, recheck, task } = assignment;
        let (ticket, watch) = (ticket.unwrap_or_default(), Watch::default());
        let (network, cancelled) = BlockingClient::new(routes);
        let unit = Unit {
            ticket,
            plan_digest,
            recheck,
            resources: Resources { memory: config.search_memory(), ..config.resources.clone() },
            cache_memory: config.cache_memory(),
            longest: Duration::from_secs_f64(longest_unit_seconds(
                config.time_limit.map(|limit| limit.as_secs_f64()),
            )),
            holdings,
            watch: watch.clone(),
            network,
        };
        let thread = tokio::task::spawn_blocking(move || (unit.run(task, &mut cache), cache));
        Self { ticket, watch, cancelled, thread }
    }

    pub(crate) fn states(&self) -> u64 {
        self.watch.progress().states
    }

    pub(crate) fn cancel(&self) {
        self.watch.stop.raise();
        self.cancelled.send_replace(true);
    }

    pub(crate) async fn finished(&mut self) -> (Report, WorkerCache) {
        let panicked = |error| (Outcome::Failure(Failure::new(Kind::Error, error)), WorkerCache::default());
        let (outcome, cache) = (&mut self.thread).await.unwrap_or_else(panicked);
        (Report { ticket: Some(self.ticket), outcome: Some(outcome) }, cache)
    }
}

impl Drop for Attempt {
    fn drop(&mut self) {
        self.cancel();
    }
}

impl Unit {
    /// The threads of a depth-first unit. Where it stops depends on them, so a recheck has one.
    pub(crate) fn repeatable_threads(&self) -> usize {
        if self.recheck { 1 } else { self.resources.threads.max(1) }
    }

    fn run(&self, task: Option<Task>, cache: &mut WorkerCache) -> Outcome {
        let Ticket { job, unit, attempt, .. } = self.ticket;
        let _span = tracing::info_span!("unit", job, unit, attempt).entered();
        let started = Instant::now();
        let result = match task {
            Some(Task::Sweep(task)) => sweep::run(self, task, cache),
            Some(Task::Stack(task)) => stack::run(self, &task, cache),
            None => Err(Failure::new(Kind::Error, "this worker does not know this kind of unit")),
        };
        let seconds = started.elapsed().as_secs_f64();
        match result {
            Ok(done) => {
                tracing::debug!(states = self.watch.progress().states, seconds, "the unit is done");
                Outcome::Done(Done { core_seconds: seconds * self.resources.threads as f64, ..done })
            }
            Err(failure) => {
                if failure.kind() != Kind::Returned || failure.is_local {
                    let subject = failure.shard.map(|shard| format!("the shard {} ", shard.file_name()));
                    tracing::warn!("the unit has failed: {}{}", subject.unwrap_or_default(), failure.cause);
                }
                Outcome::Failure(failure)
            }
        }
    }
}

/// Whether another attempt may do better.
pub(crate) fn failed_search(error: SearchError) -> Failure {
    match &error {
        SearchError::Stopped(_) => returned(),
        SearchError::Disk { source, .. } if is_disk_full(source) => {
            Failure::local(Kind::Fatal, format!("the worker's disk is full: {error}"))
        }
        SearchError::Disk { .. } | SearchError::DamagedFile { .. } | SearchError::NoSuchKernel(_) => {
            Failure::local(Kind::Error, error)
        }
        SearchError::Audit { .. } | SearchError::DeadEnd(_) => Failure::new(Kind::Fatal, error),
        _ => Failure::new(Kind::Error, error),
    }
}

pub(crate) fn done_with(tally: &Tally) -> Done {
    Done {
        count: tally.count.to_bytes_le().into(),
        states: tally.states.iter().map(|(level, &states)| (level.0, states)).collect(),
        side_states: tally.side_states,
        audited_steps: tally.audited,
        ..Done::default()
    }
}
