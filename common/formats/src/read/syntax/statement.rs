//! One statement: the separators before it, the names in front of its value, and that value.

use shellcount_scan::lexer::{Kind, Lexer, Token};
use shellcount_scan::name::tidy;

use super::call::{Constructor, constructor};
use super::fault::SyntaxFault;
use super::parser::Parser;
use super::ring::Ring;
use super::tree::{Node, Value};
use super::{printed, session};
use crate::read::Text;
use crate::read::error::{Misread, excerpt, fault_at};

pub struct Statement<'a> {
    /// The byte at which it starts, after any prompt.
    pub at: usize,
    /// The byte after it.
    pub end: usize,
    /// The byte at which its value starts.
    pub value_at: usize,
    /// The names in front, but for those of a session's outputs. All but the last are headings.
    pub names: Vec<String>,
    /// Whether the last name has no `=` after it, so that it may be a stray word or a function.
    pub has_bare_name: bool,
    pub is_prompted: bool,
    /// Whether it is one member of a long list.
    pub is_member: bool,
    pub joint: Joint,
    /// Where the values start that were put in the place of its variables.
    pub used: Vec<usize>,
    pub body: Body<'a>,
}

pub enum Body<'a> {
    /// A list, a monomial, an object, or a lone word or string.
    Value(Node<'a>),
    /// What starts like a list or a constructor, and has a fault.
    Damaged(Misread),
    /// Code or prose, with the reason why it is not a value.
    Other(Misread),
}

/// How a statement stands to the one before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Joint {
    SameLine,
    /// On a new line, after a comma.
    Wrapped,
    NewLine,
}

impl Statement<'_> {
    /// Whether it starts as no whole list of lists does: with one opening bracket, a closing one, or an operator.
    pub fn is_fragment(&self, text: &Text) -> bool {
        let mut lexer = Lexer::scout(text.as_str(), self.at);
        match [lexer.next().kind, lexer.next().kind, lexer.next().kind] {
            [Kind::Open(_), Kind::Word(_), third] => matches!(third, Kind::Comma | Kind::Close(_)),
            [first, ..] => !matches!(first, Kind::Open(_) | Kind::Word(_) | Kind::Bar),
        }
    }

    pub fn name(&self) -> Option<&str> {
        self.names.last().map(String::as_str)
    }
}

/// Moves `lexer` to the next statement. Gives its first token, and how it is joined to the last.
pub(super) fn skip_separators<'a>(lexer: &mut Lexer<'a>) -> (Token<'a>, Joint) {
    let (mut joint, mut has_comma) = (Joint::SameLine, false);
    loop {
        let mut after = *lexer;
        let token = after.next();
        if token.starts_line {
            joint = if has_comma { Joint::Wrapped } else { Joint::NewLine };
        }
        let is_spaced = || lexer.text[after.at..].chars().next().is_none_or(|next| " \n\t$\\".contains(next));
        match token.kind {
            Kind::Comma => has_comma = true,
            Kind::Semicolon => {}
            Kind::Word("and") | Kind::Other('.') | Kind::Key if is_spaced() => {}
            Kind::Other('-' | '•') | Kind::Star if token.starts_line && is_spaced() && !has_comma => {}
            _ => return (token, joint),
        }
        *lexer = after;
    }
}

/// Moves `lexer` to the value of a statement. Gives the names before it, and whether the last has no `=`.
pub(super) fn read_names(lexer: &mut Lexer<'_>, starts_line: bool) -> (Vec<String>, bool) {
    const MAX_NAMES: usize = 4;
    if lexer.peek().kind == Kind::Word("return") {
        lexer.next();
    }
    let mut names = Vec::new();
    loop {
        lexer.at = lexer.peek().at;
        let rest = &lexer.text[lexer.at..];
        if names.len() == MAX_NAMES
            || session::julia_heading(rest).is_some()
            || Ring::parse(rest, false).is_some()
        {
            return (names, false);
        }
        if let Some((name, length)) = session::label(rest) {
            names.push(if name.contains("_{") { tidy(name).into_owned() } else { name.to_owned() });
            lexer.at += length;
        } else if let Some((name, length)) =
            session::bare_label(rest).filter(|_| names.is_empty() && starts_line)
        {
            lexer.at += length;
            return (vec![name.trim_end_matches(',').to_owned()], true);
        } else {
            return (names, false);
        }
    }
}

/// The value of a statement, which nothing may follow on its line but a separator or another statement.
pub(super) fn whole_value<'a>(parser: &mut Parser<'a, '_>) -> Result<Node<'a>, Misread> {
    let (source, at) = (parser.text(), parser.token.at);
    if let Some((count, length)) = session::julia_heading(&source[at..]) {
        parser.jump(at + length);
        return printed::julia_items(parser, at, count);
    }
    let mut node = parser.value()?;
    let is_list = node.bracket().is_some();
    let rest = |parser: &Parser<'_, '_>| session::head(&source[parser.token.at..]).trim_end();
    // A simplex and its filtration value, as in `[0, 1] -> 0.5` or `[0, 1] 0.5`.
    if is_list && !parser.token.starts_line && parser.token.kind == Kind::Key && rest(parser) != ":" {
        parser.take();
        node = Node::new(at, Value::Pair(Box::new((node, parser.value()?))));
    } else if is_list
        && !parser.token.starts_line
        && rest(parser).contains('.')
        && rest(parser).parse::<f64>().is_ok()
    {
        node = Node::new(at, Value::Pair(Box::new((node, parser.value()?))));
    }
    // Sage prints `Ideal (x*y) of Multivariate Polynomial Ring in x, y over Rational Field`.
    if node.constructor() == Some(Constructor::Ideal) && parser.token.kind == Kind::Word("of") {
        parser.jump(
            source[parser.token.at..].find('\n').map_or(source.len(), |length| parser.token.at + length),
        );
    }
    let is_whole = parser.token.starts_line
        || match parser.token.kind {
            Kind::End | Kind::Semicolon | Kind::Comma => true,
            // Maple ends a statement with a colon.
            Kind::Key => rest(parser) == ":",
            Kind::Other('.') => !source[parser.token.at + 1..].starts_with(char::is_alphabetic),
            Kind::Open(_) | Kind::Word("and") => is_list,
            Kind::Word(_) => is_list && session::starts_with_name(&source[parser.token.at..]),
            _ => false,
        };
    match &node.value {
        Value::Call(function, _) => fault_at(node.at, SyntaxFault::Function(excerpt(function))),
        Value::Word(function)
            if !is_whole && matches!(parser.token.kind, Kind::Word(next) if constructor(next).is_some()) =>
        {
            fault_at(at, SyntaxFault::Function(excerpt(function)))
        }
        _ if !is_whole && node.text().is_some() => {
            fault_at(at, SyntaxFault::Unexpected(excerpt(&source[at..])))
        }
        _ if !is_whole => parser.unexpected(parser.token),
        Value::List(..) => parser.resolve(node),
        _ => Ok(node),
    }
}
