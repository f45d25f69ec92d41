//! The mathematics and the search of `shellcount`. Synchronous, with no network.
//!
//! The items documented here are the library's interface. The hidden modules serve the other crates of
//! `shellcount`, and may change in any release.

pub use language::{Direction, Language};
pub use search::{CountError, count};
pub use set::{Letter, LetterSet};

mod effort;
mod kernel;
mod set;
mod shard;

#[doc(hidden)]
pub mod certificate;

#[doc(hidden)]
pub mod complex;

#[doc(hidden)]
pub mod decide;

#[doc(hidden)]
pub mod family;

#[doc(hidden)]
pub mod language;

#[doc(hidden)]
pub mod limits;

#[doc(hidden)]
pub mod problem;

#[doc(hidden)]
pub mod read;

#[doc(hidden)]
pub mod rows;

#[doc(hidden)]
pub mod search;

#[doc(hidden)]
pub mod stop;

#[doc(hidden)]
pub mod symmetry;

#[doc(hidden)]
pub mod verify;

#[doc(hidden)]
pub mod words;
