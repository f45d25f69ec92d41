//! The rules of all letters as one circuit, which finds the followers of many setments at once.

use rustc_hash::FxHashMap;
use shellcount_core::language::Rule;
use shellcount_core::set::words_for;
use shellcount_core::{Language, LetterSet};

use super::plane::{LANES, Plane, Planes};
use super::processor::Processor;
use super::transpose::{slice, unslice};

/// A circuit with more wires than this is slower to build than it is worth.
const MAX_WIRES: usize = 1 << 21;

/// The number of a plane: first the letters, rounded up to whole words, and then one for each gate.
type Wire = u32;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    And,
    Or,
    Nor,
}

/// Gates that compute, from the planes of some setments, the planes of their followers.
pub struct Circuit {
    words: usize,
    /// Each gate's operation and its number of inputs. A gate reads only earlier ones.
    gates: Vec<(Operation, u32)>,
    inputs: Vec<Wire>,
    /// For each letter, the wire that says whether it may follow.
    outputs: Vec<Wire>,
}

/// The gates so far, so that equal ones are made once.
type Made = FxHashMap<(Operation, Vec<Wire>), Wire>;

impl Circuit {
    /// None if some letter has no rule, or the rules are too large.
    pub fn of(language: &dyn Language) -> Option<Self> {
        let words = words_for(language.letters());
        let mut circuit = Self { words, gates: Vec::new(), inputs: Vec::new(), outputs: Vec::new() };
        let mut made = Made::default();
        for suffix in 0..language.letters() {
            let output = circuit.compile(&language.rule(suffix)?, &mut made);
            circuit.outputs.push(output);
            if circuit.inputs.len() > MAX_WIRES {
                return None;
            }
        }
        Some(circuit)
    }

    fn compile(&mut self, rule: &Rule, made: &mut Made) -> Wire {
        let wires = |letters: &LetterSet| letters.iter().map(|letter| letter as Wire).collect::<Vec<_>>();
        let mut each = |rules: &[Rule]| rules.iter().map(|rule| self.compile(rule, made)).collect();
        let (operation, inputs) = match rule {
            Rule::SomeOf(letters) => (Operation::Or, wires(letters)),
            Rule::NoneOf(letters) => (Operation::Nor, wires(letters)),
            Rule::AllOf(letters) => (Operation::And, wires(letters)),
            Rule::And(rules) => (Operation::And, each(rules)),
            Rule::Or(rules) => (Operation::Or, each(rules)),
        };
        if let (Operation::And | Operation::Or, &[only]) = (operation, &inputs[..]) {
            return only;
        }
        *made.entry((operation, inputs)).or_insert_with_key(|(_, inputs)| {
            self.inputs.extend(inputs);
            self.gates.push((operation, inputs.len() as u32));
            (64 * self.words + self.gates.len() - 1) as Wire
        })
    }

    /// About the machine cycles that a batch takes.
    pub fn cost(&self) -> usize {
        1500 * self.words + 4 * self.gates.len() + 2 * self.inputs.len()
    }

    /// Replaces each setment by the letters whose rules it meets, members or not.
    pub fn apply(&self, processor: Processor, setments: &mut [u64], planes: &mut Planes) {
        let letters = 64 * self.words;
        let planes = planes.take(letters + self.gates.len() + letters);
        let (wires, followers) = planes.split_at_mut(letters + self.gates.len());
        for batch in setments.chunks_mut(LANES * self.words) {
            processor.run(
                #[inline(always)]
                || {
                    slice(processor, batch, self.words, wires);
                    self.evaluate(wires);
                    followers
                        .iter_mut()
                        .zip(&self.outputs)
                        .for_each(|(plane, &wire)| *plane = wires[wire as usize]);
                    followers[self.outputs.len()..].fill(Plane::NONE);
                    unslice(processor, followers, self.words, batch);
                },
            );
        }
    }

    #[inline(always)]
    fn evaluate(&self, wires: &mut [Plane]) {
        let mut unread = &self.inputs[..];
        for (gate, &(operation, count)) in self.gates.iter().enumerate() {
            let inputs;
            (inputs, unread) = unread.split_at(count as usize);
            let mut value = if operation == Operation::And { Plane::ALL } else { Plane::NONE };
            if operation == Operation::And {
                for &wire in inputs {
                    value = value & wires[wire as usize];
                }
            } else {
                for &wire in inputs {
                    value = value | wires[wire as usize];
                }
            }
            wires[64 * self.words + gate] = if operation == Operation::Nor { !value } else { value };
        }
    }
}
