//! Splitting a state into independent parts.
//!
//! If S falls into parts S₁ … Sₖ that no whole bond joins, their words interleave freely:
//! c(S) = multinomial(|S₁|, …, |Sₖ|) · c(S₁) ⋯ c(Sₖ). A letter in no whole bond is *free*, a part by itself.
//! A search goes on with the largest part, and counts the others on the side. So it stays linear in its
//! weights, and can be sharded.

use crate::LetterSet;
use crate::kernel::{Bonds, Planes, Processor, Width, with_width};
use crate::set::words_for;

pub(super) struct Splitter {
    letters: usize,
    /// None if states are not to be split.
    bonds: Option<Bonds>,
    /// A letter that is held back never breaks its bonds, so chains pass through it.
    held: LetterSet,
    processor: Processor,
}

#[inline(always)]
pub(super) fn size(set: &[u64]) -> usize {
    set.iter().map(|word| word.count_ones() as usize).sum()
}

impl Splitter {
    pub(super) fn new(
        letters: usize,
        bonds: Option<&[LetterSet]>,
        held: LetterSet,
        processor: Processor,
    ) -> Self {
        Self { letters, bonds: bonds.map(|bonds| Bonds::new(letters, bonds)), held, processor }
    }

    /// For each of `states`, the letters that are not free, and the largest part.
    pub(super) fn split(
        &self,
        states: &[u64],
        tied: &mut Vec<u64>,
        main: &mut Vec<u64>,
        planes: &mut Planes,
    ) {
        states.clone_into(tied);
        let Some(bonds) = &self.bonds else { return states.clone_into(main) };
        self.flood(bonds, tied, main, planes);
        self.processor.run_scalar(
            #[inline(always)]
            || {
                with_width!(
                    words = words_for(self.letters),
                    [1, 2],
                    self.enlarge(words, bonds, tied, main, planes)
                )
            },
        );
    }

    /// The first part is nearly always the largest. Where the rest is larger, floods that, and so on.
    #[inline(always)]
    fn enlarge(&self, words: impl Width, bonds: &Bonds, tied: &[u64], main: &mut [u64], planes: &mut Planes) {
        let words = words.get();
        let (mut positions, mut rests, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for position in 0..tied.len() / words {
            let (tied, main) = (&tied[position * words..][..words], &main[position * words..][..words]);
            if size(tied) > 2 * size(main) {
                positions.push(position);
                rests.extend(tied.iter().zip(main).map(|(tied, main)| tied ^ main));
            }
        }
        while !positions.is_empty() {
            self.flood(bonds, &mut rests, &mut parts, planes);
            let mut kept = 0;
            for (index, part) in parts.chunks_exact(words).enumerate() {
                let main = &mut main[positions[index] * words..][..words];
                if size(part) > size(main) {
                    main.copy_from_slice(part);
                }
                for word in 0..words {
                    rests[kept * words + word] = rests[index * words + word] ^ part[word];
                }
                positions[kept] = positions[index];
                kept += usize::from(size(&rests[kept * words..][..words]) > size(main));
            }
            positions.truncate(kept);
            rests.truncate(kept * words);
        }
    }

    fn flood(&self, bonds: &Bonds, sets: &mut [u64], parts: &mut Vec<u64>, planes: &mut Planes) {
        let held = || self.held.words().iter().cycle();
        parts.resize(sets.len(), 0);
        if self.held.is_empty() {
            return bonds.flood(self.processor, sets, parts, planes);
        }
        sets.iter_mut().zip(held()).for_each(|(word, held)| *word |= held);
        bonds.flood(self.processor, sets, parts, planes);
        sets.iter_mut()
            .zip(held())
            .chain(parts.iter_mut().zip(held()))
            .for_each(|(word, held)| *word &= !held);
    }

    /// All the parts of a state, the free letters last.
    pub(super) fn parts(&self, state: &LetterSet, planes: &mut Planes) -> Vec<LetterSet> {
        let Some(bonds) = &self.bonds else {
            return Vec::from_iter((!state.is_empty()).then(|| state.clone()));
        };
        let (mut parts, mut free) = (Vec::new(), state.clone());
        let (mut rest, mut part) = (state.words().to_vec(), Vec::new());
        while size(&rest) > 0 {
            self.flood(bonds, &mut rest, &mut part, planes);
            rest.iter_mut().zip(&part).for_each(|(rest, part)| *rest ^= part);
            let part = LetterSet::from_words(&part);
            free -= &part;
            parts.extend((!part.is_empty()).then_some(part));
        }
        parts.extend(free.iter().map(|letter| LetterSet::of(self.letters, [letter])));
        parts
    }
}
