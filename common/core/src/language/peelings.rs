//! The peelings of a list of sets (paper, 4.3): each set after the first brings exactly one new element.
//!
//! An element is new while no placed set holds it. So the language sees an element only through its star,
//! the sets that hold it, and a suffix may follow a setment that misses exactly one of its elements' stars.

use itertools::Itertools;

use super::{Direction, Language, Rule};
use crate::complex::Complex;
use crate::rows::{DualHorn, Row, collect_up_to};
use crate::sort::Ascending;
use crate::stop::Stop;
use crate::{Letter, LetterSet, Structure};

/// The partial peelings of a list of sets. Its letters are the sets.
pub struct Peelings {
    sets: Complex,
    stars: Vec<LetterSet>,
}

/// The stars of the elements of a suffix, without the suffix itself. A setment that misses a star misses
/// all those inside it, so only a minimal star can be the one that is missed.
struct Stars {
    minimal: Vec<LetterSet>,
    /// The least of the other stars, which a setment must all meet.
    others: Vec<LetterSet>,
}

impl Peelings {
    /// The language whose letters are the sets of `sets`.
    pub fn new(sets: &Complex) -> Self {
        Self { sets: sets.clone(), stars: sets.stars() }
    }

    fn stars_of(&self, suffix: Letter) -> impl Iterator<Item = &LetterSet> {
        self.sets.facet(suffix).iter().map(|&element| &self.stars[element as usize])
    }

    fn sorted_stars(&self, suffix: Letter) -> Stars {
        let mut stars = Stars { minimal: Vec::new(), others: Vec::new() };
        for star in self.stars_of(suffix).map(|star| star.without(suffix)).ascending_by(LetterSet::len) {
            let holds_one_of = |smaller: &[LetterSet]| smaller.iter().any(|inner| inner.is_subset(&star));
            if !holds_one_of(&stars.minimal) {
                stars.minimal.push(star);
            } else if !holds_one_of(&stars.others) {
                stars.others.push(star);
            }
        }
        stars
    }
}

fn meets_all(stars: &[LetterSet]) -> Rule {
    Rule::And(stars.iter().cloned().map(Rule::SomeOf).collect())
}

/// Halving keeps the formula at d log d stars, where one case for each star would take d².
fn misses_exactly_one(stars: &[LetterSet]) -> Rule {
    match stars {
        [] => Rule::Or(Vec::new()),
        [star] => Rule::NoneOf(star.clone()),
        _ => {
            let (left, right) = stars.split_at(stars.len() / 2);
            let case = |missed, met| Rule::And(vec![misses_exactly_one(missed), meets_all(met)]);
            Rule::Or(vec![case(left, right), case(right, left)])
        }
    }
}

impl Language for Peelings {
    fn letters(&self) -> usize {
        self.sets.facet_count()
    }

    fn may_follow(&self, setment: &LetterSet, suffix: Letter) -> bool {
        setment.is_empty() || self.stars_of(suffix).filter(|star| !star.intersects(setment)).count() == 1
    }

    fn rule(&self, suffix: Letter) -> Option<Rule> {
        let Stars { minimal, others } = self.sorted_stars(suffix);
        let is_first = Rule::NoneOf(LetterSet::full(self.letters()).without(suffix));
        Some(Rule::Or(vec![is_first, Rule::And(vec![misses_exactly_one(&minimal), meets_all(&others)])]))
    }

    /// Sets interact through the elements that are still new. The first set is exempt from the condition,
    /// so the whole alphabet is one more bond, which the first letter breaks. Going down, that exemption
    /// would tie the letters to the end.
    fn bonds(&self, direction: Direction) -> Option<Vec<LetterSet>> {
        let bonds = self.stars.iter().cloned().chain([LetterSet::full(self.letters())]);
        (direction == Direction::Up).then(|| bonds.filter(|bond| bond.len() >= 2).unique().collect())
    }

    fn structure(&self) -> Option<Structure> {
        Some(Structure::of_sets(self.sets.facets()))
    }

    /// The paper's PSSes[k, v]: the setments that miss the star of v and are transversals of the others.
    fn rows(&self, suffix: Letter, limit: usize, stop: &Stop) -> Option<Vec<Row>> {
        let letters = self.letters();
        let Stars { minimal, others } = self.sorted_stars(suffix);
        let nothing = LetterSet::empty(letters);
        let with_new_element = minimal.iter().flat_map(|missed| {
            let met = minimal.iter().filter(|&star| star != missed).chain(&others);
            let avoiding = Row::plain(missed.with(suffix), nothing.clone());
            DualHorn::transversals(letters, met.cloned()).into_rows_inside(avoiding, stop)
        });
        // The rows of a set of one element hold the empty setment already.
        let as_first = Row::plain(LetterSet::full(letters), nothing.clone());
        let as_first = (self.sets.facet(suffix).len() != 1).then_some(as_first);
        collect_up_to(limit, stop, with_new_element.chain(as_first))
    }
}
