//! The maximal cliques of a graph, by the search of Bron and Kerbosch (1973) with the pivot of Tomita, Tanaka and
//! Takahashi (2006).
//!
//! A clique grows by one of its common neighbours at a time. A maximal clique holds the pivot or a vertex that is
//! not joined to it, so only those are tried. In the path a-b-c the pivot is b, and only b is tried first.

use shellcount_core::complex::Vertex;

use super::Graph;

/// The common neighbours of a clique, each list in rising order.
struct Step {
    /// Those that the clique may still take.
    candidates: Vec<Vertex>,
    /// Those whose cliques were all listed.
    excluded: Vec<Vertex>,
    /// The candidates that are yet to be tried.
    untried: Vec<Vertex>,
}

impl Step {
    fn new(graph: &Graph, candidates: Vec<Vertex>, excluded: Vec<Vertex>) -> Self {
        let mut best: Option<(usize, Vertex)> = None;
        for &vertex in excluded.iter().chain(&candidates) {
            best = best.max(Some((common(&candidates, graph.neighbours(vertex)).count(), vertex)));
            if best.is_some_and(|(joined, _)| joined + 1 >= candidates.len()) {
                break;
            }
        }
        let covered = best.map_or(&[][..], |(_, pivot)| graph.neighbours(pivot));
        let untried =
            candidates.iter().copied().filter(|vertex| covered.binary_search(vertex).is_err()).collect();
        Self { candidates, excluded, untried }
    }
}

/// The members of two rising lists, in time that depends mostly on the shorter.
fn common<'l>(a: &'l [Vertex], b: &'l [Vertex]) -> impl Iterator<Item = Vertex> {
    let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
    short.iter().copied().filter(|vertex| long.binary_search(vertex).is_ok())
}

/// Calls `visit` with each maximal clique, until it fails.
pub(super) fn for_each_maximal_clique<E>(
    graph: &Graph,
    mut visit: impl FnMut(&[Vertex]) -> Result<(), E>,
) -> Result<(), E> {
    let mut steps = vec![Step::new(graph, (0..graph.names().len() as Vertex).collect(), Vec::new())];
    let mut clique = Vec::new();
    while let Some(step) = steps.last_mut() {
        let Some(vertex) = step.untried.pop() else {
            steps.pop();
            clique.pop();
            continue;
        };
        let joined = |list: &[Vertex]| common(list, graph.neighbours(vertex)).collect();
        let next = Step::new(graph, joined(&step.candidates), joined(&step.excluded));
        step.candidates.remove(step.candidates.partition_point(|&other| other < vertex));
        step.excluded.insert(step.excluded.partition_point(|&other| other < vertex), vertex);
        clique.push(vertex);
        if next.candidates.is_empty() && next.excluded.is_empty() {
            visit(&clique)?;
        }
        steps.push(next);
    }
    Ok(())
}
