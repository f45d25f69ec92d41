//! Where a word, a string or a command of LaTeX ends.

use super::sign::sign_at;
use super::{Bracket, Kind};
use crate::name::is_among;

pub(super) const LATEX_SPACING: &str = "left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr quad qquad displaystyle \
    allowbreak newline noindent nonumber notag item par";

/// The letters after the backslash at the start.
pub(super) fn command(rest: &str) -> &str {
    &rest[1..1 + rest[1..].bytes().take_while(u8::is_ascii_alphabetic).count()]
}

/// Mathematica's `\[Alpha]`.
pub(super) fn named_character(rest: &str) -> Option<&str> {
    let letters = rest.strip_prefix("\\[")?.bytes().take_while(u8::is_ascii_alphabetic).count();
    (letters > 1 && rest[2 + letters..].starts_with(']')).then(|| &rest[..letters + 3])
}

/// The short group in braces or parentheses with which `rest` starts.
pub fn group(rest: &str) -> Option<&str> {
    const LONGEST: usize = 200;
    let mut depth = 0;
    for (index, byte) in rest.bytes().enumerate().take(LONGEST) {
        match byte {
            b'{' | b'(' => depth += 1,
            b'}' | b')' if depth == 1 => return Some(&rest[..=index]),
            b'}' | b')' if depth > 1 => depth -= 1,
            _ if depth == 0 || byte == b'\n' => return None,
            _ => {}
        }
    }
    None
}

pub(super) fn latex_mark(command: &str) -> Option<Kind<'static>> {
    Some(match command {
        "lbrace" => Kind::Open(Bracket::Brace),
        "rbrace" => Kind::Close(Bracket::Brace),
        "lbrack" => Kind::Open(Bracket::Square),
        "rbrack" => Kind::Close(Bracket::Square),
        "langle" => Kind::Open(Bracket::Angle),
        "rangle" => Kind::Close(Bracket::Angle),
        "cdot" => Kind::Star,
        "emptyset" | "varnothing" => Kind::EmptySet,
        _ if command.contains("dots") => Kind::Ellipsis,
        "cup" | "cap" | "setminus" | "times" | "ast" | "mid" | "in" | "subset" | "subseteq" | "pm" => {
            Kind::Other('\\')
        }
        _ => return None,
    })
}

/// The string with which `rest` starts, if it ends on its line.
pub(super) fn quoted(rest: &str) -> Option<&str> {
    let quote = rest.as_bytes()[0];
    let mut bytes = rest.bytes().enumerate().skip(1).take_while(|&(_, byte)| byte != b'\n');
    while let Some((index, byte)) = bytes.next() {
        if byte == quote {
            return Some(&rest[..=index]);
        }
        if byte == b'\\' {
            bytes.next();
        }
    }
    None
}

/// A word takes in its subscripts, the arguments of its LaTeX commands, and a number's sign and exponent.
pub(super) fn word_length(text: &str) -> usize {
    let is_letter = |character: char| character.is_alphanumeric() || "_∞".contains(character);
    let is_number = text
        .strip_prefix(['-', '+'])
        .unwrap_or(text)
        .starts_with(|character: char| character.is_ascii_digit());
    let mut length = 0;
    while let Some(character) = text[length..].chars().next() {
        let (before, rest) = text.split_at(length);
        let after = &rest[character.len_utf8()..];
        let digit_follows = after.starts_with(|next: char| next.is_ascii_digit());
        length += match character {
            '_' | '^' if length > 0 => {
                1 + group(after)
                    .map_or(usize::from(character == '^' && after.starts_with(['+', '-'])), str::len)
            }
            _ if is_letter(character) => character.len_utf8(),
            '\'' | '′' | '\u{300}'..='\u{36f}' | '⁺' | '⁻' if length > 0 => character.len_utf8(),
            '-' | '+' if length == 0 && after.starts_with(is_letter) => 1,
            '-' | '+' if is_number && digit_follows && before.ends_with(['e', 'E']) => 1,
            '/' if is_number && digit_follows => 1,
            '#' if length > 0 && !is_number && digit_follows => 1,
            '.' if length > 0 && !after.starts_with('.') && (is_number || after.starts_with(is_letter)) => 1,
            ':' if length > 0 && after.starts_with(':') => 2,
            '\\' => match (named_character(rest), command(rest)) {
                (Some(name), _) => name.len(),
                (_, "") => break,
                (_, name)
                    if is_among(name, LATEX_SPACING)
                        || sign_at(rest).is_some()
                        || latex_mark(name).is_some()
                        || name == "end" =>
                {
                    break;
                }
                (_, name) => {
                    let argument = group(&rest[name.len() + 1..])
                        .filter(|group| group.starts_with('{') && !group.contains(','));
                    name.len() + 1 + argument.filter(|_| name != "set").map_or(0, str::len)
                }
            },
            _ => break,
        };
    }
    length
}
