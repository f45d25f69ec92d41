//! Applying permutations to sets of up to 256 letters, 32 letters at a time where there is AVX2.

#![allow(unsafe_code)]

use shellcount_core::set::words_for;

use crate::kernel::{Processor, Width};

/// A letter's number fits a byte.
pub(super) const MAX_LETTERS: usize = 256;

/// A set of such letters. The words past its alphabet are zero.
pub(super) type Bits = [u64; MAX_LETTERS / 64];

/// A list of permutations. Each says for each letter of the result which letter to read.
pub(super) struct Permutations {
    words: usize,
    /// For each permutation, an entry for each word.
    sources: Vec<[u8; 64]>,
    has_avx2: bool,
}

impl Permutations {
    pub fn new(
        letters: usize,
        list: impl Iterator<Item = impl Fn(usize) -> usize>,
        processor: Processor,
    ) -> Self {
        let words = words_for(letters);
        let mut sources = Vec::new();
        for source in list {
            let source = |letter| if letter < letters { source(letter) as u8 } else { letter as u8 };
            sources.extend((0..words).map(|word| std::array::from_fn(|bit| source(64 * word + bit))));
        }
        Self { words, sources, has_avx2: processor.has_avx2() }
    }

    pub fn len(&self) -> usize {
        self.sources.len() / self.words
    }

    #[inline(always)]
    pub fn apply(&self, words: impl Width, index: usize, set: &Bits) -> Bits {
        let mut result = Bits::default();
        for (word, sources) in result.iter_mut().zip(&self.sources[index * words.get()..][..words.get()]) {
            *word = self.gather(words, sources, set);
        }
        result
    }

    #[inline(always)]
    fn gather(&self, words: impl Width, sources: &[u8; 64], set: &Bits) -> u64 {
        #[cfg(target_arch = "x86_64")]
        if self.has_avx2 {
            // SAFETY: the flag comes from a `Processor`, which has AVX2 only where that was detected.
            return unsafe { gather_avx2(words, sources, set) };
        }
        let _ = (words, self.has_avx2);
        gather_portable(sources, set)
    }
}

fn gather_portable(sources: &[u8; 64], set: &Bits) -> u64 {
    sources.iter().rfold(0, |word, &source| word << 1 | set[usize::from(source / 64)] >> (source % 64) & 1)
}

/// One shuffle fetches the byte that holds each letter, and another the mask of its bit.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
#[inline]
fn gather_avx2(words: impl Width, sources: &[u8; 64], set: &Bits) -> u64 {
    use std::arch::x86_64::*;
    let [a, b, c, d] = set.map(u64::cast_signed);
    let low = if words.get() == 1 { _mm256_set1_epi64x(a) } else { _mm256_set_epi64x(b, a, b, a) };
    let masks = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64.cast_signed());
    let mut word = 0;
    for (half, sources) in sources.as_chunks::<32>().0.iter().enumerate() {
        // SAFETY: the chunk has 32 bytes, and this load needs no alignment.
        let sources = unsafe { _mm256_loadu_si256(sources.as_ptr().cast()) };
        let places = _mm256_and_si256(_mm256_srli_epi16::<3>(sources), _mm256_set1_epi8(15));
        let mut bytes = _mm256_shuffle_epi8(low, places);
        if words.get() > 2 {
            bytes = _mm256_blendv_epi8(
                bytes,
                _mm256_shuffle_epi8(_mm256_set_epi64x(d, c, d, c), places),
                sources,
            );
        }
        let bits = _mm256_shuffle_epi8(masks, _mm256_and_si256(sources, _mm256_set1_epi8(7)));
        let present = _mm256_cmpeq_epi8(_mm256_and_si256(bytes, bits), bits);
        word |= u64::from(_mm256_movemask_epi8(present).cast_unsigned()) << (32 * half);
    }
    word
}

/// The first `words` words of `set`.
#[inline(always)]
pub(super) fn bits(words: impl Width, set: &[u64]) -> Bits {
    let mut bits = Bits::default();
    bits[..words.get()].copy_from_slice(&set[..words.get()]);
    bits
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};
    use shellcount_core::LetterSet;

    use super::*;
    use crate::kernel::InstructionSet;

    #[test]
    fn both_kernels_read_the_letters_that_the_permutation_names() {
        let mut random = rand::rngs::ChaCha8Rng::seed_from_u64(1);
        for letters in 1..=MAX_LETTERS {
            let mut sources: Vec<usize> = (0..letters).collect();
            sources.shuffle(&mut random);
            let set = LetterSet::of(letters, (0..letters).filter(|_| random.random()));
            let expected =
                LetterSet::of(letters, (0..letters).filter(|&letter| set.contains(sources[letter])));
            for processor in InstructionSet::available().filter_map(Processor::new) {
                let list =
                    Permutations::new(letters, std::iter::once(|letter: usize| sources[letter]), processor);
                let words = list.words;
                assert_eq!(list.apply(words, 0, &bits(words, set.words())), bits(words, expected.words()));
            }
        }
    }
}
