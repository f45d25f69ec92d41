//! How each system writes a vertex.
//!
//! Vertices keep their names wherever the system can express them. Macaulay2 needs variables, LaTeX needs
//! mathematics and a plain file needs words: if one name does not fit, all the vertices are numbered, so that
//! no two can get the same name, and a legend says which is which.

use std::collections::HashSet;

use itertools::Itertools;
use shellcount_core::complex::Complex;
use shellcount_scan::name::{canonical, is_digits, is_padding};

use super::Target;

pub(super) struct Spelling {
    /// For each vertex.
    pub words: Vec<String>,
    pub legend: Option<String>,
}

impl Spelling {
    pub fn new(target: Target, complex: &Complex) -> Self {
        let names =
            (0..).take(complex.vertex_count()).map(|vertex| complex.vertex_name(vertex)).collect_vec();
        let word = |(vertex, &name): (usize, &&str)| match target {
            Target::Sage if is_tuple(name) => Some(name.to_owned()),
            Target::Sage | Target::Gap | Target::Mathematica | Target::Json if is_integer(name) => {
                Some(name.to_owned())
            }
            Target::Sage | Target::Gap | Target::Mathematica | Target::Json => {
                Some(serde_json::Value::from(name).to_string())
            }
            Target::Polymake => Some(vertex.to_string()),
            Target::Macaulay2 => variable(name),
            Target::Latex => mathematics(name),
            Target::Plain => is_word(name).then(|| name.to_owned()),
        };
        let words: Option<Vec<_>> = names.iter().enumerate().map(word).collect();
        match words.filter(|words| target != Target::Macaulay2 || can_share_a_ring(words)) {
            Some(words) => Self { words, legend: None },
            None => {
                let stem = if target == Target::Macaulay2 { "x_" } else { "" };
                let words = (1..=names.len()).map(|number| format!("{stem}{number}")).collect_vec();
                let pairs =
                    words.iter().zip(names).map(|(word, name)| format!("{word} is {name}")).join(", ");
                Self { words, legend: Some(format!("vertex {pairs}")) }
            }
        }
    }
}

/// Whether every system reads `name` as an integer, and prints that integer as `name`.
fn is_integer(name: &str) -> bool {
    name.len() <= 15 && name.parse::<i64>().is_ok_and(|integer| integer.to_string() == name)
}

fn is_natural(name: &str) -> bool {
    is_integer(name) && is_digits(name)
}

/// Whether `name` is like `(0,1)`.
fn is_tuple(name: &str) -> bool {
    let entries = name.strip_prefix('(').and_then(|name| name.strip_suffix(')'));
    entries.is_some_and(|entries| entries.contains(',') && entries.split(',').all(is_natural))
}

/// A letter, perhaps with a number after it.
fn is_stem(name: &str) -> bool {
    name.strip_prefix(|first: char| first.is_ascii_alphabetic())
        .is_some_and(|rest| rest.is_empty() || is_digits(rest))
}

/// Longer words may be among Macaulay2's protected symbols, and `o1` is the first output of a session.
fn variable(name: &str) -> Option<String> {
    let is_index = |index| is_natural(index) || is_tuple(index);
    let is_free = |stem: &str| is_stem(stem) && (stem.len() == 1 || !stem.starts_with('o'));
    match name.split_once('_') {
        _ if is_index(name) => Some(format!("x_{name}")),
        Some((stem, index)) => (is_free(stem) && is_index(index)).then(|| name.to_owned()),
        None => is_free(name.trim_end_matches('\'')).then(|| name.to_owned()),
    }
}

/// `x` cannot be a variable beside `x_1`.
fn can_share_a_ring(variables: &[String]) -> bool {
    let indexed: HashSet<_> =
        variables.iter().filter_map(|variable| Some(variable.split_once('_')?.0)).collect();
    variables.iter().all_unique() && !variables.iter().any(|variable| indexed.contains(variable.as_str()))
}

fn mathematics(name: &str) -> Option<String> {
    let is_alphanumeric =
        |word: &str| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_alphanumeric());
    match name.split_once('_') {
        _ if is_integer(name) || is_tuple(name) || is_stem(name.trim_end_matches('\'')) => {
            Some(name.to_owned())
        }
        Some((stem, index)) if is_stem(stem) && is_alphanumeric(index) => Some(format!("{stem}_{{{index}}}")),
        Some((stem, index)) if is_stem(stem) && is_tuple(index) => {
            Some(format!("{stem}_{{{}}}", &index[1..index.len() - 1]))
        }
        _ => (is_alphanumeric(name) && name != "and" && !is_padding(name))
            .then(|| format!(r"\mathrm{{{name}}}")),
    }
}

/// Whether `name` is one word of a plain file, which reading leaves as it is.
fn is_word(name: &str) -> bool {
    !name.contains(char::is_whitespace) && !name.starts_with('#') && canonical(name) == name
}
