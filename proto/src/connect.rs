//! Where a coordinator is, why it cannot be reached, and when to try again.

use std::error::Error;
use std::path::PathBuf;
use std::time::Duration;

use tonic::{Code, Status};

use crate::access::{Access, AccessError};
use crate::token::Token;

/// Where the user said that the coordinator is. What is given directly overrides the access file.
#[derive(Clone, Debug, Default)]
pub struct Target {
    /// It need not exist yet.
    pub access_file: Option<PathBuf>,
    /// Such as `http://127.0.0.1:7420`.
    pub address: Option<String>,
    /// The secret of the cluster.
    pub token: Option<Token>,
    /// The certificates to trust, in PEM.
    pub certificate: Option<String>,
}

/// Why there is no connection.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each has its message")]
pub enum ConnectError {
    #[error(transparent)]
    Access(#[from] AccessError),
    #[error("no coordinator is given. Use --coordinator URL, --access FILE or SHELLCOUNT_COORDINATOR")]
    NoAddress,
    #[error("no token is given. Use --access FILE, --token-file FILE or SHELLCOUNT_TOKEN")]
    NoToken,
    #[error("{0} is not the address of a coordinator, which looks like http://127.0.0.1:7420")]
    Address(String),
    #[error("{0} uses TLS. Give the certificate to trust with --tls-ca FILE, or use --access FILE")]
    NoCertificate(String),
    #[error("a certificate is given, but {0} does not begin with https://")]
    NotEncrypted(String),
    #[error("cannot set up TLS with {address}: {cause}")]
    Tls { address: String, cause: String },
    #[error("cannot reach the coordinator at {address}: {cause}")]
    Unreachable { address: String, cause: String },
}

impl ConnectError {
    /// Whether waiting may help.
    pub fn is_transient(&self) -> bool {
        // A network file system may fail a read while the file is being replaced.
        let stale = |error: &std::io::Error| error.kind() == std::io::ErrorKind::StaleNetworkFileHandle;
        matches!(self, Self::Unreachable { .. } | Self::Access(AccessError::Absent(_)))
            || matches!(self, Self::Access(AccessError::Unreadable { source, .. }) if stale(source))
    }
}

impl Target {
    /// Reads the access file anew, because a coordinator that was restarted may have moved.
    pub fn resolve(&self) -> Result<Access, ConnectError> {
        let file = self.access_file.as_deref().map(Access::read).transpose()?;
        let file = file.as_ref();
        let address = self.address.as_ref().or(file.map(|file| &file.address));
        let token = self.token.as_ref().or(file.map(|file| &file.token));
        Ok(Access {
            address: address.ok_or(ConnectError::NoAddress)?.clone(),
            token: token.ok_or(ConnectError::NoToken)?.clone(),
            certificate: self.certificate.clone().or(file.and_then(|file| file.certificate.clone())),
            store: file.and_then(|file| file.store.clone()),
        })
    }

    /// Whether the access file has changed since `used` was read, so that a refusal may be out of date.
    pub fn has_changed(&self, used: &Access) -> bool {
        self.resolve().is_ok_and(|now| {
            (&now.address, &now.certificate) != (&used.address, &used.certificate)
                || !now.token.matches(used.token.reveal().as_bytes())
        })
    }
}

/// The address of a server. `host` may be a name or an IP address of either version.
pub fn url(uses_tls: bool, host: &str, port: u32) -> String {
    let scheme = if uses_tls { "https" } else { "http" };
    if host.contains(':') {
        format!("{scheme}://[{host}]:{port}")
    } else {
        format!("{scheme}://{host}:{port}")
    }
}

/// An error, its cause, and so on.
pub fn causes<'a>(error: &'a (dyn Error + 'static)) -> impl Iterator<Item = &'a (dyn Error + 'static)> {
    std::iter::successors(Some(error), |&error| error.source())
}

/// The innermost cause, because the outer ones only say "transport error".
pub fn root_cause(error: &(dyn Error + 'static)) -> String {
    causes(error).last().unwrap_or(error).to_string()
}

/// Whether a call failed because the connection did, and not because the coordinator refused it.
pub fn is_broken_off(status: &Status) -> bool {
    status.source().is_some()
        || matches!(
            status.code(),
            Code::Unavailable | Code::Unknown | Code::Cancelled | Code::Internal | Code::DeadlineExceeded
        )
}

/// Pauses that double up to five seconds. They are random, so that a thousand workers do not return at once.
#[derive(Debug, Default)]
pub struct Backoff {
    failures: u32,
}

impl Backoff {
    /// Counts one more failure, and says how long to wait after it.
    pub fn next_pause(&mut self) -> Duration {
        let longest = Duration::from_millis(25 << self.failures.min(8)).min(Duration::from_secs(5));
        self.failures = self.failures.saturating_add(1);
        longest.mul_f64(rand::random_range(0.5..1.0))
    }

    /// Whether nothing has failed yet.
    pub fn is_fresh(&self) -> bool {
        self.failures == 0
    }
}
