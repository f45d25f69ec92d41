//! `shellcount worker`: run the units that a coordinator hands out.

use std::net::SocketAddr;
use std::path::PathBuf;
use std::time::Duration;

use shellcount_client::RemoteError;
use shellcount_engine::search::Resources;
use shellcount_proto::access::host_name;
use shellcount_proto::listen::ListenError;
use shellcount_worker::{Config, WorkerError};
use tokio::runtime::Builder;

use super::coordinator::socket_address;
use crate::args::{seconds, size};
use crate::context::Context;
use crate::failure::{Failure, Status};
use crate::remote::CoordinatorArgs;
use crate::signals::raised;

const EXAMPLES: &str = "\
Examples:
  shellcount worker --access jobs/access.json
  SHELLCOUNT_TOKEN=... shellcount worker --coordinator http://node1:7420 --threads 8 --memory 30G

A worker may join or be killed at any time. It waits for a coordinator that is not there yet, or is away.
On SIGTERM, SIGUSR1 or Ctrl-C it hands back its unit, saves the shards that it holds, and exits with status 0.";

/// Run a worker of a cluster
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Its name in logs and records [default: the host's name and the process id]
    #[arg(long)]
    name: Option<String>,
    /// The coordinator's --store, as this machine sees it [default: that of the access file]
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    /// The folder for the states and shards that do not fit in --memory [default: the temporary folder]
    #[arg(long, value_name = "DIR")]
    scratch: Option<PathBuf>,
    /// The most to put in that folder, such as 20G [default: as much as its disk holds]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    scratch_limit: Option<u64>,
    /// Something will stop it after about this long, so give it units that are much shorter
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Where to serve shards to other workers [default: any free port, on loopback if the coordinator is]
    #[arg(long, value_name = "HOST:PORT", value_parser = socket_address)]
    listen: Option<SocketAddr>,
    /// The host, and perhaps port, by which other workers reach this one [default: as the coordinator sees it]
    #[arg(long, value_name = "HOST[:PORT]")]
    advertise: Option<String>,
    /// Exit after this long with no work, or with no coordinator
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    exit_when_idle: Option<Duration>,
    #[command(flatten)]
    coordinator: CoordinatorArgs,
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let is_scratch_given = args.scratch.is_some();
    let scratch = args.scratch.unwrap_or_else(std::env::temp_dir);
    let config = Config {
        target: args.coordinator.required()?,
        name: args.name.unwrap_or_else(|| format!("{}:{}", host_name(), std::process::id())),
        resources: Resources { threads: context.threads, memory: context.memory, scratch },
        store: args.store,
        listen: args.listen,
        advertise: args.advertise,
        exit_when_idle: args.exit_when_idle,
        scratch_limit: args.scratch_limit,
        time_limit: args.time_limit,
    };
    match config.try_scratch() {
        Err(error) if is_scratch_given => return Err(Failure::input(error)),
        // It can still run whatever fits in its memory.
        Err(error) => tracing::warn!("{error}"),
        Ok(()) => {}
    }
    // One thread moves about as many bytes as eight make, and costs less than a pool.
    let runtime = match context.threads / 8 {
        0 | 1 => Builder::new_current_thread().enable_all().build(),
        threads => Builder::new_multi_thread().worker_threads(threads).enable_all().build(),
    };
    let runtime = runtime.map_err(RemoteError::Runtime)?;
    let worked = runtime.block_on(shellcount_worker::work(config, raised(&context.stop)));
    // A unit that is stuck, as on a file system that hangs, must not hold up the exit.
    runtime.shutdown_background();
    match worked {
        Ok(()) => Ok(Status::Answered),
        Err(WorkerError::Connect(error)) => Err(RemoteError::from(error).into()),
        Err(error @ WorkerError::Port(ListenError::Advertise)) => Err(Failure::input(error)),
        Err(error) => Err(Failure::other(error)),
    }
}
