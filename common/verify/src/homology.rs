//! Checking a cycle against a cocycle.
//!
//! A cocycle is zero on every boundary. So a cycle on which it is not zero is no boundary, and the reduced
//! homology is not zero. A shellable complex has none below the dimension of its smallest facet.

use std::collections::HashMap;

use itertools::Itertools;
use num_bigint::BigInt;
use shellcount_core::complex::Vertex;
use shellcount_core::stop::Stop;

use super::containment::Face;
use super::flaw::{Flaw, Unconfirmed, require, require_prime};
use super::part::Part;

/// Whole coefficients of faces, each oriented by the rising order of its vertices.
type Chain = HashMap<Vec<Vertex>, BigInt>;

/// Works modulo `prime`, or else over the rationals.
pub(super) fn check(
    part: &Part,
    prime: Option<u32>,
    degree: usize,
    [cycle, cocycle]: [&[(Vec<String>, impl ToString)]; 2],
    stop: &Stop,
) -> Result<(), Unconfirmed> {
    prime.map_or(Ok(()), require_prime)?;
    let needed = degree.saturating_add(2);
    require(part.smallest_size() >= needed, || Flaw::FacetTooSmall(needed))?;
    let (cycle, cocycle) = (read(part, cycle, degree + 1)?, read(part, cocycle, degree + 1)?);
    let is_zero = |value: &BigInt| prime.map_or_else(|| value.clone(), |prime| value % prime) == BigInt::ZERO;

    let mut boundary = Chain::new();
    for (face, coefficient) in &cycle {
        for (position, ridge) in Face::ridges(face).enumerate() {
            *boundary.entry(ridge.iter().collect()).or_default() += sign(position) * coefficient;
        }
    }
    require(boundary.values().all(is_zero), || Flaw::NotACycle)?;

    let stars = part.facets.iter().flat_map(|facet| facet.iter().map(move |&v| (v, facet))).into_group_map();
    let mut coboundary = Chain::new();
    for (face, coefficient) in &cocycle {
        stop.check()?;
        let star = face.iter().map(|vertex| &stars[vertex]).min_by_key(|star| star.len());
        let holders = star.into_iter().flatten().filter(|facet| Face::whole(face).is_in(facet));
        for &vertex in holders.copied().flatten().unique() {
            if let Err(position) = face.binary_search(&vertex) {
                let larger = [&face[..position], &[vertex], &face[position..]].concat();
                *coboundary.entry(larger).or_default() += sign(position) * coefficient;
            }
        }
    }
    require(coboundary.values().all(is_zero), || Flaw::NotACocycle)?;

    let product = cycle.iter().filter_map(|(face, coefficient)| Some(coefficient * cocycle.get(face)?)).sum();
    Ok(require(!is_zero(&product), || Flaw::ZeroProduct)?)
}

fn sign(transpositions: usize) -> i8 {
    if transpositions.is_multiple_of(2) { 1 } else { -1 }
}

fn read(part: &Part, terms: &[(Vec<String>, impl ToString)], size: usize) -> Result<Chain, Flaw> {
    let mut chain = Chain::new();
    for (names, coefficient) in terms {
        let listed: Vec<Vertex> = names.iter().map(|name| part.vertex(name)).try_collect()?;
        let inversions = listed.iter().array_combinations().filter(|[a, b]| a > b).count();
        let coefficient = coefficient.to_string();
        let coefficient: BigInt = coefficient.parse().map_err(|_| Flaw::NotAnInteger(coefficient))?;
        let earlier = chain.insert(part.face(names)?, sign(inversions) * coefficient);
        require(earlier.is_none(), || Flaw::Repeated(part.show(&listed)))?;
    }
    part.require_faces(&chain.keys().map(Vec::as_slice).sorted_unstable().collect_vec(), size)?;
    Ok(chain)
}
