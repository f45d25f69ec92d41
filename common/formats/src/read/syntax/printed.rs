//! Values that a system prints in a form that it could not read back.

use shellcount_scan::lexer::{Bracket, Kind};
use shellcount_scan::name::{is_among, is_digits, tidy};

use super::call::Constructor;
use super::fault::SyntaxFault;
use super::parser::Parser;
use super::tree::{Node, Value};
use crate::read::error::{Misread, fault_at};

/// A row of a matrix of Macaulay2, such as `| x_1x_2 abc |`, at whose first bar `parser` stands.
pub(super) fn row<'a>(parser: &mut Parser<'a, '_>) -> Result<Node<'a>, Misread> {
    let at = parser.take().at;
    let mut entries = Vec::new();
    loop {
        let token = parser.take();
        parser.count_node(token.at)?;
        match token.kind {
            Kind::Word(word) => entries.push(Node::word(token.at, tidy(word))),
            Kind::Bar => return Ok(Node::list(at, Bracket::Bars, entries)),
            Kind::End => return fault_at(at, SyntaxFault::NeverClosed),
            _ => return parser.unexpected(token),
        }
    }
}

/// Sage's `Simplicial complex with vertex set (1, 2) and facets {(1, 2)}`, which starts at byte `at`.
pub(super) fn sage_complex<'a>(parser: &mut Parser<'a, '_>, at: usize) -> Result<Node<'a>, Misread> {
    loop {
        match parser.token.kind {
            Kind::Word("facets") => break,
            Kind::Open(_) => drop(parser.factor()?),
            Kind::Word(word) if is_digits(word) || is_among(word, "complex with vertex set vertices and") => {
                parser.take();
            }
            _ => return parser.unexpected(parser.token),
        }
    }
    let is_counted = parser.text()[..parser.token.at].trim_end().ends_with(|c: char| c.is_ascii_digit());
    parser.take();
    if is_counted {
        return fault_at(at, SyntaxFault::SageSummary);
    }
    Ok(Node::new(at, Value::Object(Constructor::Complex, vec![parser.factor()?])))
}

/// The `count` items that Julia prints below a heading at byte `at`, one on each line.
pub(super) fn julia_items<'a>(
    parser: &mut Parser<'a, '_>,
    at: usize,
    count: usize,
) -> Result<Node<'a>, Misread> {
    let mut items = Vec::new();
    while items.len() < count {
        if parser.token.kind == Kind::End || !parser.token.starts_line {
            return fault_at(at, SyntaxFault::Announced { announced: count, found: items.len() });
        }
        items.push(parser.keyed_value()?);
    }
    Ok(Node::list(at, Bracket::Square, items))
}

/// The list in `[3->5,3:{{0,1,2},...}]`, as older versions of TOPCOM write it, if `parser` stands at one.
pub(super) fn topcom_list<'a>(parser: &mut Parser<'a, '_>) -> Result<Option<Node<'a>>, Misread> {
    let (text, at) = (parser.text(), parser.token.at);
    let rest = text[at + 1..].trim_start_matches(|c: char| c.is_ascii_digit() || "->,".contains(c));
    if !rest.starts_with(":{{") {
        return Ok(None);
    }
    parser.jump(text.len() - rest.len() + 1);
    let facets = parser.factor()?;
    match parser.take().kind {
        Kind::Close(Bracket::Square) => Ok(Some(facets)),
        _ => fault_at(at, SyntaxFault::NeverClosed),
    }
}

/// The list at whose brace `parser` stands, if it is printed with its subscripts on lines of their own:
///
/// ```text
/// o4 = {x  x  , x x x }
///        10 11   1 2 3
/// ```
pub(super) fn lowered_subscripts<'a>(parser: &mut Parser<'a, '_>) -> Result<Option<Node<'a>>, Misread> {
    const MAX_PREFIX: usize = 80;
    let (text, open) = (parser.text(), parser.token.at);
    let before =
        text.as_bytes()[..open].iter().rev().take_while(|&&byte| byte != b'\n').take(MAX_PREFIX).count();
    if before == MAX_PREFIX || !text[open + 1..].starts_with(char::is_alphabetic) {
        return Ok(None);
    }
    let mut lines = text[open - before..].split_inclusive('\n').peekable();
    let (mut start, mut from) = (open - before, before + 1);
    let mut typed = String::new();
    while let Some(upper) = lines.next() {
        let lower = lines.next_if(|lower| are_subscripts(upper.as_bytes(), lower.trim_end().as_bytes()));
        if lower.is_none() && typed.is_empty() {
            return Ok(None);
        }
        start += upper.len() + lower.map_or(0, str::len);
        let mut subscripts = lower.unwrap_or_default().trim_end().as_bytes();
        subscripts = &subscripts[from.min(subscripts.len())..];
        for (column, character) in
            upper[from..].char_indices().filter(|_| !upper.trim_start().starts_with("--"))
        {
            let is_lowered = |column: Option<usize>| {
                column.and_then(|column| subscripts.get(column)).is_some_and(|&byte| byte != b' ')
            };
            if is_lowered(Some(column)) && !is_lowered(column.checked_sub(1)) {
                let index: String = subscripts[column..]
                    .iter()
                    .take_while(|&&byte| byte != b' ')
                    .map(|&byte| char::from(byte))
                    .collect();
                typed += &if is_digits(&index) {
                    format!("_{index}*")
                } else {
                    format!("_({})*", index.replace(',', ";"))
                };
            }
            typed.extend((!character.is_whitespace()).then_some(character));
        }
        from = 0;
        if let Some(inside) = typed.strip_suffix('}') {
            let monomial = |monomial: &str| {
                let variables = monomial.split('*').filter(|variable| !variable.is_empty());
                let factors = variables.map(|variable| Node::word(open, variable.replace(';', ",")));
                Node::new(open, Value::Product(factors.collect()))
            };
            let is_tidy = inside.chars().all(|c| c.is_alphanumeric() || "_*(),;'".contains(c));
            let monomials = inside.split(',').map(monomial).collect();
            if !is_tidy {
                break;
            }
            parser.jump(start);
            return Ok(Some(Node::list(open, Bracket::Brace, monomials)));
        }
        if upper.trim().is_empty() || upper.contains('}') {
            break;
        }
    }
    fault_at(open, SyntaxFault::NeverClosed)
}

/// Whether `lower` holds only numbers, each of which starts just after a letter of `upper`, under its spaces.
fn are_subscripts(upper: &[u8], lower: &[u8]) -> bool {
    let fits = |(column, &byte): (usize, &u8)| {
        let is_start = column == 0 || lower[column - 1] == b' ';
        let follows_letter = column > 0 && upper.get(column - 1).is_some_and(u8::is_ascii_alphabetic);
        byte == b' '
            || (matches!(byte, b'0'..=b'9' | b',')
                && matches!(upper.get(column), None | Some(b' ' | b'\n'))
                && (!is_start || follows_letter))
    };
    !lower.is_empty() && lower.iter().enumerate().all(fits)
}
