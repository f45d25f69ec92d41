//! From tokens to the tree of one value.
//!
//! ```text
//! value   = operand (sign operand)*
//! operand = factor ("*" factor)*  |  a compound name
//! factor  = word | string | list | word list (a call) | a printed form
//! list    = open (item ("," item)* | item*) close, where ";" ends a row
//! item    = value | value key value | value ".." value
//! ```

mod list;
mod variables;

use shellcount_core::limits::{MAX_FACETS, MAX_INCIDENCES, MAX_NESTING, TooLarge};
use shellcount_scan::lexer::{Bracket, Dialect, Kind, Lexer, Token, group, may_be_in_name};
use shellcount_scan::name::{is_among, is_digits, tidy};

pub(super) use self::list::MAX_RANGE;
use super::fault::SyntaxFault;
use super::scope::Scope;
use super::tree::{Node, Value, unquote};
use super::{call, printed};
use crate::read::Text;
use crate::read::error::{Fault, Misread, excerpt, fault_at};

pub struct Parser<'a, 's> {
    lexer: Lexer<'a>,
    /// The next token.
    pub token: Token<'a>,
    /// The byte after the last token that was taken.
    pub end: usize,
    scope: &'s Scope,
    /// Where the values start that were put in the place of variables.
    pub(super) used: Vec<usize>,
    /// How many more nodes may be made.
    pub(super) budget: usize,
    depth: usize,
    /// Whether the next list stands directly in another list.
    is_nested: bool,
}

impl<'a, 's> Parser<'a, 's> {
    pub fn new(mut lexer: Lexer<'a>, scope: &'s Scope) -> Self {
        let (end, token, budget) = (lexer.at, lexer.next(), MAX_INCIDENCES + MAX_FACETS);
        Self { end, token, lexer, scope, used: Vec::new(), budget, depth: 0, is_nested: false }
    }

    /// A parser of `line` alone, which is a slice of `text`.
    pub fn of_line(text: &'a Text, line: &str, dialect: Dialect, scope: &'s Scope) -> Self {
        let at = text.offset(line);
        Self::new(Lexer::new(&text.as_str()[..at + line.len()], at, dialect), scope)
    }

    pub(super) fn text(&self) -> &'a str {
        self.lexer.text
    }

    pub fn take(&mut self) -> Token<'a> {
        self.end = self.lexer.at;
        std::mem::replace(&mut self.token, self.lexer.next())
    }

    pub fn take_if(&mut self, kind: Kind<'_>) -> bool {
        (self.token.kind == kind).then(|| self.take()).is_some()
    }

    /// Goes on at byte `at`.
    pub(super) fn jump(&mut self, at: usize) {
        self.lexer.at = at;
        self.take();
    }

    pub fn unexpected<T>(&self, token: Token<'_>) -> Result<T, Misread> {
        match token.kind {
            Kind::Ellipsis => fault_at(token.at, Fault::Gap("...".to_owned())),
            Kind::Unfinished(what) => fault_at(token.at, SyntaxFault::Unfinished(what)),
            Kind::End => fault_at(self.end, SyntaxFault::NoValue),
            _ => fault_at(token.at, SyntaxFault::Unexpected(excerpt(&self.text()[token.at..]))),
        }
    }

    pub(super) fn count_node(&mut self, at: usize) -> Result<(), Misread> {
        self.budget = self.budget.checked_sub(1).ok_or_else(|| Fault::from(TooLarge::Incidences).at(at))?;
        Ok(())
    }

    /// Whether the next token belongs to the same statement.
    fn goes_on(&self) -> bool {
        self.depth > 0 || !self.token.starts_line
    }

    pub fn value(&mut self) -> Result<Node<'a>, Misread> {
        let first = self.operand()?;
        let mut links = Vec::new();
        while let Kind::Sign(sign) = self.token.kind
            && self.goes_on()
        {
            // `a~>b` and `a<.b` have a sign that is not known, and not a mark in a name.
            let (written, before) = (self.take(), &self.text()[..self.end]);
            let is_longer = before[..written.at].ends_with(['~', '.', ':', '|', '/'])
                || (!self.token.is_spaced && matches!(self.token.kind, Kind::Other('~' | '.' | '/' | '-')))
                || self.text()[written.at..]
                    .strip_prefix("<-")
                    .is_some_and(|rest| rest.starts_with(char::is_alphabetic));
            if is_longer {
                return self.unexpected(written);
            }
            links.push((sign, self.operand()?));
        }
        let at = first.at;
        Ok(if links.is_empty() { first } else { Node::new(at, Value::Chain(Box::new(first), links)) })
    }

    /// A value, or a key and its value.
    pub(super) fn keyed_value(&mut self) -> Result<Node<'a>, Misread> {
        let value = self.value()?;
        if self.token.kind == Kind::Key && self.goes_on() { self.pair(value) } else { Ok(value) }
    }

    fn pair(&mut self, key: Node<'a>) -> Result<Node<'a>, Misread> {
        self.take();
        Ok(Node::new(key.at, Value::Pair(Box::new((key, self.value()?)))))
    }

    pub fn operand(&mut self) -> Result<Node<'a>, Misread> {
        let at = self.token.at;
        let mut node = match self.token.kind {
            Kind::Other(mark) if self.lexer.dialect.has_signs && may_be_in_name(mark) => {
                self.take();
                Node::new(at, Value::Compound(&self.text()[at..self.end]))
            }
            _ => self.factor()?,
        };
        if self.lexer.dialect.has_signs {
            node = self.compound(node)?;
        } else if self.token.kind == Kind::Star && self.goes_on() {
            node = self.product(node)?;
        }
        Ok(Node { end: self.end, ..node })
    }

    /// The monomial that starts with `first`. Python's `x**2` becomes the word `x^2`.
    fn product(&mut self, first: Node<'a>) -> Result<Node<'a>, Misread> {
        let (at, mut factors) = (first.at, vec![first]);
        while self.take_if(Kind::Star) {
            let is_power = self.take_if(Kind::Star);
            let factor = self.factor()?;
            match (factors.last_mut().map(|base| &mut base.value), factor.bare_word()) {
                (Some(Value::Word(base)), Some(power)) if is_power => *base.to_mut() += &format!("^{power}"),
                _ if is_power => return fault_at(factor.at, SyntaxFault::Unexpected("**".to_owned())),
                _ => factors.push(factor),
            }
        }
        Ok(Node::new(at, Value::Product(factors)))
    }

    /// `first`, or the name that it makes with what follows it without a space.
    fn compound(&mut self, first: Node<'a>) -> Result<Node<'a>, Misread> {
        let end = self.end;
        while !self.token.is_spaced && !matches!(first.value, Value::Quoted(_)) {
            match self.token.kind {
                Kind::Word(_) | Kind::Star | Kind::Bar | Kind::Range => drop(self.take()),
                Kind::Other(mark) if may_be_in_name(mark) => drop(self.take()),
                Kind::Key
                    if self.lexer.dialect.has_colon_in_names
                        && self.text()[self.token.at..].starts_with(':') =>
                {
                    self.take();
                }
                Kind::Open(_) => {
                    let (token, group) = (self.token, self.factor()?);
                    if group.height() > 1 || group.name().is_none() {
                        return self.unexpected(token);
                    }
                }
                _ => break,
            }
        }
        if self.end == end {
            return Ok(first);
        }
        match first.name() {
            Some(_) if first.height() <= 1 => {
                Ok(Node::new(first.at, Value::Compound(&self.text()[first.at..self.end])))
            }
            _ => fault_at(end, SyntaxFault::Unexpected(excerpt(&self.text()[end..]))),
        }
    }

    pub(super) fn factor(&mut self) -> Result<Node<'a>, Misread> {
        let token = self.token;
        self.count_node(token.at)?;
        if self.depth >= MAX_NESTING {
            return fault_at(token.at, SyntaxFault::TooDeep);
        }
        self.depth += 1;
        let node = match token.kind {
            Kind::Word(word) => self.after_word(word),
            Kind::Quoted(text) => Ok(Node::new(self.take().at, Value::Quoted(unquote(text)))),
            Kind::EmptySet => Ok(Node::list(self.take().at, Bracket::Brace, Vec::new())),
            Kind::Bar => printed::row(self),
            Kind::Open(bracket) => self.bracketed(bracket),
            _ => self.unexpected(token),
        };
        self.depth -= 1;
        node
    }

    fn bracketed(&mut self, bracket: Bracket) -> Result<Node<'a>, Misread> {
        let at = self.token.at;
        let printed = match (bracket, self.depth) {
            (Bracket::Brace, 1) => printed::lowered_subscripts(self)?,
            (Bracket::Square, 1) => printed::topcom_list(self)?,
            _ => None,
        };
        printed.map_or_else(|| Ok(Node::list(at, bracket, self.items(bracket, false)?)), Ok)
    }

    fn after_word(&mut self, word: &'a str) -> Result<Node<'a>, Misread> {
        let at = self.take().at;
        if is_digits(word) {
            return Ok(Node::word(at, word));
        }
        let rest = &self.text()[self.token.at..];
        match (word, self.token.kind) {
            ("Simplicial", Kind::Word("complex")) => printed::sage_complex(self, at),
            // Perl's `new Array<Set<Int>>(...)`.
            ("new", Kind::Word(class)) if !self.lexer.dialect.has_signs => {
                let rest = rest[class.len()..]
                    .trim_start_matches(|c: char| c.is_ascii_alphabetic() || "<>".contains(c));
                self.jump(self.text().len() - rest.len());
                self.call(at, class)
            }
            (_, Kind::Open(_)) if !self.token.is_spaced => {
                // Julia's `Set{Int64}([1, 2])`.
                let types = group(rest)
                    .filter(|types| types.starts_with('{') && rest[types.len()..].starts_with(['(', '[']));
                if let Some(types) = types.filter(|_| is_among(word, "Set Vector Array Matrix Tuple Dict")) {
                    self.jump(self.token.at + types.len());
                }
                self.call(at, word)
            }
            (_, Kind::Open(_) | Kind::Bar | Kind::Word(_))
                if !self.token.starts_line
                    && !self.lexer.dialect.has_double_dash
                    && call::needs_no_brackets(word) =>
            {
                self.call(at, word)
            }
            _ => Ok(Node::word(at, tidy(word))),
        }
    }

    fn call(&mut self, at: usize, function: &'a str) -> Result<Node<'a>, Misread> {
        let arguments = match self.token.kind {
            Kind::Open(bracket) => Node::list(self.token.at, bracket, self.items(bracket, true)?),
            _ => Node::list(self.token.at, Bracket::Round, vec![self.factor()?]),
        };
        let mut node = call::apply(at, function, arguments, self.scope, |node| self.resolve(node))?;
        // `range(9999)` makes many nodes of one call.
        self.budget = self.budget.saturating_sub(if function == "range" { node.items().len() } else { 0 });
        // Singular's `x(1)^2`.
        if let (Value::Word(variable), Kind::Other('^'), Kind::Word(exponent)) =
            (&mut node.value, self.token.kind, self.lexer.peek().kind)
            && !self.lexer.dialect.has_signs
        {
            *variable.to_mut() += &format!("^{exponent}");
            self.take();
            self.take();
        }
        // Sage's `SimplicialComplex(...).is_shellable()`.
        while node.constructor().is_some() && self.token.kind == Kind::Other('.') && !self.token.is_spaced {
            let mut ahead = self.lexer;
            let (Kind::Word(method), Kind::Open(_), Kind::Close(_)) =
                (ahead.next().kind, ahead.next().kind, ahead.next().kind)
            else {
                break;
            };
            let Some(value) = call::apply_method(node, method) else {
                return fault_at(self.token.at, SyntaxFault::Function(excerpt(method)));
            };
            node = value;
            self.jump(ahead.at);
        }
        Ok(node)
    }
}
