//! A language as its basic words, one a line: `3 4 1 2`, or `3412` as in the paper.

use std::collections::HashSet;

use itertools::Itertools;
use shellcount_core::language::Listed;
use shellcount_scan::name::value;

use super::alphabet::{Alphabet, check_room};
use super::fault::LanguageFault;
use super::rows::{self, Row};
use crate::read::error::{Misread, excerpt};
use crate::read::table::note_stray_word;
use crate::read::warning::{Noted, Remark};
use crate::read::{Format, Request, Text};

/// A text that has one name in each row is read character by character, unless its format is plain.
pub fn read(text: &Text, request: Request) -> Result<Noted<Listed>, Misread> {
    let Noted { value: mut words, mut remarks } = rows::read(text, "words")?;
    let is_shorthand = |word: &Row| word.len() == 1 && word[0].0.chars().all(char::is_alphanumeric);
    if request.format != Some(Format::Plain) && words.iter().all(is_shorthand) {
        let spell = |word: &Row| {
            word[0].0.char_indices().map(|(index, letter)| (letter.into(), word[0].1 + index)).collect()
        };
        words = words.iter().map(spell).collect();
    }
    let letters = || words.iter().flatten().map(|(name, at)| (name.as_str(), *at));
    let alphabet = Alphabet::of(letters())?;
    let repeated = words.iter().find_map(|word| word.iter().duplicates_by(|(name, _)| alphabet[name]).next());
    if let Some((letter, at)) = repeated {
        return Err(LanguageFault::RepeatedLetter(excerpt(letter)).at(*at));
    }
    note_stray_word(letters(), &mut remarks);
    if let Some((number, at)) =
        letters().find(|(name, _)| value(name).is_some_and(|value| value.fract() != 0.0))
    {
        remarks.add(at, Remark::Fraction(excerpt(number)));
    }
    let later: HashSet<_> = words[1..].iter().flatten().map(|(name, _)| name).collect();
    if request.header.is_none() && !later.is_empty() && words[0].iter().all(|(name, _)| !later.contains(name))
    {
        remarks.add(words[0][0].1, Remark::PerhapsHeader(text.place(words[0][0].1).line));
    }
    check_room(alphabet.len(), words.iter().map(Vec::len).sum())?;
    let words = words.iter().map(|word| word.iter().map(|(name, _)| alphabet[name]).collect()).collect_vec();
    Ok(Noted { value: Listed::of_words(alphabet.names(), &words).map_err(LanguageFault::from)?, remarks })
}
