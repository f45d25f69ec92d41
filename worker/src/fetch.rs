//! Getting the inputs of a unit: from this worker's own shards, from the other workers, and from the store.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use rand::seq::SliceRandom;
use shellcount_proto::message::Fetched;
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::{Delivery, Failure, Input, Port, Slice, Wanted};
use shellcount_transport::BoxedFuture;
use shellcount_transport::channel::Client;
use shellcount_transport::holdings::Part;
use tokio::sync::{Semaphore, mpsc};
use tokio::task::JoinSet;

use crate::attempt::Unit;
use crate::blocking_client::failed_call;
use crate::routes::Routes;

/// Each download may have some megabytes on their way, so only this many run at once.
const MAX_DOWNLOADS: usize = 16;

/// What fetching has cost.
#[derive(Default)]
pub(crate) struct Traffic {
    pub bytes_from_store: u64,
    pub bytes_from_workers: u64,
    pub waiting: Duration,
}

enum Source {
    Store,
    Worker,
}

type Arrival = (Source, Vec<Delivery>);
type Arrivals = mpsc::Sender<Arrival>;

/// The blocks of some inputs that overlap a slice. The worker's own come first, while the others are on their way.
pub(crate) struct Blocks<'a> {
    unit: &'a Unit,
    traffic: &'a mut Traffic,
    own: Vec<Part>,
    from_shared_store: Box<dyn Iterator<Item = Fetched> + Send + 'a>,
    arrivals: mpsc::Receiver<Arrival>,
    arrived: Vec<Delivery>,
    /// Dropping it ends them.
    _downloads: JoinSet<()>,
}

impl<'a> Blocks<'a> {
    pub(crate) fn fetch(
        unit: &'a Unit,
        routes: &'a Routes,
        (inputs, holders): (Vec<Input>, &[Port]),
        slice: Slice,
        traffic: &'a mut Traffic,
    ) -> Self {
        let (mut own, mut by_holder) = (Vec::new(), BTreeMap::<Option<u32>, Vec<Input>>::new());
        for input in inputs {
            match unit.holdings.parts(&input, slice) {
                Ok(parts) => own.extend(parts),
                Err(_) => by_holder.entry(input.holder).or_default().push(input),
            }
        }
        let files = routes.store().and_then(|shared| Some((shared, by_holder.remove(&None)?)));
        let from_shared_store = files.into_iter().flat_map(move |(shared, inputs)| {
            inputs.into_iter().flat_map(move |input| {
                let name = input.name();
                shared
                    .store
                    .blocks(&input, slice)
                    .map(move |block| Ok((name, block.map_err(|error| shared.fail(error))?)))
            })
        });

        // In a random order, so that the readers of a round do not all start with the same holder.
        let mut by_holder = Vec::from_iter(by_holder);
        by_holder.shuffle(&mut rand::rng());
        let ((sender, arrivals), turns) =
            (mpsc::channel(MAX_DOWNLOADS), Arc::new(Semaphore::new(MAX_DOWNLOADS)));
        let mut downloads = JoinSet::new();
        for (holder, inputs) in by_holder {
            let port = holder.map(|holder| holders.get(holder as usize).cloned().unwrap_or_default());
            let (routes, sender, turns) = (routes.clone(), sender.clone(), turns.clone());
            let download = async move {
                let (_turn, wanted) = (turns.acquire().await, Wanted { slice: Some(slice), inputs });
                let downloaded = match port {
                    Some(port) => from_worker(&routes, &port, wanted, &sender).await,
                    None => from_coordinator(routes.coordinator, wanted, &sender).await,
                };
                if let Err(failure) = downloaded {
                    let _ = sender.send(failed(failure)).await;
                }
            };
            downloads.spawn_on(download, &unit.network.runtime);
        }
        Self {
            unit,
            traffic,
            own,
            from_shared_store: Box::new(from_shared_store),
            arrivals,
            arrived: Vec::new(),
            _downloads: downloads,
        }
    }

    /// Waits for the next blocks from elsewhere. None if there are no more.
    fn wait(&mut self) -> Option<Arrival> {
        if let Some(fetched) = self.from_shared_store.next() {
            return Some((Source::Store, vec![fetched.into()]));
        }
        self.unit.network.wait(self.arrivals.recv()).unwrap_or_else(|cancelled| Some(failed(cancelled)))
    }
}

impl Iterator for Blocks<'_> {
    type Item = Fetched;

    fn next(&mut self) -> Option<Fetched> {
        if let Some(part) = self.own.pop() {
            return Some(part.read());
        }
        while self.arrived.is_empty() {
            let started = Instant::now();
            let arrival = self.wait();
            self.traffic.waiting += started.elapsed();
            let source;
            (source, self.arrived) = arrival?;
            *match source {
                Source::Store => &mut self.traffic.bytes_from_store,
                Source::Worker => &mut self.traffic.bytes_from_workers,
            } += self.arrived.iter().map(|delivery| delivery.block.len() as u64).sum::<u64>();
        }
        self.arrived.pop().map(Into::into)
    }
}

fn failed(failure: Failure) -> Arrival {
    (Source::Worker, vec![Err(failure).into()])
}

async fn from_coordinator(mut client: Client, wanted: Wanted, arrivals: &Arrivals) -> Result<(), Failure> {
    let mut deliveries = client.download(wanted).await.map_err(failed_call)?.into_inner();
    while let Some(delivery) = deliveries.message().await.map_err(failed_call)? {
        let _ = arrivals.send((Source::Store, vec![delivery])).await;
    }
    Ok(())
}

async fn from_worker(
    routes: &Routes,
    port: &Port,
    wanted: Wanted,
    arrivals: &Arrivals,
) -> Result<(), Failure> {
    let shard = wanted.inputs.first().map(Input::name);
    let take = |deliveries| -> BoxedFuture<()> {
        Box::pin(async { drop(arrivals.send((Source::Worker, deliveries)).await) })
    };
    routes.peers.fetch(port, wanted, &take).await.map_err(|cause| {
        let host = if port.host.is_empty() { "the coordinator's host" } else { &port.host };
        let cause = format!("cannot be had from port {} of {host}: {cause}", port.number);
        Failure { shard, ..Failure::new(Kind::Unreachable, cause) }
    })
}
