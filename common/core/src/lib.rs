//! The objects that every other crate of `shellcount` works with: sets, complexes, languages, the rows of the
//! e-algorithm, and certificates. Nothing here searches.
//!
//! These items serve the other crates, and may change in any release. `shellcount-common` has the stable ones.

pub mod certificate;
pub mod complex;
pub mod effort;
pub mod language;
pub mod limits;
pub mod problem;
pub mod property;
pub mod row_table;
pub mod rows;
pub mod set;
pub mod sort;
pub mod stop;
mod structure;

pub use self::language::{Direction, Language, Rule};
pub use self::set::{Letter, LetterSet};
pub use self::structure::Structure;
