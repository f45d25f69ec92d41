//! One thread's records on their way to the tables.
//!
//! Records are collected for each partition of each level, and added a hundred at a time. That spreads the
//! cost of the lock, and lets the table fetch their slots ahead.

use super::levels::Levels;
use crate::search::{Level, SearchError};

/// The words that a bucket collects before it is emptied.
const BUCKET_WORDS: usize = 768;

/// While another thread holds the partition, a bucket grows up to this size rather than wait.
const MOST_BUCKET_WORDS: usize = 1 << 15;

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
    words: Vec<u64>,
    filled: usize,
}

impl Outbox {
    /// Prepares for records of `limbs` limbs at levels up to `top`.
    pub(super) fn prepare(&mut self, levels: &Levels, top: usize, limbs: usize) -> Result<(), SearchError> {
        if (top, limbs) != (self.top, self.limbs) {
            self.flush(levels)?;
            (self.top, self.limbs) = (top, limbs);
        }
        Ok(())
    }

    /// Room for one record of `stride` words, which the caller must fill.
    #[inline(always)]
    pub(super) fn slot(
        &mut self,
        levels: &Levels,
        level: usize,
        hash: u64,
        stride: usize,
    ) -> Result<&mut [u64], SearchError> {
        let index = (self.top - level) * levels.partitions + levels.partition_of(hash);
        if self.buckets.get(index).is_none_or(|bucket| bucket.filled + stride > bucket.words.len()) {
            self.make_room(levels, index, stride)?;
        }
        let bucket = &mut self.buckets[index];
        bucket.filled += stride;
        Ok(&mut bucket.words[bucket.filled - stride..bucket.filled])
    }

    #[cold]
    fn make_room(&mut self, levels: &Levels, index: usize, stride: usize) -> Result<(), SearchError> {
        if index >= self.buckets.len() {
            self.buckets.resize_with(index + 1, Bucket::default);
        }
        let filled = self.buckets[index].filled;
        if filled + stride > BUCKET_WORDS {
            self.deliver(levels, index, filled >= MOST_BUCKET_WORDS)?;
        }
        let bucket = &mut self.buckets[index];
        let room = if bucket.filled == 0 && filled > 0 {
            BUCKET_WORDS
        } else {
            bucket.filled + bucket.filled.min(BUCKET_WORDS)
        };
        bucket.words.resize(room.max(bucket.filled + 4 * stride), 0);
        Ok(())
    }

    fn deliver(&mut self, levels: &Levels, index: usize, wait: bool) -> Result<(), SearchError> {
        let bucket = &mut self.buckets[index];
        if bucket.filled > 0 {
            let partition =
                levels.partition(Level::of(self.top - index / levels.partitions), index % levels.partitions);
            if let Some(mut partition) = if wait { Some(partition.lock()) } else { partition.try_lock() } {
                levels.add(&mut partition, &bucket.words[..bucket.filled], self.limbs)?;
                bucket.filled = 0;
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
