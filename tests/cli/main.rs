//! The real binary, end to end.

mod binary;

mod frame;
mod rows;
