//! The posets or graphs among the statements of a script.
//!
//! Those that a function makes come first, then lists of lists and dictionaries. Failing both, the flat lists
//! together are one list, as the rows of a printed matrix are. All other statements are passed over with a warning.

use std::collections::HashSet;

use itertools::Itertools;
use shellcount_scan::name::is_digits;

use super::fault::RelationFault;
use super::lists::{self, Context};
use super::readings::Reading;
use crate::read::error::{Misread, excerpt, fault_at};
use crate::read::syntax::{Body, Bracket, Constructor, Dialect, Node, Script, Statement, Value};
use crate::read::warning::{Remark, Remarks};
use crate::read::{Format, Text};

/// One poset or graph of a script.
pub(super) struct Candidate {
    pub name: Option<String>,
    pub readings: Vec<Reading>,
    /// Whether a function makes it.
    pub is_object: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Other,
    Number,
    FlatList,
    DeepList,
    Object,
}

fn node<'s, 'a>(statement: &'s Statement<'a>) -> Option<&'s Node<'a>> {
    if let Body::Value(node) = &statement.body { Some(node) } else { None }
}

fn rank(statement: &Statement<'_>, is_graph: bool) -> Rank {
    let Some(node) = node(statement) else { return Rank::Other };
    let is_edge =
        |item: &Node<'_>| is_graph && matches!(item.value, Value::Compound(name) if name.contains('*'));
    match &node.value {
        Value::Object(Constructor::Graph | Constructor::Poset { .. }, _) => Rank::Object,
        Value::Object(..) => Rank::DeepList,
        Value::List(_, items) if node.height() > 1 || node.is_record() || items.iter().any(is_edge) => {
            Rank::DeepList
        }
        Value::List(..) => Rank::FlatList,
        Value::Word(word)
            if is_digits(word) && statement.name().is_none_or(|name| name.eq_ignore_ascii_case("n")) =>
        {
            Rank::Number
        }
        _ => Rank::Other,
    }
}

/// None if the text holds no list.
pub(super) fn read(text: &Text, is_graph: bool) -> Vec<Candidate> {
    if !text.as_str().contains(['[', '{', '(', '|']) {
        return Vec::new();
    }
    let fail = |misread: Result<_, Misread>| {
        vec![Candidate {
            name: None,
            readings: vec![Reading::usual(Format::Lists, misread)],
            is_object: false,
        }]
    };
    let mut script =
        Script::new(Dialect { has_signs: true, has_single_dash: is_graph, ..text.dialect() }, false);
    let (mut statements, mut used) = (Vec::new(), HashSet::new());
    while let Some(statement) = script.next(text) {
        if let Body::Damaged(misread) = statement.body {
            return fail(Err(misread));
        }
        used.extend(statement.used.iter().copied().filter(|_| node(&statement).is_some()));
        statements.push(statement);
    }
    statements.retain(|statement| !used.contains(&statement.value_at));
    let ranks = statements.iter().map(|statement| rank(statement, is_graph)).collect_vec();
    let top = ranks.iter().copied().max().unwrap_or(Rank::Other);
    let with_rank =
        |rank| statements.iter().zip(&ranks).filter(move |pair| *pair.1 == rank).map(|pair| pair.0);
    if top < Rank::FlatList {
        let longest = statements.into_iter().max_by_key(|statement| statement.end - statement.at);
        return if let Some(Body::Other(misread)) = longest.map(|statement| statement.body) {
            fail(Err(misread))
        } else {
            Vec::new()
        };
    }

    let context = Context::new(is_graph, &script.scope.ring);
    let mut taken: HashSet<_> = with_rank(top).map(|statement| statement.at).collect();
    let mut candidates = Vec::new();
    let mut add = |statement: &Statement<'_>, readings| {
        candidates.push(Candidate {
            name: statement.name().map(str::to_owned),
            readings,
            is_object: top == Rank::Object,
        });
    };
    let together = |at, nodes| lists::read(&Node::list(at, Bracket::Round, nodes), context);
    if top == Rank::FlatList {
        let rows = with_rank(top).collect_vec();
        if let Some(named) = rows[1..].iter().find(|row| !row.names.is_empty()) {
            return fail(fault_at(named.at, RelationFault::NotAPair));
        }
        add(rows[0], together(rows[0].at, rows.iter().filter_map(|row| node(row).cloned()).collect()));
    } else {
        // The only list may have the elements or their number beside it.
        let is_only = top == Rank::DeepList && taken.len() == 1;
        let companion = with_rank(Rank::FlatList).chain(with_rank(Rank::Number)).next().filter(|_| is_only);
        taken.extend(companion.map(|companion| companion.at));
        for (statement, list) in with_rank(top).filter_map(|statement| Some((statement, node(statement)?))) {
            let count = statement.name().filter(|name| statement.has_bare_name && is_digits(name));
            let beside = count
                .map(|count| Node::word(statement.at, count.to_owned()))
                .or(companion.and_then(node).cloned());
            let readings = match beside {
                Some(count) if count.text().is_some() => {
                    let mut readings = together(statement.at, vec![count, list.clone()]);
                    readings.retain(|reading| reading.format == Format::Counted);
                    readings.into_iter().chain(lists::read(list, context)).collect()
                }
                Some(elements) => lists::read(
                    &Node::new(statement.at, Value::Object(Constructor::Graph, vec![elements, list.clone()])),
                    context,
                ),
                None => lists::read(list, context),
            };
            add(statement, readings);
        }
    }

    let mut skipped = Remarks::default();
    for statement in statements.iter().filter(|statement| !taken.contains(&statement.at)) {
        skipped.add(statement.at, Remark::Skipped(excerpt(&text.as_str()[statement.at..])));
    }
    let readings = candidates.iter_mut().take(1).flat_map(|first| &mut first.readings);
    readings
        .flat_map(|reading| &mut reading.relations)
        .for_each(|relations| relations.remarks.extend(&skipped));
    candidates
}
