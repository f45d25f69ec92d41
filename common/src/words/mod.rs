//! The words of a language themselves: listing them, finding one, drawing them at random, and estimating
//! their number where it cannot be counted.
//!
//! A [`Lister`] and a [`Finder`] run depth-first units. Each takes a stack of [`Branch`]es and a budget, and
//! returns the stack that is left. That can be dealt out to new units in any grouping.

mod branch;
mod find;
mod list;
mod longest;
mod ties;

pub use self::branch::{BadPrefix, Branch};
pub use self::find::{Finder, Search};
pub use self::list::Lister;
pub use self::longest::{Longest, longest};
