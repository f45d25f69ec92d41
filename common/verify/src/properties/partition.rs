//! Checking a partition of the faces into intervals, or that there is none. Both list all the faces.

use std::collections::HashSet;

use itertools::Itertools;
use shellcount_core::complex::Vertex;
use shellcount_core::stop::Stop;

use super::clauses::{Clauses, Literal};
use crate::containment::Face;
use crate::flaw::{Flaw, Unconfirmed, require};
use crate::part::Part;

/// About what a listed face takes, without its vertices.
const FACE_BYTES: usize = 100;

/// Fails unless `memory` holds the faces of intervals with these numbers of free vertices.
fn check_room(part: &Part, free: impl Iterator<Item = usize>, memory: usize) -> Result<(), Unconfirmed> {
    let faces: f64 = free.map(|free| 2f64.powi(free as i32)).sum();
    let bytes = FACE_BYTES + size_of_val(&part.facets[0][..]);
    if faces * bytes as f64 <= memory as f64 { Ok(()) } else { Err(Unconfirmed::TooLarge) }
}

/// The faces from `least` to `facet`.
fn interval(least: &[Vertex], facet: &[Vertex]) -> impl Iterator<Item = Vec<Vertex>> {
    let free = facet.iter().filter(|vertex| !least.contains(vertex));
    free.powerset().map(|added| least.iter().merge(added).copied().collect())
}

pub(super) fn intervals(
    part: &Part,
    names: &[Vec<String>],
    memory: usize,
    stop: &Stop,
) -> Result<(), Unconfirmed> {
    require(names.len() == part.facets.len(), || Flaw::IntervalCount(names.len()))?;
    let least_faces: Vec<_> =
        part.numbers.iter().map(|number| part.face(&names[number - 1])).try_collect()?;
    let intervals = || least_faces.iter().zip(&part.facets);
    for ((least, facet), &number) in intervals().zip(&part.numbers) {
        require(Face::whole(least).is_in(facet), || Flaw::NotBelow(number))?;
    }
    check_room(part, intervals().map(|(least, facet)| facet.len() - least.len()), memory)?;
    let mut covered = HashSet::new();
    for face in intervals().flat_map(|(least, facet)| interval(least, facet)) {
        stop.check()?;
        covered.replace(face).map_or(Ok(()), |face| Err(Flaw::CoveredTwice(part.show(&face))))?;
    }
    // The intervals hold the facets. If they also hold the ridges of each of their faces, they hold every face.
    for (least, facet) in intervals() {
        for face in interval(least, facet) {
            stop.check()?;
            for lacked in least {
                let ridge = face.iter().copied().filter(|vertex| vertex != lacked).collect_vec();
                require(covered.contains(&ridge), || Flaw::NotCovered(part.show(&ridge)))?;
            }
        }
    }
    Ok(())
}

/// Confirms that no choice of intervals covers each face once. There is a variable for each facet and each of its
/// faces, which says that the face is in the facet's interval.
pub(super) fn none(part: &Part, memory: usize, stop: &Stop) -> Result<(), Unconfirmed> {
    check_room(part, part.facets.iter().map(Vec::len), memory / 4)?;
    let mut clauses = Clauses::new(part.facets.iter().map(|facet| 1 << facet.len()).sum(), memory / 2);
    let (mut owners, mut literals) = (Vec::<(_, Literal)>::new(), (0..).step_by(2));
    for facet in &part.facets {
        let owns = interval(&[], facet).zip(&mut literals).sorted_unstable().collect_vec();
        let own_of = |face: Vec<Vertex>| owns[owns.partition_point(|(other, _)| *other < face)].1;
        let ridges = Face::ridges(facet).map(|ridge| own_of(ridge.iter().collect())).collect_vec();
        for (face, own) in owns {
            stop.check()?;
            // An interval holds a face exactly if it holds all the ridges that contain the face.
            let above =
                facet.iter().zip(&ridges).filter(|(lacked, _)| !face.contains(lacked)).map(|pair| *pair.1);
            if face.len() + 1 != facet.len() {
                above.clone().try_for_each(|ridge| clauses.add(vec![own ^ 1, ridge]))?;
                clauses.add(above.map(|ridge| ridge ^ 1).chain([own]).collect())?;
            }
            owners.push((face, own));
        }
    }
    owners.sort_unstable();
    for owners in owners.chunk_by(|a, b| a.0 == b.0) {
        stop.check()?;
        let owners = owners.iter().map(|owner| owner.1).collect_vec();
        owners.iter().array_combinations().try_for_each(|[a, b]| clauses.add(vec![a ^ 1, b ^ 1]))?;
        clauses.add(owners)?;
    }
    Ok(require(!clauses.have_model(stop)?, || Flaw::PartitionExists)?)
}
