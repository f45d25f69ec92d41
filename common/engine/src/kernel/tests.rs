//! Each kernel, on every instruction set that the machine has, against a plain loop over single sets.

use itertools::Itertools;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use shellcount_core::complex::Complex;
use shellcount_core::language::Shellings;
use shellcount_core::{Direction, Language, LetterSet};

use super::*;

/// A Möbius strip or a cylinder of triangles: it splits, and has a dihedral group.
fn band(letters: usize) -> Shellings {
    let vertices = letters as u32;
    Shellings::new(&Complex::numbered(
        (0..vertices).map(|v| vec![v, (v + 1) % vertices, (v + 2) % vertices]).collect(),
    ))
}

/// Calls `check` with batches that are tiny, ragged and whole, at both sides of each width.
pub(crate) fn for_each_batch(check: impl Fn(&Shellings, Processor, &[LetterSet], Vec<u64>)) {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for letters in [9, 63, 64, 65, 128, 129] {
        for count in [3, 40, 512 + 37] {
            let mut random_set = || {
                let density = random.random::<f64>();
                LetterSet::of(letters, (0..letters).filter(|_| random.random_bool(density)))
            };
            let sets: Vec<_> = (0..count).map(|_| random_set()).collect();
            for processor in InstructionSet::available().filter_map(Processor::new) {
                check(&band(letters), processor, &sets, flat(sets.iter().cloned()));
            }
        }
    }
}

pub(crate) fn flat(sets: impl Iterator<Item = LetterSet>) -> Vec<u64> {
    sets.flat_map(|set| set.words().to_vec()).collect()
}

#[test]
fn the_circuit_finds_the_followers() {
    for_each_batch(|language, processor, sets, mut words| {
        Circuit::of(language).unwrap().apply(processor, &mut words, &mut Planes::default());
        let letters = language.letters();
        let follows = |set: &LetterSet| {
            LetterSet::of(letters, (0..letters).filter(|&k| language.may_follow(&set.without(k), k)))
        };
        assert_eq!(words, flat(sets.iter().map(follows)));
    });
}

#[test]
fn the_sliced_flood_agrees_with_the_flood_of_single_sets() {
    for_each_batch(|language, processor, sets, mut tied| {
        let bonds = BatchFlood::new(language.letters(), &language.bonds(Direction::Up).unwrap());
        let (mut parts, mut expected_tied, mut expected_parts) = (tied.clone(), tied.clone(), tied.clone());
        bonds.flood(processor, &mut tied, &mut parts, &mut Planes::default());
        bonds.flood_each(sets[0].words().len(), &mut expected_tied, &mut expected_parts);
        assert_eq!((tied, parts), (expected_tied, expected_parts));
    });
}

#[test]
fn the_raised_flags_are_listed_in_order() {
    let (random, mut flags, mut found) = (&mut ChaCha8Rng::seed_from_u64(1), Flags::default(), Vec::new());
    for count in [200, 0, 64, 63, 129, 7] {
        let expected = (0..count).filter(|_| random.random()).collect_vec();
        flags
            .take(count)
            .iter_mut()
            .zip(0..)
            .for_each(|(flag, index)| *flag = expected.contains(&index).into());
        flags.raised(&mut found);
        assert_eq!(found, expected);
    }
}
