//! Whole numbers modulo several primes side by side, and the way back by the Chinese remainder theorem.
//!
//! The remainders are held in floats, which every instruction set multiplies as vectors. Nothing is lost to
//! rounding: a reduced remainder is below 2²⁶ in size, so a product is a whole number below 2⁵², and so is the
//! sum of 2²⁶ remainders.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

pub(super) const LANES: usize = 8;

/// The primes are the largest below this. It leaves room for a quotient that is rounded the wrong way.
const PRIME_LIMIT: u64 = (1 << 27) - (1 << 8);

/// A lower bound on the bits of each prime that is ever used.
pub(super) const PRIME_BITS: f64 = 26.99;

/// Adding this to a float below 2⁵¹ in size rounds it to a whole number.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// One number, as its remainders. They may be negative.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Residues(pub [f64; LANES]);

/// One prime for each lane.
#[derive(Clone, Copy)]
pub(super) struct Moduli {
    primes: Residues,
    reciprocals: Residues,
}

impl Residues {
    pub const ZERO: Self = Self([0.0; LANES]);
    pub const ONE: Self = Self([1.0; LANES]);

    #[inline(always)]
    fn with(mut self, other: Self, operation: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] = operation(self.0[lane], other.0[lane]);
        }
        self
    }

    /// Is not reduced.
    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        self.with(other, |a, b| a + b)
    }

    /// Is not reduced.
    #[inline(always)]
    pub fn minus(self, other: Self) -> Self {
        self.with(other, |a, b| a - b)
    }
}

impl Moduli {
    pub fn new(primes: &[u64; LANES]) -> Self {
        Self {
            primes: Residues(primes.map(|prime| prime as f64)),
            reciprocals: Residues(primes.map(|prime| 1.0 / prime as f64)),
        }
    }

    /// Takes away the nearest multiple of each prime.
    #[inline(always)]
    pub fn reduce(&self, number: Residues) -> Residues {
        let quotients =
            number.with(self.reciprocals, |number, reciprocal| number * reciprocal + ROUNDER - ROUNDER);
        number.minus(quotients.with(self.primes, |quotient, prime| quotient * prime))
    }

    /// The reduced product of two reduced numbers.
    #[inline(always)]
    pub fn multiply(&self, a: Residues, b: Residues) -> Residues {
        self.reduce(a.with(b, |a, b| a * b))
    }
}

pub(super) fn primes(count: usize) -> Vec<u64> {
    let is_prime = |&n: &u64| (3..=n.isqrt()).step_by(2).all(|divisor| !n.is_multiple_of(divisor));
    (1..PRIME_LIMIT / 2).rev().map(|half| 2 * half + 1).filter(is_prime).take(count).collect()
}

pub(super) fn remainder(number: &BigUint, prime: u64) -> u64 {
    (number % prime).to_u64().expect("a remainder is less than its prime")
}

/// The least number that has these remainders.
pub(super) fn reconstruct(remainders: &[u64], primes: &[u64]) -> BigUint {
    let (mut number, mut product) = (BigUint::ZERO, BigUint::from(1u8));
    for (&wanted, &prime) in remainders.iter().zip(primes) {
        let inverse = (&product % prime).modinv(&prime.into()).expect("the primes differ");
        let missing = wanted + prime - remainder(&number, prime);
        number += &product * (inverse * missing % prime);
        product *= prime;
    }
    number
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn products_in_floats_are_exact_and_stay_reduced() {
        let primes: [u64; LANES] = primes(LANES).try_into().unwrap();
        let (moduli, mut random) = (Moduli::new(&primes), rand::rngs::ChaCha8Rng::seed_from_u64(1));
        let largest = (1i64 << 26) - 1;
        let edges = [(largest, largest), (largest, -largest), (0, largest)];
        let mut draw = || random.random_range(-largest..=largest);
        for (a, b) in edges.into_iter().chain((0..10_000).map(|_| (draw(), draw()))) {
            let product = moduli.multiply(Residues([a as f64; LANES]), Residues([b as f64; LANES]));
            for (found, prime) in product.0.into_iter().zip(primes) {
                assert!(
                    found.abs() <= largest as f64 && (a * b - found as i64) % prime as i64 == 0,
                    "{a} {b}"
                );
            }
        }
    }

    #[test]
    fn there_are_enough_large_primes_for_the_largest_poset() {
        let needed = crate::elimination::factorial_bits(shellcount_engine::search::MAX_LETTERS) / PRIME_BITS;
        assert!(primes(needed as usize + 2 * LANES).iter().all(|&prime| (prime as f64).log2() > PRIME_BITS));
    }
}
