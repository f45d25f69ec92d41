//! Alternative precedence languages (paper, 4.4): a letter may come once all the letters of one of its
//! alternatives are placed. With one alternative for each letter these are the linear extensions of a poset.

use itertools::Itertools;
use serde::{Deserialize, Serialize};

use super::{Direction, Language, Rule};
use crate::rows::{Row, collect_up_to};
use crate::sort::Ascending;
use crate::stop::Stop;
use crate::{Letter, LetterSet, Structure};

/// Past this many blockers, a letter is simply tied to each letter that it waits for.
const MAX_BLOCKERS: usize = 64;

/// Named letters, each with the sets of letters after which it may come.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Precedence {
    names: Vec<String>,
    /// For each letter, sets that do not hold it, none inside another.
    alternatives: Vec<Vec<LetterSet>>,
}

impl Precedence {
    /// Letter `k` may follow any setment that holds one of `alternatives[k]`. So an empty alternative lets
    /// it start, and one that holds `k` itself is of no use.
    pub fn new(names: Vec<String>, alternatives: Vec<Vec<LetterSet>>) -> Self {
        let useful = |(letter, sets): (Letter, Vec<LetterSet>)| {
            minimal(sets.into_iter().filter(|set| !set.contains(letter)))
        };
        Self { names, alternatives: alternatives.into_iter().enumerate().map(useful).collect() }
    }

    /// The name of each letter.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// For each letter, the least sets after which it may come.
    pub fn alternatives(&self) -> &[Vec<LetterSet>] {
        &self.alternatives
    }

    /// Whether the invariants hold: the check for a language that was deserialised.
    pub fn is_well_formed(&self) -> bool {
        let letters = self.names.len();
        self.alternatives.len() == letters
            && (0..letters)
                .all(|k| self.alternatives[k].iter().all(|set| set.fits(letters) && !set.contains(k)))
    }

    /// The minimal sets that meet every alternative. The letter waits exactly while one of them is unused.
    fn blockers(&self, letter: Letter) -> Option<Vec<LetterSet>> {
        let mut blockers = vec![LetterSet::empty(self.letters())];
        for alternative in &self.alternatives[letter] {
            if blockers.len() > MAX_BLOCKERS {
                return None;
            }
            let (mut grown, short): (Vec<_>, Vec<_>) =
                blockers.into_iter().partition(|blocker| blocker.intersects(alternative));
            grown
                .extend(short.iter().flat_map(|blocker| alternative.iter().map(|other| blocker.with(other))));
            if grown.len() > MAX_BLOCKERS * 4 {
                return None;
            }
            blockers = minimal(grown.into_iter());
        }
        Some(blockers)
    }
}

fn minimal(sets: impl Iterator<Item = LetterSet>) -> Vec<LetterSet> {
    let mut kept: Vec<LetterSet> = Vec::new();
    for set in sets.ascending_by(LetterSet::len) {
        if !kept.iter().any(|smaller| smaller.is_subset(&set)) {
            kept.push(set);
        }
    }
    kept
}

impl Language for Precedence {
    fn letters(&self) -> usize {
        self.names.len()
    }

    fn may_follow(&self, setment: &LetterSet, suffix: Letter) -> bool {
        self.alternatives[suffix].iter().any(|alternative| alternative.is_subset(setment))
    }

    fn rule(&self, suffix: Letter) -> Option<Rule> {
        Some(Rule::Or(self.alternatives[suffix].iter().cloned().map(Rule::AllOf).collect()))
    }

    /// A letter has a bond with each of its blockers, so it is free as soon as it may be placed. Going down
    /// nothing keeps the search among the sets that a word can reach, so there are no bonds to offer.
    fn bonds(&self, direction: Direction) -> Option<Vec<LetterSet>> {
        let letters = self.letters();
        let bonds_of = |letter: Letter| {
            let awaited_sets = self.blockers(letter).unwrap_or_else(|| {
                let awaited = self.alternatives[letter].iter().flat_map(LetterSet::iter).unique();
                awaited.map(|other| LetterSet::of(letters, [other])).collect()
            });
            awaited_sets.into_iter().filter(|set| !set.is_empty()).map(move |set| set.with(letter))
        };
        (direction == Direction::Up).then(|| (0..letters).flat_map(bonds_of).unique().collect())
    }

    /// From each letter hangs a node, and from that one for each alternative, joined to its letters.
    fn structure(&self) -> Option<Structure> {
        let mut structure = Structure::new(self.letters());
        for (letter, alternatives) in self.alternatives.iter().enumerate() {
            let choice = structure.add_node(1);
            structure.join(letter, choice);
            for alternative in alternatives {
                let node = structure.add_node(2);
                structure.join(choice, node);
                alternative.iter().for_each(|member| structure.join(node, member));
            }
        }
        Some(structure)
    }

    /// The alternatives of one letter make a bubble. Of the setments that avoid it, those that hold some
    /// other alternative make a row, and the rest are sorted by the first of its letters that they lack.
    fn rows(&self, suffix: Letter, limit: usize, stop: &Stop) -> Option<Vec<Row>> {
        let letters = self.letters();
        let (single, longer): (Vec<_>, Vec<_>) =
            self.alternatives[suffix].iter().partition(|set| set.len() == 1);
        let single = LetterSet::of(letters, single.into_iter().flat_map(LetterSet::iter));
        let start = Row::plain(LetterSet::of(letters, [suffix]), LetterSet::empty(letters));
        let mut stack = vec![(single.with(suffix), LetterSet::empty(letters))];
        let by_longer = std::iter::from_fn(|| {
            loop {
                let (zeros, mut ones) = stack.pop()?;
                let open = longer.iter().filter(|set| !set.intersects(&zeros));
                let Some(missing) = open.map(|&set| set - &ones).min_by_key(LetterSet::len) else { continue };
                for letter in missing.iter() {
                    stack.push((zeros.with(letter), ones.clone()));
                    ones.insert(letter);
                }
                return Some(Row::plain(zeros, ones));
            }
        });
        collect_up_to(limit, stop, start.meeting(&single).into_iter().chain(by_longer))
    }
}
