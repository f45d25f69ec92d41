//! A 0/1 adjacency matrix: a 1 in row i and column j says that i < j, or that i and j are joined.
//!
//! The elements are numbered from 1. The diagonal is ignored, and the relation need not be transitive or symmetric.

use itertools::Itertools;
use shellcount_scan::name::is_digits;

use super::fault::RelationFault;
use super::readings::Reading;
use super::relation_set::RelationSet;
use crate::read::error::{Misread, excerpt, fault_at};
use crate::read::syntax::{Node, Sign};
use crate::read::warning::Remark;
use crate::read::{Format, Text};

/// At most this many lines above a matrix are its title.
const MAX_TITLE_LINES: usize = 12;

/// The reading of a text as a matrix.
pub(super) struct Matrix {
    pub reading: Reading,
    /// Whether its rows have three or more separate entries.
    pub is_wide: bool,
    /// Whether it has n ≥ 3 rows of n bits with nothing between them, which may also be n names.
    pub is_packed: bool,
}

/// NumPy saves 1 as `1.000000000000000000e+00`.
fn bit(entry: &str) -> Option<bool> {
    match entry {
        "0" | "False" | "false" | "FALSE" => Some(false),
        "1" | "True" | "true" | "TRUE" => Some(true),
        _ if is_digits(entry) => None,
        _ => {
            entry.parse::<f64>().ok().filter(|&value| value == 0.0 || value == 1.0).map(|value| value == 1.0)
        }
    }
}

fn cells(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.split([' ', '\t', ',', ';', '"']).filter(|cell| !cell.is_empty())
}

fn is_bits(line: &str) -> bool {
    line.bytes().all(|byte| matches!(byte, b'0' | b'1'))
}

/// The matrix with a row on each line, if the text starts like one below its title, or `is_asked` for.
pub(super) fn of_lines(text: &Text, is_asked: bool) -> Option<Matrix> {
    let lines = text.lines().filter(|line| cells(line).next().is_some());
    let is_row = |line: &str| is_bits(line) || cells(line).all(|cell| bit(cell).is_some());
    let titles = lines.clone().take(MAX_TITLE_LINES).position(is_row)?;
    let rows = lines.clone().skip(titles).collect_vec();
    let is_wide = cells(rows[0]).count() > 2;
    let is_packed = rows.len() > 2 && rows.iter().all(|row| is_bits(row) && row.len() == rows.len());
    let is_small =
        titles == 0 && rows.len() == 2 && rows.iter().all(|row| is_row(row) && cells(row).count() == 2);
    if !(is_asked || is_wide || is_packed || is_small) {
        return None;
    }
    let entries = |row| {
        let cells =
            if is_bits(row) { row.split_inclusive(|_| true).collect_vec() } else { cells(row).collect() };
        cells.into_iter().map(|cell| (cell, text.offset(cell))).collect()
    };
    let mut relations = read(rows.len(), rows.iter().copied().map(entries));
    // A number alone above the rows that counts them needs no warning, and nor does a spreadsheet's `sep=;`.
    let mut titles =
        lines.take(titles).filter(|line| line.parse() != Ok(rows.len()) && !line.starts_with("sep="));
    if let (Ok(relations), Some(title)) = (&mut relations, titles.next()) {
        relations.remarks.add(text.offset(titles.last().unwrap_or(title)), Remark::Header);
    }
    Some(Matrix { reading: Reading::usual(Format::Matrix, relations), is_wide, is_packed })
}

/// The matrix whose rows are these lists, if the first holds only bits.
pub(super) fn of_lists(rows: &[Node<'_>]) -> Option<Reading> {
    let first = rows.first()?.items();
    let is_bits = first.iter().all(|entry| entry.text().and_then(bit).is_some());
    (is_bits && !first.is_empty() && (first.len() > 2 || first.len() == rows.len())).then(|| {
        let rows = rows.iter().map(|row| match row.items() {
            [] => vec![("[]", row.at)],
            entries => entries.iter().map(|entry| (entry.text().unwrap_or("a list"), entry.at)).collect(),
        });
        Reading::usual(Format::Matrix, read(rows.len(), rows))
    })
}

/// Each of the `size` rows has at least one entry, and each entry comes with its byte.
fn read<'r>(size: usize, rows: impl Iterator<Item = Vec<(&'r str, usize)>>) -> Result<RelationSet, Misread> {
    let mut relations = RelationSet::default().fill_up_to(size, 0)?;
    for (lower, row) in (0..).zip(rows) {
        let mut uppers = Vec::new();
        for (upper, &(entry, at)) in (0..).zip(&row) {
            let Some(is_related) = bit(entry) else {
                return fault_at(at, RelationFault::NotABit(excerpt(entry)));
            };
            uppers.extend((is_related && lower != upper).then_some(upper));
        }
        let (_, at) = row[row.len() - 1];
        if row.len() != size {
            return fault_at(at, RelationFault::NotSquare { rows: size, entries: row.len() });
        }
        relations.relate(&[lower], Sign::ARROW, &uppers, at)?;
    }
    Ok(relations)
}
