//! Counts, exactly, the orders of some letters in which what may come next depends only on the *set* of the
//! letters so far. Shellings of a complex and linear extensions of a poset are such orders.
//!
//! Implement the two required methods of [`Language`], and call [`count`]:
//!
//! ```
//! use shellcount_common::{Language, Letter, LetterSet, count};
//!
//! /// The orders of 0, 1, …, n − 1 in which no letter stands at its own position.
//! struct Derangements(usize);
//!
//! impl Language for Derangements {
//!     fn letters(&self) -> usize {
//!         self.0
//!     }
//!
//!     fn may_follow(&self, setment: &LetterSet, suffix: Letter) -> bool {
//!         setment.len() != suffix
//!     }
//! }
//!
//! assert_eq!(count(Derangements(10))?.to_string(), "1334961");
//! # Ok::<(), shellcount_common::CountError>(())
//! ```
//!
//! The work grows with the number of sets that words can reach, and not with the number of words. The
//! optional methods cut it further: a [`Rule`] for each letter, the [bonds](Language::bonds) that let a set
//! fall into parts, and a [`Structure`] that shows the symmetries.
//!
//! This crate is the mathematics and the search of `shellcount`. It is synchronous, with no network. The
//! items documented here are its interface. The hidden modules serve the other crates of `shellcount`, and
//! may change in any release.

pub use language::{Direction, Language, Rule};
pub use num_bigint::BigUint;
pub use search::{CountError, count};
pub use set::{Letter, LetterSet};
pub use symmetry::Structure;

mod effort;
mod kernel;
mod set;
mod shard;

#[doc(hidden)]
pub mod certificate;

#[doc(hidden)]
pub mod complex;

#[doc(hidden)]
pub mod crew;

#[doc(hidden)]
pub mod decide;

#[doc(hidden)]
pub mod draw;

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

#[doc(hidden)]
pub mod write;
