//! The dual 2-skeleton of a 3-dimensional pseudomanifold whose boundary has been coned off.
//!
//! It has a node for each facet, an arc through each triangle, and a disc round each edge. Without the discs of
//! the edges of a cycle, it has the fundamental group of the cycle's complement.

use std::cmp::Reverse;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use shellcount_core::complex::Vertex;
use shellcount_core::complex::layered::Layered;
use shellcount_core::complex::lists::Lists;
use shellcount_core::sort::{self, Ascending};

use crate::equations::{Equations, Factor, spanning_forest};

pub(super) struct Dual {
    pub apex: Vertex,
    pub triangles: Vec<Triangle>,
    /// An unknown for each triangle, passed toward its second tip, and an equation for each edge.
    pub equations: Equations,
    pub in_tree: Vec<bool>,
    /// The vertices, from the apex on by falling degree, and the place of each in that order.
    pub by_degree: Vec<Vertex>,
    ranks: Vec<usize>,
    /// The neighbours of each vertex, in that order.
    pub neighbours: Lists<Vertex>,
    /// For each edge, the vertices of its link.
    links: Lists<Vertex>,
    edge_numbers: FxHashMap<[Vertex; 2], usize>,
    triangle_numbers: FxHashMap<[Vertex; 3], usize>,
}

pub(super) struct Triangle {
    pub vertices: [Vertex; 3],
    /// The fourth vertices of its two facets.
    pub tips: [Vertex; 2],
}

fn sorted<const N: usize>(mut face: [Vertex; N]) -> [Vertex; N] {
    sort::numbers(&mut face);
    face
}

impl Dual {
    /// Of the largest facets, which must be tetrahedra. `None` unless they are connected through triangles, and
    /// with the cone each triangle lies in two facets and each edge has one ring of facets round it.
    pub fn new(layered: &Layered) -> Option<Self> {
        let apex = layered.vertices.len() as Vertex;
        let boundary = layered.top_boundary();
        let cone = boundary.iter().map(|ridge| [ridge, &[apex]].concat());
        let own = layered.facets.range(layered.layers[0].facets.clone()).map(<[Vertex]>::to_vec);
        let facets: Vec<[Vertex; 4]> =
            own.chain(cone).map(|facet| facet.try_into().ok()).collect::<Option<_>>()?;

        let mut sides = Vec::new();
        let mut rings: FxHashMap<[Vertex; 2], (usize, [Vertex; 2])> = FxHashMap::default();
        for (facet, &[a, b, c, d]) in (0u32..).zip(&facets) {
            sides.extend([
                ([b, c, d], a, facet),
                ([a, c, d], b, facet),
                ([a, b, d], c, facet),
                ([a, b, c], d, facet),
            ]);
            for (edge, opposite) in [([a, b], [c, d]), ([a, c], [b, d]), ([a, d], [b, c])] {
                rings.entry(edge).or_insert((0, opposite)).0 += 1;
                rings.entry(opposite).or_insert((0, edge)).0 += 1;
            }
        }
        sort::by(&mut sides, Ord::cmp);
        let (mut triangles, mut arcs) = (Vec::new(), Lists::new());
        for pair in sides.chunk_by(|a, b| a.0 == b.0) {
            let &[(vertices, near, from), (_, far, to)] = pair else { return None };
            triangles.push(Triangle { vertices, tips: [near, far] });
            arcs.push([from, to]);
        }
        let in_tree = spanning_forest(&arcs, facets.len());
        if in_tree.iter().filter(|&&arc| arc).count() + 1 != facets.len() {
            return None;
        }

        let triangle_numbers: FxHashMap<_, _> = triangles.iter().map(|t| t.vertices).zip(0..).collect();
        let edges = rings.keys().copied().ascending().collect_vec();
        let (mut discs, mut links) = (Lists::new(), Lists::new());
        let mut adjacent = vec![Vec::new(); apex as usize + 1];
        for &[a, b] in &edges {
            let (length, start) = rings[&[a, b]];
            let [mut behind, mut ahead] = start;
            let (mut ring, mut link) = (Vec::new(), Vec::new());
            while ring.is_empty() || [behind, ahead] != start {
                let number: usize = triangle_numbers[&sorted([a, b, ahead])];
                let backward = triangles[number].tips[0] != behind;
                ring.push(Factor::new(number, backward));
                link.push(ahead);
                (behind, ahead) = (ahead, triangles[number].tips[usize::from(!backward)]);
            }
            if ring.len() != length {
                return None;
            }
            discs.push(ring);
            links.push(link);
            adjacent[a as usize].push(b);
            adjacent[b as usize].push(a);
        }
        let order = |&vertex: &Vertex| (vertex != apex, Reverse(adjacent[vertex as usize].len()));
        let by_degree = (0..=apex).ascending_by(order).collect_vec();
        let ranks = (0..by_degree.len()).ascending_by(|&rank| by_degree[rank]).collect_vec();
        let mut neighbours = Lists::new();
        for around in adjacent {
            neighbours.push(around.into_iter().ascending_by(|&vertex| ranks[vertex as usize]));
        }
        Some(Self {
            apex,
            equations: Equations::new(discs, triangles.len()),
            triangles,
            in_tree,
            by_degree,
            ranks,
            neighbours,
            links,
            edge_numbers: edges.into_iter().zip(0..).collect(),
            triangle_numbers,
        })
    }

    pub fn edge(&self, a: Vertex, b: Vertex) -> Option<usize> {
        self.edge_numbers.get(&sorted([a, b])).copied()
    }

    /// The vertices that make a triangle with an edge.
    pub fn ring(&self, a: Vertex, b: Vertex) -> &[Vertex] {
        self.edge(a, b).map_or(&[], |edge| &self.links[edge])
    }

    pub fn precedes(&self, a: Vertex, b: Vertex) -> bool {
        self.ranks[a as usize] < self.ranks[b as usize]
    }

    pub fn is_triangle(&self, vertices: [Vertex; 3]) -> bool {
        self.triangle_numbers.contains_key(&sorted(vertices))
    }
}
