//! Depth-first units that find or list words. Each thread takes its share of the unit's branches.

use std::ops::ControlFlow;
use std::sync::Arc;

use shellcount_common::Language;
use shellcount_common::search::Tally;
use shellcount_common::stop::Stop;
use shellcount_common::words::{BadPrefix, Branch, Finder, Lister, Search};
use shellcount_proto::listing::Batch;
use shellcount_proto::message::encode;
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::{Done, Failure, Goal, Word};
use shellcount_proto::word_plan::WordPlan;

use crate::attempt::{Unit, done_with, in_parallel};
use crate::line::returned;

/// A unit stops listing when its words take this much.
const BATCH_BYTES: usize = 4 << 20;
/// About a second's worth, however large the budget has grown on units that a full batch ended.
const MOST_LISTING_STEPS: u64 = 1 << 26;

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

impl Searchers {
    pub(crate) fn new(unit: &Unit, goal: Goal) -> Result<Self, Failure> {
        let plan = WordPlan::from_bytes(&unit.fetch_plan()?);
        let plan =
            plan.ok_or_else(|| Failure::new(Kind::Error, "the plan of the job is from another release"))?;
        let (language, threads) = (plan.problem.language(), unit.repeatable_threads());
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
        let searched = self.search(stack, budget, &unit.watch.stop.child());
        unit.watch.stop.check().map_err(|_| returned())?;
        let (mut done, mut words, mut tally) = (Done::default(), Vec::new(), Tally::default());
        for searched in searched.map_err(|error| Failure::new(Kind::Error, error))? {
            done.left.extend(searched.left.iter().map(encode));
            done.found = done.found.or(searched.found);
            words.extend_from_slice(&searched.batch.finish());
            tally.count += searched.listed;
            tally.side_states += searched.states;
        }
        Ok(Done { left: done.left, found: done.found, words: words.into(), ..done_with(&tally) })
    }

    fn search(
        &mut self,
        mut stack: Vec<Branch>,
        budget: u64,
        stop: &Stop,
    ) -> Result<Vec<Searched>, BadPrefix> {
        let threads = self.searchers.len();
        if stack.len() < threads {
            stack = stack
                .iter()
                .map(|branch| branch.spread(&*self.language))
                .collect::<Result<Vec<_>, _>>()?
                .concat();
        }
        let hands = self.searchers.iter_mut().take(stack.len()).enumerate().map(|(index, searcher)| {
            let hand = stack.iter().skip(index).step_by(threads).cloned().collect();
            move || searcher.search(hand, budget, BATCH_BYTES / threads, stop)
        });
        in_parallel(hands).into_iter().collect()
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
                searched.left = lister.list(stack, budget.min(MOST_LISTING_STEPS), stop, |word| {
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
