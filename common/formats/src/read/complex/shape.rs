//! What a tree means: a face, a complex, or many complexes.
//!
//! Two levels of lists are a complex. Three are many complexes, or one whose vertices are tuples or sets.
//! The brackets nearly always tell which, because each system prints each kind of thing in its own.

use std::collections::HashSet;

use itertools::Itertools;
use shellcount_construct as construct;
use shellcount_core::complex::Complex;
use shellcount_scan::name::{is_digits, is_gap, is_integer, is_number, value};

use super::fault::ComplexFault;
use super::sets::Sets;
use super::{record, shorthand};
use crate::read::draft::Draft;
use crate::read::error::{Fault, Misread, excerpt, fault_at};
use crate::read::monomial::{self, MonomialFault, Words};
use crate::read::syntax::{Bracket, Constructor, Node, Ring, SyntaxFault, Value};
use crate::read::warning::{Noted, Remark};
use crate::read::{Construction, Format, Request, Text, ideal, relations};

/// The names of the vertices of a face, each with its byte.
pub(super) type NamedVertices = Vec<(String, usize)>;

#[derive(Clone, Copy)]
pub(super) struct Shape<'s> {
    pub text: &'s Text,
    pub format: Format,
    ring: &'s Ring,
    keeps_only_facets: bool,
    /// Whether the user has said that the sets are the non-faces.
    pub are_non_faces: bool,
}

/// What three levels of lists are.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    One,
    ProbablyOne,
    ProbablyMany,
    Many,
}

impl<'s> Shape<'s> {
    pub fn new(text: &'s Text, request: Request, ring: &'s Ring) -> Self {
        let format = request.format.unwrap_or(Format::Auto);
        let are_non_faces = request.construction == Some(Construction::NonFaces);
        Self { text, format, ring, keeps_only_facets: request.keeps_only_facets(), are_non_faces }
    }

    /// How the members of a list of complexes are read.
    pub fn of_members(self) -> Self {
        if self.format == Format::Complexes { Self { format: Format::Complex, ..self } } else { self }
    }

    pub fn finish(self, sets: Sets) -> Result<Noted<Complex>, Misread> {
        sets.finish(self.text, self.keeps_only_facets)
    }

    /// Whether the text, as far as its start shows, has stars and no list. Then a lone word is a monomial.
    pub fn is_all_monomials(self) -> bool {
        let start = &self.text.as_str().as_bytes()[..self.text.as_str().len().min(4096)];
        start.contains(&b'*') && !start.contains(&b'{') && !start.contains(&b'[')
    }

    /// Whether the items of `list` are monomials. Below a ring, `{a, b}` is two of them and not one face.
    pub fn has_monomials(self, list: &Node<'_>) -> bool {
        let is_expected = self.format == Format::Macaulay2 || self.ring.is_defined();
        list.bracket() == Some(Bracket::Bars)
            || list.items().iter().any(|item| match &item.value {
                Value::Word(word) => (is_expected && !is_number(word)) || monomial::is_juxtaposed(word),
                value => matches!(value, Value::Product(_)),
            })
    }

    /// Whether `node` is a single face.
    pub fn is_face(self, node: &Node<'_>) -> bool {
        let is_shorthand_list = self.format == Format::Shorthand && node.items().len() > 1;
        let is_flat =
            node.height() <= 1 && !node.is_record() && !self.has_monomials(node) && !is_shorthand_list;
        is_flat || filtered_simplex(node).is_some()
    }

    /// Adds a draft for each complex in `node`.
    pub fn complexes(self, node: &Node<'_>, name: Option<&str>, drafts: &mut Vec<Draft<Complex>>) {
        if node.is_record() && !is_filtration(node) {
            return record::read(self, node, name, drafts);
        }
        let (first, depth) = (drafts.len(), self.depth(node));
        let remark = match depth {
            Ok(Depth::ProbablyOne) => Some(Remark::TupleVertices),
            Ok(Depth::ProbablyMany) => Some(Remark::ManyGraphs),
            _ => None,
        };
        if let Ok(Depth::Many | Depth::ProbablyMany) = depth {
            for (number, item) in (1_usize..).zip(node.items()) {
                self.of_members().complexes(
                    item,
                    name.map(|name| format!("{name}[{number}]")).as_deref(),
                    drafts,
                );
            }
        } else {
            drafts.push(Draft::new(name, depth.and_then(|_| self.finish(self.complex(node)?))));
        }
        if let (Some(remark), Some(Draft { outcome: Ok(complex), .. })) = (remark, drafts.get_mut(first)) {
            complex.remarks.add(node.at, remark);
        }
    }

    fn depth(self, node: &Node<'_>) -> Result<Depth, Misread> {
        let middle = node.items();
        let is_complex = |item: &Node<'_>| {
            item.constructor().is_some()
                || (item.is_record() && !record::is_width(item))
                || self.has_monomials(item) && item.items().iter().any(|monomial| monomial.text().is_none())
        };
        if middle.iter().any(is_complex) {
            return Ok(Depth::Many);
        }
        if node.height() < 3 || self.format == Format::Complex || is_filtration(node) {
            return Ok(Depth::One);
        }
        if self.format == Format::Complexes {
            return Ok(Depth::Many);
        }
        if is_elements_and_pairs(middle) {
            return fault_at(node.at, ComplexFault::Poset);
        }
        let inner = || middle.iter().flat_map(Node::items);
        let are = |bracket, nodes: &mut dyn Iterator<Item = &Node<'_>>| {
            nodes.filter(|node| node.text().is_none()).all(|node| node.bracket() == Some(bracket))
        };
        // A face has no vertex twice and stands beside no bare vertex, but a tuple may.
        let has_repeat = inner().any(|item| !item.items().iter().map(Node::name).all_unique());
        let is_mixed =
            middle.iter().any(|face| !face.items().iter().map(|item| item.text().is_some()).all_equal());
        let are_pairs = inner().all(|item| item.items().len() == 2);
        let is_pure = middle.len() > 1 && middle.iter().map(|face| face.items().len()).all_equal();
        let in_braces = are(Bracket::Brace, &mut middle.iter());
        Ok(match (are(Bracket::Round, &mut middle.iter()), are(Bracket::Round, &mut inner())) {
            (false, false) if are_pairs && has_repeat => Depth::ProbablyOne,
            (false, false) if are_pairs && is_pure => Depth::ProbablyMany,
            (false, false) => Depth::Many,
            (true, _) if node.bracket() == Some(Bracket::Brace) => Depth::One,
            _ if has_repeat || is_mixed => Depth::One,
            _ if in_braces && node.bracket() == Some(Bracket::Square) => {
                return fault_at(node.at, ComplexFault::Depth);
            }
            _ if in_braces => Depth::One,
            _ => Depth::ProbablyOne,
        })
    }

    /// Reads `node` as one complex.
    pub fn complex(self, node: &Node<'_>) -> Result<Sets, Misread> {
        match &node.value {
            Value::Object(constructor, arguments) => self.object(node, *constructor, arguments),
            _ => self.facets(node, self.has_monomials(node)),
        }
    }

    fn object(
        self,
        node: &Node<'_>,
        constructor: Constructor,
        arguments: &[Node<'_>],
    ) -> Result<Sets, Misread> {
        let argument = match (constructor, arguments) {
            (Constructor::Ideal, _) => return fault_at(node.at, ComplexFault::NonFaces),
            (Constructor::Graph, _) => return fault_at(node.at, ComplexFault::Graph),
            (Constructor::Poset { .. }, _) => return fault_at(node.at, ComplexFault::Poset),
            (_, [argument]) if argument.text().is_none() => argument,
            _ => return fault_at(node.at, ComplexFault::NotAComplex),
        };
        let built = match (constructor, argument.constructor()) {
            (Constructor::MonomialComplex | Constructor::IndependenceComplex, Some(Constructor::Ideal)) => {
                ideal::of_node(argument, self.ring, self.format)?
                    .try_map(ideal::Ideal::stanley_reisner_complex)
            }
            (Constructor::IndependenceComplex, _) => relations::graph_of_node(argument, self.ring)?
                .try_map(|graph| Ok(construct::independence_complex(&graph)?)),
            (Constructor::CliqueComplex, _) => relations::graph_of_node(argument, self.ring)?
                .try_map(|graph| Ok(construct::clique_complex(&graph)?)),
            (Constructor::OrderComplex, _) => {
                relations::poset_of_node(argument)?.try_map(|poset| Ok(construct::order_complex(&poset)?))
            }
            (Constructor::MonomialComplex, None) => return self.facets(argument, true),
            _ => return self.complex(argument),
        };
        Sets::of_complex(built.map_err(|fault| fault.at(node.at))?, node.at)
    }

    fn facets(self, list: &Node<'_>, are_monomials: bool) -> Result<Sets, Misread> {
        let faces = match &list.value {
            Value::List(_, faces) if !list.is_record() || is_filtration(list) => faces,
            Value::Call(function, _) => return fault_at(list.at, SyntaxFault::Function(excerpt(function))),
            _ => return fault_at(list.at, ComplexFault::NotAComplex),
        };
        if faces.is_empty() {
            return fault_at(list.at, Fault::Empty);
        }
        let words = are_monomials.then(|| Words::of(list, self.format == Format::Macaulay2));
        let is_filtered = is_filtration(list);
        let mut sets = Sets::default();
        for face in faces.iter().filter(|face| !record::is_width(face)) {
            if let Some(word) = face.text().filter(|_| !are_monomials && self.format != Format::Shorthand) {
                let fault = if list.height() == 1 {
                    ComplexFault::BareWord(excerpt(word))
                } else {
                    ComplexFault::NotAFace
                };
                return fault_at(face.at, fault);
            }
            sets.open(face.at)?;
            match &face.value {
                Value::List(_, vertices) if !is_filtered && self.format != Format::Shorthand => {
                    vertices.iter().try_for_each(|vertex| sets.add(&vertex_name(vertex)?, vertex.at))?;
                }
                _ => self.face(face, words)?.iter().try_for_each(|(name, at)| sets.add(name, *at))?,
            }
        }
        if let Some(number) = quoted_twin(faces) {
            sets.remarks.add(number.at, Remark::QuotedNumber(excerpt(number.text().unwrap_or_default())));
        }
        let lone_words = || faces.iter().map(|face| face.items().iter().exactly_one().ok()?.bare_word());
        if self.format == Format::Auto
            && faces.len() > 2
            && lone_words().all(|word| word.is_some_and(shorthand::is_rising))
        {
            let word = lone_words().flatten().next().unwrap_or_default();
            sets.remarks.add(list.at, Remark::Shorthand(excerpt(word), "lists"));
        }
        Ok(sets)
    }

    /// The vertices of a face. `words` says what a word is, if it may be a monomial.
    pub fn face(self, node: &Node<'_>, words: Option<Words>) -> Result<NamedVertices, Misread> {
        let node = filtered_simplex(node).unwrap_or(node);
        let word = node.text().or_else(|| node.items().iter().exactly_one().ok()?.text());
        let names = match (&node.value, word.filter(|_| self.format == Format::Shorthand), words) {
            (_, Some(word), _) => {
                shorthand::vertices(word, node.at)?.into_iter().map(str::to_owned).collect()
            }
            (Value::List(_, vertices) | Value::Face(vertices), ..) if !node.is_record() => {
                return vertices
                    .iter()
                    .map(|vertex| Ok((vertex_name(vertex)?.into_owned(), vertex.at)))
                    .collect();
            }
            (Value::Word(_) | Value::Product(_), _, Some(words)) => {
                monomial::read_squarefree(node, self.ring, words).map_err(|misread| match misread.fault {
                    Fault::Monomial(MonomialFault::Juxtaposed(word)) => {
                        Fault::from(ComplexFault::Shorthand(word, "macaulay2")).at(node.at)
                    }
                    _ => misread,
                })?
            }
            (Value::Call(function, _), ..) => {
                return fault_at(node.at, SyntaxFault::Function(excerpt(function)));
            }
            _ => return fault_at(node.at, ComplexFault::NotAFace),
        };
        Ok(names.into_iter().map(|name| (name, node.at)).collect())
    }
}

fn vertex_name<'n>(vertex: &'n Node<'_>) -> Result<std::borrow::Cow<'n, str>, Misread> {
    match &vertex.value {
        Value::Word(word) if is_digits(word) => Ok(word.as_ref().into()),
        Value::Word(word) if is_gap(word) => fault_at(vertex.at, Fault::Gap(excerpt(word))),
        Value::Word(word) if word.contains('.') && value(word).is_some() => {
            fault_at(vertex.at, ComplexFault::Fraction(excerpt(word)))
        }
        Value::Call(function, _) => fault_at(vertex.at, SyntaxFault::Function(excerpt(function))),
        _ => vertex.name().map_or_else(|| fault_at(vertex.at, ComplexFault::NotAVertex), Ok),
    }
}

/// The simplex in GUDHI's `([0, 1], 0.5)` or `[0, 1] -> 0.5`. It is told from a face that holds a tuple and a
/// number by the point in that number, or by Python's list in a tuple, which cannot be a vertex.
fn filtered_simplex<'n, 'a>(node: &'n Node<'a>) -> Option<&'n Node<'a>> {
    let (simplex, is_value) = match (&node.value, node.items()) {
        (Value::Pair(pair), _) => {
            let value = pair.1.items().iter().exactly_one().unwrap_or(&pair.1);
            (&pair.0, value.is_float() || pair.1.bare_word().is_some_and(is_number))
        }
        (Value::List(bracket, _), [simplex, value]) => {
            let is_python = *bracket == Bracket::Round && simplex.bracket() == Some(Bracket::Square);
            (simplex, value.is_float() || (is_python && value.bare_word().is_some_and(is_number)))
        }
        _ => return None,
    };
    (is_value && simplex.bracket().is_some() && simplex.height() == 1).then_some(simplex)
}

/// Whether every item of `list` is a simplex with its filtration value.
fn is_filtration(list: &Node<'_>) -> bool {
    !list.items().is_empty() && list.items().iter().all(|item| filtered_simplex(item).is_some())
}

/// Whether two lists are some elements and pairs of those, as a poset is given.
fn is_elements_and_pairs(lists: &[Node<'_>]) -> bool {
    let [elements, pairs] = lists else { return false };
    let names: HashSet<_> = elements.items().iter().filter_map(Node::text).collect();
    let is_pair = |pair: &Node<'_>| {
        pair.items().len() == 2
            && pair.items().iter().all(|end| end.text().is_some_and(|name| names.contains(name)))
    };
    elements.height() == 1 && pairs.items().iter().all(is_pair)
}

/// A string such as `'1'` beside the number `1`. Python would keep them apart.
fn quoted_twin<'n, 'a>(faces: &'n [Node<'a>]) -> Option<&'n Node<'a>> {
    let vertices = || faces.iter().flat_map(Node::items);
    let quoted = vertices().filter(|vertex| matches!(&vertex.value, Value::Quoted(text) if is_integer(text)));
    let quoted: HashSet<_> = quoted.filter_map(Node::text).collect();
    if quoted.is_empty() {
        return None;
    }
    vertices().find(|vertex| vertex.bare_word().is_some_and(|word| quoted.contains(word)))
}
