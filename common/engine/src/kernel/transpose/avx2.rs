//! The transposition in the instructions of AVX2, whose registers hold only half of eight planes. The portable code
//! would keep them in memory, and the compiler does not find that three of its rounds only move bytes.

#![allow(unsafe_code)]

use std::arch::x86_64::{
    __m256i, _mm256_and_si256, _mm256_set1_epi8, _mm256_slli_epi64, _mm256_srli_epi64, _mm256_unpackhi_epi8,
    _mm256_unpackhi_epi64, _mm256_unpacklo_epi8, _mm256_unpacklo_epi64, _mm256_xor_si256,
};

use crate::kernel::Processor;
use crate::kernel::plane::Plane;

/// The same half of eight planes.
type Rows = [__m256i; 8];

/// Returns false, and does nothing, if the processor may not use AVX2.
pub(super) fn transpose(processor: Processor, square: &mut [Plane; 64]) -> bool {
    if processor.has_avx2() {
        // SAFETY: a `Processor` holds only a set whose features were detected. A plane is 64 bytes of any value, as two
        // vectors are, and is aligned at least as strictly.
        unsafe { by_halves(&mut *std::ptr::from_mut(square).cast()) }
    }
    processor.has_avx2()
}

#[target_feature(enable = "avx2")]
fn by_halves(square: &mut [[__m256i; 2]; 64]) {
    for half in 0..2 {
        for first in 0..8 {
            let rows = transpose_bytes(std::array::from_fn(|row| square[first + 8 * row][half]));
            (0..8).for_each(|row| square[first + 8 * row][half] = rows[row]);
        }
        for eight in square.as_chunks_mut::<8>().0 {
            let rows = transpose_bits(std::array::from_fn(|row| eight[row][half]));
            (0..8).for_each(|row| eight[row][half] = rows[row]);
        }
    }
}

/// In each word, byte `j` of row `i` becomes byte `i` of row `j`. Three interleavings of bytes do that, but mix
/// neighbouring words, which one of words undoes.
#[inline]
#[target_feature(enable = "avx2")]
fn transpose_bytes(mut rows: Rows) -> Rows {
    for _ in 0..3 {
        let (low, high) = (
            |i: usize| _mm256_unpacklo_epi8(rows[i], rows[i + 4]),
            |i: usize| _mm256_unpackhi_epi8(rows[i], rows[i + 4]),
        );
        rows = [low(0), high(0), low(1), high(1), low(2), high(2), low(3), high(3)];
    }
    let (low, high) = (
        |i: usize| _mm256_unpacklo_epi64(rows[i], rows[i + 4]),
        |i: usize| _mm256_unpackhi_epi64(rows[i], rows[i + 4]),
    );
    [low(0), high(0), low(1), high(1), low(2), high(2), low(3), high(3)]
}

/// In each byte, bit `j` of row `i` becomes bit `i` of row `j`.
#[inline]
#[target_feature(enable = "avx2")]
fn transpose_bits(mut rows: Rows) -> Rows {
    macro_rules! round {
        ($distance:literal, $low:literal: $($row:literal)*) => {$(
            let differences = _mm256_xor_si256(_mm256_srli_epi64::<$distance>(rows[$row]), rows[$row + $distance]);
            let differences = _mm256_and_si256(differences, _mm256_set1_epi8($low));
            rows[$row] = _mm256_xor_si256(rows[$row], _mm256_slli_epi64::<$distance>(differences));
            rows[$row + $distance] = _mm256_xor_si256(rows[$row + $distance], differences);
        )*};
    }
    round!(4, 0x0f: 0 1 2 3);
    round!(2, 0x33: 0 1 4 5);
    round!(1, 0x55: 0 2 4 6);
    rows
}
