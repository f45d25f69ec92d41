//! The real binary, end to end.

mod binary;

mod count;
mod frame;
mod rows;
