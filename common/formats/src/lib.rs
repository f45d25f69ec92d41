//! From text or the name of a family to a problem, and from there back to text or a picture.
//!
//! These items serve the other crates of `shellcount`, and may change in any release.

pub mod draw;
pub mod family;
pub mod read;
pub mod record;
pub mod write;
