//! The least image of each set under a small group, by trying every element.
//!
//! On planes a permutation costs nothing: it only says which plane to read. Comparing an image with the
//! best so far is one instruction a letter, and keeping it is another, for all lanes at once.

use super::plane::{LANES, Plane, Planes, slice, unslice};
use super::processor::Processor;
use crate::set::words_for;
use crate::symmetry::Group;

/// A letter's number fits a byte.
const MOST_LETTERS: usize = 256;

/// Past this many elements × letters, descending the stabiliser chain is faster.
const MOST_WORK: usize = 1 << 17;

pub(crate) struct Minimum {
    letters: usize,
    /// The elements of the group, one after another. With each the group has its inverse, so it does not
    /// matter which way they are read.
    elements: Vec<u8>,
}

impl Minimum {
    /// None if the group or the alphabet is too large.
    pub(crate) fn over(group: &Group, letters: usize) -> Option<Self> {
        if !(1..=MOST_LETTERS).contains(&letters) {
            return None;
        }
        let mut elements = group.elements(MOST_WORK / letters)?;
        elements.retain(|element| !element.is_sorted());
        Some(Self { letters, elements: elements.into_iter().flatten().map(|letter| letter as u8).collect() })
    }

    /// Replaces each set by the image that is least as a binary number.
    pub(crate) fn apply(&self, processor: Processor, sets: &mut [u64], planes: &mut Planes) {
        let words = words_for(self.letters);
        let [members, least] = planes.take(2 * MOST_LETTERS).as_chunks_mut().0 else { unreachable!() };
        for batch in sets.chunks_mut(LANES * words) {
            processor.run(
                #[inline(always)]
                || {
                    slice(batch, words, members);
                    least[..64 * words].copy_from_slice(&members[..64 * words]);
                    self.lower(members, &mut least[..self.letters]);
                    unslice(least, words, batch);
                },
            );
        }
    }

    /// One pass over the letters both keeps the previous element's image, in the lanes where it was less,
    /// and compares the next one's.
    #[inline(always)]
    fn lower(&self, members: &[Plane; MOST_LETTERS], least: &mut [Plane]) {
        let elements = || self.elements.chunks_exact(self.letters);
        let Some(mut previous) = elements().next() else { return };
        let mut was_less = Plane::NONE;
        for next in elements().chain([previous]) {
            let mut is_less = Plane::NONE;
            for ((least, &previous), &next) in least.iter_mut().zip(previous).zip(next) {
                let best = was_less.select(members[previous as usize], *least);
                *least = best;
                is_less = (best ^ members[next as usize]).select(best, is_less);
            }
            (previous, was_less) = (next, is_less);
        }
    }
}
