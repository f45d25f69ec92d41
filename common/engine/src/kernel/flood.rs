//! Finding one part of each of many sets: the letters that chains of whole bonds join.
//!
//! A bond is *whole* in a set that holds all its letters. The flood starts at the first whole bond, and
//! passes over the bonds, to and fro, until no further one touches it. Bonds are kept in breadth-first
//! order, so that a pass carries the flood far.

use std::collections::VecDeque;

use shellcount_core::LetterSet;
use shellcount_core::set::words_for;

use super::plane::{LANES, Plane, Planes};
use super::processor::Processor;
use super::transpose::{slice, unslice};
use super::width::{Width, with_width};

/// With fewer words of sets than this, it is faster to flood them one by one.
const MIN_WORDS_TO_SLICE: usize = 32;

/// The bonds of a language, in the order in which a flood passes over them.
pub(crate) struct BatchFlood {
    words: usize,
    /// The bonds as sets.
    masks: Vec<u64>,
    /// The same bonds as lists of letters.
    lists: Vec<Box<[u16]>>,
}

impl BatchFlood {
    pub(crate) fn new(letters: usize, bonds: &[LetterSet]) -> Self {
        let bonds: Vec<_> = bonds.iter().filter(|bond| bond.len() > 1).collect();
        let ordered = breadth_first(letters, &bonds);
        Self {
            words: words_for(letters),
            masks: ordered.iter().flat_map(|bond| bond.words()).copied().collect(),
            lists: ordered.iter().map(|bond| bond.iter().map(|letter| letter as u16).collect()).collect(),
        }
    }

    /// Cuts each of `sets` down to its letters that lie in a whole bond, and writes the part of the first
    /// whole bond to `parts`.
    pub(crate) fn flood(
        &self,
        processor: Processor,
        sets: &mut [u64],
        parts: &mut [u64],
        planes: &mut Planes,
    ) {
        let batch = LANES * self.words;
        for (sets, parts) in sets.chunks_mut(batch).zip(parts.chunks_mut(batch)) {
            if sets.len() < MIN_WORDS_TO_SLICE {
                with_width!(words = self.words, [1, 2], self.flood_each(words, sets, parts));
            } else {
                processor.run(
                    #[inline(always)]
                    || self.flood_batch(processor, sets, parts, planes),
                );
            }
        }
    }

    /// The scalar twin of `flood_batch`. It must find the same part, or states would depend on their batches.
    pub(super) fn flood_each(&self, words: impl Width, sets: &mut [u64], parts: &mut [u64]) {
        let words = words.get();
        let mut whole = vec![0; self.masks.len() + words];
        for (set, part) in sets.chunks_exact_mut(words).zip(parts.chunks_exact_mut(words)) {
            let mut end = 0;
            for bond in self.masks.chunks_exact(words) {
                whole[end..end + words].copy_from_slice(bond);
                end += words * usize::from(bond.iter().zip(&*set).all(|(bond, set)| bond & !set == 0));
            }
            let waiting = || whole[..end].chunks_exact(words);
            set.fill(0);
            waiting().for_each(|bond| set.iter_mut().zip(bond).for_each(|(set, bond)| *set |= bond));
            part.copy_from_slice(waiting().next().unwrap_or(set));
            let mut grown = true;
            while grown && part != set {
                grown = false;
                for bond in waiting() {
                    let touches = bond.iter().zip(&*part).any(|(bond, part)| bond & part != 0);
                    for (part, &bond) in part.iter_mut().zip(bond) {
                        let added = if touches { bond & !*part } else { 0 };
                        grown |= added != 0;
                        *part |= added;
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn flood_batch(&self, processor: Processor, sets: &mut [u64], parts: &mut [u64], planes: &mut Planes) {
        let letters = 64 * self.words;
        let (members, rest) = planes.take(3 * letters + self.lists.len()).split_at_mut(letters);
        let (tied, rest) = rest.split_at_mut(letters);
        let (flooded, waiting) = rest.split_at_mut(letters);
        slice(processor, sets, self.words, members);
        tied.fill(Plane::NONE);
        flooded.fill(Plane::NONE);

        let mut unseeded = Plane::ALL;
        for (bond, waiting) in self.lists.iter().zip(&mut *waiting) {
            with_width!(size = bond.len(), [2, 3, 4, 5], {
                let bond = &bond[..size.get()];
                let mut whole = Plane::ALL;
                for &letter in bond {
                    whole = whole & members[letter as usize];
                }
                raise(tied, bond, whole);
                *waiting = whole;
                flood_bond(bond, unseeded, waiting, flooded);
                unseeded = unseeded & !whole;
            });
        }
        while pass(self.lists.iter().zip(&mut *waiting).rev(), flooded)
            && pass(self.lists.iter().zip(&mut *waiting), flooded)
        {}

        unslice(processor, tied, self.words, sets);
        unslice(processor, flooded, self.words, parts);
    }
}

/// Says whether another pass could flood more.
#[inline(always)]
fn pass<'a>(bonds: impl Iterator<Item = (&'a Box<[u16]>, &'a mut Plane)>, flooded: &mut [Plane]) -> bool {
    let (mut grown, mut unflooded) = (Plane::NONE, Plane::NONE);
    for (bond, waiting) in bonds {
        grown = grown
            | with_width!(
                size = bond.len(),
                [2, 3, 4, 5],
                flood_bond(&bond[..size.get()], Plane::NONE, waiting, flooded)
            );
        unflooded = unflooded | *waiting;
    }
    (grown & unflooded).any()
}

/// Floods a bond in the lanes where it waits and either touches the flood or is a `seed`. Returns those.
#[inline(always)]
fn flood_bond(bond: &[u16], seed: Plane, waiting: &mut Plane, flooded: &mut [Plane]) -> Plane {
    let mut touches = seed;
    for &letter in bond {
        touches = touches | flooded[letter as usize];
    }
    let joins = *waiting & touches;
    raise(flooded, bond, joins);
    *waiting = *waiting ^ joins;
    joins
}

#[inline(always)]
fn raise(planes: &mut [Plane], bond: &[u16], lanes: Plane) {
    for &letter in bond {
        planes[letter as usize] = planes[letter as usize] | lanes;
    }
}

fn breadth_first<'a>(letters: usize, bonds: &[&'a LetterSet]) -> Vec<&'a LetterSet> {
    let mut unvisited_at = vec![Vec::new(); letters];
    for (index, bond) in bonds.iter().enumerate() {
        bond.iter().for_each(|letter| unvisited_at[letter].push(index));
    }
    let mut seen = vec![false; bonds.len()];
    let mut ordered = Vec::with_capacity(bonds.len());
    for root in 0..bonds.len() {
        let mut queue = VecDeque::from([root]);
        while let Some(index) = queue.pop_front() {
            if !std::mem::replace(&mut seen[index], true) {
                ordered.push(bonds[index]);
                bonds[index].iter().for_each(|letter| queue.extend(unvisited_at[letter].drain(..)));
            }
        }
    }
    ordered
}
