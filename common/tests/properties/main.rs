//! Seeded property tests: the library against brute force.

mod counting;
mod languages;
mod rows;
mod words;
