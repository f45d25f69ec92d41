//! Listing and finding words, against all the permutations of a small alphabet.

use std::ops::ControlFlow;
use std::sync::Arc;

use itertools::Itertools;
use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::prop_oneof;
use proptest::sample::{Index, select};
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use shellcount_core::complex::Complex;
use shellcount_core::language::Shellings;
use shellcount_core::stop::Stop;
use shellcount_core::{Language, Letter, LetterSet};
use shellcount_engine::symmetry::Group;
use shellcount_explore::{BadPrefix, Branch, Finder, Lister, Search, longest};

use crate::strategies::{Facets, check, complex_of, scattered_facets, seed};

/// A language with no structure at all: a table says which letter may follow which set.
struct Table(Vec<Vec<bool>>);

impl Language for Table {
    fn letters(&self) -> usize {
        self.0.len()
    }

    fn may_follow(&self, setment: &LetterSet, suffix: Letter) -> bool {
        self.0[suffix][setment.iter().map(|letter| 1 << letter).sum::<usize>()]
    }
}

#[derive(Clone, Debug)]
enum Definition {
    Table(Vec<Vec<bool>>),
    Shellings(Facets),
}

/// Checks a property of a small language and some other input.
fn check_languages<T: std::fmt::Debug>(
    cases: u32,
    other: impl Strategy<Value = T>,
    property: impl Fn(Arc<dyn Language>, T),
) {
    let tables = (0..=6usize).prop_flat_map(|letters| vec(vec(any::<bool>(), 1 << letters), letters));
    let definitions = prop_oneof![
        1 => tables.prop_map(Definition::Table),
        2 => scattered_facets(7).prop_map(Definition::Shellings),
    ];
    check(cases, (definitions, other), |(definition, other)| match definition {
        Definition::Table(table) => property(Arc::new(Table(table)), other),
        Definition::Shellings(facets) => property(Arc::new(Shellings::new(&complex_of(&facets))), other),
    });
}

/// The words of the greatest length, in lexicographic order.
fn longest_words(language: &dyn Language) -> Vec<Vec<Letter>> {
    let mut words = vec![Vec::new()];
    loop {
        let pairs = words.iter().cartesian_product(0..language.letters());
        let longer = pairs.map(|(word, letter)| [word, &[letter][..]].concat());
        let longer = longer.filter(|word| is_word(language, word)).collect_vec();
        if longer.is_empty() {
            return words;
        }
        words = longer;
    }
}

pub fn full_words(language: &dyn Language) -> Vec<Vec<Letter>> {
    longest_words(language).into_iter().filter(|word| word.len() == language.letters()).collect()
}

fn is_word(language: &dyn Language, word: &[Letter]) -> bool {
    let mut setment = LetterSet::empty(language.letters());
    word.iter().all(|&letter| {
        let follows = !setment.contains(letter) && language.may_follow(&setment, letter);
        setment.insert(letter);
        follows
    })
}

fn group_of(language: &dyn Language) -> Group {
    language.structure().map_or(Group::trivial(language.letters()), |shape| Group::of(&shape, &Stop::new()))
}

fn list(lister: &mut Lister, stack: Vec<Branch>, budget: u64, words: &mut Vec<Vec<Letter>>) -> Vec<Branch> {
    let keep = |word: &[Letter]| {
        words.push(word.to_vec());
        ControlFlow::Continue(())
    };
    lister.list(stack, budget, &Stop::new(), keep).unwrap()
}

/// Takes a random share of `stack`, and sends it through its stored form.
fn deal(stack: &mut Vec<Branch>, language: &dyn Language, random: &mut ChaCha8Rng) -> Vec<Branch> {
    stack.shuffle(random);
    let mut unit = stack.split_off(random.random_range(0..stack.len()));
    if random.random_bool(0.3) {
        unit = unit.iter().flat_map(|branch| branch.spread(language).unwrap()).collect();
    }
    postcard::from_bytes(&postcard::to_stdvec(&unit).unwrap()).unwrap()
}

#[test]
fn the_listing_is_every_full_word_in_order_whatever_the_memory() {
    check_languages(300, select(vec![1 << 20, 0]), |language, memory| {
        let mut words = Vec::new();
        assert_eq!(
            list(&mut Lister::new(language.clone(), memory), vec![Branch::default()], u64::MAX, &mut words),
            []
        );
        assert_eq!(words, full_words(&*language));
    });
}

#[test]
fn a_listing_cut_into_units_loses_and_repeats_no_word() {
    check_languages(300, seed(), |language, seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut listers = [0, 1 << 20].map(|memory| Lister::new(language.clone(), memory));
        let (mut stack, mut words) = (vec![Branch::default()], Vec::new());
        while !stack.is_empty() {
            let unit = deal(&mut stack, &*language, &mut random);
            stack.extend(list(
                &mut listers[random.random_range(0..2)],
                unit,
                random.random_range(1..60),
                &mut words,
            ));
        }
        words.sort_unstable();
        assert_eq!(words, full_words(&*language));
    });
}

#[test]
fn a_listing_that_is_broken_off_goes_on_with_the_next_word() {
    check_languages(60, any::<()>(), |language, ()| {
        let mut lister = Lister::new(language.clone(), 1 << 20);
        let (mut stack, mut words) = (vec![Branch::default()], Vec::new());
        while !stack.is_empty() {
            let before = words.len();
            let keep_one = |word: &[Letter]| {
                words.push(word.to_vec());
                ControlFlow::Break(())
            };
            stack = lister.list(stack, u64::MAX, &Stop::new(), keep_one).unwrap();
            assert!(words.len() <= before + 1);
        }
        assert_eq!(words, full_words(&*language));
    });
}

#[test]
fn a_listing_around_a_word_starts_with_it_and_keeps_its_prefix() {
    check_languages(300, any::<[Index; 2]>(), |language, [word, kept]| {
        let all = full_words(&*language);
        if all.is_empty() {
            return;
        }
        let word = word.get(&all);
        let (kept, mut words) = (kept.index(word.len() + 1), Vec::new());
        list(
            &mut Lister::new(language.clone(), 1 << 20),
            Branch::around(&*language, word, kept),
            u64::MAX,
            &mut words,
        );
        assert_eq!(&words[0], word);
        assert!(words.iter().sorted().eq(all.iter().filter(|other| other.starts_with(&word[..kept]))));
    });
}

#[test]
fn a_word_is_found_exactly_when_there_is_one_however_the_search_is_cut() {
    check_languages(300, seed(), |language, seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let all = full_words(&*language);
        for (memory, budget) in [(1 << 20, u64::MAX), (1 << 20, 2), (0, 1)] {
            let mut finder = Finder::new(language.clone(), &group_of(&*language), memory);
            let (mut stack, mut found) = (vec![Branch::default()], None);
            while !stack.is_empty() && found.is_none() {
                match finder.find(deal(&mut stack, &*language, &mut random), budget, &Stop::new()).unwrap() {
                    Search::Found(word) => found = Some(word),
                    Search::Left(left) => stack.extend(left),
                }
            }
            assert!(found.map_or(all.is_empty(), |word| all.contains(&word)));
            assert!(is_word(&*language, finder.longest()));
        }
    });
}

#[test]
fn no_word_is_longer_than_the_longest() {
    check_languages(300, any::<()>(), |language, ()| {
        let found = longest(language.clone(), &group_of(&*language), usize::MAX, 1 << 20, &Stop::new());
        assert!(found.is_proved && longest_words(&*language).contains(&found.word));
    });
}

#[test]
fn a_prefix_that_is_no_word_is_refused_with_its_position() {
    let path = Shellings::new(&Complex::numbered(vec![vec![0, 1], vec![1, 2], vec![2, 3]]));
    assert_eq!(Branch::after(&path, &[0, 2]), Err(BadPrefix::Forbidden(2)));
    assert_eq!(Branch::after(&path, &[0, 1, 0]), Err(BadPrefix::Repeated(3)));
    assert_eq!(Branch::after(&path, &[3]), Err(BadPrefix::Unknown(1)));
}
