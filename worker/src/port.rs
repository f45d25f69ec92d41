//! The port on which a worker serves its shards to the others.

use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::sync::Arc;
use std::time::Duration;

use shellcount_proto::access::Access;
use shellcount_proto::listen::Advertised;
use shellcount_proto::tls::{Identity, WORKER_NAME, new_key};
use shellcount_proto::token::Token;
use shellcount_proto::wire::{Port, Welcome};
use shellcount_transport::holder;
use shellcount_transport::holdings::Holdings;
use shellcount_transport::listener::Listener;
use tokio::sync::oneshot;

use crate::{Config, WorkerError};

/// It stays open from session to session, unless the coordinator's terms change.
#[derive(Default)]
pub(crate) struct Server(Option<Open>);

struct Open {
    address: SocketAddr,
    token: Token,
    bound: SocketAddr,
    /// Empty without TLS.
    certificate: String,
    /// Dropping it closes the port.
    _closing: oneshot::Sender<()>,
}

impl Server {
    /// Opens the port if it must, and says where it is. A coordinator of release 0.2.0 needs none.
    pub(crate) async fn open(
        &mut self,
        config: &Config,
        access: &Access,
        welcome: &Welcome,
        holdings: &Arc<Holdings>,
    ) -> Result<Option<Port>, WorkerError> {
        let Ok(seen_at) = welcome.worker_address.parse::<IpAddr>() else { return Ok(None) };
        let default_ip = match seen_at {
            _ if welcome.loopback => Ipv4Addr::LOCALHOST.into(),
            IpAddr::V4(_) => IpAddr::from(Ipv4Addr::UNSPECIFIED),
            IpAddr::V6(_) => Ipv6Addr::UNSPECIFIED.into(),
        };
        let (address, uses_tls) =
            (config.listen.unwrap_or((default_ip, 0).into()), access.certificate.is_some());
        let still_fits = |open: &Open| {
            (open.address, open.certificate.is_empty()) == (address, !uses_tls)
                && open.token.matches(access.token.reveal().as_bytes())
        };
        let open = match self.0.take() {
            Some(open) if still_fits(&open) => open,
            outdated => {
                // The old server must let go of its port, which may be the same.
                if outdated.map(drop).is_some() {
                    tokio::time::sleep(Duration::from_millis(100)).await;
                }
                Open::new(address, uses_tls, &access.token, holdings)?
            }
        };
        let open = self.0.insert(open);
        // A worker on the coordinator's machine may call it through loopback, which is no use to the others.
        let host = if seen_at.is_loopback() { String::new() } else { seen_at.to_string() };
        let Advertised { host, port } = Advertised::new(config.advertise.as_deref(), open.bound, host)?;
        Ok(Some(Port { host, number: port.into(), certificate: open.certificate.clone() }))
    }
}

impl Open {
    fn new(
        address: SocketAddr,
        uses_tls: bool,
        token: &Token,
        holdings: &Arc<Holdings>,
    ) -> Result<Self, WorkerError> {
        let identity = uses_tls.then(|| Identity::self_signed(&[WORKER_NAME], new_key()?)).transpose()?;
        let listener = Listener::open(address)?;
        let bound = listener.address;
        let serving =
            listener.serve(holder::routes(holdings.clone(), token.clone()), identity.as_ref(), false)?;
        let (closing, closed) = oneshot::channel();
        tokio::spawn(async move {
            tokio::select! {
                _ = serving => tracing::warn!("the port {bound} has closed"),
                _ = closed => {}
            }
        });
        tracing::info!("serving shards at {bound}");
        let certificate = identity.map(|identity| identity.certificates).unwrap_or_default();
        Ok(Self { address, token: token.clone(), bound, certificate, _closing: closing })
    }
}
