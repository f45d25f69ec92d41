//! The first path of the search tree, and the search for others like it.
//!
//! A path picks a node from a cell, refines, and goes on until each cell is a single node. Two such leaves
//! give a permutation, position by position, and every automorphism arises so from the first leaf and one
//! other. A branch whose trace differs from the first path's holds no such leaf (McKay). Most generators of
//! a huge group move few nodes, so it pays to guess early that all the undecided nodes stay in place (as
//! Darga, Sakallah and Markov do in saucy).

use std::cmp::Reverse;

use itertools::Itertools;
use shellcount_core::sort;
use shellcount_core::stop::Stop;

use super::graph::{AutomorphismTest, Graph, Kind, Node, SparsePermutation};
use super::partition::{Cell, Partition, Trace};

/// A limit on [`Partition::work`], and a request to stop.
pub(super) struct Budget<'a> {
    pub work: u64,
    pub stop: &'a Stop,
}

/// The budget ran out.
pub(super) struct Spent;

impl Budget<'_> {
    pub fn check(&self, partition: &Partition) -> Result<(), Spent> {
        if partition.work > self.work || self.stop.is_raised() { Err(Spent) } else { Ok(()) }
    }
}

pub(super) struct Step {
    /// The time just before this step.
    pub mark: usize,
    pub cell: Cell,
    pub node: Node,
    trace: Trace,
}

pub(super) struct Path {
    /// Those that pick a vertex or a letter come first, and leave every letter alone in its cell.
    pub steps: Vec<Step>,
    leaf: Vec<Node>,
}

/// Which automorphism a search is after.
#[derive(Clone, Copy)]
pub(super) enum Aim<'a> {
    /// One that takes the node of the first step to this node, and moves little else.
    Reach(Node),
    /// The one whose images of the path's nodes have the least ranks, in lexicographic order.
    Least(&'a [u32]),
}

/// A step of the branch under way.
struct Choice {
    mark: usize,
    first: Node,
    /// The nodes yet to try, once the first has failed.
    others: Option<Vec<Node>>,
}

impl Path {
    /// Takes `partition` down to a leaf, always through a smallest cell of the best kind.
    pub fn first(graph: &Graph, partition: &mut Partition, budget: &Budget) -> Result<Self, Spent> {
        let mut steps = Vec::new();
        let kind = |partition: &Partition, cell: Cell| graph.kind(partition.members(cell)[0]);
        let mut open: Vec<(Kind, Cell)> = vec![(kind(partition, 0), 0)];
        let mut mark = 0;
        loop {
            open.extend(partition.splits_since(mark).iter().map(|&(_, cell)| (kind(partition, cell), cell)));
            open.retain(|&(_, cell)| partition.length(cell) > 1);
            partition.work += open.len() as u64;
            let best = open.iter().min_by_key(|&&(kind, cell)| (kind, partition.length(cell), cell));
            let Some(&(_, cell)) = best else { return Ok(Self { steps, leaf: partition.nodes().to_vec() }) };
            budget.check(partition)?;
            mark = partition.mark();
            let node = partition.members(cell)[0];
            steps.push(Step { mark, cell, node, trace: partition.distinguish(graph, [node]) });
        }
    }

    /// Looks for an automorphism that fixes the nodes of the steps before `depth`. `partition` must be at
    /// the time of that step, and is left there.
    pub fn automorphism(
        &self,
        graph: &Graph,
        (partition, checker): (&mut Partition, &mut AutomorphismTest),
        depth: usize,
        aim: Aim,
        budget: &Budget,
    ) -> Result<Option<SparsePermutation>, Spent> {
        let steps = &self.steps[depth..];
        let start = partition.mark();
        let mut choices: Vec<Choice> = Vec::new();
        let mut matches = true;
        let outcome = loop {
            if let Err(spent) = budget.check(partition) {
                break Err(spent);
            }
            let node = if matches {
                let choice = self.choose(partition, &steps[choices.len()], aim, choices.is_empty());
                let node = choice.first;
                choices.push(choice);
                node
            } else if let Some(node) = next_branch(partition, steps, &mut choices, aim) {
                node
            } else {
                break Ok(None);
            };
            matches = partition.distinguish(graph, [node]) == steps[choices.len() - 1].trace;
            let at_leaf = choices.len() == steps.len();
            if matches && (at_leaf || matches!(aim, Aim::Reach(_)) && choices.len().is_power_of_two()) {
                let moves = self.guess(partition, start);
                partition.work += (partition.mark() - start) as u64;
                if checker.accepts(graph, &moves, &mut partition.work) {
                    break Ok(Some(moves));
                }
                matches = !at_leaf;
            }
        };
        partition.undo(start);
        outcome
    }

    fn choose(&self, partition: &mut Partition, step: &Step, aim: Aim, is_top: bool) -> Choice {
        let mark = partition.mark();
        let members = partition.members(step.cell);
        let first = match aim {
            Aim::Reach(node) if is_top => return Choice { mark, first: node, others: Some(Vec::new()) },
            // Leave the path's node in place if it is free, or else close the cycle that it is on.
            Aim::Reach(_) => std::iter::successors(Some(step.node), |&node| self.preimage(partition, node))
                .take(8)
                .find(|&node| partition.cell_of(node) == step.cell),
            Aim::Least(ranks) => members.iter().copied().min_by_key(|&node| ranks[node as usize]),
        };
        Choice { mark, first: first.unwrap_or(members[0]), others: None }
    }

    /// The node of the first leaf that stands where `node` does, if `node` is alone in its cell.
    fn preimage(&self, partition: &Partition, node: Node) -> Option<Node> {
        let cell = partition.cell_of(node);
        (partition.length(cell) == 1).then(|| self.leaf[cell as usize])
    }

    /// The permutation that agrees with the cells that have become single nodes since `mark`, and moves as
    /// little else as it can.
    fn guess(&self, partition: &Partition, mark: usize) -> SparsePermutation {
        let mut cells = Vec::new();
        for &(parent, cell) in partition.splits_since(mark) {
            cells.extend([parent, cell].into_iter().filter(|&cell| partition.length(cell) == 1));
        }
        sort::numbers(&mut cells);
        let pairs =
            cells.into_iter().dedup().map(|cell| (self.leaf[cell as usize], partition.members(cell)[0]));
        let mut moves = pairs.filter(|(node, image)| node != image).collect_vec();
        // A node that is moved but is no image starts a chain, whose end must come back to it.
        let starts = moves.iter().filter(|&&(node, _)| self.preimage(partition, node).is_none());
        let mut starts = starts.map(|&(node, _)| node).peekable();
        if starts.peek().is_some() {
            let images: rustc_hash::FxHashMap<Node, Node> = moves.iter().copied().collect();
            let end = |start| std::iter::successors(Some(start), |node| images.get(node).copied()).last();
            let closing = starts.filter_map(|start| Some((end(start)?, start))).collect_vec();
            moves.extend(closing);
        }
        moves
    }
}

/// Goes back to the latest choice that has a node left to try, and returns that node.
fn next_branch(
    partition: &mut Partition,
    steps: &[Step],
    choices: &mut Vec<Choice>,
    aim: Aim,
) -> Option<Node> {
    loop {
        let cell = steps[choices.len().checked_sub(1)?].cell;
        let Choice { mark, first, others } = choices.last_mut()?;
        partition.undo(*mark);
        let others = others.get_or_insert_with(|| {
            let mut others =
                partition.members(cell).iter().copied().filter(|node| node != first).collect_vec();
            partition.work += others.len() as u64;
            if let Aim::Least(ranks) = aim {
                sort::by_key(&mut others, |&node| Reverse(ranks[node as usize]));
            }
            others
        });
        if let Some(node) = others.pop() {
            return Some(node);
        }
        choices.pop();
    }
}
