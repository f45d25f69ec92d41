//! Orders on the command line and on standard output. What is printed can be read back.

mod names;
mod printing;
mod word;

pub use self::names::Names;
pub use self::printing::{Orders, report_none};
pub use self::word::read_word;
