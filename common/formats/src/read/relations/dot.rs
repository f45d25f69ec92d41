//! Graphviz's DOT: `digraph { a -> b; b -> {c d} }`. The elements are the nodes' identifiers, not their labels.

use shellcount_core::limits::MAX_NESTING;
use shellcount_scan::name::is_among;

use super::relation_set::RelationSet;
use crate::read::Text;
use crate::read::error::{Misread, excerpt, fault_at};
use crate::read::syntax::{Bracket, Dialect, Kind, Lexer, Parser, Scope, Sign, SyntaxFault, unquote};
use crate::read::warning::Remark;

/// The graph, if the text starts as DOT does.
pub(super) fn read(text: &Text) -> Option<Result<RelationSet, Misread>> {
    let dialect = Dialect { has_signs: true, has_double_dash: true, ..Dialect::default() };
    let scope = Scope::default();
    let parser = Parser::new(Lexer::new(text.as_str(), 0, dialect), &scope);
    let mut dot = Dot { parser, relations: RelationSet::default(), has_noted_attribute: false };
    dot.take_keyword("strict");
    let is_directed = dot.take_keyword("digraph");
    if !is_directed && !dot.take_keyword("graph") {
        return None;
    }
    let is_named = dot.identifier().is_some();
    // Macaulay2 has `graph {a*b, b*c}` and `digraph {{a, b}}`.
    let has_edges = || text.as_str()[dot.parser.token.at..].contains(if is_directed { "->" } else { "--" });
    let has_lists = || {
        text.as_str().contains("{{")
            || text.as_str().contains('*') && !text.as_str().contains("/*") && !text.as_str().contains('"')
    };
    let is_dot = is_named || !has_lists() && (has_edges() || !text.as_str().contains(','));
    (dot.parser.token.kind == Kind::Open(Bracket::Brace) && is_dot).then(|| {
        dot.block(0)?;
        match dot.parser.token.kind {
            Kind::End => Ok(dot.relations),
            _ => dot.parser.unexpected(dot.parser.token),
        }
    })
}

struct Dot<'a, 's> {
    parser: Parser<'a, 's>,
    relations: RelationSet,
    has_noted_attribute: bool,
}

impl Dot<'_, '_> {
    fn take_keyword(&mut self, keywords: &str) -> bool {
        let Kind::Word(word) = self.parser.token.kind else { return false };
        is_among(&word.to_ascii_lowercase(), keywords).then(|| self.parser.take()).is_some()
    }

    fn identifier(&mut self) -> Option<String> {
        let name = match self.parser.token.kind {
            Kind::Word(word) => word.to_owned(),
            Kind::Quoted(string) => unquote(string).into_owned(),
            _ => return None,
        };
        self.parser.take();
        Some(name)
    }

    /// The statements between the brace that is next and its partner. Gives the nodes in them.
    fn block(&mut self, depth: usize) -> Result<Vec<u32>, Misread> {
        let open = self.parser.token;
        if !self.parser.take_if(Kind::Open(Bracket::Brace)) {
            return self.parser.unexpected(open);
        }
        if depth == MAX_NESTING {
            return fault_at(open.at, SyntaxFault::TooDeep);
        }
        let mut nodes = Vec::new();
        while !self.parser.take_if(Kind::Close(Bracket::Brace)) {
            if self.parser.token.kind == Kind::End {
                return fault_at(open.at, SyntaxFault::NeverClosed);
            }
            let at = self.parser.token.at;
            let (mut left, mut has_edge) = (Vec::new(), self.take_keyword("edge"));
            if !has_edge && !self.take_keyword("node graph") {
                left = self.nodes(depth)?;
            }
            while let Kind::Sign(sign) = self.parser.token.kind {
                if self.parser.token.at == at || (sign != Sign::ARROW && sign != Sign::EDGE) {
                    return self.parser.unexpected(self.parser.token);
                }
                let (at, right) = (self.parser.take().at, self.nodes(depth)?);
                self.relations.relate(&left, sign, &right, at)?;
                nodes.extend(std::mem::replace(&mut left, right));
                has_edge = true;
            }
            nodes.extend(left);
            self.attributes(has_edge)?;
            self.parser.take_if(Kind::Semicolon);
        }
        nodes.sort_unstable();
        nodes.dedup();
        Ok(nodes)
    }

    /// A subgraph, or nodes with commas between them. A setting such as `rankdir=BT` has no nodes.
    fn nodes(&mut self, depth: usize) -> Result<Vec<u32>, Misread> {
        if self.take_keyword("subgraph") || self.parser.token.kind == Kind::Open(Bracket::Brace) {
            self.identifier();
            return self.block(depth + 1);
        }
        let mut nodes = Vec::new();
        loop {
            let token = self.parser.token;
            let Some(name) = self.identifier() else { return self.parser.unexpected(token) };
            if self.parser.take_if(Kind::Assign) {
                // The value may be like `.5`.
                self.parser.take_if(Kind::Other('.'));
                return self
                    .identifier()
                    .map_or_else(|| self.parser.unexpected(self.parser.token), |_| Ok(nodes));
            }
            nodes.push(self.relations.named(&name, token.at)?);
            // A port, as in `a:north`.
            while self.parser.take_if(Kind::Key) {
                self.identifier();
            }
            if !self.parser.take_if(Kind::Comma) {
                return Ok(nodes);
            }
        }
    }

    /// Passes over `[color=red]`. An edge that is drawn backwards or not at all gets a warning.
    fn attributes(&mut self, is_of_edge: bool) -> Result<(), Misread> {
        while self.parser.token.kind == Kind::Open(Bracket::Square) {
            let (open, mut key) = (self.parser.take().at, String::new());
            while !self.parser.take_if(Kind::Close(Bracket::Square)) {
                let token = self.parser.token;
                match (self.identifier(), token.kind) {
                    (_, Kind::End) => return fault_at(open, SyntaxFault::NeverClosed),
                    (_, Kind::Open(Bracket::Square) | Kind::Unfinished(_)) => {
                        return self.parser.unexpected(token);
                    }
                    (None, _) => drop(self.parser.take()),
                    (Some(word), _) => {
                        let attribute = format!("{}={word}", std::mem::replace(&mut key, word.clone()));
                        let matters = is_among(&attribute, "dir=back dir=both style=invis style=invisible");
                        if is_of_edge && matters && !std::mem::replace(&mut self.has_noted_attribute, true) {
                            self.relations.remarks.add(token.at, Remark::EdgeAttribute(excerpt(&attribute)));
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
