//! Groups against a brute force and against known orders, and representatives against whole orbits.

use itertools::Itertools;
use num_bigint::BigUint;
use rand::rngs::ChaCha8Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use shellcount_core::stop::Stop;
use shellcount_core::{Letter, LetterSet, Structure};

use super::path::Budget;
use super::{Descent, Group};
use crate::kernel::{InstructionSet, Processor};

fn group_of(sets: &[Vec<u32>]) -> Group {
    Group::of(&Structure::of_sets(sets), &Stop::new())
}

fn uniform(rank: usize, elements: u32) -> Vec<Vec<u32>> {
    (0..elements).combinations(rank).collect()
}

fn partition_matroid(sizes: &[u32]) -> Vec<Vec<u32>> {
    let classes = sizes.iter().scan(0, |next, size| Some(std::mem::replace(next, *next + size)..*next));
    classes.collect_vec().into_iter().multi_cartesian_product().collect()
}

fn cycle(length: u32) -> Vec<Vec<u32>> {
    (0..length).map(|vertex| vec![vertex, (vertex + 1) % length]).collect()
}

fn factorial(n: u32) -> BigUint {
    (1..=n).map(BigUint::from).product()
}

fn image(set: &LetterSet, permutation: &[Letter]) -> LetterSet {
    LetterSet::of(permutation.len(), set.iter().map(|letter| permutation[letter]))
}

fn representative(descent: &Descent, mut set: LetterSet) -> LetterSet {
    descent.representative(&mut set);
    set
}

/// A graph on a few letters and a few other nodes, with edges of every kind.
fn random_structure(random: &mut ChaCha8Rng) -> Structure {
    let mut structure = Structure::new(random.random_range(0..=5));
    for _ in 0..random.random_range(0..=4) {
        structure.add_node(u32::from(random.random_bool(0.2)));
    }
    let density = *[0.1, 0.3, 0.9].choose(random).unwrap();
    let bipartite = random.random_bool(0.5);
    for pair in (0..structure.colours.len()).combinations(2) {
        let crosses = pair[0] < structure.letters && pair[1] >= structure.letters;
        if (crosses || !bipartite) && random.random_bool(density) {
            structure.join(pair[0], pair[1]);
        }
    }
    if structure.letters > 0 && random.random_bool(0.2) {
        structure.fix(0);
    }
    structure
}

fn brute_force(structure: &Structure) -> Vec<Vec<Letter>> {
    let Structure { letters, colours, edges, fixed } = structure;
    let others = (*letters..colours.len()).permutations(colours.len() - letters).collect_vec();
    let extends = |on_letters: &Vec<Letter>| {
        others.iter().any(|on_others| {
            let map = [on_letters.as_slice(), on_others].concat();
            let keeps = |&(a, b): &(u32, u32)| {
                let (a, b) = (map[a as usize] as u32, map[b as usize] as u32);
                edges.contains(&(a.min(b), a.max(b)))
            };
            (0..map.len()).all(|node| colours[node] == colours[map[node]])
                && fixed.iter().all(|&letter| map[letter] == letter)
                && edges.iter().all(keeps)
        })
    };
    (0..*letters).permutations(*letters).filter(extends).collect()
}

#[test]
fn the_group_is_what_a_brute_force_finds() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for _ in 0..600 {
        let structure = random_structure(&mut random);
        let (group, expected) = (Group::of(&structure, &Stop::new()), brute_force(&structure));
        assert!(group.is_complete() && group.fits(structure.letters));
        assert_eq!(group.order(), expected.len().into(), "{structure:?}");
        assert_eq!(group.elements(120).unwrap().into_iter().sorted().collect_vec(), expected);
        for orbit in group.orbits() {
            assert_eq!(
                orbit,
                expected.iter().map(|element| element[orbit[0]]).sorted().dedup().collect_vec()
            );
        }
        let set = LetterSet::of(structure.letters, (0..structure.letters).filter(|_| random.random()));
        let orbit = expected.iter().map(|element| image(&set, element)).collect_vec();
        for descent in [Descent::new(&group, Processor::best()), Descent::by_refinement(&group)] {
            let chosen = representative(&descent, set.clone());
            assert!(orbit.contains(&chosen));
            assert!(
                orbit.iter().all(|other| representative(&descent, other.clone()) == chosen),
                "{structure:?}"
            );
        }
    }
}

#[test]
fn huge_groups_have_their_known_orders() {
    let star = (1..=4096).map(|leaf| vec![0, leaf]).collect_vec();
    let triangles = (0..900).map(|edge| vec![edge, edge / 3 * 3 + (edge + 1) % 3]).collect_vec();
    let fano = (0..7).map(|line| [0, 1, 3].map(|point| (line + point) % 7).to_vec()).collect_vec();
    let plane = (0..21).map(|line| [3, 6, 7, 12, 14].map(|point| (line + point) % 21).to_vec()).collect_vec();
    for (sets, order) in [
        (uniform(2, 91), factorial(91)),
        (star, factorial(4096)),
        (cycle(4096), 8192u32.into()),
        (triangles, BigUint::from(6u8).pow(300) * factorial(300)),
        (partition_matroid(&[4, 4, 4]), 82_944u32.into()),
        (partition_matroid(&[2; 12]), factorial(12) << 12),
        (partition_matroid(&[10, 14]), factorial(10) * factorial(14)),
        (fano, 168u32.into()),
        (plane, 120_960u32.into()),
    ] {
        let group = group_of(&sets);
        assert!(group.is_complete() && group.fits(sets.len()));
        assert_eq!(group.order(), order);
    }
    assert_eq!(Group::of(&Structure::new(4096), &Stop::new()).order(), factorial(4096));
}

#[test]
fn twin_vertices_do_not_inflate_the_order() {
    assert_eq!(group_of(&[vec![0, 1, 2, 3], vec![2, 3, 4, 5]]).order(), 2u8.into());
}

#[test]
fn cycles_that_refinement_cannot_tell_apart_are_not_exchanged() {
    let shifted = |length, by| cycle(length).into_iter().map(move |edge| vec![edge[0] + by, edge[1] + by]);
    let sets = shifted(3, 0).chain(shifted(6, 3)).chain(shifted(3, 9)).collect_vec();
    assert_eq!(group_of(&sets).order(), (6u32 * 6 * 2 * 12).into());
}

#[test]
fn a_spent_budget_gives_a_subgroup_and_representatives_stay_in_its_orbits() {
    let structure = Structure::of_sets(&uniform(2, 6));
    let set = LetterSet::of(15, [0, 3, 7, 14]);
    let mut orders = Vec::new();
    for work in (0..6000).step_by(50) {
        let group = Group::within(&structure, &Budget { work, stop: &Stop::new() });
        let elements = group.elements(720).unwrap();
        assert_eq!(group.order(), elements.len().into());
        assert_eq!(group.is_complete(), elements.len() == 720);
        let chosen = representative(&Descent::new(&group, Processor::best()), set.clone());
        assert!(elements.iter().any(|element| image(&set, element) == chosen));
        orders.push(elements.len());
    }
    assert_eq!(orders.into_iter().dedup().collect_vec(), [1, 2, 6, 24, 120, 720]);
}

#[test]
fn a_damaged_group_is_refused_or_harmless() {
    let bytes = postcard::to_stdvec(&group_of(&partition_matroid(&[2, 3]))).unwrap();
    for (index, value) in (0..bytes.len()).cartesian_product([0, 1, 5, 9, 100]) {
        let mut damaged = bytes.clone();
        damaged[index] = value;
        if let Some(group) = postcard::from_bytes::<Group>(&damaged).ok().filter(|group| group.fits(6)) {
            assert_eq!(
                representative(&Descent::new(&group, Processor::best()), LetterSet::of(6, [1, 4])).len(),
                2
            );
        }
    }
}

/// Structures for each rule of descent: small and large groups, on few and on many letters.
fn structures(random: &mut ChaCha8Rng) -> Vec<Structure> {
    let matroids = [&[2, 3][..], &[4, 4, 4], &[2; 6], &[5, 5, 3], &[10, 14]].map(partition_matroid);
    let path = (0..300).map(|vertex| vec![vertex, vertex + 1]).collect();
    let others = [uniform(3, 8), uniform(2, 11), uniform(2, 20), uniform(2, 25), cycle(100), path];
    let shuffled = |mut sets: Vec<Vec<u32>>| {
        sets.shuffle(random);
        Structure::of_sets(&sets)
    };
    let mut tree = Structure::new(31);
    (1..31).for_each(|child| tree.join(child, (child - 1) / 2));
    matroids.into_iter().chain(others).map(shuffled).chain([tree, Structure::new(20)]).collect()
}

#[test]
fn the_images_of_a_set_share_a_representative_in_any_batch_and_on_any_processor() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    for structure in structures(&mut random) {
        let (group, letters) = (Group::of(&structure, &Stop::new()), structure.letters);
        let (descent, generators) =
            (Descent::new(&group, Processor::best()), group.generators().collect_vec());
        let (mut batch, mut expected) = (Vec::new(), Vec::new());
        for density in [0.03, 0.1, 0.5, 0.9].repeat(20) {
            let mut set = LetterSet::of(letters, (0..letters).filter(|_| random.random_bool(density)));
            expected.extend_from_slice(representative(&descent, set.clone()).words());
            for _ in 0..50 {
                set = image(&set, generators.choose(&mut random).unwrap());
            }
            batch.extend_from_slice(set.words());
        }
        for processor in InstructionSet::available().filter_map(Processor::new) {
            let mut batch = batch.clone();
            Descent::new(&group, processor).representatives(&mut batch);
            assert_eq!(batch, expected, "{letters} letters, {processor:?}");
        }
    }
}

/// The numbers of graphs on 5 and 6 vertices, of 3-uniform hypergraphs on 5, of 4 × 4 binary matrices up to
/// rows, columns and transposition, and of Boolean functions of 4 variables up to permuting and negating those.
#[test]
fn all_sets_merge_into_nearly_as_few_representatives_as_there_are_orbits() {
    let cases = [
        (uniform(2, 5), 34),
        (uniform(2, 6), 156),
        (uniform(3, 5), 34),
        (partition_matroid(&[4, 4]), 192),
        (partition_matroid(&[2; 4]), 402),
    ];
    for (sets, orbits) in cases {
        let group = group_of(&sets);
        let elements = group.elements(2000).unwrap();
        let mut all = (0..1 << sets.len()).collect_vec();
        Descent::new(&group, Processor::best()).representatives(&mut all);
        for (set, &chosen) in all.iter().enumerate().step_by(97) {
            let set = LetterSet::from_words(&[set as u64]);
            assert!(elements.iter().any(|element| image(&set, element).words() == [chosen]));
        }
        let representatives = all.into_iter().unique().count();
        assert!((orbits..=orbits + orbits / 10).contains(&representatives), "{representatives} for {orbits}");
    }
}
