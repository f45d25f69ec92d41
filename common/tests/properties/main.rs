//! Seeded property tests: the library against brute force.

mod chance;
mod counting;
mod languages;
mod rows;
mod words;
