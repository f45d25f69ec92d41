//! A text as a series of statements, each with the names in front of its value.
//!
//! A statement is a value, a damaged value, or something else: a line of code, a title, a system's reply. A
//! fault costs one statement, and reading goes on at the next.

use shellcount_scan::lexer::{Bracket, Dialect, Kind, Lexer, Token};

use super::fault::SyntaxFault;
use super::parser::Parser;
use super::recovery::{end_of_statement, end_on_line, is_comprehension, is_damaged_value, next_entry};
use super::ring::Ring;
use super::scope::Scope;
use super::session;
use super::statement::{Body, Joint, Statement, read_names, skip_separators, whole_value};
use crate::read::Text;
use crate::read::error::Fault;

/// A list of lists of lists with more nodes is read one member at a time.
const MAX_NODES_AT_ONCE: usize = 100_000;

/// A long list whose members are given out one at a time.
struct OpenList {
    at: usize,
    bracket: Bracket,
    name: Option<String>,
    members: usize,
}

/// A place in a text, and what the statements before it have defined.
pub struct Script {
    at: usize,
    dialect: Dialect,
    pub scope: Scope,
    /// Whether a long or damaged list of lists of lists is given out member by member. So it needs little
    /// memory, and a fault costs one member.
    splits_lists: bool,
    open_list: Option<OpenList>,
}

impl Script {
    pub fn new(dialect: Dialect, splits_lists: bool) -> Self {
        Self { at: 0, dialect, scope: Scope::default(), splits_lists, open_list: None }
    }

    /// The next statement. Imports, rings and mere mentions of variables are none.
    pub fn next<'a>(&mut self, text: &'a Text) -> Option<Statement<'a>> {
        loop {
            let mut lexer = Lexer::new(text.as_str(), self.at, self.dialect);
            let statement = if let Some(list) = self.open_list.take() {
                self.member(text, lexer, list)
            } else {
                let (first, joint) = skip_separators(&mut lexer);
                if first.kind == Kind::End {
                    return None;
                }
                self.statement(text, lexer, first, joint)
            };
            if statement.is_some() {
                return statement;
            }
        }
    }

    fn statement<'a>(
        &mut self,
        text: &Text,
        mut lexer: Lexer<'a>,
        first: Token<'_>,
        joint: Joint,
    ) -> Option<Statement<'a>> {
        let source = lexer.text;
        if let Some(length) = session::prompt(&source[first.at..]).filter(|_| first.starts_line) {
            lexer = Lexer { at: first.at + length, is_prompted: true, ..lexer };
        }
        let next = lexer.peek();
        if lexer.is_prompted && next.starts_line {
            self.at = lexer.at;
            return None;
        }
        let at = next.at;
        if let Some(length) = session::preparation(&source[at..]).filter(|&length| length > 0) {
            self.at = at + length;
            return None;
        }
        let (mut names, has_bare_name) = read_names(&mut lexer, first.starts_line);
        let value_at = lexer.at;
        if let Some((ring, length)) = Ring::parse(&source[value_at..], !names.is_empty()) {
            (self.scope.ring, self.at) = (ring, value_at + length);
            return None;
        }
        if let Some(ring) = Ring::after_printed_ideal(&source[value_at..]) {
            self.scope.ring = ring;
        }
        names.retain(|name| !session::is_output(name));

        let mut parser = Parser::new(lexer, &self.scope);
        let long_list = self.splits_lists.then(|| opens_three_levels(lexer)).flatten();
        parser.budget = if long_list.is_some() { MAX_NODES_AT_ONCE } else { parser.budget };
        let value = whole_value(&mut parser);
        let (used, mut end) = (parser.used, parser.end);
        let body = match (value, long_list) {
            (Ok(node), _) => {
                let alias = node.bare_word().and_then(|word| self.scope.definition(word, at));
                let is_list = node.bracket().is_some() || node.constructor().is_some();
                if let Some(name) = names.last().filter(|_| is_list || alias.is_some()) {
                    self.scope.define(name, value_at, end);
                }
                if alias.is_some() {
                    self.at = end;
                    return None;
                }
                Body::Value(node)
            }
            (Err(_), Some(bracket)) if !is_comprehension(&source[value_at..]) => {
                lexer.next();
                self.at = lexer.at;
                self.open_list = Some(OpenList { at: value_at, bracket, name: names.pop(), members: 0 });
                return None;
            }
            (Err(misread), _) => {
                let indent = text.place(first.at).column - 1;
                let (statement_end, is_balanced) = end_of_statement(lexer, indent);
                if is_damaged_value(lexer, is_balanced, !names.is_empty()) {
                    let is_cut = matches!(misread.fault, Fault::Syntax(SyntaxFault::Unfinished("comment")));
                    end = if is_cut { source.len() } else { next_entry(source, value_at, indent) };
                    Body::Damaged(misread)
                } else {
                    end = statement_end;
                    Body::Other(misread)
                }
            }
        };
        self.at = end;
        let is_prompted = lexer.is_prompted;
        Some(Statement {
            at,
            end,
            value_at,
            names,
            has_bare_name,
            is_prompted,
            is_member: false,
            joint,
            used,
            body,
        })
    }

    fn member<'a>(&mut self, text: &Text, mut lexer: Lexer<'a>, mut list: OpenList) -> Option<Statement<'a>> {
        if lexer.peek().kind == Kind::Comma {
            lexer.next();
        }
        let first = lexer.peek();
        let member = |names, body| Statement {
            at: first.at,
            end: first.at,
            value_at: first.at,
            names,
            has_bare_name: false,
            is_prompted: false,
            is_member: true,
            joint: Joint::Wrapped,
            used: Vec::new(),
            body,
        };
        if first.kind == Kind::Close(list.bracket) {
            lexer.next();
            self.at = lexer.at;
            return None;
        }
        if matches!(first.kind, Kind::End | Kind::Semicolon)
            || session::label(&lexer.text[first.at..]).is_some()
        {
            self.at = lexer.at;
            return Some(member(
                Vec::new(),
                Body::Damaged(Fault::from(SyntaxFault::NeverClosed).at(list.at)),
            ));
        }
        list.members += 1;
        let names = Vec::from_iter(list.name.as_ref().map(|name| format!("{name}[{}]", list.members)));
        let mut parser = Parser::new(lexer, &self.scope);
        let body = parser.value().map_or_else(Body::Damaged, Body::Value);
        self.at = match body {
            Body::Value(_) => parser.end,
            _ => end_on_line(lexer)
                .unwrap_or_else(|| next_entry(lexer.text, first.at, text.place(first.at).column - 1)),
        };
        let is_lost = matches!(body, Body::Damaged(_)) && self.at == lexer.text.len();
        self.open_list = (!is_lost).then_some(list);
        Some(member(names, body))
    }
}

/// The outer bracket, if `lexer` stands at a list of lists of lists, or at a list of JSON objects.
fn opens_three_levels(mut lexer: Lexer<'_>) -> Option<Bracket> {
    use Bracket::{Brace, Square};
    match std::array::from_fn(|_| lexer.next().kind) {
        [Kind::Open(outer @ (Square | Brace)), Kind::Open(Square | Brace), Kind::Open(Square | Brace), _]
        | [Kind::Open(outer @ Square), Kind::Open(Brace), Kind::Quoted(_), Kind::Key] => Some(outer),
        _ => None,
    }
}
