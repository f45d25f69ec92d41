//! Starting a coordinator on its state folder, and stopping it.

use std::io;
use std::net::SocketAddr;
use std::path::{Path, PathBuf};
use std::sync::{Arc, mpsc};
use std::time::Duration;

use shellcount_core::stop::Stop;
use shellcount_proto::access::{Access, host_name};
use shellcount_proto::connect::root_cause;
use shellcount_proto::listen::{Advertised, ListenError};
use shellcount_proto::store::Store;
use shellcount_proto::token::Token;
use shellcount_transport::listener::Listener;

use crate::janitor::Janitor;
use crate::ledger::LedgerError;
use crate::on_drop::OnDrop;
use crate::runtime::SchedulerRuntime;
use crate::scheduler::{Scheduler, Tuning};
use crate::state::{State, secret};
use crate::{Tls, planning, service};

const TICK: Duration = Duration::from_millis(100);

/// The options of a coordinator.
pub struct Config {
    /// Port 0 takes any free port.
    pub listen: SocketAddr,
    /// The host, and perhaps the port, to write into the access file.
    pub advertise: Option<String>,
    /// The folder that keeps the jobs.
    pub state: PathBuf,
    /// A folder for the shards that workers can see too.
    pub store: Option<PathBuf>,
    /// By default the one in the state folder, which is made if there is none.
    pub token: Option<Token>,
    /// Whether connections are encrypted.
    pub tls: Tls,
    /// How the cluster runs.
    pub tuning: Tuning,
    /// Go on from whatever is left of a damaged ledger, or of a store that is gone.
    pub recover: bool,
}

/// Why a coordinator cannot serve.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each has its message")]
pub enum StartError {
    #[error("another coordinator is running on {}. Stop it, or give this one another --state", .0.display())]
    InUse(PathBuf),
    #[error("cannot use {}: {source}", path.display())]
    File { path: PathBuf, source: io::Error },
    #[error("cannot use the ledger {}: {source}", path.display())]
    Ledger { path: PathBuf, source: LedgerError },
    #[error(
        "cannot use the ledger {}: {source}\nRestore the whole state folder from a backup, or start once with \
         --recover. That keeps every finished result, and those other jobs that the ledger still has",
        path.display()
    )]
    Damaged { path: PathBuf, source: LedgerError },
    #[error(
        "the ledger lists shards, but there is no folder {}. Give the same --store as before{}, and see that it \
         is mounted, or move the shards there. If they are gone for good, start once with --recover",
        folder.display(),
        before.as_deref().map_or(String::new(), which_was)
    )]
    StoreMoved { folder: PathBuf, before: Option<PathBuf> },
    #[error(transparent)]
    Port(#[from] ListenError),
    #[error("the server has failed: {}", root_cause(.0))]
    Serve(tonic::transport::Error),
    #[error("cannot start the server's threads: {0}")]
    Runtime(io::Error),
}

fn which_was(store: &Path) -> String {
    if store.as_os_str().is_empty() { " (none)".into() } else { format!(" ({})", store.display()) }
}

pub(crate) fn on(path: &Path) -> impl FnOnce(io::Error) -> StartError {
    move |source| StartError::File { path: path.into(), source }
}

/// Serves until `stop` is raised. Calls `ready` once the access file is written.
pub fn run(config: &Config, stop: &Stop, ready: impl FnOnce(&Access)) -> Result<(), StartError> {
    let State { lock, ledger, witness, cluster, store, archive, scheduler } = State::open(config)?;
    let token = match &config.token {
        Some(token) => token.clone(),
        None => own_token(&config.state.join("token"))?,
    };

    let runtime = tokio::runtime::Runtime::new().map_err(StartError::Runtime)?;
    let (chores, chores_waiting) = mpsc::channel();
    let shared = Arc::new(SchedulerRuntime::new(cluster, scheduler, chores));
    // Whichever of the three threads panics, the others end, so that a new coordinator can take the folder.
    let stop = &stop.child();
    std::thread::scope(|threads| {
        let (shared, store, lock) = (&shared, &store, &lock);
        let _closing = OnDrop(|| shared.close());
        threads.spawn(move || {
            let _stopping = OnDrop(|| stop.raise());
            shared.keep_ledger(ledger, &witness, lock);
        });
        threads.spawn(move || {
            let _stopping = OnDrop(|| stop.raise());
            Janitor { store, archive: &archive, shared, forecast: planning::forecast }.work(&chores_waiting);
        });
        let served = runtime.block_on(serve(config, token, shared, store, stop, ready));
        // Workers keep their units, and report to the next coordinator.
        runtime.shutdown_timeout(Duration::from_secs(1));
        served
    })
}

fn own_token(path: &Path) -> Result<Token, StartError> {
    let text = secret(path, || Ok(Token::generate().reveal().into()))?;
    Token::try_from(text).map_err(io::Error::other).map_err(on(path))
}

async fn serve(
    config: &Config,
    token: Token,
    shared: &Arc<SchedulerRuntime>,
    store: &Store,
    stop: &Stop,
    ready: impl FnOnce(&Access),
) -> Result<(), StartError> {
    let listener = Listener::open(config.listen)?;
    let bound = listener.address;
    let advertised = Advertised::new(config.advertise.as_deref(), bound, host_name())?;
    let (identity, certificate) = config.tls.identity(&advertised.host, &config.state)?.unzip();
    if identity.is_none() && !bound.ip().is_loopback() {
        tracing::warn!(
            "listening on {bound} without TLS: whoever can watch the network can read the token. Add --tls"
        );
    }
    let routes = service::routes(shared, store, &token, bound.ip().is_loopback());
    let serving = listener.serve(routes, identity.as_ref(), true)?;

    let shared_store = config.store.as_ref().and(store.folder().parent()).map(PathBuf::from);
    let access =
        Access { address: advertised.url(certificate.is_some()), token, certificate, store: shared_store };
    let path = config.state.join("access.json");
    access.write(&path).map_err(on(&path))?;
    ready(&access);

    let ticking = async {
        // Workers may be stopped next, so a stop waits until they have saved what they hold.
        while !stop.is_raised() || !shared.with(Scheduler::close) {
            tokio::time::sleep(TICK).await;
            shared.with(Scheduler::on_tick);
        }
    };
    tokio::select! {
        served = serving => served.map_err(StartError::Serve),
        () = ticking => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use bytes::Bytes;
    use tempfile::TempDir;

    use super::*;
    use crate::id::JobId;
    use crate::janitor::Chore;

    fn config(state: &TempDir) -> Config {
        Config {
            listen: "127.0.0.1:0".parse().unwrap(),
            advertise: None,
            state: state.path().into(),
            store: None,
            token: None,
            tls: Tls::Off,
            tuning: Tuning::default(),
            recover: false,
        }
    }

    fn panics(work: impl FnOnce()) -> bool {
        catch_unwind(AssertUnwindSafe(work)).is_err()
    }

    #[test]
    fn a_panic_while_serving_ends_every_thread_and_frees_the_folder() {
        let state = TempDir::new().unwrap();
        assert!(panics(|| drop(run(&config(&state), &Stop::new(), |_| panic!("on purpose")))));
        assert!(State::open(&config(&state)).is_ok());
    }

    #[test]
    fn a_panic_of_the_scheduler_ends_the_threads_of_the_ledger_and_the_janitor() {
        let (state, (chores, chores_waiting)) = (TempDir::new().unwrap(), mpsc::channel());
        let State { lock, ledger, witness, cluster, scheduler, .. } = State::open(&config(&state)).unwrap();
        let shared = SchedulerRuntime::new(cluster, scheduler, chores);
        assert!(panics(|| shared.with(|_| panic!("on purpose"))));
        shared.close();
        assert!(panics(|| shared.keep_ledger(ledger, &witness, &lock)));
        assert!(matches!(chores_waiting.try_recv(), Ok(Chore::Quit)));
    }

    #[test]
    fn the_janitor_outlives_a_forecast_that_panics() {
        let (state, (chores, chores_waiting)) = (TempDir::new().unwrap(), mpsc::channel());
        let State { cluster, store, archive, scheduler, .. } = State::open(&config(&state)).unwrap();
        assert!(chores.send(Chore::Forecast(JobId(1), Bytes::new())).is_ok());
        assert!(chores.send(Chore::Quit).is_ok());
        let shared = SchedulerRuntime::new(cluster, scheduler, chores);
        let janitor =
            Janitor { store: &store, archive: &archive, shared: &shared, forecast: |_| panic!("on purpose") };
        assert!(!panics(|| janitor.work(&chores_waiting)));
    }
}
