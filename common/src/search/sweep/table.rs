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

/// The records whose slots are computed in one go.
const RUN: usize = 384;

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
    /// From this many bytes on, it saves memory rather than time.
    dense_from: usize,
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
    pub(super) fn new(words: usize, salt: u32, meter: Meter, dense_from: usize) -> Self {
        Self {
            words,
            limbs: 1,
            slots: Vec::new(),
            capacity: 0,
            len: 0,
            salt,
            meter,
            dense_from: dense_from.min(4 << 20),
        }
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

    /// Appends the states in a range of slots to `states`, and their weights to `weights`.
    pub(super) fn copy_out(&self, slots: Range<usize>, states: &mut Vec<u64>, weights: &mut Vec<u64>) {
        let stride = self.words + self.limbs;
        let entries = &self.slots[slots.start * stride..slots.end * stride];
        with_width!(words = self.words, [1, 2], {
            with_width!(limbs = self.limbs, [1, 2, 3], compact(words, limbs, entries, states, weights))
        });
    }

    /// The capacity to grow to before `more` records are added, if it must. Small tables stay emptier and
    /// grow faster, to save time, and large ones the opposite, to save memory.
    pub(super) fn capacity_for(&self, more: usize) -> Option<usize> {
        let states = self.len + more;
        let (least, grown) = match self.bytes() {
            bytes if bytes >= self.dense_from => (states * 5 / 4, self.capacity * 3 / 2),
            ..0x2_0000 => (states * 2, self.capacity * 4),
            _ => (states * 5 / 3, self.capacity * 2),
        };
        (least >= self.capacity).then(|| grown.max(least + 1))
    }

    /// Moves the entries to a new array.
    pub(super) fn reshape(&mut self, capacity: usize, limbs: usize) {
        let mut new = Self::new(self.words, self.salt, self.meter.clone(), self.dense_from);
        (new.slots, new.capacity, new.limbs) = (vec![0; capacity * (self.words + limbs)], capacity, limbs);
        self.meter.fetch_add(new.bytes(), Relaxed);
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
            let (state, weight) = entry.split_at(words);
            let home = self.home(state);
            entry_of(&mut self.slots, state, home, words + self.limbs, &mut self.len)[..limbs]
                .copy_from_slice(weight);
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
        let count = records.len() / (words + limbs);
        let record = |index: usize| &records[index * (words + limbs)..][..words + limbs];
        let mut homes = [0; RUN + LOOKAHEAD];
        for first in (0..count).step_by(RUN) {
            let run = RUN.min(count - first);
            for (index, home) in homes[..run].iter_mut().enumerate() {
                *home = self.home(&record(first + index)[..words]) as u32;
            }
            let slots = &mut self.slots[..];
            let fetch = |slots: &[u64], home: u32| {
                prefetch(slots, home as usize * stride);
                prefetch(slots, home as usize * stride + 2 * stride - 1);
            };
            homes[..LOOKAHEAD.min(run)].iter().for_each(|&home| fetch(slots, home));
            for index in 0..run {
                fetch(slots, homes[index + LOOKAHEAD]);
                let (state, weight) = record(first + index).split_at(words);
                if !add_if_it_fits(
                    entry_of(slots, state, homes[index] as usize, stride, &mut self.len),
                    weight,
                ) {
                    return first + index;
                }
            }
        }
        count
    }
}

/// Copies every slot, and moves on only after a taken one. That needs no branch.
fn compact(
    words: impl Width,
    limbs: impl Width,
    slots: &[u64],
    states: &mut Vec<u64>,
    weights: &mut Vec<u64>,
) {
    let (words, limbs) = (words.get(), limbs.get());
    let slots = slots.chunks_exact(words + limbs);
    let (states_before, weights_before) = (states.len(), weights.len());
    states.resize(states_before + slots.len() * words, 0);
    weights.resize(weights_before + slots.len() * limbs, 0);
    let (new_states, new_weights) = (&mut states[states_before..], &mut weights[weights_before..]);
    let mut taken = 0;
    for slot in slots {
        new_states[taken * words..][..words].copy_from_slice(&slot[..words]);
        new_weights[taken * limbs..][..limbs].copy_from_slice(&slot[words..]);
        taken += usize::from(slot[..words].iter().fold(0, |any, word| any | word) != 0);
    }
    states.truncate(states_before + taken * words);
    weights.truncate(weights_before + taken * limbs);
}

/// The weight of `state`, which gets an entry if it has none. The table is never full.
#[inline(always)]
fn entry_of<'a>(
    slots: &'a mut [u64],
    state: &[u64],
    home: usize,
    stride: usize,
    len: &mut usize,
) -> &'a mut [u64] {
    let mut at = home * stride;
    loop {
        let Some(entry) = slots.get_mut(at..at + stride) else {
            at = 0;
            continue;
        };
        let key = &mut entry[..state.len()];
        if key != state {
            if key.iter().any(|&word| word != 0) {
                at += stride;
                continue;
            }
            key.copy_from_slice(state);
            *len += 1;
        }
        return &mut slots[at..at + stride][state.len()..];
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
