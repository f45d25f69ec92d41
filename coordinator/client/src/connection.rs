//! Blocking calls to a coordinator, which ride out its restarts.
//!
//! Every call may be repeated: submitting a job again attaches to it, and words are asked for by number.

use std::time::{Duration, Instant};

use shellcount_core::stop::Stop;
use shellcount_proto::MAX_MESSAGE_BYTES;
use shellcount_proto::access::Access;
use shellcount_proto::connect::{Backoff, ConnectError, Target};
use shellcount_proto::wire::command::Verb;
use shellcount_proto::wire::{Command, JobKey, JobStatus, Submission};
use shellcount_transport::channel::{self, connect, open};
use shellcount_transport::connection::Activity;
use tokio::runtime::Runtime;
use tonic::Status;
use tonic_health::pb::HealthCheckRequest;
use tonic_health::pb::health_check_response::ServingStatus;
use tonic_health::pb::health_client::HealthClient;

use crate::RemoteError;

/// How long a client that is leaving tries to end its job.
const FAREWELL_TIME: Duration = Duration::from_secs(3);
/// While a call is unanswered, the coordinator is probed this often, and has at least this long to respond.
const PROBE_TIME: Duration = Duration::from_secs(1);

/// A connection to a coordinator, made when it is first needed.
pub struct Client {
    runtime: Runtime,
    stop: Stop,
    dialler: Dialler,
}

struct Dialler {
    target: Target,
    connection: Option<channel::Client>,
    /// How long a call goes on with no sign of life from the coordinator. `None` is for ever.
    patience: Option<Duration>,
}

/// A runtime on the calling thread.
pub fn runtime() -> Result<Runtime, RemoteError> {
    tokio::runtime::Builder::new_current_thread().enable_all().build().map_err(RemoteError::Runtime)
}

/// Ready once `stop` is raised.
async fn raised(stop: &Stop) {
    while !stop.is_raised() {
        tokio::time::sleep(Duration::from_millis(100)).await;
    }
}

/// Asks the health service, on a connection of its own.
pub async fn is_serving(address: &str, certificate: Option<&str>) -> Result<bool, RemoteError> {
    let mut health = HealthClient::new(open(address, certificate, Activity::default()).await?);
    Ok(health.check(HealthCheckRequest::default()).await?.into_inner().status() == ServingStatus::Serving)
}

impl Client {
    /// Until a job is submitted, a call fails after `patience` with no sign of life. `stop` ends any call.
    pub fn new(target: Target, patience: Duration, stop: &Stop) -> Result<Self, RemoteError> {
        let dialler = Dialler { target, connection: None, patience: Some(patience) };
        Ok(Self { runtime: runtime()?, stop: stop.clone(), dialler })
    }

    /// From now on, calls wait for a coordinator that is away for however long it takes.
    fn persist(&mut self) {
        self.dialler.patience = None;
    }

    /// Makes a call, and makes it again if the connection breaks.
    pub fn call<T>(
        &mut self,
        call: impl AsyncFnMut(&mut channel::Client) -> Result<T, Status>,
    ) -> Result<T, RemoteError> {
        self.runtime.block_on(async {
            tokio::select! {
                answer = self.dialler.call(call) => answer,
                () = raised(&self.stop) => Err(RemoteError::Interrupted),
            }
        })
    }

    pub(crate) fn submit(&mut self, submission: &Submission) -> Result<JobStatus, RemoteError> {
        if submission.problem.len() > MAX_MESSAGE_BYTES - (1 << 20) {
            return Err(RemoteError::TooLarge);
        }
        let job = self.call(async |client| Ok(client.submit(submission.clone()).await?.into_inner()))?;
        self.persist();
        Ok(job)
    }

    /// Shows or steers a job.
    pub fn command(&mut self, job: &JobKey, verb: Verb) -> Result<JobStatus, RemoteError> {
        let command = Command { job: Some(job.clone()), verb: verb.into() };
        self.call(async |client| Ok(client.control(command.clone()).await?.into_inner()))
    }

    /// Ends a job that is no longer wanted, even though the user has asked to stop.
    pub(crate) fn dismiss(&mut self, job: &JobKey, verbs: &[Verb]) {
        self.stop = Stop::new().after(FAREWELL_TIME);
        // A job that has just ended refuses to be cancelled, which is as good.
        if !verbs.iter().all(|&verb| matches!(self.command(job, verb), Ok(_) | Err(RemoteError::Refused(_))))
        {
            tracing::warn!("job {} is left on the coordinator. Cancel it with `shellcount jobs`", job.id);
        }
    }

    /// Gives `show` each status of a job until it is done, and returns its record.
    pub fn wait(
        &mut self,
        mut job: JobStatus,
        show: &mut dyn FnMut(&JobStatus),
    ) -> Result<JobStatus, RemoteError> {
        self.persist();
        let key = job.key();
        while job.is_under_way() {
            let watched = self.call(async |client| {
                let mut statuses = client.watch(key.clone()).await?.into_inner();
                while let Some(status) = statuses.message().await? {
                    show(&status);
                    job = status;
                }
                Ok(())
            });
            match watched {
                Err(RemoteError::Interrupted) => return Err(RemoteError::LeftRunning(key.id)),
                watched => watched?,
            }
        }
        check(&job).map(|()| job)
    }
}

/// Fails for a job that has stopped or was cancelled.
pub(crate) fn check(job: &JobStatus) -> Result<(), RemoteError> {
    match &job.cause {
        _ if job.is_done() || job.is_under_way() => Ok(()),
        Some(cause) if job.checks.as_ref().is_some_and(|checks| checks.divisible == Some(false)) => {
            Err(RemoteError::WrongCount { id: job.id, cause: cause.clone() })
        }
        Some(cause) => Err(RemoteError::JobStopped { id: job.id, cause: cause.clone() }),
        None => Err(RemoteError::Cancelled(job.id)),
    }
}

impl Dialler {
    async fn call<T>(
        &mut self,
        mut call: impl AsyncFnMut(&mut channel::Client) -> Result<T, Status>,
    ) -> Result<T, RemoteError> {
        let (mut backoff, mut deadline) = (Backoff::default(), self.patience.map(Deadline::after));
        loop {
            let (access, started) = (self.target.resolve(), Instant::now());
            let used = access.as_ref().ok().cloned();
            let attempt = async {
                let connection = match &mut self.connection {
                    Some(connection) => connection,
                    none => none.insert(connect(&access?, Activity::default()).await?),
                };
                Ok::<T, RemoteError>(call(connection).await?)
            };
            let outcome = tokio::select! {
                outcome = attempt => outcome,
                error = silence(used.as_ref().zip(deadline.as_mut())) => Err(RemoteError::Connect(error)),
            };
            let error = match outcome {
                Ok(answer) => return Ok(answer),
                Err(error) => error,
            };
            let was_connected = self.connection.take().is_some();
            let transient = match &error {
                RemoteError::Connect(error) => error.is_transient(),
                error => matches!(error, RemoteError::Broken(_)),
            };
            if was_connected && started.elapsed() > Duration::from_millis(500) {
                backoff = Backoff::default();
            }
            let left = deadline.as_ref().map_or(Duration::MAX, Deadline::left);
            if left.is_zero() || !(transient || used.is_some_and(|used| self.target.has_changed(&used))) {
                return Err(error);
            }
            if backoff.is_fresh() {
                tracing::warn!("{error}; trying again");
            }
            tokio::time::sleep(backoff.next_pause().min(left)).await;
        }
    }
}

/// When a client gives up, whether its calls fail or hang. Each sign of life from the coordinator puts it off.
struct Deadline {
    heard_at: Instant,
    patience: Duration,
}

impl Deadline {
    fn after(patience: Duration) -> Self {
        Self { heard_at: Instant::now(), patience }
    }

    fn left(&self) -> Duration {
        self.patience.saturating_sub(self.heard_at.elapsed())
    }
}

/// Ready when a coordinator, if one is watched, has given no sign of life by the deadline.
///
/// The call itself can have no time limit, because planning a job may take minutes. And a connection proves
/// nothing, because the system accepts it for a frozen process too.
async fn silence(watched: Option<(&Access, &mut Deadline)>) -> ConnectError {
    let Some((access, deadline)) = watched else { return std::future::pending().await };
    loop {
        tokio::time::sleep(PROBE_TIME).await;
        let left = deadline.left();
        let probe = is_serving(&access.address, access.certificate.as_deref());
        match tokio::time::timeout(left.max(PROBE_TIME), probe).await {
            Ok(Ok(_) | Err(RemoteError::Refused(_))) => *deadline = Deadline::after(deadline.patience),
            Ok(Err(_)) if !left.is_zero() => {}
            _ => break,
        }
    }
    ConnectError::Unreachable { address: access.address.clone(), cause: "it does not answer".into() }
}
