//! The readings of one tree as relations.
//!
//! | form | example |
//! |---|---|
//! | relations | `[[1,2],[1,3]]`, `{a < b, a < c}`, `{1 -> 2}`, for a graph `{a*b, b*c}` |
//! | a dictionary | `{1: [2,3], 2: []}`, `Dict(1 => [2,3])` |
//! | the elements or their number, and relations | `([1,2,3], [[1,2]])`, `{"nodes": ..., "edges": ...}`, `{[1,2]}, 3` |
//! | adjacency lists | `[[1,2],[3],[3],[]]` |
//! | a matrix | `[[0,1,1],[0,0,1],[0,0,0]]` |

use std::collections::HashSet;

use itertools::Itertools;
use shellcount_scan::name::{is_among, plain_key};

use super::fault::RelationFault;
use super::matrix;
use super::readings::Reading;
use super::relation_set::{Lists, RelationSet, is_group};
use crate::read::Format;
use crate::read::error::{Misread, excerpt, fault_at};
use crate::read::syntax::{Bracket, Constructor, Node, Ring, Sign, SyntaxFault, Value};

const ELEMENT_KEYS: &str = "elements nodes vertices groundset n size";
const RELATION_KEYS: &str = "relations covers coverrelations coveringrelations edges links arcs pairs";

#[derive(Clone, Copy)]
pub(super) struct Context<'r> {
    is_graph: bool,
    ring: &'r Ring,
    /// The function around the list.
    constructor: Option<Constructor>,
}

impl<'r> Context<'r> {
    pub fn new(is_graph: bool, ring: &'r Ring) -> Self {
        Self { is_graph, ring, constructor: None }
    }
}

pub(super) fn read(node: &Node<'_>, context: Context<'_>) -> Vec<Reading> {
    let only = |relations| vec![Reading::usual(Format::Lists, relations)];
    match (&node.value, node.items()) {
        (Value::Object(constructor, arguments), _) => {
            let other = match constructor {
                Constructor::Poset { .. } if context.is_graph => Some("a poset or a directed graph"),
                Constructor::Poset { .. } | Constructor::Graph => None,
                Constructor::Ideal => Some("an ideal"),
                _ => Some("a complex"),
            };
            let context = Context { constructor: Some(*constructor), ..context };
            match (other, arguments.as_slice()) {
                (Some(other), _) => only(fault_at(node.at, RelationFault::OtherObject(other))),
                (_, [argument]) => read(argument, context),
                // Macaulay2's `graph(R, edges)`.
                (_, [ring, edges]) if context.ring.is_defined() && ring.bare_word().is_some() => {
                    read(edges, context)
                }
                // Macaulay2 may give a poset's matrix too.
                (_, [elements, relations] | [elements, relations, _]) => {
                    only(with_elements(elements, relations, context))
                }
                _ => only(fault_at(node.at, RelationFault::NotRelations)),
            }
        }
        (_, []) => only(fault_at(node.at, RelationFault::NotRelations)),
        _ if node.is_record() => record(node, context),
        // What is no pair can only be the list itself, in spare brackets.
        (_, [inner]) if inner.height() > 1 && inner.items().len() != 2 => read(inner, context),
        _ => list(node, context),
    }
}

fn list(node: &Node<'_>, context: Context<'_>) -> Vec<Reading> {
    let items = node.items();
    let as_relations = |lists| {
        let mut set = RelationSet::default();
        add_relations(&mut set, node, lists, context)?;
        with_ring_variables(set, context, node.at)
    };
    if items.iter().any(|item| matches!(item.value, Value::Chain(..))) {
        let mut readings = vec![Reading::usual(Format::Lists, as_relations(Lists::Elements))];
        if has_groups(items) {
            // `{1 -> {2, 3}, 2 -> {}}` is a dictionary.
            let is_rule = |item: &Node<'_>| {
                let Value::Chain(key, links) = &item.value else { return false };
                key.text().is_some() && matches!(&links[..], [(Sign::ARROW, value)] if is_group(value))
            };
            readings.insert(
                usize::from(!items.iter().all(is_rule)),
                Reading::usual(Format::Levels, as_relations(Lists::Groups)),
            );
        }
        return readings;
    }
    let mut readings = vec![Reading::usual(Format::Lists, as_relations(Lists::Elements))];
    if let Some(matrix) = matrix::of_lists(items) {
        if items[0].bracket() == Some(Bracket::Bars) {
            return vec![matrix];
        }
        readings.insert(usize::from(items[0].items().len() <= 2), matrix);
    }
    match items {
        [count, relations] | [relations, count]
            if count.text().is_some() && relations.bracket().is_some() =>
        {
            readings.push(Reading::usual(Format::Counted, with_elements(count, relations, context)));
        }
        [elements, relations]
            if !elements.items().is_empty()
                && (relations.height() > 1
                    || relations.items().iter().all(|item| item.text().is_none())
                        && relations.bracket().is_some()) =>
        {
            // If this fits, the pairs of the other reading are lists of elements and of pairs: hardly names.
            let relations = with_elements(elements, relations, context);
            if relations.is_ok() && !items[1].items().is_empty() {
                readings.clear();
            }
            readings.push(Reading::usual(Format::Lists, relations));
        }
        _ => {}
    }
    for (first, format) in [(0, Format::AdjacencyFrom0), (1, Format::AdjacencyFrom1)] {
        let known = if let Some(Constructor::Poset { first }) = context.constructor { first } else { None };
        if known.is_none_or(|known| known == first) {
            readings.extend(
                adjacency_lists(node, first, context).map(|relations| Reading::usual(format, relations)),
            );
        }
    }
    readings
}

/// Whether some chain has a list beside a sign, and some a word, so that the list may stand for its members.
pub(super) fn has_groups(chains: &[Node<'_>]) -> bool {
    let operands = || chains.iter().flat_map(operands);
    operands().any(is_group) && operands().any(|operand| operand.text().is_some())
}

/// The operands of a chain, or the node itself.
pub(super) fn operands<'n, 'a>(node: &'n Node<'a>) -> impl Iterator<Item = &'n Node<'a>> + Clone {
    let (first, links) = match &node.value {
        Value::Chain(first, links) => (&**first, links.as_slice()),
        _ => (node, &[][..]),
    };
    [first].into_iter().chain(links.iter().map(|link| &link.1))
}

fn add_relations(
    set: &mut RelationSet,
    list: &Node<'_>,
    lists: Lists,
    context: Context<'_>,
) -> Result<(), Misread> {
    if list.bracket().is_none() {
        return fault_at(list.at, RelationFault::NotRelations);
    }
    let has_chains = list.items().iter().any(|item| matches!(item.value, Value::Chain(..)));
    for item in list.items() {
        let field = |keys| {
            item.items()
                .iter()
                .filter_map(Node::field)
                .find(|field| is_among(field.0, keys))
                .map(|field| field.1)
        };
        match (&item.value, item.items(), field("source from").zip(field("target to"))) {
            (.., Some((lower, upper))) => set.add_pair(lower, upper)?,
            (Value::Chain(..), ..) => set.add_chain(item, lists)?,
            (Value::Pair(pair), ..) => set.add_pair(&pair.0, &pair.1)?,
            (Value::Product(ends), ..) if context.is_graph && ends.len() == 2 => {
                set.add_pair(&ends[0], &ends[1])?
            }
            (Value::Compound(product), ..) if context.is_graph && product.matches('*').count() == 1 => {
                let ends: Vec<_> = product.split('*').map(|end| set.named(end, item.at)).try_collect()?;
                set.relate(&ends[..1], Sign::EDGE, &ends[1..], item.at)?;
            }
            (Value::Call(function, _), ..) => {
                return fault_at(item.at, SyntaxFault::Function(excerpt(function)));
            }
            _ if has_chains && item.text().is_some() => set.add_chain(item, lists)?,
            // GUDHI's `([0, 1], 0.5)` is a simplex and its value.
            (_, [simplex, value], _) if simplex.bracket().is_some() && value.is_float() => {
                return fault_at(item.at, RelationFault::OtherObject("a complex"));
            }
            (_, [lower, upper], _) if !has_chains && item.bracket() != Some(Bracket::Bars) => {
                set.add_pair(lower, upper)?
            }
            // Sage lists edges with their labels.
            (_, [lower, upper, label], _) if label.bare_word() == Some("None") => {
                set.add_pair(lower, upper)?
            }
            _ => return fault_at(item.at, RelationFault::NotAPair),
        }
    }
    Ok(())
}

/// In Macaulay2 a graph on the variables of a ring has all of them as vertices.
fn with_ring_variables(
    mut set: RelationSet,
    context: Context<'_>,
    at: usize,
) -> Result<RelationSet, Misread> {
    let variables = context.ring.variables().filter(|_| context.is_graph);
    for variable in variables
        .filter(|variables| set.elements().all(|(name, _)| variables.contains(name)))
        .into_iter()
        .flatten()
    {
        set.named(variable, at)?;
    }
    Ok(set)
}

/// `elements` is a list of all the elements, or their number.
fn with_elements(
    elements: &Node<'_>,
    relations: &Node<'_>,
    context: Context<'_>,
) -> Result<RelationSet, Misread> {
    let mut set = RelationSet::default();
    if let Some(count) = elements.bare_word().and_then(|count| count.parse().ok()) {
        add_relations(&mut set, relations, Lists::Elements, context)?;
        return set.fill_up_to(count, elements.at);
    }
    if elements.bracket().is_none() {
        return fault_at(elements.at, RelationFault::NotRelations);
    }
    for element in elements.items() {
        // NetworkX writes a node as `{"id": 1}`.
        let id = element.items().iter().filter_map(Node::field).find(|field| field.0 == "id");
        set.element(id.map_or(element, |field| field.1))?;
    }
    let listed = set.elements().len();
    add_relations(&mut set, relations, Lists::Elements, context)?;
    let unlisted = set.elements().nth(listed).map(|(name, at)| (excerpt(name), at));
    unlisted.map_or(Ok(set), |(name, at)| fault_at(at, RelationFault::Unlisted(name)))
}

/// An object with a list of relations, or a dictionary from each element to those above or beside it.
fn record(node: &Node<'_>, context: Context<'_>) -> Vec<Reading> {
    let field =
        |keys| node.items().iter().filter_map(Node::field).find(|field| is_among(&plain_key(field.0), keys));
    match (field(ELEMENT_KEYS), field(RELATION_KEYS)) {
        (Some((_, elements)), Some((_, relations))) if !relations.is_record() => {
            vec![Reading::usual(Format::Lists, with_elements(elements, relations, context))]
        }
        (_, Some((_, relations))) => read(relations, context),
        _ => vec![Reading::usual(Format::Lists, dictionary(node))],
    }
}

fn dictionary(node: &Node<'_>) -> Result<RelationSet, Misread> {
    let mut set = RelationSet::default();
    let keys: HashSet<_> = node.items().iter().filter_map(|item| key(item).name()).collect();
    // Either every value is a list, or every value is one element, as in Julia's `[1 => 2, 1 => 3]`.
    let has_lists = node
        .items()
        .iter()
        .any(|item| matches!(&item.value, Value::Pair(pair) if pair.1.bracket().is_some()));
    for item in node.items() {
        let Value::Pair(pair) = &item.value else { return fault_at(item.at, RelationFault::NotAPair) };
        let (lower, value) = &**pair;
        set.element(lower)?;
        if !has_lists {
            set.add_pair(lower, value)?;
        } else if value.bracket().is_none() {
            return fault_at(value.at, RelationFault::NotRelations);
        }
        // In a dictionary of dictionaries, the inner keys are the elements and their values are labels.
        for upper in value.items().iter().map(key) {
            // `{"facets": [[1,2]]}` is not an element below a list.
            if upper.text().is_none()
                && lower.text().is_some()
                && !upper.name().is_some_and(|name| keys.contains(&name))
            {
                return fault_at(upper.at, RelationFault::NotAnElement);
            }
            set.add_pair(lower, upper)?;
        }
    }
    Ok(set)
}

/// The key of a pair, or the node itself.
fn key<'n, 'a>(item: &'n Node<'a>) -> &'n Node<'a> {
    if let Value::Pair(pair) = &item.value { &pair.0 } else { item }
}

/// The relations, if the items of `list` are the upper covers or the neighbours of `first`, `first + 1`, and so on.
fn adjacency_lists(
    list: &Node<'_>,
    first: usize,
    context: Context<'_>,
) -> Option<Result<RelationSet, Misread>> {
    let numbers = |row: &Node<'_>| {
        row.bracket()?;
        row.items().iter().map(|item| item.bare_word()?.parse::<usize>().ok()?.checked_sub(first)).collect()
    };
    let rows: Vec<HashSet<usize>> = list.items().iter().map(numbers).collect::<Option<_>>()?;
    let entries =
        || rows.iter().enumerate().flat_map(|(lower, row)| row.iter().map(move |&upper| (lower, upper)));
    // Sage's `Poset` lets the lists of the last elements be left out.
    let is_sage = first == 0
        && list.bracket() == Some(Bracket::Square)
        && matches!(context.constructor, Some(Constructor::Poset { .. }))
        && list.items().iter().all(|row| row.bracket() == Some(Bracket::Square));
    let loops = entries().filter(|(lower, upper)| lower == upper).count();
    let is_sound = (is_sage || entries().all(|(_, upper)| upper < rows.len()))
        && rows.iter().zip(list.items()).all(|(row, written)| row.len() == written.items().len())
        && (loops == 0 || (loops == rows.len() && !context.is_graph))
        && (!context.is_graph
            || entries().all(|(lower, upper)| rows.get(upper).is_some_and(|row| row.contains(&lower))));
    is_sound.then(|| {
        let mut set = RelationSet::default();
        for (number, row) in (first..).zip(list.items()) {
            let lower = Node::word(row.at, number.to_string());
            set.element(&lower)?;
            row.items().iter().try_for_each(|upper| set.add_pair(&lower, upper))?;
        }
        Ok(set)
    })
}
