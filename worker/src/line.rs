//! How a unit's thread, which is synchronous, uses the network.

use shellcount_proto::connect::{Client, is_broken_off, root_cause};
use shellcount_proto::store::Store;
use shellcount_proto::wire::Failure;
use shellcount_proto::wire::failure::Kind;
use tokio::runtime::Handle;
use tokio::sync::watch;
use tonic::Status;

/// The ways to the shards, for as long as a session lasts.
#[derive(Clone)]
pub(crate) struct Link {
    pub client: Client,
    pub store: Option<Store>,
}

pub(crate) struct Line {
    pub runtime: Handle,
    pub link: watch::Receiver<Option<Link>>,
    pub cancelled: watch::Receiver<bool>,
}

pub(crate) fn returned() -> Failure {
    Failure::new(Kind::Returned, "the worker was asked to stop")
}

pub(crate) fn failed_call(status: Status) -> Failure {
    if is_broken_off(&status) {
        Failure::new(Kind::Interrupted, format!("a transfer broke off: {}", root_cause(&status)))
    } else {
        Failure::new(Kind::Error, status.message())
    }
}

impl Line {
    /// Blocks until `future` is ready or the attempt is cancelled.
    pub(crate) fn wait<T>(&self, future: impl Future<Output = T>) -> Result<T, Failure> {
        let mut cancelled = self.cancelled.clone();
        self.runtime.block_on(async {
            tokio::select! {
                biased;
                _ = cancelled.wait_for(|&cancelled| cancelled) => Err(returned()),
                value = future => Ok(value),
            }
        })
    }

    pub(crate) fn call<T>(&self, call: impl Future<Output = Result<T, Status>>) -> Result<T, Failure> {
        self.wait(call)?.map_err(failed_call)
    }

    /// Waits out a coordinator that is away, so that a finished unit is not lost for lack of one.
    pub(crate) fn link(&self) -> Result<Link, Failure> {
        let mut link = self.link.clone();
        self.wait(async { link.wait_for(Option::is_some).await.ok()?.clone() })?.ok_or_else(returned)
    }
}
