//! The e-algorithm and its 012e-rows (paper, 3.1 to 3.4).

mod row;

pub use self::row::Row;
