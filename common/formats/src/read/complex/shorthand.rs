//! Facets with a character for each vertex, as papers write them: `123 234`.
//!
//! Such words are good names of vertices too, so this reading is only taken when the user asks for it. Where it
//! is likely, the other readers say so.

use itertools::Itertools;
use shellcount_scan::characters::without_comment;
use shellcount_scan::name::{canonical, is_digits};

use super::fault::ComplexFault;
use super::sets::Sets;
use crate::read::Text;
use crate::read::error::{Misread, excerpt, fault_at};
use crate::read::table::{TableFault, is_comment};

/// The lines of `part` that hold more than a comment.
pub(super) fn lines(part: &str) -> impl Iterator<Item = &str> + Clone {
    let lines = part.lines().filter(|line| !is_comment(line)).map(|line| without_comment(line).trim());
    lines.filter(|line| !line.is_empty())
}

pub(super) fn words(line: &str) -> impl Iterator<Item = &str> + Clone {
    line.trim_end_matches('.').split([' ', '\t', ',', ';', '"']).filter(|word| !word.is_empty())
}

/// Reads every word of `part` as a facet.
pub(super) fn read(text: &Text, part: &str, guesses_titles: bool) -> Result<Sets, Misread> {
    let mut sets = Sets::default();
    let is_one_line = lines(part).nth(1).is_none();
    for line in lines(part) {
        // `F1 = abc`, or a name for the only line. Names for several longer lines may be of several complexes.
        let unlabelled = line.split_once(['=', ':']).map(|(_, rest)| rest.trim());
        let line = unlabelled
            .filter(|rest| words(rest).count() == 1 || (is_one_line && !rest.is_empty()))
            .unwrap_or(line);
        if guesses_titles && ["facet", "complex"].iter().any(|word| line.to_lowercase().contains(word)) {
            let at = text.offset(line);
            return fault_at(at, TableFault::TitleOrData(text.place(at).line));
        }
        for word in words(line) {
            let at = text.offset(word);
            sets.open(at)?;
            vertices(&canonical(word), at)?.into_iter().try_for_each(|vertex| sets.add(vertex, at))?;
        }
    }
    Ok(sets)
}

/// Whether a word of three or more characters could well be a facet, as `01a` or `acd`: they rise.
pub(super) fn is_rising(word: &str) -> bool {
    word.len() > 2
        && word.bytes().all(|byte| byte.is_ascii_alphanumeric())
        && word.bytes().is_sorted_by(|a, b| a < b)
}

/// Whether the words of a lone face could well be the facets of a complex in shorthand, as `123 234`.
pub(super) fn resembles_shorthand<'a>(words: impl Iterator<Item = &'a str> + Clone) -> bool {
    let is_uniform = |word: &str| is_digits(word) || word.chars().all(char::is_alphabetic);
    let is_face = |word: &str| match word.chars().count() {
        ..=2 => is_uniform(word) && word.chars().is_sorted_by(|a, b| a < b),
        _ => {
            word.chars().all(char::is_alphanumeric)
                && word.chars().all_unique()
                && (is_uniform(word) || word.starts_with(|c: char| c.is_ascii_digit()))
        }
    };
    let long = words.clone().filter(|word| word.chars().count() > 1).count();
    words.clone().all(is_face) && 2 * long > words.clone().count() && !words.flat_map(str::chars).all_unique()
}

/// Whether the words of a lone face could well be facets, as the monomials `x1x2 x2x3` or the edges `1-2 2-3`.
pub(super) fn resembles_compounds<'a>(words: impl Iterator<Item = &'a str> + Clone) -> bool {
    let is_compound = |word: &&str| {
        let runs = word.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        runs.filter(|run| run[0].is_ascii_digit()).count() > 1 && !word.contains([',', '.'])
    };
    words.clone().count() > 1 && 2 * words.clone().filter(is_compound).count() > words.count()
}

/// The vertices of a facet in shorthand, such as `ac'df`: each character with its primes.
pub(super) fn vertices(word: &str, at: usize) -> Result<Vec<&str>, Misread> {
    let starts = word.char_indices().filter(|&(index, character)| index == 0 || character != '\'');
    let vertices = starts
        .map(|(index, _)| index)
        .chain([word.len()])
        .tuple_windows()
        .map(|(start, end)| &word[start..end])
        .collect_vec();
    if vertices.iter().all(|vertex| vertex.starts_with(char::is_alphanumeric)) {
        Ok(vertices)
    } else {
        fault_at(at, ComplexFault::NotShorthand(excerpt(word)))
    }
}
