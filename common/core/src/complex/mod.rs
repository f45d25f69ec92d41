//! Simplicial complexes, given by their facets.

pub mod face_numbers;
pub mod holders;
pub mod layered;
pub mod lists;
pub mod ridges;
mod summary;

use serde::{Deserialize, Serialize};

pub use self::summary::{CopsAndHooligans, Summary};
use crate::{Letter, LetterSet, sort};

/// A vertex, numbered from 0.
pub type Vertex = u32;

/// A list of finite sets over named vertices. For shellings the sets are the facets of a complex, and none
/// contains another. For peelings and transversals they are any sets.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Complex {
    names: Vec<String>,
    /// Each in rising order, with no vertex twice.
    facets: Vec<Vec<Vertex>>,
}

impl Complex {
    /// Vertex `v` is called `names[v]`. The facets keep their order.
    pub fn new(names: Vec<String>, mut facets: Vec<Vec<Vertex>>) -> Self {
        for facet in &mut facets {
            sort::numbers(facet);
            facet.dedup();
        }
        let complex = Self { names, facets };
        assert!(complex.is_well_formed(), "a facet has a vertex with no name");
        complex
    }

    /// Vertex `v` is called `v + 1`.
    pub fn numbered(facets: Vec<Vec<Vertex>>) -> Self {
        let vertices = facets.iter().flatten().max().map_or(0, |last| last + 1);
        Self::new((1..=vertices).map(|name| name.to_string()).collect(), facets)
    }

    /// Whether the invariants hold: the check for a complex that was deserialised.
    pub fn is_well_formed(&self) -> bool {
        self.facets.iter().all(|facet| {
            facet.is_sorted_by(|a, b| a < b)
                && facet.last().is_none_or(|&last| (last as usize) < self.names.len())
        })
    }

    /// The facets, each with its vertices in rising order.
    pub fn facets(&self) -> &[Vec<Vertex>] {
        &self.facets
    }

    /// The vertices of one facet, in rising order.
    pub fn facet(&self, facet: Letter) -> &[Vertex] {
        &self.facets[facet]
    }

    /// The number of facets.
    pub fn facet_count(&self) -> usize {
        self.facets.len()
    }

    /// The number of named vertices. Some may lie in no facet.
    pub fn vertex_count(&self) -> usize {
        self.names.len()
    }

    /// The name of a vertex in the input.
    pub fn vertex_name(&self, vertex: Vertex) -> &str {
        &self.names[vertex as usize]
    }

    /// For each vertex, the facets that hold it. Its size is facets × vertices bits.
    pub fn stars(&self) -> Vec<LetterSet> {
        let mut stars = vec![LetterSet::empty(self.facet_count()); self.vertex_count()];
        for (letter, facet) in self.facets.iter().enumerate() {
            facet.iter().for_each(|&vertex| stars[vertex as usize].insert(letter));
        }
        stars
    }
}
