//! What the parties of a shellcount cluster share: the gRPC protocol, the way to find and trust a
//! coordinator, and the shard files.
//!
//! The stable interface is `cluster.proto`. The Rust items serve the other crates of `shellcount`, and may
//! change in any release.

pub mod access;
pub mod connect;
pub mod listen;
pub mod message;
pub mod store;
pub mod tls;
pub mod token;
pub mod word_plan;

/// The code that is made from `cluster.proto`.
#[allow(clippy::large_enum_variant, missing_docs)]
pub mod wire {
    tonic::include_proto!("shellcount.v1");

    /// The description of the protocol that gRPC reflection serves.
    pub const DESCRIPTORS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/descriptors.bin"));
}

/// Raised whenever a party of the version before would misunderstand one of this version.
pub const PROTOCOL_VERSION: u32 = 1;

/// No party sends or accepts a larger message.
pub const MAX_MESSAGE_BYTES: usize = 64 << 20;
