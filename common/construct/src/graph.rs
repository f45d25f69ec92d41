//! Simple graphs with named vertices.

use shellcount_core::complex::Vertex;
use shellcount_core::sort;

/// A graph with no loop and no double edge.
#[derive(Debug, PartialEq, Eq)]
pub struct Graph {
    names: Vec<String>,
    /// For each vertex, its neighbours in rising order.
    neighbours: Vec<Vec<Vertex>>,
}

impl Graph {
    /// An edge may be given several times, but it must not be a loop.
    pub fn new(names: Vec<String>, edges: &[[Vertex; 2]]) -> Self {
        let mut neighbours = vec![Vec::new(); names.len()];
        for &[a, b] in edges {
            neighbours[a as usize].push(b);
            neighbours[b as usize].push(a);
        }
        for list in &mut neighbours {
            sort::numbers(list);
            list.dedup();
        }
        Self { names, neighbours }
    }

    /// The name of each vertex.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// In rising order.
    pub fn neighbours(&self, vertex: Vertex) -> &[Vertex] {
        &self.neighbours[vertex as usize]
    }

    /// The edges in lexicographic order, each with its lesser end first.
    pub fn edges(&self) -> impl Iterator<Item = [Vertex; 2]> {
        let lists = (0..).zip(&self.neighbours);
        lists.flat_map(|(a, list)| list.iter().filter(move |&&b| a < b).map(move |&b| [a, b]))
    }
}
