//! The stack of a depth-first unit, as fields of a message.

use bytes::Bytes;
use serde::Serialize;
use serde::de::DeserializeOwned;
use shellcount_engine::search::Item;
use shellcount_explore::Branch;
use shellcount_proto::message;

/// What stands on a stack. Each type has its own implementation, so that the code is optimised with this crate.
pub trait Stacked: Sized {
    /// A field for each entry.
    fn encode(stack: &[Self]) -> Vec<Bytes>;

    /// None if a field cannot be read.
    fn decode(fields: &[Bytes]) -> Option<Vec<Self>>;
}

impl Stacked for Item {
    fn encode(stack: &[Self]) -> Vec<Bytes> {
        encode(stack)
    }

    fn decode(fields: &[Bytes]) -> Option<Vec<Self>> {
        decode(fields)
    }
}

impl Stacked for Branch {
    fn encode(stack: &[Self]) -> Vec<Bytes> {
        encode(stack)
    }

    fn decode(fields: &[Bytes]) -> Option<Vec<Self>> {
        decode(fields)
    }
}

/// The most bytes that these fields take in a message.
pub fn size(fields: &[Bytes]) -> usize {
    fields.iter().map(|field| field.len() + 4).sum()
}

fn encode(stack: &[impl Serialize]) -> Vec<Bytes> {
    stack.iter().map(message::encode).collect()
}

fn decode<T: DeserializeOwned>(fields: &[Bytes]) -> Option<Vec<T>> {
    fields.iter().map(|field| postcard::from_bytes(field).ok()).collect()
}
