//! A depth-first unit: work on some items of a stack until the budget is spent, and hand back the rest.

use bytes::Bytes;
use shellcount_engine::search::{Resources, Tally};
use shellcount_proto::MAX_MESSAGE_BYTES;
use shellcount_proto::wire::failure::Kind;
use shellcount_proto::wire::{Done, Failure, Goal, StackTask};
use shellcount_transport::stack::{Stacked, size};

use crate::attempt::{Unit, done_with, failed_search};
use crate::cache::WorkerCache;

/// What a search forgets changes what it leaves, so two workers that must agree need the same limit. They start
/// with an empty memo, and a unit's budget keeps it far smaller than this.
const RECHECK_MEMORY: u64 = 4 << 30;

pub(crate) fn run(unit: &Unit, task: &StackTask, cache: &mut WorkerCache) -> Result<Done, Failure> {
    match task.goal() {
        Goal::Count => count(unit, task, cache),
        goal => cache.searchers(unit, goal)?.run(unit, decode(&task.items)?, task.budget),
    }
}

fn decode<T: Stacked>(items: &[Bytes]) -> Result<Vec<T>, Failure> {
    T::decode(items).ok_or_else(|| Failure::new(Kind::Error, "an item of the unit cannot be read"))
}

fn count(unit: &Unit, task: &StackTask, cache: &mut WorkerCache) -> Result<Done, Failure> {
    let engine = cache.engine(unit)?;
    let memory = if unit.recheck { RECHECK_MEMORY } else { unit.resources.memory };
    let resources = Resources { threads: unit.repeatable_threads(), memory, ..unit.resources.clone() };
    let (mut items, mut tally) = (decode(&task.items)?, Tally::default());
    loop {
        let done;
        (done, items) =
            engine.depth_first(items, task.budget, &resources, &unit.watch).map_err(failed_search)?;
        tally += &done;
        cache.weigh_engine(unit.watch.progress().memory);
        // A stack too large for a report is worked down further.
        let left = Stacked::encode(&items);
        if size(&left) < MAX_MESSAGE_BYTES / 2 {
            return Ok(Done { left, ..done_with(&tally) });
        }
    }
}
