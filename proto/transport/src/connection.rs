//! Connections that count their bytes, so that a slow peer can be told from a dead one.
//!
//! A ping or a heartbeat waits behind the data that was sent before it, and on a slow link that may take minutes.
//! So no party sends pings. A peer is alive while bytes arrive from it, and TCP itself notices a dead machine.

use std::io::{self, IoSlice};
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;
use std::task::{Context, Poll};
use std::time::Duration;

use hyper_util::client::legacy::connect::HttpConnector;
use hyper_util::rt::TokioIo;
use shellcount_proto::tls::ClientTls;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tonic::codegen::http::Uri;
use tonic::codegen::{BoxFuture, Service, StdError};
use tonic::transport::server::Connected;

/// TCP probes a quiet connection this often, and gives it up after so many probes with no answer.
pub(crate) const PROBE_INTERVAL: Duration = Duration::from_secs(10);
pub(crate) const PROBES: u32 = 2;

/// The bytes that have passed through a connection.
#[derive(Clone, Debug, Default)]
pub struct Activity(Arc<Counters>);

#[derive(Debug, Default)]
struct Counters {
    received: AtomicU64,
    sent: AtomicU64,
}

impl Activity {
    /// Those from the peer.
    pub fn received(&self) -> u64 {
        self.0.received.load(Relaxed)
    }

    /// Waits for `future`, unless no byte moves for `patience`.
    pub async fn unless_stalled<T>(&self, patience: Duration, future: impl Future<Output = T>) -> Option<T> {
        const LOOKS: u32 = 8;
        let stalled = async {
            let moved = || self.received() + self.0.sent.load(Relaxed);
            let (mut seen, mut still) = (moved(), 0);
            while still < LOOKS {
                tokio::time::sleep(patience / LOOKS).await;
                still = if std::mem::replace(&mut seen, moved()) == seen { still + 1 } else { 0 };
            }
        };
        tokio::select! {
            biased;
            value = future => Some(value),
            () = stalled => None,
        }
    }
}

/// What a server knows of a connection. Each request has it among its extensions.
#[derive(Clone, Debug, Default)]
pub struct Peer {
    /// Where it comes from.
    pub address: Option<SocketAddr>,
    /// Its bytes.
    pub activity: Activity,
}

pub(crate) trait Stream: AsyncRead + AsyncWrite + Send + Unpin + 'static {}
impl<S: AsyncRead + AsyncWrite + Send + Unpin + 'static> Stream for S {}

/// A stream of bytes, with or without TLS.
pub struct Connection {
    stream: Box<dyn Stream>,
    peer: Peer,
}

impl Connection {
    pub(crate) fn new(stream: impl Stream, peer: Peer) -> Self {
        Self { stream: Box::new(stream), peer }
    }

    fn count_sent(&self, written: Poll<io::Result<usize>>) -> Poll<io::Result<usize>> {
        if let Poll::Ready(Ok(bytes)) = written {
            self.peer.activity.0.sent.fetch_add(bytes as u64, Relaxed);
        }
        written
    }
}

impl Connected for Connection {
    type ConnectInfo = Peer;

    fn connect_info(&self) -> Peer {
        self.peer.clone()
    }
}

impl AsyncRead for Connection {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        buffer: &mut ReadBuf,
    ) -> Poll<io::Result<()>> {
        let before = buffer.filled().len();
        let read = Pin::new(&mut self.stream).poll_read(context, buffer);
        self.peer.activity.0.received.fetch_add((buffer.filled().len() - before) as u64, Relaxed);
        read
    }
}

impl AsyncWrite for Connection {
    fn poll_write(mut self: Pin<&mut Self>, context: &mut Context, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write(context, bytes);
        self.count_sent(written)
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context,
        slices: &[IoSlice],
    ) -> Poll<io::Result<usize>> {
        let written = Pin::new(&mut self.stream).poll_write_vectored(context, slices);
        self.count_sent(written)
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_flush(context)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, context: &mut Context) -> Poll<io::Result<()>> {
        Pin::new(&mut self.stream).poll_shutdown(context)
    }
}

/// Opens the connections of one client.
pub(crate) struct Connector {
    /// They all count in it.
    pub activity: Activity,
    pub tls: Option<ClientTls>,
}

impl Service<Uri> for Connector {
    type Response = TokioIo<Connection>;
    type Error = StdError;
    type Future = BoxFuture<Self::Response, StdError>;

    fn poll_ready(&mut self, _: &mut Context) -> Poll<Result<(), StdError>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, address: Uri) -> Self::Future {
        let mut tcp = HttpConnector::new();
        tcp.enforce_http(false);
        tcp.set_nodelay(true);
        tcp.set_connect_timeout(Some(Duration::from_secs(10)));
        tcp.set_keepalive(Some(PROBE_INTERVAL));
        tcp.set_keepalive_interval(Some(PROBE_INTERVAL));
        tcp.set_keepalive_retries(Some(PROBES));
        // Probes start only once all data is acknowledged.
        #[cfg(target_os = "linux")]
        tcp.set_tcp_user_timeout(Some(PROBE_INTERVAL * (PROBES + 1)));
        let (opening, tls) = (tcp.call(address), self.tls.clone());
        let peer = Peer { address: None, activity: self.activity.clone() };
        Box::pin(async move {
            let counted = Connection::new(opening.await?.into_inner(), peer);
            let Some(ClientTls { connector, name }) = tls else { return Ok(TokioIo::new(counted)) };
            // The bytes are counted below TLS, because on a slow link even one record of it takes a while.
            let encrypted = connector.connect(name, counted).await?;
            if encrypted.get_ref().1.alpn_protocol().is_none() {
                return Err("the server does not offer HTTP/2".into());
            }
            Ok(TokioIo::new(Connection::new(encrypted, Peer::default())))
        })
    }
}
