//! How a worker is set up, and why it may have to exit.

use std::io::{self, Write};
use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use shellcount_engine::search::Resources;
use shellcount_proto::connect::{ConnectError, Target};
use shellcount_proto::listen::ListenError;
use tonic::Status;

/// The options of a worker.
#[derive(Clone, Debug)]
pub struct Config {
    /// Where its coordinator is.
    pub target: Target,
    /// Its name in logs and records.
    pub name: String,
    /// All that it may use, for its units and for the shards that it holds.
    pub resources: Resources,
    /// The coordinator's store, as this machine sees it. By default the one in the access file.
    pub store: Option<PathBuf>,
    /// Where it serves its shards. By default on any free port, and on loopback if the coordinator does.
    pub listen: Option<SocketAddr>,
    /// The host, and perhaps the port, by which other workers reach it.
    pub advertise: Option<String>,
    /// Exit after this long with no unit or no coordinator.
    pub exit_when_idle: Option<Duration>,
    /// The most bytes that it puts in its scratch folder.
    pub scratch_limit: Option<u64>,
    /// It expects to be stopped after about this long, so its units must be much shorter.
    pub time_limit: Option<Duration>,
}

impl Config {
    /// Writes a small file in the scratch folder, so that a slip shows now and not hours into a count.
    pub fn try_scratch(&self) -> Result<(), WorkerError> {
        let write = || {
            let mut file = tempfile::tempfile_in(&self.resources.scratch)?;
            file.write_all(b"shellcount")?;
            file.sync_data()
        };
        write().map_err(|source| WorkerError::Scratch { path: self.resources.scratch.clone(), source })
    }

    /// The memory for the shards that it holds. The rest of them go to the scratch folder.
    pub(crate) fn holding_memory(&self) -> u64 {
        self.resources.memory / 4
    }

    /// The memory for the memos of jobs other than the current one.
    pub(crate) fn cache_memory(&self) -> u64 {
        self.resources.memory / 16
    }

    pub(crate) fn search_memory(&self) -> u64 {
        self.resources.memory - self.holding_memory() - self.cache_memory()
    }
}

/// A fault that waiting will not mend.
#[derive(Debug, thiserror::Error)]
pub enum WorkerError {
    /// The options or the access file name no coordinator that can be used.
    #[error(transparent)]
    Connect(#[from] ConnectError),
    /// It cannot serve its shards.
    #[error(transparent)]
    Port(#[from] ListenError),
    /// It has nowhere to put what does not fit in its memory.
    #[error("cannot write in the scratch folder {}: {source}. Give another with --scratch", path.display())]
    Scratch {
        /// The folder.
        path: PathBuf,
        /// Why not.
        source: io::Error,
    },
    /// Its token or its version of the protocol is wrong.
    #[error("the coordinator refuses this worker: {}", .0.message())]
    Refused(Status),
}
