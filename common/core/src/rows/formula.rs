//! Dual Horn formulas, and the e-algorithm, which lists their models as disjoint 012e-rows (paper, 3.1).
//!
//! The algorithm starts from the row of all 2s and imposes one clause after another, depth first. A clause
//! cuts a row in two: the sets that meet its positive letters, and those that avoid all its letters.
//!
//! The models are closed under union. So once every 0 that a row forces has been written into it, the set
//! of all its other letters is a model, or else a clause is plainly broken. Rows with no model are thus
//! dropped at once, and the time from one row of the answer to the next is polynomial.

use rustc_hash::FxHashMap;

use super::Row;
use crate::stop::Stop;
use crate::{LetterSet, sort};

/// Dual Horn clauses with the same positive literals: a set that meets `negative` must meet `positive`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clause {
    /// One letter for each clause. With `None` there is no negative literal, and every set must meet
    /// `positive`.
    pub negative: Option<LetterSet>,
    /// The letters of the positive literals.
    pub positive: LetterSet,
}

/// A conjunction of clauses that each have at most one negative literal.
#[derive(Clone, Debug)]
pub struct DualHorn {
    letters: usize,
    clauses: Vec<Clause>,
}

impl DualHorn {
    /// The conjunction of `clauses`, over `letters` letters.
    pub fn new(letters: usize, clauses: Vec<Clause>) -> Self {
        let mut negatives: FxHashMap<LetterSet, Option<LetterSet>> = FxHashMap::default();
        for Clause { negative, positive } in clauses {
            let merged = negatives.entry(positive).or_insert_with(|| Some(LetterSet::empty(letters)));
            *merged = merged.take().zip(negative).map(|(earlier, negative)| &earlier | &negative);
        }
        let clause = |(positive, negative): (LetterSet, Option<LetterSet>)| {
            // A short clause often implies longer ones, which then cut nothing.
            let key = (negative.is_some(), positive.len(), Vec::from_iter(positive.iter()));
            (key, Clause { negative: negative.map(|set| &set - &positive), positive })
        };
        let mut keyed = Vec::from_iter(negatives.into_iter().map(clause));
        sort::by(&mut keyed, |a, b| a.0.cmp(&b.0));
        let clauses = keyed.into_iter().map(|(_, clause)| clause).collect();
        Self { letters, clauses }
    }

    /// The formula whose models are the transversals of `sets`: the sets that meet each of them.
    pub fn transversals(letters: usize, sets: impl IntoIterator<Item = LetterSet>) -> Self {
        Self::new(letters, sets.into_iter().map(|positive| Clause { negative: None, positive }).collect())
    }

    /// The number of variables.
    pub fn letters(&self) -> usize {
        self.letters
    }

    /// The models, as disjoint rows. They end early if `stop` is raised.
    pub fn into_rows(self, stop: &Stop) -> Box<dyn Iterator<Item = Row> + '_> {
        let all = Row::free(self.letters);
        Box::new(self.into_rows_inside(all, stop))
    }

    /// The models that lie in `row`, as disjoint rows.
    pub(crate) fn into_rows_inside(self, row: Row, stop: &Stop) -> impl Iterator<Item = Row> {
        // Each row, with the number of clauses that have been imposed on it.
        let mut stack = Vec::from_iter(with_forced_zeros(row, &self.clauses).map(|row| (row, 0)));
        std::iter::from_fn(move || {
            loop {
                let (row, imposed) = stack.pop().filter(|_| !stop.is_raised())?;
                let pending = &self.clauses[imposed..];
                let Some(next) = pending.iter().position(|clause| !clause.holds_throughout(&row)) else {
                    return Some(row);
                };
                let pieces = pending[next].impose(row).into_iter().rev();
                let alive = pieces.filter_map(|piece| with_forced_zeros(piece, &pending[next + 1..]));
                stack.extend(alive.map(|piece| (piece, imposed + next + 1)));
            }
        })
    }
}

impl Clause {
    fn holds_throughout(&self, row: &Row) -> bool {
        self.negative.as_ref().is_some_and(|negative| negative.is_subset(&row.zeros))
            || row.always_meets(&self.positive)
    }

    /// The sets of `row` that satisfy the clause, as disjoint rows.
    fn impose(&self, row: Row) -> Vec<Row> {
        let mut pieces = row.meeting(&self.positive);
        if let Some(negative) = &self.negative {
            pieces.extend(row.avoiding(&(negative | &self.positive)));
        }
        pieces
    }
}

/// `row` with the 0s that `clauses` force, or `None` if it holds no model of them.
fn with_forced_zeros(mut row: Row, clauses: &[Clause]) -> Option<Row> {
    loop {
        let mut settled = true;
        for clause in clauses {
            if clause.positive.is_subset(&row.zeros) {
                let negative = clause.negative.as_ref()?;
                if !negative.is_subset(&row.zeros) {
                    row = row.avoiding(negative)?;
                    settled = false;
                }
            }
        }
        if settled {
            return Some(row);
        }
    }
}
