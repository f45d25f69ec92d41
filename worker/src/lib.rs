//! The worker of a shellcount cluster: it takes a unit, runs it with the same engine as a local count, and
//! reports. It holds the states that its units reach, and serves them to the other workers. All of those can be
//! made again, so it may be killed at any moment.
//!
//! These items serve the `shellcount` binary, and may change in any release.

mod attempt;
mod blocking_client;
mod cache;
mod config;
mod fetch;
mod output;
mod port;
mod routes;
mod saves;
mod session;
mod shared_store;
mod stack;
mod sweep;
mod upload;
mod usage;
mod words;

pub use crate::config::{Config, WorkerError};
pub use crate::session::work;
