//! Seeded property tests: the library against brute force.

mod rows;
mod words;
