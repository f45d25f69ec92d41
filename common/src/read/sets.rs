//! The sets of one entry, as every reader collects them, and the step from those to a problem.

use std::cmp::Ordering;
use std::collections::HashMap;

use itertools::Itertools;

use super::error::{DroppedFace, Fault, Misread, Remark, Warning};
use super::maximal::{Standing, standings};
use super::{Entry, Of, Request, Text, languages};
use crate::complex::{Complex, Vertex};
use crate::limits::{MOST_NAME_BYTES, MOST_VERTICES, TooLarge, check_size};

/// A warning gives the places of this many dropped faces.
const MOST_LISTED: usize = 50;

/// Sets of named vertices, each with the byte at which it starts.
#[derive(Default)]
pub(super) struct Sets {
    /// For each name, its vertex and the number of the last set that holds it.
    vertices: HashMap<String, (Vertex, usize)>,
    sets: Vec<Vec<Vertex>>,
    starts: Vec<usize>,
    incidences: usize,
}

impl Sets {
    /// Starts a set.
    pub fn open(&mut self, at: usize) -> Result<(), Misread> {
        self.sets.push(Vec::new());
        self.starts.push(at);
        self.check_size(at)
    }

    /// Adds a vertex to the set that was opened last.
    pub fn add(&mut self, name: &str, at: usize) -> Result<(), Misread> {
        let (set, next) = (self.sets.len(), self.vertices.len());
        let vertex = match self.vertices.get_mut(name) {
            Some((_, last)) if *last == set => return Err(Fault::RepeatedVertex(name.to_owned()).at(at)),
            Some((vertex, last)) => {
                *last = set;
                *vertex
            }
            None if name.len() > MOST_NAME_BYTES => return Err(Fault::LongName.at(at)),
            None if next == MOST_VERTICES => return Err(Fault::from(TooLarge::Vertices).at(at)),
            None => self.vertices.entry(name.to_owned()).or_insert((next as Vertex, set)).0,
        };
        self.sets[set - 1].push(vertex);
        self.incidences += 1;
        self.check_size(at)
    }

    fn check_size(&self, at: usize) -> Result<(), Misread> {
        check_size(self.sets.len(), self.incidences).map_err(|limit| Fault::from(limit).at(at))
    }

    /// Numbers the vertices in the natural order of their names, and drops what the language does not keep.
    pub fn into_entry(self, text: &Text, request: Request) -> Result<Entry, Misread> {
        let Self { vertices, mut sets, starts, .. } = self;
        if sets.is_empty() {
            return Err(Fault::Empty.into());
        }
        let mut ranks = vec![0; vertices.len()];
        let mut names = Vec::with_capacity(vertices.len());
        for (name, (vertex, _)) in vertices.into_iter().sorted_unstable_by(|a, b| natural_order(&a.0, &b.0)) {
            ranks[vertex as usize] = names.len() as Vertex;
            names.push(name);
        }
        for set in &mut sets {
            set.iter_mut().for_each(|vertex| *vertex = ranks[*vertex as usize]);
            set.sort_unstable();
        }
        let mut remarks = Vec::new();
        if request.of.is_none_or(Of::keeps_only_facets) {
            remarks.extend(keep_facets(&mut sets, names.len(), &starts, text));
        }
        let warning = |remark| Warning { origin: text.origin().to_owned(), remark };
        let problem = languages::from_sets(Complex::new(names, sets), request)?;
        Ok(Entry { warnings: remarks.into_iter().map(warning).collect(), ..Entry::of(problem) })
    }
}

fn keep_facets(
    sets: &mut Vec<Vec<Vertex>>,
    vertices: usize,
    starts: &[usize],
    text: &Text,
) -> Option<Remark> {
    let standings = standings(sets, vertices);
    let dropped = standings.iter().zip(starts).filter(|&(&standing, _)| standing != Standing::Facet);
    let face =
        |(&standing, &at)| DroppedFace { place: text.place(at), repeated: standing == Standing::Repeated };
    let first = dropped.take(MOST_LISTED).map(face).collect_vec();
    let mut standing = standings.iter();
    sets.retain(|_| standing.next() == Some(&Standing::Facet));
    (!first.is_empty()).then(|| Remark::Dropped {
        first,
        dropped: starts.len() - sets.len(),
        kept: sets.len(),
    })
}

/// Compares runs of digits as numbers, so that `x2` comes before `x10`.
pub(super) fn natural_order(a: &str, b: &str) -> Ordering {
    fn key(name: &str) -> impl Iterator<Item = (bool, usize, &[u8])> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            let is_number = run[0].is_ascii_digit();
            (!is_number, if is_number { run.len() } else { 0 }, run)
        })
    }
    key(a).cmp(key(b))
}
