//! The states that wait at each level, in memory while they fit and otherwise on disk.
//!
//! A level is cut by hash into partitions, each with its own lock and table, so that threads seldom meet
//! and a table that grows moves little. When memory runs short, the largest table is spilled. Its states may
//! then be met again in a new table; they are merged when the partition is claimed.

use std::sync::OnceLock;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use parking_lot::{Mutex, MutexGuard};

use super::pack::pack;
use super::spill::{Spill, Stored};
use super::table::{Meter, Table};
use crate::search::{Level, SearchError, Slice};
use crate::set::words_for;
use crate::shard::{Codec, Records, state_hash};

/// Spilling a table smaller than this would cost more memory in bookkeeping than it frees.
const LEAST_BYTES_TO_SPILL: usize = 1 << 12;

/// A table may stay half empty, for speed, while it takes less than one part in so many of the budget.
const SHARE_OF_A_ROOMY_TABLE: usize = 512;

pub(super) struct Levels {
    pub(super) codec: Codec,
    pub(super) words: usize,
    /// A power of two.
    pub(super) partitions: usize,
    pub(super) spill: Spill,
    levels: Vec<OnceLock<Box<[Mutex<Partition>]>>>,
    meter: Meter,
    budget: usize,
    /// The bytes that one claim may bring into memory.
    claim_budget: usize,
    salt: AtomicU32,
}

#[repr(align(64))]
pub(super) struct Partition {
    level: Level,
    slice: Slice,
    pub(super) table: Table,
    pub(super) stored: Vec<Stored>,
}

impl Partition {
    fn is_empty(&self) -> bool {
        self.table.len() == 0 && self.stored.is_empty()
    }

    /// About its number of records. A state that was spilled may have several.
    fn records(&self) -> usize {
        self.table.len() + self.stored.iter().map(Stored::wanted_states).sum::<usize>()
    }
}

impl Levels {
    pub(super) fn new(codec: Codec, threads: usize, budget: usize, spill: Spill) -> Self {
        Self {
            codec,
            words: words_for(codec.letters),
            partitions: (4 * threads).next_power_of_two().clamp(16, 256),
            spill,
            levels: (0..=codec.letters).map(|_| OnceLock::new()).collect(),
            meter: Meter::default(),
            budget,
            claim_budget: (budget / (3 * threads)).max(16 * LEAST_BYTES_TO_SPILL),
            salt: 1.into(),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        self.meter.load(Relaxed)
    }

    /// Makes new tables order their states differently. What a stopped level has left are the ends of its
    /// tables, which would all crowd into the end of a table with the same order.
    pub(super) fn change_order(&self) {
        self.salt.store(rand::random::<u32>() | 1, Relaxed);
    }

    /// Each level has its own order. A successor's hash is often close to its parent's plus a constant, so
    /// parents that come in one order would fill a table of the same order from one end, in a single clump.
    fn new_table(&self, level: Level) -> Table {
        let salt = state_hash(&[level.0.into(), self.salt.load(Relaxed).into()]) >> 32;
        Table::new(self.words, salt as u32 | 1, self.meter.clone(), self.budget / SHARE_OF_A_ROOMY_TABLE)
    }

    #[inline(always)]
    pub(super) fn partition_of(&self, hash: u64) -> usize {
        Slice::piece_of(hash, self.partitions as u64) as usize
    }

    pub(super) fn slice_of(&self, partition: usize) -> Slice {
        Slice::piece(partition as u64, self.partitions as u64)
    }

    pub(super) fn partition(&self, level: Level, partition: usize) -> &Mutex<Partition> {
        let new = |index| Partition {
            level,
            slice: self.slice_of(index),
            table: self.new_table(level),
            stored: Vec::new(),
        };
        &self.levels[level.letters()].get_or_init(|| (0..self.partitions).map(new).map(Mutex::new).collect())
            [partition]
    }

    fn existing(&self, level: Level) -> impl Iterator<Item = &Mutex<Partition>> {
        self.levels[level.letters()].get().into_iter().flatten()
    }

    /// The levels that hold states, the highest first. Each is looked at only when its turn comes.
    pub(super) fn occupied(&self) -> impl Iterator<Item = Level> {
        let levels = (1..self.levels.len()).rev().map(Level::of);
        levels.filter(|&level| self.existing(level).any(|partition| !partition.lock().is_empty()))
    }

    pub(super) fn records(&self, level: Level) -> usize {
        self.existing(level).map(|partition| partition.lock().records()).sum()
    }

    /// Adds records, which all belong to this partition.
    pub(super) fn add(
        &self,
        partition: &mut Partition,
        records: &[u64],
        limbs: usize,
    ) -> Result<(), SearchError> {
        if partition.table.len() == 0 {
            partition.table = self.new_table(partition.level);
        }
        let stride = self.words + partition.table.limbs();
        if let Some(capacity) = partition.table.capacity_for(records.len() / (self.words + limbs)) {
            self.make_room(8 * stride * capacity, Some(partition))?;
        }
        partition.table.add(records, limbs);
        Ok(())
    }

    /// Adds those records of any partitions that lie in `slice`, and returns their number.
    pub(super) fn add_all(&self, level: Level, records: &Records, slice: Slice) -> Result<u64, SearchError> {
        let stride = self.words + records.limbs;
        let mut added = 0;
        records.deal(
            self.words,
            self.partitions,
            |state| {
                Some(state_hash(state))
                    .filter(|&hash| slice.contains(hash))
                    .map(|hash| self.partition_of(hash))
            },
            |partition, hand| {
                added += (hand.len() / stride) as u64;
                self.add(&mut self.partition(level, partition).lock(), hand, records.limbs)
            },
        )?;
        Ok(added)
    }

    /// Notes that some states of a level rest in a file.
    pub(super) fn attach(&self, stored: &Stored) {
        for index in self.partition_of(stored.wanted.first)..=self.partition_of(stored.wanted.last) {
            self.partition(stored.level, index).lock().stored.extend(stored.within(self.slice_of(index)));
        }
    }

    /// Spills the largest tables until `bytes` more would fit. If that is the caller's own, it need not grow.
    fn make_room(&self, bytes: usize, mut own: Option<&mut Partition>) -> Result<(), SearchError> {
        while self.bytes() + bytes > self.budget {
            let partitions = self.levels.iter().filter_map(OnceLock::get).flatten();
            let mut largest = partitions.filter_map(Mutex::try_lock).max_by_key(|other| other.table.bytes());
            let largest_bytes =
                largest.as_ref().map_or(0, |largest| largest.table.bytes()).max(LEAST_BYTES_TO_SPILL);
            match (own.as_deref_mut(), largest.as_mut()) {
                (Some(own), _) if own.table.bytes() > largest_bytes => {
                    return self.spill_table(own);
                }
                (_, Some(other)) if other.table.bytes() == largest_bytes => self.spill_table(other)?,
                _ => break,
            }
        }
        Ok(())
    }

    fn spill_table(&self, partition: &mut Partition) -> Result<(), SearchError> {
        let Partition { level, slice, table, stored } = partition;
        for block in pack(self.codec, *level, *slice, &[table], 1, self.claim_budget / 16) {
            stored.push(self.spill.write(&block)?);
        }
        *table = self.new_table(*level);
        Ok(())
    }

    /// Takes all the states of some slice out of a partition, merged: the whole partition if that fits in
    /// memory. None when it is empty.
    pub(super) fn claim(
        &self,
        level: Level,
        partition: usize,
    ) -> Result<Option<(Slice, Table)>, SearchError> {
        let mut partition = self.partition(level, partition).lock();
        if partition.is_empty() {
            return Ok(None);
        }
        let limbs =
            partition.stored.iter().map(|stored| stored.limbs).fold(partition.table.limbs(), usize::max);
        let entry_bytes = 8 * (self.words + limbs) * 5 / 4;
        let mut slice = partition.slice;
        if !partition.stored.is_empty() && partition.records() * entry_bytes > self.claim_budget {
            self.spill_table(&mut partition)?;
            let claims = (partition.records() * entry_bytes).div_ceil(self.claim_budget).max(1);
            let span =
                partition.stored.iter().map(|stored| stored.wanted).reduce(Slice::span).unwrap_or(slice);
            slice = Slice { first: span.first, last: span.first + (span.last - span.first) / claims as u64 };
        }
        let taken: Vec<_> = partition.stored.iter().filter_map(|stored| stored.within(slice)).collect();
        let rest = slice.last.checked_add(1).map(|first| Slice { first, last: u64::MAX });
        partition.stored = partition.stored.iter().filter_map(|stored| stored.within(rest?)).collect();
        let mut table = std::mem::replace(&mut partition.table, self.new_table(level));
        MutexGuard::unlock_fair(partition);

        if !taken.is_empty() {
            // Spills repeat many states, so room for half the records is seldom far from the truth.
            let records = table.len() + taken.iter().map(Stored::wanted_states).sum::<usize>();
            self.make_room(records * entry_bytes, None)?;
            let capacity = table.capacity().max(records * 3 / 4);
            let mut merged = self.new_table(level);
            merged.reshape(capacity, limbs);
            merged.add(
                &table.entries(0..table.capacity()).flatten().copied().collect::<Vec<_>>(),
                table.limbs(),
            );
            table = merged;
        }
        for stored in taken {
            let records = stored.read(self.codec)?;
            let wanted = |state: &[u64]| stored.wanted.contains(state_hash(state)).then_some(0);
            records.deal(self.words, 1, wanted, |_, hand| {
                table.add(hand, records.limbs);
                Ok::<_, SearchError>(())
            })?;
        }
        Ok(Some((slice, table)))
    }
}
