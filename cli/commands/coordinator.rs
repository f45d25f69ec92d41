//! `shellcount coordinator`: keep jobs, hand out their units and add up the results.

use std::net::{SocketAddr, ToSocketAddrs};
use std::num::NonZeroU64;
use std::path::PathBuf;
use std::time::Duration;

use shellcount_coordinator::{Config, StartError, Tls, Tuning, page_link};
use shellcount_proto::listen::ListenError;

use crate::args::seconds;
use crate::context::Context;
use crate::failure::{Failure, Status};
use crate::remote::{TokenArgs, read_text};

const EXAMPLES: &str = "\
Examples:
  shellcount coordinator --state jobs
  shellcount coordinator --state /shared/jobs --listen 0.0.0.0:0 --tls --store /scratch/shards

The coordinator writes its address and token to access.json in the state folder. Give that file to
workers and clients with --access.";

/// Run the coordinator of a cluster, which keeps the jobs and hands out their work
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The address to listen on. Port 0 takes any free port
    #[arg(long, value_name = "HOST:PORT", default_value = "127.0.0.1:7420", value_parser = socket_address)]
    listen: SocketAddr,
    /// The host, and perhaps port, by which others reach this one [default: that of --listen, or the host name]
    #[arg(long, value_name = "HOST[:PORT]")]
    advertise: Option<String>,
    /// The folder that keeps the jobs. A coordinator started on it again carries on
    #[arg(long, value_name = "DIR", default_value = "shellcount-state")]
    state: PathBuf,
    /// A folder on a shared file system, to which workers save their shards directly
    #[arg(long, value_name = "DIR")]
    store: Option<PathBuf>,
    #[command(flatten)]
    token: TokenArgs,
    /// Use TLS, with a key that is kept in the state folder and trusted through the access file
    #[arg(long)]
    tls: bool,
    /// Use TLS, with this certificate chain, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_key")]
    tls_cert: Option<PathBuf>,
    /// The private key of --tls-cert, in PEM
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_key: Option<PathBuf>,
    /// The certificate that the access file tells others to trust [default: --tls-cert]
    #[arg(long, value_name = "FILE", requires = "tls_cert")]
    tls_ca: Option<PathBuf>,
    /// How long a worker may be silent before its unit goes to another [default: 12]
    #[arg(long, value_name = "SECONDS", value_parser = lease)]
    lease: Option<Duration>,
    /// Cut work into units of about this many states [default: fitted to the workers]
    #[arg(long, value_name = "N")]
    unit_states: Option<NonZeroU64>,
    /// Save a level after this much work; 0 stores every shard [default: fitted to the losses of workers]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    save_interval: Option<Duration>,
    /// Go on from what is left of a damaged ledger or a lost store, and keep every finished result
    #[arg(long)]
    recover: bool,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum BadValue {
    #[error("expected a host and a port, such as 127.0.0.1:7420")]
    Address,
    #[error("expected from 0.5 to 86400 seconds")]
    Lease,
}

pub(super) fn socket_address(text: &str) -> Result<SocketAddr, BadValue> {
    text.to_socket_addrs().ok().and_then(|mut addresses| addresses.next()).ok_or(BadValue::Address)
}

fn lease(text: &str) -> Result<Duration, BadValue> {
    seconds(text).ok().filter(|lease| (0.5..=86400.0).contains(&lease.as_secs_f64())).ok_or(BadValue::Lease)
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let tls = match (&args.tls_cert, &args.tls_key) {
        (Some(certificate), Some(key)) => Tls::Given {
            certificate: read_text(certificate)?,
            key: read_text(key)?,
            authority: read_text(args.tls_ca.as_ref().unwrap_or(certificate))?,
        },
        _ if args.tls => Tls::SelfSigned,
        _ => Tls::Off,
    };
    let tuning = Tuning {
        lease: args.lease.unwrap_or(Tuning::default().lease),
        unit_states: args.unit_states.map(Into::into),
        save_interval: args.save_interval,
    };
    let (token, access_file) = (args.token.token()?, args.state.join("access.json"));
    let Args { listen, advertise, state, store, recover, .. } = args;
    let config = Config { listen, advertise, state, store, token, tls, tuning, recover };
    let served = shellcount_coordinator::run(&config, &context.stop, |access| {
        tracing::info!(
            "listening at {}. Workers and clients need --access {}",
            access.address,
            access_file.display()
        );
        tracing::info!("the status page is at {}", page_link(access));
    });
    match served {
        Ok(()) => Ok(Status::Answered),
        Err(
            error @ (StartError::Port(ListenError::Advertise | ListenError::Tls(_))
            | StartError::StoreMoved { .. }),
        ) => Err(Failure::input(error)),
        Err(error) => Err(Failure::other(error)),
    }
}
