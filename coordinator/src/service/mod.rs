//! The gRPC service: each call becomes an event of the scheduler, or a read or write of a shard.

mod transfer;

use std::pin::Pin;
use std::sync::Arc;
use std::time::Duration;

use shellcount_proto::MAX_MESSAGE_BYTES;
use shellcount_proto::message::PIECE_BYTES;
use shellcount_proto::store::Store;
use shellcount_proto::token::{Demand, Token};
use shellcount_proto::wire::cluster_server::{Cluster, ClusterServer};
use shellcount_proto::wire::command::Verb;
use shellcount_proto::wire::worker_message::Kind;
use shellcount_proto::wire::{
    self, ClusterStatus, Command, Delivery, Empty, JobKey, JobStatus, Order, Piece, ShardPiece, Submission,
    Submitted, TextSubmission, Uploaded, Wanted, Welcome, Words, WordsWanted, WorkerCommand, WorkerMessage,
    worker_command,
};
use shellcount_transport::connection::Peer;
use tokio::sync::mpsc;
use tokio_stream::Stream;
use tokio_stream::wrappers::{ReceiverStream, UnboundedReceiverStream};
use tonic::service::Routes;
use tonic::service::interceptor::InterceptedService;
use tonic::{Request, Response, Status, Streaming};
use tonic_health::ServingStatus;

use crate::id::SessionId;
use crate::runtime::SchedulerRuntime;
use crate::scheduler::Refusal;
use crate::{planning, text, web};

const PROGRESS_INTERVAL: Duration = Duration::from_millis(250);
const LONGEST_POLL: Duration = Duration::from_secs(1);
/// How often a session is looked at for the bytes of a message that is still arriving.
const LISTEN_INTERVAL: Duration = Duration::from_millis(200);
/// How long a cancelling waits for the room that it frees to let the ledger go on.
const ROOM_TIME: Duration = Duration::from_secs(10);

type Answer<T> = Result<Response<T>, Status>;
type Answers<T> = Pin<Box<dyn Stream<Item = Result<T, Status>> + Send>>;

struct Service {
    shared: Arc<SchedulerRuntime>,
    store: Store,
    is_on_loopback: bool,
}

/// Only health is open to a caller with no token, because the probes of container engines send none.
pub(crate) fn routes(
    shared: &Arc<SchedulerRuntime>,
    store: &Store,
    token: &Token,
    is_on_loopback: bool,
) -> Routes {
    let cluster =
        ClusterServer::new(Service { shared: shared.clone(), store: store.clone(), is_on_loopback })
            .max_decoding_message_size(MAX_MESSAGE_BYTES)
            .max_encoding_message_size(MAX_MESSAGE_BYTES);
    let reflection = || {
        tonic_reflection::server::Builder::configure()
            .register_encoded_file_descriptor_set(wire::DESCRIPTORS)
            .register_encoded_file_descriptor_set(tonic_health::pb::FILE_DESCRIPTOR_SET)
    };
    let (built_in, demand) = ("the descriptors are made by the build", Demand(token.clone()));
    let ((reporter, health), watched) = (tonic_health::server::health_reporter(), shared.clone());
    tokio::spawn(async move {
        for (is_writable, status) in
            [(false, ServingStatus::NotServing), (true, ServingStatus::Serving)].into_iter().cycle()
        {
            watched.until_writable_is(is_writable).await;
            reporter.set_service_status("", status).await;
        }
    });
    Routes::from(web::routes(shared, token))
        .add_service(InterceptedService::new(cluster, demand.clone()))
        .add_service(InterceptedService::new(reflection().build_v1().expect(built_in), demand.clone()))
        .add_service(InterceptedService::new(reflection().build_v1alpha().expect(built_in), demand))
        .add_service(health)
        .prepare()
}

impl From<Refusal> for Status {
    fn from(refusal: Refusal) -> Self {
        match refusal {
            Refusal::Unknown(_) | Refusal::Replaced(_) | Refusal::NoWorker(_) => {
                Self::not_found(refusal.to_string())
            }
            Refusal::Ended(..) | Refusal::Unfinished(_) | Refusal::CannotStop(_) => {
                Self::invalid_argument(refusal.to_string())
            }
        }
    }
}

#[tonic::async_trait]
impl Cluster for Service {
    type WorkStream = Answers<Order>;
    type FetchPlanStream = Answers<Piece>;
    type DownloadStream = Answers<Delivery>;
    type WatchStream = Answers<JobStatus>;

    async fn work(&self, request: Request<Streaming<WorkerMessage>>) -> Answer<Answers<Order>> {
        let peer = request.extensions().get::<Peer>().cloned().unwrap_or_default();
        let worker_address = peer.address.map(|address| address.ip().to_canonical().to_string());
        let welcome = Welcome {
            worker_address: worker_address.unwrap_or_default(),
            loopback: self.is_on_loopback,
            ..Welcome::default()
        };
        let mut messages = request.into_inner();
        let Some(WorkerMessage { kind: Some(Kind::Hello(hello)) }) = messages.message().await? else {
            return Err(Status::invalid_argument("a session must begin with a hello"));
        };
        // Unbounded, but a worker that stops reading also stops answering, and loses its session.
        let (orders, outgoing) = mpsc::unbounded_channel();
        let (session, shared) = (self.shared.join(hello, welcome, orders), self.shared.clone());
        tokio::spawn(async move {
            while let Some(message) = next_message(&mut messages, &peer, &shared, session).await {
                match message.kind {
                    Some(Kind::Heartbeat(beat)) => {
                        shared.with(|scheduler| scheduler.on_heartbeat(session, beat))
                    }
                    Some(Kind::Report(report)) => {
                        shared.with(|scheduler| scheduler.on_report(session, report))
                    }
                    Some(Kind::Port(port)) => shared.with(|scheduler| scheduler.on_port(session, port)),
                    Some(Kind::Saved(saved)) => shared.with(|scheduler| scheduler.on_saved(session, saved)),
                    Some(Kind::Hello(_)) | None => {}
                }
            }
            shared.with(|scheduler| scheduler.on_disconnect(session));
        });
        Ok(Response::new(Box::pin(UnboundedReceiverStream::new(outgoing))))
    }

    async fn fetch_plan(&self, request: Request<JobKey>) -> Answer<Answers<Piece>> {
        let plan = self.shared.with(|scheduler| scheduler.plan(request.get_ref()))?;
        let starts = (0..plan.len()).step_by(PIECE_BYTES);
        let pieces = starts
            .map(move |start| Ok(Piece { data: plan.slice(start..plan.len().min(start + PIECE_BYTES)) }));
        Ok(Response::new(Box::pin(tokio_stream::iter(pieces))))
    }

    async fn upload(&self, request: Request<Streaming<ShardPiece>>) -> Answer<Uploaded> {
        transfer::receive(&self.store, request.into_inner()).await.map(Response::new)
    }

    async fn download(&self, request: Request<Wanted>) -> Answer<Answers<Delivery>> {
        Ok(Response::new(Box::pin(transfer::send(self.store.clone(), request.into_inner()))))
    }

    async fn submit(&self, request: Request<Submission>) -> Answer<JobStatus> {
        let id = planning::submit(&self.shared, request.into_inner()).await?;
        show(&self.shared, &JobKey { id: id.0, ..JobKey::default() }).await.map(Response::new)
    }

    async fn submit_text(&self, request: Request<TextSubmission>) -> Answer<Submitted> {
        let (submission, warnings) = text::read(request.into_inner()).await?;
        let job = self.submit(Request::new(submission)).await?.into_inner();
        Ok(Response::new(Submitted { job: Some(job), warnings }))
    }

    async fn watch(&self, request: Request<JobKey>) -> Answer<Answers<JobStatus>> {
        let (statuses, outgoing) = mpsc::channel(1);
        let (shared, key, mut news) = (self.shared.clone(), request.into_inner(), self.shared.news());
        tokio::spawn(async move {
            loop {
                let is_urgent =
                    |status: &Result<JobStatus, _>| !status.as_ref().is_ok_and(JobStatus::is_under_way);
                let status =
                    shared.after_commit(|scheduler| scheduler.on_command(&key, Verb::Show), is_urgent).await;
                let status = status.and_then(|status| Ok(status?));
                let goes_on = status.as_ref().is_ok_and(JobStatus::is_under_way);
                if statuses.send(status).await.is_err() || !goes_on {
                    return;
                }
                let _ = tokio::time::timeout(PROGRESS_INTERVAL, news.changed()).await;
            }
        });
        Ok(Response::new(Box::pin(ReceiverStream::new(outgoing))))
    }

    async fn read_words(&self, request: Request<WordsWanted>) -> Answer<Words> {
        let WordsWanted { job, read } = request.into_inner();
        let (key, mut news) = (job.unwrap_or_default(), self.shared.news());
        // Words that a crash could take back would be listed twice, so they wait for the ledger.
        let take = || self.shared.durably(|scheduler| scheduler.on_read_words(&key, read));
        let mut words = take().await??;
        if words.is_none() && tokio::time::timeout(LONGEST_POLL, news.changed()).await.is_ok() {
            words = take().await??;
        }
        Ok(Response::new(words.unwrap_or_default()))
    }

    async fn control(&self, request: Request<Command>) -> Answer<JobStatus> {
        let Command { job, verb } = request.into_inner();
        let verb = Verb::try_from(verb).map_err(|_| Status::invalid_argument("the command is unknown"))?;
        let job = job.unwrap_or_default();
        if verb == Verb::Cancel && self.shared.fault().is_some() {
            self.shared.with(|scheduler| scheduler.on_command(&job, verb))?;
            let _ = tokio::time::timeout(ROOM_TIME, self.shared.until_writable_is(true)).await;
        }
        Ok(Response::new(self.shared.durably(|scheduler| scheduler.on_command(&job, verb)).await??))
    }

    async fn control_worker(&self, request: Request<WorkerCommand>) -> Answer<ClusterStatus> {
        let WorkerCommand { name, verb } = request.into_inner();
        let verb = worker_command::Verb::try_from(verb)
            .map_err(|_| Status::invalid_argument("the command is unknown"))?;
        self.shared.with(|scheduler| scheduler.on_worker_command(&name, verb))?;
        self.get_status(Request::new(Empty {})).await
    }

    async fn get_status(&self, _: Request<Empty>) -> Answer<ClusterStatus> {
        self.shared.durably(|scheduler| scheduler.cluster_status()).await.map(Response::new)
    }
}

/// None once the worker has gone. On a slow link a long message holds up the heartbeats, so its bytes stand for them.
async fn next_message(
    messages: &mut Streaming<WorkerMessage>,
    peer: &Peer,
    shared: &SchedulerRuntime,
    session: SessionId,
) -> Option<WorkerMessage> {
    loop {
        let before = peer.activity.received();
        match tokio::time::timeout(LISTEN_INTERVAL, messages.message()).await {
            Ok(message) => return message.ok()?,
            Err(_) if peer.activity.received() > before => {
                shared.with(|scheduler| scheduler.on_bytes(session))
            }
            Err(_) => {}
        }
    }
}

async fn show(shared: &SchedulerRuntime, key: &JobKey) -> Result<JobStatus, Status> {
    Ok(shared.durably(|scheduler| scheduler.on_command(key, Verb::Show)).await??)
}
