//! Sets of names, which become sets of numbered vertices as they are read.

use std::collections::HashMap;

use shellcount_core::complex::Vertex;
use shellcount_core::limits::{MAX_NAME_BYTES, MAX_VERTICES, TooLarge, check_size};
use shellcount_core::sort;

use crate::name::{is_name, natural_order};

/// The sets so far. Their vertices are numbered in the order in which they came.
#[derive(Default)]
pub struct NamedSets {
    /// For each name, its vertex and the number of the last set that holds it.
    pub vertices: HashMap<String, (Vertex, usize)>,
    /// The last is still open.
    pub sets: Vec<Vec<Vertex>>,
    incidences: usize,
}

/// Why a name cannot be added.
pub enum Refusal {
    /// The set has it already.
    Repeated,
    /// It has too many bytes.
    LongName,
    /// It is empty, or holds a control character.
    BadName,
    /// The sets are past a limit.
    TooLarge(TooLarge),
}

impl NamedSets {
    /// Starts a set.
    pub fn open(&mut self) -> Result<(), TooLarge> {
        self.sets.push(Vec::new());
        check_size(self.sets.len(), self.incidences)
    }

    /// Adds a vertex to the set that was opened last.
    pub fn add(&mut self, name: &str) -> Result<(), Refusal> {
        let (set, next) = (self.sets.len(), self.vertices.len());
        let vertex = match self.vertices.get_mut(name) {
            Some((_, last)) if *last == set => return Err(Refusal::Repeated),
            Some((vertex, last)) => {
                *last = set;
                *vertex
            }
            None if name.len() > MAX_NAME_BYTES => return Err(Refusal::LongName),
            None if !is_name(name) => return Err(Refusal::BadName),
            None if next == MAX_VERTICES => return Err(Refusal::TooLarge(TooLarge::Vertices)),
            None => {
                self.vertices.insert(name.to_owned(), (next as Vertex, set));
                next as Vertex
            }
        };
        self.sets[set - 1].push(vertex);
        self.incidences += 1;
        check_size(set, self.incidences).map_err(Refusal::TooLarge)
    }

    /// The names in their natural order, and the sets with their vertices numbered so, each in rising order.
    pub fn finish(self) -> (Vec<String>, Vec<Vec<Vertex>>) {
        let (mut named, mut sets) = (Vec::from_iter(self.vertices), self.sets);
        sort::by(&mut named, |a, b| natural_order(&a.0, &b.0));
        let (mut ranks, mut names) = (vec![0; named.len()], Vec::with_capacity(named.len()));
        for (name, (vertex, _)) in named {
            ranks[vertex as usize] = names.len() as Vertex;
            names.push(name);
        }
        for set in &mut sets {
            set.iter_mut().for_each(|vertex| *vertex = ranks[*vertex as usize]);
            sort::numbers(set);
        }
        (names, sets)
    }
}
