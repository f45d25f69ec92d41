//! The f-vector and the h-triangle, without listing the faces of large facets.
//!
//! The *degree* of a face is the size of the largest facet that holds it. Faces are visited in lexicographic
//! order, each with what is left of the facets that hold it. Where one such rest holds all the others, or all
//! of them share vertices, a whole interval of faces is counted at once. An interval of degree j, from a face
//! of size a with b free vertices, adds x^a (1 + x)^b to the f-polynomial, and x^a (1 − x)^(j − a − b) to row
//! j of the h-triangle of Björner and Wachs.

use itertools::Itertools;
use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::Vertex;
use crate::effort::{Effort, Spent};

/// The number of faces of each size and degree.
pub struct FaceNumbers {
    /// How many intervals there are of each shape.
    intervals: FxHashMap<Interval, u64>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Interval {
    degree: usize,
    least: usize,
    free: usize,
}

/// The vertices of a facet that may still join a face, and the size of the facet.
type Rest<'a> = (&'a [Vertex], usize);

/// With at most this many vertices left, listing the faces is cheaper than looking for common vertices.
const SHORT: usize = 6;

impl FaceNumbers {
    /// Counts the faces of the complex with these facets.
    pub fn of<'a>(facets: impl Iterator<Item = &'a [Vertex]>, effort: &mut Effort) -> Result<Self, Spent> {
        let mut numbers = Self { intervals: FxHashMap::default() };
        numbers.visit(&facets.map(|facet| (facet, facet.len())).collect_vec(), 0, 0, effort)?;
        Ok(numbers)
    }

    fn visit(&mut self, rests: &[Rest], least: usize, free: usize, effort: &mut Effort) -> Result<(), Spent> {
        let Some(&(widest, degree)) = rests.iter().max_by_key(|(rest, size)| (*size, rest.len())) else {
            return Ok(());
        };
        effort.spend(4 + 4 * rests.iter().map(|(rest, _)| rest.len()).sum::<usize>())?;
        let holds = |rest: &[Vertex], vertex: &Vertex| rest.binary_search(vertex).is_ok();
        if rests.iter().all(|(rest, _)| rest.iter().all(|vertex| holds(widest, vertex))) {
            *self.intervals.entry(Interval { degree, least, free: free + widest.len() }).or_default() += 1;
            return Ok(());
        }
        if widest.len() > SHORT {
            let everywhere = |vertex: &Vertex| rests.iter().all(|(rest, _)| holds(rest, vertex));
            let common = widest.iter().copied().filter(everywhere).collect_vec();
            if !common.is_empty() {
                let strip =
                    |rest: &[Vertex]| rest.iter().copied().filter(|v| !holds(&common, v)).collect_vec();
                let stripped = rests.iter().map(|&(rest, size)| (strip(rest), size)).collect_vec();
                let rests = stripped.iter().map(|(rest, size)| (&rest[..], *size)).collect_vec();
                return self.visit(&rests, least, free + common.len(), effort);
            }
        }
        *self.intervals.entry(Interval { degree, least, free }).or_default() += 1;
        let mut branches = Vec::new();
        for (index, (rest, _)) in rests.iter().enumerate() {
            branches.extend(rest.iter().enumerate().map(|(at, &vertex)| (vertex, index as u32, at as u32)));
        }
        branches.sort_unstable_by_key(|branch| branch.0);
        let mut after = Vec::new();
        for branch in branches.chunk_by(|a, b| a.0 == b.0) {
            after.clear();
            after.extend(branch.iter().map(|&(_, index, at)| {
                let (rest, size) = rests[index as usize];
                (&rest[at as usize + 1..], size)
            }));
            self.visit(&after, least + 1, free, effort)?;
        }
        Ok(())
    }

    /// One more than the size of the largest facet, or 0 if there is no facet.
    pub fn rows(&self) -> usize {
        self.intervals.keys().map(|interval| interval.degree + 1).max().unwrap_or(0)
    }

    /// Entry `i` counts the faces with `i` vertices.
    pub fn f_vector(&self) -> Vec<BigInt> {
        let mut vector = vec![BigInt::ZERO; self.rows()];
        for (interval, &count) in &self.intervals {
            add_binomials(&mut vector[interval.least..], count, interval.free, 1);
        }
        vector
    }

    /// In any shelling, entry `i` counts the facets of `size` vertices whose restriction has `i`.
    pub fn h_row(&self, size: usize) -> Vec<BigInt> {
        let mut row = vec![BigInt::ZERO; size + 1];
        for (interval, &count) in self.intervals.iter().filter(|(interval, _)| interval.degree == size) {
            add_binomials(&mut row[interval.least..], count, size - interval.least - interval.free, -1);
        }
        row
    }
}

/// Adds `count` · (1 + `sign` · x)^`power` to a polynomial.
fn add_binomials(polynomial: &mut [BigInt], count: u64, power: usize, sign: i64) {
    let mut term = BigInt::from(count);
    for (exponent, coefficient) in polynomial[..=power].iter_mut().enumerate() {
        *coefficient += &term;
        term = term * (sign * (power - exponent) as i64) / (exponent + 1);
    }
}
