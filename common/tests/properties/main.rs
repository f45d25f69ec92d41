//! Seeded property tests: the library against brute force.

mod counting;
mod rows;
mod words;
