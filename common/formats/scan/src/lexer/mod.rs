//! The words and marks that all the systems have in common.
//!
//! The systems agree more than they differ, so one lexer serves them all. It passes over each system's
//! comments, and over LaTeX's spacing. A [`Dialect`] settles the few marks that have two meanings.

mod sign;
mod word;

use self::sign::sign_at;
pub use self::sign::{Direction, Sign, may_be_in_name};
pub use self::word::group;
use self::word::{LATEX_SPACING, command, latex_mark, named_character, quoted, word_length};
use crate::name::{is_among, is_spreadsheet_error};

/// The shape of a pair of brackets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "each is named after its shape")]
pub enum Bracket {
    Round,
    Square,
    Brace,
    Angle,
    /// The `|` on each side of a row that Macaulay2 prints.
    Bars,
}

/// What a token is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "most are named after their marks")]
pub enum Kind<'a> {
    Word(&'a str),
    /// With its quotes.
    Quoted(&'a str),
    Open(Bracket),
    Close(Bracket),
    Comma,
    Semicolon,
    Star,
    Bar,
    /// `..`
    Range,
    /// `:` or `=>`, and `->` where it is not a sign.
    Key,
    Sign(Sign),
    /// `=` or `:=`
    Assign,
    /// Dots for what was left out.
    Ellipsis,
    EmptySet,
    /// A string or a comment with no end.
    Unfinished(&'static str),
    Other(char),
    End,
}

/// A word or a mark, and where it stands.
#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    /// What it is.
    pub kind: Kind<'a>,
    /// The byte at which it starts.
    pub at: usize,
    /// Whether a space or a comment comes before it.
    pub is_spaced: bool,
    /// Whether it is the first on its line.
    pub starts_line: bool,
}

/// What the marks with two meanings stand for in a text.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    /// Whether `~` is a space, as in LaTeX. Elsewhere it may be meant to tell `~a` from `a`.
    pub has_ties: bool,
    /// Whether `<` and `->` relate two names. Otherwise they are a bracket and the mark after a key.
    pub has_signs: bool,
    /// Whether `--` joins two nodes. Otherwise it starts a comment.
    pub has_double_dash: bool,
    /// Whether `-` joins two nodes. Otherwise it may be part of a name.
    pub has_single_dash: bool,
    /// Whether `:` may be part of a name, as in `12:30 < 13:00`.
    pub has_colon_in_names: bool,
}

/// Cuts a text into tokens.
#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    /// All of it, also what is behind.
    pub text: &'a str,
    /// The byte after the last token.
    pub at: usize,
    /// Whether this is typed at a prompt, so that a line may start with the mark of a continued one.
    pub is_prompted: bool,
    /// What its marks mean.
    pub dialect: Dialect,
}

const BLOCK_COMMENTS: &[(&str, &str)] = &[("(*", "*)"), ("/*", "*/"), ("-*", "*-")];

impl<'a> Lexer<'a> {
    /// One that starts at the byte `at`.
    pub fn new(text: &'a str, at: usize, dialect: Dialect) -> Self {
        Self { text, at, is_prompted: false, dialect }
    }

    /// A lexer for a look at the marks ahead. It reads no vertex, so it may pass over any `~`.
    pub fn scout(text: &'a str, at: usize) -> Self {
        Self::new(text, at, Dialect { has_ties: true, ..Dialect::default() })
    }

    /// The next token, which is not taken.
    pub fn peek(mut self) -> Token<'a> {
        self.next()
    }

    /// Takes the next token. At the end of the text that is [`Kind::End`], again and again.
    #[allow(clippy::should_implement_trait, reason = "it never runs out")]
    pub fn next(&mut self) -> Token<'a> {
        let before = self.at;
        let mut starts_line = before == 0 || self.text.as_bytes()[before - 1] == b'\n';
        while let Some(length) = self.blank() {
            starts_line |= self.text.as_bytes()[self.at] == b'\n';
            self.at += length;
        }
        let at = self.at;
        let (kind, length) = match self.sign() {
            Some((sign, length)) => (Kind::Sign(sign), length),
            // This is Python's `print(*facets)`, and starts no comment.
            None if self.text[at..].starts_with("(*") && self.follows_word() => {
                (Kind::Open(Bracket::Round), 1)
            }
            None => kind(&self.text[at..]),
        };
        self.at += length;
        Token { kind, at, is_spaced: at > before, starts_line }
    }

    fn follows_word(&self) -> bool {
        self.text[..self.at].ends_with(char::is_alphanumeric)
    }

    /// The sign that is next, and its length.
    fn sign(&self) -> Option<(Sign, usize)> {
        let (before, rest) = self.text.split_at(self.at);
        if !self.dialect.has_signs || rest.starts_with("<|") {
            return None;
        }
        sign_at(rest).or_else(|| match rest.as_bytes() {
            [b'-', b'-', ..] => self.dialect.has_double_dash.then_some((Sign::EDGE, 2)),
            [b'-', next, ..] if self.dialect.has_single_dash => {
                let is_minus = *next != b' ' && !self.follows_word() && !before.ends_with([')', '"', '\'']);
                (!is_minus).then_some((Sign::EDGE, 1))
            }
            _ => None,
        })
    }

    /// The length of the space or the comment that is next.
    fn blank(&self) -> Option<usize> {
        let rest = &self.text[self.at..];
        let line = || rest.find('\n').unwrap_or(rest.len());
        match rest.as_bytes() {
            [b'\n', ..] => Some(1 + self.continuation(&rest[1..])),
            [b' ' | b'\t', ..] => Some(1),
            _ if self.sign().is_some() => None,
            // The elements of a poset may have names such as `C#`, `50%` and `R&D`.
            [b'#' | b'%' | b'/', ..] | [b'$' | b'&', b'0'..=b'9' | b'A'..=b'Z' | b'a'..=b'z', ..]
                if self.dialect.has_signs && self.follows_word() =>
            {
                None
            }
            [b'(', b'*', ..] if self.follows_word() => None,
            [b'$' | b'&', ..] => Some(1),
            [b'~', ..] if self.dialect.has_ties => Some(1),
            [b'#', ..] => (!is_numbered_name(rest) && !is_spreadsheet_error(rest)).then(line),
            [b'%', ..] | [b'/', b'/', ..] | [b'-', b'-', ..] | [b'`', b'`', b'`', ..] => Some(line()),
            [b'`', ..] => Some(1),
            // MATLAB goes on with a matrix on the next line.
            [b'.', b'.', b'.', b'\n', ..] if self.text[..self.at].trim_end_matches(' ').ends_with(';') => {
                Some(3)
            }
            [b'(' | b'/' | b'-', b'*', ..] => {
                let (_, close) = BLOCK_COMMENTS.iter().find(|(open, _)| rest.starts_with(open))?;
                rest[2..].find(close).map(|end| end + 4)
            }
            [b'\\', b'[', ..] => named_character(rest).is_none().then_some(2),
            [b'\\', b' ' | b',' | b';' | b':' | b'!' | b'\\' | b']' | b'(' | b')', ..] => Some(2),
            [b'\\', b'\n', ..] | [b'\\'] => Some(1),
            [b'\\', ..] => {
                let name = command(rest);
                let argument = || group(&rest[name.len() + 1..]);
                match name {
                    "left" | "right" if rest[name.len() + 1..].starts_with('.') => Some(name.len() + 2),
                    "begin" | "end" | "label" | "hspace" => Some(name.len() + 1 + argument()?.len()),
                    "text" | "mbox" => {
                        let filler =
                            argument().filter(|text| matches!(text[1..text.len() - 1].trim(), "" | "and"));
                        Some(name.len() + 1 + filler?.len())
                    }
                    _ => is_among(name, LATEX_SPACING).then_some(name.len() + 1),
                }
            }
            _ => None,
        }
    }

    /// The length of the mark with which Sage, Python and GAP start a continued line.
    fn continuation(&self, line: &str) -> usize {
        if !self.is_prompted {
            return 0;
        }
        let marks = ["....:", "   ...:", "    ...:", "... ", "> "];
        marks.iter().find(|mark| line.starts_with(**mark)).map_or(0, |mark| mark.len())
    }
}

/// `#12=` names an entry, though it starts like a comment.
pub fn is_numbered_name(rest: &str) -> bool {
    let Some(number) = rest.strip_prefix('#') else { return false };
    let after = number.trim_start_matches(|character: char| character.is_ascii_digit());
    after.len() < number.len() && after.trim_start_matches([' ', ':']).starts_with('=')
}

fn kind(rest: &str) -> (Kind<'_>, usize) {
    let Some(first) = rest.chars().next() else { return (Kind::End, 0) };
    let one = |kind| (kind, first.len_utf8());
    match (first, rest.as_bytes().get(first.len_utf8())) {
        ('(' | '/' | '-', Some(b'*')) => (Kind::Unfinished("comment"), rest.len()),
        ('=' | '-', Some(b'>')) => (Kind::Key, 2),
        // Mathematica's associations.
        ('<', Some(b'|')) => (Kind::Open(Bracket::Brace), 2),
        ('|', Some(b'>')) => (Kind::Close(Bracket::Brace), 2),
        (':', Some(b'=')) => (Kind::Assign, 2),
        ('.', Some(b'.')) if rest.starts_with("...") => (Kind::Ellipsis, 3),
        ('.', Some(b'.')) => (Kind::Range, 2),
        ('\\', Some(b'{')) => (Kind::Open(Bracket::Brace), 2),
        ('\\', Some(b'}')) => (Kind::Close(Bracket::Brace), 2),
        ('(', _) => one(Kind::Open(Bracket::Round)),
        (')', _) => one(Kind::Close(Bracket::Round)),
        ('[', _) => one(Kind::Open(Bracket::Square)),
        (']', _) => one(Kind::Close(Bracket::Square)),
        ('{', _) => one(Kind::Open(Bracket::Brace)),
        ('}', _) => one(Kind::Close(Bracket::Brace)),
        ('<' | '⟨' | '\u{3008}', _) => one(Kind::Open(Bracket::Angle)),
        ('>' | '⟩' | '\u{3009}', _) => one(Kind::Close(Bracket::Angle)),
        (',', _) => one(Kind::Comma),
        (';', _) => one(Kind::Semicolon),
        ('*' | '·' | '⋅', _) => one(Kind::Star),
        ('|', _) => one(Kind::Bar),
        (':', _) => one(Kind::Key),
        ('=', _) => one(Kind::Assign),
        ('…' | '⋯' | '⋮', _) => one(Kind::Ellipsis),
        ('∅', _) => one(Kind::EmptySet),
        ('"' | '\'', _) => {
            quoted(rest).map_or(one(Kind::Unfinished("quote")), |text| (Kind::Quoted(text), text.len()))
        }
        _ => match word_length(rest) {
            0 if first == '\\' => {
                (latex_mark(command(rest)).unwrap_or(Kind::Other(first)), command(rest).len() + 1)
            }
            0 => one(Kind::Other(first)),
            length => (Kind::Word(&rest[..length]), length),
        },
    }
}
