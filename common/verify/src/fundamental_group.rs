//! Checking a permutation representation of the fundamental group.
//!
//! If the permutations round every triangle compose to the identity, then the product along a closed path
//! depends only on its homotopy class. A listed edge whose ends are also joined by unlisted edges gives a closed
//! path that acts, and so cannot be shrunk. A shellable complex without facets of dimension below 2 has none.

use std::collections::{HashMap, HashSet};
use std::hash::Hash;

use itertools::Itertools;
use shellcount_core::certificate::EdgePermutation;
use shellcount_core::complex::Vertex;

use super::flaw::{Flaw, require};
use super::part::Part;

pub(super) fn check(part: &Part, points: usize, edges: &[EdgePermutation]) -> Result<(), Flaw> {
    require(part.smallest_size() >= 3, || Flaw::FacetTooSmall(3))?;
    let mut maps: HashMap<[Vertex; 2], Vec<usize>> = HashMap::new();
    let mut acting = None;
    for edge in edges {
        let [from, to] = [part.vertex(&edge.from)?, part.vertex(&edge.to)?];
        let is_permutation = edge.images.iter().copied().sorted_unstable().eq(0..points);
        require(is_permutation, || Flaw::NotInvertible(part.show(&[from, to])))?;
        let mut inverse = vec![0; points];
        edge.images.iter().enumerate().for_each(|(point, &image)| inverse[image] = point);
        let earlier = maps.insert([from, to], edge.images.clone()).or(maps.insert([to, from], inverse));
        require(earlier.is_none(), || Flaw::Repeated(part.show(&[from, to])))?;
        acting = acting.or((!edge.images.is_sorted()).then_some((from, to)));
    }
    let (from, to) = acting.ok_or(Flaw::TooFew)?;
    part.require_faces(
        &maps.keys().filter(|[a, b]| a < b).map(|edge| &edge[..]).sorted_unstable().collect_vec(),
        2,
    )?;

    for [a, b, c] in part.facets.iter().flat_map(|facet| facet.iter().copied().array_combinations()) {
        let round = [[a, b], [b, c], [c, a]].map(|edge| maps.get(&edge));
        let returns = |start| round.iter().flatten().fold(start, |point, map| map[point]) == start;
        require((0..points).all(returns), || Flaw::Relation(part.show(&[a, b, c])))?;
    }

    let all_edges = part.facets.iter().flat_map(|facet| facet.iter().copied().array_combinations());
    let unlisted = all_edges.filter(|edge| !maps.contains_key(edge)).unique().map(|[a, b]| (a, b));
    require(reachable(from, unlisted).contains(&to), || Flaw::NotBased)
}

/// The nodes that undirected edges join to `start`.
pub(super) fn reachable<T: Copy + Eq + Hash>(start: T, edges: impl Iterator<Item = (T, T)>) -> HashSet<T> {
    let neighbours = edges.flat_map(|(a, b)| [(a, b), (b, a)]).into_group_map();
    let (mut reached, mut pending) = (HashSet::from([start]), vec![start]);
    while let Some(node) = pending.pop() {
        pending.extend(neighbours.get(&node).into_iter().flatten().filter(|&&next| reached.insert(next)));
    }
    reached
}
