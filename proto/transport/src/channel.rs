//! Opening connections to a coordinator or a worker.

use shellcount_proto::MAX_MESSAGE_BYTES;
use shellcount_proto::access::Access;
use shellcount_proto::connect::{ConnectError, causes, root_cause, url};
use shellcount_proto::tls::{Cause, ClientTls, WORKER_NAME};
use shellcount_proto::token::Present;
use shellcount_proto::wire::cluster_client::ClusterClient;
use shellcount_proto::wire::holder_client::HolderClient;
use shellcount_proto::wire::{Order, Port, WorkerMessage};
use tokio::sync::mpsc::UnboundedReceiver;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::service::interceptor::InterceptedService;
use tonic::transport::{Channel, Endpoint};
use tonic::{Status, Streaming};

use crate::BoxedFuture;
use crate::connection::{Activity, Connector};

/// HTTP/2 starts with windows of 64 KB and frames of 16 KB, which would throttle shards.
pub(crate) const WINDOW_BYTES: u32 = 8 << 20;
/// See [`WINDOW_BYTES`].
pub(crate) const FRAME_BYTES: u32 = 2 << 20;

/// A worker reads from many others at once, and each may send this much ahead.
const WORKER_WINDOW_BYTES: u32 = 2 << 20;

/// A client of the coordinator.
pub type Client = ClusterClient<InterceptedService<Channel, Present>>;
/// A client of a worker that holds shards.
pub type PeerClient = HolderClient<InterceptedService<Channel, Present>>;

/// A client on a connection of its own, whose bytes are counted in `activity`.
pub async fn connect(access: &Access, activity: Activity) -> Result<Client, ConnectError> {
    Ok(client(access, open(&access.address, access.certificate.as_deref(), activity).await?))
}

/// Starts a worker's session, and returns its orders. Both streams are coded in this crate, since each unit passes there.
pub fn open_session(
    mut client: Client,
    messages: UnboundedReceiver<WorkerMessage>,
) -> BoxedFuture<'static, Result<Streaming<Order>, Status>> {
    Box::pin(async move { Ok(client.work(UnboundedReceiverStream::new(messages)).await?.into_inner()) })
}

/// A client that connects when it is first used, and again after a break.
pub fn connect_lazily(access: &Access) -> Result<Client, ConnectError> {
    let (connector, endpoint) =
        connector_and_endpoint(&access.address, access.certificate.as_deref(), None, Activity::default())?;
    Ok(client(access, Channel::new(connector, endpoint)))
}

/// The same kind of client, for another worker. With TLS, it is trusted by the certificate that the coordinator passed on.
pub fn connect_to_worker(
    access: &Access,
    port: &Port,
    activity: Activity,
) -> Result<PeerClient, ConnectError> {
    let coordinator = endpoint(&access.address)?;
    let host = if port.host.is_empty() { host_of(&coordinator) } else { port.host.trim_matches(['[', ']']) };
    let address = url(access.certificate.is_some(), host, port.number);
    let certificate = access.certificate.as_ref().map(|_| port.certificate.as_str());
    let (connector, endpoint) = connector_and_endpoint(&address, certificate, Some(WORKER_NAME), activity)?;
    let channel = Channel::new(connector, endpoint.initial_stream_window_size(WORKER_WINDOW_BYTES));
    let client = HolderClient::with_interceptor(channel, Present(access.token.clone()));
    Ok(client.max_decoding_message_size(MAX_MESSAGE_BYTES))
}

fn client(access: &Access, channel: Channel) -> Client {
    ClusterClient::with_interceptor(channel, Present(access.token.clone()))
        .max_decoding_message_size(MAX_MESSAGE_BYTES)
        .max_encoding_message_size(MAX_MESSAGE_BYTES)
}

/// A bare connection, which is enough for the health service.
pub fn open<'a>(
    address: &'a str,
    certificate: Option<&'a str>,
    activity: Activity,
) -> BoxedFuture<'a, Result<Channel, ConnectError>> {
    Box::pin(async move {
        let (connector, endpoint) = connector_and_endpoint(address, certificate, None, activity)?;
        Channel::connect(connector, endpoint).await.map_err(|error| {
            let (address, cause) = (address.to_owned(), root_cause(&error));
            // rustls reports a certificate that it does not trust as invalid data.
            let untrusted = causes(&error)
                .filter_map(|cause| cause.downcast_ref::<std::io::Error>())
                .any(|cause| cause.kind() == std::io::ErrorKind::InvalidData);
            if untrusted {
                ConnectError::Tls { address, cause }
            } else {
                ConnectError::Unreachable { address, cause }
            }
        })
    })
}

/// The certificate must be for `name`, or else for the host in the address.
fn connector_and_endpoint(
    address: &str,
    certificate: Option<&str>,
    name: Option<&str>,
    activity: Activity,
) -> Result<(Connector, Endpoint), ConnectError> {
    let endpoint = endpoint(address)?;
    let tls = match (endpoint.uri().scheme_str(), certificate) {
        (Some("http"), None) => None,
        (Some("http"), Some(_)) => return Err(ConnectError::NotEncrypted(address.into())),
        (Some("https"), None) => return Err(ConnectError::NoCertificate(address.into())),
        (Some("https"), Some(pem)) => {
            let unusable =
                |cause: Cause| ConnectError::Tls { address: address.into(), cause: cause.to_string() };
            Some(ClientTls::new(pem, name.unwrap_or(host_of(&endpoint))).map_err(unusable)?)
        }
        _ => return Err(ConnectError::Address(address.into())),
    };
    Ok((Connector { activity, tls }, endpoint))
}

fn endpoint(address: &str) -> Result<Endpoint, ConnectError> {
    let url = if address.contains("://") { address.to_owned() } else { format!("http://{address}") };
    Ok(Endpoint::from_shared(url)
        .map_err(|_| ConnectError::Address(address.into()))?
        .initial_stream_window_size(WINDOW_BYTES)
        .initial_connection_window_size(2 * WINDOW_BYTES)
        .max_frame_size(FRAME_BYTES))
}

/// With no brackets around an address of IPv6.
fn host_of(endpoint: &Endpoint) -> &str {
    endpoint.uri().host().unwrap_or_default().trim_matches(['[', ']'])
}
