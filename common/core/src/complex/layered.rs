//! A complex, or the link of one of its faces, arranged for deciding.
//!
//! A shellable complex has a shelling in which the sizes of the facets never rise (Björner and Wachs). What
//! may come next depends only on the set placed so far. So each *layer*, the facets of one size, is a
//! problem of its own: to add them after all the larger facets.
//!
//! Facets are numbered here by falling size and then by their vertices, and vertices in their given order.

use std::cmp::Reverse;
use std::ops::Range;

use itertools::Itertools;

use super::holders::Holders;
use super::lists::Lists;
use super::ridges::Ridges;
use super::{Complex, Vertex};
use crate::sort::{self, Ascending};
use crate::{Letter, LetterSet};

/// A complex or a link, with its facets sorted into layers and its ridges indexed.
pub struct Layered<'a> {
    /// The whole input.
    pub complex: &'a Complex,
    /// The face of `complex` that this is the link of.
    pub face: Vec<Vertex>,
    /// The vertices of each facet.
    pub facets: Lists<Vertex>,
    /// The layers, from the largest facets down.
    pub layers: Vec<Layer>,
    /// Finds the facets that contain a face.
    pub holders: Holders,
    /// The ridges of all the facets.
    pub ridges: Ridges,
    /// The number of each facet in `complex`.
    pub letters: Vec<Letter>,
    /// The number of each vertex in `complex`.
    pub vertices: Vec<Vertex>,
}

/// The facets that have `size` vertices.
#[derive(Clone, Debug)]
pub struct Layer {
    /// The number of vertices in each facet.
    pub size: usize,
    /// The numbers of the facets.
    pub facets: Range<usize>,
}

impl<'a> Layered<'a> {
    /// Sorts and indexes a whole complex.
    pub fn new(complex: &'a Complex) -> Self {
        let mut letters = (0..complex.facet_count()).collect_vec();
        sort::by_key(&mut letters, |&letter| (Reverse(complex.facet(letter).len()), complex.facet(letter)));
        let mut facets = Lists::new();
        letters.iter().for_each(|&letter| facets.push(complex.facet(letter).iter().copied()));
        Self::index(complex, Vec::new(), facets, letters, (0..complex.vertex_count() as Vertex).collect())
    }

    fn index(
        complex: &'a Complex,
        face: Vec<Vertex>,
        facets: Lists<Vertex>,
        letters: Vec<Letter>,
        vertices: Vec<Vertex>,
    ) -> Self {
        let mut layers: Vec<Layer> = Vec::new();
        for (facet, members) in facets.iter().enumerate() {
            match layers.last_mut() {
                Some(layer) if layer.size == members.len() => layer.facets.end += 1,
                _ => layers.push(Layer { size: members.len(), facets: facet..facet + 1 }),
            }
        }
        let holders = Holders::new(&facets, vertices.len());
        let ridges = Ridges::new(&facets, &holders);
        Self { complex, face, facets, layers, holders, ridges, letters, vertices }
    }

    /// The link of `face`, given all the facets that hold it, in rising order.
    pub fn link(&self, face: &[Vertex], star: &[usize]) -> Self {
        let rest = |facet: usize| self.facets[facet].iter().filter(|v| face.binary_search(v).is_err());
        let mut kept = star.iter().flat_map(|&facet| rest(facet)).copied().collect_vec();
        sort::numbers(&mut kept);
        kept.dedup();
        let mut facets = Lists::new();
        for &facet in star {
            facets.push(rest(facet).map(|vertex| kept.partition_point(|other| other < vertex) as Vertex));
        }
        let original = |&vertex: &Vertex| self.vertices[vertex as usize];
        let face = face.iter().map(original).chain(self.face.iter().copied()).ascending().collect();
        let letters = star.iter().map(|&facet| self.letters[facet]).collect();
        Self::index(self.complex, face, facets, letters, kept.iter().map(original).collect())
    }

    /// The first `count` facets.
    pub fn prefix(&self, count: usize) -> LetterSet {
        LetterSet::of(self.facets.len(), 0..count)
    }

    /// Sets `face` to the vertices of `facet` whose opposite ridges are covered.
    #[inline]
    pub fn restriction(&self, facet: usize, is_covered: impl Fn(usize) -> bool, face: &mut Vec<Vertex>) {
        let opposite = self.facets[facet].iter().zip(&self.ridges.of_facet[facet]);
        face.clear();
        face.extend(opposite.filter(|&(_, &ridge)| is_covered(ridge as usize)).map(|(&vertex, _)| vertex));
    }

    /// Whether no facet of `placed` holds `restriction`, which `placed` gives to a facet of `size` vertices.
    #[inline]
    pub fn is_open(&self, restriction: &[Vertex], size: usize, placed: &LetterSet) -> bool {
        // A restriction that lacks one vertex is the one ridge that is not covered.
        restriction.len() + 1 >= size || self.holders.find(restriction, placed).is_none()
    }

    /// Whether each ridge of the largest facets lies in at most two of them.
    pub fn top_is_pseudomanifold(&self) -> bool {
        self.top_ridges().all(|ridge| self.ridges.facets[ridge].len() <= 2)
    }

    /// The ridges of the largest facets.
    pub fn top_ridges(&self) -> Range<usize> {
        let top = self.layers.first().map_or(0..0, |layer| layer.facets.clone());
        0..self.ridges.of_facet.range(top).flatten().max().map_or(0, |&last| last as usize + 1)
    }

    /// The ridges of the largest facets that lie in one facet only.
    pub fn top_boundary(&self) -> Lists<Vertex> {
        let mut boundary = Lists::new();
        let unshared = self.top_ridges().filter(|&ridge| !self.ridges.is_shared(ridge));
        unshared.for_each(|ridge| boundary.push(self.ridge_vertices(ridge)));
        boundary
    }

    /// Another complex, whose facets are in order of falling size and stand for no letters.
    pub fn on_same_vertices(&self, facets: Lists<Vertex>) -> Self {
        Self::index(self.complex, self.face.clone(), facets, Vec::new(), self.vertices.clone())
    }

    /// The vertices of a ridge.
    pub fn ridge_vertices(&self, ridge: usize) -> Vec<Vertex> {
        let (facet, mut face) = (self.ridges.facets[ridge][0] as usize, Vec::new());
        self.restriction(facet, |other| other != ridge, &mut face);
        face
    }

    /// The name of a vertex in the input.
    pub fn name(&self, vertex: Vertex) -> String {
        self.complex.vertex_name(self.vertices[vertex as usize]).to_owned()
    }

    /// The names of the vertices of a face.
    pub fn names(&self, face: &[Vertex]) -> Vec<String> {
        face.iter().map(|&vertex| self.name(vertex)).collect()
    }

    /// The facets without cops, by their letters in rising order.
    pub fn without_cops(&self) -> Vec<Letter> {
        let has_no_cop = |&facet: &usize| {
            !self.ridges.of_facet[facet].iter().any(|&ridge| self.ridges.is_shared(ridge as usize))
        };
        (0..self.facets.len()).filter(has_no_cop).map(|facet| self.letters[facet]).ascending().collect()
    }

    /// For each facet a hooligan that no cop polices, by their letters, unless some facet has none.
    pub fn unpoliceable_hooligans(&self) -> Option<Vec<(Letter, Letter)>> {
        let (mut others, mut face) = (LetterSet::full(self.facets.len()), Vec::new());
        let hooligan = |facet| {
            self.restriction(facet, |ridge| self.ridges.is_shared(ridge), &mut face);
            others.remove(facet);
            let found = self.holders.find(&face, &others);
            others.insert(facet);
            Some((self.letters[facet], self.letters[found?]))
        };
        let pairs: Vec<_> = (0..self.facets.len()).map(hooligan).collect::<Option<_>>()?;
        (!pairs.is_empty()).then(|| pairs.into_iter().ascending().collect())
    }
}
