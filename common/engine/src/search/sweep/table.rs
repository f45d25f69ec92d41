//! A hash table from states to weights, in one flat array.
//!
//! An entry is a state's words and then its weight's limbs, so that an edge of the search touches one place
//! in memory. Weights start with one limb, and the table widens when a sum overflows: they are as narrow as
//! they can be, and no bound has to be right. The empty state marks a free slot.

use std::hint::select_unpredictable;
use std::ops::Range;
use std::sync::Arc;

use super::meter::Meter;
use crate::block::state_hash;
use crate::kernel::{Width, prefetch, with_width};

/// How many records ahead their slots are fetched.
const LOOKAHEAD: usize = 28;

/// The most records that are added in one go.
pub(super) const CHUNK: usize = 512;

pub(super) struct Table {
    words: usize,
    limbs: usize,
    slots: Vec<u64>,
    capacity: usize,
    len: usize,
    /// Odd and random, so that each table has an order of its own. States that came in a table's own order
    /// would fill it from one end, in a single clump. So would their successors, whose hashes are related.
    salt: u32,
    meter: Arc<Meter>,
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
    pub(super) fn new(words: usize, meter: Arc<Meter>) -> Self {
        Self {
            words,
            limbs: 1,
            slots: Vec::new(),
            capacity: 0,
            len: 0,
            salt: rand::random::<u32>() | 1,
            meter,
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

    pub(super) fn entry_bytes(&self) -> usize {
        8 * (self.words + self.limbs)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.slots[..])
    }

    /// Passes on all the entries, as records, at most a [`CHUNK`] at a time.
    pub(super) fn for_each_chunk(&self, mut take: impl FnMut(&[u64])) {
        self.for_each_chunk_in(0..self.capacity, &mut take);
    }

    fn for_each_chunk_in(&self, slots: Range<usize>, take: &mut dyn FnMut(&[u64])) {
        let stride = self.words + self.limbs;
        let mut records = vec![0; CHUNK.min(slots.len()) * stride];
        for slots in self.slots[slots.start * stride..slots.end * stride].chunks(CHUNK * stride) {
            let length = with_width!(words = self.words, [1, 2], {
                with_width!(stride = stride, [2, 3, 4, 5], gather(words, stride, slots, &mut records))
            });
            take(&records[..length]);
        }
    }

    /// Appends the states in a range of slots to `states`, and their weights to `weights`.
    pub(super) fn copy_out(&self, slots: Range<usize>, states: &mut Vec<u64>, weights: &mut Vec<u64>) {
        self.for_each_chunk_in(slots, &mut |records| {
            with_width!(words = self.words, [1], {
                with_width!(limbs = self.limbs, [1, 2, 3], unzip(words, limbs, records, states, weights))
            })
        });
    }

    /// The capacity to grow to before `more` records are added, if it must. A table stays emptier and grows
    /// faster while that takes little memory.
    pub(super) fn capacity_for(&self, more: usize) -> Option<usize> {
        let states = self.len + more;
        let (least, grown) = match self.bytes() {
            _ if self.meter.is_tight() => (states * 10 / 7, self.capacity * 3 / 2),
            ..0x2_0000 => (states * 2, self.capacity * 4),
            0x2_0000..0x40_0000 => (states * 5 / 3, self.capacity * 2),
            _ => (states * 3 / 2, self.capacity * 3 / 2),
        };
        (least >= self.capacity).then(|| grown.max(least + 1))
    }

    /// The capacity to grow to at once, if about `more` new states are coming and there is no room for them.
    pub(super) fn capacity_for_expected(&self, more: usize) -> Option<usize> {
        let states = self.len.saturating_add(more);
        let grown = if states.saturating_mul(self.entry_bytes()) < 1 << 22 { 16 } else { 14 };
        self.capacity_for(more).map(|_| states.saturating_mul(grown) / 8)
    }

    /// Moves the entries to a new array, which must have room for them.
    pub(super) fn reshape(&mut self, capacity: usize, limbs: usize) {
        let slots = vec![0; capacity * (self.words + limbs)];
        let mut new = Self { limbs, slots, capacity, len: 0, meter: self.meter.clone(), ..*self };
        self.meter.add(new.bytes());
        if self.len > 0 {
            self.for_each_chunk(|records| new.insert(records, self.limbs));
        }
        *self = new;
    }

    /// Keeps its memory.
    pub(super) fn clear(&mut self) {
        self.slots.fill(0);
        self.len = 0;
    }

    /// Grows, if it must, so that `more` records can be inserted.
    pub(super) fn reserve(&mut self, more: usize) {
        if let Some(capacity) = self.capacity_for(more) {
            self.reshape(capacity, self.limbs);
        }
    }

    /// Adds each record's weight, of `limbs` limbs, to that of its state. The records are at most a [`CHUNK`],
    /// and the table must have room for them.
    pub(super) fn insert(&mut self, records: &[u64], limbs: usize) {
        if limbs > self.limbs + 1 {
            self.reshape(self.capacity, limbs - 1);
        }
        let overflowed = match limbs.wrapping_sub(self.limbs) {
            spare @ (0 | 1) => with_width!(words = self.words, [1, 2], {
                with_width!(own = self.limbs, [1, 2, 3, 4], {
                    if spare == 0 {
                        self.add_what_fits(words, own, own, records)
                    } else {
                        self.add_what_fits(words, own, OneMore(own), records)
                    }
                })
            }),
            _ => self.add_what_fits(self.words, self.limbs, limbs, records),
        };
        if !overflowed.is_empty() {
            self.reshape(self.capacity, self.limbs + 1);
            self.insert(&overflowed, limbs);
        }
    }

    /// The slot at which the search for a state starts. It is never the last.
    #[inline(always)]
    fn home(&self, state: &[u64]) -> usize {
        let scattered = (state_hash(state) as u32).wrapping_mul(self.salt);
        ((u64::from(scattered) * self.capacity.saturating_sub(1) as u64) >> 32) as usize
    }

    /// Returns the records whose sums need another limb.
    ///
    /// Most states are in their home or in the slot after it, which are fetched ahead. A search that goes further
    /// would wait for memory, so it is put off until its next slots have been fetched too.
    #[inline(never)]
    fn add_what_fits(
        &mut self,
        words: impl Width,
        own: impl Width,
        limbs: impl Width,
        records: &[u64],
    ) -> Vec<u64> {
        let (words, stride, length) = (words.get(), words.get() + own.get(), words.get() + limbs.get());
        let fetch = |slots: &[u64], home: u32| {
            prefetch(slots, home as usize * stride);
            prefetch(slots, home as usize * stride + 2 * stride - 1);
        };
        let mut homes = [0; CHUNK + LOOKAHEAD];
        let count = records.len() / length;
        assert!(count <= CHUNK);
        for (index, record) in records.chunks_exact(length).enumerate() {
            homes[index] = self.home(&record[..words]) as u32;
            if index < LOOKAHEAD {
                fetch(&self.slots, homes[index]);
            }
        }
        let (slots, mut len) = (&mut self.slots[..], self.len);
        let (mut put_off, mut waiting) = ([0u16; CHUNK], 0);
        for index in 0..count {
            fetch(slots, homes[index + LOOKAHEAD]);
            let (state, weight) = records[index * length..][..length].split_at(words);
            let at = homes[index] as usize * stride;
            let (first, second) = slots[at..at + 2 * stride].split_at_mut(stride);
            let is_first = (first[..words] == *state) | is_free(&first[..words]);
            let (key, sum) = select_unpredictable(is_first, first, second)[..stride].split_at_mut(words);
            if !(takes(key, state, &mut len) && add_if_it_fits(sum, weight)) {
                prefetch(slots, at + 2 * stride + 7);
                prefetch(slots, at + 2 * stride + 15);
                (put_off[waiting], waiting) = (index as u16, waiting + 1);
            }
        }
        let mut overflowed = Vec::new();
        for &index in &put_off[..waiting] {
            let record = &records[usize::from(index) * length..][..length];
            let (state, weight) = record.split_at(words);
            let home = homes[usize::from(index)] as usize;
            if !add_if_it_fits(entry_of(slots, state, home, stride, &mut len), weight) {
                overflowed.extend_from_slice(record);
            }
        }
        self.len = len;
        overflowed
    }

    /// Asks for the place of a state to be brought into the cache.
    pub(super) fn fetch(&self, state: &[u64]) {
        prefetch(&self.slots, self.home(state) * (self.words + self.limbs));
    }

    /// The weight of a state, if it has an entry.
    pub(super) fn get(&self, state: &[u64]) -> Option<&[u64]> {
        let stride = self.words + self.limbs;
        let mut at = self.home(state) * stride;
        loop {
            let (key, weight) = self.slots.get(at..at + stride)?.split_at(self.words);
            if is_free(key) {
                return None;
            } else if key.iter().eq(state) {
                return Some(weight);
            }
            at = if at + stride == self.slots.len() { 0 } else { at + stride };
        }
    }
}

#[inline(always)]
fn is_free(key: &[u64]) -> bool {
    key.iter().fold(0, |any, word| any | word) == 0
}

/// Whether the slot with this key is that of `state`. A free slot becomes so.
#[inline(always)]
fn takes(key: &mut [u64], state: &[u64], len: &mut usize) -> bool {
    if key != state {
        if !is_free(key) {
            return false;
        }
        key.copy_from_slice(state);
        *len += 1;
    }
    true
}

/// Copies the entries of `slots` to the front of `records`, and returns the words that they take there. It
/// copies every slot, and moves on only after a taken one, which needs no branch.
fn gather(words: impl Width, stride: impl Width, slots: &[u64], records: &mut [u64]) -> usize {
    let (stride, mut end) = (stride.get(), 0);
    for slot in slots.chunks_exact(stride) {
        records[end..end + stride].copy_from_slice(slot);
        end += stride * usize::from(!is_free(&slot[..words.get()]));
    }
    end
}

/// Appends the states of some records to one list, and their weights to another.
fn unzip(
    words: impl Width,
    limbs: impl Width,
    records: &[u64],
    states: &mut Vec<u64>,
    weights: &mut Vec<u64>,
) {
    for record in records.chunks_exact(words.get() + limbs.get()) {
        states.extend_from_slice(&record[..words.get()]);
        weights.extend_from_slice(&record[words.get()..]);
    }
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
        if takes(&mut entry[..state.len()], state, len) {
            return &mut slots[at..at + stride][state.len()..];
        }
        at += stride;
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
        self.meter.remove(self.bytes());
    }
}
