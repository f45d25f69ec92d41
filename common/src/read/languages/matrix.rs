//! A poset as a 0/1 adjacency matrix: a 1 in row i and column j says that i < j.
//!
//! The elements are numbered from 1. The diagonal is ignored, and the relation need not be transitive.

use super::alphabet::check_room;
use super::cells;
use super::error::Mistake;
use crate::language::Poset;
use crate::read::Text;
use crate::read::error::Misread;

/// Whether the text starts with three or more entries of a matrix, which no line of relations does.
pub(super) fn is_one(text: &Text) -> bool {
    let starts_one = |row: &Vec<&str>| row.len() >= 3 && row.iter().all(|cell| bit(cell).is_some());
    cells::rows(text).is_ok_and(|rows| rows.first().is_some_and(starts_one))
}

pub(super) fn read(text: &Text) -> Result<Poset, Misread> {
    let rows = cells::rows(text)?;
    let elements = rows.len();
    if elements == 0 {
        return Err(Mistake::Empty("elements").into());
    }
    check_room(elements, 0)?;
    let mut relations = Vec::new();
    for (lower, row) in rows.iter().enumerate() {
        let entries = match row[..] {
            // The digits may be written with nothing between them.
            [digits] if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                digits.split_inclusive(|_| true).collect()
            }
            _ => row.clone(),
        };
        for (upper, &entry) in entries.iter().enumerate() {
            let is_below =
                bit(entry).ok_or_else(|| Mistake::NotABit(entry.to_owned()).at(text.offset(entry)))?;
            relations.extend((is_below && lower != upper).then_some((lower, upper)));
        }
        if entries.len() != elements {
            return Err(Mistake::NotSquare { rows: elements, entries: entries.len() }.at(text.offset(row[0])));
        }
    }
    let names = (1..=elements).map(|element| element.to_string()).collect();
    Ok(Poset::new(names, relations).map_err(Mistake::from)?)
}

/// NumPy saves 1 as `1.000000000000000000e+00`.
fn bit(entry: &str) -> Option<bool> {
    entry.parse::<f64>().ok().filter(|&value| value == 0.0 || value == 1.0).map(|value| value == 1.0)
}
