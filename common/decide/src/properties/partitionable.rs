//! Partitionability, as an exact cover of the faces.
//!
//! A shelling parts the faces into intervals, each from a restriction to its facet. In any partition of a pure
//! complex, h(i) counts the intervals whose least face has i vertices, so it is not negative.
//!
//! Where neither fact settles it, a SAT solver does. There is a variable for "this facet owns this face". Each face
//! has exactly one owner, and a facet owns a face exactly if it owns all of its ridges that hold the face, which
//! makes what it owns an interval.

use std::cell::Cell;

use batsat::{Callbacks, ClauseKind, Lit, Solver, SolverInterface, SolverOpts, lbool};
use itertools::Itertools;
use rustc_hash::FxHashMap;
use shellcount_core::certificate::Obstruction;
use shellcount_core::complex::layered::Layered;
use shellcount_core::complex::{Complex, Vertex};
use shellcount_core::effort::{Effort, Spent};
use shellcount_core::property::Evidence;
use shellcount_core::set::ones;
use shellcount_core::sort::Ascending;
use shellcount_core::stop::Stop;

use super::Undecided;
use crate::Settings;
use crate::h_triangle::NegativeEntry;
use crate::instance::{Instance, Technique};
use crate::portfolio::alongside;

/// Generous figures for a variable with its share of the clauses, and for a literal of a learnt clause.
const BYTES_PER_VARIABLE: f64 = 800.0;
const BYTES_PER_LITERAL: usize = 16;

/// The work of setting up one variable, and of one decision of the solver.
const WORK_PER_VARIABLE: f64 = 100.0;
const WORK_PER_DECISION: u64 = 20;

/// With more candidates for the owner of a face, a chain of new variables is shorter than a clause for each pair.
const MAX_FOR_PAIRWISE: usize = 6;

/// Decides whether a complex is partitionable.
pub fn partitionable(complex: &Complex, settings: Settings, stop: &Stop) -> Result<Evidence, Undecided> {
    let (instance, memory) = (Instance::new(Layered::new(complex)), settings.memory / 2);
    let layered = &instance.layered;
    let variables: f64 = layered.facets.iter().map(|facet| 2f64.powi(facet.len() as i32)).sum();
    let fits = variables * BYTES_PER_VARIABLE <= memory as f64 && variables < 1e8;
    let mut cover = None;
    let outcome = alongside(&instance, Settings { memory, ..settings }, stop, |refutation, effort| {
        if instance.is_shelled() {
            return Ok(Ok(partition(layered, restrictions(&instance))));
        }
        if cover.is_none() && layered.layers.len() == 1 {
            let negative = NegativeEntry { layer: 0 }.advance(&instance, effort)?;
            if let Some(Obstruction::NegativeH { index, value, .. }) =
                negative.map(|reason| reason.certificate.obstruction)
            {
                return Ok(Ok(Evidence::NegativeH { index, value }));
            }
        }
        let cover = match &mut cover {
            Some(cover) => cover,
            // A shelling is the only hope, until the complex is known to have none.
            None if !fits => return refutation.map(|_| Err(Undecided::OutOfMemory)).ok_or(Spent),
            none => {
                effort.spend((variables * WORK_PER_VARIABLE) as usize)?;
                none.insert(Cover::new(layered, memory, stop)?)
            }
        };
        cover.solve(layered, effort)
    });
    outcome.ok_or(Undecided::Stopped)?
}

/// The restriction of each facet in the shelling that was found.
fn restrictions(instance: &Instance) -> Vec<Vec<Vertex>> {
    let layered = &instance.layered;
    let (mut is_covered, mut faces) =
        (layered.ridges.in_larger.clone(), vec![Vec::new(); layered.facets.len()]);
    for facet in instance.longest_order() {
        layered.restriction(facet, |ridge| is_covered[ridge], &mut faces[facet]);
        layered.ridges.of_facet[facet].iter().for_each(|&ridge| is_covered[ridge as usize] = true);
    }
    faces
}

fn partition(layered: &Layered, least_faces: Vec<Vec<Vertex>>) -> Evidence {
    let in_input_order = layered.letters.iter().zip(least_faces).ascending_by(|pair| pair.0);
    Evidence::Partition { least_faces: in_input_order.map(|(_, face)| layered.names(&face)).collect() }
}

/// Interrupts the solver when its turn is over, or its learnt clauses fill their memory.
struct Limits {
    decisions_left: Cell<u64>,
    literals: usize,
    max_literals: usize,
    stop: Stop,
}

impl Callbacks for Limits {
    fn on_new_clause(&mut self, clause: &[Lit], _: ClauseKind) {
        self.literals += clause.len();
    }

    fn on_delete_clause(&mut self, clause: &[Lit]) {
        self.literals = self.literals.saturating_sub(clause.len());
    }

    fn stop(&self) -> bool {
        let left = self.decisions_left.get().saturating_sub(1);
        let is_stopped = left.is_multiple_of(256) && self.stop.is_raised();
        self.decisions_left.set(if is_stopped { 0 } else { left });
        self.decisions_left.get() == 0 || self.literals > self.max_literals
    }
}

struct Cover {
    solver: Solver<Limits>,
    /// For each facet, and each subset of its vertices as a bit mask, whether it owns that face.
    owns: Vec<Vec<Lit>>,
}

impl Cover {
    fn new(layered: &Layered, memory: usize, stop: &Stop) -> Result<Self, Spent> {
        let max_literals = memory / BYTES_PER_LITERAL;
        let limits = Limits { decisions_left: Cell::new(0), literals: 0, max_literals, stop: stop.clone() };
        let mut cover = Self { solver: Solver::new(SolverOpts::default(), limits), owns: Vec::new() };
        let mut candidates: FxHashMap<Vec<Vertex>, Vec<Lit>> = FxHashMap::default();
        let mut effort = Effort::unlimited(stop);
        for facet in layered.facets.iter() {
            let owns = (0..1 << facet.len()).map(|_| cover.new_literal()).collect_vec();
            for (face, &own) in owns.iter().enumerate() {
                effort.spend(WORK_PER_VARIABLE as usize)?;
                candidates
                    .entry(ones(face as u64).map(|position| facet[position]).collect())
                    .or_default()
                    .push(own);
                let larger =
                    ones((owns.len() - 1 - face) as u64).map(|bit| owns[face | 1 << bit]).collect_vec();
                larger.iter().for_each(|&above| cover.add([!own, above]));
                if let [first, second, ..] = larger[..] {
                    cover.add([!first, !second, own]);
                }
            }
            cover.owns.push(owns);
        }
        for owners in candidates.into_values() {
            effort.spend(WORK_PER_VARIABLE as usize)?;
            cover.add_exactly_one(&owners);
        }
        Ok(cover)
    }

    fn new_literal(&mut self) -> Lit {
        Lit::new(self.solver.new_var_default(), true)
    }

    fn add(&mut self, clause: impl Into<Vec<Lit>>) {
        self.solver.add_clause_reuse(&mut clause.into());
    }

    fn add_exactly_one(&mut self, literals: &[Lit]) {
        self.add(literals);
        if literals.len() <= MAX_FOR_PAIRWISE {
            return literals.iter().array_combinations().for_each(|[&a, &b]| self.add([!a, !b]));
        }
        let mut some_earlier = literals[0];
        for &literal in &literals[1..] {
            let some = self.new_literal();
            self.add([!some_earlier, !literal]);
            self.add([!some_earlier, some]);
            self.add([!literal, some]);
            some_earlier = some;
        }
    }

    /// The solver keeps what it has learnt from one call to the next.
    fn solve(&mut self, layered: &Layered, effort: &Effort) -> Result<Result<Evidence, Undecided>, Spent> {
        self.solver.cb().decisions_left.set(effort.left() / WORK_PER_DECISION);
        let outcome = self.solver.solve_limited(&[]);
        if outcome == lbool::FALSE {
            return Ok(Ok(Evidence::NoPartition));
        } else if outcome != lbool::TRUE {
            let Limits { literals, max_literals, .. } = self.solver.cb();
            return if literals > max_literals { Ok(Err(Undecided::OutOfMemory)) } else { Err(Spent) };
        }
        let least_face = |(facet, owns): (&[Vertex], &Vec<Lit>)| {
            let lacks_ridge = |&position: &usize| {
                self.solver.value_lit(owns[(owns.len() - 1) ^ (1 << position)]) == lbool::FALSE
            };
            (0..facet.len()).filter(lacks_ridge).map(|position| facet[position]).collect()
        };
        Ok(Ok(partition(layered, layered.facets.iter().zip(&self.owns).map(least_face).collect())))
    }
}
