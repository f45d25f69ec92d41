//! The variables of a polynomial ring, as Macaulay2, Sage and Singular declare them.

use std::collections::HashSet;

use itertools::Itertools;
use shellcount_core::limits::MAX_NAMED_LETTERS;
use shellcount_scan::lexer::group;
use shellcount_scan::name::{is_among, is_digits, tidy};

use super::session::head;

/// A polynomial ring. The default stands for none.
#[derive(Clone, Default)]
pub struct Ring {
    /// The letters with which the variables start.
    stems: HashSet<String>,
    /// The variables, unless their declaration needs a computation.
    variables: Option<HashSet<String>>,
}

impl Ring {
    /// No stem of a variable has more letters.
    pub const MAX_STEM: usize = 64;

    /// The ring that is declared at the start of `rest`, and the length of the declaration. `is_named` says that
    /// a name and its `=` come before `rest`.
    pub(super) fn parse(rest: &str, is_named: bool) -> Option<(Self, usize)> {
        Self::in_square_brackets(rest, is_named)
            .or_else(|| Self::of_sage(rest))
            .or_else(|| Self::of_sage_call(rest))
            .or_else(|| Self::of_singular(rest))
    }

    /// The ring that Sage prints after the ideal with which `rest` starts: `Ideal (x*y) of Multivariate Polynomial
    /// Ring in x, y over Rational Field`.
    pub(super) fn after_printed_ideal(rest: &str) -> Option<Self> {
        let after = rest.strip_prefix("Ideal (")?.trim_start_matches(|character| !"()".contains(character));
        let line = after.strip_prefix(") of Multivariate Polynomial Ring in ")?.lines().next()?;
        Some(Self::new(line.split_once(" over ")?.0))
    }

    /// `ZZ/2[a..f]` or `QQ['x,y']`. A field alone, as in `kk = ZZ/2`, is a ring with no variables.
    fn in_square_brackets(rest: &str, is_named: bool) -> Option<(Self, usize)> {
        let stem = rest.trim_start_matches('(').split(|character: char| !character.is_alphabetic()).next()?;
        if !is_among(stem, "QQ ZZ RR CC GF kk k K") {
            return None;
        }
        let line = head(rest);
        let field = &line[..line.find(['[', ';']).unwrap_or(line.len())];
        let is_field = stem.len() > 1 || (is_named && field.trim() == stem);
        if !is_field || !field.chars().all(|c| c.is_alphanumeric() || " /_^(),".contains(c)) {
            return None;
        }
        let Some(inside) = rest[field.len()..].strip_prefix('[') else {
            return (is_named && stem.len() > 1).then(|| (Self::default(), field.len()));
        };
        let end = inside.find([']', '[', ';']).filter(|&end| inside[end..].starts_with(']'))?;
        Some((Self::new(&inside[..end]), field.len() + end + 2))
    }

    /// `R.<x,y> = PolynomialRing(QQ)`.
    fn of_sage(rest: &str) -> Option<(Self, usize)> {
        let after_name = rest.trim_start_matches(char::is_alphanumeric).strip_prefix(".<")?;
        let statement = after_name.split(['\n', ';']).next()?;
        let (variables, _) = statement.split_once('>')?;
        Some((Self::new(variables), rest.len() - after_name.len() + statement.len()))
    }

    /// `PolynomialRing(QQ, 'x,y')`, or `PolynomialRing(QQ, 'x', 3)` for `x0` to `x2`.
    fn of_sage_call(rest: &str) -> Option<(Self, usize)> {
        let call = group(rest.strip_prefix("PolynomialRing")?)?;
        let (_, quoted) = call.split_once(['\'', '"'])?;
        let (names, after) = quoted.split_once(['\'', '"']).filter(|_| !call.contains('['))?;
        let mut arguments = split_outside_brackets(&call[1..call.len() - 1]);
        let ring = match arguments.find_map(|argument| argument.parse::<usize>().ok()?.checked_sub(1)) {
            _ if after.contains(['\'', '"']) && !after.contains("order") => return None,
            Some(last @ 1..) if !names.contains(',') => Self::new(&format!("{names}0..{names}{last}")),
            _ => Self::new(names),
        };
        Some((ring, "PolynomialRing".len() + call.len()))
    }

    /// `ring r = 0, (x,y,z(1..3)), dp;`
    fn of_singular(rest: &str) -> Option<(Self, usize)> {
        let statement = rest.strip_prefix("ring ")?.split([';', '\n']).next()?;
        let (_, variables, _) = split_outside_brackets(statement.split_once('=')?.1).collect_tuple()?;
        let variables =
            variables.strip_prefix('(').and_then(|inside| inside.strip_suffix(')')).unwrap_or(variables);
        let with_ends = |item: &str| match item.split_once('(').zip(item.split_once("..")) {
            Some(((stem, _), (from, to))) => format!("{from})..{stem}({to}"),
            None => item.to_owned(),
        };
        let ring = Self::new(&split_outside_brackets(variables).map(with_ends).join(","));
        Some((ring, "ring ".len() + statement.len()))
    }

    /// `declaration` is like `a..f, x_1..x_4, apex`.
    fn new(declaration: &str) -> Self {
        // Sage has the variables in quotes. Macaulay2 may have primes.
        let is_quoted = declaration.starts_with(['\'', '"']);
        let declaration = declaration.replace(|c| is_quoted && matches!(c, '\'' | '"'), "");
        let (mut stems, mut variables, mut is_complete) = (HashSet::new(), HashSet::new(), true);
        for item in split_outside_brackets(&declaration).filter(|item| !item.contains("=>")) {
            let names = match item.split_once("..") {
                Some((from, to)) => range(
                    &tidy(from.trim()),
                    &tidy(to.trim()),
                    MAX_NAMED_LETTERS.saturating_sub(variables.len()),
                ),
                None => {
                    (!item.is_empty() && !item.starts_with("vars")).then(|| vec![tidy(item).into_owned()])
                }
            };
            let stem =
                |name: &str| name.chars().take_while(|c| c.is_alphabetic()).take(Self::MAX_STEM).collect();
            stems.extend(names.iter().flatten().map(String::as_str).chain([item]).map(stem));
            is_complete &= names.is_some();
            variables.extend(names.into_iter().flatten());
        }
        stems.remove("");
        Self { stems, variables: (is_complete && !variables.is_empty()).then_some(variables) }
    }

    pub fn is_defined(&self) -> bool {
        !self.stems.is_empty()
    }

    pub fn has_stem(&self, stem: &str) -> bool {
        self.stems.contains(stem)
    }

    pub fn variables(&self) -> Option<&HashSet<String>> {
        self.variables.as_ref()
    }
}

fn split_outside_brackets(list: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let is_separator = move |character| {
        depth += i32::from(matches!(character, '(' | '{')) - i32::from(matches!(character, ')' | '}'));
        depth == 0 && character == ','
    };
    list.split(is_separator).map(str::trim)
}

/// The variables of `a..f`, `x1..x4` or `x_(1,1)..x_(2,3)`, if there are at most `max` of them.
fn range(from: &str, to: &str, max: usize) -> Option<Vec<String>> {
    if let ([from], [to]) = (from.as_bytes(), to.as_bytes()) {
        let letters =
            (*from..=*to).filter(u8::is_ascii_alphabetic).map(|letter| char::from(letter).to_string());
        return Some(letters.collect_vec()).filter(|names| names.len() <= max);
    }
    let runs = |name: &str| {
        let runs = name.chars().chunk_by(char::is_ascii_digit);
        runs.into_iter().map(|(_, run)| run.collect::<String>()).collect_vec()
    };
    let (starts, ends) = (runs(from), runs(to));
    let mut names = vec![String::new()];
    for (start, end) in starts.iter().zip(&ends) {
        let parts = if is_digits(start) {
            (start.parse::<u32>().ok()?..=end.parse().ok()?)
                .take(max + 1)
                .map(|index| index.to_string())
                .collect()
        } else {
            vec![(start == end).then(|| start.clone())?]
        };
        if names.len() * parts.len() > max || from.len() > Ring::MAX_STEM {
            return None;
        }
        names = names.iter().cartesian_product(&parts).map(|(name, part)| format!("{name}{part}")).collect();
    }
    (starts.len() == ends.len()).then_some(names)
}
