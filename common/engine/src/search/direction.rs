//! Choosing the end from which to count, for a language that splits from either.
//!
//! The two ends can differ a million times in their states, since a poset may fall apart early from one and
//! late from the other. A state with m moves that do not disturb each other has some 2^m states below it,
//! so the widest states tell the size of a search. A few random descents find them. The figure is no
//! forecast, but it ranks the two ends well, and takes milliseconds.

use std::sync::Arc;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::IteratorRandom;
use shellcount_core::set::words_for;
use shellcount_core::{Direction, Language, LetterSet};

use super::plan::Setup;
use super::step::{Stepper, Steps};
use super::{Options, SearchError};

/// An alphabet this small is counted sooner than it is surveyed.
const MAX_LETTERS_NOT_SURVEYED: usize = 16;
const MAX_DESCENTS: usize = 32;
/// The work allowed for each end, where a descent takes letters² × words.
const MAX_WORK: usize = 1 << 21;

/// The end that looks cheaper. `setup` gives all but the direction, and no pin counts.
pub(super) fn cheaper_end(language: &Arc<dyn Language>, setup: &Setup) -> Result<Direction, SearchError> {
    let letters = language.letters();
    if letters <= MAX_LETTERS_NOT_SURVEYED
        || !setup.options.split
        || language.bonds(Direction::Down).is_none()
    {
        return Ok(Direction::Up);
    }
    let descents = (MAX_WORK / (letters * letters * words_for(letters))).min(MAX_DESCENTS);
    if descents == 0 {
        return Ok(Direction::Up);
    }
    let breadth_from = |direction| {
        let setup = Setup { direction, options: Options::default(), ..setup.clone() };
        Stepper::new(Arc::clone(language), &setup).and_then(|stepper| breadth(&stepper, descents))
    };
    Ok(if breadth_from(Direction::Down)? < breadth_from(Direction::Up)? {
        Direction::Down
    } else {
        Direction::Up
    })
}

/// The sum of 2^moves over the states of some random descents, each of which keeps to the largest part.
fn breadth(stepper: &Stepper, descents: usize) -> Result<f64, SearchError> {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let mut steps = Steps::default();
    let parts = stepper.splitter.parts(&LetterSet::full(stepper.letters));
    let Some(start) = parts.into_iter().max_by_key(LetterSet::len) else { return Ok(0.0) };
    let mut sum = 0.0;
    for _ in 0..descents {
        let mut state = start.clone();
        loop {
            let moves = stepper.moves(&state);
            let Some(letter) = moves.iter().choose(&mut random) else { break };
            sum += 2f64.powi(moves.len() as i32);
            stepper.advance(state.words(), LetterSet::of(stepper.letters, [letter]).words(), &mut steps)?;
            state = LetterSet::from_words(&steps.main);
        }
    }
    Ok(sum)
}
