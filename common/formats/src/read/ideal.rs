//! Monomial ideals: `ideal(a^2, a*b)` in any system's spelling, a list of monomials, or monomials alone.

use std::collections::BTreeSet;

use itertools::Itertools;
use shellcount_construct as construct;
use shellcount_construct::{FaceKind, classify};
use shellcount_core::complex::{Complex, Vertex};
use shellcount_core::problem::Problem;
use shellcount_scan::name::{is_number, natural_order};

use super::draft::{Draft, Drafts};
use super::error::{Fault, Misread, excerpt, fault_at};
use super::monomial::{self, Monomial, MonomialFault, Words};
use super::syntax::{Body, Bracket, Constructor, Joint, Node, Ring, Script, Value};
use super::table::unquoted;
use super::warning::{Noted, Remark, Remarks};
use super::{Format, Request, Text};

pub(super) struct Ideal {
    /// Those of the ring, or else those that the generators name. They are in natural order.
    variables: Vec<String>,
    /// Each as the user's variables and exponents.
    generators: Vec<Monomial>,
}

impl Ideal {
    fn variable(&self, name: &str) -> Vertex {
        self.variables.partition_point(|variable| natural_order(variable, name).is_lt()) as Vertex
    }

    /// The complex whose non-faces generate this ideal.
    pub fn stanley_reisner_complex(self) -> Result<Complex, Fault> {
        let support = |generator: &Monomial| match generator.iter().find(|power| power.1 > 1) {
            Some(_) => Err(MonomialFault::NotSquareFree(excerpt(&spell(generator)))),
            None => Ok(generator.iter().map(|power| self.variable(&power.0)).collect_vec()),
        };
        let non_faces: Vec<_> = self.generators.iter().map(support).try_collect()?;
        Ok(construct::complex_of_non_faces(&self.variables, &non_faces)?)
    }
}

/// The problem of ordering the minimal generators. Any others are dropped, with a warning.
pub(super) fn linear_quotients(
    Noted { value: ideal, mut remarks }: Noted<Ideal>,
) -> Result<Noted<Problem>, Fault> {
    let numbered =
        |generator: &Monomial| generator.iter().map(|power| (ideal.variable(&power.0), power.1)).collect();
    let dual_of = |generators: &[&Monomial]| {
        construct::dual_of_polarisation(
            &ideal.variables,
            &generators.iter().copied().map(numbered).collect_vec(),
        )
    };
    let all = dual_of(&ideal.generators.iter().collect_vec())?;
    let (mut minimal, mut others) = (Vec::new(), Vec::new());
    for (generator, kind) in ideal.generators.iter().zip(classify(all.facets(), all.vertex_count())) {
        if kind == FaceKind::Facet { &mut minimal } else { &mut others }.push(generator);
    }
    if let Some(first) = others.first() {
        remarks.add_unplaced(Remark::NotMinimal(
            others.len(),
            ideal.generators.len(),
            excerpt(&spell(first)),
        ));
    }
    let dual = if others.is_empty() { all } else { dual_of(&minimal)? };
    Ok(Noted {
        value: Problem::LinearQuotients { dual, generators: minimal.into_iter().map(spell).collect() },
        remarks,
    })
}

/// A monomial as it can be typed in every system.
fn spell(monomial: &Monomial) -> String {
    let power = |(variable, exponent): &(String, u32)| construct::spell_power(variable, *exponent);
    if monomial.is_empty() { "1".to_owned() } else { monomial.iter().map(power).join("*") }
}

/// Whether a text has monomials, and not sets.
pub(super) fn is_in(text: &Text) -> bool {
    if !text.lines().flat_map(unquoted).any(|(_, mark)| "*|([{".contains(mark)) {
        return false;
    }
    let mut script = Script::new(text.dialect(), false);
    while let Some(statement) = script.next(text) {
        let Body::Value(node) = statement.body else { continue };
        let is_product = |node: &Node<'_>| matches!(node.value, Value::Product(_));
        if node.constructor() == Some(Constructor::Ideal)
            || node.bracket() == Some(Bracket::Bars)
            || is_product(&node)
            || node.items().iter().any(is_product)
            || (script.scope.ring.is_defined() && node.height() < 2)
        {
            return true;
        }
    }
    false
}

/// The ideals of a text. Those that a function makes come first: beside them, all else is passed over.
pub(super) fn read(text: &Text, request: Request) -> Drafts<Ideal> {
    let format = request.format.unwrap_or(Format::Auto);
    let mut script = Script::new(text.dialect(), false);
    let (mut objects, mut lists, mut loose) = (Vec::new(), Vec::new(), Vec::new());
    let (mut unused, mut cause, mut has_typed_ideal) = (BTreeSet::new(), None, false);
    let fail = |misread| Drafts::of(vec![Draft::new(None, Err(misread))]);
    while let Some(statement) = script.next(text) {
        statement.used.iter().for_each(|at| _ = unused.remove(at));
        unused.insert(statement.value_at);
        // The replies of a session print a typed ideal back, in a form that may have lost its exponents.
        if has_typed_ideal && !statement.is_prompted && statement.joint != Joint::SameLine {
            continue;
        }
        let draft = |node| {
            (statement.value_at, Draft::new(statement.name(), of_node(node, &script.scope.ring, format)))
        };
        match &statement.body {
            Body::Value(node) if node.constructor() == Some(Constructor::Ideal) => {
                has_typed_ideal |= statement.is_prompted;
                objects.push(draft(node));
            }
            Body::Value(node) if node.bracket().is_some() => {
                let mut list = draft(node);
                // Lists of variables, one after another, may be the supports of one ideal's generators.
                let has_only_variables = node.items().iter().all(|item| item.text().is_some());
                if let Ok(ideal) = &mut list.1.outcome
                    && has_only_variables
                    && statement.names.is_empty()
                    && !lists.is_empty()
                {
                    ideal.remarks.add(node.at, Remark::ListsOfVariables);
                }
                lists.push(list);
            }
            // Macaulay2 prints exponents and subscripts on lines of their own.
            Body::Value(node) if node.bare_word().is_some_and(is_number) && statement.names.is_empty() => {
                return fail(Fault::from(MonomialFault::RaisedExponents).at(node.at));
            }
            Body::Value(node) if node.height() < 2 && !node.text().is_some_and(is_number) => {
                loose.push((statement.names, node.clone()));
            }
            _ => match statement.body {
                Body::Damaged(_)
                    if text.as_str()[statement.at..].starts_with(|c: char| c.is_ascii_digit()) =>
                {
                    return fail(Fault::from(MonomialFault::RaisedExponents).at(statement.at));
                }
                Body::Damaged(misread) => return fail(misread),
                Body::Other(misread) => cause = Some(misread),
                Body::Value(node) => cause = Some(Fault::from(MonomialFault::NotAnIdeal).at(node.at)),
            },
        }
    }
    let mut drafts = if objects.is_empty() { lists } else { objects };
    drafts.retain(|(at, _)| unused.remove(at));
    if drafts.is_empty() {
        // Among monomials with no list around them, a statement that is not understood may be a generator.
        if loose.is_empty() || cause.is_some() {
            return fail(cause.unwrap_or_else(|| MonomialFault::NotAnIdeal.into()));
        }
        if let Some((_, second)) =
            loose[1..].iter().find(|(names, _)| names.iter().any(|name| name.starts_with("ideal ")))
        {
            return fail(Fault::from(MonomialFault::SecondIdeal).at(second.at));
        }
        loose.iter().for_each(|(_, node)| _ = unused.remove(&node.at));
        let list =
            Node::list(loose[0].1.at, Bracket::Round, loose.into_iter().map(|(_, node)| node).collect());
        drafts.push((list.at, Draft::new(None, of_node(&list, &script.scope.ring, format))));
    }
    if let Some(first) = drafts.iter_mut().find_map(|(_, draft)| draft.outcome.as_mut().ok()) {
        unused
            .into_iter()
            .for_each(|at| first.remarks.add(at, Remark::Skipped(excerpt(&text.as_str()[at..]))));
    }
    Drafts::of(drafts.into_iter().map(|(_, draft)| draft).collect())
}

/// The ideal of a constructor or of a list of monomials.
pub(super) fn of_node(node: &Node<'_>, ring: &Ring, format: Format) -> Result<Noted<Ideal>, Misread> {
    let generators = match (&node.value, node.items()) {
        (Value::Object(Constructor::Ideal, arguments), _) => match arguments.as_slice() {
            [only] if only.bracket().is_some() || only.constructor().is_some() => {
                return of_node(only, ring, format);
            }
            _ => return of_node(&Node::list(node.at, Bracket::Round, arguments.clone()), ring, format),
        },
        // `edgeIdeal graph {a*b, b*c}`, and a matrix with one row.
        (Value::Object(Constructor::Graph, arguments), _) if arguments.len() == 1 => {
            return of_node(&arguments[0], ring, format);
        }
        // Sage's `(x^2, x*y)*R`.
        (_, [Node { value: Value::Product(factors), .. }]) if is_list_times_ring(factors, ring) => {
            return of_node(&factors[0], ring, format);
        }
        (_, [row]) if row.bracket().is_some() => return of_node(row, ring, format),
        (_, []) => return fault_at(node.at, MonomialFault::NotAnIdeal),
        (_, generators) => generators,
    };
    let words = Words::of(node, format == Format::Macaulay2);
    let mut monomials = Vec::new();
    for generator in generators {
        let monomial = collect_powers(monomial::read(generator, ring, words)?)
            .or_else(|fault| fault_at(generator.at, fault))?;
        if let Some(variables) = ring.variables()
            && let Some((unknown, _)) = monomial.iter().find(|power| !variables.contains(&power.0))
        {
            return fault_at(generator.at, MonomialFault::UnknownVariable(excerpt(unknown)));
        }
        monomials.push(monomial);
    }
    let named = monomials.iter().flatten().map(|power| &power.0);
    let variables = ring.variables().into_iter().flatten().chain(named).unique().cloned();
    let variables = variables.sorted_by(|a, b| natural_order(a, b)).collect();
    let mut remarks = Remarks::default();
    if let Some(variable) = monomial::possible_power(&monomials).filter(|_| ring.variables().is_none()) {
        remarks.add(node.at, Remark::PossiblePower(excerpt(variable)));
    }
    Ok(Noted { value: Ideal { variables, generators: monomials }, remarks })
}

fn is_list_times_ring(factors: &[Node<'_>], ring: &Ring) -> bool {
    let is_ring = |name: &str| ring.variables().is_some_and(|variables| !variables.contains(name));
    matches!(factors, [list, name] if list.bracket().is_some() && name.bare_word().is_some_and(is_ring))
}

/// The monomial with each variable once, where it first stands, and with no exponent 0.
fn collect_powers(monomial: Monomial) -> Result<Monomial, MonomialFault> {
    let mut exponents = monomial
        .iter()
        .map(|(variable, exponent)| (variable, u64::from(*exponent)))
        .into_grouping_map()
        .sum();
    let powers = monomial.iter().filter_map(|(variable, _)| exponents.remove_entry(variable));
    let checked = |(variable, exponent): (&String, u64)| {
        Ok((
            variable.clone(),
            exponent.try_into().map_err(|_| MonomialFault::HugeExponent(excerpt(variable)))?,
        ))
    };
    powers.filter(|power| power.1 > 0).map(checked).collect()
}
