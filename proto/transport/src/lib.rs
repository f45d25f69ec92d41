//! The code that every message of a shellcount cluster passes through: connections, the HTTP/2 client and server, and
//! the exchange of blocks between workers. Of the cluster's crates, only this one is optimised.
//!
//! These items serve the other crates of `shellcount`, and may change in any release.

pub mod channel;
pub mod connection;
pub mod holder;
pub mod holdings;
pub mod listener;
pub mod listing;
pub mod peers;
pub mod stack;

use std::pin::Pin;

/// A boxed future. Its code is compiled with the crate that boxes it, and not with each crate that awaits it.
pub type BoxedFuture<'a, T> = Pin<Box<dyn Future<Output = T> + Send + 'a>>;

/// Runs `future` in the background. Boxing it spares the runtime a copy of its own code for each type of future.
pub fn spawn(future: impl Future<Output = ()> + Send + 'static) {
    tokio::spawn::<BoxedFuture<'static, ()>>(Box::pin(future));
}
