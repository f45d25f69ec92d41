//! The share that a state gives to one of its parents.
//!
//! Any rule will do that shares 1 among sets that a search really reaches. The last step to a state broke a bond
//! that touches the state. So each such bond is a *candidate*, and stands for the least set that a search reaches
//! with the state and that bond unused. The candidates whose sets lead to the state get equal shares. A
//! parent may hold more than such a set, since the step also split off whatever hung on its letter. So a candidate
//! passes its share on by tossing a coin for each further bond that could have been whole.
//!
//! A parent that is missed gives the others too much, and that error multiplies from level to level. So a
//! candidate's set is not sought afresh, where a greedy search often gets stuck. It is found by mending the order
//! that is known to lead to the state.

use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use shellcount_core::{Letter, LetterSet, sort};

use super::trail::{Greedy, Trail};
use crate::estimate::state_space::StateSpace;

/// A state's candidates are tried until this many more parents were found.
const PARENTS_TO_FIND: usize = 8;

/// The greedy searches for one set.
const TRIES: usize = 2;

/// A parent that takes more tosses than this gets nothing. Its share would be next to nothing anyway.
const MAX_TOSSES: i32 = 24;

pub(super) struct Parents {
    pub space: StateSpace,
    /// None if states are not split. Each letter is then a candidate.
    bonds: Option<Vec<LetterSet>>,
    /// For each letter, those that share a bond with it.
    neighbours: Vec<LetterSet>,
}

/// What a state's parents are found to be.
pub(super) struct Share {
    /// That of the parent by which the state was reached.
    pub share: f64,
    /// About their number.
    pub parents: f64,
}

impl Parents {
    pub fn new(space: StateSpace) -> Self {
        let all = LetterSet::full(space.letters);
        let neighbours = (0..space.letters).map(|letter| space.bond_graph.neighbours(&all, letter)).collect();
        Self { bonds: space.moves.bonds(), neighbours, space }
    }

    fn greedy(&self, remaining: LetterSet) -> Greedy<'_> {
        let (waiting, used) = (LetterSet::empty(self.space.letters), Vec::with_capacity(remaining.len()));
        Greedy { space: &self.space, neighbours: &self.neighbours, remaining, waiting, used, tests: 0 }
    }

    fn test_cost(&self) -> u64 {
        10 * self.space.set_cost()
    }

    /// An order of the small parts that `letter` splits off as it leads from `parent` to `state`, if they can be
    /// finished.
    pub fn finish_sides(
        &self,
        parent: &LetterSet,
        letter: Letter,
        state: &LetterSet,
        cost: &mut u64,
    ) -> Option<Vec<Letter>> {
        let rest = parent.without(letter);
        if rest == *state {
            return Some(Vec::new());
        }
        let (sides, mut greedy) = (&rest - state, self.greedy(rest));
        greedy.offer(sides.iter());
        *cost += greedy.tests * self.test_cost();
        greedy.waiting.is_empty().then_some(greedy.used)
    }

    /// The share of `parent`, by which the state of `trail` was reached.
    ///
    /// In a random order of N candidates of which K are parents, with one of those first, the r-th next is
    /// expected at place rN/K. That gives 1/K without bias and without trying them all.
    pub fn share(&self, trail: &Trail, parent: &LetterSet, random: &mut ChaCha8Rng, cost: &mut u64) -> Share {
        let (mut own, mut others) = (0.0, Vec::new());
        for withheld in self.candidates(&trail.state, parent, cost) {
            let found = withheld.is_subset(parent).then(|| self.parent_with(&withheld, trail, cost));
            let is_known = own > 0.0;
            if let Some(Some(least)) = &found {
                own += self.chance_of(parent, least, &withheld, trail, cost);
            }
            if is_known || own == 0.0 {
                others.push((withheld, found.map(|found| found.is_some())));
            }
        }
        others.shuffle(random);
        let mut is_parent = |(withheld, known): &(LetterSet, Option<bool>)| {
            known.unwrap_or_else(|| self.parent_with(withheld, trail, cost).is_some())
        };
        if own == 0.0 {
            // A state for which no candidate serves still has the parent that it came from.
            return Share { share: if others.iter().any(is_parent) { 0.0 } else { 1.0 }, parents: 1.0 };
        }
        let mut found = 0;
        let last = others.iter().position(|candidate| {
            found += usize::from(is_parent(candidate));
            found == PARENTS_TO_FIND
        });
        let parents =
            last.map_or((found + 1) as f64, |last| (found * (others.len() + 1)) as f64 / (last + 1) as f64);
        Share { share: own / parents, parents }
    }

    /// What `state` lacks of each candidate, but for those that are plainly no parent.
    fn candidates(&self, state: &LetterSet, parent: &LetterSet, cost: &mut u64) -> Vec<LetterSet> {
        let letters = self.space.letters;
        let mut lacking = match self.bonds {
            Some(_) => self.lacking(state, state, cost),
            None => state.complement(letters).iter().map(|letter| LetterSet::of(letters, [letter])).collect(),
        };
        lacking.retain(|withheld| {
            withheld.iter().any(|letter| self.leaves(&(state | withheld), letter, state, cost))
        });
        self.classes(state, lacking, parent, cost).into_iter().map(|mut class| class.swap_remove(0)).collect()
    }

    /// The chance that the coins lead from the `least` set of a candidate to `parent`.
    fn chance_of(
        &self,
        parent: &LetterSet,
        least: &LetterSet,
        withheld: &LetterSet,
        trail: &Trail,
        cost: &mut u64,
    ) -> f64 {
        let (state, mut set, mut tosses) = (&trail.state, least.clone(), 0);
        let (mut refused, mut failed) = (Vec::<LetterSet>::new(), Vec::<LetterSet>::new());
        let holds_any = |set: &LetterSet, list: &[LetterSet]| list.iter().any(|other| other.is_subset(set));
        'growing: while set.is_subset(parent) {
            let mut additions = self.lacking(&set, &(&set - state), cost);
            additions.retain(|addition| {
                let grown = &set | addition;
                !holds_any(&grown, &refused)
                    && !failed.contains(addition)
                    && withheld.iter().any(|letter| self.leaves(&grown, letter, state, cost))
            });
            for class in self.classes(&set, additions, parent, cost) {
                if tosses == MAX_TOSSES {
                    break;
                }
                let grown = self.parent_with(&(&(&set - state) | &class[0]), trail, cost);
                let Some(grown) = grown.filter(|grown| !holds_any(grown, &refused)) else {
                    failed.extend(class);
                    continue;
                };
                tosses += 1;
                if class[0].is_subset(parent) {
                    set = grown;
                    continue 'growing;
                }
                refused.extend(class);
            }
            break;
        }
        if set == *parent { 0.5f64.powi(tosses) } else { 0.0 }
    }

    /// What `set` lacks of each bond that touches `part` of it.
    fn lacking(&self, set: &LetterSet, part: &LetterSet, cost: &mut u64) -> Vec<LetterSet> {
        let bonds = self.bonds.as_deref().unwrap_or_default();
        let cut = bonds.iter().filter(|bond| bond.intersects(part) && !bond.is_subset(set));
        let mut lacking: Vec<_> = cut.map(|bond| bond - set).collect();
        *cost += bonds.len() as u64 * self.space.set_cost() + lacking.len() as u64 * 2 * self.test_cost();
        sort::by(&mut lacking, Ord::cmp);
        lacking.dedup();
        lacking
    }

    /// Groups the additions to `set` that a symmetry makes alike. In each group, those within `parent` come first.
    fn classes(
        &self,
        set: &LetterSet,
        additions: Vec<LetterSet>,
        parent: &LetterSet,
        cost: &mut u64,
    ) -> Vec<Vec<LetterSet>> {
        let mut keys = Vec::new();
        additions.iter().for_each(|addition| keys.extend_from_slice((set | addition).words()));
        if additions.len() > 1 {
            self.space.descent.representatives(&mut keys);
            *cost += self.space.descent_cost(additions.len());
        }
        let mut keyed: Vec<_> = keys.chunks_exact(self.space.words()).zip(additions).collect();
        sort::by_key(&mut keyed, |(key, addition)| (*key, !addition.is_subset(parent)));
        keyed
            .chunk_by(|a, b| a.0 == b.0)
            .map(|class| class.iter().map(|pair| pair.1.clone()).collect())
            .collect()
    }

    /// Whether `letter` is a move of `parent` that leaves `state` as a largest part.
    fn leaves(&self, parent: &LetterSet, letter: Letter, state: &LetterSet, cost: &mut u64) -> bool {
        let (bond_graph, rest) = (&self.space.bond_graph, parent.without(letter));
        let sides = &rest - state;
        *cost += self.test_cost() * if sides.is_empty() { 1 } else { 3 };
        sides.iter().all(|side| !bond_graph.neighbours(&rest, side).intersects(state))
            && self.space.moves.is_move(parent, letter)
            && (sides.len() <= state.len() || bond_graph.parts(&sides)[0].len() <= state.len())
    }

    /// What remains when the trail's order is followed without the `withheld` letters, if that is a parent. The
    /// letters that got stuck in one try are used as early as they can be in the next.
    fn parent_with(&self, withheld: &LetterSet, trail: &Trail, cost: &mut u64) -> Option<LetterSet> {
        let Trail { state, order } = trail;
        let mut start = order.iter().position(|&letter| withheld.contains(letter))?;
        let mut urgent = LetterSet::empty(self.space.letters);
        for _ in 0..TRIES {
            let mut remaining = state.clone();
            order[start..].iter().for_each(|&letter| remaining.insert(letter));
            let mut greedy = self.greedy(remaining);
            greedy.waiting.clone_from(&urgent);
            greedy.offer(
                order[start..]
                    .iter()
                    .copied()
                    .filter(|&letter| !withheld.contains(letter) && !urgent.contains(letter)),
            );
            *cost += (greedy.tests + 3) * self.test_cost();
            let parent = greedy.remaining;
            let mut leads_on = |letter| {
                self.leaves(&parent, letter, state, cost)
                    && self.finish_sides(&parent, letter, state, cost).is_some()
            };
            if withheld.iter().any(&mut leads_on) {
                return Some(parent);
            }
            if greedy.waiting.is_subset(&urgent) {
                break;
            }
            (urgent, start) = (&urgent | &greedy.waiting, 0);
        }
        None
    }
}
