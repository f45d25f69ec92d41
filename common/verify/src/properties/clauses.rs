//! Showing that some clauses have no model, by conflict-driven clause learning in its plainest form.
//!
//! Each conflict is resolved back to its first unique implication point, and the clause that results is kept. It
//! follows from the others, so a conflict without any decision shows that there is no model. The activities, which
//! say what to decide next, affect only the time.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use itertools::Itertools;
use shellcount_core::stop::Stop;

use crate::flaw::Unconfirmed;

/// Twice the number of a variable, plus 1 if it is negated.
pub(super) type Literal = usize;

pub(super) struct Clauses {
    /// The first two literals of each are watched. If a clause implies a literal, that is its first.
    clauses: Vec<Vec<Literal>>,
    watchers: Vec<Vec<usize>>,
    /// The bytes that further clauses may take.
    room: usize,
    is_true: Vec<bool>,
    /// The true literals in order, how many of them have been propagated, and where each decision stands.
    trail: Vec<Literal>,
    propagated: usize,
    decisions: Vec<usize>,
    variables: Vec<Variable>,
    bump: f64,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    /// The number of decisions when it was set, and the clause that implied it unless it was decided.
    level: usize,
    reason: usize,
    activity: f64,
    was_true: bool,
}

impl Clauses {
    pub fn new(variables: usize, memory: usize) -> Self {
        Self {
            clauses: Vec::new(),
            watchers: vec![Vec::new(); 2 * variables],
            room: memory,
            is_true: vec![false; 2 * variables],
            trail: Vec::new(),
            propagated: 0,
            decisions: Vec::new(),
            variables: vec![Variable::default(); variables],
            bump: 1.0,
        }
    }

    /// Adds a clause, which must not be empty.
    pub fn add(&mut self, mut clause: Vec<Literal>) -> Result<(), Unconfirmed> {
        self.room = self.room.checked_sub(128 + size_of_val(&clause[..])).ok_or(Unconfirmed::TooLarge)?;
        // A lone literal is watched twice.
        clause.resize(clause.len().max(2), clause[0]);
        clause[..2].iter().for_each(|&watched| self.watchers[watched].push(self.clauses.len()));
        self.clauses.push(clause);
        Ok(())
    }

    pub fn have_model(mut self, stop: &Stop) -> Result<bool, Unconfirmed> {
        loop {
            stop.check()?;
            if let Some(conflict) = self.propagate() {
                if self.decisions.is_empty() {
                    return Ok(false);
                }
                self.learn(conflict)?;
                continue;
            }
            let open =
                (0..self.variables.len()).filter(|&k| !self.is_true[2 * k] && !self.is_true[2 * k + 1]);
            let Some(next) = open.max_by_key(|&k| self.variables[k].activity.to_bits()) else {
                return Ok(true);
            };
            self.decisions.push(self.trail.len());
            self.set(2 * next + usize::from(!self.variables[next].was_true), usize::MAX);
        }
    }

    fn set(&mut self, literal: Literal, reason: usize) {
        let variable = &mut self.variables[literal / 2];
        (variable.level, variable.reason, variable.was_true) =
            (self.decisions.len(), reason, literal.is_multiple_of(2));
        self.is_true[literal] = true;
        self.trail.push(literal);
    }

    /// Sets every literal that a clause implies. Returns a clause whose literals are all false, if it meets one.
    fn propagate(&mut self) -> Option<usize> {
        while let Some(falsified) = self.trail.get(self.propagated).map(|literal| literal ^ 1) {
            self.propagated += 1;
            let mut position = 0;
            while let Some(&index) = self.watchers[falsified].get(position) {
                let clause = &mut self.clauses[index];
                if clause[0] == falsified {
                    clause.swap(0, 1);
                }
                let first = clause[0];
                if !self.is_true[first] {
                    if let Some(other) = (2..clause.len()).find(|&other| !self.is_true[clause[other] ^ 1]) {
                        clause.swap(1, other);
                        self.watchers[clause[1]].push(index);
                        self.watchers[falsified].swap_remove(position);
                        continue;
                    } else if self.is_true[first ^ 1] {
                        return Some(index);
                    }
                    self.set(first, index);
                }
                position += 1;
            }
        }
        None
    }

    /// Derives a clause with one literal of the last level, goes back until it implies that literal, and sets it.
    fn learn(&mut self, conflict: usize) -> Result<(), Unconfirmed> {
        let mut literals: BTreeSet<Literal> = self.clauses[conflict].iter().copied().collect();
        for &latest in self.trail.iter().rev() {
            if literals.contains(&(latest ^ 1)) {
                let is_of_last_level =
                    |&&literal: &&Literal| self.variables[literal / 2].level == self.decisions.len();
                if literals.iter().filter(is_of_last_level).count() == 1 {
                    break;
                }
                literals.remove(&(latest ^ 1));
                let variable = &mut self.variables[latest / 2];
                variable.activity += self.bump;
                literals.extend(&self.clauses[variable.reason][1..]);
            }
        }
        let mut learnt = Vec::from_iter(literals);
        // The first two literals are watched, so they must be those of the latest levels.
        for watched in 0..learnt.len().min(2) {
            let levels = learnt[watched..].iter().map(|literal| Reverse(self.variables[literal / 2].level));
            let latest = watched + levels.position_min().unwrap_or(0);
            learnt.swap(watched, latest);
        }
        learnt.iter().for_each(|literal| self.variables[literal / 2].activity += self.bump);
        self.bump *= 1.05;
        if self.bump > 1e100 {
            self.variables.iter_mut().for_each(|variable| variable.activity /= self.bump);
            self.bump = 1.0;
        }
        let level = learnt.get(1).map_or(0, |literal| self.variables[literal / 2].level);
        self.propagated = self.decisions[level];
        self.decisions.truncate(level);
        self.trail.drain(self.propagated..).for_each(|literal| self.is_true[literal] = false);
        self.set(learnt[0], self.clauses.len());
        self.add(learnt)
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn clauses_have_a_model_exactly_when_some_assignment_meets_them_all() {
        let (mut random, mut satisfiable) = (rand::rngs::ChaCha8Rng::seed_from_u64(1), 0);
        for _ in 0..500 {
            let mut clause = |length| {
                let variables = rand::seq::index::sample(&mut random, 12, length).into_iter();
                variables.map(|variable| 2 * variable + random.random_range(0..2)).collect()
            };
            let list: Vec<Vec<Literal>> = [1, 2].into_iter().chain([3; 48]).map(&mut clause).collect();
            let meets = |values: usize, clause: &[Literal]| {
                clause.iter().any(|literal| values >> (literal / 2) & 1 != literal % 2)
            };
            let expected = (0..1 << 12).any(|values| list.iter().all(|clause| meets(values, clause)));
            let mut clauses = Clauses::new(12, 1 << 20);
            list.iter().for_each(|clause| clauses.add(clause.clone()).unwrap());
            assert_eq!(clauses.have_model(&Stop::new()), Ok(expected), "{list:?}");
            satisfiable += usize::from(expected);
        }
        assert!((100..400).contains(&satisfiable), "{satisfiable}");
    }
}
