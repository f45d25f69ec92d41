//! Serving blocks to other workers.

use std::sync::Arc;

use shellcount_proto::MAX_MESSAGE_BYTES;
use shellcount_proto::token::{Demand, Token};
use shellcount_proto::wire::holder_server::{Holder, HolderServer};
use shellcount_proto::wire::{Delivery, Parcel, Wanted};
use tokio::sync::mpsc;
use tokio::task::spawn_blocking;
use tokio_stream::wrappers::ReceiverStream;
use tonic::service::Routes;
use tonic::service::interceptor::InterceptedService;
use tonic::{Request, Response, Status, Streaming};

use crate::holdings::Holdings;
use crate::spawn;

/// A parcel is sent once it has this many bytes.
const PARCEL_BYTES: usize = 1 << 18;

/// The service of `holdings`, for callers with `token`.
pub fn routes(holdings: Arc<Holdings>, token: Token) -> Routes {
    let holder = HolderServer::new(Service(holdings)).max_decoding_message_size(MAX_MESSAGE_BYTES);
    Routes::new(InterceptedService::new(holder, Demand(token))).prepare()
}

struct Service(Arc<Holdings>);

type Parcels = mpsc::Sender<Result<Parcel, Status>>;

#[tonic::async_trait]
impl Holder for Service {
    type ExchangeStream = ReceiverStream<Result<Parcel, Status>>;

    async fn exchange(
        &self,
        request: Request<Streaming<Wanted>>,
    ) -> Result<Response<Self::ExchangeStream>, Status> {
        let (holdings, mut requests, (parcels, outgoing)) =
            (self.0.clone(), request.into_inner(), mpsc::channel(1));
        spawn(async move {
            while let Ok(Some(wanted)) = requests.message().await
                && answer(&holdings, wanted, &parcels).await.is_some()
            {}
        });
        Ok(Response::new(ReceiverStream::new(outgoing)))
    }
}

/// None if the reader has gone.
async fn answer(holdings: &Holdings, Wanted { slice, inputs }: Wanted, parcels: &Parcels) -> Option<()> {
    let parts = inputs.iter().map(|input| holdings.parts(input, slice.unwrap_or_default()));
    let (mut deliveries, mut bytes) = (Vec::<Delivery>::new(), 0);
    match parts.collect::<Result<Vec<_>, _>>() {
        Err(missing) => deliveries.push(Err(missing).into()),
        Ok(parts) => {
            for part in parts.into_iter().flatten() {
                if bytes >= PARCEL_BYTES {
                    parcels.send(Ok(Parcel { deliveries, is_last: false })).await.ok()?;
                    (deliveries, bytes) = (Vec::new(), 0);
                }
                let fetched = if part.is_in_memory() {
                    part.read()
                } else {
                    spawn_blocking(move || part.read()).await.ok()?
                };
                bytes += fetched.as_ref().map_or(0, |(_, blocks)| blocks.len());
                deliveries.push(fetched.into());
            }
        }
    }
    parcels.send(Ok(Parcel { deliveries, is_last: true })).await.ok()
}
