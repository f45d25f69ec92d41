//! The engine, which runs the units of one count.

use std::sync::Arc;
use std::thread;

use num_bigint::BigUint;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use shellcount_core::{Language, LetterSet};

use super::depth_first::{Stack, Walker, items_of};
use super::memo::Memo;
use super::plan::Setup;
use super::step::Stepper;
use super::sweep::Scratch;
use super::weight::Weight;
use super::{Level, Pin, Plan, Resources, SearchError, Sweep, Tally, Watch};
use crate::block::Codec;

/// The states that a depth-first search finishes before it is worth starting threads.
const STATES_ALONE: u64 = 512;

/// A state with a weight. It stands for `weight` words for each way to finish from `remaining`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Item {
    /// The letters that are yet to be used.
    pub remaining: LetterSet,
    /// The number of partial words that lead here.
    pub weight: BigUint,
}

impl Item {
    /// The number of letters that remain.
    pub fn level(&self) -> Level {
        Level::of(self.remaining.len())
    }
}

/// Keep one for as long as a count lasts: it remembers what its depth-first searches have counted.
pub struct Engine {
    pub(super) stepper: Stepper,
    pub(super) memo: Memo,
    pub(super) codec: Codec,
    /// The buffers of threads that are at rest.
    pub(super) scratches: Mutex<Vec<Scratch>>,
    /// For each number of levels skipped, the records that the last level of a sweep made for each of its states.
    pub(super) yields: Mutex<Vec<f64>>,
    start: Option<LetterSet>,
}

impl Engine {
    /// Fails if the plan names a kernel that this machine does not have.
    pub fn new(plan: &Plan) -> Result<Self, SearchError> {
        Self::for_language(plan.problem().language(), &plan.setup, plan.owner())
    }

    pub(super) fn for_language(
        language: Arc<dyn Language>,
        setup: &Setup,
        owner: u64,
    ) -> Result<Self, SearchError> {
        let start = setup.rows.failures().is_empty().then(|| first_state(&*language, setup)).flatten();
        let stepper = Stepper::new(language, setup)?;
        Ok(Self {
            codec: Codec { letters: stepper.letters, owner, processor: stepper.processor },
            stepper,
            memo: Memo::new(),
            scratches: Mutex::default(),
            yields: Mutex::default(),
            start,
        })
    }

    /// The language whose words are counted.
    pub fn language(&self) -> &dyn Language {
        self.stepper.language()
    }

    /// The initial stack. It is empty when the rows or the pin already rule out every word.
    pub fn start(&self) -> Vec<Item> {
        self.start.iter().map(|remaining| Item { remaining: remaining.clone(), weight: 1u8.into() }).collect()
    }

    /// The letters that may be used next, less those that are pruned.
    pub fn moves(&self, remaining: &LetterSet) -> LetterSet {
        self.stepper.moves(remaining)
    }

    /// A breadth-first unit, with no states yet.
    pub fn sweep(&self, resources: &Resources) -> Sweep<'_> {
        Sweep::new(self, resources, None)
    }

    /// A depth-first unit: counts `items` until about `budget` states are finished, and returns the items
    /// that stand for the rest. On one thread and a new engine, the result is always the same.
    pub fn depth_first(
        &self,
        items: Vec<Item>,
        budget: u64,
        resources: &Resources,
        watch: &Watch,
    ) -> Result<(Tally, Vec<Item>), SearchError> {
        let mut stack = Stack::default();
        for item in items {
            self.admit(&item)?;
            *stack.entry(item.remaining).or_insert(Weight::ZERO) += &item.weight.into();
        }
        let mut walker = Walker::new(self, resources, resources.for_memo(), watch, 0);
        let alone = if resources.threads > 1 { budget.min(STATES_ALONE) } else { budget };
        let (mut counted, mut left) = walker.run(stack, alone.max(1))?;
        let mut tally = Tally::default();
        if !left.is_empty() && budget > alone {
            let share = (budget - alone).div_ceil(resources.threads as u64);
            let (more, rest) =
                self.with_scouts(&left, resources, watch, &mut tally, || walker.run(left.clone(), share))?;
            counted += &more;
            left = rest;
        }
        tally += &walker.tally;
        tally.count = counted.to_big();
        watch.set_bytes(self.memo.bytes(), 0);
        Ok((tally, items_of(left)))
    }

    /// Runs `lead` while the other threads search the same items in other orders. They count nothing
    /// themselves, but what they leave in the memo spares the lead that work.
    fn with_scouts<T>(
        &self,
        items: &Stack,
        resources: &Resources,
        watch: &Watch,
        tally: &mut Tally,
        lead: impl FnOnce() -> Result<T, SearchError>,
    ) -> Result<T, SearchError> {
        let recall = watch.until(watch.stop.child());
        let scout = |seed| {
            let mut walker = Walker::new(self, resources, resources.for_memo(), &recall, seed);
            match walker.run(items.clone(), u64::MAX) {
                Ok(_) | Err(SearchError::Stopped(_)) => Ok(walker.tally),
                Err(fault) => Err(fault),
            }
        };
        thread::scope(|scope| {
            let spawn = |seed| thread::Builder::new().spawn_scoped(scope, move || scout(seed)).ok();
            let scouts: Vec<_> = (1..resources.threads as u64).map_while(spawn).collect();
            let result = lead();
            recall.stop.raise();
            for scout in scouts {
                *tally += &scout.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
            }
            result
        })
    }

    /// Counts every state that the search can reach, and keeps the counts.
    pub fn completions<'a>(
        &'a self,
        resources: &Resources,
        watch: &'a Watch,
    ) -> Result<Completions<'a>, SearchError> {
        const STATES_BETWEEN_CHECKS: u64 = 1 << 16;
        let mut items = self.start();
        while !items.is_empty() {
            items = self.depth_first(items, STATES_BETWEEN_CHECKS, resources, watch)?.1;
            if self.memo.has_forgotten() {
                return Err(SearchError::OutOfMemory);
            }
        }
        Ok(Completions(Walker::new(self, resources, resources.for_memo(), watch, 0)))
    }

    pub(super) fn admit(&self, item: &Item) -> Result<(), SearchError> {
        if item.remaining.fits(self.stepper.letters) { Ok(()) } else { Err(SearchError::BadItem) }
    }
}

/// All letters but a pinned one, unless that cannot stand at its end.
fn first_state(language: &dyn Language, setup: &Setup) -> Option<LetterSet> {
    let all = LetterSet::full(language.letters());
    let Some(pin) = setup.options.pin else { return Some(all) };
    let others = all.without(pin.letter());
    let is_first = matches!(pin, Pin::First(_));
    let setment = if is_first { &LetterSet::empty(language.letters()) } else { &others };
    language.may_follow(setment, pin.letter()).then_some(others)
}

/// The exact number of ways to finish from any state.
pub struct Completions<'a>(Walker<'a>);

impl Completions<'_> {
    /// The number of ways to finish when these letters remain.
    pub fn of(&mut self, remaining: &LetterSet) -> Result<BigUint, SearchError> {
        Ok(self.0.count(remaining)?.to_big())
    }
}
