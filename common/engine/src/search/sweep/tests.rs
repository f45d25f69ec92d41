//! Sweeps that hand their states to one another, as in a cluster, against one sweep alone.

use itertools::Itertools;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use shellcount_core::complex::Complex;
use shellcount_core::problem::Problem;
use shellcount_core::stop::Stop;

use crate::search::*;

/// A block, with its level, its slice and the number of its states.
type Piece = (Level, Slice, u64, Vec<u8>);

fn resources(threads: usize, memory: u64) -> Resources {
    Resources { threads, memory, scratch: std::env::temp_dir() }
}

fn drain(sweep: Sweep, ordering: Ordering, readers: usize, pieces: &mut Vec<Piece>) {
    let drained: Result<(), SearchError> = match ordering {
        Ordering::Hash => sweep.drain_by_hash(readers as u64, |block| {
            pieces.push((block.level, block.slice, block.states, block.bytes));
            Ok(())
        }),
        Ordering::Key => sweep.drain_by_key(readers, &mut |run| {
            let mut bytes = &run.bytes[..];
            for block in run.blocks {
                let own = bytes.split_off(..block.length as usize).unwrap();
                pieces.push((run.level, block.keys, block.states.into(), own.to_vec()));
            }
            Ok(())
        }),
    };
    drained.unwrap();
}

/// Cuts each range of levels at random, at or beside the ends of blocks.
fn count_in_units(
    random: &mut ChaCha8Rng,
    plan: &Plan,
    ordering: Ordering,
    max_levels: u32,
    memory: u64,
) -> Tally {
    let (engine, mut pieces) = (Engine::new(plan).unwrap(), Vec::new());
    let mut first = engine.sweep(&resources(1, memory));
    first.add(engine.start()).unwrap();
    let mut total = first.report();
    drain(first, ordering, 1, &mut pieces);
    while let Some(top) = pieces.iter().map(|piece| piece.0).max() {
        let until = Level(top.0.saturating_sub(random.random_range(1..=max_levels)));
        let due = pieces.extract_if(.., |piece| piece.0 > until).collect_vec();
        let mut cut = |_| {
            let Slice { first, last } = due[random.random_range(0..due.len())].1;
            [first, last, first / 2 + last / 2][random.random_range(0..3)]
        };
        let ends = (0..top.0 % 4).map(&mut cut).chain([u64::MAX]).sorted().dedup().collect_vec();
        let (mut first, mut loaded) = (0, 0);
        for last in ends {
            let (slice, mut sweep) =
                (Slice { first, last }, engine.sweep(&resources(1 + last as usize % 3, memory)));
            if ordering == Ordering::Key {
                let borders = due.iter().map(|piece| piece.1.last).step_by(3).sorted().collect_vec();
                sweep.expect_keys(top, &borders, 1000.0);
            }
            let inputs = due.iter().filter(|piece| piece.1.overlaps(slice)).flat_map(|piece| &piece.3);
            loaded += sweep.load(&inputs.copied().collect_vec(), ordering, slice).unwrap();
            total += &sweep.run(until, &Watch::default()).unwrap();
            drain(sweep, ordering, random.random_range(1..=5), &mut pieces);
            first = last.wrapping_add(1);
        }
        assert_eq!(loaded, due.iter().map(|piece| piece.2).sum::<u64>());
    }
    total
}

fn plan(facets: Vec<Vec<u32>>, is_plain: bool) -> Plan {
    let method = Some(Method::BreadthFirst);
    let options = Options { method, split: !is_plain, symmetry: !is_plain, ..Options::default() };
    Plan::new(Problem::Shellings(Complex::numbered(facets)), options, &Stop::new()).unwrap()
}

fn alone(plan: &Plan) -> Tally {
    count_locally(plan, &resources(1, 1 << 30), None, &Watch::default()).unwrap()
}

#[test]
fn units_of_any_slices_and_levels_add_up() {
    let random = &mut ChaCha8Rng::seed_from_u64(1);
    let triangles =
        |random: &mut ChaCha8Rng| (0..6).combinations(3).filter(|_| random.random_bool(0.6)).collect();
    // A path of 70 edges has states of two words.
    let path = (0..70).map(|vertex| vec![vertex, vertex + 1]).collect();
    for facets in (0..40).map(|_| triangles(random)).chain([path]).collect_vec() {
        let plan = plan(facets, random.random());
        for ordering in [Ordering::Hash, Ordering::Key] {
            assert_eq!(count_in_units(random, &plan, ordering, 3, 1 << 30).count, alone(&plan).count);
        }
    }
}

#[test]
fn units_of_one_level_expand_no_state_twice_though_they_spill() {
    let plan = plan((0..6).combinations(2).collect(), true);
    for (ordering, memory) in
        [Ordering::Hash, Ordering::Key].into_iter().cartesian_product([100_000, 1 << 30])
    {
        let (in_units, alone) =
            (count_in_units(&mut ChaCha8Rng::seed_from_u64(1), &plan, ordering, 1, memory), alone(&plan));
        assert_eq!((in_units.count, in_units.states), (alone.count, alone.states));
    }
}
