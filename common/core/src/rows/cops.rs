//! Cops and hooligans: the dual Horn formula of a suffix (paper, 3.3 and 3.4).
//!
//! Fix the suffix k. A facet j is a *cop* if Fj ∩ Fk is a ridge of Fk, and any other facet is a *hooligan*.
//! Cop j *polices* hooligan i if Fi ∩ Fk lies in Fj ∩ Fk. Condition (10) says that a potential setment
//! holds a hooligan only together with a cop that polices it, which is one dual Horn clause for each
//! hooligan.
//!
//! The rows audit the search, so this file shares no code with the test that the search makes.

use super::{Clause, DualHorn};
use crate::LetterSet;
use crate::complex::Vertex;

/// The cops that meet the suffix in one and the same ridge.
struct CopClass<'a> {
    cops: LetterSet,
    /// The facets that hold the vertex which the ridge lacks. These cops police every other hooligan.
    unpoliced: &'a LetterSet,
}

/// The formula whose models are the potential setments of the facet with these `vertices`, among
/// `letters` facets with these `stars`. `None` if the models are sure to need more than `limit` rows.
pub(crate) fn shelling_formula(
    letters: usize,
    stars: &[LetterSet],
    vertices: &[Vertex],
    limit: usize,
) -> Option<DualHorn> {
    let cop_classes = cop_classes(letters, vertices.iter().map(|&vertex| &stars[vertex as usize]).collect());
    // The suffix is treated as a hooligan that nobody polices, which keeps it out of its own setments.
    let mut hooligans = LetterSet::full(letters);
    cop_classes.iter().for_each(|class| hooligans -= &class.cops);

    // Classes of hooligans, each with the cops that police all of its members.
    let mut hooligan_classes = vec![(hooligans, LetterSet::empty(letters))];
    for class in &cop_classes {
        for index in 0..hooligan_classes.len() {
            let (members, cops) = &mut hooligan_classes[index];
            if !members.intersects(class.unpoliced) {
                *cops |= &class.cops;
            } else if !members.is_subset(class.unpoliced) {
                let policed = (&*members - class.unpoliced, &*cops | &class.cops);
                *members &= class.unpoliced;
                hooligan_classes.push(policed);
            }
        }
        // Take for each class the largest model that has none of its cops. No row holds two of these.
        if hooligan_classes.len() > limit {
            return None;
        }
    }
    let clause = |(members, cops)| Clause { negative: Some(members), positive: cops };
    Some(DualHorn::new(letters, hooligan_classes.into_iter().map(clause).collect()))
}

/// A facet meets the suffix in the ridge that lacks a vertex if it holds all the vertices before that one
/// and all those after it, but not the vertex itself.
fn cop_classes(letters: usize, stars: Vec<&LetterSet>) -> Vec<CopClass<'_>> {
    let mut hold_all_after = vec![LetterSet::full(letters); stars.len()];
    for position in (1..stars.len()).rev() {
        hold_all_after[position - 1] = &hold_all_after[position] & stars[position];
    }
    let mut hold_all_before = LetterSet::full(letters);
    let mut cop_classes = Vec::new();
    for (star, mut cops) in stars.into_iter().zip(hold_all_after) {
        cops &= &hold_all_before;
        cops -= star;
        hold_all_before &= star;
        if !cops.is_empty() {
            cop_classes.push(CopClass { cops, unpoliced: star });
        }
    }
    cop_classes
}
