//! The bit-sliced ways to a representative, on every instruction set, against lists of the group's elements.

use itertools::Itertools;
use rand::rngs::ChaCha8Rng;
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use shellcount_core::stop::Stop;
use shellcount_core::{Language, LetterSet, Structure};

use super::{Anchors, Group, Minimum};
use crate::kernel::tests::{flat, for_each_batch};
use crate::kernel::{InstructionSet, Planes, Processor};

#[test]
fn the_minimum_is_the_least_image() {
    for_each_batch(|language, processor, sets, mut words| {
        let letters = language.letters();
        let group = Group::of(&language.structure().unwrap(), &Stop::new());
        Minimum::over(&group).unwrap().apply(processor, &mut words, &mut Planes::default());
        let elements = group.elements(600).unwrap();
        assert_eq!(elements.len(), 2 * letters);
        for (set, found) in sets.iter().zip(words.chunks(sets[0].words().len())).step_by(13) {
            let images = elements
                .iter()
                .map(|element| LetterSet::of(letters, set.iter().map(|letter| element[letter])));
            let least = images.min_by(|a, b| a.words().iter().rev().cmp(b.words().iter().rev())).unwrap();
            assert_eq!(found, least.words());
        }
    });
}

#[test]
fn anchors_give_one_image_for_each_orbit_or_else_a_tie_for_all_of_it() {
    let matroid = |sizes: &[u32]| -> Vec<Vec<u32>> {
        (0..).zip(sizes).map(|(block, &size)| 9 * block..9 * block + size).multi_cartesian_product().collect()
    };
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for facets in [matroid(&[3, 3, 2, 2]), matroid(&[2, 3, 3, 4]), (0..7).combinations(3).collect()] {
        let (letters, group) = (facets.len(), Group::of(&Structure::of_sets(&facets), &Stop::new()));
        let (anchors, elements) = (Anchors::of(&group).unwrap(), group.elements(6000).unwrap());
        let image =
            |set: &LetterSet, element: &Vec<usize>| LetterSet::of(letters, set.iter().map(|k| element[k]));
        let mut random_set = |index| {
            let density = if index % 10 == 0 { 0.03 } else { 0.6 };
            LetterSet::of(letters, (0..letters).filter(|_| random.random_bool(density)))
        };
        let sets: Vec<_> = (0..1100).map(&mut random_set).collect();
        let moved = flat(sets.iter().map(|set| image(set, elements.choose(random).unwrap())));
        for processor in InstructionSet::available().filter_map(Processor::new) {
            let [(first, tied), (second, also_tied)] =
                [flat(sets.iter().cloned()), moved.clone()].map(|mut words| {
                    let tied = anchors.apply(processor, &mut words, &mut Planes::default());
                    (words.chunks(letters.div_ceil(64)).map(LetterSet::from_words).collect_vec(), tied)
                });
            assert!(tied == also_tied && (1..sets.len() / 3).contains(&tied.len()), "{} ties", tied.len());
            assert!((0..sets.len()).all(|index| tied.contains(&index) || first[index] == second[index]));
            for (set, found) in sets.iter().zip(&first).step_by(55) {
                assert!(elements.iter().any(|element| image(set, element) == *found));
            }
        }
    }
}
