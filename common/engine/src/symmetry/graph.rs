//! A structure in the form that refinement reads: lists of neighbours, with twins merged.
//!
//! Call a node a *vertex* if it is no letter and all its neighbours are letters, as the vertices of a
//! complex are. Twins, vertices with the same colour and neighbours, can be exchanged without moving any
//! letter. Each class of twins becomes one node, coloured by its size. An automorphism that fixes every
//! letter then fixes every vertex, so a base of vertices and letters measures the group on the letters.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use shellcount_core::Structure;
use shellcount_core::sort::Ascending;

/// A node of a [`Graph`]. The letters come first.
pub(super) type Node = u32;

/// An automorphism, as the pairs (node, image) of the nodes that it moves.
pub(super) type SparsePermutation = Vec<(Node, Node)>;

/// The kinds of node, in the order in which they are preferred as base points.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Vertex,
    Letter,
    Other,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Graph {
    letters: usize,
    /// Each is less than twice the number of nodes, and nodes of one colour are of one kind.
    colours: Vec<u32>,
    /// The neighbours of node `v` are `neighbours[starts[v]..starts[v + 1]]`, in rising order.
    starts: Vec<usize>,
    neighbours: Vec<Node>,
}

impl Graph {
    pub fn of(structure: &Structure) -> Self {
        let whole = Self::from_edges(structure.letters, structure.colours.clone(), &structure.edges);
        let mut classes = FxHashMap::default();
        let mut traits: Vec<(Kind, u32, usize)> = Vec::new();
        let mut merged = Vec::with_capacity(whole.nodes());
        for node in 0..whole.nodes() as Node {
            let (kind, colour, fresh) = (whole.kind(node), whole.colour(node), traits.len());
            let class = match kind {
                Kind::Vertex => *classes.entry((colour, whole.neighbours(node))).or_insert(fresh),
                _ => fresh,
            };
            if class == fresh {
                traits.push((kind, colour, 0));
            }
            traits[class].2 += 1;
            merged.push(class as Node);
        }
        let palette = traits.iter().copied().ascending().dedup().collect_vec();
        let colours = traits.iter().map(|own| palette.partition_point(|other| other < own) as u32).collect();
        let edges = structure.edges.iter().map(|&(a, b)| (merged[a as usize], merged[b as usize]));
        let mut graph = Self::from_edges(structure.letters, colours, &edges.collect_vec());
        structure.fixed.iter().for_each(|&letter| graph.fix(letter as Node));
        graph
    }

    fn from_edges(letters: usize, colours: Vec<u32>, edges: &[(Node, Node)]) -> Self {
        let mut arcs = edges.iter().flat_map(|&(a, b)| [(a, b), (b, a)]).collect_vec();
        arcs.sort_unstable();
        arcs.dedup();
        let starts = (0..=colours.len()).map(|node| arcs.partition_point(|arc| (arc.0 as usize) < node));
        Self {
            letters,
            starts: starts.collect(),
            colours,
            neighbours: arcs.iter().map(|arc| arc.1).collect(),
        }
    }

    /// Gives `node` a colour of its own.
    pub fn fix(&mut self, node: Node) {
        self.colours[node as usize] = self.nodes() as u32 + node;
    }

    pub fn letters(&self) -> usize {
        self.letters
    }

    pub fn nodes(&self) -> usize {
        self.colours.len()
    }

    /// The number of nodes and arcs: the work of one pass over the graph.
    pub fn size(&self) -> u64 {
        (self.nodes() + self.neighbours.len()) as u64
    }

    pub fn colour(&self, node: Node) -> u32 {
        self.colours[node as usize]
    }

    #[inline]
    pub fn neighbours(&self, node: Node) -> &[Node] {
        &self.neighbours[self.starts[node as usize]..self.starts[node as usize + 1]]
    }

    pub fn kind(&self, node: Node) -> Kind {
        if (node as usize) < self.letters {
            Kind::Letter
        } else if self.neighbours(node).last().is_none_or(|&last| (last as usize) < self.letters) {
            Kind::Vertex
        } else {
            Kind::Other
        }
    }

    /// Whether every index is in range: the check for a graph that was deserialised.
    pub fn is_well_formed(&self) -> bool {
        let nodes = self.nodes();
        self.letters <= nodes
            && self.starts.len() == nodes + 1
            && self.starts.is_sorted()
            && self.starts[nodes] == self.neighbours.len()
            && self.neighbours.iter().all(|&node| (node as usize) < nodes)
            && self.colours.iter().all(|&colour| (colour as usize) < 2 * nodes)
            && (0..nodes as Node).all(|node| self.neighbours(node).is_sorted_by(|a, b| a < b))
    }
}

/// Tests whether permutations are automorphisms, in time that depends only on what they move.
#[derive(Clone)]
pub(super) struct AutomorphismTest {
    /// The identity, between tests.
    image: Vec<Node>,
    /// For each node, the last round in which it was a neighbour of the image at hand.
    seen: Vec<u64>,
    round: u64,
}

impl AutomorphismTest {
    pub fn new(graph: &Graph) -> Self {
        Self { image: (0..graph.nodes() as Node).collect(), seen: vec![0; graph.nodes()], round: 0 }
    }

    /// Whether the permutation `moves` keeps letters, colours and edges. Adds its steps to `work`.
    pub fn accepts(&mut self, graph: &Graph, moves: &SparsePermutation, work: &mut u64) -> bool {
        moves.iter().for_each(|&(node, image)| self.image[node as usize] = image);
        let accepted = moves.iter().all(|&(node, image)| {
            let (before, after) = (graph.neighbours(node), graph.neighbours(image));
            *work += 1 + before.len() as u64;
            self.round += 1;
            after.iter().for_each(|&neighbour| self.seen[neighbour as usize] = self.round);
            graph.colour(node) == graph.colour(image)
                && ((node as usize) < graph.letters) == ((image as usize) < graph.letters)
                && before.len() == after.len()
                && before.iter().all(|&other| self.seen[self.image[other as usize] as usize] == self.round)
        });
        moves.iter().for_each(|&(node, _)| self.image[node as usize] = node);
        accepted
    }
}
