//! A hash table from states to weights, in one flat array.
//!
//! An entry is a state's words and then its weight's limbs, so that an edge of the search touches one place
//! in memory. Weights start with one limb, and the table widens when a sum overflows: they are as narrow as
//! they can be, and no bound has to be right. The empty state marks a free slot.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use crate::kernel::{Width, prefetch, with_width};
use crate::shard::state_hash;

/// How many records ahead their slots are fetched.
const LOOKAHEAD: usize = 16;

/// The bytes in all the tables of a sweep.
pub(super) type Meter = Arc<AtomicUsize>;

pub(super) struct Table {
    words: usize,
    limbs: usize,
    slots: Vec<u64>,
    capacity: usize,
    len: usize,
    /// Odd. Tables with the same salt keep their states in the same order.
    salt: u32,
    meter: Meter,
}

/// One limb more than another width.
#[derive(Clone, Copy)]
struct OneMore<W>(W);

impl<W: Width> Width for OneMore<W> {
    #[inline(always)]
    fn get(self) -> usize {
        self.0.get() + 1
    }
}

impl Table {
    pub(super) fn new(words: usize, salt: u32, meter: Meter) -> Self {
        Self { words, limbs: 1, slots: Vec::new(), capacity: 0, len: 0, salt, meter }
    }

    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn limbs(&self) -> usize {
        self.limbs
    }

    pub(super) fn capacity(&self) -> usize {
        self.capacity
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    /// The entries in a range of slots.
    #[inline(always)]
    pub(super) fn entries(&self, slots: Range<usize>) -> impl Iterator<Item = &[u64]> {
        let stride = self.words + self.limbs;
        let entries = self.slots[slots.start * stride..slots.end * stride].chunks_exact(stride);
        entries.filter(|entry| entry[0] != 0 || entry[1..self.words].iter().any(|&word| word != 0))
    }

    /// The capacity to grow to before `more` records are added, if it must. Small tables grow fast to save
    /// time, and large ones slowly to save memory.
    pub(super) fn capacity_for(&self, more: usize) -> Option<usize> {
        let least = (self.len + more) * 5 / 4 + 1;
        let grown = match self.bytes() {
            ..0x4_0000 => self.capacity * 4,
            0x4_0000..0x80_0000 => self.capacity * 2,
            _ => self.capacity * 3 / 2,
        };
        (least > self.capacity).then(|| least.max(grown))
    }

    /// Moves the entries to a new array.
    pub(super) fn reshape(&mut self, capacity: usize, limbs: usize) {
        let mut new = Self::new(self.words, self.salt, self.meter.clone());
        (new.slots, new.capacity, new.limbs) = (vec![0; capacity * (self.words + limbs)], capacity, limbs);
        self.meter.fetch_add(new.bytes(), Relaxed);
        new.len = self.len;
        with_width!(
            words = self.words,
            [1, 2],
            with_width!(limbs = self.limbs, [1, 2, 3], new.adopt(words, limbs, &self.slots))
        );
        *self = new;
    }

    fn adopt(&mut self, words: impl Width, limbs: impl Width, slots: &[u64]) {
        let (words, limbs) = (words.get(), limbs.get());
        for entry in
            slots.chunks_exact(words + limbs).filter(|entry| entry[..words].iter().any(|&word| word != 0))
        {
            let state = &entry[..words];
            let at = find(&self.slots, state, self.home(state), words + self.limbs);
            self.slots[at..at + words + limbs].copy_from_slice(entry);
        }
    }

    /// Adds each record's weight, of `limbs` limbs, to that of its state.
    pub(super) fn add(&mut self, mut records: &[u64], limbs: usize) {
        let stride = self.words + limbs;
        let capacity = self.capacity_for(records.len() / stride).unwrap_or(self.capacity);
        if capacity > self.capacity || limbs > self.limbs + 1 {
            self.reshape(capacity, self.limbs.max(limbs - 1));
        }
        loop {
            let added = with_width!(
                words = self.words,
                [1, 2],
                with_width!(own = self.limbs, [1, 2, 3, 4], {
                    match limbs.wrapping_sub(self.limbs) {
                        0 => self.add_until_overflow(words, own, own, records),
                        1 => self.add_until_overflow(words, own, OneMore(own), records),
                        _ => self.add_until_overflow(words, own, limbs, records),
                    }
                })
            );
            records = &records[added * stride..];
            if records.is_empty() {
                return;
            }
            self.reshape(self.capacity, self.limbs + 1);
        }
    }

    #[inline(always)]
    fn home(&self, state: &[u64]) -> usize {
        let scattered = (state_hash(state) as u32).wrapping_mul(self.salt);
        ((u64::from(scattered) * self.capacity as u64) >> 32) as usize
    }

    /// Returns the number of records added.
    #[inline(never)]
    fn add_until_overflow(
        &mut self,
        words: impl Width,
        own: impl Width,
        limbs: impl Width,
        records: &[u64],
    ) -> usize {
        let (words, own, limbs) = (words.get(), own.get(), limbs.get());
        let stride = words + own;
        let records = records.chunks_exact(words + limbs);
        let mut coming = records.clone();
        let mut homes = [0; LOOKAHEAD];
        let mut look_ahead = |table: &Self| {
            let home = coming.next().map_or(0, |record| table.home(&record[..words]));
            prefetch(&table.slots, home * stride);
            prefetch(&table.slots, home * stride + 7);
            home
        };
        homes.iter_mut().for_each(|home| *home = look_ahead(self));
        let (mut added, mut new_states) = (0, 0);
        for record in records {
            let home = std::mem::replace(&mut homes[added % LOOKAHEAD], look_ahead(self));
            let (state, weight) = record.split_at(words);
            let at = find(&self.slots, state, home, stride);
            let (key, sum) = self.slots[at..at + stride].split_at_mut(words);
            if !add_if_it_fits(sum, weight) {
                break;
            }
            new_states += usize::from(key.iter().fold(0, |any, word| any | word) == 0);
            key.copy_from_slice(state);
            added += 1;
        }
        self.len += new_states;
        added
    }
}

/// Where the entry of `state` begins, or the free slot that it would take. The table is never full.
#[inline(always)]
fn find(slots: &[u64], state: &[u64], home: usize, stride: usize) -> usize {
    let mut at = home * stride;
    loop {
        let key = &slots[at..at + state.len()];
        let (differs, taken) =
            key.iter().zip(state).fold((0, 0), |(d, t), (key, word)| (d | (key ^ word), t | key));
        // One test for both outcomes: which of them it is cannot be predicted.
        if std::hint::black_box(differs.min(taken)) == 0 {
            return at;
        }
        at = if at + stride == slots.len() { 0 } else { at + stride };
    }
}

/// Leaves `sum` as it was if the result needs more limbs.
#[inline(always)]
fn add_if_it_fits(sum: &mut [u64], weight: &[u64]) -> bool {
    let limb = |index: usize| weight.get(index).copied().unwrap_or(0);
    let mut carry = 0;
    for (index, slot) in sum.iter_mut().enumerate() {
        let total = u128::from(*slot) + u128::from(limb(index)) + u128::from(carry);
        (*slot, carry) = (total as u64, (total >> 64) as u64);
    }
    if weight.iter().skip(sum.len()).fold(carry, |excess, limb| excess | limb) == 0 {
        return true;
    }
    let mut borrow = 0;
    for (index, slot) in sum.iter_mut().enumerate() {
        let rest = u128::from(*slot).wrapping_sub(u128::from(limb(index)) + borrow);
        (*slot, borrow) = (rest as u64, rest >> 127);
    }
    false
}

impl Drop for Table {
    fn drop(&mut self) {
        self.meter.fetch_sub(self.bytes(), Relaxed);
    }
}
