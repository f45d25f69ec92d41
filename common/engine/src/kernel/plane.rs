//! Planes: the same bit of each set in a batch.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use shellcount_core::set::ones;

/// The number of sets in a batch.
pub(crate) const LANES: usize = 512;

/// One bit of each set in a batch. The compiler keeps it in vector registers.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(crate) struct Plane(pub(super) [u64; 8]);

impl Plane {
    pub(crate) const NONE: Self = Self([0; 8]);
    pub(crate) const ALL: Self = Self([u64::MAX; 8]);

    #[inline(always)]
    pub(super) fn map(self, change: impl Fn(u64) -> u64) -> Self {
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
