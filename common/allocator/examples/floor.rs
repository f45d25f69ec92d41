//! The floor that memory sets for a sweep: the time to add to a random entry of a table, and nothing else.
//!
//! The additions are independent, so the processor overlaps as many cache misses as it can.

use std::hint::black_box;
use std::time::Instant;

// The program's own allocator, for the same huge pages.
use shellcount_allocator as _;

const ADDITIONS: u64 = 30_000_000;

fn main() {
    for megabytes in [1, 8, 64, 512] {
        let mut table = vec![[1u64; 2]; (megabytes << 20) / 16];
        let (entries, start) = (table.len() as u64, Instant::now());
        for number in 0..ADDITIONS {
            let hash = (number ^ number << 17).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            table[(((hash >> 32) * entries) >> 32) as usize][1] += number;
        }
        black_box(&table);
        let each = start.elapsed().as_secs_f64() * 1e9 / ADDITIONS as f64;
        println!("{megabytes:4} MB: {each:.1} ns for each addition");
    }
}
