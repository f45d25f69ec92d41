//! One run of an estimate: the level sweep of a count, with each level thinned to a fixed width.
//!
//! Thinning keeps every expected weight, and the sweep is linear in its weights, so the expected result is the
//! count. With width 1 this is Knuth's estimator. A state's chance to stay goes by its weight times a guess at
//! its ways to finish. Letters that come free are interleaved exactly, not at random.

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rustc_hash::FxHashMap;
use shellcount_core::LetterSet;
use shellcount_core::stop::{Stop, Stopped};
use shellcount_engine::kernel::Planes;
use shellcount_engine::search::Plan;

use super::batch::BatchExpander;
use super::magnitude::Magnitude;
use super::ridge_model::RidgeModel;
use super::state_space::StateSpace;
use super::thinning::thin;

/// Representatives that cost more than this are not worth their merging.
const MAX_DESCENT_COST: u64 = 1_000;

/// The cost of a move, beyond that of looking at the state that it leads to.
const MOVE_COST: u64 = 90;

pub(super) struct Runner<'a> {
    expander: BatchExpander,
    finishers: LetterSet,
    /// ln k!, for each k.
    factorials: Vec<f64>,
    /// For each level, once a pilot has been there.
    models: Vec<Option<RidgeModel>>,
    seed: u64,
    stop: &'a Stop,
}

/// States of one level, each with its weight.
#[derive(Clone, Default)]
struct Population {
    states: Vec<u64>,
    weights: Vec<Magnitude>,
}

/// Where the moves of some states lead.
#[derive(Default)]
struct Steps {
    /// What remains, less the free letters.
    states: Vec<u64>,
    /// For each, the position of its parent, its level, and the logarithm of the ways to place the free letters.
    origins: Vec<(usize, usize, f64)>,
}

impl<'a> Runner<'a> {
    pub fn new(plan: &Plan, seed: u64, stop: &'a Stop) -> Self {
        let space = StateSpace::new(plan);
        let mut factorials = vec![0.0];
        (1..=space.letters).for_each(|k| factorials.push(factorials[k - 1] + (k as f64).ln()));
        let (finishers, models) = (space.moves.finishers(), vec![None; space.letters + 1]);
        Self { expander: BatchExpander::new(space), finishers, factorials, models, seed, stop }
    }

    /// The result of the run with this number.
    pub fn run(&self, width: usize, number: u64) -> Result<Magnitude, Stopped> {
        self.sweep(width, number, &mut 0, |_, _| {})
    }

    /// Makes a run, and fits the guesses to the states that it kept: from the last level back, so that each
    /// state's value is the sum of the guesses one step on. Returns the cost of the run.
    pub fn pilot(&mut self, width: usize, number: u64) -> Result<u64, Stopped> {
        let (mut kept, mut cost, planes) = (Vec::new(), 0, &mut Planes::default());
        self.sweep(width, number, &mut cost, |level, states| kept.push((level, states.to_vec())))?;
        for (level, states) in kept.into_iter().rev() {
            self.stop.check()?;
            let steps = self.steps(level, &states, planes, &mut 0);
            let features = self.expander.features(&states, planes, &mut 0);
            let mut values = vec![Magnitude::ZERO; features.len()];
            for (&(parent, level, factor), features) in
                steps.origins.iter().zip(self.expander.features(&steps.states, planes, &mut 0))
            {
                let guess = if level == 0 {
                    Some(0.0)
                } else {
                    self.models[level].as_ref().map(|model| model.guess(&features))
                };
                values[parent] =
                    values[parent].plus(guess.map_or(Magnitude::ZERO, |guess| Magnitude(factor + guess)));
            }
            let samples = features.into_iter().zip(values).filter(|sample| sample.1 > Magnitude::ZERO);
            self.models[level] =
                RidgeModel::fit(&samples.map(|(features, value)| (features, value.0)).collect::<Vec<_>>());
        }
        Ok(cost)
    }

    fn sweep(
        &self,
        width: usize,
        number: u64,
        cost: &mut u64,
        mut note: impl FnMut(usize, &[u64]),
    ) -> Result<Magnitude, Stopped> {
        let space = &self.expander.space;
        let (mut random, planes) = (ChaCha8Rng::seed_from_u64(self.seed), &mut Planes::default());
        random.set_stream(number);
        let all = LetterSet::full(space.letters);
        let free = space.bond_graph.free_among(&all, &all);
        if !free.is_subset(&self.finishers) {
            return Ok(Magnitude::ZERO);
        }
        let (mut levels, top) = (vec![Population::default(); space.letters + 1], space.letters - free.len());
        let weight = Magnitude(self.factorials[space.letters] - self.factorials[top]);
        levels[top] = Population { states: (&all - &free).words().to_vec(), weights: vec![weight] };
        for level in (1..=top).rev() {
            let arrived = std::mem::take(&mut levels[level]);
            if arrived.weights.is_empty() {
                continue;
            }
            self.stop.check()?;
            let kept = self.merged(self.thinned(level, arrived, width, &mut random, planes, cost), cost);
            note(level, &kept.states);
            let steps = self.steps(level, &kept.states, planes, cost);
            for (&(parent, level, factor), state) in
                steps.origins.iter().zip(steps.states.chunks_exact(space.words()))
            {
                state.iter().for_each(|&word| levels[level].states.push(word));
                levels[level].weights.push(Magnitude(kept.weights[parent].0 + factor));
            }
        }
        Ok(levels[0].weights.iter().copied().fold(Magnitude::ZERO, Magnitude::plus))
    }

    fn thinned(
        &self,
        level: usize,
        all: Population,
        width: usize,
        random: &mut ChaCha8Rng,
        planes: &mut Planes,
        cost: &mut u64,
    ) -> Population {
        if all.weights.len() <= width {
            return all;
        }
        let mut importances: Vec<f64> = all.weights.iter().map(|weight| weight.0).collect();
        if let Some(model) = &self.models[level] {
            let features = self.expander.features(&all.states, planes, cost);
            importances
                .iter_mut()
                .zip(&features)
                .for_each(|(importance, features)| *importance += model.guess(features));
        }
        let best = importances.iter().copied().fold(f64::MIN, f64::max);
        // No importance may round to 0, or its state could never stay.
        importances.iter_mut().for_each(|importance| *importance = (*importance - best).max(-600.0).exp());
        let (mut kept, words) = (Population::default(), self.expander.space.words());
        for (position, importance) in thin(&importances, width, random) {
            kept.states.extend(&all.states[position * words..][..words]);
            kept.weights.push(all.weights[position].times(importance / importances[position]));
        }
        kept
    }

    fn merged(&self, Population { mut states, weights }: Population, cost: &mut u64) -> Population {
        let space = &self.expander.space;
        if space.descent.cost() <= MAX_DESCENT_COST {
            space.descent.representatives(&mut states);
            *cost += space.descent.cost() * weights.len() as u64;
        }
        let mut sums =
            FxHashMap::<&[u64], Magnitude>::with_capacity_and_hasher(weights.len(), Default::default());
        for (state, weight) in states.chunks_exact(space.words()).zip(weights) {
            sums.entry(state).and_modify(|sum| *sum = sum.plus(weight)).or_insert(weight);
        }
        Population {
            states: sums.keys().copied().flatten().copied().collect(),
            weights: sums.into_values().collect(),
        }
    }

    fn steps(&self, level: usize, states: &[u64], planes: &mut Planes, cost: &mut u64) -> Steps {
        let words = self.expander.space.words();
        let size = |set: &[u64]| set.iter().map(|word| word.count_ones() as usize).sum::<usize>();
        let moves = self.expander.moves(states, planes, cost);
        let (children, tied) = self.expander.children(states, &moves, cost);
        let parents = moves
            .chunks_exact(words)
            .enumerate()
            .flat_map(|(parent, moves)| std::iter::repeat_n(parent, size(moves)));
        let mut steps = Steps::default();
        for (parent, (child, tied)) in parents.zip(children.chunks_exact(words).zip(tied.chunks_exact(words)))
        {
            *cost += MOVE_COST + 4 * words as u64;
            if child
                .iter()
                .zip(tied)
                .zip(self.finishers.words())
                .all(|((child, tied), finishers)| child & !tied & !finishers == 0)
            {
                let after = size(tied);
                tied.iter().for_each(|&word| steps.states.push(word));
                steps.origins.push((parent, after, self.factorials[level - 1] - self.factorials[after]));
            }
        }
        steps
    }
}
