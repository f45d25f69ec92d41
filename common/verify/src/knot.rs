//! Checking that a short cycle is too knotted for a shelling.
//!
//! Suppose that the part, a 3-dimensional pseudomanifold, were shellable. With the cone over its boundary it
//! would be a sphere, in which the group of the complement of a cycle of m edges has ⌊m/2⌋ generators, or
//! ⌊(m − 1)/2⌋ if the cycle passes through the apex.
//!
//! Maps on the triangles that compose to the identity round each edge off the cycle represent that group. If the
//! unlisted triangles join all the tetrahedra, each listed map is that of a closed path. Each coordinate of the
//! offsets is then a crossed homomorphism, determined by its values on the generators. So no more coordinates
//! than generators can be independent.

use std::collections::{HashMap, HashSet};

use itertools::Itertools;
use shellcount_core::certificate::{ConeVertex, TriangleMap};
use shellcount_core::complex::Vertex;

use super::containment::Face;
use super::flaw::{Flaw, require, require_prime};
use super::fundamental_group::reachable;
use super::part::Part;

type Triangle = [Vertex; 3];

/// Each triangle with the fourth vertices of its two tetrahedra.
type Sphere = HashMap<Triangle, [Vertex; 2]>;

/// Each listed triangle with the vertex toward which its map leads.
type Maps<'a> = HashMap<Triangle, (Vertex, &'a TriangleMap)>;

pub(super) fn check(
    part: &Part,
    cycle: &[ConeVertex],
    prime: u32,
    listed: &[TriangleMap],
) -> Result<(), Flaw> {
    require_prime(prime)?;
    let sphere = coned(part)?;
    let cycle: Vec<Vertex> = cycle.iter().map(|name| vertex(part, name)).try_collect()?;
    require(cycle.len() >= 3, || Flaw::TooFew)?;
    require(cycle.iter().all_unique(), || Flaw::Repeated(format!("a vertex of {}", part.show(&cycle))))?;
    let edges: HashSet<_> = sphere.keys().flat_map(|&[a, b, c]| [[a, b], [a, c], [b, c]]).collect();
    let knot = cycle.iter().circular_tuple_windows().map(|(&a, &b)| sorted([a, b])).collect_vec();
    knot.iter().try_for_each(|edge| require(edges.contains(edge), || Flaw::NotAFace(part.show(edge))))?;

    let coordinates = listed.first().ok_or(Flaw::TooFew)?.offsets.len();
    let mut maps = Maps::new();
    for map in listed {
        let [a, b, c] = map.triangle.each_ref().map(|name| vertex(part, name));
        let (triangle, toward) = (sorted([a?, b?, c?]), vertex(part, &map.toward)?);
        let shown = || part.show(&triangle);
        require(
            sphere.get(&triangle).is_some_and(|tips| tips.contains(&toward)),
            || Flaw::NotAFace(shown()),
        )?;
        let fits = !map.multiplier.is_multiple_of(prime) && map.offsets.len() == coordinates;
        require(fits, || Flaw::NotInvertible(shown()))?;
        require(maps.insert(triangle, (toward, map)).is_none(), || Flaw::Repeated(shown()))?;
    }

    let mut done = HashSet::new();
    for triangle in maps.keys().map(Triangle::as_slice).sorted_unstable() {
        let [a, b, c] = [triangle[0], triangle[1], triangle[2]];
        for (edge, third) in [([a, b], c), ([a, c], b), ([b, c], a)] {
            if !knot.contains(&edge) && !done.contains(&(edge, third)) {
                let holds = goes_round(&sphere, &maps, edge, third, u64::from(prime), coordinates, &mut done);
                require(holds, || Flaw::Relation(part.show(&edge)))?;
            }
        }
    }

    let sides = |(&[a, b, c], &[near, far]): (&Triangle, &[Vertex; 2])| {
        (sorted([a, b, c, near]), sorted([a, b, c, far]))
    };
    let start = sphere.iter().map(sides).next().ok_or(Flaw::TooFew)?.0;
    let unlisted = sphere.iter().filter(|(triangle, _)| !maps.contains_key(*triangle)).map(sides);
    require(2 * reachable(start, unlisted).len() == sphere.len(), || Flaw::NotBased)?;

    let allowed = (cycle.len() - usize::from(cycle.contains(&part.apex()))) / 2;
    let found = rank(listed, u64::from(prime));
    require(found > allowed, || Flaw::FewColourings { found, allowed })
}

fn sorted<const N: usize>(mut vertices: [Vertex; N]) -> [Vertex; N] {
    vertices.sort_unstable();
    vertices
}

fn vertex(part: &Part, name: &ConeVertex) -> Result<Vertex, Flaw> {
    name.as_deref().map_or(Ok(part.apex()), |name| part.vertex(name))
}

fn coned(part: &Part) -> Result<Sphere, Flaw> {
    let mut tips = part.pseudomanifold()?;
    let boundary =
        tips.iter().filter(|(_, tips)| tips.len() == 1).map(|(ridge, _)| ridge.clone()).collect_vec();
    for mut cone in boundary {
        cone.push(part.apex());
        for (triangle, &tip) in Face::ridges(&cone).zip(&cone) {
            tips.entry(triangle.iter().collect()).or_default().push(tip);
        }
    }
    let sized = |(triangle, tips): (Vec<_>, Vec<_>)| Some((triangle.try_into().ok()?, tips.try_into().ok()?));
    tips.into_iter().map(sized).collect::<Option<_>>().ok_or(Flaw::NotPseudomanifold)
}

/// Whether the maps round `edge`, from its triangle with `start` on, compose to the identity.
fn goes_round(
    sphere: &Sphere,
    maps: &Maps,
    edge @ [a, b]: [Vertex; 2],
    start: Vertex,
    prime: u64,
    coordinates: usize,
    done: &mut HashSet<([Vertex; 2], Vertex)>,
) -> bool {
    // The product is x → (above · x + offsets) / below, which spares the division.
    let (mut above, mut below, mut offsets) = (1, 1, vec![0; coordinates]);
    let (mut previous, mut third) = (sphere[&sorted([a, b, start])][0], start);
    while done.insert((edge, third)) {
        let triangle = sorted([a, b, third]);
        let [near, far] = sphere[&triangle];
        let next = if near == previous { far } else { near };
        if let Some(&(toward, map)) = maps.get(&triangle) {
            let multiplier = u64::from(map.multiplier);
            for (offset, &added) in offsets.iter_mut().zip(&map.offsets) {
                let added = below * u64::from(added) % prime;
                *offset = if toward == next { *offset * multiplier + added } else { *offset + prime - added }
                    % prime;
            }
            let scaled = if toward == next { &mut above } else { &mut below };
            *scaled = *scaled * multiplier % prime;
        }
        (previous, third) = (third, next);
    }
    above == below && offsets.iter().all(|&offset| offset == 0)
}

/// The rank of the offsets, by Gaussian elimination without division.
fn rank(maps: &[TriangleMap], prime: u64) -> usize {
    let mut basis: Vec<(usize, Vec<u64>)> = Vec::new();
    for map in maps {
        let mut row = map.offsets.iter().map(|&offset| u64::from(offset) % prime).collect_vec();
        for (column, pivot) in &basis {
            let (keep, remove) = (pivot[*column], prime - row[*column]);
            row.iter_mut()
                .zip(pivot)
                .for_each(|(own, other)| *own = (*own * keep % prime + other * remove) % prime);
        }
        basis.extend(row.iter().position(|&entry| entry != 0).map(|column| (column, row)));
    }
    basis.len()
}
