//! Languages whose PSS-poset is written out: those given by their basic words, or by an accessible set
//! system (paper, 2.1 and 2.2).
//!
//! The paper says that the pairs (setment, suffix) of any language are a PSS-poset for it. They are only if
//! two words with the same letters can always be continued in the same ways: for the basic words 1234 and
//! 2143 the pairs spell 1243 as well. So a language given word by word is checked, and refused otherwise.

use std::collections::BTreeMap;

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::Language;
use crate::rows::{Row, collect_up_to};
use crate::sort::Ascending;
use crate::stop::Stop;
use crate::{Letter, LetterSet, Structure};

/// The search visits each listed setment once at most, so past this many it beats looking for symmetries.
const MAX_SETMENTS_IN_STRUCTURE: usize = 2_000;
/// The setments of a suffix are not merged if each row would have to hold more than this many.
const MAX_SETMENTS_FOR_A_ROW: usize = 16;

/// Named letters, and each setment that a word reaches with the letters that may follow it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Listed {
    names: Vec<String>,
    followers: BTreeMap<LetterSet, LetterSet>,
}

/// The words have no PSS-poset.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "these words have no PSS-poset: their pairs (setment, suffix) also spell {}, which is not in the language. \
     What may come next must depend only on the set of the letters so far",
    .witness.join(" ")
)]
pub struct NoPssPoset {
    /// A word that the pairs spell and the language lacks.
    pub witness: Vec<String>,
}

/// A member of a set system from which no letter can be taken.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the set system is not accessible: no letter can be taken from {{{}}} to leave a member", .letters.join(", "))]
pub struct Inaccessible {
    /// The letters of that member.
    pub letters: Vec<String>,
}

impl Listed {
    /// The language of `words` and their beginnings. No word may hold a letter twice.
    pub fn of_words(names: Vec<String>, words: &[Vec<Letter>]) -> Result<Self, NoPssPoset> {
        let letters = names.len();
        let mut language = Self { names, followers: BTreeMap::new() };
        // The tree of the words: node 0 is the empty word, and each other node a word one letter longer.
        let mut children: FxHashMap<(usize, Letter), usize> = FxHashMap::default();
        for word in words {
            let (mut node, mut setment) = (0, LetterSet::empty(letters));
            for &letter in word {
                let new = children.len() + 1;
                node = *children.entry((node, letter)).or_insert_with(|| {
                    language.allow(setment.clone(), letter);
                    new
                });
                setment.insert(letter);
            }
        }
        for word in words {
            let (mut node, mut setment) = (0, LetterSet::empty(letters));
            for length in 0..=word.len() {
                let is_stray = |&letter: &Letter| !children.contains_key(&(node, letter));
                if let Some(stray) = language.followers(&setment).iter().find(is_stray) {
                    return Err(language.no_pss_poset([&word[..length], &[stray]].concat()));
                }
                if let Some(&letter) = word.get(length) {
                    node = children[&(node, letter)];
                    setment.insert(letter);
                }
            }
        }
        Ok(language)
    }

    /// The words whose beginnings all have their support among `members`. The empty set is implied.
    pub fn of_set_system(names: Vec<String>, members: &[LetterSet]) -> Result<Self, Inaccessible> {
        let known: FxHashSet<&LetterSet> = members.iter().collect();
        let mut language = Self { names, followers: BTreeMap::new() };
        for member in members {
            let mut accessible = member.is_empty();
            for letter in member.iter() {
                let smaller = member.without(letter);
                if smaller.is_empty() || known.contains(&smaller) {
                    language.allow(smaller, letter);
                    accessible = true;
                }
            }
            if !accessible {
                return Err(Inaccessible { letters: language.named(member.iter()) });
            }
        }
        Ok(language)
    }

    /// The name of each letter.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each setment that a letter may follow, with all the letters that may.
    pub fn steps(&self) -> impl Iterator<Item = (&LetterSet, &LetterSet)> {
        self.followers.iter()
    }

    /// Whether the invariants hold: the check for a language that was deserialised.
    pub fn is_well_formed(&self) -> bool {
        let fits = |set: &LetterSet| set.fits(self.names.len());
        self.followers.iter().all(|(setment, next)| fits(setment) && fits(next) && !setment.intersects(next))
    }

    fn allow(&mut self, setment: LetterSet, suffix: Letter) {
        self.followers.entry(setment).or_insert_with(|| LetterSet::empty(self.names.len())).insert(suffix);
    }

    fn named(&self, letters: impl Iterator<Item = Letter>) -> Vec<String> {
        letters.map(|letter| self.names[letter].clone()).collect()
    }

    /// The witness is `stray`, continued for as long as the pairs allow.
    fn no_pss_poset(&self, mut stray: Vec<Letter>) -> NoPssPoset {
        while let Some(next) = self.followers(&LetterSet::of(self.letters(), stray.iter().copied())).first() {
            stray.push(next);
        }
        NoPssPoset { witness: self.named(stray.into_iter()) }
    }
}

impl Language for Listed {
    fn letters(&self) -> usize {
        self.names.len()
    }

    fn may_follow(&self, setment: &LetterSet, suffix: Letter) -> bool {
        self.followers.get(setment).is_some_and(|followers| followers.contains(suffix))
    }

    fn followers(&self, setment: &LetterSet) -> LetterSet {
        self.followers.get(setment).cloned().unwrap_or_else(|| LetterSet::empty(self.letters()))
    }

    /// For each setment, a node joined to its letters, and next to it one joined to its followers.
    fn structure(&self) -> Option<Structure> {
        (self.followers.len() <= MAX_SETMENTS_IN_STRUCTURE).then(|| {
            let mut structure = Structure::new(self.letters());
            for (setment, followers) in &self.followers {
                let (before, after) = (structure.add_node(1), structure.add_node(2));
                structure.join(before, after);
                setment.iter().for_each(|letter| structure.join(before, letter));
                followers.iter().for_each(|letter| structure.join(after, letter));
            }
            structure
        })
    }

    /// Each setment starts as a row of 0s and 1s. Letter by letter, two rows that differ there alone
    /// become one with a 2.
    fn rows(&self, suffix: Letter, limit: usize, stop: &Stop) -> Option<Vec<Row>> {
        let letters = self.letters();
        let setments = self.followers.iter().filter(|(_, followers)| followers.contains(suffix));
        let setments = setments.map(|(setment, _)| setment).collect_vec();
        if setments.len() > limit.saturating_mul(MAX_SETMENTS_FOR_A_ROW) {
            return None;
        }
        // Each row as its zeros and its ones.
        let mut rows: FxHashSet<_> =
            setments.iter().map(|&set| (set.complement(letters), set.clone())).collect();
        for letter in (0..letters).filter(|&letter| setments.iter().any(|set| !set.contains(letter))) {
            stop.check().ok()?;
            for (zeros, ones) in rows.iter().filter(|(_, ones)| ones.contains(letter)).cloned().collect_vec()
            {
                if rows.remove(&(zeros.with(letter), ones.without(letter))) {
                    rows.insert((zeros.clone(), ones.without(letter)));
                    rows.remove(&(zeros, ones));
                }
            }
        }
        collect_up_to(limit, stop, rows.into_iter().ascending().map(|(zeros, ones)| Row::plain(zeros, ones)))
    }
}
