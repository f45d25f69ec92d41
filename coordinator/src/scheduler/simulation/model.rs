//! A made-up search for simulated workers: a random layered graph, whose paths to level 0 are counted.

use std::collections::BTreeMap;

use bytes::Bytes;
use num_bigint::BigUint;
use prost::Message;
use rand::rngs::StdRng;
use rand::{RngExt, SeedableRng};
use shellcount_proto::message::encode;
use shellcount_proto::wire::{
    Done, Failure, Goal, Input, Inputs, Ordering, Port, Section, Shard, ShardName, StackTask, SweepTask, Word,
};

use crate::scheduler::{NewJob, Spec, Start};

/// A level and a number within it.
type State = (u32, u64);
pub type States = BTreeMap<State, u64>;

#[derive(Clone)]
pub struct Model {
    pub goal: Goal,
    sweeps: bool,
    top: u32,
    levels: Option<u32>,
    recheck: f64,
    /// Each state is reported as this many, so that a level can be wide enough to be cut for the workers.
    scale: u64,
    steps: BTreeMap<State, Vec<State>>,
}

fn place(state: State, ordering: Ordering) -> u64 {
    match ordering {
        Ordering::Hash => (state.1 * 31 + u64::from(state.0)).wrapping_mul(0x9E37_79B9_7F4A_7C15),
        // Different states may have one key.
        Ordering::Key => state.1 * state.1 / 4,
    }
}

impl Model {
    pub fn random(random: &mut StdRng, scale: u64) -> Self {
        let (goal, sweeps) = match random.random_range(0..7) {
            0 => (Goal::Find, false),
            1 => (Goal::List, false),
            kind => (Goal::Count, kind > 2),
        };
        let recheck = [0.0, 0.0, 0.3, 1.0][random.random_range(0..4)];
        let levels = random.random_bool(0.4).then(|| random.random_range(1..4));
        Self { levels, scale, ..Self::new(goal, sweeps, recheck, random.random()) }
    }

    pub fn new(goal: Goal, sweeps: bool, recheck: f64, seed: u64) -> Self {
        let mut random = StdRng::seed_from_u64(seed);
        let (top, width) = (random.random_range(3u32..if sweeps { 10 } else { 6 }), 12);
        let mut steps = BTreeMap::new();
        for state in (1..=top).flat_map(|level| (0..width).map(move |number| (level, number))) {
            let branches = random.random_range(if goal == Goal::Find { 0..3 } else { 1..5 });
            let mut step = |_| {
                let fall = if random.random_bool(0.25) { random.random_range(2..4) } else { 1 };
                (state.0.saturating_sub(fall), random.random_range(0..width))
            };
            steps.insert(state, (0..branches).map(&mut step).collect());
        }
        Self { goal, sweeps, top, levels: None, recheck, scale: 1, steps }
    }

    /// `index` stands in for the plan's digest.
    pub fn job(&self, index: usize) -> NewJob {
        let spec = Spec {
            goal: self.goal.into(),
            fingerprint: index.to_string(),
            letters: self.top,
            divisor: 1u8.into(),
            levels: self.levels,
            recheck: self.recheck,
            plan_digest: index as u64,
            ..Spec::default()
        };
        let start =
            if self.sweeps { Start::Sweep } else { Start::Stack(vec![encode(&vec![(self.top, 0u64)])]) };
        NewJob { spec, plan: Bytes::new(), subject: None, start }
    }

    /// The truth, by plain recursion.
    pub fn count(&self) -> u64 {
        fn paths(model: &Model, state: State) -> u64 {
            model.steps.get(&state).map_or(1, |steps| steps.iter().map(|&next| paths(model, next)).sum())
        }
        paths(self, (self.top, 0))
    }

    /// Every path to level 0, in order.
    pub fn paths(&self) -> Vec<Vec<State>> {
        let task = StackTask {
            goal: Goal::List.into(),
            items: vec![encode(&vec![(self.top, 0u64)])],
            budget: u64::MAX,
        };
        Self::sorted(&[self.stack(&task).words])
    }

    pub fn sorted(batches: &[Bytes]) -> Vec<Vec<State>> {
        let batches = batches.iter().filter(|batch| !batch.is_empty());
        let mut paths: Vec<_> =
            batches.flat_map(|batch| postcard::from_bytes::<Vec<Vec<State>>>(batch).unwrap()).collect();
        paths.sort();
        paths
    }

    pub fn stack(&self, task: &StackTask) -> Done {
        let mut stack: Vec<Vec<State>> =
            task.items.iter().map(|item| postcard::from_bytes(item).unwrap()).collect();
        let (mut full, mut budget) = (Vec::new(), task.budget);
        while budget > 0
            && let Some(path) = stack.pop()
        {
            budget -= 1;
            match self.steps.get(path.last().unwrap()) {
                Some(steps) => stack.extend(steps.iter().map(|&next| [&path[..], &[next]].concat())),
                None => full.push(path),
            }
        }
        let any = !full.is_empty();
        Done {
            count: BigUint::from(full.len()).to_bytes_le().into(),
            left: stack.iter().map(encode).collect(),
            found: (any && task.goal() == Goal::Find).then(|| Word { letters: (0..self.top).collect() }),
            words: if any && task.goal() == Goal::List { encode(&full) } else { Bytes::new() },
            ..Done::default()
        }
    }

    /// The result of a unit, without its shard, and the states that it leaves. `fetch` gives those of an input.
    pub fn sweep(
        &self,
        task: &SweepTask,
        fetch: impl Fn(&Input, Option<&Port>) -> Result<States, Failure>,
    ) -> Result<(Done, States), Failure> {
        let (slice, Inputs { inputs, holders }) =
            (task.slice.unwrap(), Inputs::decode(task.inputs.clone()).unwrap());
        let mut waiting = States::from_iter(task.start.then_some(((self.top, 0), 1)));
        let (mut done, mut count) = (Done { reached: task.until, ..Done::default() }, 0u64);
        for level in (task.until + 1..=task.level).rev() {
            for input in inputs.iter().filter(|input| input.level() == level) {
                let is_wanted = |state: State| {
                    state.0 == level && (slice.first..=slice.last).contains(&place(state, task.ordering()))
                };
                let states = fetch(input, input.holder.map(|holder| &holders[holder as usize]))?;
                for (state, weight) in states.into_iter().filter(|(state, _)| is_wanted(*state)) {
                    *waiting.entry(state).or_default() += weight;
                    done.states_read += self.scale;
                }
            }
            let states = waiting.split_off(&(level, 0));
            done.states.insert(level, states.len() as u64 * self.scale);
            for (next, weight) in states
                .iter()
                .flat_map(|(state, weight)| self.steps[state].iter().map(move |next| (next, weight)))
            {
                *if next.0 == 0 { &mut count } else { waiting.entry(*next).or_default() } += weight;
                done.work += self.scale;
            }
            if task.while_narrower_than.is_some_and(|limit| done.states[&level] > limit) {
                done.reached = level - 1;
                break;
            }
        }
        done.count = BigUint::from(count).to_bytes_le().into();
        done.core_seconds = (done.work % 7) as f64;
        let include = |sum, (&state, weight): (_, &u64)| {
            place(state, Ordering::Hash).wrapping_mul(*weight).wrapping_add(sum)
        };
        done.digest = waiting.iter().fold(0, include);
        Ok((done, waiting))
    }

    pub fn describe(&self, name: ShardName, states: &States, ordering: Ordering, entries: u32) -> Shard {
        let section = |level| {
            let keys: Vec<_> =
                states.keys().filter(|state| state.0 == level).map(|&state| place(state, ordering)).collect();
            let states = keys.len() as u64 * self.scale;
            let sample = if ordering == Ordering::Key { keys } else { Vec::new() };
            (states > 0).then_some(Section { level, states, bytes: 16 * states, table: 0, entries, sample })
        };
        Shard { name: Some(name), sections: (1..self.top).filter_map(section).collect(), holder: 0 }
    }
}
