//! The factor by which each move multiplies its state's weight: the ways to finish the free letters and the
//! small parts that it splits off, and to interleave them with the main part.

use crate::LetterSet;
use crate::kernel::{Width, with_width};
use crate::search::SearchError;
use crate::search::depth_first::Walker;
use crate::search::split::size;
use crate::search::step::{Stepper, Steps};
use crate::search::weight::Weight;
use crate::shard::state_hash;

/// The side counts that a thread's cache holds, at first and at most.
const CACHE_PLACES: (usize, usize) = (1 << 8, 1 << 15);

/// Interleavings are tabulated for fewer free letters than this, and as many on the side.
const TABULATED: usize = 31;

#[derive(Default)]
pub(super) struct Factors {
    /// For each move. Zero if it is a dead end, or is in `rare`.
    pub(super) narrow: Vec<u64>,
    /// The moves whose factors need more than 64 bits, and those that finish a word.
    pub(super) rare: Vec<(usize, Weight)>,
    /// The moves whose factor is not simply in `interleavings`.
    involved: Vec<u32>,
    /// The size of the children that `interleavings` is for.
    letters: usize,
    /// Filled in as they are needed. Zero where a number is not known yet, or its moves are rare.
    interleavings: Vec<u64>,
    /// Side sets with their counts, each in the one place that its hash gives it. It spares most visits to
    /// the shared memo, which must split a set and find its representatives first.
    cache: Vec<u64>,
    misses: usize,
}

#[inline(always)]
fn place_in_table(free: usize, side: usize) -> usize {
    free.min(TABULATED) * (TABULATED + 1) + side.min(TABULATED)
}

impl Factors {
    /// `letters` is the size of each child.
    pub(super) fn compute(
        &mut self,
        stepper: &Stepper,
        letters: usize,
        steps: &Steps,
        walker: &mut Walker,
    ) -> Result<(), SearchError> {
        self.prepare(stepper.words, letters, steps.parents.len());
        with_width!(words = stepper.words, [1, 2], {
            let involved = stepper.processor.run_scalar(
                #[inline(always)]
                || self.look_up_interleavings(words, stepper.finishers.words(), steps),
            );
            let unknown = self.look_up_sides(words, involved, steps);
            (0..unknown).try_for_each(|position| {
                self.work_out(self.involved[position] as usize, stepper.words, steps, walker)
            })
        })
    }

    fn prepare(&mut self, words: usize, letters: usize, moves: usize) {
        if letters != self.letters || self.interleavings.is_empty() {
            (self.letters, self.interleavings) = (letters, vec![0; (TABULATED + 1).pow(2)]);
        }
        let places = self.cache.len() / (words + 1);
        if places == 0 || (self.misses > places / 2 && places * words < CACHE_PLACES.1) {
            (self.cache, self.misses) = (vec![0; (4 * places).max(CACHE_PLACES.0) * (words + 1)], 0);
        }
        self.narrow.resize(moves, 0);
        self.involved.resize(moves + 1, 0);
        self.rare.clear();
    }

    /// Settles the moves that only free some letters, and returns the number of the others. Only dead
    /// ends take a branch.
    #[inline(always)]
    fn look_up_interleavings(&mut self, words: impl Width, finishers: &[u64], steps: &Steps) -> usize {
        let (words, letters, moves) = (words.get(), self.letters, self.narrow.len());
        let (narrow, involved) = (&mut self.narrow[..], &mut self.involved[..]);
        let (table, finishers) = (&self.interleavings[..(TABULATED + 1).pow(2)], &finishers[..words]);
        let [children, tied, main] =
            [&steps.children[..moves * words], &steps.tied[..moves * words], &steps.main[..moves * words]];
        let mut count = 0;
        for (index, narrow) in narrow.iter_mut().enumerate() {
            let at = index * words..(index + 1) * words;
            let (child, tied, main) = (&children[at.clone()], &tied[at.clone()], &main[at]);
            if (0..words).any(|word| child[word] & !tied[word] & !finishers[word] != 0) {
                *narrow = 0;
                continue;
            }
            let side = size(tied) - size(main);
            let factor = table[place_in_table(letters - size(tied), side)];
            *narrow = factor;
            involved[count] = index as u32;
            count += usize::from((side != 0) | (factor == 0));
        }
        count
    }

    /// Settles the involved moves whose side is in the cache, and returns the number of the others.
    #[inline(never)]
    fn look_up_sides(&mut self, words: impl Width, count: usize, steps: &Steps) -> usize {
        let words = words.get();
        let (narrow, involved, cache) = (&mut self.narrow[..], &mut self.involved[..count], &self.cache[..]);
        let (mut short, mut long) = ([0; 2], vec![0; words]);
        let side = if words <= short.len() { &mut short[..words] } else { &mut long[..] };
        let mut unknown = 0;
        for position in 0..count {
            let index = involved[position] as usize;
            side_of(steps, index, side);
            let (key, count) = cache[place_in_cache(cache, side)..][..=words].split_at(words);
            match narrow[index].checked_mul(count[0]) {
                Some(factor) if narrow[index] != 0 && key == side => narrow[index] = factor,
                _ => {
                    involved[unknown] = index as u32;
                    unknown += 1;
                }
            }
        }
        unknown
    }

    /// Finds a move's factor the long way, and notes its two halves for later moves.
    fn work_out(
        &mut self,
        index: usize,
        words: usize,
        steps: &Steps,
        walker: &mut Walker,
    ) -> Result<(), SearchError> {
        let mut side = smallvec::SmallVec::<[u64; 2]>::from_elem(0, words);
        side_of(steps, index, &mut side);
        let (side_size, main_size) = (size(&side), size(&steps.main[index * words..][..words]));
        let free = self.letters - side_size - main_size;
        let mut factor = walker.interleavings.of(self.letters, free, side_size);
        if main_size > 0 && free.max(side_size) < TABULATED {
            self.interleavings[place_in_table(free, side_size)] = factor.to_u64().unwrap_or(0);
        }
        if side_size > 0 {
            let place = place_in_cache(&self.cache, &side);
            let (key, cached) = self.cache[place..][..=words].split_at_mut(words);
            let count = if *key == *side {
                u128::from(cached[0]).into()
            } else {
                walker.count(&LetterSet::from_words(&side))?
            };
            if let Some(count) = count.to_u64().filter(|_| *key != *side) {
                key.copy_from_slice(&side);
                (cached[0], self.misses) = (count, self.misses + 1);
            }
            factor = &factor * &count;
        }
        self.narrow[index] = factor.to_u64().filter(|_| main_size > 0).unwrap_or_else(|| {
            self.rare.push((index, factor));
            0
        });
        Ok(())
    }
}

/// Writes the letters that a move leaves neither free nor in the main part.
#[inline(always)]
fn side_of(steps: &Steps, index: usize, side: &mut [u64]) {
    let first = index * side.len();
    side.iter_mut()
        .enumerate()
        .for_each(|(word, side)| *side = steps.tied[first + word] ^ steps.main[first + word]);
}

#[inline(always)]
fn place_in_cache(cache: &[u64], side: &[u64]) -> usize {
    let stride = side.len() + 1;
    (((state_hash(side) >> 32) * (cache.len() / stride) as u64) >> 32) as usize * stride
}
