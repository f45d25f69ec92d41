//! The transposition between sets and planes. Its code is long, so all kernels call one copy of it.

#[cfg(target_arch = "x86_64")]
mod avx2;

use super::Processor;
use super::plane::{LANES, Plane};

/// Turns at most [`LANES`] sets into `64 * words` planes. Unused lanes hold the empty set.
#[inline(always)]
pub(crate) fn slice(processor: Processor, sets: &[u64], words: usize, planes: &mut [Plane]) {
    for (word, square) in planes.as_chunks_mut::<64>().0[..words].iter_mut().enumerate() {
        if words == 1 && sets.len() == LANES {
            square.iter_mut().zip(sets.as_chunks().0).for_each(|(plane, eight)| plane.0 = *eight);
        } else {
            gather(sets, words, word, square);
        }
        transpose(processor, square);
    }
}

/// Undoes [`slice`], and leaves the planes scrambled.
#[inline(always)]
pub(crate) fn unslice(processor: Processor, planes: &mut [Plane], words: usize, sets: &mut [u64]) {
    for (word, square) in planes.as_chunks_mut::<64>().0[..words].iter_mut().enumerate() {
        transpose(processor, square);
        if words == 1 && sets.len() == LANES {
            square.iter().zip(sets.as_chunks_mut().0).for_each(|(plane, eight)| *eight = plane.0);
        } else {
            scatter(square, words, word, sets);
        }
    }
}

#[inline(never)]
fn gather(sets: &[u64], words: usize, word: usize, square: &mut [Plane; 64]) {
    square.fill(Plane::NONE);
    for (lane, set) in sets.chunks_exact(words).take(LANES).enumerate() {
        square[lane / 8].0[lane % 8] = set[word];
    }
}

#[inline(never)]
fn scatter(square: &[Plane; 64], words: usize, word: usize, sets: &mut [u64]) {
    for (lane, set) in sets.chunks_exact_mut(words).take(LANES).enumerate() {
        set[word] = square[lane / 8].0[lane % 8];
    }
}

#[inline(never)]
fn transpose(processor: Processor, square: &mut [Plane; 64]) {
    let is_done = processor
        .run_if_avx512(
            #[inline(always)]
            || by_planes(square),
        )
        .is_some();
    #[cfg(target_arch = "x86_64")]
    let is_done = is_done || avx2::transpose(processor, square);
    if !is_done {
        by_planes(square);
    }
}

/// Transposes eight 64 × 64 bit matrices side by side, by swapping ever smaller blocks (Warren, *Hacker's
/// Delight*, 7-3). Each pass does three of the six rounds on eight planes that stay in registers.
#[inline(always)]
fn by_planes(square: &mut [Plane; 64]) {
    for first in 0..8 {
        three_rounds::<8>(square, first);
    }
    for first in 0..8 {
        three_rounds::<1>(square, first * 8);
    }
}

#[inline(always)]
fn three_rounds<const STEP: usize>(square: &mut [Plane; 64], first: usize) {
    // Left to itself, the compiler vectorises across iterations, with gathers.
    let square = std::hint::black_box(square);
    let row = |row: usize| square[first + row * STEP];
    let mut rows = [row(0), row(1), row(2), row(3), row(4), row(5), row(6), row(7)];
    macro_rules! round {
        ($distance:literal: $($row:literal)*) => {$(
            let shift = $distance * STEP;
            let low = Plane([u64::MAX / ((1 << shift) + 1); 8]);
            let (upper, lower) = (rows[$row], rows[$row + $distance]);
            rows[$row] = low.select(upper, lower.map(|word| word << shift));
            rows[$row + $distance] = low.select(upper.map(|word| word >> shift), lower);
        )*};
    }
    round!(4: 0 1 2 3);
    round!(2: 0 1 4 5);
    round!(1: 0 2 4 6);
    for row in 0..8 {
        square[first + row * STEP] = rows[row];
    }
}

#[cfg(test)]
mod tests {
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::kernel::InstructionSet;

    #[test]
    fn every_instruction_set_puts_each_bit_in_its_plane_and_back() {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        for processor in InstructionSet::available().filter_map(Processor::new) {
            for (words, count) in [(1, LANES), (1, 77), (3, LANES), (2, 1)] {
                let sets = Vec::<u64>::from_iter((0..words * count).map(|_| random.random()));
                let mut planes = vec![Plane::ALL; 64 * words];
                slice(processor, &sets, words, &mut planes);
                for (letter, plane) in planes.iter().enumerate() {
                    let holds = |lane: &usize| sets[lane * words + letter / 64] >> (letter % 64) & 1 == 1;
                    let mut lanes = Vec::from_iter(plane.lanes());
                    lanes.sort_unstable();
                    assert_eq!(lanes, Vec::from_iter((0..count).filter(holds)));
                }
                let mut back = vec![0; sets.len()];
                unslice(processor, &mut planes, words, &mut back);
                assert_eq!(back, sets);
            }
        }
    }
}
