//! Relations on lines.
//!
//! ```text
//! line  = chain ("," chain)*  |  name ","? name  |  name ":" name*  |  name
//! chain = name (sign name)+
//! ```
//!
//! A name is a word, a string, or a tuple or a set such as `{1, 2}`. It holds no sign.

use itertools::Itertools;
use shellcount_scan::name::is_symbol;

use super::doubts::note_doubts;
use super::fault::RelationFault;
use super::lists::{has_groups, operands};
use super::readings::Reading;
use super::relation_set::{Lists, RelationSet, is_group};
use crate::read::error::{Misread, fault_at};
use crate::read::syntax::{Dialect, Kind, Lexer, Node, Parser, Scope, Sign, Value};
use crate::read::table::{self, Content, Table, is_comment, is_face};
use crate::read::warning::{Remark, Remarks};
use crate::read::{Format, Request, Text};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Chains,
    /// Two names with only space between them.
    SpacedPair,
    CommaPair,
    /// `a: b c`
    Neighbours,
    Lone,
}

pub(super) struct Line<'a> {
    pub at: usize,
    pub form: Form,
    pub items: Vec<Node<'a>>,
}

impl<'a> Line<'a> {
    pub fn names(&self) -> impl Iterator<Item = &Node<'a>> + Clone {
        self.items.iter().flat_map(operands)
    }

    /// The numbers on a line that holds nothing else.
    pub fn numbers(&self) -> Option<Vec<usize>> {
        (self.form != Form::Neighbours)
            .then(|| self.items.iter().map(|item| item.text()?.parse().ok()).collect())?
    }
}

fn dialect(is_graph: bool) -> Dialect {
    Dialect { has_signs: true, has_double_dash: true, has_single_dash: is_graph, ..Dialect::default() }
}

fn has_sign(line: &str, dialect: Dialect) -> bool {
    let mut lexer = Lexer::new(line, 0, dialect);
    let mut kinds = std::iter::repeat_with(|| lexer.next().kind).take_while(|&kind| kind != Kind::End);
    kinds.any(|kind| matches!(kind, Kind::Sign(_)))
}

/// The lines that hold more than a comment. A spreadsheet may put a whole relation in quotes, which are dropped.
fn source_lines(text: &Text, dialect: Dialect) -> impl Iterator<Item = &str> + Clone {
    text.lines().filter(|line| !is_comment(line) && !line.starts_with("sep=")).map(move |line| {
        let quoted = line
            .trim_end_matches([' ', '\t', ',', ';'])
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        quoted
            .filter(|inside| {
                !inside.contains('"') && has_sign(inside, Dialect { has_single_dash: false, ..dialect })
            })
            .unwrap_or(line)
    })
}

/// Whether some line has a name in brackets, a space, and another such name.
pub(super) fn has_spaced_pair(text: &Text) -> bool {
    let opens_name =
        |rest: &str| rest.starts_with([' ', '\t']) && rest.trim_start().starts_with(['(', '[', '{']);
    text.lines().any(|line| line.split([')', ']', '}']).skip(1).any(opens_name))
}

pub(super) fn read(text: &Text, is_graph: bool, request: Request) -> Vec<Reading> {
    let mut remarks = Remarks::default();
    let lines = match parse(text, dialect(is_graph), request.header.is_none(), &mut remarks) {
        Ok(lines) => lines,
        Err(misread) => return vec![Reading::usual(Format::Plain, Err(misread))],
    };
    let collect = |lines: &[Line<'_>], lists| {
        let mut set = collect(text, lines, lists)?;
        set.remarks.extend(&remarks);
        Ok(set)
    };
    let mut plain = collect(&lines, Lists::Elements);
    if let Ok(set) = &mut plain
        && request.format != Some(Format::Plain)
    {
        note_doubts(text, &lines, request.header.is_none(), &mut set.remarks);
    }
    // `a, b < c` may have `a` below `c`, or alone.
    let chains = || lines.iter().filter(|line| line.form == Form::Chains);
    let has_lone = chains().any(|line| line.items.iter().any(|item| !matches!(item.value, Value::Chain(..))));
    let mut readings = vec![Reading { format: Format::Plain, is_usual: !has_lone, relations: plain }];
    if request.format == Some(Format::Levels)
        || chains().any(|line| line.items.len() > 1 || has_groups(&line.items))
    {
        readings.push(Reading::unusual(Format::Levels, collect(&lines, Lists::Groups)));
    }
    if let Some((count, body)) =
        after_sizes(&lines).filter(|_| request.header.is_none() || request.format == Some(Format::Counted))
    {
        let relations = collect(body, Lists::Elements).and_then(|set| set.fill_up_to(count, lines[0].at));
        readings.extend(
            (relations.is_ok() || request.format == Some(Format::Counted))
                .then(|| Reading::unusual(Format::Counted, relations)),
        );
    }
    readings
}

/// The number of elements and the lines below it, if the text starts with that number, or with it and the number
/// of those lines.
fn after_sizes<'l, 'a>(lines: &'l [Line<'a>]) -> Option<(usize, &'l [Line<'a>])> {
    let (first, body) = lines.split_first()?;
    match (first.numbers()?.as_slice(), body) {
        (&[count], [second, rest @ ..]) if second.numbers() == Some(vec![rest.len()]) => Some((count, rest)),
        (&[count], _) => Some((count, body)),
        (&[count, relations], _) if relations == body.len() => Some((count, body)),
        _ => None,
    }
}

/// The lines below any title or header.
fn parse<'a>(
    text: &'a Text,
    dialect: Dialect,
    guesses_header: bool,
    remarks: &mut Remarks,
) -> Result<Vec<Line<'a>>, Misread> {
    let sources = source_lines(text, dialect);
    let first_signed = sources.clone().position(|line| has_sign(line, dialect));
    let mut start = 0;
    if first_signed.is_none()
        && !sources.clone().last().is_some_and(|line| line.contains([':', '=']))
        && let Ok(mut table) = table::split(text, text.as_str(), Format::Plain)
    {
        table::strip_decimal_commas(&mut table);
        if guesses_header {
            table::strip_header(text, &mut table, Content::Relations, remarks)?;
        }
        if let Some(lines) = cells_as_lines(&table) {
            return Ok(lines);
        }
        start = table.rows.first().map_or(0, |row| row.at);
    }
    let scope = Scope::default();
    let mut lines = Vec::new();
    for (index, source) in sources.enumerate().filter(|(_, source)| text.offset(source) >= start) {
        let dialect =
            Dialect { has_colon_in_names: source.contains(':') && has_sign(source, dialect), ..dialect };
        let is_title = || {
            let has_word =
                source.split(|c: char| !c.is_alphanumeric()).any(|word| word.len() > 2 && !is_symbol(word));
            guesses_header
                && lines.is_empty()
                && first_signed.is_some_and(|first| index < first)
                && has_word
                && !source.contains(['=', '[', '{'])
        };
        match parse_line(Parser::of_line(text, source, dialect, &scope)) {
            Err(_) if is_title() => remarks.add(text.offset(source), Remark::Header),
            line => lines.extend(line?),
        }
    }
    // Lists alone, or a call such as `posets.BooleanLattice(3)`, are not an antichain.
    let odd_name = lines.iter().flat_map(Line::names).find(|name| name.text().is_none());
    match odd_name.filter(|_| lines.iter().all(|line| line.form == Form::Lone)) {
        Some(name) => fault_at(name.at, RelationFault::NotARelation),
        None => Ok(lines),
    }
}

/// The rows of a table, if every cell is one name. That lets a name in a spreadsheet have spaces.
fn cells_as_lines<'a>(table: &Table<'a>) -> Option<Vec<Line<'a>>> {
    let has_phrases =
        table.rows.iter().any(|row| row.filled().count() == 2 && row.words().any(|cell| cell.contains(' ')));
    let is_name = |cell: &table::Cell<'_>| {
        let is_word = |c: char| {
            c.is_alphanumeric()
                || "_.+/".contains(c)
                || (c == ' ' && has_phrases)
                || (c == '\'' && !cell.text.starts_with(c))
                || c == '-'
        };
        cell.is_quoted
            || (cell.text.chars().all(is_word) && !is_face(&cell.text) && !cell.text.contains(".."))
    };
    let line = |row: &table::Row<'a>| {
        let form = [Form::Lone, Form::CommaPair].get(row.filled().count() - 1)?;
        let items = row.filled().map(|cell| is_name(cell).then(|| Node::word(cell.at, cell.text.clone())));
        Some(Line { at: row.at, form: *form, items: items.collect::<Option<_>>()? })
    };
    table.rows.iter().map(line).collect()
}

/// `None` for a line of empty cells.
fn parse_line<'a>(mut parser: Parser<'a, '_>) -> Result<Option<Line<'a>>, Misread> {
    let at = parser.token.at;
    let (mut items, mut has_key, mut has_comma, mut has_space) =
        (Vec::<Node<'a>>::new(), false, false, false);
    loop {
        let is_parted = skip_commas(&mut parser);
        match (parser.token.kind, items.as_mut_slice()) {
            (Kind::End, _) => break,
            (Kind::Key, [_]) if !has_key => has_key = parser.take_if(Kind::Key),
            // A spreadsheet may give the sign a column of its own.
            (Kind::Sign(sign), [left]) if left.text().is_some() => {
                parser.take();
                skip_commas(&mut parser);
                *left = Node::new(at, Value::Chain(Box::new(left.clone()), vec![(sign, parser.operand()?)]));
            }
            (_, before) => {
                has_comma |= is_parted && !before.is_empty();
                has_space |= !is_parted && !before.is_empty();
                items.push(parser.value()?);
            }
        }
    }
    let has_chain = items.iter().any(|item| matches!(item.value, Value::Chain(..)));
    let form = match items.len() {
        0 => return Ok(None),
        _ if has_chain && !has_key && !has_space => Form::Chains,
        _ if has_chain => return fault_at(at, RelationFault::NotARelation),
        _ if has_key => Form::Neighbours,
        1 => Form::Lone,
        2 if has_comma => Form::CommaPair,
        2 => Form::SpacedPair,
        _ => return fault_at(at, RelationFault::NotARelation),
    };
    // Only a sign shows that a list of lists is meant as a name.
    let max_height = if has_key && items[0].text().is_none() { 2 } else { 1 };
    if let Some(list) = items.iter().find(|item| !has_chain && item.height() > max_height) {
        return fault_at(list.at, RelationFault::NotARelation);
    }
    Ok(Some(Line { at, form, items }))
}

/// Passes over commas, semicolons and empty cells, and says whether there were any.
fn skip_commas(parser: &mut Parser<'_, '_>) -> bool {
    let start = parser.token.at;
    while [Kind::Comma, Kind::Semicolon, Kind::Quoted("\"\"")].into_iter().any(|kind| parser.take_if(kind)) {}
    parser.token.at > start
}

/// With [`Lists::Groups`], commas join the names on each side into one group as well.
fn collect(text: &Text, lines: &[Line<'_>], lists: Lists) -> Result<RelationSet, Misread> {
    let mut set = RelationSet::default();
    for line in lines {
        match (line.form, line.items.as_slice()) {
            (Form::Chains, items) if lists == Lists::Groups => add_levels(&mut set, items)?,
            (Form::SpacedPair | Form::CommaPair, [lower, upper]) => set.add_pair(lower, upper)?,
            (Form::Neighbours, [lower, uppers @ ..]) => {
                set.element(lower)?;
                let uppers = if let [list] = uppers
                    && (is_group(list) || list.bracket().is_some() && lower.text().is_some())
                {
                    list.items()
                } else {
                    uppers
                };
                uppers.iter().try_for_each(|upper| set.add_pair(lower, upper))?;
            }
            (_, items) => items.iter().try_for_each(|item| set.add_chain(item, lists))?,
        }
        for node in line.names().filter(|node| node.text().is_none() && node.end > node.at) {
            set.spell(&node.name().unwrap_or_default(), &text.as_str()[node.at..node.end]);
        }
    }
    Ok(set)
}

/// Adds `1 < 2, 3 < 4` as Julia's FinitePosets prints it, with both 2 and 3 between 1 and 4.
fn add_levels(set: &mut RelationSet, items: &[Node<'_>]) -> Result<(), Misread> {
    let mut levels = vec![(Sign::ARROW, Vec::new())];
    for item in items {
        let signs = if let Value::Chain(_, links) = &item.value { links.as_slice() } else { &[] };
        for (sign, operand) in
            [None].into_iter().chain(signs.iter().map(|link| Some(link.0))).zip(operands(item))
        {
            levels.extend(sign.map(|sign| (sign, Vec::new())));
            let last = levels.len() - 1;
            levels[last].1.extend(set.group(operand, Lists::Groups)?);
        }
    }
    if !levels.iter().flat_map(|level| &level.1).all_unique() {
        return fault_at(items[0].at, RelationFault::NotARelation);
    }
    levels
        .iter()
        .tuple_windows()
        .try_for_each(|(left, right)| set.relate(&left.1, right.0, &right.1, items[0].at))
}
