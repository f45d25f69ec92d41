//! An alternative precedence language, one rule a line: `d: a b | c`, or `a:` for a letter that may start.

use itertools::Itertools;
use shellcount_core::LetterSet;
use shellcount_core::language::Precedence;
use shellcount_scan::name::canonical;

use super::alphabet::{Alphabet, check_room};
use super::fault::LanguageFault;
use super::rows::lines;
use crate::read::Text;
use crate::read::error::Misread;

pub fn read(text: &Text) -> Result<Precedence, Misread> {
    let lines = lines(text).filter(|line| names(line).next().is_some());
    let rules: Vec<_> =
        lines.map(|line| rule(line).map_err(|fault| fault.at(text.offset(line)))).try_collect()?;
    if rules.is_empty() {
        return Err(LanguageFault::Empty("rules").into());
    }
    let heads = || rules.iter().map(|&(head, _)| head);
    if let Some(head) = heads().duplicates_by(|&head| canonical(head)).next() {
        return Err(LanguageFault::SecondRule(head.to_owned()).at(text.offset(head)));
    }
    let alphabet = Alphabet::of(heads().map(|head| (head, text.offset(head))))?;
    let letters = alphabet.len();
    check_room(letters, rules.iter().map(|(_, alternatives)| alternatives.len()).sum())?;

    let letter = |&name: &&str| {
        alphabet.letter(name).ok_or_else(|| LanguageFault::NoRule(name.to_owned()).at(text.offset(name)))
    };
    let mut sets = vec![Vec::new(); letters];
    for (head, alternatives) in &rules {
        for alternative in alternatives {
            let members: Vec<_> = alternative.iter().map(letter).try_collect()?;
            sets[alphabet[head]].push(LetterSet::of(letters, members));
        }
    }
    Ok(Precedence::new(alphabet.names(), sets))
}

fn names(text: &str) -> impl Iterator<Item = &str> {
    text.split(|character| " \t,;&".contains(character)).map(bare).filter(|name| !name.is_empty())
}

/// A name without its quotes. The prime of `a'` is part of the name.
fn bare(name: &str) -> &str {
    let name = name.trim_matches('"');
    name.strip_prefix('\'').and_then(|rest| rest.strip_suffix('\'')).unwrap_or(name)
}

/// The letter and its alternatives.
fn rule(line: &str) -> Result<(&str, Vec<Vec<&str>>), LanguageFault> {
    let (head, body) = line.split(':').collect_tuple().ok_or(LanguageFault::NotARule)?;
    let head = names(head)
        .exactly_one()
        .ok()
        .filter(|head| {
            !head.contains(['|', '<', '>', '='])
                && head.matches(['[', '{', '(']).count() == head.matches([']', '}', ')']).count()
        })
        .ok_or(LanguageFault::NotARule)?;
    let alternatives = body.split('|').map(|alternative| names(alternative).collect_vec()).collect_vec();
    if alternatives.len() > 1 && alternatives.iter().any(Vec::is_empty) {
        return Err(LanguageFault::EmptyAlternative);
    }
    Ok((head, alternatives))
}
