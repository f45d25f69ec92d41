//! The least image of each set under a small group, by trying every element.
//!
//! On planes a permutation costs nothing: it only says which plane to read. Comparing an image with the
//! best so far is one instruction a letter, and keeping it is another, for all lanes at once.

use shellcount_core::Letter;
use shellcount_core::set::words_for;

use super::Group;
use crate::kernel::Processor;
use crate::kernel::plane::{LANES, Plane, Planes, one_at_a_time};
use crate::kernel::transpose::{slice, unslice};

/// A letter's number fits a byte.
pub(super) const MAX_LETTERS: usize = 256;

/// Past this many elements, descending the stabiliser chain is faster.
pub(super) const MAX_ELEMENTS: usize = 600;

/// A letter's planes in two batches, which share the work of finding them.
type Pair = [Plane; 2];

pub(crate) struct Minimum {
    letters: usize,
    /// The elements of the group, one after another. With each the group has its inverse, so it does not
    /// matter which way they are read.
    elements: Vec<u8>,
}

impl Minimum {
    /// None if the group or the alphabet is too large.
    pub(crate) fn over(group: &Group) -> Option<Self> {
        let letters = group.letters();
        if !(1..=MAX_LETTERS).contains(&letters) {
            return None;
        }
        Some(Self::of_elements(letters, group.elements(MAX_ELEMENTS)?))
    }

    pub(super) fn of_elements(letters: usize, elements: Vec<Vec<Letter>>) -> Self {
        let others = elements.into_iter().filter(|element| !element.is_sorted());
        Self { letters, elements: others.flatten().map(|letter| letter as u8).collect() }
    }

    pub(super) fn words(&self) -> usize {
        words_for(self.letters)
    }

    /// Replaces each set by the image that is least as a binary number.
    pub(crate) fn apply(&self, processor: Processor, sets: &mut [u64], planes: &mut Planes) {
        self.apply_after(processor, sets, (planes, 0), &mut |_, _| {});
    }

    /// Calls `prepare` on each transposed batch, with `room` spare planes, then minimises.
    pub(super) fn apply_after(
        &self,
        processor: Processor,
        sets: &mut [u64],
        (planes, room): (&mut Planes, usize),
        prepare: &mut dyn FnMut(&mut [Plane; MAX_LETTERS], &mut [Plane]),
    ) {
        let words = self.words();
        let (members, rest) =
            planes.take(3 * MAX_LETTERS + 2 * self.letters + room).split_at_mut(2 * MAX_LETTERS);
        let members: &mut [Pair; MAX_LETTERS] =
            members.as_chunks_mut().0.try_into().expect("it has that length");
        let (single, rest) = rest.split_first_chunk_mut::<MAX_LETTERS>().expect("it has that length");
        let (least, room) = rest.split_at_mut(2 * self.letters);
        let least = least.as_chunks_mut().0;
        for batches in sets.chunks_mut(2 * LANES * words) {
            processor.run(
                #[inline(always)]
                || {
                    for (half, batch) in batches.chunks(LANES * words).enumerate() {
                        slice(processor, batch, words, single);
                        prepare(single, room);
                        members
                            .iter_mut()
                            .zip(&single[..self.letters])
                            .for_each(|(pair, plane)| pair[half] = *plane);
                    }
                    least.copy_from_slice(&members[..self.letters]);
                    self.lower(members, least);
                    for (half, batch) in batches.chunks_mut(LANES * words).enumerate() {
                        single.iter_mut().zip(&*least).for_each(|(plane, pair)| *plane = pair[half]);
                        single[self.letters..64 * words].fill(Plane::NONE);
                        unslice(processor, single, words, batch);
                    }
                },
            );
        }
    }

    /// For each set, the number of elements that leave it as it is.
    pub(crate) fn stabiliser_orders(
        &self,
        processor: Processor,
        sets: &[u64],
        planes: &mut Planes,
    ) -> Vec<u32> {
        let (words, members) = (self.words(), planes.take(MAX_LETTERS));
        let mut orders = vec![1; (sets.len() / words).next_multiple_of(LANES)];
        for (batch, orders) in sets.chunks(LANES * words).zip(orders.chunks_mut(LANES)) {
            processor.run(
                #[inline(always)]
                || {
                    slice(processor, batch, words, members);
                    for element in self.elements.chunks_exact(self.letters) {
                        let mut moved = Plane::NONE;
                        for (&member, &image) in members.iter().zip(element) {
                            moved = moved | (member ^ members[image as usize]);
                            one_at_a_time();
                        }
                        (!moved).lanes().for_each(|lane| orders[lane] += 1);
                    }
                },
            );
        }
        orders.truncate(sets.len() / words);
        orders
    }

    /// One pass over the letters both keeps the previous element's image, in the lanes where it was less,
    /// and compares the next one's.
    #[inline(always)]
    fn lower(&self, members: &[Pair; MAX_LETTERS], least: &mut [Pair]) {
        let elements = || self.elements.chunks_exact(self.letters);
        let Some(mut previous) = elements().next() else { return };
        let mut was_less = [Plane::NONE; 2];
        for next in elements().chain([previous]) {
            let mut is_less = [Plane::NONE; 2];
            for ((least, &previous), &next) in least.iter_mut().zip(previous).zip(next) {
                let (kept, image) = (members[previous as usize], members[next as usize]);
                let best = [was_less[0].select(kept[0], least[0]), was_less[1].select(kept[1], least[1])];
                is_less = [borrow(image[0], best[0], is_less[0]), borrow(image[1], best[1], is_less[1])];
                *least = best;
            }
            (previous, was_less) = (next, is_less);
        }
    }
}

/// The borrow out of one place of the subtraction `a − b`.
#[inline(always)]
fn borrow(a: Plane, b: Plane, borrow: Plane) -> Plane {
    (a ^ b).select(b, borrow)
}
