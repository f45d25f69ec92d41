//! The names of vertices: when two spellings are one name, and what a word's shape says about it.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::collections::HashMap;

/// Whether `word` is one of `words`, which have spaces between them.
pub fn is_among(word: &str, words: &str) -> bool {
    words.split(' ').any(|listed| listed == word)
}

/// Whether `name` can be shown as it is.
pub fn is_name(name: &str) -> bool {
    !name.is_empty() && !name.contains(char::is_control)
}

/// Whether a word is one or more digits.
pub fn is_digits(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a word is digits, with or without a minus.
pub fn is_integer(word: &str) -> bool {
    is_digits(word.strip_prefix('-').unwrap_or(word))
}

/// The value of a word that is written as a decimal number.
pub fn value(word: &str) -> Option<f64> {
    word.trim_start_matches(['-', '+'])
        .starts_with(|c: char| c.is_ascii_digit())
        .then(|| word.parse().ok())?
}

/// A whole number as spreadsheets and NumPy write it (`1.0`, `1.`, `1.00E+00`) becomes an integer. Any other
/// word stays, also `01` and `2e1`, which are as likely to be labels.
pub fn canonical(word: &str) -> Cow<'_, str> {
    // Up to here a float holds every integer.
    const EXACT: f64 = 9e15;
    if let Some((whole, zeros)) = word.split_once('.')
        && is_integer(whole)
        && zeros.bytes().all(|byte| byte == b'0')
        && whole != "-0"
    {
        return Cow::Borrowed(whole);
    }
    let has_exponent = word.contains(['e', 'E']) && word.contains(['.', '+']);
    match (has_exponent || word.starts_with("-0.")).then(|| value(word)).flatten() {
        Some(value) if value.fract() == 0.0 && value.abs() < EXACT => Cow::Owned((value as i64).to_string()),
        _ => Cow::Borrowed(word),
    }
}

/// Two names for the same number, such as `1` and `01`.
pub fn twins(names: &[String]) -> Option<(&str, &str)> {
    let is_usual = |name: &str| is_integer(name) && (name == "0" || !name.starts_with('0'));
    let unusual = names.iter().filter(|name| !is_usual(name));
    let unusual: HashMap<_, _> = unusual.filter_map(|name| Some((value(name)?.to_string(), name))).collect();
    names
        .iter()
        .find_map(|name| Some((name.as_str(), unusual.get(name).filter(|&&twin| twin != name)?.as_str())))
}

/// Whether a word is what programs print for values that they leave out or lack.
pub fn is_gap(word: &str) -> bool {
    is_padding(word) || word.contains("...") || word.contains(['…', '⋯', '⋮'])
}

/// Whether a word is what programs fill a short row with.
pub fn is_padding(word: &str) -> bool {
    matches!(word, "NA" | "<NA>" | "NaN" | "nan" | "None" | "null" | "NULL" | "Null" | "N/A" | "n/a" | "#N/A")
}

/// Whether `text` starts with what a spreadsheet shows for a formula that failed.
pub fn is_spreadsheet_error(text: &str) -> bool {
    ["#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"]
        .iter()
        .any(|error| text.starts_with(error))
}

/// Whether a word is a number, or stands for a missing one.
pub fn is_number(word: &str) -> bool {
    is_digits(word) || value(word).is_some() || is_padding(word)
}

/// Whether a word has the shape of a mathematician's vertex, such as `7`, `a`, `b'` or `x_12`.
pub fn is_symbol(word: &str) -> bool {
    is_number(word)
        || (word.chars().filter(|c| c.is_alphabetic()).count() <= 2
            && word.starts_with(char::is_alphanumeric)
            && word.chars().all(|c| c.is_alphanumeric() || "_'".contains(c)))
}

/// Compares runs of digits as numbers, so that `x2` comes before `x10`.
pub fn natural_order(a: &str, b: &str) -> Ordering {
    fn key(name: &str) -> impl Iterator<Item = (bool, usize, &[u8])> {
        name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(|run| {
            let is_number = run[0].is_ascii_digit();
            (!is_number, if is_number { run.len() } else { 0 }, run)
        })
    }
    key(a).cmp(key(b))
}

/// A key or the name of a variable in lower case, with only its letters and digits.
pub fn plain_key(key: &str) -> String {
    key.chars().filter(|character| character.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

/// One spelling for a word: `1.0` is `1`, `x_{10}` is `x_10`, `x_{1,2}` is `x_(1,2)`, `\mathrm{ab}` is `ab`.
pub fn tidy(mut word: &str) -> Cow<'_, str> {
    if !word.contains(['{', '(']) {
        return canonical(word);
    }
    while let Some((font, rest)) = word.split_once('{')
        && matches!(font, "\\mathrm" | "\\text" | "\\texttt" | "\\mathit" | "\\mathsf" | "\\mathtt")
        && let Some(inner) = rest
            .strip_suffix('}')
            .filter(|inner| inner.find('}').is_none_or(|close| inner[..close].contains('{')))
    {
        word = inner;
    }
    let mut tidy = String::new();
    while let Some((before, rest)) = word.split_once("_{")
        && let Some((index, after)) = rest.split_once('}').filter(|(index, _)| !index.contains('{'))
    {
        tidy += &if index.contains(',') && !index.starts_with('(') {
            format!("{before}_({index})")
        } else {
            format!("{before}_{index}")
        };
        word = after;
    }
    (tidy + word).replace(' ', "").into()
}

/// The start of `text`, short enough to quote in a message.
pub fn excerpt(text: &str) -> String {
    let mut characters =
        text.chars().take_while(|&character| character != '\n').map(|c| if c.is_control() { ' ' } else { c });
    let start: String = characters.by_ref().take(40).collect();
    if characters.next().is_some() { start + "..." } else { start.trim_end().to_owned() }
}

/// Whether a word starts and ends with a bracket, as a tuple does.
pub fn is_bracketed(word: &str) -> bool {
    word.starts_with(['(', '[', '{']) && word.ends_with([')', ']', '}'])
}
