//! Entries as the readers leave them, before they become problems.

use std::collections::VecDeque;

use shellcount_scan::characters::content_of;
use shellcount_scan::name::is_name;

use super::Text;
use super::error::{Fault, Misread};
use super::warning::Noted;

/// One entry of a text: a complex, a poset, a graph or an ideal, or the reason why there is none.
pub(super) struct Draft<T> {
    pub name: Option<String>,
    pub outcome: Result<Noted<T>, Misread>,
}

impl<T> Draft<T> {
    pub fn new(name: Option<&str>, outcome: Result<Noted<T>, Misread>) -> Self {
        Self { name: name.filter(|name| is_name(name)).map(str::to_owned), outcome }
    }

    /// The entry that `convert` makes of this one, with the same name and remarks.
    pub fn and_then<U>(self, convert: impl FnOnce(T) -> Result<U, Fault>) -> Draft<U> {
        Draft { name: self.name, outcome: self.outcome.and_then(|noted| Ok(noted.try_map(convert)?)) }
    }
}

type Reader<T> = Box<dyn FnMut(&Text) -> Option<Draft<T>> + Send>;

/// The entries of a text, each read when it is asked for. This is an iterator but for the text, which it is
/// handed at each step, so that one value can own both.
pub(super) struct Drafts<T> {
    ready: VecDeque<Draft<T>>,
    reader: Reader<T>,
}

impl<T: Send + 'static> Drafts<T> {
    pub fn new(reader: impl FnMut(&Text) -> Option<Draft<T>> + Send + 'static) -> Self {
        Self { ready: VecDeque::new(), reader: Box::new(reader) }
    }

    pub fn of(drafts: Vec<Draft<T>>) -> Self {
        Self { ready: drafts.into(), ..Self::new(|_| None) }
    }

    /// The entries that `read` makes of the lines that hold more than a comment.
    pub fn by_line(read: impl Fn(&Text, &str) -> Option<Draft<T>> + Send + 'static) -> Self {
        let mut at = 0;
        Self::new(move |text| {
            let lines = text.as_str()[at..].split_inclusive('\n').inspect(|line| at += line.len());
            lines.filter_map(content_of).find_map(|line| read(text, line))
        })
    }

    pub fn next(&mut self, text: &Text) -> Option<Draft<T>> {
        self.ready.pop_front().or_else(|| (self.reader)(text))
    }

    /// The entry that `next` would give after `skipped` others.
    pub fn peek(&mut self, text: &Text, skipped: usize) -> Option<&Draft<T>> {
        while self.ready.len() <= skipped {
            self.ready.push_back((self.reader)(text)?);
        }
        self.ready.get(skipped)
    }

    pub fn and_then<U: Send + 'static>(
        mut self,
        convert: impl Fn(T) -> Result<U, Fault> + Send + 'static,
    ) -> Drafts<U> {
        Drafts::new(move |text| Some(self.next(text)?.and_then(&convert)))
    }

    /// The same, for a conversion that may add remarks.
    pub fn map<U: Send + 'static>(mut self, convert: fn(Noted<T>) -> Result<Noted<U>, Fault>) -> Drafts<U> {
        Drafts::new(move |text| {
            let Draft { name, outcome } = self.next(text)?;
            Some(Draft { name, outcome: outcome.and_then(|noted| Ok(convert(noted)?)) })
        })
    }
}
