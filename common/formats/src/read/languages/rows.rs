//! Text as rows of names, for words and integers. A row is a line, or a list in brackets.

use shellcount_scan::name::is_name;

use super::fault::LanguageFault;
use crate::read::Text;
use crate::read::error::{Fault, Misread, excerpt, fault_at};
use crate::read::syntax::{Body, Dialect, Kind, Node, Parser, Scope, Script};
use crate::read::table::unquoted;
use crate::read::warning::{Noted, Remark};

/// Names, each with its byte.
pub(super) type Row = Vec<(String, usize)>;

/// The lines of the text, without the `sep=;` that a spreadsheet may put first.
pub(super) fn lines(text: &Text) -> impl Iterator<Item = &str> + Clone {
    text.lines().skip_while(|line| line.len() <= 5 && line.starts_with("sep="))
}

/// The rows that have a name. There is at least one. `content` is what messages call them.
pub(super) fn read(text: &Text, content: &'static str) -> Result<Noted<Vec<Row>>, Misread> {
    let has_lists = lines(text).flat_map(unquoted).any(|(_, mark)| "[({".contains(mark));
    let mut rows = if has_lists { of_lists(text, content)? } else { Noted::new(of_lines(text, content)?) };
    rows.value.retain(|row| !row.is_empty());
    if rows.value.is_empty() { Err(LanguageFault::Empty(content).into()) } else { Ok(rows) }
}

/// Spaces, commas and semicolons part the names.
fn of_lines(text: &Text, content: &'static str) -> Result<Vec<Row>, Misread> {
    let dialect = Dialect { has_signs: true, has_double_dash: true, ..Dialect::default() };
    let scope = Scope::default();
    let row = |line| {
        let (mut parser, mut names) = (Parser::of_line(text, line, dialect, &scope), Vec::new());
        while parser.token.kind != Kind::End {
            if !parser.take_if(Kind::Comma) && !parser.take_if(Kind::Semicolon) {
                names.push(parser.operand()?);
            }
        }
        names.retain(|name| name.text() != Some(""));
        row(&names, content)
    };
    lines(text).map(row).collect()
}

fn of_lists(text: &Text, content: &'static str) -> Result<Noted<Vec<Row>>, Misread> {
    let mut script = Script::new(Dialect { has_signs: true, ..text.dialect() }, false);
    let (mut rows, mut cause) = (Noted::new(Vec::new()), None);
    while let Some(statement) = script.next(text) {
        match statement.body {
            Body::Value(node) if node.bracket().is_some() && !statement.has_bare_name => {
                let lists = if node.height() > 1 { node.items() } else { std::slice::from_ref(&node) };
                for list in lists {
                    if list.bracket().is_none() {
                        return fault_at(list.at, LanguageFault::NotAList(content));
                    }
                    rows.value.push(row(list.items(), content)?);
                }
            }
            Body::Damaged(misread) => return Err(misread),
            Body::Value(_) | Body::Other(_) => {
                rows.remarks.add(statement.at, Remark::Skipped(excerpt(&text.as_str()[statement.at..])));
                cause.get_or_insert(LanguageFault::NotAList(content).at(statement.at));
            }
        }
    }
    cause.filter(|_| rows.value.is_empty()).map_or(Ok(rows), Err)
}

fn row(names: &[Node<'_>], content: &'static str) -> Result<Row, Misread> {
    let name = |node: &Node<'_>| match node.text() {
        Some(name) if is_name(name) => Ok((name.to_owned(), node.at)),
        Some(_) => fault_at(node.at, Fault::BadName),
        None => fault_at(node.at, LanguageFault::NotAList(content)),
    };
    names.iter().map(name).collect()
}
