//! Nested lists, as JSON, Python, Sage, GAP, Macaulay2, polymake, Mathematica, TOPCOM and LaTeX write them.
//!
//! A text is a series of statements. Either some of them are complexes, and each of those is an entry, or they
//! are [loose](loose) faces of one complex. A fault costs one entry, and reading goes on at the next. The last
//! entry is held back until the next is known, for a stray bracket or face after it shows that it was not whole.

mod call;
mod fault;
mod loose;
mod macaulay;
mod pairs;
mod parser;
mod record;
mod shape;
mod statement;
mod surroundings;
mod token;
mod tree;

use std::collections::{HashSet, VecDeque};

pub use self::fault::ListFault;
use self::loose::{Joint, Loose};
use self::macaulay::Ring;
pub(super) use self::pairs::read as read_pairs;
use self::shape::Shape;
use self::statement::{Body, Statement};
pub(super) use self::token::is_numbered_name;
use self::token::{Bracket, Kind, Lexer, Token};
use self::tree::{Node, Value};
use super::error::{Fault, Misread, excerpt, fault_at};
use super::name::value;
use super::sets::Draft;
use super::warning::Remark;
use super::{Format, Text};

/// With this many faults and no complex yet, the faults are given out without waiting for one.
const MOST_HELD: usize = 1000;

#[derive(Default)]
pub(super) struct Lists {
    at: usize,
    has_ties: bool,
    is_finished: bool,
    ready: VecDeque<Draft>,
    /// Whether the entries are complexes, not loose faces.
    has_complex: bool,
    /// Whether the last statement was the complex at the back of `ready`.
    follows_complex: bool,
    loose: Loose,
    /// How many of the loose faces were used or reported.
    settled: usize,
    /// Warnings that wait for an entry.
    remarks: Vec<(usize, Remark)>,
    ring: Ring,
    /// The names of the complexes so far.
    defined: HashSet<String>,
    /// The last complex that was typed at a prompt. The system prints it back, which is no new entry.
    echo: Option<Vec<Vec<String>>>,
    outer: Option<Outer>,
}

/// An open list of complexes.
struct Outer {
    at: usize,
    bracket: Bracket,
    name: Option<String>,
    members: usize,
}

impl Lists {
    pub fn new(text: &Text) -> Self {
        Self { has_ties: token::has_ties(text), ..Self::default() }
    }

    pub fn next(&mut self, text: &Text, format: Format) -> Option<Draft> {
        while !self.is_finished && (!self.has_complex || self.ready.len() < 2) {
            if self.outer.is_some() {
                self.read_member(text, format)
            } else {
                self.read_statement(text, format)
            }
            self.has_complex |= self.ready.len() > MOST_HELD;
        }
        self.ready.pop_front()
    }

    fn read_statement(&mut self, text: &Text, format: Format) {
        let mut lexer = Lexer::new(text.as_str(), self.at, self.has_ties);
        let (token, joint, is_ended) = skip_separators(&mut lexer);
        let follows_complex = std::mem::take(&mut self.follows_complex);
        if token.kind == Kind::End {
            return self.finish(format);
        }
        if lexer.text[token.at..].starts_with("<?xml") {
            self.ready.push_back(Draft { name: None, sets: fault_at(token.at, ListFault::Xml) });
            return self.finish(format);
        }
        if let Some(length) = surroundings::prompt(&lexer.text[token.at..]).filter(|_| token.starts_line) {
            lexer = Lexer { at: token.at + length, is_prompted: true, ..lexer };
        }
        let start = lexer.peek().at;
        if let Some(length) = surroundings::preparation(&lexer.text[start..]).filter(|&length| length > 0) {
            self.at = start + length;
            return;
        }
        // A script may go on to ask something about its complex, as in `print(K.is_shellable())`.
        let line = surroundings::head(&lexer.text[if lexer.is_prompted { lexer.at } else { start }..]);
        let is_question = || {
            line.trim_end_matches([' ', ';']).ends_with(')')
                && !line.contains(['=', '[', '{', ','])
                && line.split(['(', ')', '.']).any(|word| self.defined.contains(word))
                && (line.contains('.') || line.starts_with("print("))
        };
        let query = Some(line)
            .filter(|line| if lexer.is_prompted { surroundings::is_query(line) } else { is_question() });
        let after_query = query.map(|line| text.offset(line) + line.len());
        let Statement { names, is_bare, at, body } = statement::read(&mut lexer, &self.ring, format);
        self.at = lexer.at;
        let name = names.iter().rfind(|name| !surroundings::is_output(name)).cloned();
        let is_unnamed = names.is_empty();
        let result = match (body, query.zip(after_query)) {
            (Ok(Body::Ring(ring)), _) => {
                self.ring = ring;
                Ok(())
            }
            (Ok(Body::Many(bracket)), _) => {
                self.outer = Some(Outer { at, bracket, name: name.clone(), members: 0 });
                Ok(())
            }
            (_, Some((line, end))) => {
                self.at = end;
                self.skip(start, line.trim());
                Ok(())
            }
            (Ok(Body::Value(node)), _) => self.take_value(lexer, &node, names, is_bare, joint, format),
            (Err(misread), _) => Err(misread),
        };
        if let Err(misread) = result {
            self.at = surroundings::next_entry(lexer.text, at, text.place(token.at).column - 1);
            if matches!(misread.fault, Fault::List(ListFault::Unfinished("comment"))) {
                self.at = lexer.text.len();
            }
            let goes_on = (joint == Joint::SameLine && !is_ended)
                || matches!(misread.fault, Fault::List(ListFault::Outside))
                || !matches!(token.kind, Kind::Word(_) | Kind::Open(_));
            match self.ready.back_mut().filter(|_| follows_complex && is_unnamed && goes_on) {
                Some(last) => last.sets = Err(misread),
                None => self.ready.push_back(Draft { name, sets: Err(misread) }),
            }
        }
    }

    fn take_value(
        &mut self,
        lexer: Lexer<'_>,
        node: &Node<'_>,
        names: Vec<String>,
        is_bare: bool,
        joint: Joint,
        format: Format,
    ) -> Result<(), Misread> {
        let shape = Shape { format, ring: &self.ring };
        let name = names.iter().rfind(|name| !surroundings::is_output(name)).cloned();
        let inner = if let Value::Complex(inner) = &node.value { inner } else { node };
        let next = lexer.peek();
        let is_whole = next.starts_line || matches!(next.kind, Kind::End | Kind::Semicolon | Kind::Comma);
        if let Some(word) = inner.text() {
            let is_setting = !names.is_empty()
                && (name.is_none() || value(word).is_some() || matches!(inner.value, Value::Quoted(_)));
            return match &node.value {
                _ if self.defined.contains(word) && is_whole => {
                    self.defined.extend(name);
                    Ok(())
                }
                // Monomials with no list around them.
                Value::Word(_)
                    if is_whole && names.is_empty() && !self.has_complex && is_all_monomials(lexer.text) =>
                {
                    self.loose.add(&macaulay::typed(node.clone(), &self.ring, format)?, names, joint)
                }
                _ if is_setting && is_whole => {
                    name.into_iter()
                        .for_each(|name| self.skip(node.at, &format!("{name} = {}", word.escape_debug())));
                    Ok(())
                }
                _ => fault_at(node.at, ListFault::Unexpected(excerpt(&lexer.text[node.at..]))),
            };
        }
        let mut drafts = Vec::new();
        if let Some(sets) = self.loose.referred_to(node) {
            self.settled = self.loose.faces.len();
            drafts.push(Draft { name: name.clone(), sets });
        } else if shape.is_face(node)
            && !(self.has_complex && node.bracket().is_some() && node.items().is_empty())
        {
            if self.has_complex && names.is_empty() {
                self.settled = self.loose.faces.len();
                return fault_at(node.at, ListFault::Outside);
            }
            if let Some(word) = names
                .last()
                .filter(|name| is_bare && !name.ends_with(|c: char| c.is_ascii_digit() || ".)".contains(c)))
            {
                return fault_at(
                    node.at.saturating_sub(word.len() + 1),
                    ListFault::Unexpected(excerpt(word)),
                );
            }
            return self.loose.add(node, names, joint);
        } else if let Some(function) = name
            .as_ref()
            .filter(|_| is_bare && node.items().iter().any(|item| matches!(item.value, Value::Face(_))))
        {
            return fault_at(node.at, ListFault::Function(excerpt(function)));
        } else {
            shape.complexes(node, name.as_deref(), &mut drafts);
        }
        self.defined.extend(name);
        let typed = self.echo.take();
        if let [Draft { sets: Ok(sets), .. }] = drafts.as_slice() {
            if lexer.is_prompted {
                self.echo = Some(sets.sorted());
            } else if typed.as_ref().is_some_and(|typed| *typed == sets.sorted()) {
                self.echo = typed;
                return Ok(());
            }
        }
        self.follows_complex = drafts.len() == 1;
        self.push(drafts);
        Ok(())
    }

    fn read_member(&mut self, text: &Text, format: Format) {
        let Some(mut outer) = self.outer.take() else { return };
        let mut lexer = Lexer::new(text.as_str(), self.at, self.has_ties);
        if lexer.peek().kind == Kind::Comma {
            lexer.next();
        }
        let (start, token) = (lexer, lexer.peek());
        let is_cut = token.kind == Kind::End
            || token.kind == Kind::Semicolon
            || surroundings::label(&lexer.text[token.at..]).is_some();
        if is_cut || token.kind == Kind::Close(outer.bracket) {
            if !is_cut {
                lexer.next();
            }
            self.at = lexer.at;
            let fault = || Draft { name: None, sets: fault_at(outer.at, ListFault::NeverClosed) };
            self.ready.extend(is_cut.then(fault));
            return;
        }
        outer.members += 1;
        let name = outer.name.as_ref().map(|name| format!("{name}[{}]", outer.members));
        let mut drafts = Vec::new();
        match statement::value(&mut lexer, &self.ring, format) {
            // A face here means that the member before it was closed too early.
            Ok(node)
                if node.height() == 1
                    && !node.items().is_empty()
                    && !node.is_record()
                    && outer.members > 1 =>
            {
                self.ready
                    .back_mut()
                    .into_iter()
                    .for_each(|last| last.sets = fault_at(node.at, ListFault::Outside));
            }
            Ok(node) => {
                let format = if format == Format::Complexes { Format::Complex } else { format };
                Shape { format, ring: &self.ring }.complexes(&node, name.as_deref(), &mut drafts);
            }
            Err(misread) => {
                drafts.push(Draft { name, sets: Err(misread) });
                let indent = text.place(token.at).column - 1;
                lexer.at = surroundings::end_on_line(start)
                    .unwrap_or_else(|| surroundings::next_entry(lexer.text, token.at, indent));
            }
        }
        self.at = lexer.at;
        let is_lost = drafts.last().is_some_and(|draft| draft.sets.is_err()) && self.at == lexer.text.len();
        self.outer = (!is_lost).then_some(outer);
        self.push(drafts);
    }

    fn skip(&mut self, at: usize, what: &str) {
        if self.remarks.len() < MOST_HELD && !what.is_empty() && !self.defined.contains(what) {
            self.remarks.push((at, Remark::Skipped(excerpt(what))));
        }
    }

    fn push(&mut self, drafts: Vec<Draft>) {
        for draft in drafts {
            self.settle_loose_faces();
            self.has_complex = true;
            self.ready.push_back(draft);
            self.attach_remarks();
        }
    }

    /// Beside complexes, a flat list with a name is a vertex set or an f-vector, and one with none is a fault.
    fn settle_loose_faces(&mut self) {
        let faces = &self.loose.faces[self.settled..];
        self.settled = self.loose.faces.len();
        match faces.iter().find(|face| face.names.is_empty()) {
            Some(face) => {
                self.ready.push_back(Draft { name: None, sets: fault_at(face.at, ListFault::Outside) })
            }
            None => self
                .remarks
                .extend(faces.iter().map(|face| (face.at, Remark::Skipped(excerpt(&face.names.join(" ")))))),
        }
    }

    fn attach_remarks(&mut self) {
        if let Some(Draft { sets: Ok(sets), .. }) = self.ready.back_mut() {
            self.remarks.drain(..).for_each(|(at, remark)| sets.remark(at, remark));
        }
    }

    fn finish(&mut self, format: Format) {
        self.is_finished = true;
        if self.has_complex {
            self.settle_loose_faces();
        } else if self.ready.is_empty() {
            self.ready.push_back(self.loose.complex(format));
        } else if !self.loose.faces.is_empty() || self.ready.iter().any(|draft| draft.name.is_none()) {
            // The faults are all in the one complex that was meant.
            self.ready.truncate(1);
        }
        self.attach_remarks();
    }
}

/// Moves `lexer` to the next statement. Gives its first token, how it is joined to the last, and whether a
/// semicolon ended that.
fn skip_separators<'a>(lexer: &mut Lexer<'a>) -> (Token<'a>, Joint, bool) {
    let (mut joint, mut has_comma, mut is_ended) = (Joint::SameLine, false, false);
    loop {
        let mut after = *lexer;
        let token = after.next();
        if token.starts_line {
            joint = if has_comma { Joint::Wrapped } else { Joint::NewLine };
        }
        let is_spaced = || lexer.text[after.at..].chars().next().is_none_or(|next| " \n\t$\\".contains(next));
        match token.kind {
            Kind::Comma => has_comma = true,
            Kind::Semicolon => is_ended = true,
            Kind::Word("and") | Kind::Other('.') if is_spaced() => {}
            Kind::Other('-' | '•') | Kind::Star if token.starts_line && is_spaced() && !has_comma => {}
            _ => return (token, joint, is_ended),
        }
        *lexer = after;
    }
}

/// Whether a text, as far as its start shows, has stars and no list.
fn is_all_monomials(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(4096)];
    start.contains(&b'*') && !start.contains(&b'{') && !start.contains(&b'[')
}
