use itertools::Itertools;
use rand::rngs::ChaCha8Rng;
use rand::seq::index::sample;
use rand::{RngExt, SeedableRng};
use shellcount_core::LetterSet;
use shellcount_core::set::words_for;
use xxhash_rust::xxh3::xxh3_64;

use super::header::{CHECKED_FROM, HEADER_BYTES, MAGIC};
use super::*;
use crate::kernel::{InstructionSet, Processor};

fn codec(letters: usize) -> Codec {
    Codec { letters, owner: 5, processor: Processor::best() }
}

fn unsorted(codec: Codec, level: usize, records: &Records) -> Block {
    let (words, mut writer) = (words_for(codec.letters), BlockWriter::new(codec, records.limbs, 10));
    records.words.chunks(words + records.limbs).for_each(|record| writer.push(words, records.limbs, record));
    writer.finish(Level::of(level), Slice::ALL)
}

/// One block of each layout.
fn specimens(random: &mut ChaCha8Rng, letters: usize) -> [Vec<u8>; 2] {
    let records = random_records(random, letters, 9, 2, 200);
    let run = codec(letters).write_run(Level(9), &records, 1);
    [unsorted(codec(letters), 9, &records).bytes, run.bytes[..run.blocks[0].length as usize].to_vec()]
}

fn random_records(
    random: &mut ChaCha8Rng,
    letters: usize,
    level: usize,
    limbs: usize,
    max: usize,
) -> Records {
    let mut words = Vec::new();
    for _ in 0..random.random_range(1..max) {
        words.extend(LetterSet::of(letters, sample(random, letters, level)).words());
        let used = random.random_range(1..=limbs);
        words.extend(
            (0..limbs).map(|limb| {
                if limb < used { random.random::<u64>() >> random.random_range(0..64) } else { 0 }
            }),
        );
    }
    *words.last_mut().unwrap() = 1;
    Records { limbs, words }
}

#[test]
fn an_unsorted_block_reads_back_as_it_was_written() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for letters in [1, 7, 8, 42, 64, 65, 128, 129, 4096] {
        for limbs in [1, 2, 3, 4, 32, 33] {
            let (codec, level) = (codec(letters), random.random_range(1..=letters.min(40)));
            let records = random_records(random, letters, level, limbs, 200);
            let block = unsorted(codec, level, &records);
            let mut bytes = &block.bytes[..];
            let (read_level, read) = codec.decode(&mut bytes).unwrap();
            assert_eq!(
                (read_level, read.limbs, &read.words, bytes.len()),
                (block.level, limbs, &records.words, 0)
            );
            assert!(block.bytes.len() < HEADER_BYTES + 9 * records.words.len());
        }
    }
}

#[test]
fn a_run_reads_back_sorted_and_its_blocks_say_what_they_hold() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let shapes =
        [(1, 1, 9), (8, 4, 200), (42, 2, 9000), (64, 1, 9000), (65, 3, 9000), (129, 33, 200), (4096, 5, 200)];
    for processor in InstructionSet::available().filter_map(Processor::new) {
        for (letters, limbs, max_states) in shapes {
            let (codec, words) = (Codec { processor, ..codec(letters) }, words_for(letters));
            // Few letters make keys that differ only in their last bits.
            let level = random.random_range(1..=letters.min(6));
            let records = random_records(random, letters, level, limbs, max_states);
            let run = codec.write_run(Level::of(level), &records, random.random_range(1..9));
            let (mut bytes, mut read, mut keys) = (&run.bytes[..], Vec::new(), Vec::new());
            for block in &run.blocks {
                let before = bytes.len();
                let (_, records) = codec.decode(&mut bytes).unwrap();
                let own: Vec<_> =
                    records.words.chunks(words + limbs).map(|record| state_key(&record[..words])).collect();
                assert_eq!((own.len(), before - bytes.len()), (block.states as usize, block.length as usize));
                assert_eq!(block.keys, Slice { first: own[0], last: own[own.len() - 1] });
                read.extend(records.words);
                keys.extend(own);
            }
            assert!(bytes.is_empty() && keys.is_sorted());
            assert!(read.chunks(words + limbs).sorted().eq(records.words.chunks(words + limbs).sorted()));
        }
    }
}

#[test]
fn any_flipped_bit_or_cut_is_noticed() {
    let codec = codec(42);
    for block in specimens(&mut ChaCha8Rng::seed_from_u64(2), 42) {
        for position in 0..block.len() {
            let mut flipped = block.clone();
            flipped[position] ^= 1 << (position % 8);
            assert!(codec.decode(&mut &flipped[..]).is_err());
            assert_eq!(codec.decode(&mut &block[..position]).err(), Some(Damage::CutShort));
        }
        assert_eq!(Codec { owner: 6, ..codec }.decode(&mut &block[..]).err(), Some(Damage::Foreign));
    }
}

#[test]
fn nonsense_with_a_right_checksum_never_yields_a_state_of_another_level() {
    let random = &mut ChaCha8Rng::seed_from_u64(3);
    for letters in [42, 300] {
        for block in specimens(random, letters).iter().cycle().take(1000) {
            let mut bytes = block.clone();
            bytes[random.random_range(CHECKED_FROM..block.len().min(HEADER_BYTES + 20))] = random.random();
            let checksum = xxh3_64(&bytes[CHECKED_FROM..]).to_le_bytes();
            bytes[MAGIC.len()..CHECKED_FROM].copy_from_slice(&checksum);
            if let Ok((level, records)) = codec(letters).decode(&mut &bytes[..]) {
                for record in records.words.chunks(words_for(letters) + records.limbs) {
                    let state = LetterSet::from_words(&record[..words_for(letters)]);
                    assert!(state.fits(letters) && state.len() == level.letters());
                }
            }
        }
    }
}
