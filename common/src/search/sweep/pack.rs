//! Cutting tables into blocks.

use super::table::Table;
use crate::kernel::{Width, with_width};
use crate::search::{Block, Level, Slice};
use crate::set::words_for;
use crate::shard::{Codec, Records, state_hash};

/// The size in memory that a block's states are aimed to have, at most. Stored, they take less.
pub(super) const BLOCK_BYTES: usize = 1 << 20;

/// The states of `tables`, which all lie in `slice`, as blocks of about `block_bytes` at most, in order of
/// hash. No block crosses a border of the `pieces` equal slices.
pub(super) fn pack(
    codec: Codec,
    level: Level,
    slice: Slice,
    tables: &[&Table],
    pieces: u64,
    block_bytes: usize,
) -> impl Iterator<Item = Block> + use<> {
    let words = words_for(codec.letters);
    let limbs = tables.iter().map(|table| table.limbs()).max().unwrap_or(1);
    let total_words = tables.iter().map(|table| table.len()).sum::<usize>() * (words + limbs);
    let blocks = (8 * total_words) as f64 / block_bytes.min(BLOCK_BYTES) as f64;
    let mut cuts = pieces.max(1);
    while (cuts as f64) * slice.share() < blocks && cuts < 1 << 62 {
        cuts *= 2;
    }
    let first = Slice::piece_of(slice.first, cuts);
    let count = (Slice::piece_of(slice.last, cuts) - first + 1) as usize;
    let mut hands: Vec<_> = (0..count).map(|_| Vec::with_capacity(total_words / count * 17 / 16)).collect();
    for table in tables {
        with_width!(
            words = words,
            [1],
            with_width!(
                own = table.limbs(),
                [1, 2, 3],
                deal(table, words, own, limbs, (first, cuts), &mut hands)
            )
        );
    }
    (first..).zip(hands).filter(|(_, hand)| !hand.is_empty()).map(move |(index, words)| {
        let slice = Slice::piece(index, cuts).intersection(slice).unwrap_or(slice);
        codec.encode(level, slice, &Records { limbs, words })
    })
}

fn deal(
    table: &Table,
    words: impl Width,
    own: impl Width,
    limbs: usize,
    cut: (u64, u64),
    hands: &mut [Vec<u64>],
) {
    let (words, own, (first, cuts)) = (words.get(), own.get(), cut);
    for entry in table.entries(0..table.capacity()) {
        let hand = &mut hands[(Slice::piece_of(state_hash(&entry[..words]), cuts) - first) as usize];
        hand.extend_from_slice(&entry[..words + own]);
        if own < limbs {
            hand.resize(hand.len() + limbs - own, 0);
        }
    }
}

impl Records {
    /// Sorts the records into `hands` by their states, leaving out those that `hand_of` gives to none, and
    /// passes on each hand that has any.
    pub(super) fn deal<E>(
        &self,
        words: usize,
        hands: usize,
        hand_of: impl Fn(&[u64]) -> Option<usize>,
        mut take: impl FnMut(usize, &[u64]) -> Result<(), E>,
    ) -> Result<(), E> {
        let stride = words + self.limbs;
        let places: Vec<_> = with_width!(
            words = words,
            [1],
            self.words
                .chunks_exact(stride)
                .map(|record| hand_of(&record[..words.get()]).unwrap_or(hands) as u16)
                .collect()
        );
        let Some(&first) = places.first() else { return Ok(()) };
        if places.iter().all(|&place| place == first) {
            return if usize::from(first) < hands { take(first.into(), &self.words) } else { Ok(()) };
        }
        let mut dealt = vec![Vec::new(); hands];
        for (record, &place) in self.words.chunks_exact(stride).zip(&places) {
            if let Some(hand) = dealt.get_mut(usize::from(place)) {
                with_width!(stride = stride, [2, 3, 4], hand.extend_from_slice(&record[..stride.get()]));
            }
        }
        dealt
            .iter()
            .enumerate()
            .filter(|(_, hand)| !hand.is_empty())
            .try_for_each(|(index, hand)| take(index, hand))
    }
}
