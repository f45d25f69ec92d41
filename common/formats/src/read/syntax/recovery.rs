//! A statement that has a fault: whether it was meant as data, and where reading goes on after it.

use shellcount_scan::lexer::{Bracket, Kind, Lexer, Token};
use shellcount_scan::name::is_digits;

use super::call::constructor;
use super::session::{self, MAX_LENGTH, starts_with_name};

/// Whether `rest` starts with a list that Python or Julia would compute.
pub fn is_comprehension(rest: &str) -> bool {
    session::head(rest).split_once(" for ").is_some_and(|(_, after)| after.contains(" in "))
}

/// Whether the statement at `lexer`, which has a fault, was meant as data.
pub fn is_damaged_value(mut lexer: Lexer<'_>, is_balanced: bool, is_named: bool) -> bool {
    let source = &lexer.text[lexer.at..];
    let tokens: [Token<'_>; 3] = std::array::from_fn(|_| lexer.next());
    match tokens.map(|token| token.kind) {
        [Kind::Unfinished("comment") | Kind::Close(_) | Kind::Ellipsis | Kind::Bar, ..] => true,
        [Kind::Open(_), ..] if !is_balanced => true,
        [Kind::Open(_), second, _] => {
            !is_comprehension(source) && (!is_named || matches!(second, Kind::Open(_)))
        }
        // This goes on with the value before it, as in `+ [[2,3]]`.
        [Kind::Other(_) | Kind::Star | Kind::Assign, Kind::Open(_), _] => true,
        [Kind::Word("Simplicial"), Kind::Word("complex"), _] => true,
        [Kind::Word(function), Kind::Open(bracket), third] => constructor(function).is_some_and(|made| {
            let has_list = bracket != Bracket::Round || matches!(third, Kind::Open(_));
            !is_balanced || (made.makes_complex() && has_list && !is_comprehension(source))
        }),
        // A row of a table, or a monomial.
        [Kind::Word(first), Kind::Word(second), _] if is_digits(first) && is_digits(second) => !is_named,
        [Kind::Word(_), Kind::Star, _] => !is_named,
        _ => session::julia_heading(source).is_some(),
    }
}

/// Whether `line` starts a statement, even if a list above it is still open. It must be indented by at most
/// `indent`.
fn starts_statement(line: &str, indent: usize) -> bool {
    let rest = line.trim_start_matches([' ', '\t']);
    let starts_list = || {
        let mut lexer =
            Lexer::scout(&rest[..(0..=MAX_LENGTH).rfind(|&end| rest.is_char_boundary(end)).unwrap_or(0)], 0);
        rest.starts_with(|c: char| c.is_alphabetic() || "[{(\\".contains(c))
            && matches!(
                (lexer.next().kind, lexer.next().kind, lexer.next().kind),
                (Kind::Open(_) | Kind::Word(_), Kind::Open(_), _)
                    | (Kind::Open(_), Kind::Quoted(_), Kind::Key)
                    | (Kind::Word("Simplicial"), ..)
            )
    };
    line.len() - rest.len() <= indent && (starts_with_name(rest) || starts_list())
}

/// Where to go on after a damaged list that starts at `start`: at the next thing that starts like an entry,
/// after a semicolon or on a line that is indented by at most `indent`.
pub fn next_entry(text: &str, start: usize, indent: usize) -> usize {
    let starts_entry = |&(index, mark): &(usize, &str)| match (mark, &text[start + index + 1..]) {
        (";", rest) => starts_with_name(rest.trim_start_matches([' ', '\t'])),
        (_, line) => starts_statement(line, indent),
    };
    text[start..].match_indices(['\n', ';']).find(starts_entry).map_or(text.len(), |(index, _)| start + index)
}

/// The end of the statement at `lexer`, which need not be understood, and whether its brackets balance.
pub fn end_of_statement(mut lexer: Lexer<'_>, indent: usize) -> (usize, bool) {
    let (start, mut depth, mut is_balanced) = (lexer.at, 0_usize, true);
    loop {
        let (end, token) = (lexer.at, lexer.next());
        let starts_next = || {
            let line = lexer.text[..token.at].rfind('\n').map_or(0, |index| index + 1);
            depth == 0 || starts_statement(&lexer.text[line..], indent)
        };
        match token.kind {
            Kind::End => return (token.at, is_balanced && depth == 0),
            _ if end > start && token.starts_line && starts_next() => {
                return (end, is_balanced && depth == 0);
            }
            Kind::Semicolon if depth == 0 => return (lexer.at, is_balanced),
            Kind::Open(_) => depth += 1,
            Kind::Close(_) if depth > 0 => depth -= 1,
            Kind::Close(_) | Kind::Unfinished("comment") => is_balanced = false,
            _ => {}
        }
    }
}

/// The end of the list that starts at `lexer`, if its brackets balance on its line.
pub fn end_on_line(mut lexer: Lexer<'_>) -> Option<usize> {
    let mut depth = 0;
    loop {
        let token = lexer.next();
        match token.kind {
            _ if token.starts_line && depth > 0 => return None,
            Kind::Open(_) => depth += 1,
            Kind::Close(_) if depth == 1 => return Some(lexer.at),
            Kind::Close(_) if depth > 1 => depth -= 1,
            Kind::End | Kind::Unfinished(_) => return None,
            _ if depth == 0 => return None,
            _ => {}
        }
    }
}
