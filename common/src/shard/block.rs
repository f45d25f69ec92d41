//! The block: some states of one level with their weights, compressed and checksummed.
//!
//! `docs/stored-formats.md` gives its layout. Trimming each state and weight to the bytes that it needs is most
//! of the compression. LZ4 is applied on top where a trial shows that it pays, as it does for wide states.

use xxhash_rust::xxh3::xxh3_64;

use super::{Level, Slice};
use crate::LetterSet;
use crate::kernel::{Width, with_width};
use crate::set::words_for;

const MAGIC: [u8; 4] = *b"SCBK";
const VERSION: u8 = 1;
const HEADER_BYTES: usize = 40;
const CHECKED_FROM: usize = 12;

/// No block that this program writes comes near this size in memory.
const MOST_BYTES: usize = 1 << 28;

/// The start of a body on which LZ4 is tried.
const TRIAL_BYTES: usize = 4096;

/// A block, with what a scheduler needs to know of it.
#[derive(Clone, Debug)]
pub struct Block {
    pub level: Level,
    /// Holds all its states.
    pub slice: Slice,
    pub states: u64,
    pub bytes: Vec<u8>,
}

impl Block {
    /// The limbs in its longest weight.
    pub(crate) fn limbs(&self) -> usize {
        limbs_for(field(&self.bytes, 28, 4) as usize)
    }
}

/// Why some bytes are not a block of this count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Damage {
    #[error("it does not begin like a block of states")]
    NotABlock,
    #[error("it has format version {0}, which needs a newer shellcount")]
    Version(u8),
    #[error("it is cut short")]
    CutShort,
    #[error("its checksum is wrong")]
    Checksum,
    #[error("it belongs to another count")]
    Foreign,
    #[error("its content makes no sense")]
    Malformed,
}

/// States with weights, side by side: each is a set's words and then `limbs` limbs.
#[derive(Default)]
pub(crate) struct Records {
    pub(crate) limbs: usize,
    pub(crate) words: Vec<u64>,
}

/// Writes and reads the blocks of one count.
#[derive(Clone, Copy)]
pub(crate) struct Codec {
    pub(crate) letters: usize,
    /// Stands for all that gives a state its meaning: the input, the direction and the pin.
    pub(crate) owner: u64,
}

impl Codec {
    pub(crate) fn encode(self, level: Level, slice: Slice, records: &Records) -> Block {
        let words = words_for(self.letters);
        let states = records.words.len() / (words + records.limbs);
        let (mut bytes, longest) = with_width!(
            words = words,
            [1],
            with_width!(limbs = records.limbs, [1, 2, 3], self.pack(words, limbs, &records.words))
        );
        let bare = &bytes[HEADER_BYTES..];
        let (bare_bytes, trial) = (bare.len(), &bare[..bare.len().min(TRIAL_BYTES)]);
        let compressed = lz4_flex::compress(trial).len() < trial.len() * 3 / 4;
        if compressed {
            bytes = [&[0; HEADER_BYTES], &lz4_flex::compress(bare)[..]].concat();
        }
        let mut header = [&MAGIC[..], &[0; 8], &[VERSION, compressed.into()]].concat();
        header.extend((level.0 as u16).to_le_bytes());
        header.extend(self.owner.to_le_bytes());
        for field in [states, longest, bare_bytes, bytes.len() - HEADER_BYTES] {
            header.extend((field as u32).to_le_bytes());
        }
        bytes[..HEADER_BYTES].copy_from_slice(&header);
        let checksum = xxh3_64(&bytes[CHECKED_FROM..]);
        bytes[MAGIC.len()..CHECKED_FROM].copy_from_slice(&checksum.to_le_bytes());
        Block { level, slice, states: states as u64, bytes }
    }

    /// Room for the header and then the bare body, and the length of the longest weight.
    fn pack(self, words: impl Width, limbs: impl Width, records: &[u64]) -> (Vec<u8>, usize) {
        let (words, limbs) = (words.get(), limbs.get());
        let records = records.chunks_exact(words + limbs);
        let longest = records.clone().map(|record| trimmed_bytes(&record[words..])).max().unwrap_or(0);
        let (set_bytes, length_bytes) = (self.letters.div_ceil(8), length_bytes(longest));
        // Whole words are written, and the next field overwrites their unused ends.
        let room = 8 * (words + limbs) + 2;
        let mut bytes = vec![0; HEADER_BYTES + records.len() * (set_bytes + length_bytes + longest) + room];
        let mut end = HEADER_BYTES;
        for record in records {
            let (set, weight) = record.split_at(words);
            let length = trimmed_bytes(weight);
            write_words(set, &mut bytes[end..]);
            end += set_bytes;
            bytes[end..end + 2].copy_from_slice(&(length as u16).to_le_bytes());
            end += length_bytes;
            write_words(weight, &mut bytes[end..]);
            end += length;
        }
        bytes.truncate(end);
        (bytes, longest)
    }

    /// Reads the block at the front of `bytes`, and moves past it.
    pub(crate) fn decode(self, bytes: &mut &[u8]) -> Result<(Level, Records), Damage> {
        let (header, rest) = bytes.split_first_chunk::<HEADER_BYTES>().ok_or(Damage::CutShort)?;
        let field = |at, bytes| field(header, at, bytes);
        if header[..MAGIC.len()] != MAGIC {
            return Err(Damage::NotABlock);
        }
        let [states, longest, bare_bytes, stored_bytes] = [24, 28, 32, 36].map(|at| field(at, 4) as usize);
        let (body, rest) = rest.split_at_checked(stored_bytes).ok_or(Damage::CutShort)?;
        if xxh3_64(&bytes[CHECKED_FROM..HEADER_BYTES + stored_bytes]) != field(4, 8) {
            return Err(Damage::Checksum);
        }
        if header[12] != VERSION {
            return Err(Damage::Version(header[12]));
        }
        if field(16, 8) != self.owner {
            return Err(Damage::Foreign);
        }
        let (level, words, limbs) = (Level(field(14, 2) as u32), words_for(self.letters), limbs_for(longest));
        let bytes_in_memory = states.max(1).saturating_mul(8 * (words + limbs));
        if !(1..=self.letters).contains(&level.letters()) || bare_bytes.max(bytes_in_memory) > MOST_BYTES {
            return Err(Damage::Malformed);
        }
        let mut bare = match header[13] {
            0 => body.to_vec(),
            1 => lz4_flex::decompress(body, bare_bytes).map_err(|_| Damage::Malformed)?,
            _ => return Err(Damage::Malformed),
        };
        bare.resize(bare.len() + 8 * (words + limbs) + 2, 0);
        let mut records = Records { limbs, words: vec![0; states * (words + limbs)] };
        let read = with_width!(
            words = words,
            [1],
            with_width!(
                limbs = limbs,
                [1, 2, 3],
                self.unpack(words, limbs, level, longest, &bare, &mut records.words)
            )
        );
        if read != Some(bare_bytes) {
            return Err(Damage::Malformed);
        }
        *bytes = rest;
        Ok((level, records))
    }

    /// The number of bytes read, unless some state does not belong to the level.
    fn unpack(
        self,
        words: impl Width,
        limbs: impl Width,
        level: Level,
        longest: usize,
        bare: &[u8],
        records: &mut [u64],
    ) -> Option<usize> {
        let (words, limbs) = (words.get(), limbs.get());
        let (set_bytes, length_bytes) = (self.letters.div_ceil(8), length_bytes(longest));
        let outside = !LetterSet::full(self.letters).words()[words - 1];
        let mut at = 0;
        for record in records.chunks_exact_mut(words + limbs) {
            let (set, weight) = record.split_at_mut(words);
            read_words(bare.get(at..at + 8 * words)?, set_bytes, set);
            at += set_bytes;
            let length =
                usize::from(u16::from_le_bytes(*bare.get(at..)?.first_chunk()?)) % (1 << (8 * length_bytes));
            at += length_bytes;
            read_words(bare.get(at..at + 8 * limbs)?, length, weight);
            at += length;
            let size: u32 = set.iter().map(|word| word.count_ones()).sum();
            if size != level.0 || set[words - 1] & outside != 0 || length > longest {
                return None;
            }
        }
        Some(at)
    }
}

fn field(header: &[u8], at: usize, bytes: usize) -> u64 {
    header[at..at + bytes].iter().rfold(0, |number, &byte| number << 8 | u64::from(byte))
}

fn limbs_for(bytes: usize) -> usize {
    bytes.div_ceil(8).max(1)
}

fn length_bytes(longest: usize) -> usize {
    if longest < 256 { 1 } else { 2 }
}

#[inline(always)]
fn trimmed_bytes(limbs: &[u64]) -> usize {
    let end_of = |(index, limb): (usize, &u64)| {
        std::hint::select_unpredictable(*limb == 0, 0, 8 * index + 8 - limb.leading_zeros() as usize / 8)
    };
    limbs.iter().enumerate().map(end_of).fold(0, usize::max)
}

#[inline(always)]
fn write_words(words: &[u64], bytes: &mut [u8]) {
    for (word, bytes) in words.iter().zip(bytes[..8 * words.len()].as_chunks_mut().0) {
        *bytes = word.to_le_bytes();
    }
}

/// Reads the first `length` of `bytes`, which must be long enough for all of `words`.
#[inline(always)]
fn read_words(bytes: &[u8], length: usize, words: &mut [u64]) {
    const LOW_BYTES: [u64; 9] = {
        let all = u64::MAX;
        [0, all >> 56, all >> 48, all >> 40, all >> 32, all >> 24, all >> 16, all >> 8, all]
    };
    for (index, (word, bytes)) in words.iter_mut().zip(bytes.as_chunks().0).enumerate() {
        *word = u64::from_le_bytes(*bytes) & LOW_BYTES[length.saturating_sub(8 * index).min(8)];
    }
}

#[cfg(test)]
#[path = "block_tests.rs"]
mod tests;
