//! Depth-first units that find or list words. Each thread takes its share of the unit's branches.

use std::ops::ControlFlow;
use std::sync::Arc;

use shellcount_core::Language;
use shellcount_core::stop::Stop;
use shellcount_engine::pool::ScopedPool;
use shellcount_engine::search::Tally;
use shellcount_explore::{BadPrefix, Branch, Finder, Lister, Search};
use shellcount_proto::MAX_MESSAGE_BYTES;
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::{Done, Failure, Goal, Word};
use shellcount_proto::word_plan::WordPlan;
use shellcount_transport::listing::Batch;
use shellcount_transport::stack::{Stacked, size};

use crate::attempt::{Unit, done_with};
use crate::blocking_client::returned;

/// A unit stops listing when its words take this much.
const BATCH_BYTES: usize = 4 << 20;
/// About a second's worth, however large the budget has grown on units that a full batch ended.
const MAX_LISTING_STEPS: u64 = 1 << 26;
/// What several threads may leave of a stack. One thread can add a path to it, and that must fit in a report too.
const STACK_BYTES: usize = MAX_MESSAGE_BYTES / 2;

/// The searches of one job, with what they remember: one for each thread.
pub(crate) struct Searchers {
    language: Arc<dyn Language>,
    searchers: Vec<Searcher>,
}

enum Searcher {
    Finder(Box<Finder>),
    Lister(Lister),
}

#[derive(Default)]
struct Searched {
    left: Vec<Branch>,
    found: Option<Word>,
    batch: Batch,
    listed: u64,
    states: u64,
}

/// The most that one thread adds to a stack: a branch for each length of prefix. A letter takes up to two bytes,
/// and 64 letters of a set up to ten.
fn path_bytes(letters: usize) -> usize {
    letters * (letters + 10 * letters.div_ceil(64) + 12)
}

fn max_threads(letters: usize, room: usize) -> usize {
    (room / path_bytes(letters).max(1)).max(1)
}

fn bytes_of(stack: &[Branch]) -> usize {
    size(&Stacked::encode(stack))
}

impl Searchers {
    pub(crate) fn new(unit: &Unit, goal: Goal) -> Result<Self, Failure> {
        let plan = WordPlan::from_bytes(&unit.fetch_plan()?);
        let plan =
            plan.ok_or_else(|| Failure::new(Kind::Error, "the plan of the job is from another release"))?;
        let language = plan.problem.language();
        let threads = unit.repeatable_threads().min(max_threads(language.letters(), STACK_BYTES));
        let memory = usize::try_from(unit.resources.memory).unwrap_or(usize::MAX) / 2 / threads;
        // Where a search stops depends on what it has had to forget, so a recheck fixes the memory.
        let memory = if unit.recheck { 64 << 20 } else { memory };
        let searcher = |_| match goal {
            Goal::Find => Searcher::Finder(Box::new(Finder::new(language.clone(), &plan.group, memory))),
            _ => Searcher::Lister(Lister::new(language.clone(), memory)),
        };
        Ok(Self { searchers: (0..threads).map(searcher).collect(), language })
    }

    pub(crate) fn run(&mut self, unit: &Unit, stack: Vec<Branch>, budget: u64) -> Result<Done, Failure> {
        let searched = self.search(stack, budget, STACK_BYTES, &unit.watch.stop.child());
        unit.watch.stop.check().map_err(|_| returned())?;
        let (mut done, mut words, mut tally) = (Done::default(), Vec::new(), Tally::default());
        for searched in searched.map_err(|error| Failure::new(Kind::Error, error))? {
            done.left.extend(Stacked::encode(&searched.left));
            done.found = done.found.or(searched.found);
            words.extend_from_slice(&searched.batch.finish());
            tally.count += searched.listed;
            tally.side_states += searched.states;
        }
        Ok(Done { left: done.left, found: done.found, words: words.into(), ..done_with(&tally) })
    }

    /// The threads that take part when `stack` and the paths that they add to it may take `room` bytes.
    fn threads(&self, stack: &[Branch], room: usize) -> usize {
        match self.searchers.len() {
            1 => 1,
            all => all.min(max_threads(self.language.letters(), room.saturating_sub(bytes_of(stack)))),
        }
    }

    fn search(
        &mut self,
        mut stack: Vec<Branch>,
        budget: u64,
        room: usize,
        stop: &Stop,
    ) -> Result<Vec<Searched>, BadPrefix> {
        if stack.len() < self.threads(&stack, room) {
            stack = stack
                .iter()
                .map(|branch| branch.spread(&*self.language))
                .collect::<Result<Vec<_>, _>>()?
                .concat();
        }
        let threads = self.threads(&stack, room);
        let hands: Vec<_> = self.searchers.iter_mut().take(threads.min(stack.len())).enumerate().collect();
        let results = ScopedPool::new(hands.len()).map(hands, |(index, searcher)| {
            let hand = stack.iter().skip(index).step_by(threads).cloned().collect();
            searcher.search(hand, budget, BATCH_BYTES / threads, stop)
        });
        results.into_iter().collect()
    }
}

impl Searcher {
    fn search(
        &mut self,
        stack: Vec<Branch>,
        budget: u64,
        room: usize,
        stop: &Stop,
    ) -> Result<Searched, BadPrefix> {
        let mut searched = Searched::default();
        match self {
            Self::Finder(finder) => {
                let before = finder.states();
                match finder.find(stack, budget, stop)? {
                    Search::Found(word) => {
                        stop.raise();
                        searched.found =
                            Some(Word { letters: word.into_iter().map(|letter| letter as u32).collect() });
                    }
                    Search::Left(left) => searched.left = left,
                }
                searched.states = finder.states() - before;
            }
            Self::Lister(lister) => {
                searched.left = lister.list(stack, budget.min(MAX_LISTING_STEPS), stop, |word| {
                    searched.batch.push(word);
                    searched.listed += 1;
                    if searched.batch.size() < room {
                        ControlFlow::Continue(())
                    } else {
                        ControlFlow::Break(())
                    }
                })?;
                searched.states = searched.listed;
            }
        }
        Ok(searched)
    }
}

#[cfg(test)]
mod tests {
    use shellcount_core::{Letter, LetterSet};
    use shellcount_engine::search::MAX_LETTERS;

    use super::*;

    /// Every order is a word, so a search leaves a branch at every length.
    struct Free(usize);

    impl Language for Free {
        fn letters(&self) -> usize {
            self.0
        }

        fn may_follow(&self, _: &LetterSet, _: Letter) -> bool {
            true
        }
    }

    #[test]
    fn the_stack_that_is_left_fits_in_a_report_on_any_number_of_threads() {
        assert!(STACK_BYTES + path_bytes(MAX_LETTERS) + 2 * BATCH_BYTES < MAX_MESSAGE_BYTES);

        let (letters, mut stack) = (200, vec![Branch::default()]);
        let (language, room): (Arc<dyn Language>, _) = (Arc::new(Free(letters)), 3 * path_bytes(letters));
        let searchers = (0..16).map(|_| Searcher::Lister(Lister::new(language.clone(), 0))).collect();
        let mut searchers = Searchers { language, searchers };
        for _ in 0..5 {
            let searched = searchers.search(stack, 300, room, &Stop::new()).unwrap();
            stack = searched.into_iter().flat_map(|searched| searched.left).collect();
            assert!((1..=room + path_bytes(letters)).contains(&bytes_of(&stack)));
        }
    }
}
