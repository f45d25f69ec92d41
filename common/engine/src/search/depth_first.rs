//! The memoised depth-first search.
//!
//! c(S) is the sum, over the moves of S, of a factor times c(T), where T is the largest part that remains.
//! The stack is explicit, so a search that runs out of budget can hand back what it has not done as items
//! (as in Avis and Jordan's mts). The smaller parts are counted by recursion, which is shallow because each
//! has at most half the letters.

use rustc_hash::FxHashMap;
use shellcount_core::{LetterSet, sort};

use super::step::Steps;
use super::weight::{Interleavings, Weight};
use super::{Engine, Item, Level, Resources, SearchError, Tally, Watch};
use crate::block::state_hash;

/// One state in this many is compared with the rows.
const AUDIT_PERIOD: u64 = 256;

/// The states of a small part that are finished between looks at whether the memo still holds them all.
const STATES_PER_ROUND: u64 = 1 << 14;

/// States with weights, each state once.
pub(super) type Stack = FxHashMap<LetterSet, Weight>;

pub(super) fn items_of(stack: Stack) -> Vec<Item> {
    let mut items = Vec::from_iter(
        stack.into_iter().map(|(remaining, weight)| Item { remaining, weight: weight.to_big() }),
    );
    sort::by(&mut items, |a, b| a.remaining.cmp(&b.remaining));
    items
}

/// One thread's depth-first search.
pub(super) struct Walker<'a> {
    engine: &'a Engine,
    resources: Resources,
    memo_limit: usize,
    watch: &'a Watch,
    /// Walkers with different seeds try moves in different orders, and so fill different parts of the memo.
    seed: u64,
    steps: Steps,
    expansions: u64,
    pub(super) interleavings: Interleavings,
    /// Has no count: that is the caller's business.
    pub(super) tally: Tally,
}

struct Frame {
    state: LetterSet,
    /// Where the moves that are not yet counted lead, with their factors. The last is being counted.
    untried: Vec<(LetterSet, Weight)>,
    sum: Weight,
}

impl<'a> Walker<'a> {
    pub(super) fn new(
        engine: &'a Engine,
        resources: &Resources,
        memo_limit: usize,
        watch: &'a Watch,
        seed: u64,
    ) -> Self {
        Self {
            engine,
            resources: resources.clone(),
            memo_limit,
            interleavings: Interleavings::default(),
            watch,
            seed,
            steps: Steps::default(),
            expansions: 0,
            tally: Tally::default(),
        }
    }

    /// Counts items until `budget` states are finished. Returns the words counted, and the items left.
    pub(super) fn run(&mut self, items: Stack, mut budget: u64) -> Result<(Weight, Stack), SearchError> {
        let untried = self.in_order(items.into_iter().collect());
        let mut frames = vec![Frame { state: LetterSet::empty(0), untried, sum: Weight::ZERO }];
        loop {
            let known = match frames[frames.len() - 1].untried.last() {
                Some((state, _)) => self.known(state),
                None if frames.len() == 1 => return Ok(unwind(frames)),
                None => {
                    let Frame { state, sum, .. } = frames.pop().expect("there is a top frame");
                    self.remember(state, sum.clone());
                    budget = budget.saturating_sub(1);
                    Some(sum)
                }
            };
            let top = frames.last_mut().expect("the frame of the items is never popped");
            match known {
                Some(count) => top.sum += &(&top.untried.pop().expect("a move was being counted").1 * &count),
                None if budget == 0 => return Ok(unwind(frames)),
                None => {
                    let state = top.untried.last().expect("a move is being counted").0.clone();
                    frames.push(Frame { untried: self.expand(&state)?, state, sum: Weight::ZERO });
                }
            }
        }
    }

    fn known(&self, state: &LetterSet) -> Option<Weight> {
        if state.is_empty() { Some(Weight::ONE) } else { self.engine.memo.get(state) }
    }

    fn remember(&mut self, state: LetterSet, count: Weight) {
        let level = Level::of(state.len());
        if self.engine.memo.insert(state, count, self.memo_limit) {
            *self.tally.states.entry(level).or_default() += 1;
            self.watch.add_states(1);
        }
    }

    /// Like [`count`](Self::count), for a set that other threads will ask for too, and that may have many parts.
    pub(super) fn count_shared(&mut self, state: LetterSet) -> Result<Weight, SearchError> {
        if let Some(count) = self.engine.memo.get(&state) {
            return Ok(count);
        }
        let count = self.count(&state)?;
        if self.engine.memo.bytes() < self.memo_limit / 2 {
            self.engine.memo.insert(state, count.clone(), self.memo_limit);
        }
        Ok(count)
    }

    /// c(S), for any state.
    pub(super) fn count(&mut self, state: &LetterSet) -> Result<Weight, SearchError> {
        let (mut product, mut letters) = (Weight::ONE, 0);
        for mut part in self.engine.stepper.splitter.parts(state) {
            letters += part.len();
            product = &product * &Weight::binomial(letters, part.len());
            let count = if part.len() == 1 {
                Weight::from(u128::from(part.is_subset(&self.engine.stepper.finishers)))
            } else {
                self.engine.stepper.representatives.of_one(&mut part);
                match self.engine.memo.get(&part) {
                    Some(count) => count,
                    None => self.count_part(part)?,
                }
            };
            if count.is_zero() {
                return Ok(count);
            }
            product = &product * &count;
        }
        Ok(product)
    }

    /// A search that has outgrown its memo would take exponential time, so a sweep finishes it. That can spill.
    fn count_part(&mut self, part: LetterSet) -> Result<Weight, SearchError> {
        let (mut count, mut left) =
            self.run(Stack::from_iter([(part.clone(), Weight::ONE)]), STATES_PER_ROUND)?;
        while !left.is_empty() && !self.engine.memo.has_forgotten() {
            let more;
            (more, left) = self.run(left, STATES_PER_ROUND)?;
            count += &more;
        }
        if !left.is_empty() {
            let resources = Resources {
                threads: 1,
                memory: self.resources.for_side_memo() as u64,
                ..self.resources.clone()
            };
            let mut sweep = self.engine.sweep(&resources);
            sweep.add(items_of(left))?;
            let mut swept = sweep.run(Level::END, &Watch::new(self.watch.stop.clone()))?;
            count += &std::mem::take(&mut swept.count).into();
            self.tally += &swept;
        }
        self.remember(part, count.clone());
        Ok(count)
    }

    /// Where the moves of `state` lead, each with the ways to finish and interleave the other parts.
    fn expand(&mut self, state: &LetterSet) -> Result<Vec<(LetterSet, Weight)>, SearchError> {
        let stepper = &self.engine.stepper;
        let moves = stepper.moves(state);
        if self.expansions.is_multiple_of(AUDIT_PERIOD) {
            stepper.audit(state, &moves)?;
            self.tally.audited += 1;
        }
        if stepper.words > 1 || self.expansions.is_multiple_of(64) {
            self.watch.stop.check()?;
        }
        self.expansions += 1;

        stepper.advance(state.words(), moves.words(), &mut self.steps)?;
        let sets =
            |list: &[u64]| list.chunks_exact(stepper.words).map(LetterSet::from_words).collect::<Vec<_>>();
        let (children, tied, main) =
            (sets(&self.steps.children), sets(&self.steps.tied), sets(&self.steps.main));
        stepper.representatives.of_few(&mut self.steps.main);
        let targets = sets(&self.steps.main);
        let mut successors = Vec::with_capacity(children.len());
        for (((child, tied), main), target) in children.iter().zip(&tied).zip(main).zip(targets) {
            let (free, side) = (child - tied, tied - &main);
            if !free.is_subset(&stepper.finishers) {
                continue;
            }
            let mut factor = self.interleavings.of(child.len(), free.len(), side.len());
            if !side.is_empty() {
                factor = &factor * &self.count(&side)?;
            }
            if !factor.is_zero() {
                successors.push((target, factor));
            }
        }
        Ok(self.in_order(successors))
    }

    /// Merges equal states, and sorts them in this walker's order.
    fn in_order(&self, mut items: Vec<(LetterSet, Weight)>) -> Vec<(LetterSet, Weight)> {
        items.sort_unstable_by_key(|(state, _)| state_hash(&[state_hash(state.words()), self.seed]));
        items.dedup_by(|later, earlier| {
            later.0 == earlier.0 && {
                earlier.1 += &later.1;
                true
            }
        });
        items
    }
}

/// What a stack of frames has counted, and the items that stand for the rest.
fn unwind(frames: Vec<Frame>) -> (Weight, Stack) {
    let (mut counted, mut left, mut weight) = (Weight::ZERO, Stack::default(), Weight::ONE);
    let depth = frames.len();
    for (index, mut frame) in frames.into_iter().enumerate() {
        counted += &(&weight * &frame.sum);
        let entered = if index + 1 < depth { frame.untried.pop() } else { None };
        for (state, factor) in frame.untried {
            *left.entry(state).or_insert(Weight::ZERO) += &(&weight * &factor);
        }
        if let Some((_, factor)) = entered {
            weight = &weight * &factor;
        }
    }
    (counted, left)
}
