//! Integers of any size and sign. Each is its own name, and a second 7 is called `7#2`.

use std::collections::HashMap;

use num_bigint::BigInt;
use num_integer::Integer;
use shellcount_core::language::Sums;
use shellcount_core::limits::MAX_NAME_BYTES;
use shellcount_scan::name::{canonical, is_digits};

use super::alphabet::check_room;
use super::fault::LanguageFault;
use super::rows;
use crate::read::Text;
use crate::read::error::{Fault, Misread, excerpt};
use crate::read::warning::Noted;

pub fn read(text: &Text, modulus: Option<u64>) -> Result<Noted<Sums>, Misread> {
    let modulus = modulus.filter(|&modulus| modulus > 0).ok_or(LanguageFault::NoModulus)?;
    let Noted { value: rows, remarks } = rows::read(text, "integers")?;
    let cells = rows.concat();
    check_room(cells.len(), 0)?;
    if let Some(number) = with_thousands(text) {
        return Err(LanguageFault::Thousands(excerpt(number)).at(text.offset(number)));
    }
    let mut occurrences = HashMap::new();
    let mut integers = Vec::new();
    for (cell, at) in cells {
        if cell.len() > MAX_NAME_BYTES {
            return Err(Fault::LongName.at(at));
        }
        let integer: BigInt =
            canonical(&cell).parse().map_err(|_| LanguageFault::NotAnInteger(excerpt(&cell)).at(at))?;
        let residue =
            integer.mod_floor(&modulus.into()).try_into().expect("a residue is less than the modulus");
        let name = match occurrences.entry(integer.clone()).and_modify(|seen| *seen += 1).or_insert(1) {
            1 => integer.to_string(),
            seen => format!("{integer}#{seen}"),
        };
        integers.push((name, residue));
    }
    Ok(Noted { value: Sums::new(integers, modulus), remarks })
}

/// Something like `1,400` beside other integers, or `1 400` between commas or semicolons.
fn with_thousands(text: &Text) -> Option<&str> {
    let grouped_by = |mark: char, separators: &[char]| {
        let cells =
            text.lines().flat_map(|line| line.split(separators)).map(|cell| cell.trim_matches([' ', ',']));
        let mut cells = cells.filter(|cell| !cell.is_empty());
        // Alone in the text it is a list, unless a group starts with 0.
        let has_company = cells.clone().nth(1).is_some();
        cells.find(|cell| {
            cell.trim_start_matches('-').split_once(mark).is_some_and(|(first, rest)| {
                first.len() <= 3
                    && is_digits(first)
                    && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
                    && (has_company || rest.split(mark).any(|group| group.starts_with('0')))
            })
        })
    };
    let is_punctuated = text.lines().any(|line| line.contains([',', ';']));
    grouped_by(',', &[' ', '\t', ';', '"'])
        .or_else(|| grouped_by(' ', &[',', '\t', ';', '"']).filter(|_| is_punctuated))
}
