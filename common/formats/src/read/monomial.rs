//! Monomials and monomial ideals, as Macaulay2, Sage and Singular write them.
//!
//! They are typed with stars (`x_1*x_2^2`), and printed without (`x_1x_2^2`, `a2b`). Without stars a variable is
//! one letter, with any digits, primes and subscript after it, unless the input defines a ring that says
//! otherwise.

use itertools::Itertools;

use super::error::{Misread, excerpt, fault_at};
use super::syntax::{Bracket, Node, Ring, Value, group};

/// Variables with their exponents, as they are written.
pub(super) type Monomial = Vec<(String, u32)>;

/// What can be wrong with a monomial.
#[derive(Debug, thiserror::Error)]
pub enum MonomialFault {
    #[error("\"{0}\" is not a monomial")]
    NotAMonomial(String),
    #[error("\"{0}\" is not a product of different variables, so it is not a face")]
    NotSquareFree(String),
    #[error(
        "\"{0}\" splits into the ring's variables in more than one way. Put * between them, as toString does"
    )]
    Ambiguous(String),
    #[error(
        "\"{0}\" may be one variable or a product. Put * between the variables, or the ring above them. If every \
         word is one variable, pass --format macaulay2"
    )]
    Juxtaposed(String),
    #[error("the exponent of {0} is too large")]
    HugeExponent(String),
    #[error("{0} is not a variable of the ring above")]
    UnknownVariable(String),
    #[error("there is no monomial ideal here. Write it like ideal(a^2, a*b)")]
    NotAnIdeal,
    #[error("this is a second ideal. Give one at a time, or write each like ideal(a^2, a*b)")]
    SecondIdeal,
    #[error(
        "these numbers may be exponents or subscripts of the line beside them. Print toString I, and use that"
    )]
    RaisedExponents,
}

/// What a word with no star in it stands for, where the ring does not tell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Words {
    /// A product, as in a printed matrix.
    Products,
    Variables,
    Unknown,
}

impl Words {
    /// For the items of `list`. `are_variables` says that the user has settled it.
    pub fn of(list: &Node<'_>, are_variables: bool) -> Self {
        if list.bracket() == Some(Bracket::Bars) {
            Self::Products
        } else if are_variables || list.items().iter().any(|item| matches!(item.value, Value::Product(_))) {
            Self::Variables
        } else {
            Self::Unknown
        }
    }
}

/// Whether a word is plainly several variables, as `x_1x_2` is.
pub(super) fn is_juxtaposed(word: &str) -> bool {
    word.matches('_').count() > 1
        && split(word, 0, &Ring::default())
            .is_ok_and(|powers| powers.iter().all(|power| power.0.contains('_')))
}

pub(super) fn read(node: &Node<'_>, ring: &Ring, words: Words) -> Result<Monomial, Misread> {
    match &node.value {
        Value::Product(factors) => {
            factors.iter().map(|factor| read(factor, ring, Words::Variables)).flatten_ok().collect()
        }
        Value::Word(word) if words == Words::Products => split(&with_carets(word), node.at, ring),
        Value::Word(word) => typed(&with_carets(word), node.at, ring, words),
        _ => fault_at(node.at, MonomialFault::NotAMonomial(excerpt(&node.name().unwrap_or_default()))),
    }
}

/// `x²` becomes `x^2`.
fn with_carets(word: &str) -> String {
    if word.is_ascii() {
        return word.to_owned();
    }
    let (mut typed, mut is_raised) = (String::new(), false);
    for character in word.chars() {
        let digit = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip('0'..='9').find(|pair| pair.0 == character).map(|pair| pair.1);
        typed.extend((digit.is_some() && !is_raised).then_some('^'));
        typed.push(digit.unwrap_or(character));
        is_raised = digit.is_some();
    }
    typed
}

/// A variable such as `x2`, if all of `monomials` could also be in the short form of Singular and Macaulay2, where
/// that is a square.
pub(super) fn possible_power(monomials: &[Monomial]) -> Option<&str> {
    let is_short = |(variable, exponent): &(String, u32)| {
        let digits = variable.strip_prefix(char::is_alphabetic).unwrap_or(variable);
        *exponent == 1 && (digits.is_empty() || digits.parse().is_ok_and(|power: u32| power > 1))
    };
    let fits = |monomial: &Monomial| {
        monomial.iter().all(is_short) && monomial.iter().map(|power| power.0.chars().next()).all_unique()
    };
    let mut variables = monomials.iter().flatten().map(|power| power.0.as_str());
    variables.find(|variable| variable.chars().count() > 1).filter(|_| monomials.iter().all(fits))
}

/// The variables of a monomial that must be a face.
pub(super) fn read_squarefree(node: &Node<'_>, ring: &Ring, words: Words) -> Result<Vec<String>, Misread> {
    let powers = read(node, ring, words)?;
    if powers.iter().any(|power| power.1 != 1) || !powers.iter().map(|power| &power.0).all_unique() {
        return fault_at(node.at, MonomialFault::NotSquareFree(excerpt(&node.name().unwrap_or_default())));
    }
    Ok(powers.into_iter().map(|power| power.0).collect())
}

/// A typed word is one variable with its exponent, unless it is plainly several or the ring says so.
fn typed(word: &str, at: usize, ring: &Ring, words: Words) -> Result<Monomial, Misread> {
    let (variable, power) = word.split_at(word.find('^').unwrap_or(word.len()));
    let stem = &variable[..variable.find(|c: char| !c.is_alphabetic()).unwrap_or(variable.len())];
    let (exponent, rest) = exponent(power).unwrap_or((1, power));
    let is_one_power = rest.is_empty() && (!stem.is_empty() || variable.starts_with('\\'));
    if is_one_power && ring.variables().is_some_and(|variables| variables.contains(variable)) {
        return Ok(vec![(variable.to_owned(), exponent)]);
    }
    let pieces = split(word, at, ring);
    let is_indexed = |piece: &(String, u32)| piece.0.contains(|c: char| c == '_' || c.is_ascii_digit());
    let is_in_ring =
        |piece: &(String, u32)| ring.variables().is_some_and(|variables| variables.contains(&piece.0));
    let is_long = stem.chars().count() > 1 && !ring.has_stem(stem);
    let is_product = pieces.as_ref().is_ok_and(|pieces| {
        pieces.iter().all(is_in_ring)
            || ((words == Words::Unknown || is_juxtaposed(word)) && pieces.iter().all(is_indexed))
    });
    if !is_one_power || is_product || (is_long && ring.is_defined() && words == Words::Unknown) {
        pieces
    } else if words == Words::Unknown
        && pieces.is_ok_and(|pieces| pieces.len() > 1)
        && !(is_long && variable != stem)
    {
        fault_at(at, MonomialFault::Juxtaposed(excerpt(word)))
    } else {
        Ok(vec![(variable.to_owned(), exponent)])
    }
}

/// The exponent with which `rest` starts, as `^2` or `^{12}`, and what follows it.
fn exponent(rest: &str) -> Option<(u32, &str)> {
    let rest = rest.strip_prefix('^')?;
    let length = group(rest).map_or_else(|| rest.bytes().take_while(u8::is_ascii_digit).count(), str::len);
    Some((rest[..length].trim_matches(['{', '}', '(', ')']).parse().ok()?, &rest[length..]))
}

/// The powers in a word that has no stars.
fn split(word: &str, at: usize, ring: &Ring) -> Result<Monomial, Misread> {
    let mut powers = Vec::new();
    let mut rest = if matches!(word, "1" | "1_R" | "1_S") { "" } else { word };
    while !rest.is_empty() {
        let mut known = stem_ends(rest).filter(|&end| ring.has_stem(&rest[..end]));
        let Some(shortest) = known.next().or_else(|| stem_ends(rest).next()) else {
            return fault_at(at, MonomialFault::NotAMonomial(excerpt(word)));
        };
        // A longer name is meant if the shorter one would leave letters that start no variable.
        let (longest, after) = (known.last(), &rest[shortest..]);
        if longest.is_some() && stem_ends(after).any(|end| ring.has_stem(&after[..end])) {
            return fault_at(at, MonomialFault::Ambiguous(excerpt(word)));
        }
        let (stem, after_stem) = rest.split_at(longest.unwrap_or(shortest));
        let after = after_index(after_stem);
        let variable = &rest[..rest.len() - after.len()];
        // `a2` is a square if the ring has `a` and no `a2`.
        let is_short_power =
            ring.variables().is_some_and(|all| all.contains(stem) && !all.contains(variable));
        let (variable, power, after) = match variable[stem.len()..].parse() {
            Ok(power) if is_short_power => (stem, power, after),
            _ => exponent(after).map_or((variable, 1, after), |(power, after)| (variable, power, after)),
        };
        powers.push((variable.to_owned(), power));
        rest = after;
    }
    Ok(powers)
}

/// The bytes at which a stem that starts `rest` could end.
fn stem_ends(rest: &str) -> impl Iterator<Item = usize> {
    let letters = rest.char_indices().take_while(|(_, c)| c.is_alphabetic()).take(Ring::MAX_STEM);
    letters.map(|(index, letter)| index + letter.len_utf8())
}

/// What follows the digits, primes and subscript with which `rest` starts.
fn after_index(rest: &str) -> &str {
    let rest = rest.trim_start_matches(|c: char| c.is_ascii_digit() || c == '\'');
    let Some(index) = rest.strip_prefix('_') else { return rest };
    let digits = index.bytes().take_while(u8::is_ascii_digit).count();
    let length =
        group(index).map(str::len).or((digits > 0).then_some(digits)).or_else(|| stem_ends(index).next());
    length.map_or(rest, |length| &index[length..])
}
