//! Representatives of the orbits of sets, under groups that are too large to list.
//!
//! Any rule that stays inside the orbit gives the right count. One that gives an orbit two representatives
//! only merges less. So both rules here are sure to stay inside, and are nearly always the same on an orbit.

mod refined;

use self::refined::Refined;
use super::Group;
use crate::LetterSet;
use crate::set::words_for;

/// Moves sets of letters to the representatives of their orbits, the same in every run and on every machine.
pub struct Descent {
    words: usize,
    method: Method,
}

enum Method {
    Identity,
    Refined(Box<Refined>),
}

impl Descent {
    pub fn new(group: &Group) -> Self {
        let refined = group.graph.as_ref().and_then(Refined::new);
        let method = refined.map_or(Method::Identity, |refined| Method::Refined(Box::new(refined)));
        Self { words: words_for(group.letters()), method }
    }

    /// Replaces `set` by its representative.
    pub fn representative(&self, set: &mut LetterSet) {
        let mut words = smallvec::SmallVec::<[u64; 2]>::from_slice(set.words());
        self.representatives(&mut words);
        *set = LetterSet::from_words(&words);
    }

    /// Does so for many sets, whose words lie one set after another.
    pub fn representatives(&self, sets: &mut [u64]) {
        match &self.method {
            Method::Identity => {}
            Method::Refined(refined) => refined.representatives(sets.chunks_exact_mut(self.words)),
        }
    }
}
