//! The value of one statement, as a tree that no longer shows which system wrote it.

use std::borrow::Cow;

use itertools::Itertools;
use shellcount_scan::lexer::{Bracket, Sign};
use shellcount_scan::name::value;

use super::call::Constructor;

#[derive(Clone, Debug)]
pub struct Node<'a> {
    /// The byte at which it starts.
    pub at: usize,
    /// The byte after it, if it was parsed from the text as it stands. Otherwise this is `at`.
    pub end: usize,
    pub value: Value<'a>,
}

#[derive(Clone, Debug)]
pub enum Value<'a> {
    Word(Cow<'a, str>),
    Quoted(Cow<'a, str>),
    /// Words and marks with no space between them, such as `a-b` or `12|3`. Only dialects with signs have them.
    Compound(&'a str),
    List(Bracket, Vec<Node<'a>>),
    /// The factors of a monomial.
    Product(Vec<Node<'a>>),
    /// Vertices that are known to be one face, as those of Sage's `Simplex`.
    Face(Vec<Node<'a>>),
    /// A key and its value. A list of these is a record.
    Pair(Box<(Node<'a>, Node<'a>)>),
    /// Operands, each with the sign before it but for the first: `a < b < c`.
    Chain(Box<Node<'a>>, Vec<(Sign, Node<'a>)>),
    /// The arguments of a function that makes a complex, a poset, a graph or an ideal.
    Object(Constructor, Vec<Node<'a>>),
    /// A function that is not known, and the list of its arguments.
    Call(&'a str, Box<Node<'a>>),
}

impl<'a> Node<'a> {
    pub fn new(at: usize, value: Value<'a>) -> Self {
        Self { at, end: at, value }
    }

    pub fn word(at: usize, word: impl Into<Cow<'a, str>>) -> Self {
        Self::new(at, Value::Word(word.into()))
    }

    pub fn list(at: usize, bracket: Bracket, items: Vec<Self>) -> Self {
        Self::new(at, Value::List(bracket, items))
    }

    /// The text of a word or a string.
    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Word(text) | Value::Quoted(text) => Some(text),
            Value::Compound(text) => Some(text),
            _ => None,
        }
    }

    /// The text of a word that has no quotes.
    pub fn bare_word(&self) -> Option<&str> {
        if let Value::Word(word) = &self.value { Some(word) } else { None }
    }

    /// Whether this is a number that is written with a point or an exponent, or as `inf`.
    pub fn is_float(&self) -> bool {
        // The word `1.0` is kept as `1`, which is shorter than its place in the text.
        self.bare_word().is_some_and(|word| {
            word.eq_ignore_ascii_case("inf")
                || (value(word).is_some() && (word.contains(['.', 'e']) || self.end > self.at + word.len()))
        })
    }

    /// The items of a list, or none.
    pub fn items(&self) -> &[Self] {
        match &self.value {
            Value::List(_, items) => items,
            _ => &[],
        }
    }

    pub fn bracket(&self) -> Option<Bracket> {
        match self.value {
            Value::List(bracket, _) => Some(bracket),
            _ => None,
        }
    }

    /// The key and the value of a pair whose key is a word or a string.
    pub fn field(&self) -> Option<(&str, &Self)> {
        match &self.value {
            Value::Pair(pair) => Some((pair.0.text()?, &pair.1)),
            _ => None,
        }
    }

    pub fn constructor(&self) -> Option<Constructor> {
        if let Value::Object(constructor, _) = self.value { Some(constructor) } else { None }
    }

    pub fn is_record(&self) -> bool {
        self.items().iter().any(|item| matches!(item.value, Value::Pair(_)))
    }

    /// 0 for a vertex, 1 for a face, 2 for a complex, and so on.
    pub fn height(&self) -> usize {
        match &self.value {
            Value::Word(_) | Value::Quoted(_) | Value::Compound(_) | Value::Call(..) => 0,
            Value::Face(_) | Value::Product(_) | Value::Chain(..) => 1,
            Value::Object(..) => 2,
            Value::Pair(pair) => pair.1.height(),
            Value::List(_, items) => 1 + items.iter().map(Self::height).max().unwrap_or(0),
        }
    }

    /// The name of this node as a vertex or an element. A set is written in order, so that it has one name.
    /// What holds a relation, a key or a constructor has none.
    pub fn name(&self) -> Option<Cow<'_, str>> {
        fn names<'n>(items: &'n [Node<'_>]) -> Option<Vec<Cow<'n, str>>> {
            items.iter().map(Node::name).collect()
        }
        Some(match &self.value {
            Value::Word(_) | Value::Quoted(_) | Value::Compound(_) => self.text()?.into(),
            Value::List(Bracket::Brace, items) | Value::Face(items) => {
                format!("{{{}}}", names(items)?.iter().sorted().format(",")).into()
            }
            Value::List(Bracket::Square, items) => format!("[{}]", names(items)?.join(",")).into(),
            Value::List(Bracket::Round | Bracket::Angle, items) => {
                format!("({})", names(items)?.join(",")).into()
            }
            Value::Product(factors) => names(factors)?.join("*").into(),
            Value::Call(function, arguments) if arguments.height() == 1 => {
                format!("{function}{}", arguments.name()?).into()
            }
            _ => return None,
        })
    }
}

/// The text of a string, which comes with its quotes.
pub fn unquote(quoted: &str) -> Cow<'_, str> {
    let inner = &quoted[1..quoted.len() - 1];
    if !inner.contains('\\') {
        return Cow::Borrowed(inner);
    }
    serde_json::from_str::<String>(quoted).unwrap_or_else(|_| unescape(inner.as_bytes())).into()
}

/// The escapes of Python and Perl that names need, and GAP's `\303\251` for the bytes of `é`.
fn unescape(mut rest: &[u8]) -> String {
    let mut bytes = Vec::new();
    loop {
        let (byte, length) = match *rest {
            [] => return String::from_utf8_lossy(&bytes).into_owned(),
            [b'\\', byte @ (b'\\' | b'\'' | b'"'), ..] => (byte, 2),
            [b'\\', high @ b'2'..=b'3', middle @ b'0'..=b'7', low @ b'0'..=b'7', ..] => {
                ((high - b'0') * 64 + (middle - b'0') * 8 + (low - b'0'), 4)
            }
            [byte, ..] => (byte, 1),
        };
        bytes.push(byte);
        rest = &rest[length..];
    }
}
