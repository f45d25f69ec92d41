//! polymake's plain files: sections such as `FACETS` and `VERTEX_LABELS`, each a keyword and the lines below.

use shellcount_scan::name::is_digits;

use super::fault::ComplexFault;
use super::sets::Sets;
use crate::read::Text;
use crate::read::error::{Misread, excerpt, fault_at};
use crate::read::syntax::SyntaxFault;

/// The sections that list the facets, in order of preference. Those of a matroid are its bases.
const FACET_SECTIONS: [&str; 3] = ["FACETS", "INPUT_FACES", "BASES"];

fn is_keyword(line: &str) -> bool {
    line.len() > 2
        && line.starts_with(|c: char| c.is_ascii_uppercase())
        && line.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_' | b'.'))
}

/// Whether a text is in sections.
pub(super) fn is_in_sections(text: &Text) -> bool {
    let starts = |line: &str| {
        ["_application", "_version", "_type", "name: ", "type: "].iter().any(|start| line.starts_with(start))
    };
    let mut lines = text.lines().peekable();
    let Some(&first) = lines.peek() else { return false };
    let has_facets = || {
        let mut from_facets = lines.skip_while(|&line| !FACET_SECTIONS.contains(&line));
        from_facets.nth(1).is_some_and(|line| line.starts_with('{') && !line.contains(','))
    };
    first.starts_with("_application") || ((starts(first) || is_keyword(first)) && has_facets())
}

pub(super) fn name(text: &Text) -> Option<&str> {
    text.lines().next()?.strip_prefix("name: ")
}

pub(super) fn read(text: &Text) -> Result<Sets, Misread> {
    let kind =
        text.lines().find_map(|line| line.strip_prefix("_type ").or_else(|| line.strip_prefix("type: ")));
    if let Some(kind) = kind.filter(|kind| !kind.contains("SimplicialComplex") && !kind.ends_with("Matroid"))
    {
        return fault_at(text.offset(kind), ComplexFault::PolymakeType(excerpt(kind)));
    }
    let facets = FACET_SECTIONS.iter().find_map(|keyword| section(text, keyword).transpose());
    let facets = facets.ok_or(ComplexFault::NoFacets)??;
    let mut sets = Sets::default();
    for line in facets {
        let Some(inside) = line.strip_prefix('{').and_then(|line| line.strip_suffix('}')) else {
            let fault = if line.starts_with('{') {
                SyntaxFault::NeverClosed
            } else {
                SyntaxFault::Unexpected(excerpt(line))
            };
            return fault_at(text.offset(line), fault);
        };
        sets.open(text.offset(line))?;
        for word in inside.split([' ', '\t', ',']).filter(|word| !word.is_empty()) {
            if !is_digits(word) {
                return fault_at(text.offset(word), SyntaxFault::Unexpected(excerpt(word)));
            }
            sets.add(word, text.offset(word))?;
        }
    }
    if let Some(lines) = section(text, "VERTEX_LABELS")?.or(section(text, "VERTEX_INDICES")?) {
        let at = lines.first().map_or(0, |line| text.offset(line));
        sets.relabel(&lines.into_iter().flat_map(labels).collect::<Vec<_>>(), at);
    }
    Ok(sets)
}

/// The lines from `keyword` to the next one.
fn section<'a>(text: &'a Text, keyword: &str) -> Result<Option<Vec<&'a str>>, Misread> {
    let mut lines = text.lines().skip_while(|&line| line != keyword);
    if lines.next().is_none() {
        return Ok(None);
    }
    match lines.clone().find(|&line| line == keyword) {
        Some(second) => fault_at(text.offset(second), ComplexFault::FacetsTwice),
        None => Ok(Some(lines.take_while(|line| !is_keyword(line)).collect())),
    }
}

/// Spaces part the labels, but not inside one such as `{0 1}`.
fn labels(line: &str) -> Vec<String> {
    let mut depth = 0;
    let parts = |character| {
        depth +=
            i32::from(matches!(character, '{' | '(' | '[')) - i32::from(matches!(character, '}' | ')' | ']'));
        depth == 0 && matches!(character, ' ' | '\t')
    };
    line.split(parts).filter(|label| !label.is_empty()).map(str::to_owned).collect()
}
