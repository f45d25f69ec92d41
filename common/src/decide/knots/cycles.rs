//! The cycles of one length, those most likely to be knotted first.
//!
//! A knot with few edges makes the triangulation wind round them, so its edges lie in many facets. Edges are
//! therefore admitted from the busiest on, and each brings the cycles that it completes. A cycle with two
//! consecutive edges in one triangle is left out, for the third side gives the same knot with one edge fewer.

use super::dual::Dual;
use crate::complex::Vertex;
use crate::effort::{Effort, Spent};

pub(super) struct Cycles {
    length: usize,
    /// How many edges have been admitted. The path starts with the last of them.
    admitted: usize,
    /// Each vertex, with how many of its edges have been tried.
    path: Vec<(Vertex, usize)>,
}

impl Cycles {
    pub fn new(length: usize) -> Self {
        Self { length, admitted: 0, path: Vec::new() }
    }

    /// The same cycle each time, until it is skipped.
    pub fn current(&mut self, dual: &Dual, effort: &mut Effort) -> Result<Option<Vec<Vertex>>, Spent> {
        while self.path.len() < self.length {
            effort.spend(5)?;
            let &[.., (before, _), (last, tried)] = &self.path[..] else {
                let Some(&[a, b]) = dual.edges.get(self.admitted) else { return Ok(None) };
                self.admitted += 1;
                self.path = vec![(a, 0), (b, 0)];
                continue;
            };
            let newest = self.admitted - 1;
            let Some(&edge) =
                dual.edges_at[last as usize].get(tried).filter(|&&edge| (edge as usize) < newest)
            else {
                self.path.pop();
                continue;
            };
            let depth = self.path.len();
            self.path[depth - 1].1 += 1;
            let [a, b] = dual.edges[edge as usize];
            let (next, first, second) = (a ^ b ^ last, self.path[0].0, self.path[1].0);
            let closes = || {
                dual.edge(next, first) < newest
                    && !dual.is_triangle([last, next, first])
                    && !dual.is_triangle([next, first, second])
            };
            if (depth + 1 < self.length || closes())
                && self.path.iter().all(|&(vertex, _)| vertex != next)
                && !dual.is_triangle([before, last, next])
            {
                self.path.push((next, 0));
            }
        }
        Ok(Some(self.path.iter().map(|&(vertex, _)| vertex).collect()))
    }

    pub fn skip(&mut self) {
        self.path.pop();
    }
}
