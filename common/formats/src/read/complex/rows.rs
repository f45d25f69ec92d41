//! One face a line: plain text, CSV and TSV, and incidence matrices.
//!
//! Almost any text splits into rows of words. So unless the user names the format, the grammar is strict: a cell
//! is an integer, a word or a quoted name, and a row is not a sentence.

use std::collections::HashSet;

use itertools::Itertools;
use shellcount_scan::characters::without_comment;
use shellcount_scan::name::{
    canonical, is_among, is_bracketed, is_digits, is_gap, is_integer, is_name, is_symbol, value,
};

use super::fault::ComplexFault;
use super::sets::Sets;
use super::shorthand::{self, is_rising, resembles_compounds, resembles_shorthand};
use crate::read::error::{Fault, Misread, excerpt, fault_at};
use crate::read::syntax::may_be_in_name;
use crate::read::table::{self, Cell, Content, Row, has_tuples, is_comment, is_face};
use crate::read::warning::{Remark, Remarks};
use crate::read::{Format, Request, Text};

/// Words that part one complex from the next, as in `Complex 2`.
const HEADINGS: &str = "complex example manifold triangulation";
const PROSE: &str = "the of with and is are for not this from or";

/// The start of a line that starts a complex, in a file of many.
const HEADING: &str = "# complex:";

/// The name and the lines of the complex that starts at byte `at`, which moves to the next one.
pub(super) fn next_part<'a>(text: &'a str, at: &mut usize) -> (Option<&'a str>, &'a str) {
    let (mut name, mut start, mut has_rows) = (None, *at, false);
    for line in text[*at..].split_inclusive('\n') {
        let heading = line.strip_prefix(HEADING);
        if heading.is_some() && (has_rows || name.is_some()) {
            break;
        }
        *at += line.len();
        has_rows |= !line.trim().is_empty() && !is_comment(line);
        if let Some(heading) = heading {
            (name, start) = (Some(heading.trim()), *at);
        }
    }
    (name.filter(|name| is_name(name)), &text[start..*at])
}

/// Reads `part`, a slice of `text`.
pub(super) fn read(text: &Text, part: &str, request: Request) -> Result<Sets, Misread> {
    let format = request.format.unwrap_or(Format::Auto);
    match format {
        Format::Plain => return plain(text, part, !request.is_format_implied),
        Format::Shorthand => return shorthand::read(text, part, request.header.is_none()),
        _ => {}
    }
    let mut sets = Sets::default();
    let mut table = table::split(text, part, format)?;
    table::strip_decimal_commas(&mut table);
    if format == Format::Incidence {
        return incidence(&table.rows);
    }
    let mut labels = Vec::new();
    if format == Format::Auto {
        labels = table::strip_labels(&mut table.rows)?;
        table::open_cells(&mut table);
    }
    if request.header.is_none() {
        table::strip_header(text, &mut table, Content::Faces, &mut sets.remarks)?;
    }
    table::strip_padding(&mut table.rows, &mut sets.remarks);
    if format == Format::Auto {
        table::open_cells(&mut table);
        let literal_format = if table.separator == ' ' { "plain" } else { "csv" };
        check_grammar(&table.rows, literal_format)?;
        check_shorthand(&table.rows, literal_format, &mut sets.remarks)?;
        if !table.rows.iter().all(Row::has_only_digits) {
            let names = table.rows.iter().flat_map(Row::filled).map(|cell| (cell.text.as_ref(), cell.at));
            table::note_stray_word(names, &mut sets.remarks);
        }
    }
    if request.header.is_none() && may_start_with_sizes(&table.rows) {
        sets.remarks.add(table.rows[0].at, Remark::Sizes(text.place(table.rows[0].at).line));
    }
    for row in &table.rows {
        sets.open(row.at)?;
        for cell in row.filled() {
            match cell.text.as_ref() {
                tuple if is_bracketed(tuple) => sets.add(&tuple.replace(", ", ","), cell.at)?,
                name => sets.add(name, cell.at).map_err(|misread| with_advice(misread, &table.rows))?,
            }
        }
    }
    sets.note_adjacency(&labels);
    Ok(sets)
}

/// A table with a vertex twice in a row may be a matrix. That is only suggested if it reads as one.
fn with_advice(misread: Misread, rows: &[Row<'_>]) -> Misread {
    match misread.fault {
        Fault::Complex(ComplexFault::RepeatedVertex(_)) if incidence(rows).is_ok() => {
            Misread { fault: ComplexFault::Matrix.into(), ..misread }
        }
        _ => misread,
    }
}

/// `literal_format` is the one that takes every cell as it stands.
fn check_grammar(rows: &[Row<'_>], literal_format: &'static str) -> Result<(), Misread> {
    let has_tuples = has_tuples(rows);
    for row in rows.iter().filter(|row| !row.has_only_digits()) {
        let first = row.words().next().unwrap_or_default().to_lowercase();
        let is_heading = row.cells.len() == 2 && is_among(&first, HEADINGS);
        let is_total = is_among(first.trim_end_matches(':').trim_start_matches("grand "), "total totals sum");
        if is_heading || is_total || (row.cells.len() > 2 && row.words().any(|word| is_among(word, PROSE))) {
            return fault_at(row.at, ComplexFault::Prose(literal_format));
        }
        row.filled().try_for_each(|cell| check_cell(cell, has_tuples))?;
    }
    Ok(())
}

fn check_cell(cell: &Cell<'_>, has_tuples: bool) -> Result<(), Misread> {
    let word = cell.text.as_ref();
    let is_subscripted = word
        .find(['(', '[', '{'])
        .is_some_and(|open| open > 0 && is_symbol(&word[..open]) && is_bracketed(&word[open..]));
    if is_integer(word) || is_subscripted || (has_tuples && cell.is_quoted && is_bracketed(word)) {
        return Ok(());
    }
    let is_usual =
        |c: char| c.is_alphanumeric() || "_'.-+^/ ".contains(c) || (!c.is_ascii() && may_be_in_name(c));
    let is_word = word.chars().all(is_usual) && !word.contains("--") && !word.ends_with('.');
    let is_string = cell.is_quoted && !word.starts_with(['#', '[', '{', '(']);
    let has_substance = word.contains(|character: char| character.is_alphanumeric() || !character.is_ascii());
    if is_gap(word) && !(cell.is_quoted && word.chars().all(char::is_alphabetic)) {
        fault_at(cell.at, Fault::Gap(excerpt(word)))
    } else if is_face(word) {
        fault_at(cell.at, ComplexFault::Crowded(excerpt(word)))
    } else if word.contains('.') && value(word).is_some() && !cell.is_quoted {
        fault_at(cell.at, ComplexFault::Fraction(excerpt(word)))
    } else if !(is_word || is_string) || !has_substance {
        fault_at(cell.at, Fault::NotAName(excerpt(word)))
    } else {
        Ok(())
    }
}

/// Refuses a table whose words may well be facets, or warns of it if they recur as vertices do.
fn check_shorthand(
    rows: &[Row<'_>],
    literal_format: &'static str,
    remarks: &mut Remarks,
) -> Result<(), Misread> {
    let cells = || rows.iter().flat_map(Row::filled);
    let words = || cells().map(|cell| cell.text.as_ref());
    let Some(long) = cells().find(|cell| cell.text.chars().count() > 1) else { return Ok(()) };
    let are_single = rows.iter().all(|row| row.filled().count() == 1);
    if are_single || (resembles_shorthand(words()) && words().all_unique()) {
        return fault_at(long.at, ComplexFault::Shorthand(excerpt(&long.text), literal_format));
    }
    if let [only] = rows
        && resembles_compounds(only.words())
    {
        return fault_at(only.at, ComplexFault::Compounds(literal_format));
    }
    if rows.iter().all(|row| row.cells.len() > 2 && row.words().skip(1).all(is_rising)) {
        remarks.add(rows[0].at, Remark::ShorthandRows(literal_format));
    } else if words().all(is_rising) {
        remarks.add(rows[0].at, Remark::Shorthand(excerpt(&long.text), literal_format));
    }
    Ok(())
}

/// Whether the first row may give the number of the vertices or of the facets below it, as `4 3` does above
/// three edges on four vertices.
fn may_start_with_sizes(rows: &[Row<'_>]) -> bool {
    let [first, body @ ..] = rows else { return false };
    let numbers: Option<Vec<usize>> = first.words().map(|word| word.parse().ok()).collect();
    let Some(numbers) = numbers.filter(|numbers| numbers.len() <= 4 && !body.is_empty()) else {
        return false;
    };
    let is_narrow = body.len() > 1 && body.iter().all(|row| row.filled().count() > numbers.len());
    let (has_count, starts_with_two_sizes) =
        (numbers.contains(&body.len()), numbers.get(1) == Some(&body.len()));
    if !is_narrow && !has_count {
        return false;
    }
    let vertices: HashSet<_> = body.iter().flat_map(Row::words).collect();
    if is_narrow {
        has_count || numbers.contains(&vertices.len())
    } else {
        (starts_with_two_sizes && numbers[0] >= vertices.len())
            || (numbers == [body.len(), vertices.len()]
                && !vertices.contains(vertices.len().to_string().as_str()))
    }
}

/// Every word is a vertex. Unless the user asked for that, a word that looks like a list gets a warning.
fn plain(text: &Text, part: &str, is_asked: bool) -> Result<Sets, Misread> {
    let mut sets = Sets::default();
    let lines = part.lines().map(|line| without_comment(line).trim()).filter(|line| !line.is_empty());
    for line in lines.clone() {
        sets.open(text.offset(line))?;
        line.split_ascii_whitespace().try_for_each(|word| sets.add(&canonical(word), text.offset(word)))?;
    }
    if !is_asked && !sets.names().all(is_digits) {
        let lone_words = lines.clone().all(|line| !line.contains([' ', '\t']));
        let is_odd = |word: &&str| {
            !is_digits(word)
                && (word.ends_with([',', ';', ':', '='])
                    || (lone_words && word.contains([',', ';', '*']))
                    || word.matches(['(', '[', '{']).count() != word.matches([')', ']', '}']).count())
        };
        if let Some(word) = lines.flat_map(str::split_ascii_whitespace).find(is_odd) {
            sets.remarks.add(text.offset(word), Remark::NotPlain(excerpt(word)));
        }
    }
    Ok(sets)
}

/// A first row with no 0 or 1 in it names the vertices.
fn incidence(rows: &[Row<'_>]) -> Result<Sets, Misread> {
    let Some(first) = rows.first() else { return Err(Fault::Empty.into()) };
    let has_names = !first.words().any(|word| matches!(word, "0" | "1"));
    let mut sets = Sets::default();
    for row in &rows[usize::from(has_names)..] {
        sets.open(row.at)?;
        if row.cells.len() != first.cells.len() {
            return fault_at(row.at, ComplexFault::NotIncidence);
        }
        for (column, cell) in row.cells.iter().enumerate() {
            match cell.text.as_ref() {
                "0" => {}
                "1" if has_names => sets.add(&first.cells[column].text, cell.at)?,
                "1" => sets.add(&(column + 1).to_string(), cell.at)?,
                _ => return fault_at(cell.at, ComplexFault::NotIncidence),
            }
        }
    }
    Ok(sets)
}
