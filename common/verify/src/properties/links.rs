//! Checking that no link has homology in too low a degree, by the ranks of its boundary matrices.
//!
//! The link of a face that is not an intersection of facets is a cone, and has no reduced homology at all. So it is
//! enough to visit each set of facets that hold some face, and to take out the vertices that they share.

use std::collections::{BTreeMap, HashMap, HashSet};

use itertools::Itertools;
use num_bigint::BigInt;
use num_integer::Integer;
use shellcount_core::complex::Vertex;
use shellcount_core::property::Field;
use shellcount_core::stop::Stop;

use crate::containment::Face;
use crate::flaw::{Flaw, Unconfirmed, require};
use crate::part::Part;

/// About what a listed face or an entry of a matrix takes.
const ENTRY_BYTES: usize = 100;

pub(super) fn no_low_homology(
    part: &Part,
    field: Field,
    memory: usize,
    stop: &Stop,
) -> Result<(), Unconfirmed> {
    let (mut seen, mut room) = (HashSet::new(), memory / 2);
    let mut pending = vec![(0..part.facets.len()).collect_vec()];
    while let Some(star) = pending.pop() {
        let incidences =
            star.iter().flat_map(|&facet| part.facets[facet].iter().map(move |&vertex| (vertex, facet)));
        let (mut face, mut proper) = (Vec::new(), Vec::new());
        let mut holders_of = incidences.into_group_map();
        let vertices = holders_of.keys().copied().sorted_unstable();
        for (vertex, holders) in vertices.filter_map(|vertex| holders_of.remove_entry(&vertex)) {
            if holders.len() == star.len() {
                face.push(vertex);
            } else if holders.len() > 1 && seen.insert(holders.clone()) {
                room = room
                    .checked_sub(ENTRY_BYTES + 2 * size_of_val(&holders[..]))
                    .ok_or(Unconfirmed::TooLarge)?;
                proper.push(holders);
            }
        }
        let rest = |&facet: &usize| {
            part.facets[facet].iter().copied().filter(|vertex| !face.contains(vertex)).collect_vec()
        };
        let link = star.iter().map(rest).collect_vec();
        for size in link.iter().map(Vec::len).dedup() {
            let facets = &link[..link.partition_point(|facet| facet.len() >= size)];
            let is_acyclic =
                Ranks { field, room: memory / 2 / ENTRY_BYTES, stop }.vanishes_below(facets, size)?;
            require(is_acyclic, || Flaw::HasHomology(part.show(&face)))?;
        }
        pending.extend(proper);
    }
    Ok(())
}

/// The entries that are not 0, by their rows.
type Column = BTreeMap<usize, BigInt>;

struct Ranks<'a> {
    field: Field,
    /// The faces and entries that may still be kept.
    room: usize,
    stop: &'a Stop,
}

impl Ranks<'_> {
    /// Whether every cycle of faces with fewer than `size` vertices is a boundary.
    fn vanishes_below(&mut self, facets: &[Vec<Vertex>], size: usize) -> Result<bool, Unconfirmed> {
        // The empty face is a cycle.
        let (mut smaller, mut cycles) = (HashMap::from([(Vec::new(), 0)]), 1);
        for size in 1..=size {
            let (mut faces, mut pivots) = (HashMap::new(), HashMap::new());
            for face in facets.iter().flat_map(|facet| facet.iter().copied().combinations(size)) {
                self.stop.check()?;
                if faces.contains_key(&face) {
                    continue;
                }
                // The rank cannot pass the dimension of the cycles.
                if pivots.len() < cycles {
                    let signs = [1, -1].into_iter().cycle().map(BigInt::from);
                    let rows = Face::ridges(&face).map(|ridge| smaller[&ridge.iter().collect_vec()]);
                    self.insert(rows.zip(signs).collect(), &mut pivots)?;
                }
                self.reserve(1)?;
                faces.insert(face, faces.len());
            }
            if pivots.len() < cycles {
                return Ok(false);
            }
            (cycles, smaller) = (faces.len() - pivots.len(), faces);
        }
        Ok(true)
    }

    /// Adds a column to those kept by their last rows, if it is independent of them. It eliminates without division.
    fn insert(&mut self, mut column: Column, pivots: &mut HashMap<usize, Column>) -> Result<(), Unconfirmed> {
        while let Some((&row, own)) = column.last_key_value() {
            self.stop.check()?;
            let Some(pivot) = pivots.get(&row) else {
                self.reserve(column.len())?;
                pivots.insert(row, column);
                break;
            };
            let own = own.clone();
            column.values_mut().for_each(|entry| *entry *= &pivot[&row]);
            pivot.iter().for_each(|(&row, entry)| *column.entry(row).or_default() -= entry * &own);
            match self.field.prime() {
                Some(prime) => column.values_mut().for_each(|entry| *entry %= prime),
                None => {
                    let divisor =
                        column.values().fold(BigInt::ZERO, |divisor, entry| divisor.gcd(entry)).max(1.into());
                    column.values_mut().for_each(|entry| *entry /= &divisor);
                }
            }
            column.retain(|_, entry| *entry != BigInt::ZERO);
        }
        Ok(())
    }

    fn reserve(&mut self, entries: usize) -> Result<(), Unconfirmed> {
        self.room = self.room.checked_sub(entries).ok_or(Unconfirmed::TooLarge)?;
        Ok(())
    }
}
