//! The real binary, end to end.

mod binary;

mod count;
mod deciding;
mod frame;
mod languages;
mod rows;
