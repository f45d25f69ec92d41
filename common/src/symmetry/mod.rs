//! The symmetries of a language, and representatives of the orbits of sets.
//!
//! A language shows a [`Structure`]. [`Group::of`] finds its automorphisms by individualisation and
//! refinement, and a [`Descent`] moves a set of letters to the representative of its orbit.

mod anchoring;
mod automorphisms;
mod descent;
mod graph;
mod group;
mod partition;
mod path;
mod structure;
#[cfg(test)]
mod tests;
mod transversal;

pub(crate) use self::anchoring::Anchoring;
pub use self::descent::Descent;
pub use self::group::Group;
pub use self::structure::Structure;
