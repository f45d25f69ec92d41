//! Bit-sliced kernels, which work on 512 sets at once.
//!
//! A batch of sets is turned on its side, so that one *plane* holds the same letter's bit of every set.
//! Testing a rule, flooding a part and permuting letters then become plain logic on planes: one machine
//! instruction serves 512 sets, and the width of a set plays no role. The code is written once, and
//! compiled for each instruction set in `processor`. Only the transposition has a second form, for AVX2.
//!
//! Everywhere here, a list of sets is a flat slice with the same number of words for each.

mod bond_graph;
mod circuit;
mod flags;
mod flood;
mod pendants;
pub(crate) mod plane;
mod processor;
pub(crate) mod transpose;
mod width;

pub use self::bond_graph::{BondGraph, Parts};
pub use self::circuit::Circuit;
pub(crate) use self::flags::Flags;
pub(crate) use self::flood::BatchFlood;
pub(crate) use self::pendants::Pendants;
pub use self::plane::Planes;
pub(crate) use self::processor::prefetch;
pub use self::processor::{InstructionSet, Processor};
pub(crate) use self::width::{Fixed, Width, with_width};

#[cfg(test)]
pub(crate) mod tests;
