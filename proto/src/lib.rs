//! What the parties of a shellcount cluster share: the gRPC protocol, the way to find and reach a
//! coordinator, and the shard files.
//!
//! The stable interface is `cluster.proto`. The Rust items serve the other crates of `shellcount`, and may
//! change in any release.

#[doc(hidden)]
pub mod access;
#[doc(hidden)]
pub mod connect;
#[doc(hidden)]
pub mod listing;
#[doc(hidden)]
pub mod message;
#[doc(hidden)]
pub mod store;
#[doc(hidden)]
pub mod token;
#[doc(hidden)]
pub mod word_plan;

/// The code that is made from `cluster.proto`.
#[doc(hidden)]
#[allow(clippy::large_enum_variant)]
pub mod wire {
    tonic::include_proto!("shellcount.v1");

    /// The description of the protocol that gRPC reflection serves.
    pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
}

/// Raised whenever a party of the version before would misunderstand one of this version.
pub const PROTOCOL_VERSION: u32 = 1;

/// No party sends or accepts a larger message.
pub const MOST_MESSAGE_BYTES: usize = 64 << 20;
