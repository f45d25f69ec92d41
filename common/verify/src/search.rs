//! The claims that have no short proof: an exhaustive search, run again in its plainest form.
//!
//! A shellable complex has a shelling with its smallest facets last. The search tries every way to add them,
//! or to take them off from the end, and remembers the sets that failed. From the end it uses three facts: the
//! h-triangle counts the restrictions of each size; facets that are their own restrictions can be moved to the
//! end; and so can a facet with a vertex of its own that meets the rest in a ridge.

use std::collections::HashSet;

use itertools::Itertools;
use shellcount_core::certificate::End;
use shellcount_core::complex::Vertex;
use shellcount_core::stop::Stop;
use shellcount_core::{Language, Letter, LetterSet};

use super::flaw::{Flaw, Unconfirmed, require};
use super::h_triangle::h_row;
use super::part::Part;

pub(super) fn no_shelling(part: &Part, from: End, memory: usize, stop: &Stop) -> Result<(), Unconfirmed> {
    let (facets, size) = (part.facets.len(), part.smallest_size());
    let smallest = part.facets.iter().positions(|facet| facet.len() == size).collect_vec();
    let (contacts, room) = contacts(part, &smallest, memory, stop)?;
    let counts = if from == End::Last { h_row(part, size, size, room) } else { None };
    let larger = LetterSet::of(facets, 0..smallest[0]);

    // The state is the set of the facets present, and the counts of the restrictions that they must have.
    let steps = |present: &LetterSet, counts: &Option<Vec<i128>>| {
        let movable =
            contacts.iter().filter(|contacts| present.contains(contacts.facet) == (from == End::Last));
        let mut steps = movable.filter_map(|c| Some((c.facet, c.restriction_size(present)?))).collect_vec();
        if from == End::First {
            return steps.into_iter().map(|(facet, _)| (facet, None)).collect_vec();
        }
        if let Some(counts) = counts {
            steps.retain(|&(_, restriction)| counts[restriction] > 0);
        }
        if let Some(&leaf) = steps.iter().find(|&&(_, restriction)| restriction == 1) {
            steps = vec![leaf];
        } else if counts.as_ref().is_some_and(|counts| counts[size] > 0) {
            steps.retain(|&(_, restriction)| restriction == size);
        }
        let take_off = |(facet, restriction): (usize, usize)| {
            let mut counts = counts.clone();
            counts.iter_mut().for_each(|counts| counts[restriction] -= 1);
            (facet, counts)
        };
        steps.into_iter().map(take_off).collect_vec()
    };
    match from {
        End::First => no_path((larger, counts), &LetterSet::full(facets), steps, room, stop),
        End::Last => no_path((LetterSet::full(facets), counts), &larger, steps, room, stop),
    }
}

/// Confirms that the facets of some size cannot be added after the larger ones.
pub(super) fn no_layer_order(mut part: Part, memory: usize, stop: &Stop) -> Result<(), Unconfirmed> {
    while !part.facets.is_empty() {
        match no_shelling(&part, End::First, memory, stop) {
            Err(Unconfirmed::Flawed(Flaw::OrderExists)) => {}
            outcome => return outcome,
        }
        let size = part.smallest_size();
        part.facets.retain(|facet| facet.len() > size);
    }
    Err(Flaw::OrderExists.into())
}

/// Confirms that no shelling starts with the facets of `prefix`.
pub(super) fn no_completion(
    part: &Part,
    prefix: &[Letter],
    memory: usize,
    stop: &Stop,
) -> Result<(), Unconfirmed> {
    let facets = part.facets.len();
    let (contacts, room) = contacts(part, &(0..facets).collect_vec(), memory, stop)?;
    let start = LetterSet::of(facets, part.numbers.iter().positions(|number| prefix.contains(&(number - 1))));
    no_path((start, ()), &LetterSet::full(facets), |present, ()| followers(&contacts, present), room, stop)
}

/// Confirms that some facet may follow every partial shelling that is not whole.
pub(super) fn no_dead_end(part: &Part, memory: usize, stop: &Stop) -> Result<(), Unconfirmed> {
    let facets = part.facets.len();
    let (contacts, room) = contacts(part, &(0..facets).collect_vec(), memory, stop)?;
    let steps = |present: &LetterSet, (): &()| {
        let steps = followers(&contacts, present);
        require(!steps.is_empty() || present.len() == facets, || Flaw::DeadEndExists).map(|()| steps)
    };
    visit_all((LetterSet::empty(facets), ()), steps, room, stop)
}

fn followers(contacts: &[Contacts], present: &LetterSet) -> Vec<(Letter, ())> {
    let may_follow =
        |own: &&Contacts| !present.contains(own.facet) && own.restriction_size(present).is_some();
    contacts.iter().filter(may_follow).map(|own| (own.facet, ())).collect()
}

/// The contacts of some facets, and the memory that they leave.
fn contacts(
    part: &Part,
    facets: &[usize],
    memory: usize,
    stop: &Stop,
) -> Result<(Vec<Contacts>, usize), Unconfirmed> {
    let mut stars = vec![Vec::new(); part.apex() as usize];
    for (index, facet) in part.facets.iter().enumerate() {
        facet.iter().for_each(|&vertex| stars[vertex as usize].push(index));
    }
    // The table of contacts may be quadratic. The stars alone show when it is far too large.
    let largest_star = |&facet: &usize| part.facets[facet].iter().map(|&v| stars[v as usize].len() - 1).max();
    if facets.iter().filter_map(largest_star).sum::<usize>() > memory / size_of::<Contact>() {
        return Err(Unconfirmed::TooLarge);
    }
    let (mut contacts, mut room) = (Vec::with_capacity(facets.len()), memory);
    for &facet in facets {
        let own = Contacts::of(part, &stars, facet, stop)?;
        room = room.checked_sub(own.bytes()).ok_or(Unconfirmed::TooLarge)?;
        contacts.push(own);
    }
    Ok((contacts, room))
}

/// Another facet, with the vertices of this one that it lacks.
type Contact = (usize, Vec<Vertex>);

/// How one facet meets the others.
struct Contacts {
    facet: usize,
    /// The other facets that meet it.
    lacking: Vec<Contact>,
    /// The cops among them.
    cops: Vec<(usize, Vertex)>,
    size: usize,
}

impl Contacts {
    fn of(part: &Part, stars: &[Vec<usize>], facet: usize, stop: &Stop) -> Result<Self, Unconfirmed> {
        stop.check()?;
        let own = &part.facets[facet];
        let others = own.iter().flat_map(|&vertex| &stars[vertex as usize]).filter(|&&other| other != facet);
        let lacks = |other: usize| {
            own.iter().copied().filter(|v| part.facets[other].binary_search(v).is_err()).collect_vec()
        };
        let lacking =
            others.copied().sorted_unstable().dedup().map(|other| (other, lacks(other))).collect_vec();
        let cops =
            lacking.iter().filter(|(_, lacked)| lacked.len() == 1).map(|(cop, lacked)| (*cop, lacked[0]));
        Ok(Self { facet, cops: cops.collect(), lacking, size: own.len() })
    }

    fn bytes(&self) -> usize {
        let lacked: usize = self.lacking.iter().map(|(_, lacked)| lacked.capacity()).sum();
        self.lacking.capacity() * size_of::<Contact>()
            + lacked * size_of::<Vertex>()
            + self.cops.capacity() * size_of::<(usize, Vertex)>()
    }

    /// The size of the restriction, if the facet may follow the other facets of `present`.
    fn restriction_size(&self, present: &LetterSet) -> Option<usize> {
        let cops = self.cops.iter().filter(|(cop, _)| present.contains(*cop));
        let restriction = cops.map(|&(_, vertex)| vertex).sorted_unstable().dedup().collect_vec();
        if restriction.is_empty() {
            // Only a single vertex can follow facets that it does not meet.
            let is_first = present.iter().all(|other| other == self.facet);
            return if is_first { Some(0) } else { (self.size == 1).then_some(1) };
        }
        let is_policed = |lacked: &[Vertex]| lacked.iter().any(|vertex| restriction.contains(vertex));
        let in_order =
            self.lacking.iter().all(|(other, lacked)| !present.contains(*other) || is_policed(lacked));
        in_order.then_some(restriction.len())
    }
}

pub(super) fn no_last_letter(language: &dyn Language) -> Result<(), Flaw> {
    let all = LetterSet::full(language.letters());
    require(!all.is_empty(), || Flaw::OrderExists)?;
    let last = all.iter().find(|&letter| language.may_follow(&all.without(letter), letter));
    last.map_or(Ok(()), |letter| Err(Flaw::LetterMayBeLast(letter + 1)))
}

pub(super) fn no_word(
    language: &dyn Language,
    prefix: &[Letter],
    memory: usize,
    stop: &Stop,
) -> Result<(), Unconfirmed> {
    let letters = language.letters();
    let steps = |setment: &LetterSet, (): &()| {
        let next =
            (0..letters).filter(|&letter| !setment.contains(letter) && language.may_follow(setment, letter));
        next.map(|letter| (letter, ())).collect()
    };
    no_path(
        (LetterSet::of(letters, prefix.iter().copied()), ()),
        &LetterSet::full(letters),
        steps,
        memory,
        stop,
    )
}

/// Confirms that no steps lead from `start` to `goal`.
fn no_path<T>(
    start: (LetterSet, T),
    goal: &LetterSet,
    steps: impl Fn(&LetterSet, &T) -> Vec<(Letter, T)>,
    memory: usize,
    stop: &Stop,
) -> Result<(), Unconfirmed> {
    let steps =
        |set: &LetterSet, data: &T| require(set != goal, || Flaw::OrderExists).map(|()| steps(set, data));
    visit_all(start, steps, memory, stop)
}

/// Calls `steps` on every set that they lead to from `start`. A step adds its letter to a set, or takes it out.
/// What goes with a set must depend on the set alone.
fn visit_all<T>(
    start: (LetterSet, T),
    steps: impl Fn(&LetterSet, &T) -> Result<Vec<(Letter, T)>, Flaw>,
    memory: usize,
    stop: &Stop,
) -> Result<(), Unconfirmed> {
    let max_sets = memory / (128 + size_of_val(start.0.words()));
    let (mut seen, mut pending) = (HashSet::new(), vec![start]);
    while let Some((set, data)) = pending.pop() {
        stop.check()?;
        for (letter, data) in steps(&set, &data)? {
            // A set that was seen may be forgotten, and one that is pending may not.
            if 2 * pending.len() >= max_sets {
                return Err(Unconfirmed::TooLarge);
            }
            if seen.len() + pending.len() >= max_sets {
                seen.clear();
            }
            let next = if set.contains(letter) { set.without(letter) } else { set.with(letter) };
            if seen.insert(next.clone()) {
                pending.push((next, data));
            }
        }
    }
    Ok(())
}
