//! Complexes for the tests, built from their descriptions, and the definition of a shelling taken literally.

use std::collections::BTreeSet;

use itertools::{Itertools, iproduct};
use rand::rngs::ChaCha8Rng;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use shellcount_core::complex::{Complex, Vertex};

pub type Facets = Vec<Vec<Vertex>>;

pub fn seeded(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

/// The paper's condition (10).
pub fn may_follow(complex: &Complex, earlier: &[usize], facet: usize) -> bool {
    let meets = earlier.iter().map(|&other| complex.intersection(facet, other)).collect_vec();
    let ridges = || meets.iter().filter(|meet| meet.len() + 1 == complex.facet(facet).len());
    meets.iter().all(|meet| ridges().any(|ridge| meet.iter().all(|vertex| ridge.contains(vertex))))
}

pub fn is_shellable(complex: &Complex) -> bool {
    let count = complex.facet_count();
    let mut reached = vec![false; 1 << count];
    reached[0] = true;
    for set in 0..1usize << count {
        if reached[set] {
            let (inside, outside): (Vec<_>, Vec<_>) = (0..count).partition(|facet| set >> facet & 1 == 1);
            for facet in outside {
                reached[set | 1 << facet] = reached[set | 1 << facet] || may_follow(complex, &inside, facet);
            }
        }
    }
    reached[(1 << count) - 1]
}

/// Up to 10 facets on up to 8 vertices. Every second one is pure.
pub fn small(seed: u64) -> Complex {
    let mut random = seeded(seed);
    let vertices = (0..random.random_range(4..=8)).collect_vec();
    let largest = random.random_range(2..=4);
    let mut sets = BTreeSet::new();
    for _ in 0..random.random_range(1..=10) {
        let size = if seed.is_multiple_of(2) { largest } else { largest - random.random_range(0..5) / 2 };
        sets.insert(vertices.sample(&mut random, size).copied().collect::<BTreeSet<Vertex>>());
    }
    let maximal = sets.iter().filter(|&set| !sets.iter().any(|other| other != set && set.is_subset(other)));
    shuffled(maximal.map(|set| set.iter().copied().collect()).collect(), seed)
}

/// The same complex with other numbers for its vertices and its facets.
pub fn shuffled(mut facets: Facets, seed: u64) -> Complex {
    let mut random = seeded(seed);
    let used = facets.iter().flatten().copied().sorted().dedup().collect_vec();
    let mut names = (0..used.len() as Vertex).collect_vec();
    names.shuffle(&mut random);
    facets.shuffle(&mut random);
    facets.iter_mut().flatten().for_each(|vertex| *vertex = names[used.partition_point(|v| v < vertex)]);
    Complex::numbered(facets)
}

/// The 2-complex of a group presentation, with `A` for the inverse of `a`.
pub fn presentation_complex(relators: &[&str]) -> Facets {
    let mut facets = Facets::new();
    let mut fresh = 100;
    for relator in relators {
        let circle = |letter: char| {
            let first = 1 + 2 * (letter.to_ascii_lowercase() as Vertex - 'a' as Vertex);
            if letter.is_lowercase() { [0, first, first + 1] } else { [0, first + 1, first] }
        };
        let rim = relator.chars().flat_map(circle).collect_vec();
        let centre = fresh + rim.len() as Vertex;
        for ((a, inner), (b, next)) in
            rim.into_iter().zip(fresh..centre).collect_vec().into_iter().circular_tuple_windows()
        {
            facets.extend([vec![a, b, inner], vec![b, inner, next], vec![inner, next, centre]]);
        }
        fresh = centre + 1;
    }
    facets
}

/// Acyclic, with the binary icosahedral group as its fundamental group.
pub fn icosahedral() -> Facets {
    presentation_complex(&["aaaaBAB", "bbABA"])
}

pub fn dunce_hat() -> Facets {
    presentation_complex(&["aaA"])
}

fn unused(facets: &Facets) -> Vertex {
    facets.iter().flatten().max().map_or(0, |last| last + 1)
}

pub fn suspension(facets: &Facets) -> Facets {
    let poles = [unused(facets), unused(facets) + 1];
    iproduct!(poles, facets).map(|(pole, facet)| [facet, &[pole][..]].concat()).collect()
}

/// A pseudomanifold with the cone over its boundary.
pub fn closed(mut facets: Facets) -> Facets {
    let apex = unused(&facets);
    let ridges = facets.iter().flat_map(|facet| facet.iter().copied().sorted().combinations(facet.len() - 1));
    let boundary = ridges.sorted().dedup_with_count().filter(|&(count, _)| count == 1).collect_vec();
    facets.extend(boundary.into_iter().map(|(_, ridge)| [ridge, vec![apex]].concat()));
    facets
}

/// The stellar subdivision of a face, whose new vertex has the next number.
pub fn subdivided(facets: Facets, face: &[Vertex]) -> Facets {
    let centre = unused(&facets);
    let (star, mut rest): (Facets, Facets) =
        facets.into_iter().partition(|f| face.iter().all(|v| f.contains(v)));
    for (facet, &replaced) in iproduct!(&star, face) {
        rest.push(facet.iter().map(|&vertex| if vertex == replaced { centre } else { vertex }).collect());
    }
    rest
}

/// The boundary of a 4-polytope, and so shellable: a cyclic one, with random faces subdivided.
pub fn polytope(seed: u64) -> Facets {
    let mut random = seeded(seed);
    let count = random.random_range(5..10);
    let pairs = (0..count).array_combinations().map(|[a, b]| vec![a, (a + 1) % count, b, (b + 1) % count]);
    let mut facets = pairs.filter(|facet| facet.iter().all_unique()).collect_vec();
    for _ in 0..random.random_range(0..4) {
        let (facet, size) = (facets.choose(&mut random).unwrap(), random.random_range(2..=4));
        let face = facet.sample(&mut random, size).copied().collect_vec();
        facets = subdivided(facets, &face);
    }
    facets
}

/// Cubes, each cut into six tetrahedra round its main diagonal.
pub fn pile(cubes: impl Iterator<Item = [Vertex; 3]>) -> Facets {
    let tetrahedron = |([x, y, z], steps): ([Vertex; 3], Vec<Vertex>)| {
        (0..4).map(|taken| 1024 * x + 32 * y + z + steps[..taken].iter().sum::<Vertex>()).collect()
    };
    iproduct!(cubes, [1, 32, 1024].into_iter().permutations(3)).map(tetrahedron).collect()
}

/// Furch's ball: a pile of cubes with a tunnel that ties `trefoils` knots and stops one cube short.
pub fn furch_ball(trefoils: Vertex) -> Facets {
    // A grid diagram of the trefoil, cut open: rows run below, and columns above.
    let corners = [(1, 1), (1, 5), (7, 5), (7, 9), (3, 9), (3, 3), (9, 3), (9, 7), (5, 7), (5, 1)];
    let mut path = vec![[0, 1, 1]];
    for shift in (0..trefoils).map(|knot| 10 * knot) {
        for (index, (x, y)) in corners.into_iter().enumerate() {
            let heights = if index % 2 == 0 { [1, 3] } else { [3, 1] };
            path.extend(heights.map(|z| [x + shift, y, z]));
        }
    }
    path.push([10 * trefoils - 1, 1, 1]);
    let in_tunnel = |cube: &[Vertex; 3]| {
        let between = |a: &[Vertex; 3], b: &[Vertex; 3]| {
            (0..3).all(|k| (a[k].min(b[k])..=a[k].max(b[k])).contains(&cube[k]))
        };
        path.iter().tuple_windows().any(|(a, b)| between(a, b))
    };
    pile(iproduct!(0..=10 * trefoils, 0..11, 0..5).map(<[Vertex; 3]>::from).filter(|cube| !in_tunnel(cube)))
}

/// Bing's house with two rooms, with walls one cube thick.
pub fn bings_house() -> Facets {
    let is_wall = |&[x, y, z]: &[Vertex; 3]| {
        // The way to the lower room passes through the upper one, and the other way round.
        let (shaft, other) = if z > 2 { (3, 7) } else { (7, 3) };
        let near_shaft = x.abs_diff(shaft) <= 1 && y.abs_diff(3) <= 1;
        let is_hole = y == 3 && (x == shaft || (z == 2 && x == other));
        let is_prop = x == shaft && y == 1;
        !is_hole && (x == 0 || x == 10 || y == 0 || y == 6 || z % 2 == 0 || near_shaft || is_prop)
    };
    pile(iproduct!(0..11, 0..7, 0..5).map(<[Vertex; 3]>::from).filter(is_wall))
}

/// A manifold with edges contracted for as long as that keeps its type. An empty triangle is never lost.
pub fn contracted(facets: Facets) -> Facets {
    let mut stars = vec![BTreeSet::<Vec<Vertex>>::new(); unused(&facets) as usize];
    facets.iter().for_each(|facet| facet.iter().for_each(|&v| _ = stars[v as usize].insert(facet.clone())));
    let vertices = facets.iter().flatten().copied().sorted().dedup().collect_vec();
    for from in vertices.repeat(2) {
        let is_face = |face: &[Vertex]| {
            let star = face.iter().map(|&vertex| &stars[vertex as usize]).min_by_key(|star| star.len());
            star.into_iter().flatten().any(|facet| face.iter().all(|vertex| facet.contains(vertex)))
        };
        let star = stars[from as usize].clone();
        let others =
            |facet: &Vec<Vertex>| facet.iter().copied().filter(|&v| v != from).sorted().collect_vec();
        let link = star.iter().flat_map(|facet| others(facet).into_iter().powerset()).unique().collect_vec();
        let may_merge = |&to: &Vertex| {
            link.iter().all(|face| {
                !is_face(&[face, &[to][..]].concat()) || is_face(&[face, &[from, to][..]].concat())
            })
        };
        let neighbours = star.iter().flat_map(others).unique();
        let Some(to) = neighbours.sorted_by_key(|&to| stars[to as usize].len()).find(may_merge) else {
            continue;
        };
        for facet in star {
            facet.iter().for_each(|&vertex| _ = stars[vertex as usize].remove(&facet));
            if !facet.contains(&to) {
                let moved = [others(&facet), vec![to]].concat();
                moved.iter().for_each(|&vertex| _ = stars[vertex as usize].insert(moved.clone()));
            }
        }
    }
    stars.into_iter().flatten().sorted().dedup().collect()
}

pub fn barycentric(facets: &Facets) -> Facets {
    let mut numbers = std::collections::HashMap::new();
    let flags = facets.iter().flat_map(|facet| facet.iter().copied().permutations(facet.len()));
    let mut centre = |face: &[Vertex]| {
        let next = numbers.len() as Vertex;
        *numbers.entry(face.iter().copied().sorted().collect_vec()).or_insert(next)
    };
    flags.map(|flag| (1..=flag.len()).map(|size| centre(&flag[..size])).collect()).collect()
}
