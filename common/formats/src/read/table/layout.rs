//! Tables that are not simply a vertex a cell: decimal commas, labels in front, whole faces in one cell, and
//! padding.

use itertools::Itertools;
use shellcount_scan::name::{canonical, is_bracketed, is_digits, is_integer, is_padding, is_symbol};

use super::{Cell, Row, Table, TableFault};
use crate::read::error::{Misread, excerpt, fault_at};
use crate::read::warning::{Remark, Remarks};

/// Where the comma is the decimal mark, spreadsheets write `1,0` for 1. But if all such cells are in one
/// column, and that also holds a face such as `1,2`, they are edges.
pub fn strip_decimal_commas(table: &mut Table<'_>) {
    let rows = &mut table.rows;
    if rows.len() < 2 || !matches!(table.separator, ';' | '\t') {
        return;
    }
    let is_decimal = |cell: &Cell<'_>| whole_part(&cell.text).is_some();
    let columns = rows.iter().flat_map(|row| row.cells.iter().positions(is_decimal));
    let Some((first, last)) = columns.minmax().into_option() else { return };
    let lists_vertices =
        |cell: &Cell<'_>| cell.text.contains(',') && !is_decimal(cell) && is_face(&cell.text);
    if first == last && rows.iter().filter_map(|row| row.cells.get(first)).any(lists_vertices) {
        return;
    }
    for cell in rows.iter_mut().flat_map(|row| &mut row.cells) {
        if let Some(whole) = whole_part(&cell.text).map(str::to_owned) {
            cell.text = whole.into();
        }
    }
}

/// The `1` of `1,00`.
fn whole_part(cell: &str) -> Option<&str> {
    let (whole, zeros) = cell.split_once(',')?;
    (is_integer(whole) && zeros.bytes().all(|byte| byte == b'0')).then_some(whole)
}

/// Takes `3:` or `F3 =` off the front of the rows, if every row has such a label. Gives the labels.
pub fn strip_labels(rows: &mut [Row<'_>]) -> Result<Vec<String>, Misread> {
    // The label, the cell in which it ends, and what is left of that cell.
    let label = |row: &Row<'_>| {
        row.cells.iter().take(2).enumerate().find_map(|(column, cell)| {
            let (label, rest) = cell.text.split_once([':', '=']).filter(|_| !cell.is_quoted)?;
            let label = row.cells[..column].iter().map(|cell| cell.text.as_ref()).chain([label]).join(" ");
            let stands_alone = rest.is_empty()
                || rest.starts_with(' ')
                || row.words().filter(|word| word.contains([':', '='])).count() == 1;
            stands_alone.then(|| {
                (label.trim().to_owned(), column, canonical(rest.trim_start_matches(['=', ' '])).into_owned())
            })
        })
    };
    let Some(labels) = rows.iter().map(label).collect::<Option<Vec<_>>>() else { return Ok(Vec::new()) };
    // `a: b c` may be a vertex and its neighbours, so a label must end in a number.
    if !labels.iter().all(|label| label.0.ends_with(|character: char| character.is_ascii_digit())) {
        return Ok(Vec::new());
    }
    if let Some(label) = labels.iter().map(|label| &label.0).duplicates().next()
        && let Some(index) = labels.iter().rposition(|other| other.0 == *label)
    {
        return fault_at(rows[index].at, TableFault::RepeatedLabel(excerpt(label)));
    }
    let mut names = Vec::new();
    for (row, (name, column, rest)) in rows.iter_mut().zip(labels) {
        names.push(name);
        row.cells.drain(..column);
        row.cells[0].text = rest.into();
        if row.cells[0].text.is_empty() && row.cells.len() > 1 {
            row.cells.remove(0);
        }
    }
    Ok(names)
}

fn parts(cell: &str) -> impl Iterator<Item = &str> + Clone {
    cell.split([' ', '\t', ',', ';']).filter(|part| !part.is_empty())
}

/// Whether a cell holds several vertices, as `1 2 3` does and `New York` does not.
pub fn is_face(cell: &str) -> bool {
    let is_vertex = |part: &str| is_symbol(part) && !matches!(part, "No" | "Nr" | "no" | "nr");
    !is_digits(cell) && parts(cell).nth(1).is_some() && parts(cell).all(is_vertex)
}

/// A cell for each vertex in `content`, which is all or part of `cell`.
fn pieces<'a>(cell: &Cell<'_>, content: &str) -> Vec<Cell<'a>> {
    let piece = |part| Cell { text: canonical(part).into_owned().into(), at: cell.at, is_quoted: false };
    parts(content).map(piece).collect()
}

/// Splits the cells that hold a whole face, where no other reading is likely.
pub fn open_cells(table: &mut Table<'_>) {
    // `1 2 3; 2 3 4`, on one line.
    if let [row] = table.rows.as_slice()
        && row.words().filter(|word| is_face(word)).count() > 1
    {
        table.rows = row.filled().map(|cell| Row { at: cell.at, cells: vec![cell.clone()] }).collect();
    }
    let has_tuples = has_tuples(&table.rows);
    for row in table.rows.iter_mut().filter(|row| !row.has_only_digits()) {
        let only = row.filled().exactly_one().ok().cloned();
        if let Some(cell) = only {
            let is_list = is_bracketed(&cell.text) && !has_tuples;
            let content = if is_list { &cell.text[1..cell.text.len() - 1] } else { &cell.text };
            if is_face(content) || (is_list && parts(content).count() == 1 && parts(content).all(is_symbol)) {
                row.cells = pieces(&cell, content);
            }
        } else if table.separator == '\t' {
            // Tabs and spaces, mixed as they were typed.
            let is_spaced =
                |cell: &Cell<'_>| !cell.is_quoted && !cell.text.contains([',', ';']) && is_face(&cell.text);
            let cells = std::mem::take(&mut row.cells).into_iter();
            row.cells = cells
                .flat_map(|cell| if is_spaced(&cell) { pieces(&cell, &cell.text) } else { vec![cell] })
                .collect();
        }
    }
}

/// R and pandas fill the short rows of a ragged table.
pub fn strip_padding(rows: &mut [Row<'_>], remarks: &mut Remarks) {
    let mut first = None;
    for row in rows {
        while row.cells.len() > 1
            && let Some(cell) = row.cells.pop_if(|cell| !cell.is_quoted && is_padding(&cell.text))
        {
            first.get_or_insert(cell);
        }
    }
    if let Some(cell) = first {
        remarks.add(cell.at, Remark::Padding(cell.text.into_owned()));
    }
}

/// Whether cells such as `(0,1)` are vertices, for some row has several.
pub fn has_tuples(rows: &[Row<'_>]) -> bool {
    rows.iter().any(|row| !row.has_only_digits() && row.words().filter(|word| is_bracketed(word)).count() > 1)
}
