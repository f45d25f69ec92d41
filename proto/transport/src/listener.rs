//! The port of a coordinator or a worker.

use std::io;
use std::net::SocketAddr;
use std::time::Duration;

use shellcount_proto::listen::ListenError;
use shellcount_proto::tls::Identity;
use tokio::net::TcpSocket;
use tokio::sync::mpsc;
use tokio::time::{sleep, timeout};
use tokio_rustls::TlsAcceptor;
use tokio_stream::StreamExt;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::service::Routes;
use tonic::transport::Server;
use tonic::transport::server::TcpIncoming;

use crate::channel::{FRAME_BYTES, WINDOW_BYTES};
use crate::connection::{Connection, PROBE_INTERVAL, PROBES, Peer};
use crate::{BoxedFuture, spawn};

/// A thousand workers may connect in the same instant.
const BACKLOG: u32 = 4096;

const HANDSHAKE_TIME: Duration = Duration::from_secs(60);

/// An open port.
pub struct Listener {
    incoming: TcpIncoming,
    /// With the port that was chosen.
    pub address: SocketAddr,
}

impl Listener {
    /// Also raises the limit on open files, for the connections.
    pub fn open(address: SocketAddr) -> Result<Self, ListenError> {
        if let Err(error) = rlimit::increase_nofile_limit(1 << 20) {
            tracing::warn!("cannot raise the limit on open files: {error}");
        }
        let open = || {
            let socket = if address.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }?;
            socket.set_reuseaddr(true)?;
            socket.bind(address)?;
            let address = socket.local_addr()?;
            let incoming = TcpIncoming::from(socket.listen(BACKLOG)?)
                .with_nodelay(Some(true))
                .with_keepalive(Some(3 * PROBE_INTERVAL))
                .with_keepalive_interval(Some(PROBE_INTERVAL))
                .with_keepalive_retries(Some(PROBES));
            Ok(Self { incoming, address })
        };
        open().map_err(|source| ListenError::Bind { address, source })
    }

    /// Serves `routes`, with TLS if there is an identity. Dropping the future closes the port. Browsers and
    /// scrapers need it to accept HTTP/1.1.
    pub fn serve(
        self,
        routes: Routes,
        identity: Option<&Identity>,
        accepts_http1: bool,
    ) -> Result<BoxedFuture<'static, Result<(), tonic::transport::Error>>, ListenError> {
        let tls = identity.map(Identity::acceptor).transpose();
        let tls = tls.map_err(|cause| ListenError::Tls(cause.to_string()))?;
        let (sender, receiver) = mpsc::unbounded_channel();
        spawn(async move {
            tokio::select! {
                () = self.accept(tls, &sender) => {}
                () = sender.closed() => {}
            }
        });
        let mut server = Server::builder()
            .accept_http1(accepts_http1)
            .initial_stream_window_size(WINDOW_BYTES)
            .initial_connection_window_size(2 * WINDOW_BYTES)
            .max_frame_size(FRAME_BYTES);
        Ok(Box::pin(server.add_routes(routes).serve_with_incoming(UnboundedReceiverStream::new(receiver))))
    }

    async fn accept(
        mut self,
        tls: Option<TlsAcceptor>,
        sender: &mpsc::UnboundedSender<io::Result<Connection>>,
    ) {
        while let Some(accepted) = self.incoming.next().await {
            // Such as too many open files, which passes.
            let Ok(stream) = accepted else {
                sleep(Duration::from_millis(50)).await;
                continue;
            };
            let peer = Peer { address: stream.peer_addr().ok(), ..Peer::default() };
            let Some(tls) = &tls else {
                let _ = sender.send(Ok(Connection::new(stream, peer)));
                continue;
            };
            let (handshake, sender) = (timeout(HANDSHAKE_TIME, tls.accept(stream)), sender.clone());
            spawn(async move {
                if let Ok(Ok(stream)) = handshake.await {
                    let _ = sender.send(Ok(Connection::new(stream, peer)));
                }
            });
        }
    }
}
