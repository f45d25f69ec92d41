//! The factor by which each move multiplies its state's weight: the ways to finish the free letters and the
//! small parts that it splits off, and to interleave them with the main part.

use crate::LetterSet;
use crate::kernel::{Width, prefetch};
use crate::search::SearchError;
use crate::search::depth_first::Walker;
use crate::search::split::size;
use crate::search::step::{Stepper, Steps};
use crate::search::weight::Weight;
use crate::shard::state_hash;

/// The words in a thread's cache of side counts.
const CACHE_WORDS: usize = 1 << 16;

#[derive(Default)]
pub(super) struct Factors {
    /// For each move. Zero if it is a dead end, or is in `rare`.
    pub(super) narrow: Vec<u64>,
    /// The moves whose factors need more than 64 bits, and those that finish a word.
    pub(super) rare: Vec<(usize, Weight)>,
    /// The moves that do more than free a few letters.
    involved: Vec<u32>,
    /// Side sets with their counts, each in the one place that its hash gives it. It spares most visits
    /// to the shared memo, which must split a set and find its representatives first.
    cache: Vec<u64>,
}

impl Factors {
    /// `letters` is the size of each child.
    #[inline(always)]
    pub(super) fn compute(
        &mut self,
        words: impl Width,
        stepper: &Stepper,
        letters: usize,
        steps: &Steps,
        walker: &mut Walker,
    ) -> Result<(), SearchError> {
        let words = words.get();
        let finishers = &stepper.finishers.words()[..words];
        // By the number of free letters, as far as 64 bits go.
        let mut placings = [0; 32];
        placings[0] = 1;
        for free in 1..placings.len().min(letters + 1) {
            placings[free] = u64::checked_mul(placings[free - 1], (letters + 1 - free) as u64).unwrap_or(0);
        }
        let moves = steps.parents.len();
        self.narrow.resize(moves, 0);
        self.involved.resize(moves + 1, 0);
        self.rare.clear();

        let mut involved = 0;
        let sets = steps
            .children
            .chunks_exact(words)
            .zip(steps.tied.chunks_exact(words))
            .zip(steps.main.chunks_exact(words));
        for (index, (((child, tied), main), narrow)) in sets.zip(&mut self.narrow).enumerate() {
            let is_alive =
                (0..words).fold(0, |stuck, word| stuck | (child[word] & !tied[word] & !finishers[word])) == 0;
            let (tied, main) = (size(tied), size(main));
            let factor = placings[(letters - tied).min(placings.len() - 1)];
            *narrow = factor * u64::from(is_alive);
            self.involved[involved] = index as u32;
            involved += usize::from(is_alive & ((tied != main) | (main == 0) | (factor == 0)));
        }

        let mut side = vec![0; words];
        let side = &mut side[..words];
        let places = CACHE_WORDS / (words + 1);
        if involved > 64 {
            self.cache.resize(CACHE_WORDS, 0);
        }
        let place_of = |index: usize, side: &mut [u64]| {
            (0..words).for_each(|word| {
                side[word] = steps.tied[index * words + word] ^ steps.main[index * words + word]
            });
            (((state_hash(side) >> 32) * places as u64) >> 32) as usize * (words + 1)
        };
        for position in 0..involved {
            if let Some(&ahead) = self.involved[..involved].get(position + 8) {
                prefetch(&self.cache, place_of(ahead as usize, side));
            }
            let index = self.involved[position] as usize;
            let place = place_of(index, side);
            let (side_size, main_size) = (size(side), size(&steps.main[index * words..][..words]));
            let count = match self.cache.get_mut(place..=place + words) {
                _ if side_size == 0 => Weight::ONE,
                Some(entry) if entry[..words] == *side => Weight::from(u128::from(entry[words])),
                entry => {
                    let count = walker.count(&LetterSet::from_words(side))?;
                    if let Some((entry, count)) = entry.zip(count.to_u64()) {
                        entry[..words].copy_from_slice(side);
                        entry[words] = count;
                    }
                    count
                }
            };
            let placings = match self.narrow[index] {
                0 => Weight::interleavings(letters, letters - side_size - main_size, 0),
                placings => u128::from(placings).into(),
            };
            let factor = &(&placings * &Weight::binomial(side_size + main_size, side_size)) * &count;
            self.narrow[index] = factor.to_u64().filter(|_| main_size > 0).unwrap_or_else(|| {
                self.rare.push((index, factor));
                0
            });
        }
        Ok(())
    }
}
