//! The complexes of a script, a pasted session, or a file of many lists.
//!
//! Either some statements are complexes, and each of those is an entry, or they are [loose](super::loose) faces
//! of one complex. A damaged list costs one entry. Every other statement is passed over with a warning, unless a
//! later one uses its value.

use std::collections::{HashSet, VecDeque};

use itertools::Itertools;
use shellcount_core::complex::Complex;

use super::fault::ComplexFault;
use super::loose::LooseFaces;
use super::record::{names_coordinates, names_non_faces};
use super::shape::Shape;
use crate::read::draft::Draft;
use crate::read::error::{Fault, Misread, excerpt, fault_at};
use crate::read::syntax::{Body, Constructor, Joint, Node, Script, Statement, SyntaxFault, Value};
use crate::read::warning::Remark;
use crate::read::{Format, Request, Text};

/// This many entries are held back. A stray bracket after one shows that it was not whole, and a later statement
/// may show that it was only the edges of a graph.
const LOOKAHEAD: usize = 8;
/// At most this many faults wait for a first complex, and this many statements for their warning.
const MAX_WAITING: usize = 1000;

pub(super) struct ScriptReader {
    script: Script,
    request: Request,
    found: Found,
    is_finished: bool,
}

/// What the statements so far have given.
#[derive(Default)]
struct Found {
    /// The entries that were not yet given out, each with the byte at which its value starts.
    ready: VecDeque<(usize, Draft<Complex>)>,
    /// Whether the entries are complexes, not loose faces.
    has_complex: bool,
    /// The bytes at which the values of the named complexes start.
    named: HashSet<usize>,
    loose: LooseFaces,
    /// The statements that were passed over and have no warning yet: where each starts, and where its value does.
    skipped: VecDeque<(usize, usize)>,
    /// Why the longest of them is no complex, and its length. This is the error if nothing else is found.
    cause: Option<(usize, Misread)>,
    /// Whether the last statement gave the last entry, or a fault in it.
    follows_entry: bool,
    /// In a pasted session, whether the last line that was typed asks for non-faces. `None` in any other text.
    asks_for_non_faces: Option<bool>,
    /// The last complex that was typed at a prompt. The system prints it back, which is no new entry.
    typed: Option<Vec<Vec<String>>>,
}

impl ScriptReader {
    pub fn new(text: &Text, request: Request) -> Self {
        let script = Script::new(text.dialect(), request.format != Some(Format::Complex));
        Self { script, request, found: Found::default(), is_finished: false }
    }

    pub fn next(&mut self, text: &Text) -> Option<Draft<Complex>> {
        let found = &mut self.found;
        while !self.is_finished
            && found.ready.len() <= if found.has_complex { LOOKAHEAD } else { MAX_WAITING }
        {
            let statement = self.script.next(text);
            let shape = Shape::new(text, self.request, &self.script.scope.ring);
            match statement {
                Some(statement) => found.take(statement, shape),
                None => {
                    self.is_finished = true;
                    found.finish(shape);
                }
            }
        }
        let (_, mut draft) = found.ready.pop_front()?;
        if let Ok(complex) = &mut draft.outcome {
            let next =
                found.ready.iter().find(|next| next.1.outcome.is_ok()).map_or(usize::MAX, |next| next.0);
            while let Some(&(at, _)) = found.skipped.front().filter(|skipped| skipped.0 < next) {
                complex.remarks.add(at, Remark::Skipped(excerpt(&text.as_str()[at..])));
                found.skipped.pop_front();
            }
        }
        Some(draft)
    }
}

impl Found {
    fn take(&mut self, mut statement: Statement<'_>, shape: Shape<'_>) {
        let follows_entry = std::mem::take(&mut self.follows_entry);
        if statement.is_prompted {
            self.asks_for_non_faces = Some(names_non_faces(&excerpt(&shape.text.as_str()[statement.at..])));
        }
        let is_reply = self.is_reply(&statement);
        let result = match std::mem::replace(&mut statement.body, Body::Other(Fault::Empty.into())) {
            Body::Value(node)
                if is_reply && self.asks_for_non_faces == Some(true) && !shape.are_non_faces =>
            {
                fault_at(node.at, ComplexFault::NonFaces)
            }
            Body::Value(node) => self.take_value(&statement, &node, shape, follows_entry),
            Body::Damaged(misread) if !(is_reply && self.has_complex) => {
                let is_fragment = statement.joint == Joint::SameLine || statement.is_fragment(shape.text);
                let goes_on = is_fragment && !statement.is_member && follows_entry;
                self.fail(&statement, misread, goes_on);
                Ok(())
            }
            Body::Damaged(misread) | Body::Other(misread) => Err(misread),
        };
        if let Err(cause) = result {
            self.pass_over(&statement, cause, shape.text);
        }
    }

    /// Whether a system printed this statement in a session.
    fn is_reply(&self, statement: &Statement<'_>) -> bool {
        self.asks_for_non_faces.is_some() && !statement.is_prompted && statement.joint != Joint::SameLine
    }

    /// Makes an entry of a fault, or puts it in the place of the last entry if the statement `goes_on` with that.
    fn fail(&mut self, statement: &Statement<'_>, misread: Misread, goes_on: bool) {
        self.follows_entry = true;
        match self.ready.back_mut().filter(|_| goes_on && (statement.names.is_empty() || statement.is_member))
        {
            Some((_, Draft { outcome: Err(_), .. })) => {}
            Some((_, last)) => last.outcome = Err(misread),
            None => self.ready.push_back((statement.value_at, Draft::new(statement.name(), Err(misread)))),
        }
    }

    fn pass_over(&mut self, statement: &Statement<'_>, cause: Misread, text: &Text) {
        let source = &text.as_str()[statement.at..statement.end.max(statement.at)];
        if !self.has_complex {
            self.loose.interrupt(statement, text);
        }
        if self.skipped.len() < MAX_WAITING {
            self.skipped.push_back((statement.at, statement.value_at));
        }
        // An object was surely meant, however short its statement is.
        let weight = if matches!(
            cause.fault,
            Fault::Complex(ComplexFault::NonFaces | ComplexFault::Graph | ComplexFault::Poset)
        ) {
            usize::MAX
        } else {
            source.len()
        };
        if self.cause.as_ref().is_none_or(|longest| weight > longest.0) {
            self.cause = Some((weight, cause));
        }
    }

    /// The error is the reason to pass over the statement.
    fn take_value(
        &mut self,
        statement: &Statement<'_>,
        node: &Node<'_>,
        shape: Shape<'_>,
        follows_entry: bool,
    ) -> Result<(), Misread> {
        let is_reply = self.is_reply(statement);
        let has_name = !statement.names.is_empty() && !statement.is_member;
        if self.repeats_entries(node) && !statement.used.is_empty() {
            self.named.insert(statement.value_at);
            return Ok(());
        }
        self.consume(&statement.used);
        if !shape.are_non_faces
            && statement.names.iter().any(|name| names_non_faces(name))
            && !node.constructor().is_some_and(Constructor::makes_complex)
        {
            return fault_at(statement.at, ComplexFault::NonFaces);
        }
        if statement.name().is_some_and(names_coordinates) {
            return fault_at(statement.at, ComplexFault::NotAComplex);
        }
        if let Some(function) =
            statement.name().filter(|_| statement.has_bare_name && shape.has_monomials(node))
        {
            return fault_at(node.at, SyntaxFault::Function(excerpt(function)));
        }
        if node.text().is_some()
            && (has_name || self.has_complex || !shape.is_all_monomials())
            && !statement.is_member
        {
            return fault_at(node.at, SyntaxFault::Unexpected(excerpt(&shape.text.as_str()[node.at..])));
        }
        let is_empty_list = node.bracket().is_some() && node.items().is_empty();
        if shape.is_face(node) && !(is_empty_list && statement.is_member) {
            if !self.has_complex && !statement.is_member {
                return self.loose.add(statement, node, shape).or_else(|misread| {
                    self.fail(statement, misread, false);
                    Ok(())
                });
            }
            let outside = Fault::from(ComplexFault::Outside).at(node.at);
            if has_name || is_reply {
                return Err(outside);
            }
            self.fail(statement, outside, follows_entry);
            return Ok(());
        }

        let mut drafts = Vec::new();
        let shape = if statement.is_member { shape.of_members() } else { shape };
        shape.complexes(node, statement.name(), &mut drafts);
        let may_be_code = has_name || is_reply || (node.constructor().is_some() && !statement.is_member);
        if may_be_code
            && let [Draft { outcome: Err(misread), .. }] = drafts.as_slice()
            && is_something_else(&misread.fault)
        {
            return drafts.remove(0).outcome.map(drop);
        }
        if !self.is_echo(&drafts, statement) {
            self.named.extend(has_name.then_some(statement.value_at));
            self.follows_entry = drafts.len() == 1;
            self.start_complexes();
            self.ready.extend(drafts.into_iter().map(|draft| (statement.value_at, draft)));
        }
        Ok(())
    }

    /// Whether `node` is a complex that has its entry, as in `SimplicialComplex(F)`, or a list of such.
    fn repeats_entries(&self, node: &Node<'_>) -> bool {
        self.named.contains(&node.at)
            || match &node.value {
                Value::Object(Constructor::Complex | Constructor::MonomialComplex, items)
                | Value::List(_, items) => {
                    !items.is_empty() && items.iter().all(|item| self.repeats_entries(item))
                }
                _ => false,
            }
    }

    /// The values that start at the bytes `used` were parts of another, so they need no entry and no warning.
    fn consume(&mut self, used: &[usize]) {
        if !used.is_empty() {
            let used: HashSet<_> = used.iter().copied().collect();
            self.ready.retain(|(at, _)| !used.contains(at));
            used.iter().for_each(|at| _ = self.named.remove(at));
            self.skipped.retain(|(_, at)| !used.contains(at));
            self.loose.mark_used(used);
        }
    }

    fn is_echo(&mut self, drafts: &[Draft<Complex>], statement: &Statement<'_>) -> bool {
        let [Draft { outcome: Ok(complex), .. }] = drafts else { return false };
        let named_facets = || {
            let names = |facet: &Vec<_>| {
                facet.iter().map(|&vertex| complex.value.vertex_name(vertex).to_owned()).collect()
            };
            complex.value.facets().iter().map(names).sorted().collect_vec()
        };
        let is_echo =
            !statement.is_prompted && self.typed.as_ref().is_some_and(|typed| *typed == named_facets());
        if !is_echo {
            self.typed = statement.is_prompted.then(named_facets);
        }
        is_echo
    }

    /// Beside complexes, a flat list with a name is a vertex set or an f-vector, and one with none is a fault.
    fn start_complexes(&mut self) {
        self.has_complex = true;
        let faces = std::mem::take(&mut self.loose).into_unused().collect_vec();
        if let Some(face) = faces.iter().find(|face| face.names.is_empty()) {
            self.ready.push_back((face.at, Draft::new(None, fault_at(face.at, ComplexFault::Outside))));
        } else if !faces.is_empty() {
            self.skipped.extend(faces.iter().take(MAX_WAITING).map(|face| (face.statement_at, face.at)));
            self.skipped.make_contiguous().sort_unstable();
        }
    }

    fn finish(&mut self, shape: Shape<'_>) {
        let loose = std::mem::take(&mut self.loose);
        if !self.has_complex
            && (!loose.is_empty() || self.ready.iter().any(|(_, draft)| draft.name.is_none()))
        {
            // The faults are all in the one complex that was meant.
            self.ready.truncate(1);
        }
        if self.ready.is_empty() {
            let draft = match self.cause.take() {
                Some((weight, cause))
                    if loose.is_empty() || weight == usize::MAX || loose.are_all_settings() =>
                {
                    Draft::new(None, Err(cause))
                }
                _ => loose.into_complex(shape),
            };
            self.ready.push_back((0, draft));
        }
    }
}

/// Whether a fault shows that a value is not meant as a complex, rather than that it is a damaged one.
fn is_something_else(fault: &Fault) -> bool {
    use ComplexFault::*;
    matches!(
        fault,
        Fault::Syntax(SyntaxFault::Function(_))
            | Fault::Complex(NotAComplex | NotAVertex | NoFacets | Fraction(_) | NonFaces | Graph | Poset)
    )
}
