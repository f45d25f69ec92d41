//! The worker's side of the protocol: connecting, heartbeats, orders and reports.
//!
//! A unit runs on threads of its own and outlives a broken connection. The next session tells the
//! coordinator what is still running, and repeats the last report in case it was lost.

use std::pin::{Pin, pin};
use std::sync::Arc;
use std::time::Duration;

use shellcount_engine::search::disk::limit_scratch;
use shellcount_proto::MAX_MESSAGE_BYTES;
use shellcount_proto::access::Access;
use shellcount_proto::connect::{Backoff, ConnectError, is_broken_off, root_cause};
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::report::Outcome;
use shellcount_proto::wire::worker_message::Kind as Message;
use shellcount_proto::wire::{
    Assignment, Failure, Heartbeat, Hello, Keep, Order, Report, Usage, WorkerMessage, order,
};
use shellcount_transport::channel::{connect, open_session};
use shellcount_transport::connection::Activity;
use shellcount_transport::holdings::Holdings;
use tokio::sync::{mpsc, watch};
use tokio::time::{Instant, Interval, MissedTickBehavior, timeout};
use tonic::{Status, Streaming};

use crate::attempt::Attempt;
use crate::blocking_client::returned;
use crate::cache::WorkerCache;
use crate::port::Server;
use crate::routes::Routes;
use crate::saves::Saves;
use crate::usage::watch_usage;
use crate::{Config, WorkerError};

/// How long a coordinator that has taken the connection may take to answer the hello.
const WELCOME_TIME: Duration = Duration::from_secs(30);
/// How long a worker that is leaving waits for its unit to stop, for an order to save a shard, and for its last
/// messages to arrive.
const FAREWELL_TIME: Duration = Duration::from_secs(2);
/// An idle worker drops its cache after this long.
const CACHE_TIME: Duration = Duration::from_secs(60);
/// A report must leave room for the rest of a hello.
const MAX_REPORT_BYTES: usize = MAX_MESSAGE_BYTES - (1 << 18);

/// Why a session ended, or never began.
enum Break {
    /// For now.
    Away(String),
    Fatal(WorkerError),
}

impl From<ConnectError> for Break {
    fn from(error: ConnectError) -> Self {
        if error.is_transient() { Self::Away(error.to_string()) } else { Self::Fatal(error.into()) }
    }
}

impl From<Status> for Break {
    fn from(status: Status) -> Self {
        if is_broken_off(&status) {
            Self::Away(format!("the connection to the coordinator broke: {}", root_cause(&status)))
        } else {
            Self::Fatal(WorkerError::Refused(status))
        }
    }
}

struct Session {
    messages: mpsc::UnboundedSender<WorkerMessage>,
    orders: Streaming<Order>,
    heartbeat: Duration,
    saves: Saves,
}

struct Worker {
    config: Config,
    /// The number of the cluster whose shards it holds.
    cluster: Option<u64>,
    holdings: Arc<Holdings>,
    server: Server,
    is_leaving: bool,
    /// Only remembered, for the next coordinator.
    is_drained: bool,
    usage: watch::Receiver<Option<Usage>>,
    routes: watch::Sender<Option<Routes>>,
    /// Lent to the attempt while there is one.
    cache: WorkerCache,
    attempt: Option<Attempt>,
    last_report: Option<Report>,
    idle_since: Instant,
}

/// Works until `shutdown` comes, and then hands back its unit and hands over its shards.
pub async fn work(config: Config, shutdown: impl Future<Output = ()>) -> Result<(), WorkerError> {
    limit_scratch(config.scratch_limit.unwrap_or(u64::MAX));
    let mut worker = Worker {
        usage: watch_usage(&config),
        holdings: Arc::new(Holdings::new(config.holding_memory(), config.resources.scratch.clone())),
        config,
        cluster: None,
        server: Server::default(),
        is_leaving: false,
        is_drained: false,
        routes: watch::Sender::default(),
        cache: WorkerCache::default(),
        attempt: None,
        last_report: None,
        idle_since: Instant::now(),
    };
    let (mut shutdown, mut backoff, mut pause) = (pin!(shutdown), Backoff::default(), Duration::ZERO);
    while !worker.has_idled_enough() {
        let opening = async {
            tokio::time::sleep(pause).await;
            worker.connect().await
        };
        let opened = tokio::select! {
            opened = opening => opened,
            () = &mut shutdown => break,
        };
        let ended = match opened {
            Ok(session) => {
                backoff = Backoff::default();
                worker.serve(session, shutdown.as_mut()).await
            }
            Err(failure) => Err(failure),
        };
        worker.routes.send_replace(None);
        match ended {
            Ok(()) => break,
            Err(Break::Fatal(error)) => return Err(error),
            Err(Break::Away(cause)) if backoff.is_fresh() => tracing::warn!("{cause}; trying again"),
            Err(Break::Away(cause)) => tracing::debug!("{cause}"),
        }
        pause = backoff.next_pause();
    }
    Ok(())
}

impl Session {
    /// A stream that has closed shows on the side of the orders too.
    fn send(&self, message: Message) {
        let _ = self.messages.send(WorkerMessage { kind: Some(message) });
    }
}

impl Worker {
    fn has_idled_enough(&mut self) -> bool {
        if self.attempt.is_some() && self.routes.borrow().is_some() {
            self.idle_since = Instant::now();
        }
        self.config.exit_when_idle.is_some_and(|limit| self.idle_since.elapsed() >= limit)
    }

    async fn connect(&mut self) -> Result<Session, Break> {
        let access = self.config.target.resolve()?;
        let activity = Activity::default();
        match activity.unless_stalled(WELCOME_TIME, self.greet(&access, activity.clone())).await {
            Some(Err(Break::Fatal(error))) if self.config.target.has_changed(&access) => {
                Err(Break::Away(error.to_string()))
            }
            Some(greeted) => greeted,
            None => Err(Break::Away(format!("the coordinator at {} does not answer", access.address))),
        }
    }

    async fn greet(&mut self, access: &Access, activity: Activity) -> Result<Session, Break> {
        let hello = Hello {
            name: self.config.name.clone(),
            process: self.holdings.process,
            version: env!("CARGO_PKG_VERSION").into(),
            threads: self.config.resources.threads as u32,
            memory: self.config.resources.memory,
            running: self.attempt.as_ref().map(|attempt| attempt.ticket),
            last_report: self.last_report.clone(),
            holds_shards: true,
            is_drained: self.is_drained,
            time_limit: self.config.time_limit.map(|limit| limit.as_secs_f64()),
        };
        let (messages, outgoing) = mpsc::unbounded_channel();
        let _ = messages.send(WorkerMessage { kind: Some(Message::Hello(hello)) });
        let mut orders = open_session(connect(access, activity).await?, outgoing).await?;
        let Some(Order { kind: Some(order::Kind::Welcome(welcome)) }) = orders.message().await? else {
            return Err(Break::Away("the coordinator sent no welcome".into()));
        };
        let heartbeat = Duration::from_millis(welcome.heartbeat_milliseconds.max(1).into());
        let saves = Saves::new(self.holdings.clone(), self.routes.subscribe());
        let session = Session { messages, orders, heartbeat, saves };

        if self.cluster.replace(welcome.cluster) != Some(welcome.cluster) {
            self.holdings.keep(&Keep { next_job: u64::MAX, ..Keep::default() });
        }
        let port =
            self.server.open(&self.config, access, &welcome, &self.holdings).await.map_err(Break::Fatal)?;
        port.into_iter().for_each(|port| session.send(Message::Port(port)));
        let routes = Routes::new(&self.config, access, welcome.cluster)?;
        let route = if routes.store().is_some() { "the shared store" } else { "the coordinator" };
        tracing::info!(
            "connected to {} as {}; shards are saved through {route}",
            access.address,
            self.config.name
        );
        self.routes.send_replace(Some(routes));
        Ok(session)
    }

    /// `Ok` means that the worker is to exit.
    async fn serve(
        &mut self,
        mut session: Session,
        mut shutdown: Pin<&mut impl Future>,
    ) -> Result<(), Break> {
        let mut heartbeats = tokio::time::interval(session.heartbeat);
        heartbeats.set_missed_tick_behavior(MissedTickBehavior::Delay);
        while !self.is_leaving && !self.has_idled_enough() {
            tokio::select! {
                event = self.next_event(&mut session, &mut heartbeats) => event?,
                _ = &mut shutdown => break,
            };
            if self.idle_since.elapsed() > CACHE_TIME {
                self.cache = WorkerCache::default();
            }
        }
        self.leave(session, heartbeats).await;
        Ok(())
    }

    /// Waits for one event, and deals with it. Returns whether it was more than a heartbeat.
    async fn next_event(&mut self, session: &mut Session, heartbeats: &mut Interval) -> Result<bool, Break> {
        tokio::select! {
            order = session.orders.message() => match order? {
                Some(Order { kind }) => self.obey(kind, session),
                None => return Err(Break::Away("the coordinator has ended the session".into())),
            },
            report = self.finished() => session.send(Message::Report(report)),
            saved = session.saves.next() => session.send(Message::Saved(saved)),
            _ = heartbeats.tick() => {
                self.beat(session);
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn beat(&self, session: &Session) {
        let states = self.attempt.as_ref().map_or(0, Attempt::states);
        session.send(Message::Heartbeat(Heartbeat {
            states,
            leaving: self.is_leaving,
            usage: *self.usage.borrow(),
        }));
    }

    fn obey(&mut self, order: Option<order::Kind>, session: &mut Session) {
        match (order, &self.attempt) {
            // It crossed the notice of leaving, and the coordinator waits for a report on it.
            (Some(order::Kind::Assignment(Assignment { ticket, .. })), None) if self.is_leaving => {
                session.send(Message::Report(Report { ticket, outcome: Some(Outcome::Failure(returned())) }))
            }
            (Some(order::Kind::Assignment(assignment)), None) => {
                let (cache, holdings) = (std::mem::take(&mut self.cache), self.holdings.clone());
                self.attempt =
                    Some(Attempt::start(assignment, cache, &self.config, holdings, self.routes.subscribe()));
            }
            (Some(order::Kind::Cancel(ticket)), Some(attempt)) if attempt.ticket == ticket => {
                attempt.cancel()
            }
            (Some(order::Kind::Save(save)), _) => session.saves.start(save),
            (Some(order::Kind::Keep(keep)), _) => self.holdings.keep(&keep),
            (Some(order::Kind::Drained(is_drained)), _) => self.is_drained = is_drained,
            (Some(order::Kind::Stop(_)), _) => {
                tracing::info!("an operator has told this worker to stop");
                self.is_leaving = true;
            }
            _ => {}
        }
    }

    /// Never ready while there is no attempt.
    async fn finished(&mut self) -> Report {
        let Some(attempt) = &mut self.attempt else { return std::future::pending().await };
        let report;
        (report, self.cache) = attempt.finished().await;
        (self.attempt, self.idle_since) = (None, Instant::now());
        self.last_report.insert(sendable(report)).clone()
    }

    /// Hands the unit back, and saves shards for as long as the coordinator asks for them.
    async fn leave(&mut self, mut session: Session, mut heartbeats: Interval) {
        self.is_leaving = true;
        self.beat(&session);
        if let Some(attempt) = &self.attempt {
            tracing::info!(job = attempt.ticket.job, unit = attempt.ticket.unit, "handing the unit back");
            attempt.cancel();
        }
        let mut quiet_since = Instant::now();
        while (self.attempt.is_some() || !self.holdings.is_empty()) && quiet_since.elapsed() < FAREWELL_TIME {
            match self.next_event(&mut session, &mut heartbeats).await {
                Ok(false) if session.saves.is_empty() => {}
                Ok(_) => quiet_since = Instant::now(),
                Err(_) => return,
            }
        }
        // The coordinator ends its stream when it has read all of ours.
        let Session { messages, mut orders, .. } = session;
        drop(messages);
        let _ = timeout(FAREWELL_TIME, async { while let Ok(Some(_)) = orders.message().await {} }).await;
    }
}

/// Every hello repeats the last report, so one that no message can hold would keep the worker out for good.
fn sendable(report: Report) -> Report {
    let bytes = prost::Message::encoded_len(&report);
    if bytes <= MAX_REPORT_BYTES {
        return report;
    }
    let cause = format!("its result takes {} MiB, which is too much for a message", bytes >> 20);
    tracing::warn!("the unit has failed: {cause}");
    Report { ticket: report.ticket, outcome: Some(Outcome::Failure(Failure::new(Kind::Error, cause))) }
}

#[cfg(test)]
mod tests {
    use shellcount_proto::wire::{Done, Ticket};

    use super::*;

    #[test]
    fn a_report_too_large_for_a_message_becomes_a_failure_of_its_unit() {
        let ticket = Some(Ticket { unit: 7, ..Ticket::default() });
        let report = |bytes: usize| {
            let done = Done { words: vec![0_u8; bytes].into(), ..Done::default() };
            Report { ticket, outcome: Some(Outcome::Done(done)) }
        };
        assert_eq!(sendable(report(100)), report(100));
        let sent = sendable(report(MAX_MESSAGE_BYTES));
        assert!(sent.ticket == ticket && matches!(sent.outcome, Some(Outcome::Failure(_))));
    }
}
