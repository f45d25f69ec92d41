//! Cutting tables into blocks.

use shellcount_core::set::words_for;
use shellcount_core::sort;

use super::table::Table;
use crate::block::{BLOCK_BYTES, BlockWriter, Codec, state_hash};
use crate::kernel::{Width, with_width};
use crate::search::{Block, Level, Slice};

/// The number of equal slices of all hashes at which to cut a table that lies in `slice`, so that each cut
/// makes one block of about `block_bytes` at most.
pub(super) fn cuts_for(table: &Table, slice: Slice, block_bytes: usize) -> u64 {
    let blocks = (table.len() * table.entry_bytes()) as f64 / block_bytes.min(BLOCK_BYTES * 7 / 8) as f64;
    ((blocks / slice.share()).ceil() as u64).min(1 << 62).next_power_of_two()
}

/// The states of `tables`, which all lie in `slice`, as blocks in order of their slices. No block crosses a
/// border of the `cuts` equal slices.
pub(super) fn pack(codec: Codec, level: Level, slice: Slice, tables: &[&Table], cuts: u64) -> Vec<Block> {
    let (words, first) = (words_for(codec.letters), Slice::piece_of(slice.first, cuts));
    let limbs = tables.iter().map(|table| table.limbs()).max().unwrap_or(1);
    let pieces = (Slice::piece_of(slice.last, cuts) - first + 1) as usize;
    let max_states = (BLOCK_BYTES / (8 * (words + limbs))).max(1);
    let states_each = tables.iter().map(|table| table.len()).sum::<usize>() / pieces;
    let new_writer = || BlockWriter::new(codec, limbs, states_each.min(max_states));
    let mut writers: Vec<_> = (0..pieces).map(|_| new_writer()).collect();
    let mut blocks = Vec::new();
    let mut finish = |piece: usize, writer: BlockWriter| {
        let slice = Slice::piece(first + piece as u64, cuts).intersection(slice).unwrap_or(slice);
        blocks.extend((writer.states() > 0).then(|| writer.finish(level, slice)));
    };
    for table in tables {
        table.for_each_chunk(|mut records| {
            while let Some(full) = with_width!(words = words, [1], {
                with_width!(own = table.limbs(), [1, 2, 3], {
                    codec.processor.run_scalar(
                        #[inline(always)]
                        || deal(words, own, &mut records, (first, cuts), &mut writers, max_states),
                    )
                })
            }) {
                finish(full, std::mem::replace(&mut writers[full], new_writer()));
            }
        });
    }
    writers.into_iter().enumerate().for_each(|(piece, writer)| finish(piece, writer));
    sort::by_key(&mut blocks, |block| block.slice);
    blocks
}

/// Moves records to the writers of their pieces, until it meets one whose writer is full.
#[inline(always)]
fn deal(
    words: impl Width,
    limbs: impl Width,
    records: &mut &[u64],
    (first, cuts): (u64, u64),
    writers: &mut [BlockWriter],
    max_states: usize,
) -> Option<usize> {
    let mut unread = *records;
    while let Some((record, rest)) = unread.split_at_checked(words.get() + limbs.get()) {
        let piece = (Slice::piece_of(state_hash(&record[..words.get()]), cuts) - first) as usize;
        if writers[piece].states() >= max_states {
            *records = unread;
            return Some(piece);
        }
        writers[piece].push(words, limbs, record);
        unread = rest;
    }
    None
}
