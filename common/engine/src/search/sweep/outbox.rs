//! One thread's records on their way to the tables.
//!
//! Records are collected for each partition of each level, and added some hundred at a time. That spreads
//! the cost of the lock, and lets the table fetch their slots ahead.

use super::feed::Batch;
use super::levels::Levels;
use crate::block::state_hash;
use crate::kernel::{Processor, Width, prefetch, with_width};
use crate::search::split::size;
use crate::search::step::Steps;
use crate::search::{Level, SearchError};

/// The words that the buckets of one level collect together, so that those of the busy levels stay in the cache.
const WORDS_PER_LEVEL: usize = 24 << 10;

/// With fewer words in a bucket, the lock and the first misses of the cache would cost too much.
const MIN_BUCKET_WORDS: usize = 256;

/// While another thread holds the partition, a bucket grows to this many times its size rather than wait.
const MAX_STRETCH: usize = 8;

#[derive(Default)]
pub(super) struct Outbox {
    /// By the number of levels skipped, and then by partition.
    buckets: Vec<Bucket>,
    /// The level of the records that skip none.
    top: usize,
    limbs: usize,
}

#[derive(Default)]
struct Bucket {
    room: Vec<u64>,
    filled: usize,
}

/// The moves of a batch, from some position on.
struct Moves<'a> {
    targets: &'a [u64],
    parents: &'a [u32],
    factors: &'a [u64],
    weights: &'a [u64],
}

impl Outbox {
    /// Sends each move's target, at a level up to `top`, its parent's weight times its factor.
    pub(super) fn send(
        &mut self,
        processor: Processor,
        levels: &Levels,
        top: usize,
        batch: &Batch,
        steps: &Steps,
        factors: &[u64],
    ) -> Result<(), SearchError> {
        if (top, batch.limbs + 1) != (self.top, self.limbs) {
            self.flush(levels)?;
            (self.top, self.limbs) = (top, batch.limbs + 1);
        }
        let mut moves =
            Moves { targets: &steps.main, parents: &steps.parents, factors, weights: &batch.weights };
        while let Some((sent, bucket)) = with_width!(words = levels.words, [1, 2], {
            with_width!(limbs = batch.limbs, [1, 2, 3, 4], {
                processor.run_scalar(
                    #[inline(always)]
                    || fill(words, limbs, &mut self.buckets, (top, levels.partitions), &moves),
                )
            })
        }) {
            self.make_room(levels, bucket)?;
            moves.targets = &moves.targets[sent * levels.words..];
            (moves.parents, moves.factors) = (&moves.parents[sent..], &moves.factors[sent..]);
        }
        Ok(())
    }

    fn make_room(&mut self, levels: &Levels, index: usize) -> Result<(), SearchError> {
        if index >= self.buckets.len() {
            self.buckets.resize_with(index + 1, Bucket::default);
        }
        let (filled, stride) = (self.buckets[index].filled, levels.words + self.limbs);
        let usual = (WORDS_PER_LEVEL / levels.partitions).max(MIN_BUCKET_WORDS).max(4 * stride);
        if filled + stride > usual {
            self.deliver(levels, index, filled >= MAX_STRETCH * usual)?;
        }
        let Bucket { room, filled } = &mut self.buckets[index];
        let words = match *filled {
            0 => room.len().clamp(4 * stride, usual),
            _ if *filled + stride > usual => *filled + usual,
            _ => (2 * *filled + stride).min(usual),
        };
        room.reserve_exact(words.saturating_sub(room.len()));
        room.resize(words, 0);
        room.shrink_to_fit();
        Ok(())
    }

    fn deliver(&mut self, levels: &Levels, index: usize, wait: bool) -> Result<(), SearchError> {
        let Bucket { room, filled } = &mut self.buckets[index];
        if *filled > 0 {
            let partition =
                levels.partition(Level::of(self.top - index / levels.partitions), index % levels.partitions);
            if let Some(mut partition) = if wait { Some(partition.lock()) } else { partition.try_lock() } {
                levels.add(&mut partition, &room[..std::mem::take(filled)], self.limbs)?;
            }
        }
        Ok(())
    }

    pub(super) fn flush(&mut self, levels: &Levels) -> Result<(), SearchError> {
        for wait in [false, true] {
            (0..self.buckets.len()).try_for_each(|index| self.deliver(levels, index, wait))?;
        }
        self.buckets.truncate(16 * levels.partitions);
        Ok(())
    }
}

/// Puts records into their buckets until one is full. Then returns the number of moves sent, and that bucket.
#[inline(always)]
fn fill(
    words: impl Width,
    limbs: impl Width,
    buckets: &mut [Bucket],
    (top, partitions): (usize, usize),
    moves: &Moves,
) -> Option<(usize, usize)> {
    let (words, limbs, weights) = (words.get(), limbs.get(), moves.weights);
    let stride = words + limbs + 1;
    let count = moves.factors.len();
    let (targets, parents) = (&moves.targets[..count * words], &moves.parents[..count]);
    let bits = partitions.ilog2().clamp(1, 63);
    for (sent, &factor) in moves.factors.iter().enumerate() {
        let target = &targets[sent * words..][..words];
        if factor == 0 {
            continue;
        }
        // This is `Levels::partition_of`, for a power of two.
        let index = ((top - size(target)) << bits) | (state_hash(target) >> (64 - bits)) as usize;
        let Some(Bucket { room, filled }) = buckets.get_mut(index) else { return Some((sent, index)) };
        let at = *filled;
        prefetch(room, at + 16);
        let Some(record) = room.get_mut(at..at + stride) else { return Some((sent, index)) };
        let (weight, mut carry) = (&weights[parents[sent] as usize * limbs..][..limbs], 0);
        record[..words].copy_from_slice(target);
        for limb in 0..limbs {
            let product = u128::from(weight[limb]) * u128::from(factor) + u128::from(carry);
            (record[words + limb], carry) = (product as u64, (product >> 64) as u64);
        }
        (record[words + limbs], *filled) = (carry, at + stride);
    }
    None
}
