//! Copying held shards to files in the store, beside whatever unit the worker is running.

use std::sync::Arc;
use std::time::Duration;

use shellcount_proto::store::KeyShardWriter;
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::saved::Outcome;
use shellcount_proto::wire::{Failure, Save, Saved, Shard, ShardName, Slice};
use shellcount_transport::holdings::{HeldShard, Holdings};
use tokio::sync::{Semaphore, watch};
use tokio::task::{JoinSet, spawn_blocking};

use crate::blocking_client::BlockingClient;
use crate::routes::Routes;
use crate::upload::Sink;

const MAX_AT_ONCE: usize = 4;

/// The saves of one session. They end with it, and the next session is asked anew.
pub(crate) struct Saves {
    holdings: Arc<Holdings>,
    routes: watch::Receiver<Option<Routes>>,
    running: JoinSet<Saved>,
    turns: Arc<Semaphore>,
}

impl Saves {
    pub(crate) fn new(holdings: Arc<Holdings>, routes: watch::Receiver<Option<Routes>>) -> Self {
        Self { holdings, routes, running: JoinSet::new(), turns: Arc::new(Semaphore::new(MAX_AT_ONCE)) }
    }

    pub(crate) fn start(&mut self, Save { held, level, file }: Save) {
        let (held, name) = (held.unwrap_or_default(), file.unwrap_or_default());
        let (holdings, turns) = (self.holdings.clone(), self.turns.clone());
        let (network, cancel) = BlockingClient::new(self.routes.clone());
        let save = move || {
            let sections = holdings.sections(held, level)?;
            let shard = write_file(&network, (held, &sections), name, Duration::MAX)?;
            // A unit here that is told to read the file can take the same blocks from memory.
            holdings.insert(name, sections);
            Ok(shard)
        };
        self.running.spawn(async move {
            let (_turn, _cancel_when_dropped) = (turns.acquire().await, cancel);
            let saved =
                spawn_blocking(save).await.unwrap_or_else(|panic| Err(Failure::new(Kind::Error, panic)));
            Saved { file, outcome: Some(saved.map_or_else(Outcome::Failure, Outcome::Shard)) }
        });
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.running.is_empty()
    }

    /// Never ready while there is no save.
    pub(crate) async fn next(&mut self) -> Saved {
        match self.running.join_next().await {
            Some(saved) => saved.unwrap_or_default(),
            None => std::future::pending().await,
        }
    }
}

/// Writes the sections of the shard `held` as the file `name`. They stand for about `work_time` of work.
pub(crate) fn write_file(
    network: &BlockingClient,
    (held, sections): (ShardName, &HeldShard),
    name: ShardName,
    work_time: Duration,
) -> Result<Shard, Failure> {
    let ((mut writer, header), mut sink) = (KeyShardWriter::new(name), Sink::open(network, name)?);
    sink.write([header])?;
    for section in sections.values().rev() {
        section.parts(held, Slice::piece(0, 1)).try_for_each(|part| sink.write([part.read()?.1]))?;
        let indices = section.runs.iter().map(|run| &run.index);
        sink.write([writer.close_section(section.description.clone(), indices)])?;
    }
    sink.finish(work_time)?;
    Ok(writer.finish())
}
