//! Which faces of a list are facets.

use std::cmp::Reverse;
use std::collections::HashSet;

use itertools::Itertools;
use shellcount_core::LetterSet;
use shellcount_core::complex::Vertex;
use shellcount_core::complex::holders::Holders;
use shellcount_core::complex::lists::Lists;
use shellcount_core::sort::Ascending;

/// What a face is to the others of its list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FaceKind {
    /// It lies in no other, and is the first of its copies.
    Facet,
    /// It came before.
    Repeated,
    /// It lies in a larger one.
    Contained,
}

/// The kind of each face. Its vertices must be in rising order.
///
/// Faces are taken from the largest size down, and each is looked for in the stars of the larger facets.
pub fn classify(faces: &[Vec<Vertex>], vertices: usize) -> Vec<FaceKind> {
    let mut seen = HashSet::with_capacity(faces.len());
    let mut kinds = faces
        .iter()
        .map(|face| if seen.insert(face) { FaceKind::Facet } else { FaceKind::Repeated })
        .collect_vec();
    if faces.iter().map(Vec::len).all_equal() {
        return kinds;
    }
    let distinct = (0..faces.len()).filter(|&face| kinds[face] == FaceKind::Facet);
    let by_size = distinct.ascending_by(|&face| (Reverse(faces[face].len()), &faces[face])).collect_vec();
    let mut sorted = Lists::new();
    by_size.iter().for_each(|&face| sorted.push(faces[face].iter().copied()));
    let holders = Holders::new(&sorted, vertices);
    let mut larger_facets = LetterSet::empty(by_size.len());
    let mut start = 0;
    for same_size in by_size.chunk_by(|&a, &b| faces[a].len() == faces[b].len()) {
        for &face in same_size
            .iter()
            .filter(|&&face| start > 0 && holders.find(&faces[face], &larger_facets).is_some())
        {
            kinds[face] = FaceKind::Contained;
        }
        for (position, _) in (start..).zip(same_size).filter(|&(_, &face)| kinds[face] == FaceKind::Facet) {
            larger_facets.insert(position);
        }
        start += same_size.len();
    }
    kinds
}
