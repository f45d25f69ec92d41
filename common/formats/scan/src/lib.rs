//! The loops of the readers that touch every byte of a text: they cut it into tokens or cells, and number its names.
//! They stand apart from `shellcount-formats`, which gives those a meaning, so that they alone are optimised.
//!
//! These items serve that crate, and may change in any release.

pub mod cells;
pub mod characters;
pub mod lexer;
pub mod name;
pub mod named_sets;
