//! Depth-first jobs. A unit works on some items of the stack until its budget is spent, and what it leaves
//! is dealt out as new units, as in Avis and Jordan's mts. The items mean nothing to the scheduler.

use bytes::Bytes;
use rand::RngExt;
use shellcount_proto::wire::assignment::Task;
use shellcount_proto::wire::{Done, StackTask};

use super::Tuning;
use super::job::Job;
use super::persistence::LedgerKey;

/// Small, so that the work spreads at once. Budgets then double until a unit takes a few seconds.
const FIRST_BUDGET: u64 = 1 << 14;
const SHORT_SECONDS: f64 = 5.0;
const LONG_SECONDS: f64 = 60.0;

impl Job {
    pub(super) fn start_stack(&mut self, items: Vec<Bytes>, tuning: &Tuning, random: &mut impl RngExt) {
        self.deal(items, 1, tuning.unit_states.unwrap_or(FIRST_BUDGET), random);
    }

    /// Takes in a unit's result, and cuts what it left into at most `wanted` units.
    pub(super) fn continue_stack(
        &mut self,
        task: &StackTask,
        done: Done,
        wanted: usize,
        tuning: &Tuning,
        random: &mut impl RngExt,
    ) {
        if done.found.is_some() {
            self.head.found = done.found;
        }
        if !done.words.is_empty() {
            self.words.insert(self.head.next_batch, done.words);
            self.dirty.insert(LedgerKey::Words(self.head.next_batch));
            self.head.next_batch += 1;
        }
        let budget = match self.typical.as_secs_f64() {
            ..SHORT_SECONDS => task.budget.saturating_mul(2),
            LONG_SECONDS.. => task.budget.div_ceil(2),
            _ => task.budget,
        };
        self.deal(done.left, wanted, tuning.unit_states.unwrap_or(budget), random);
    }

    /// Deals like cards, because the items low in a stack hold most of its work.
    fn deal(&mut self, items: Vec<Bytes>, wanted: usize, budget: u64, random: &mut impl RngExt) {
        let units = wanted.max(1).min(items.len());
        let mut hands = vec![Vec::new(); units];
        for (index, item) in items.into_iter().enumerate() {
            hands[index % units].push(item);
        }
        for items in hands {
            self.open_unit(Task::Stack(StackTask { goal: self.head.spec.goal, items, budget }), random);
        }
    }
}
