//! Posets and graphs. Both are names and relations between them, and they are written in the same ways.
//!
//! Each grammar offers its [`Reading`]s of the whole text: as [lines] of relations, as [lists] and dictionaries,
//! as a [matrix], as [DOT](dot). Those that give a poset or a graph are then [settled](readings::settle).

mod dot;
mod doubts;
mod fault;
mod lines;
mod lists;
mod matrix;
mod readings;
mod relation_set;
mod script;

use shellcount_construct::Graph;
use shellcount_core::language::Poset;

pub use self::fault::RelationFault;
use self::matrix::Matrix;
use self::readings::{Reading, settle};
use self::relation_set::{RelationSet, Structure};
use super::complex::ComplexFault;
use super::draft::{Draft, Drafts};
use super::error::Misread;
use super::syntax::{Node, Ring};
use super::warning::{Noted, Remark};
use super::{Format, Request, Text};

/// The posets or the graphs of a text.
pub(super) fn read<T: Structure>(text: &Text, request: Request) -> Drafts<T> {
    if let Some(relations) = dot::read(text) {
        return Drafts::of(vec![Draft::new(None, relations.and_then(T::of_relations))]);
    }
    let mut candidates = script::read(text, T::IS_GRAPH);
    if candidates.len() > 1 || candidates.iter().any(|candidate| candidate.is_object) {
        let draft = |candidate: script::Candidate| {
            Draft::new(candidate.name.as_deref(), settle(candidate.readings, request.format))
        };
        return Drafts::of(candidates.into_iter().map(draft).collect());
    }
    let (name, from_lists) =
        candidates.pop().map(|candidate| (candidate.name, candidate.readings)).unwrap_or_default();
    Drafts::of(vec![read_whole(text, request, name, from_lists)])
}

/// The one poset or graph of a text, which may be a list with this `name`, lines or a matrix.
fn read_whole<T: Structure>(
    text: &Text,
    request: Request,
    name: Option<String>,
    from_lists: Vec<Reading>,
) -> Draft<T> {
    let matrix = matrix::of_lines(text, request.format == Some(Format::Matrix));
    // No line of relations has three entries, so a long matrix need not be parsed as such lines.
    let is_wide = matrix.as_ref().is_some_and(|matrix| matrix.is_wide);
    let from_lines = if is_wide { Vec::new() } else { lines::read(text, T::IS_GRAPH, request) };
    let (name, mut readings) = if from_lines.iter().any(|reading| reading.relations.is_ok()) {
        (None, beside_lines(text, from_lines, if name.is_none() { from_lists } else { Vec::new() }))
    } else {
        (name, from_lists.into_iter().chain(from_lines).collect())
    };
    let mut is_cyclic = false;
    if let Some(Matrix { reading, is_packed, .. }) = matrix {
        let is_refused = |relations: &RelationSet| T::of_relations(relations.clone()).is_err();
        is_cyclic = is_packed && request.format.is_none() && reading.relations.as_ref().is_ok_and(is_refused);
        readings.insert(if is_wide || is_packed { 0 } else { readings.len() }, reading);
    }
    let mut outcome = settle::<T>(readings, request.format);
    if let (Ok(read), true) = (&mut outcome, is_cyclic) {
        read.remarks.add_unplaced(Remark::CyclicBits);
    }
    Draft::new(name.as_deref(), outcome)
}

/// The readings of a text that fits the grammar of lines, in order of preference. A list competes only if it needs
/// no warning. `(1,2) (2,3)` is one relation, and `(1,2), (2,3)` is two.
fn beside_lines(text: &Text, from_lines: Vec<Reading>, mut from_lists: Vec<Reading>) -> Vec<Reading> {
    from_lists
        .retain(|reading| reading.relations.as_ref().is_ok_and(|relations| relations.remarks.is_empty()));
    let in_order =
        if lines::has_spaced_pair(text) { [from_lines, from_lists] } else { [from_lists, from_lines] };
    in_order.into_iter().flatten().collect()
}

/// Why `text` is not a complex, if it is plainly a poset or a graph: it has signs, keys or bars, and reads as one.
pub(super) fn reason_for_no_complex(text: &Text) -> Option<ComplexFault> {
    fn fits<T: Structure>(text: &Text) -> bool {
        read::<T>(text, Request::default()).next(text).is_some_and(|draft| draft.outcome.is_ok())
    }
    let has_marks =
        text.lines().any(|line| line.contains(['<', '>', ':', '|', '→', '≤']) || line.contains("--"));
    match has_marks {
        true if fits::<Poset>(text) => Some(ComplexFault::Poset),
        true if fits::<Graph>(text) => Some(ComplexFault::Graph),
        _ => None,
    }
}

/// The graph that is the argument of a function in a script.
pub(super) fn graph_of_node(node: &Node<'_>, ring: &Ring) -> Result<Noted<Graph>, Misread> {
    settle(lists::read(node, lists::Context::new(true, ring)), None)
}

/// The poset that is the argument of a function in a script.
pub(super) fn poset_of_node(node: &Node<'_>) -> Result<Noted<Poset>, Misread> {
    settle(lists::read(node, lists::Context::new(false, &Ring::default())), None)
}
