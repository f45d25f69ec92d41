//! Seeded property tests: the library against brute force.

mod chance;
mod counting;
mod families;
mod languages;
mod reading;
mod rows;
mod words;
