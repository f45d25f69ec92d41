//! The language of the partial shellings of a complex.
//!
//! Call a face *open* while no placed facet contains it. The *restriction* of a facet F is the set of its
//! vertices v for which the ridge F − v is no longer open. F may come next exactly if its restriction is
//! open: a placed facet that contains the restriction is a hooligan that no placed cop polices. This is
//! the paper's condition (10), for non-pure complexes too.

use itertools::Itertools;

use super::{Direction, Language, Rule};
use crate::complex::Complex;
use crate::rows::{Row, collect_up_to, shelling_formula};
use crate::stop::Stop;
use crate::{Letter, LetterSet, Structure, sort};

/// Enough for all the prerequisites of a facet of six vertices. Leaving some out only prunes less.
const MAX_PREREQUISITES: usize = 64;

/// Testing for a pseudomanifold looks at each pair of facets. Larger ones cannot be counted anyway.
const MAX_FACETS_TO_REVERSE: usize = 256;

/// The partial shellings of a complex. Its letters are the facets.
pub struct Shellings {
    complex: Complex,
    stars: Vec<LetterSet>,
    /// For each facet, its ridges that lie in another facet too.
    ridges: Vec<Vec<Ridge>>,
    reports_dead_ends: bool,
}

struct Ridge {
    /// The vertex of the facet that the ridge lacks.
    opposite: usize,
    /// The other facets that contain the ridge.
    cops: LetterSet,
}

impl Shellings {
    /// Builds the tables of cops, which take space quadratic in the number of facets.
    pub fn new(complex: &Complex) -> Self {
        let stars = complex.stars();
        let ridges = (0..complex.facet_count()).map(|facet| shared_ridges(complex, &stars, facet)).collect();
        Self { complex: complex.clone(), stars, ridges, reports_dead_ends: false }
    }

    /// The same words, for a search that looks for a dead end, and so must not prune any.
    pub fn reporting_dead_ends(complex: &Complex) -> Self {
        Self { reports_dead_ends: true, ..Self::new(complex) }
    }

    /// Whether ridges join all the facets that hold the common face of two facets.
    fn has_connected_links(&self) -> bool {
        let letters = self.letters();
        let around = |(a, b): (Letter, Letter)| {
            let stars = self.complex.facet(a).iter().map(|&vertex| &self.stars[vertex as usize]);
            stars.filter(|star| star.contains(b)).fold(LetterSet::full(letters), |all, star| &all & star)
        };
        (0..letters).flat_map(|a| (0..a).map(move |b| (a, b))).map(around).unique().all(|mut unreached| {
            let mut front = Vec::from_iter(unreached.first());
            while let Some(facet) = front.pop() {
                unreached.remove(facet);
                let cops = self.ridges[facet].iter().flat_map(|ridge| ridge.cops.iter());
                front.extend(cops.filter(|&cop| unreached.contains(cop)));
            }
            unreached.is_empty()
        })
    }

    /// Sorts `facets` by the cops of `suffix` that police them, and gives each class with its cops. Of more
    /// than `limit` classes, it keeps those that have the fewest.
    fn classes(&self, suffix: Letter, facets: LetterSet, limit: usize) -> Vec<(LetterSet, LetterSet)> {
        let mut classes =
            Vec::from_iter((!facets.is_empty()).then(|| (facets, LetterSet::empty(self.letters()))));
        for ridge in &self.ridges[suffix] {
            let star = &self.stars[ridge.opposite];
            classes = classes
                .into_iter()
                .flat_map(|(facets, cops)| [(&facets - star, &cops | &ridge.cops), (&facets & star, cops)])
                .filter(|(facets, _)| !facets.is_empty())
                .collect();
            if classes.len() > limit {
                sort::by_key(&mut classes, |(_, cops)| cops.len());
                classes.truncate(limit);
            }
        }
        classes
    }
}

fn shared_ridges(complex: &Complex, stars: &[LetterSet], facet: Letter) -> Vec<Ridge> {
    let letters = complex.facet_count();
    let vertices = || complex.facet(facet).iter().map(|&vertex| vertex as usize);
    // The other facets that lack none of the vertices seen so far, and those that lack exactly one.
    let mut lack_none = LetterSet::full(letters).without(facet);
    let mut lack_one = LetterSet::empty(letters);
    for vertex in vertices() {
        lack_one &= &stars[vertex];
        lack_one |= &(&lack_none - &stars[vertex]);
        lack_none &= &stars[vertex];
    }
    vertices()
        .map(|opposite| Ridge { opposite, cops: &lack_one - &stars[opposite] })
        .filter(|ridge| !ridge.cops.is_empty())
        .collect()
}

impl Language for Shellings {
    fn letters(&self) -> usize {
        self.ridges.len()
    }

    fn may_follow(&self, setment: &LetterSet, suffix: Letter) -> bool {
        let mut unpoliced = setment.clone();
        for ridge in self.ridges[suffix].iter().filter(|ridge| ridge.cops.intersects(setment)) {
            unpoliced &= &self.stars[ridge.opposite];
        }
        unpoliced.is_empty()
    }

    /// One clause for each class of hooligans that have the same cops.
    fn rule(&self, suffix: Letter) -> Option<Rule> {
        let mut hooligans = LetterSet::full(self.letters()).without(suffix);
        self.ridges[suffix].iter().for_each(|ridge| hooligans -= &ridge.cops);
        let clause = |(hooligans, cops)| Rule::Or(vec![Rule::NoneOf(hooligans), Rule::SomeOf(cops)]);
        Some(Rule::And(self.classes(suffix, hooligans, usize::MAX).into_iter().map(clause).collect()))
    }

    /// A shelling stays one, with the same restrictions, when its larger facets are moved to the front (the
    /// rearrangement lemma of Björner and Wachs). So a facet must be policed against every larger one,
    /// whether that is placed yet or not.
    fn prerequisites(&self, suffix: Letter) -> Vec<LetterSet> {
        if self.reports_dead_ends {
            return Vec::new();
        }
        let (letters, size) = (self.letters(), |facet| self.complex.facet(facet).len());
        let larger = LetterSet::of(letters, (0..letters).filter(|&facet| size(facet) > size(suffix)));
        let mut strongest: Vec<LetterSet> = Vec::new();
        for (_, cops) in self.classes(suffix, larger, MAX_PREREQUISITES) {
            if !strongest.iter().any(|fewer| fewer.is_subset(&cops)) {
                strongest.retain(|more| !cops.is_subset(more));
                strongest.push(cops);
            }
        }
        strongest
    }

    /// Facets interact only through the open faces that they share, and it is enough to look at ridges. In
    /// a shellable complex, ridges join all the facets around any face, so they give the same parts. In any
    /// other, the parts of a split still cannot all be finished, for one after another they would be a
    /// shelling.
    fn bonds(&self, direction: Direction) -> Option<Vec<LetterSet>> {
        let around = |(facet, ridges): (Letter, &Vec<Ridge>)| {
            ridges.iter().map(|ridge| ridge.cops.with(facet)).collect_vec()
        };
        (direction == Direction::Up)
            .then(|| self.ridges.iter().enumerate().flat_map(around).unique().collect())
    }

    /// That holds for a closed pseudomanifold whose links are all connected by ridges, and so for every sphere.
    ///
    /// Let F follow a partial shelling T with the restriction R, and let G = F − R. In the link of G, all the
    /// ridges of F are closed, so T and F hold a cycle there. The only cycle of that link is all of it, so no other
    /// facet holds G. But G is the restriction of F after the other facets, so F may follow them. And a partial
    /// shelling is a ball, whose boundary is connected, and so borders on one part.
    fn is_reversible(&self) -> bool {
        let (letters, size) = (self.letters(), |facet| self.complex.facet(facet).len());
        let is_closed = |facet: Letter| {
            let ridges = &self.ridges[facet];
            size(facet) == size(0)
                && ridges.len() == size(0)
                && ridges.iter().all(|ridge| ridge.cops.len() == 1)
        };
        !self.reports_dead_ends
            && (4..=MAX_FACETS_TO_REVERSE).contains(&letters)
            && (0..letters).all(is_closed)
            && self.has_connected_links()
    }

    fn reports_dead_ends(&self) -> bool {
        self.reports_dead_ends
    }

    fn structure(&self) -> Option<Structure> {
        Some(Structure::of_sets(self.complex.facets()))
    }

    fn rows(&self, suffix: Letter, limit: usize, stop: &Stop) -> Option<Vec<Row>> {
        let formula = shelling_formula(self.letters(), &self.stars, self.complex.facet(suffix), limit)?;
        collect_up_to(limit, stop, formula.into_rows(stop))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_classes_that_are_kept_of_too_many_are_whole_ones() {
        let language = Shellings::new(&Complex::numbered((0..7).combinations(4).collect()));
        let others = LetterSet::full(language.letters()).without(0);
        let all = language.classes(0, others.clone(), usize::MAX);
        for limit in 1..all.len() {
            let kept = language.classes(0, others.clone(), limit);
            assert!(kept.len() == limit && kept.iter().all(|class| all.contains(class)), "{limit}");
        }
    }
}
