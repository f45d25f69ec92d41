//! The symmetries of a language, and representatives of the orbits of sets.

mod structure;

pub use self::structure::Structure;
