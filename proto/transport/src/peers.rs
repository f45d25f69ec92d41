//! Fetching blocks from other workers.
//!
//! Every worker asks every other in each round, and starting a call costs more than the blocks of a small level do.
//! So one call to each stays open, and carries one request after another.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use parking_lot::Mutex;
use shellcount_proto::access::Access;
use shellcount_proto::connect::root_cause;
use shellcount_proto::wire::{Delivery, Parcel, Port, Wanted};
use tokio::sync::mpsc;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::{Status, Streaming};

use crate::BoxedFuture;
use crate::channel::connect_to_worker;
use crate::connection::Activity;

/// A call is closed when it has not been used for this long.
const IDLE_TIME: Duration = Duration::from_secs(600);

/// A holder that sends no byte for this long is out of reach.
const PATIENCE: Duration = Duration::from_secs(15);

/// One worker's calls to the others.
pub struct Peers {
    access: Access,
    /// Those with no request under way. One whose answer is abandoned never comes back.
    calls: Mutex<HashMap<Port, Call>>,
}

/// Takes some deliveries, and is ready when there is room for more.
pub type Taker<'a> = dyn Fn(Vec<Delivery>) -> BoxedFuture<'a, ()> + Sync + 'a;

struct Call {
    requests: mpsc::UnboundedSender<Wanted>,
    parcels: Streaming<Parcel>,
    activity: Activity,
    used_at: Instant,
}

impl Peers {
    /// With no call open yet.
    pub fn new(access: Access) -> Self {
        Self { access, calls: Mutex::default() }
    }

    /// Passes what the worker at `port` delivers to `take`. The error says why it does not answer.
    pub fn fetch<'a, 'b>(
        &'a self,
        port: &'a Port,
        wanted: Wanted,
        take: &'a Taker<'b>,
    ) -> BoxedFuture<'a, Result<(), String>> {
        Box::pin(self.exchange(port, wanted, take))
    }

    async fn exchange(&self, port: &Port, wanted: Wanted, take: &Taker<'_>) -> Result<(), String> {
        let resting = self.calls.lock().remove(port);
        // A call may have broken while it rested, so only the failure of a new one means anything.
        let resumed = match resting {
            Some(call) => call.ask(wanted.clone()).await.ok(),
            None => None,
        };
        let (mut call, mut parcel) = match resumed {
            Some(resumed) => resumed,
            None => self.open(port).await?.ask(wanted).await?,
        };
        loop {
            take(parcel.deliveries).await;
            if parcel.is_last {
                self.calls.lock().insert(port.clone(), Call { used_at: Instant::now(), ..call });
                return Ok(());
            }
            parcel = call.next().await?;
        }
    }

    async fn open(&self, port: &Port) -> Result<Call, String> {
        self.calls.lock().retain(|_, call| call.used_at.elapsed() < IDLE_TIME);
        let activity = Activity::default();
        let mut client =
            connect_to_worker(&self.access, port, activity.clone()).map_err(|error| error.to_string())?;
        let (requests, outgoing) = mpsc::unbounded_channel();
        let parcels =
            patiently(&activity, client.exchange(UnboundedReceiverStream::new(outgoing))).await?.into_inner();
        Ok(Call { requests, parcels, activity, used_at: Instant::now() })
    }
}

impl Call {
    /// Returns the first parcel of the answer.
    async fn ask(mut self, wanted: Wanted) -> Result<(Self, Parcel), String> {
        // A call that has closed shows on the side of the parcels too.
        let _ = self.requests.send(wanted);
        self.next().await.map(|parcel| (self, parcel))
    }

    async fn next(&mut self) -> Result<Parcel, String> {
        patiently(&self.activity, self.parcels.message()).await?.ok_or_else(|| "it has ended the call".into())
    }
}

async fn patiently<T>(
    activity: &Activity,
    call: impl Future<Output = Result<T, Status>>,
) -> Result<T, String> {
    let answer = activity
        .unless_stalled(PATIENCE, call)
        .await
        .ok_or_else(|| format!("no answer in {} s", PATIENCE.as_secs()))?;
    answer.map_err(|status| root_cause(&status))
}
