//! The linear extensions of a poset, from its order polynomial (after Kangas, Koivisto and Salonen).
//!
//! The number Ω(k) of order-preserving maps from n elements to a chain of k is a polynomial of degree n, and its
//! n-th difference is the number of linear extensions. That takes n + 1 neighbouring values. By Stanley's
//! reciprocity, (−1)ⁿ Ω(−k) counts the strict maps, so the values around 0 serve, and no chain is longer than
//! half of n. For a < b, the values at −1, 0 and 1 are 0, 0 and 1, and their second difference is 1.

use num_bigint::BigUint;
use shellcount_core::sort;
use shellcount_engine::pool::ScopedPool;

use super::residues::{LANES, Moduli, PRIME_BITS, primes, reconstruct, remainder};
use super::schedule::Schedule;
use super::tables::{Maps, count_maps};
use super::{CoverGraph, EliminationError, Job, binomials, factorial_bits};

pub(super) struct OrderPolynomial {
    /// The number of elements.
    pub degree: usize,
    schedule: Schedule,
    /// How often each value is found, each time modulo other primes.
    passes: usize,
    work: f64,
}

impl OrderPolynomial {
    /// Nothing, if the tables would take more than `memory` bytes.
    pub fn plan(graph: &CoverGraph, memory: u64) -> Option<Self> {
        let (degree, longest) = (graph.len(), graph.len().div_ceil(2));
        let max_width = (memory as f64 / (8 * LANES) as f64).log(longest as f64) as usize;
        let schedule = Schedule::find(graph, longest, max_width)?;
        // The count is at most n!, and one prime is spare.
        let passes = ((factorial_bits(degree) / PRIME_BITS) as usize + 2).div_ceil(LANES);
        let work = passes as f64 * points(degree).map(|(_, maps)| schedule.work(maps.values)).sum::<f64>();
        Some(Self { degree, schedule, passes, work }).filter(|plan| plan.bytes() <= memory as f64)
    }

    /// About the nanoseconds that it takes on one thread.
    pub fn work(&self) -> f64 {
        self.work
    }

    /// The memory that one thread takes.
    pub fn bytes(&self) -> f64 {
        self.schedule.bytes(self.degree.div_ceil(2))
    }

    /// How many of these threads have room in this memory, and something to do.
    pub fn threads(&self, threads: usize, memory: u64) -> usize {
        threads.min((memory as f64 / self.bytes()) as usize).min(self.passes * self.degree / 4).max(1)
    }

    pub fn extensions(&self, job: &Job) -> Result<BigUint, EliminationError> {
        let (primes, binomials) = (primes(self.passes * LANES), binomials(self.degree, self.degree));
        let mut tasks: Vec<_> =
            points(self.degree).flat_map(|point| (0..self.passes).map(move |pass| (point, pass))).collect();
        // The longest go first, so that the threads finish together.
        sort::by_key(&mut tasks, |((_, maps), _)| std::cmp::Reverse(maps.values));
        let values =
            ScopedPool::new(self.threads(job.threads, job.memory)).map(tasks.clone(), |((_, maps), pass)| {
                job.stop.check()?;
                let value =
                    count_maps(&self.schedule, maps, &Moduli::new(&primes.as_chunks().0[pass]), job.stop);
                job.add_work(self.schedule.work(maps.values));
                value
            });
        let mut remainders = vec![0; primes.len()];
        for (((place, maps), pass), value) in tasks.into_iter().zip(values) {
            let sign_changes = place + if maps.is_strict { self.degree } else { 0 };
            let sign = if sign_changes.is_multiple_of(2) { 1 } else { -1 };
            for (lane, value) in (pass * LANES..).zip(value?.0) {
                let term = sign * value as i64 * remainder(&binomials[place], primes[lane]) as i64;
                remainders[lane] = (remainders[lane] as i64 + term).rem_euclid(primes[lane] as i64) as u64;
            }
        }
        let count = reconstruct(&remainders[1..], &primes[1..]);
        if remainder(&count, primes[0]) == remainders[0] {
            Ok(count)
        } else {
            Err(EliminationError::Inconsistent)
        }
    }
}

/// The values in the n-th difference, each with its distance from the last of them. That at 0 is 0, and is left out.
fn points(degree: usize) -> impl Iterator<Item = (usize, Maps)> {
    let last = degree / 2;
    let maps = move |place: usize| Maps { values: last.abs_diff(place), is_strict: place > last };
    (0..=degree).filter(move |&place| place != last).map(move |place| (place, maps(place)))
}
