//! Finding the moves of a state that lead to the same successor.
//!
//! A letter is *pendant* if it lies in exactly one whole bond. Using a pendant letter breaks that bond alone, and
//! frees its other pendant letters. So it does not matter which of them is used: three triangles that hang on one
//! open edge are one move, made three times.

use shellcount_core::LetterSet;
use shellcount_core::set::words_for;

use super::plane::{LANES, Plane, Planes, one_at_a_time};
use super::processor::Processor;
use super::transpose::{slice, unslice};
use super::width::{Width, with_width};

/// The bonds of a language, as lists of letters.
pub(crate) struct Pendants {
    words: usize,
    bonds: Vec<Box<[u16]>>,
}

impl Pendants {
    /// None if all bonds are pairs. Two pendant letters in one would be a whole part.
    pub(crate) fn new(letters: usize, bonds: &[LetterSet]) -> Option<Self> {
        let lists = bonds.iter().filter(|bond| bond.len() > 1);
        let bonds: Vec<Box<[u16]>> = lists.map(|bond| bond.iter().map(|k| k as u16).collect()).collect();
        bonds.iter().any(|bond| bond.len() > 2).then_some(Self { words: words_for(letters), bonds })
    }

    /// Groups the pendant letters among the `candidates` of each of `sets` by their bonds. Of each group of two or
    /// more, the first letter replaces the candidates, and the others replace the set.
    pub(crate) fn group(
        &self,
        processor: Processor,
        sets: &mut [u64],
        candidates: &mut [u64],
        planes: &mut Planes,
    ) {
        let batch = LANES * self.words;
        for (sets, candidates) in sets.chunks_mut(batch).zip(candidates.chunks_mut(batch)) {
            processor.run(
                #[inline(always)]
                || self.group_batch(processor, sets, candidates, planes),
            );
        }
    }

    #[inline(always)]
    fn group_batch(
        &self,
        processor: Processor,
        sets: &mut [u64],
        candidates: &mut [u64],
        planes: &mut Planes,
    ) {
        let letters = 64 * self.words;
        let (members, rest) = planes.take(4 * letters + self.bonds.len()).split_at_mut(letters);
        let (pendant, rest) = rest.split_at_mut(letters);
        let (firsts, rest) = rest.split_at_mut(letters);
        let (tied, wholes) = rest.split_at_mut(letters);
        slice(processor, sets, self.words, members);
        slice(processor, candidates, self.words, pendant);
        tied.fill(Plane::NONE);
        for (bond, whole) in self.bonds.iter().zip(&mut *wholes) {
            with_width!(size = bond.len(), [3], {
                let (bond, mut lanes) = (&bond[..size.get()], Plane::ALL);
                for &letter in bond {
                    lanes = lanes & members[letter as usize];
                    one_at_a_time();
                }
                for letter in bond.iter().map(|&letter| letter as usize) {
                    pendant[letter] = pendant[letter] & !(tied[letter] & lanes);
                    tied[letter] = tied[letter] | lanes;
                }
                *whole = lanes;
            });
        }
        let others = members;
        others.fill(Plane::NONE);
        firsts.fill(Plane::NONE);
        for (bond, &whole) in self.bonds.iter().zip(&*wholes).filter(|(bond, _)| bond.len() > 2) {
            let (mut once, mut twice) = (Plane::NONE, Plane::NONE);
            for letter in bond.iter().map(|&letter| letter as usize) {
                let hangs = pendant[letter] & whole;
                others[letter] = others[letter] | (hangs & once);
                (once, twice) = (once | hangs, twice | (hangs & once));
            }
            for letter in bond.iter().map(|&letter| letter as usize) {
                firsts[letter] = firsts[letter] | (pendant[letter] & twice & !others[letter]);
            }
        }
        unslice(processor, others, self.words, sets);
        unslice(processor, firsts, self.words, candidates);
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::kernel::InstructionSet;

    #[test]
    fn the_pendant_candidates_of_each_whole_bond_are_one_group() {
        let (random, mut groups) = (&mut rand::rngs::ChaCha8Rng::seed_from_u64(1), 0);
        for (letters, set) in
            [20, 70].into_iter().flat_map(|n| InstructionSet::available().map(move |set| (n, set)))
        {
            let mut draw = |share| LetterSet::of(letters, (0..letters).filter(|_| random.random_bool(share)));
            let bonds: Vec<_> = (0..letters / 2).map(|_| draw(3.5 / letters as f64)).collect();
            let (sets, candidates): (Vec<_>, Vec<_>) = (0..600).map(|_| (draw(0.8), draw(0.8))).unzip();
            let flat = |sets: &[LetterSet]| Vec::from_iter(sets.iter().flat_map(LetterSet::words).copied());
            let (mut firsts, mut others) = (Vec::new(), Vec::new());
            for (set, candidates) in sets.iter().zip(&candidates) {
                let whole = || bonds.iter().filter(|bond| bond.len() > 1 && bond.is_subset(set));
                let hangs =
                    |&k: &usize| candidates.contains(k) && whole().filter(|b| b.contains(k)).count() == 1;
                let found = whole()
                    .filter(|bond| bond.len() > 2)
                    .map(|bond| Vec::from_iter(bond.iter().filter(hangs)));
                let found: Vec<_> = found.filter(|group| group.len() > 1).collect();
                firsts.push(LetterSet::of(letters, found.iter().map(|group| group[0])));
                others.push(LetterSet::of(letters, found.iter().flat_map(|group| &group[1..]).copied()));
                groups += found.len();
            }
            let (mut sets, mut candidates, processor) =
                (flat(&sets), flat(&candidates), Processor::new(set).unwrap());
            Pendants::new(letters, &bonds).unwrap().group(
                processor,
                &mut sets,
                &mut candidates,
                &mut Planes::default(),
            );
            assert_eq!((candidates, sets), (flat(&firsts), flat(&others)));
        }
        assert!(groups > 100);
    }
}
