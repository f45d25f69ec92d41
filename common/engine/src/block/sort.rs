//! Sorting records by the keys of their states, without moving them.
//!
//! Each record becomes one number, with the leading bits of its key above its position. A radix sort orders the
//! numbers by those bits, and the few that tie are then ordered by their whole keys.

use shellcount_core::sort;

use super::state_key;
use crate::kernel::{Width, with_width};

const DIGIT_BITS: u32 = 11;
const DIGITS: usize = 4;

/// Fewer records than this are not worth the counters of a radix sort.
const MIN_FOR_RADIX: usize = 1 << 10;

/// The most records that can be sorted at once: a position must fit below the digits.
pub(crate) const MAX_RUN_STATES: usize = 1 << POSITION_BITS;
const POSITION_BITS: u32 = 64 - DIGITS as u32 * DIGIT_BITS;

/// The position of the record that a number stands for.
#[inline(always)]
pub(super) fn position(number: u64) -> usize {
    number as usize % MAX_RUN_STATES
}

/// The numbers of the records, in the order of their keys. A record has `stride` words, and its state `words`.
/// No key has more than `key_bits` bits.
pub(super) fn sort_by_key(records: &[u64], words: usize, stride: usize, key_bits: u32) -> Vec<u64> {
    assert!(records.len() <= MAX_RUN_STATES * stride);
    let number =
        |key: u64, position| key << (64 - key_bits) >> POSITION_BITS << POSITION_BITS | position as u64;
    let mut numbers: Vec<u64> = with_width!(words = words, [1], {
        let keys = records.chunks_exact(stride).map(|record| state_key(&record[..words.get()]));
        keys.enumerate().map(|(position, key)| number(key, position)).collect()
    });
    if numbers.len() < MIN_FOR_RADIX {
        numbers.sort_unstable();
    } else {
        radix_sort(&mut numbers);
    }
    if key_bits + POSITION_BITS > 64 {
        let key = |&number: &u64| state_key(&records[position(number) * stride..][..words]);
        let ties = numbers.chunk_by_mut(|a, b| (a ^ b) >> POSITION_BITS == 0).filter(|tied| tied.len() > 1);
        ties.for_each(|tied| sort::by_key(tied, key));
    }
    numbers
}

/// Sorts by the bits above the position, the least significant digit first.
fn radix_sort(numbers: &mut Vec<u64>) {
    let mut counts = [[0; VALUES]; DIGITS];
    for &number in &*numbers {
        (0..DIGITS).for_each(|place| counts[place][digit(number, place)] += 1);
    }
    let mut sorted = vec![0; numbers.len()];
    for (place, next) in counts.iter_mut().enumerate() {
        if next[digit(numbers[0], place)] as usize == numbers.len() {
            continue;
        }
        next.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
        with_width!(place = place, [0, 1, 2, 3], scatter(place, numbers, next, &mut sorted));
        std::mem::swap(numbers, &mut sorted);
    }
}

const VALUES: usize = 1 << DIGIT_BITS;

#[inline(always)]
fn digit(number: u64, place: usize) -> usize {
    (number >> (POSITION_BITS + place as u32 * DIGIT_BITS)) as usize % VALUES
}

/// Puts each number at the `next` place for its digit.
#[inline(never)]
fn scatter(place: impl Width, numbers: &[u64], next: &mut [u32; VALUES], sorted: &mut [u64]) {
    for &number in numbers {
        let next = &mut next[digit(number, place.get())];
        sorted[*next as usize] = number;
        *next += 1;
    }
}
