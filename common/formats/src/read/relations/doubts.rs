//! Lines that fit the grammar of relations, and may yet be a title, a remark, sizes or labels. They get a warning.

use std::collections::HashMap;

use itertools::Itertools;
use shellcount_scan::name::{is_digits, is_symbol};

use super::lines::{Form, Line};
use crate::read::Text;
use crate::read::error::excerpt;
use crate::read::syntax::{Node, Value};
use crate::read::table::note_stray_word;
use crate::read::warning::{Remark, Remarks};

pub(super) fn note_doubts(text: &Text, lines: &[Line<'_>], guesses_header: bool, remarks: &mut Remarks) {
    let Some((first, rest)) = lines.split_first() else { return };
    let names = || lines.iter().flat_map(Line::names);
    let members = names().flat_map(|name| [name].into_iter().chain(name.items()));
    let uses: HashMap<_, _> = members.filter_map(Node::name).counts();
    let is_apart = |line: &Line<'_>| line.names().filter_map(Node::name).all(|name| uses[&name] == 1);
    let line_number = text.place(first.at).line;

    // A title or a remark reads as a pair or a lone name, among relations that are written in another way.
    let forms = lines.iter().map(|line| line.form).filter(|&form| form != Form::Lone).counts();
    let usual =
        [Form::Chains, Form::Neighbours, Form::CommaPair].into_iter().find(|form| forms.contains_key(form));
    let is_stray = |line: &&Line<'_>| {
        let is_call = line.names().any(|name| matches!(name.value, Value::Call(..)));
        let is_wordy = line.names().any(|name| name.text().is_some_and(|name| !is_symbol(name)));
        let may_be_title = line.at == first.at && guesses_header;
        usual.is_some_and(|usual| usual != line.form)
            && (is_call || (is_wordy && (line.form != Form::Lone || may_be_title)))
            && is_apart(line)
    };
    match lines.iter().find(is_stray) {
        Some(line) if line.at == first.at && guesses_header => {
            remarks.add(line.at, Remark::PerhapsHeader(line_number))
        }
        Some(line) => remarks.add(line.at, Remark::StrayLine),
        None if !forms.contains_key(&Form::Chains) => {
            note_stray_word(names().filter_map(|name| Some((name.text()?, name.at))), remarks);
        }
        None => {}
    }
    let is_size = |number: &usize| *number == rest.len() || *number + first.items.len() == uses.len();
    if guesses_header
        && !rest.is_empty()
        && is_apart(first)
        && first.numbers().is_some_and(|numbers| numbers.iter().all(is_size))
        && names().any(|name| first.form == Form::Lone || !name.text().is_some_and(is_digits))
    {
        remarks.add(first.at, Remark::Sizes(line_number));
    }
    let is_dashed =
        |name: &Node<'_>| name.text().is_some_and(|name| name.trim_start_matches('-').contains('-'));
    if !forms.contains_key(&Form::Chains) && names().all(is_dashed) && uses.values().all(|&count| count == 1)
    {
        remarks.add(first.at, Remark::DashedName(excerpt(first.items[0].text().unwrap_or_default())));
    }
    let is_labelled_pair = |line: &Line<'_>| {
        let [label, pair @ ..] = line.items.as_slice() else { return false };
        let size = pair.iter().map(|name| name.items().len().max(1)).sum::<usize>();
        line.form == Form::Neighbours && size == 2 && label.name().is_some_and(|name| uses[&name] == 1)
    };
    if lines.iter().all(is_labelled_pair) {
        remarks.add(first.at, Remark::LabelledPairs);
    }
}
