//! Faces with no list around them, such as `F_1=\{a,b\}, F_2=\{b,c\}` or polymake's `{0 1 2}` on each line.
//!
//! Together they are one complex. Nothing marks where such a complex ends, so anything that hints at two of
//! them is refused.

use std::collections::HashSet;

use itertools::Itertools;
use shellcount_core::complex::Complex;
use shellcount_core::limits::check_size;
use shellcount_scan::name::is_digits;

use super::fault::ComplexFault;
use super::sets::Sets;
use super::shape::{NamedVertices, Shape};
use super::shorthand::{resembles_compounds, resembles_shorthand};
use crate::read::draft::Draft;
use crate::read::error::{Fault, Misread, excerpt, fault_at};
use crate::read::monomial::Words;
use crate::read::syntax::{Bracket, Joint, Node, Statement, SyntaxFault};
use crate::read::{Format, Text};

pub(super) struct Face {
    pub statement_at: usize,
    pub at: usize,
    /// The names in front of it. All but the last are headings.
    pub names: Vec<String>,
    /// A fault counts only if this turns out to be a face, and not a list of weights beside a complex.
    vertices: Result<NamedVertices, Misread>,
    has_bare_name: bool,
    is_tuple: bool,
    joint: Joint,
}

#[derive(Default)]
pub(super) struct LooseFaces {
    faces: Vec<Face>,
    incidences: usize,
    /// The bytes at which the values start that later statements have used.
    used: HashSet<usize>,
    /// The first statement that was passed over after a face or starts like one, and the number of faces before it.
    interruption: Option<(usize, Misread)>,
}

impl LooseFaces {
    pub fn is_empty(&self) -> bool {
        self.faces.is_empty()
    }

    pub fn add(
        &mut self,
        statement: &Statement<'_>,
        node: &Node<'_>,
        shape: Shape<'_>,
    ) -> Result<(), Misread> {
        // A name with no `=` after it is like `F1` or `3.`. Any other word may be a vertex or a function.
        let is_label = |name: &&str| {
            !is_digits(name) && name.ends_with(|c: char| c.is_ascii_digit() || ".)".contains(c))
        };
        let vertices = match statement.name().filter(|name| statement.has_bare_name && !is_label(name)) {
            Some(word) => fault_at(statement.at, SyntaxFault::Unexpected(excerpt(word))),
            None => shape.face(node, Some(Words::Variables)),
        };
        self.incidences += vertices.as_ref().map_or(0, Vec::len);
        check_size(self.faces.len() + 1, self.incidences).or_else(|limit| fault_at(node.at, limit))?;
        self.faces.push(Face {
            statement_at: statement.at,
            at: statement.value_at,
            names: statement.names.clone(),
            vertices,
            has_bare_name: statement.has_bare_name,
            is_tuple: node.bracket() == Some(Bracket::Round),
            joint: statement.joint,
        });
        Ok(())
    }

    /// Notes a statement that is passed over. Between two faces, or starting with a bracket, it is a fault.
    pub fn interrupt(&mut self, statement: &Statement<'_>, text: &Text) {
        let is_list = text.as_str()[statement.value_at..].starts_with(['[', '{', '(', '\\']);
        let fault =
            || Fault::from(SyntaxFault::Unexpected(excerpt(&text.as_str()[statement.at..]))).at(statement.at);
        if self.interruption.as_ref().is_none_or(|&(before, _)| is_list && before > 0)
            && (is_list || !self.is_empty())
        {
            self.interruption = Some((if is_list { 0 } else { self.faces.len() }, fault()));
        }
    }

    pub fn mark_used(&mut self, used: HashSet<usize>) {
        if !self.is_empty() {
            self.used.extend(used);
        }
    }

    pub fn into_unused(self) -> impl Iterator<Item = Face> {
        self.faces.into_iter().filter(move |face| !self.used.contains(&face.at))
    }

    /// Whether all there is is one list with a name, which a statement after it may have made something of.
    pub fn are_all_settings(&self) -> bool {
        matches!(self.faces.as_slice(), [only] if !only.names.is_empty()) && self.interruption.is_some()
    }

    /// All the faces, as one complex.
    pub fn into_complex(self, shape: Shape<'_>) -> Draft<Complex> {
        let are_named = self.faces.get(1).is_some_and(|face| !face.names.is_empty());
        let name = self
            .faces
            .first()
            .and_then(|first| first.names.iter().rev().nth(usize::from(are_named)))
            .cloned();
        Draft::new(
            name.as_deref(),
            self.into_sets(are_named, shape.format).and_then(|sets| shape.finish(sets)),
        )
    }

    fn into_sets(self, are_named: bool, format: Format) -> Result<Sets, Misread> {
        if let Some((_, misread)) = self.interruption.filter(|&(before, _)| before < self.faces.len()) {
            return Err(misread);
        }
        let Some((first, rest)) = self.faces.split_first() else { return Err(Fault::Empty.into()) };
        // The first alone may have the name of the complex, but a bare word may make a title of its line.
        let is_first_odd =
            if are_named { first.names.is_empty() } else { first.has_bare_name && !rest.is_empty() };
        let odd = rest.iter().find(|face| face.names.len() != usize::from(are_named));
        if let Some(odd) = odd.or(is_first_odd.then_some(first)) {
            return fault_at(odd.at, ComplexFault::Names);
        }
        if let Some(second) =
            self.faces.iter().filter(|_| are_named).duplicates_by(|face| face.names.last()).next()
        {
            return fault_at(second.at, ComplexFault::NameTwice(excerpt(&second.names.join(" "))));
        }
        if format == Format::Auto {
            check_other_readings(&self.faces, are_named)?;
        }
        let mut sets = Sets::default();
        let labels = self.faces.iter().filter_map(|face| face.names.last().cloned()).collect_vec();
        for face in self.faces {
            sets.open(face.at)?;
            face.vertices?.iter().try_for_each(|(name, at)| sets.add(name, *at))?;
        }
        sets.note_adjacency(&labels);
        Ok(sets)
    }
}

/// Refuses faces that may well be vertices, and words that may well be faces.
fn check_other_readings(faces: &[Face], are_named: bool) -> Result<(), Misread> {
    let has = |joint| faces[1..].iter().any(|face| face.joint == joint);
    if !are_named && faces.iter().all(|face| face.is_tuple) && has(Joint::SameLine) && has(Joint::NewLine) {
        return fault_at(faces[0].at, ComplexFault::Tuples);
    }
    let vertices = || faces.iter().flat_map(|face| face.vertices.iter().flatten());
    let words = || vertices().map(|vertex| vertex.0.as_str());
    if faces.len() == 1 && resembles_compounds(words()) {
        return fault_at(faces[0].at, ComplexFault::Compounds("lists"));
    }
    let are_single =
        faces.len() > 1 && faces.iter().all(|face| face.vertices.as_ref().is_ok_and(|face| face.len() == 1));
    let is_shorthand = (faces.len() == 1 && resembles_shorthand(words()))
        || (are_single && words().all(|word| word.chars().all_unique()));
    match vertices().find(|vertex| is_shorthand && vertex.0.chars().count() > 1) {
        Some((word, at)) => fault_at(*at, ComplexFault::Shorthand(excerpt(word), "lists")),
        None => Ok(()),
    }
}
