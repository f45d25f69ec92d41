//! Finding the automorphism group of a graph, as a stabiliser chain.
//!
//! The nodes that the first path picks are a base. From the last to the first, each is tried against the
//! other nodes of its cell, with the earlier ones fixed. One node of each orbit of the generators found so
//! far is enough. The generators are then strong, and the order is the product of the orbits' lengths. If
//! the budget runs out, the finished part of the chain is the group that fixes the other base points.

use serde::{Deserialize, Serialize};
use shellcount_core::sort;

use super::graph::{AutomorphismTest, Graph, Kind, Node, SparsePermutation};
use super::partition::Partition;
use super::path::{Aim, Budget, Path, Spent};

/// One group of the chain: the stabiliser of the earlier base points, with its orbit of the next one.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Stabiliser {
    pub base: Node,
    pub orbit_length: u32,
    /// With those of the later stabilisers, these generate it.
    pub generators: Vec<SparsePermutation>,
}

/// The stabilisers whose orbits have two points or more, and whether they are the whole group. If they are not,
/// nodes of `graph` are fixed until they are. With no stabiliser, `graph` is of no further use.
pub(super) fn chain(graph: &mut Graph, budget: &Budget) -> (Vec<Stabiliser>, bool) {
    let mut partition = Partition::of(graph);
    let Ok(path) = Path::first(graph, &mut partition, budget) else { return (Vec::new(), false) };
    let mut search =
        Search { partition, checker: AutomorphismTest::new(graph), orbits: Orbits::new(graph.nodes()) };
    let mut stabilisers = Vec::new();
    let mut depth = path.steps.partition_point(|step| graph.kind(step.node) != Kind::Other);
    while depth > 0 {
        let Ok(stabiliser) = search.stabiliser(graph, &path, depth - 1, budget) else { break };
        stabilisers.extend((stabiliser.orbit_length > 1).then_some(stabiliser));
        depth -= 1;
    }
    path.steps[..depth].iter().for_each(|step| graph.fix(step.node));
    stabilisers.reverse();
    (stabilisers, depth == 0)
}

struct Search {
    partition: Partition,
    checker: AutomorphismTest,
    orbits: Orbits,
}

impl Search {
    fn stabiliser(
        &mut self,
        graph: &Graph,
        path: &Path,
        depth: usize,
        budget: &Budget,
    ) -> Result<Stabiliser, Spent> {
        let Self { partition, checker, orbits } = self;
        let step = &path.steps[depth];
        partition.undo(step.mark);
        let mut generators = Vec::new();
        let mut unreachable: Vec<Node> = Vec::new();
        while orbits.length(step.node) < partition.length(step.cell) {
            let mut settled: Vec<Node> = unreachable.iter().map(|&node| orbits.root(node)).collect();
            settled.push(orbits.root(step.node));
            sort::numbers(&mut settled);
            // The next base point comes first, so that a symmetric group gets the exchanges of neighbours.
            let next = path
                .steps
                .get(depth + 1)
                .map(|next| next.node)
                .filter(|&node| partition.cell_of(node) == step.cell);
            let mut candidates = next.iter().chain(partition.members(step.cell)).copied().enumerate();
            let open = candidates.find(|&(_, node)| settled.binary_search(&orbits.root(node)).is_err());
            let Some((index, node)) = open else { break };
            partition.work += 4 * (index + settled.len()) as u64;
            match path.automorphism(graph, (partition, checker), depth, Aim::Reach(node), budget)? {
                Some(moves) => {
                    moves.iter().for_each(|&(node, image)| orbits.join(node, image));
                    generators.push(moves);
                }
                None => unreachable.push(node),
            }
        }
        Ok(Stabiliser { base: step.node, orbit_length: orbits.length(step.node) as u32, generators })
    }
}

/// The orbits of some permutations, as a union-find forest.
pub(super) struct Orbits {
    parents: Vec<Node>,
    lengths: Vec<u32>,
}

impl Orbits {
    pub fn new(nodes: usize) -> Self {
        Self { parents: (0..nodes as Node).collect(), lengths: vec![1; nodes] }
    }

    pub fn root(&self, mut node: Node) -> Node {
        while self.parents[node as usize] != node {
            node = self.parents[node as usize];
        }
        node
    }

    fn length(&self, node: Node) -> usize {
        self.lengths[self.root(node) as usize] as usize
    }

    pub fn join(&mut self, a: Node, b: Node) {
        let (a, b) = (self.root(a) as usize, self.root(b) as usize);
        if a != b {
            let (small, large) = if self.lengths[a] < self.lengths[b] { (a, b) } else { (b, a) };
            self.parents[small] = large as Node;
            self.lengths[large] += self.lengths[small];
        }
    }
}
