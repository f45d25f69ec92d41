//! Batches of listed words. A depth-first listing changes only the last few letters from one word to the
//! next, so each word is stored as the number of letters that it shares with the one before, and the rest.
//! All are varints.

use bytes::Bytes;
use prost::encoding::{decode_varint, encode_varint};
use shellcount_core::Letter;

/// A batch that is being written.
#[derive(Debug, Default)]
pub struct Batch {
    bytes: Vec<u8>,
    last: Vec<Letter>,
}

/// A batch is cut short, or has a number that is no letter.
#[derive(Debug, thiserror::Error)]
#[error("a batch of words from the cluster is malformed")]
pub struct MalformedBatch;

impl Batch {
    /// Adds a full word.
    pub fn push(&mut self, word: &[Letter]) {
        let shared = word.iter().zip(&self.last).take_while(|(new, old)| new == old).count();
        encode_varint(shared as u64, &mut self.bytes);
        word[shared..].iter().for_each(|&letter| encode_varint(letter as u64, &mut self.bytes));
        self.last.truncate(shared);
        self.last.extend_from_slice(&word[shared..]);
    }

    /// Its bytes so far.
    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    /// The batch as it is sent.
    pub fn finish(self) -> Bytes {
        self.bytes.into()
    }
}

/// Reads the full words of a batch, in an alphabet of `letters` letters.
pub struct BatchReader<'a> {
    rest: &'a [u8],
    letters: usize,
    word: Vec<Letter>,
}

impl<'a> BatchReader<'a> {
    /// Starts at the first word.
    pub fn new(batch: &'a [u8], letters: usize) -> Self {
        Self { rest: batch, letters, word: Vec::new() }
    }

    /// None after the last.
    pub fn next_word(&mut self) -> Result<Option<&[Letter]>, MalformedBatch> {
        if self.rest.is_empty() {
            return Ok(None);
        }
        let shared = self.number_below(self.word.len() + 1)?;
        self.word.truncate(shared);
        while self.word.len() < self.letters {
            let letter = self.number_below(self.letters)?;
            self.word.push(letter);
        }
        Ok(Some(&self.word))
    }

    fn number_below(&mut self, bound: usize) -> Result<usize, MalformedBatch> {
        let number = decode_varint(&mut self.rest).ok().filter(|&number| number < bound as u64);
        number.map(|number| number as usize).ok_or(MalformedBatch)
    }
}
