//! The ways to the shards, for as long as a session lasts: the coordinator, the store and the other workers.

use std::sync::Arc;

use shellcount_proto::access::Access;
use shellcount_proto::connect::ConnectError;
use shellcount_proto::store::Store;
use shellcount_transport::channel::{Client, connect_lazily};
use shellcount_transport::peers::Peers;

use crate::Config;
use crate::shared_store::SharedStore;

#[derive(Clone)]
pub(crate) struct Routes {
    /// A connection of its own, so that no heartbeat waits behind a shard.
    pub coordinator: Client,
    /// If this machine sees it.
    store: Option<SharedStore>,
    pub peers: Arc<Peers>,
}

impl Routes {
    pub(crate) fn new(config: &Config, access: &Access, cluster: u64) -> Result<Self, ConnectError> {
        let root = config.store.as_ref().or(access.store.as_ref());
        let store = root.and_then(|root| SharedStore::checked(Store::at(root, cluster)));
        Ok(Self { coordinator: connect_lazily(access)?, store, peers: Peers::new(access.clone()).into() })
    }

    /// None if files go through the coordinator.
    pub(crate) fn store(&self) -> Option<&SharedStore> {
        self.store.as_ref().filter(|store| store.is_usable())
    }
}
