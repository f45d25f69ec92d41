//! Orders on the command line and on standard output, for the commands that list, sample and draw them.

use std::collections::HashMap;

use serde_json::Value;
use shellcount_common::problem::Problem;
use shellcount_common::search::MOST_LETTERS;
use shellcount_common::words::{BadPrefix, Branch};
use shellcount_common::{Language, Letter};

use crate::context::{Context, Style};
use crate::failure::Failure;
use crate::output::Output;

#[derive(Debug, thiserror::Error)]
enum OrderError {
    #[error("the input has {0} {1}, and this command takes at most {MOST_LETTERS}")]
    TooManyLetters(usize, &'static str),
    #[error("{option}, position {position}: {noun} {name} {fault}")]
    BadStep { option: &'static str, position: usize, noun: &'static str, name: String, fault: &'static str },
}

/// Refuses an input whose language would take too long to build.
pub fn check_size(problem: &Problem) -> Result<(), Failure> {
    match problem.letters() {
        ..=MOST_LETTERS => Ok(()),
        letters => Err(Failure::input(OrderError::TooManyLetters(letters, problem.nouns().letters))),
    }
}

/// The word that `text`, the value of `option`, spells with commas or spaces between its letters.
pub fn read_word(
    option: &'static str,
    text: &str,
    problem: &Problem,
    language: &dyn Language,
) -> Result<Vec<Letter>, Failure> {
    let known: HashMap<String, Letter> = problem.letter_names().into_iter().zip(0..).collect();
    let pieces = text.split(',').map(str::trim);
    let names: Vec<&str> = pieces
        .flat_map(
            |piece| if known.contains_key(piece) { vec![piece] } else { piece.split_whitespace().collect() },
        )
        .collect();
    let word: Vec<Letter> =
        names.iter().map(|&name| known.get(name).copied().unwrap_or(Letter::MAX)).collect();
    let (position, fault) = match Branch::after(language, &word) {
        Ok(_) => return Ok(word),
        Err(BadPrefix::Unknown(position)) => (position, "is not in the input"),
        Err(BadPrefix::Repeated(position)) => (position, "has come before"),
        Err(BadPrefix::Forbidden(1)) => (1, "may not come first"),
        Err(BadPrefix::Forbidden(position)) => (position, "may not follow those before it"),
    };
    let (noun, name) = (problem.nouns().letter, names[position - 1].to_owned());
    Err(Failure::input(OrderError::BadStep { option, position, noun, name, fault }))
}

/// Says that nothing was printed because there is nothing to print.
pub fn report_none(problem: &Problem, prefix: &[Letter]) {
    let which = if prefix.is_empty() { "" } else { " that start with this prefix" };
    tracing::info!("there are no {}{which}", problem.nouns().words);
}

/// Prints orders, one a line. In a listing each differs from the last only near its end, so only that part
/// of the line is written anew.
pub struct Orders {
    output: Output,
    /// Each letter as it is printed, with a separator after it.
    spellings: Vec<Vec<u8>>,
    closing: &'static [u8],
    last: Vec<Letter>,
    line: Vec<u8>,
    /// Where in the line each letter starts.
    starts: Vec<usize>,
}

impl Orders {
    pub fn new(problem: &Problem, context: &Context) -> Result<Self, Failure> {
        let spell = |name: String| match context.style {
            Style::Json if problem.sets().is_none() => format!("{},", Value::from(name)),
            Style::Csv if name.contains([',', '"', '\n', '\r']) => {
                format!("\"{}\",", name.replace('"', "\"\""))
            }
            Style::Json | Style::Csv => name + ",",
            Style::People if name.contains(char::is_whitespace) => format!("{} ", Value::from(name)),
            Style::People => name + " ",
        };
        let (opening, closing) =
            if context.style == Style::Json { ("{\"order\":[", "]}\n") } else { ("", "\n") };
        Ok(Self {
            output: Output::new(),
            spellings: problem.letter_names().into_iter().map(|name| spell(name).into_bytes()).collect(),
            closing: closing.as_bytes(),
            last: vec![Letter::MAX; problem.letters()],
            line: opening.into(),
            starts: vec![opening.len(); problem.letters() + 1],
        })
    }

    /// Prints a full word.
    pub fn print(&mut self, order: &[Letter]) -> Result<(), Failure> {
        // The last letter is always written anew, since the closing has taken the place of its separator.
        let shared = order.iter().zip(&self.last).take_while(|(new, old)| new == old).count();
        let shared = shared.min(order.len().saturating_sub(1));
        self.line.truncate(self.starts[shared]);
        for (position, &letter) in order.iter().enumerate().skip(shared) {
            self.line.extend_from_slice(&self.spellings[letter]);
            (self.last[position], self.starts[position + 1]) = (letter, self.line.len());
        }
        self.line.truncate(self.line.len() - usize::from(!order.is_empty()));
        self.line.extend_from_slice(self.closing);
        self.output.bytes(&self.line)
    }

    pub fn flush(&mut self) -> Result<(), Failure> {
        self.output.flush()
    }
}
