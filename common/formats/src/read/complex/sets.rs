//! The sets of one entry, as every reader collects them, and the step from those to a complex.

use itertools::Itertools;
use shellcount_construct::{FaceKind, classify};
use shellcount_core::complex::{Complex, Vertex};
use shellcount_core::limits::MAX_NAME_BYTES;
use shellcount_scan::name::{is_name, twins};
use shellcount_scan::named_sets::{NamedSets, Refusal};

use super::fault::ComplexFault;
use crate::read::Text;
use crate::read::error::{Fault, Misread, excerpt, fault_at};
use crate::read::warning::{DroppedFace, Noted, Remark, Remarks};

/// A warning gives the places of this many dropped faces.
const MAX_LISTED: usize = 50;

/// Sets of named vertices, each with the byte at which it starts.
#[derive(Default)]
pub(super) struct Sets {
    named: NamedSets,
    starts: Vec<usize>,
    pub remarks: Remarks,
}

impl Sets {
    /// The facets of a complex that was built from the text at byte `at`.
    pub fn of_complex(built: Noted<Complex>, at: usize) -> Result<Self, Misread> {
        let mut sets = Self { remarks: built.remarks, ..Self::default() };
        for facet in built.value.facets() {
            sets.open(at)?;
            facet.iter().try_for_each(|&vertex| sets.add(built.value.vertex_name(vertex), at))?;
        }
        Ok(sets)
    }

    /// Starts a set.
    pub fn open(&mut self, at: usize) -> Result<(), Misread> {
        self.starts.push(at);
        self.named.open().or_else(|limit| fault_at(at, limit))
    }

    /// Adds a vertex to the set that was opened last.
    pub fn add(&mut self, name: &str, at: usize) -> Result<(), Misread> {
        match self.named.add(name) {
            Ok(()) => Ok(()),
            Err(Refusal::Repeated) => fault_at(at, ComplexFault::RepeatedVertex(excerpt(name))),
            Err(Refusal::LongName) => fault_at(at, Fault::LongName),
            Err(Refusal::BadName) => fault_at(at, Fault::BadName),
            Err(Refusal::TooLarge(limit)) => fault_at(at, limit),
        }
    }

    /// The name of each vertex, in no order.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.named.vertices.keys().map(String::as_str)
    }

    /// Gives the vertices, which are numbers, the names that polymake keeps for them: one for each vertex in
    /// rising order, or one for each number from 0 on.
    pub fn relabel(&mut self, labels: &[String], at: usize) {
        let numbers: Option<Vec<_>> = self
            .named
            .vertices
            .iter()
            .map(|(name, &vertex)| Some((name.parse::<usize>().ok()?, vertex)))
            .collect();
        let numbers = numbers.into_iter().flatten().sorted_unstable().collect_vec();
        let by_rank = labels.len() == numbers.len();
        let fit = by_rank || numbers.last().is_some_and(|last| Some(last.0) == labels.len().checked_sub(1));
        let are_names = labels.iter().all(|label| is_name(label) && label.len() <= MAX_NAME_BYTES)
            && labels.iter().all_unique();
        // `1` and `01` are two vertices with one number, which cannot tell their labels apart.
        let are_numbered = numbers.iter().map(|entry| entry.0).dedup().count() == self.named.vertices.len();
        if !fit || !are_names || !are_numbered {
            return self.remarks.add(at, Remark::Labels);
        }
        let label =
            |(rank, (number, vertex))| (String::clone(&labels[if by_rank { rank } else { number }]), vertex);
        self.named.vertices = numbers.into_iter().enumerate().map(label).collect();
    }

    /// Warns if the sets, which have these `labels`, may be the neighbours or the upper covers of their labels: some
    /// label has no set, or each vertex is a label and no set holds its own.
    pub fn note_adjacency(&mut self, labels: &[String]) {
        let vertices = labels.iter().map(|label| self.named.vertices.get(label).map(|entry| entry.0));
        let lacks_own =
            |(vertex, set): (Option<_>, &Vec<_>)| vertex.is_none_or(|vertex| !set.contains(&vertex));
        let are_neighbours = labels.len() == self.named.sets.len()
            && vertices.clone().flatten().count() == self.named.vertices.len()
            && vertices.zip(&self.named.sets).all(lacks_own);
        if are_neighbours || labels.len() > self.named.sets.len() {
            self.remarks.add_unplaced(Remark::Adjacency);
        }
    }

    /// Numbers the vertices in the natural order of their names, and drops the faces that are not facets if asked to.
    pub fn finish(self, text: &Text, keeps_only_facets: bool) -> Result<Noted<Complex>, Misread> {
        let Self { named, starts, mut remarks } = self;
        if named.vertices.is_empty() {
            return Err(Misread { at: starts.first().copied(), fault: Fault::Empty });
        }
        let (names, mut sets) = named.finish();
        if let Some((a, b)) = twins(&names) {
            remarks.add_unplaced(Remark::Twins(excerpt(a), excerpt(b)));
        }
        if keeps_only_facets && let Some(remark) = keep_facets(&mut sets, names.len(), &starts, text) {
            remarks.add_unplaced(remark);
        }
        Ok(Noted { value: Complex::new(names, sets), remarks })
    }
}

fn keep_facets(
    sets: &mut Vec<Vec<Vertex>>,
    vertices: usize,
    starts: &[usize],
    text: &Text,
) -> Option<Remark> {
    let kinds = classify(sets, vertices);
    let dropped = kinds.iter().zip(starts).filter(|&(&kind, _)| kind != FaceKind::Facet);
    let face = |(&kind, &at)| DroppedFace { place: text.place(at), repeated: kind == FaceKind::Repeated };
    let first = dropped.take(MAX_LISTED).map(face).collect_vec();
    let mut kind = kinds.iter();
    sets.retain(|_| kind.next() == Some(&FaceKind::Facet));
    (!first.is_empty()).then_some(Remark::Dropped { first, listed: starts.len(), kept: sets.len() })
}
