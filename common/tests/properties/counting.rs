//! Every way of counting gives the count of a brute force that knows only the paper's condition (10).

use std::cell::Cell;
use std::collections::{BTreeSet, HashMap};
use std::fmt::Debug;
use std::time::Duration;

use num_bigint::BigUint;
use proptest::collection::vec;
use proptest::prelude::{Strategy, any};
use proptest::sample::Index;
use rand::rngs::ChaCha8Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use shellcount_core::LetterSet;
use shellcount_core::problem::Problem;
use shellcount_core::stop::Stop;
use shellcount_engine::search::*;

use crate::strategies::{Facets, check, complex_of, grown_facets, options, seed};

/// The shellings that have the pinned facet at its end, level by level over the sets of placed facets.
pub fn brute_force(facets: &Facets, pin: Option<Pin>) -> BigUint {
    let n = facets.len();
    let meet = |i: usize, k: usize| &facets[i] & &facets[k];
    let police = |k: usize| -> Vec<Vec<usize>> {
        let cops: Vec<_> = (0..n).filter(|&j| meet(j, k).len() + 1 == facets[k].len()).collect();
        (0..n).map(|i| cops.iter().copied().filter(|&j| meet(i, k).is_subset(&facets[j])).collect()).collect()
    };
    let police: Vec<_> = (0..n).map(police).collect();
    let mut level = HashMap::from([(vec![false; n], BigUint::from(1u8))]);
    for position in 0..n {
        let mut next = HashMap::<_, BigUint>::new();
        for (placed, ways) in &level {
            let members: Vec<_> = (0..n).filter(|&i| placed[i]).collect();
            for k in (0..n).filter(|&k| !placed[k]) {
                let is_in_place = match pin {
                    Some(Pin::First(first)) => (k == first) == (position == 0),
                    Some(Pin::Last(last)) => (k == last) == (position + 1 == n),
                    None => true,
                };
                if is_in_place && members.iter().all(|&i| police[k][i].iter().any(|&j| placed[j])) {
                    let mut more = placed.clone();
                    more[k] = true;
                    *next.entry(more).or_default() += ways;
                }
            }
        }
        level = next;
    }
    level.into_values().sum()
}

/// The same complex with its vertices renamed and its facets reordered.
pub fn shuffled(random: &mut ChaCha8Rng, facets: &Facets) -> Facets {
    let mut names: Vec<u32> = (0..=*facets.iter().flatten().max().unwrap()).collect();
    names.shuffle(random);
    let mut facets: Facets =
        facets.iter().map(|facet| facet.iter().map(|&vertex| names[vertex as usize]).collect()).collect();
    facets.shuffle(random);
    facets
}

fn problem(facets: &Facets) -> Problem {
    Problem::Shellings(complex_of(facets))
}

pub fn plan(facets: &Facets, options: &Options) -> Plan {
    Plan::from_bytes(&Plan::new(problem(facets), options.clone(), &Stop::new()).unwrap().to_bytes()).unwrap()
}

pub fn resources(threads: usize, memory: u64) -> Resources {
    Resources { threads, memory, scratch: std::env::temp_dir() }
}

pub fn count(facets: &Facets, options: &Options, threads: usize) -> BigUint {
    count_locally(&plan(facets, options), &resources(threads, 1 << 30), None, &Watch::default())
        .unwrap()
        .count
}

/// Checks a property of a complex, its count and some other input. Makes sure that enough of the complexes were
/// shellable, and that some were not.
fn check_complexes<T: Debug>(
    cases: u32,
    max_facets: usize,
    other: impl Strategy<Value = T>,
    property: impl Fn(&Facets, &BigUint, T),
) {
    let shellable = Cell::new(0);
    check(cases, (grown_facets(max_facets), other), |(facets, other)| {
        let expected = brute_force(&facets, None);
        shellable.update(|count| count + u32::from(expected != BigUint::ZERO));
        property(&facets, &expected, other);
    });
    assert!((cases / 3..cases).contains(&shellable.get()), "{shellable:?} of {cases} were shellable");
}

/// PM(3,3,2), which is wide enough for threads and spills when nothing is split or merged.
fn wide_facets() -> Facets {
    (0..18).map(|index| BTreeSet::from([index % 3, 3 + index / 3 % 3, 6 + index / 9])).collect()
}

/// From the paper's Table 3.
const WIDE_COUNT: u64 = 14_004_606_481_920;

#[test]
fn no_option_thread_count_or_renaming_changes_the_count() {
    check_complexes(200, 13, vec((options(), 1..=3usize, seed()), 6), |facets, expected, runs| {
        for (options, threads, seed) in runs {
            let facets = shuffled(&mut ChaCha8Rng::seed_from_u64(seed), facets);
            assert_eq!(&count(&facets, &options, threads), expected, "{facets:?} {options:?}");
        }
    });
}

#[test]
fn a_pin_counts_the_shellings_with_that_facet_at_that_end() {
    check_complexes(120, 11, (any::<Index>(), vec(options(), 4)), |facets, _, (letter, runs)| {
        let letter = letter.index(facets.len());
        for pin in [Pin::First(letter), Pin::Last(letter)].map(Some) {
            let expected = brute_force(facets, pin);
            for options in &runs {
                assert_eq!(
                    count(facets, &Options { pin, ..options.clone() }, 1),
                    expected,
                    "{pin:?} {options:?}"
                );
            }
        }
    });
}

#[test]
fn large_groups_give_the_right_counts_with_and_without_pins() {
    let complete = |n: u32| (0..n).flat_map(|a| (0..a).map(move |b| BTreeSet::from([a, b])));
    let cross: Facets =
        (0..16).map(|bits| (0..4).map(|axis| 2 * axis + (bits >> axis & 1)).collect()).collect();
    // A book of triangles, with a loose edge from the tip of each page to a common point.
    let pages = (2..8).map(|tip| BTreeSet::from([0, 1, tip]));
    let book: Facets = pages.chain((2..8).map(|tip| BTreeSet::from([tip, 8]))).collect();
    for facets in [complete(6).collect(), cross, book] {
        for pin in [None, Some(Pin::First(0)), Some(Pin::Last(facets.len() - 1))] {
            let expected = brute_force(&facets, pin);
            assert!(expected > BigUint::ZERO);
            check(4, options(), |options| {
                let options = Options { pin, symmetry: true, method: Some(Method::BreadthFirst), ..options };
                assert_eq!(count(&facets, &options, 2), expected, "{facets:?} {options:?}");
            });
        }
    }
}

#[test]
fn every_shelling_meets_the_prerequisites_of_its_facets() {
    let pruned = Cell::new(0);
    check_complexes(300, 9, any::<()>(), |facets, _, ()| {
        let (language, letters) = (problem(facets).language(), facets.len());
        let set = |bits: usize| LetterSet::of(letters, (0..letters).filter(|k| bits >> k & 1 == 1));
        let steps = |bits: usize| language.followers(&set(bits)).iter().collect::<Vec<_>>();
        let mut can_finish = vec![true; 1 << letters];
        for bits in (0..(1 << letters) - 1).rev() {
            can_finish[bits] = steps(bits).iter().any(|k| can_finish[bits | 1 << k]);
        }
        let mut reached = BTreeSet::from([0]);
        while let Some(bits) = reached.pop_first() {
            for k in steps(bits) {
                let is_admitted =
                    language.prerequisites(k).iter().all(|needed| needed.intersects(&set(bits)));
                assert!(is_admitted || !can_finish[bits | 1 << k], "{facets:?}: {k} after {bits:b}");
                pruned.set(pruned.get() + u32::from(!is_admitted && can_finish[bits]));
                reached.insert(bits | 1 << k);
            }
        }
    });
    assert!(pruned.get() > 100, "only {} steps were pruned", pruned.get());
}

#[test]
fn counts_are_right_on_both_sides_of_each_state_width() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    for letters in [63, 64, 65, 127, 128, 129] {
        let cycle: Facets = (0..letters).map(|v| BTreeSet::from([v, (v + 1) % letters])).collect();
        // A strip of triangles, with a flap and a loose edge near one end.
        let mut strip: Facets = (0..letters - 2).map(|v| BTreeSet::from([v, v + 1, v + 2])).collect();
        strip.extend([BTreeSet::from([2, 3, letters]), BTreeSet::from([1, 6])]);
        for facets in [cycle, strip] {
            let expected = brute_force(&facets, None);
            assert!(expected.bits() > 60);
            let facets = shuffled(random, &facets);
            assert_eq!(count(&facets, &Options::default(), 2), expected, "{letters} facets");
            check(3, options(), |options| {
                // Downward, any subset of these facets can be reached.
                let options = Options { direction: None, ..options };
                assert_eq!(count(&facets, &options, 2), expected, "{letters} facets, {options:?}");
            });
        }
    }
}

#[test]
fn depth_first_units_of_any_budget_and_grouping_add_up() {
    check_complexes(60, 12, (options(), seed()), |facets, expected, (options, seed)| {
        let (plan, random) = (plan(facets, &options), &mut ChaCha8Rng::seed_from_u64(seed));
        let workers = [(); 2].map(|()| Engine::new(&plan).unwrap());
        let (mut stack, mut total) = (workers[0].start(), Tally::default());
        while !stack.is_empty() {
            stack.shuffle(random);
            let unit = stack.split_off(stack.len() - random.random_range(1..=stack.len()));
            let (worker, budget) = (workers.choose(random).unwrap(), random.random_range(0..40));
            let (tally, left) =
                worker.depth_first(unit, budget, &resources(2, 1 << 30), &Watch::default()).unwrap();
            total += &tally;
            stack.extend(left);
        }
        assert_eq!(&total.count, expected, "{facets:?}");
    });
}

fn wide_plan(method: Method) -> Plan {
    plan(
        &wide_facets(),
        &Options { method: Some(method), split: false, symmetry: false, ..Options::default() },
    )
}

#[test]
fn spilling_expands_no_state_twice() {
    let plan = wide_plan(Method::BreadthFirst);
    let roomy = count_locally(&plan, &resources(1, 1 << 30), None, &Watch::default()).unwrap();
    assert_eq!(roomy.count, WIDE_COUNT.into());
    for (threads, memory) in [(1, 1), (3, 200_000)] {
        let watch = Watch::default();
        let tight = count_locally(&plan, &resources(threads, memory), None, &watch).unwrap();
        assert!(watch.progress().spilled > 0);
        assert_eq!((&tight.count, &tight.states), (&roomy.count, &roomy.states));
    }
}

#[test]
fn a_depth_first_count_that_fills_its_memory_is_finished_by_a_sweep() {
    let tally =
        count_locally(&wide_plan(Method::DepthFirst), &resources(2, 2 << 20), None, &Watch::default());
    assert_eq!(tally.unwrap().count, WIDE_COUNT.into());
}

#[test]
fn the_digest_depends_on_the_states_and_not_on_threads_or_spills() {
    let engine = Engine::new(&wide_plan(Method::BreadthFirst)).unwrap();
    let digest = |threads, memory, until| {
        let mut sweep = engine.sweep(&resources(threads, memory));
        sweep.add(engine.start()).unwrap();
        sweep.run(Level(until), &Watch::default()).unwrap();
        sweep.digest().unwrap()
    };
    assert_eq!(digest(1, 1 << 30, 9), digest(3, 100_000, 9));
    assert_ne!(digest(1, 1 << 30, 9), digest(1, 1 << 30, 10));
}

#[test]
fn a_count_that_is_stopped_again_and_again_resumes_to_the_same_number() {
    for (method, memory) in
        [(Method::BreadthFirst, 1 << 30), (Method::BreadthFirst, 150_000), (Method::DepthFirst, 1 << 30)]
    {
        let (folder, plan) = (tempfile::tempdir().unwrap(), wide_plan(method));
        let attempt = |round: u64| {
            let checkpoint = Checkpoint::open(folder.path(), plan.problem(), None).unwrap();
            let watch = Watch::new(Stop::new().after(Duration::from_micros(300 * round * round)));
            match count_locally(&plan, &resources(1 + round as usize % 6, memory), Some(&checkpoint), &watch)
            {
                Err(SearchError::Stopped(_)) => None,
                other => Some((round, other.unwrap().count)),
            }
        };
        let (stops, count) = (0..).find_map(attempt).unwrap();
        assert!(stops > 0);
        assert_eq!(count, WIDE_COUNT.into());
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2, "only the lock and the result stay");
    }
}
