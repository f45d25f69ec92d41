//! What stands around the lists in a script or a pasted session: prompts, names and imports.
//!
//! These are matched on the raw text, because a name such as `(S^2xS^1)#RP^3` follows no syntax.

use shellcount_scan::lexer::{Kind, Lexer, group};
use shellcount_scan::name::{is_among, is_digits, is_symbol};

use super::call::needs_no_brackets;

/// No prompt, name or import is longer. Looking no further keeps a file of one long line linear.
pub const MAX_LENGTH: usize = 256;

/// The start of `rest`, up to the end of its line.
pub fn head(rest: &str) -> &str {
    let end = (MAX_LENGTH..rest.len()).find(|&end| rest.is_char_boundary(end));
    let start = &rest[..end.unwrap_or(rest.len())];
    start.split_once('\n').map_or(start, |(line, _)| line)
}

/// What follows `prefix` and a number.
fn after_number<'a>(rest: &'a str, prefix: &str) -> Option<&'a str> {
    let rest = rest.strip_prefix(prefix)?;
    let after = rest.trim_start_matches(|character: char| character.is_ascii_digit());
    (after.len() < rest.len()).then_some(after)
}

/// The length of the prompt with which `rest` starts.
pub fn prompt(rest: &str) -> Option<usize> {
    const PROMPTS: &[&str] = &[
        "sage:",
        ">>>",
        "gap>",
        "julia>",
        "polytope >",
        "topaz >",
        "common >",
        "fan >",
        "matroid >",
        "graph >",
        ">> ",
    ];
    let numbered = |(prefix, suffix)| after_number(rest, prefix)?.strip_prefix::<&str>(suffix);
    let after = PROMPTS.iter().find_map(|prompt| rest.strip_prefix(prompt));
    let after =
        after.or_else(|| [("i", " : "), ("In[", "]:="), ("In [", "]:")].into_iter().find_map(numbered))?;
    Some(rest.len() - after.len())
}

/// Whether a name is that of an output in a session, such as `o3` or `Out[3]`.
pub fn is_output(name: &str) -> bool {
    name.strip_prefix('o').is_some_and(is_digits) || after_number(name, "Out[").is_some()
}

/// The length of a statement that only prepares a system, or of Macaulay2's note of a type.
pub fn preparation(rest: &str) -> Option<usize> {
    const COMMANDS: &str = "needsPackage loadPackage LoadPackage import use using restart quit exit end";
    let line = head(rest);
    let statement = line.split(';').next()?;
    let word = statement.split(|character: char| !character.is_alphanumeric() && character != '_').next()?;
    let is_command = is_among(word, COMMANDS) || (word == "from" && statement.contains(" import "));
    let is_type = after_number(line, "o").is_some_and(|rest| rest.starts_with(" : "));
    // The ranks of a matrix are printed above its type.
    let is_ranks = || {
        let next = rest[line.len()..].strip_prefix('\n').map(head).unwrap_or_default();
        line.split_whitespace().all(is_digits)
            && after_number(next, "o").is_some_and(|rest| rest.starts_with(" : Matrix"))
    };
    (is_type || is_ranks() || (is_command && !statement.replace("=>", "").contains(['=', '[', '{', ':'])))
        .then_some(statement.len())
}

/// The number of items that Julia announces above a collection, and the length of that line. It is like
/// `3-element Vector{Set{Int64}}:` or `Dict{Int64, Vector{Int64}} with 3 entries:`.
pub fn julia_heading(rest: &str) -> Option<(usize, usize)> {
    if !rest.starts_with(|c: char| c.is_ascii_digit() || c == 'S' || c == 'D') {
        return None;
    }
    let line = head(rest);
    let heading = line.trim_end().strip_suffix(':')?;
    let count = match heading.split_once("-element ") {
        Some((count, _)) => count,
        None => heading.split_once("} with ")?.1.split(' ').next()?,
    };
    Some((count.parse().ok()?, line.len()))
}

/// The name with which `rest` starts, and its length with the `=`, `:=`, `=>`, `<-` or `:` after it.
pub fn label(rest: &str) -> Option<(&str, usize)> {
    let mut depth = 0;
    for (index, character) in rest.char_indices().take(MAX_LENGTH) {
        let (name, after) = rest.split_at(index);
        let mark = [":=", "=>", "=", "<-", "->", "\\coloneqq", ":"]
            .into_iter()
            .find(|mark| depth == 0 && after.starts_with(mark));
        match (mark, character) {
            (Some(":"), _) if after.starts_with("::") || name.ends_with(':') => {}
            // `(0 1) -> 0.5` is a simplex and its value.
            (Some("=>" | "->"), _) if name.contains('(') => return None,
            (Some(mark), _) => {
                // After a space, `#` is a connected sum only in the name of a list.
                let is_comment =
                    name.contains(" #") && !after[mark.len()..].trim_start_matches(' ').starts_with('[');
                let name = name.trim_matches([' ', '\t', '$', '&', '"']).trim_start_matches("my $");
                return (!name.is_empty() && !is_comment).then_some((name, index + mark.len()));
            }
            (_, '\n' | ';' | '|' | '%') => return None,
            (_, '-') if after.starts_with("--") => return None,
            (_, '"') if !rest.starts_with('"') => return None,
            (_, ',') if depth == 0 || rest.starts_with('(') => return None,
            (_, '[' | '<' | '⟨') if index == 0 => return None,
            (_, '{')
                if !(name.ends_with(['_', '^'])
                    || name.contains('\\') && name.ends_with(char::is_alphabetic)) =>
            {
                return None;
            }
            (_, '(' | '[' | '{') if depth == 0 || name.ends_with(['_', '^']) => depth += 1,
            (_, ')' | ']' | '}') if depth > 0 => depth -= 1,
            (_, '(' | '[' | '{' | ')' | ']' | '}') => return None,
            _ => {}
        }
    }
    None
}

/// The words that stand before a list with no `=`, as in `rudin [[1,2],[2,3]]` or `3. {1,2}`, and their length.
pub fn bare_label(rest: &str) -> Option<(&str, usize)> {
    let line = head(rest);
    let words = &line[..line.find(['[', '{', '(', '\\', '$'])?];
    let name = words.trim_end();
    let is_number = is_digits(name.strip_suffix(['.', ')', ',']).unwrap_or(name));
    let is_name = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || " _#^-".contains(c));
    let is_function =
        name.split(' ').any(|word| needs_no_brackets(word) || matches!(word, "new" | "Simplicial"));
    let starts_list = matches!(Lexer::scout(rest, words.len()).peek().kind, Kind::Open(_));
    // `Figure 2 (draft)` is a title.
    let remark = group(&line[words.len()..]).filter(|group| group.starts_with('(') && !group.contains(','));
    let is_title = remark
        .is_some_and(|remark| !remark.split(['(', ' ', ')']).all(|word| word.is_empty() || is_symbol(word)));
    (name.len() < words.len() && starts_list && !is_title && (is_number || (is_name && !is_function)))
        .then_some((name, words.len()))
}

/// Whether `rest` starts with a prompt, or with a name and its `=`.
pub fn starts_with_name(rest: &str) -> bool {
    let starts_word = rest.starts_with(|c: char| c.is_alphanumeric() || "\\(#".contains(c));
    starts_word && !rest.starts_with("# ") && (label(rest).is_some() || prompt(rest).is_some())
}
