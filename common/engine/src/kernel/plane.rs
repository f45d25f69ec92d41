//! Planes, and the transposition between sets and planes.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use shellcount_core::set::ones;

use super::Processor;

/// The number of sets in a batch.
pub(crate) const LANES: usize = 512;

/// One bit of each set in a batch. The compiler keeps it in vector registers.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Plane([u64; 8]);

impl Plane {
    pub(crate) const NONE: Self = Self([0; 8]);
    pub(crate) const ALL: Self = Self([u64::MAX; 8]);

    #[inline(always)]
    fn map(self, change: impl Fn(u64) -> u64) -> Self {
        self.zip(self, |word, _| change(word))
    }

    #[inline(always)]
    fn zip(self, other: Self, join: impl Fn(u64, u64) -> u64) -> Self {
        let (a, b) = (self.0, other.0);
        let at = |index: usize| join(a[index], b[index]);
        Self([at(0), at(1), at(2), at(3), at(4), at(5), at(6), at(7)])
    }

    #[inline(always)]
    pub(crate) fn any(self) -> bool {
        self.0.iter().fold(0, |sum, word| sum | word) != 0
    }

    /// The positions in their batch of the sets whose bit is set, in no order.
    pub(crate) fn lanes(self) -> impl Iterator<Item = usize> {
        (0..8).flat_map(move |word| ones(self.0[word]).map(move |bit| 8 * bit + word))
    }

    /// `chosen` in the lanes of `self`, and `other` in the rest.
    #[inline(always)]
    pub(crate) fn select(self, chosen: Self, other: Self) -> Self {
        other ^ (self & (chosen ^ other))
    }
}

macro_rules! lane_operator {
    ($($Operator:ident::$operate:ident),*) => {$(
        impl $Operator for Plane {
            type Output = Self;

            #[inline(always)]
            fn $operate(self, other: Self) -> Self {
                self.zip(other, u64::$operate)
            }
        }
    )*};
}

lane_operator!(BitAnd::bitand, BitOr::bitor, BitXor::bitxor);

impl Not for Plane {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self.map(u64::not)
    }
}

/// Belongs in a loop that folds a list of planes into one. Left to itself, the compiler would run eight turns
/// of that loop side by side, with gathers, which is ten times slower than one plane in one register.
#[inline(always)]
pub(crate) fn one_at_a_time() {
    std::hint::black_box(());
}

/// Room for a kernel's planes, which a thread keeps from call to call.
#[derive(Default)]
pub struct Planes(Vec<Plane>);

impl Planes {
    /// `count` planes with any content.
    #[inline(always)]
    pub(crate) fn take(&mut self, count: usize) -> &mut [Plane] {
        if self.0.len() < count {
            self.0.resize(count, Plane::NONE);
        }
        &mut self.0[..count]
    }
}

/// Turns at most [`LANES`] sets into `64 * words` planes. Unused lanes hold the empty set.
///
/// Its code is long, so all kernels call one copy, which chooses its instructions itself.
#[inline(never)]
pub(crate) fn slice(processor: Processor, sets: &[u64], words: usize, planes: &mut [Plane]) {
    processor.run(
        #[inline(always)]
        || {
            for (word, square) in planes.as_chunks_mut::<64>().0[..words].iter_mut().enumerate() {
                if words == 1 && sets.len() == LANES {
                    square.iter_mut().zip(sets.as_chunks().0).for_each(|(plane, eight)| plane.0 = *eight);
                } else {
                    square.fill(Plane::NONE);
                    for (lane, set) in sets.chunks_exact(words).take(LANES).enumerate() {
                        square[lane / 8].0[lane % 8] = set[word];
                    }
                }
                transpose(square);
            }
        },
    )
}

/// Undoes [`slice`], and leaves the planes scrambled.
#[inline(never)]
pub(crate) fn unslice(processor: Processor, planes: &mut [Plane], words: usize, sets: &mut [u64]) {
    processor.run(
        #[inline(always)]
        || {
            for (word, square) in planes.as_chunks_mut::<64>().0[..words].iter_mut().enumerate() {
                transpose(square);
                if words == 1 && sets.len() == LANES {
                    square.iter().zip(sets.as_chunks_mut().0).for_each(|(plane, eight)| *eight = plane.0);
                } else {
                    for (lane, set) in sets.chunks_exact_mut(words).take(LANES).enumerate() {
                        set[word] = square[lane / 8].0[lane % 8];
                    }
                }
            }
        },
    )
}

/// Transposes eight 64 × 64 bit matrices side by side, by swapping ever smaller blocks (Warren, *Hacker's
/// Delight*, 7-3). Each pass does three of the six rounds on eight planes that stay in registers.
#[inline(always)]
fn transpose(square: &mut [Plane; 64]) {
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
