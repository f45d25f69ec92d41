//! One run of a forecast: the level sweep of a count, with each level thinned to a fixed width.
//!
//! A state is never replaced by its representative, since the order that led to it would then be lost. The
//! representative only tells which states are alike.

use std::sync::Arc;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use shellcount_core::stop::{Stop, Stopped};
use shellcount_core::{Letter, LetterSet, sort};
use shellcount_engine::search::Plan;

use super::parents::Parents;
use super::trail::Trail;
use crate::estimate::Magnitude;
use crate::estimate::state_space::StateSpace;
use crate::estimate::thinning::thin;

/// The states of one level that a run keeps for timing the engine.
const MAX_SAMPLE: usize = 64;

pub(super) struct SampledSweep<'a> {
    parents: Parents,
    finishers: LetterSet,
    /// A state's weight in a count is that of its whole orbit.
    group_bits: f64,
    seed: u64,
    stop: &'a Stop,
}

/// A run, as far as it has come.
#[derive(Clone)]
pub(super) struct Run {
    /// The levels below this one are yet to be expanded.
    lowest_done: usize,
    arrivals: Vec<Vec<Arrival>>,
    pub figures: Vec<LevelFigures>,
    pub is_exact: bool,
    pub cost: u64,
}

/// What a run expects of one level.
#[derive(Clone, Default)]
pub(super) struct LevelFigures {
    pub states: f64,
    /// The moves, by the number of levels that they skip.
    pub skips: Vec<f64>,
    pub weight_bits: f64,
    pub sample: Vec<LetterSet>,
}

/// A move of a state that was kept.
#[derive(Clone)]
struct Arrival {
    parent: Arc<Trail>,
    letter: Letter,
    state: LetterSet,
    representative: LetterSet,
    weight: f64,
    bits: f64,
}

/// A state that was kept.
struct Kept {
    trail: Trail,
    /// The states that it stands for.
    weight: f64,
    /// The binary logarithm of the number of ways to reach it, if all of them were like its trail.
    bits: f64,
}

impl Run {
    pub fn is_finished(&self) -> bool {
        self.lowest_done <= 1
    }
}

impl<'a> SampledSweep<'a> {
    pub fn new(plan: &Plan, seed: u64, stop: &'a Stop) -> Self {
        let space = StateSpace::new(plan);
        let (finishers, group_bits) = (space.moves.finishers(), Magnitude::of(&plan.group().order()).bits());
        Self { parents: Parents::new(space), finishers, group_bits, seed, stop }
    }

    /// Keeps the levels whole, down to the first that has more than `limit` states.
    pub fn begin(&self, limit: usize) -> Result<Run, Stopped> {
        let letters = self.parents.space.letters;
        let mut run = Run {
            lowest_done: letters + 1,
            arrivals: vec![Vec::new(); letters + 1],
            figures: vec![LevelFigures::default(); letters + 1],
            is_exact: true,
            cost: 0,
        };
        if letters > 0 {
            let trail = Trail { state: LetterSet::full(letters), order: Vec::new() };
            self.expand_level(vec![Kept { trail, weight: 1.0, bits: 0.0 }], &mut run)?;
        }
        while !run.is_finished() {
            let arrivals = &mut run.arrivals[run.lowest_done - 1];
            run.cost += 20 * self.parents.space.set_cost() * arrivals.len() as u64;
            self.merge(arrivals, &mut run.cost);
            if arrivals.len() > limit {
                run.is_exact = false;
                break;
            }
            let arrivals = std::mem::take(arrivals);
            let kept = arrivals.iter().filter_map(|arrival| self.keep(arrival, 1.0, &mut run.cost)).collect();
            self.expand_level(kept, &mut run)?;
        }
        Ok(run)
    }

    /// Leaves one arrival for each state of a whole level, and none that is a dead end.
    fn merge(&self, arrivals: &mut Vec<Arrival>, cost: &mut u64) {
        arrivals.retain(|arrival| self.sides(arrival, cost).is_some());
        sort::by(arrivals, |a, b| a.representative.cmp(&b.representative));
        arrivals.dedup_by(|other, first| {
            let is_same = other.representative == first.representative;
            if is_same {
                first.bits = first.bits.max(other.bits)
                    + (-(first.bits - other.bits).abs()).exp2().ln_1p() / 2f64.ln();
            }
            is_same
        });
    }

    /// Finishes a run that was begun, with `width` states a level. Its `number` chooses the random stream.
    pub fn finish(&self, mut run: Run, width: usize, number: u64) -> Result<Run, Stopped> {
        let (letters, merged_level) = (self.parents.space.letters, run.lowest_done - 1);
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        random.set_stream(number);
        while !run.is_finished() {
            let level = run.lowest_done - 1;
            let arrivals = std::mem::take(&mut run.arrivals[level]);
            let weights: Vec<f64> = arrivals.iter().map(|arrival| arrival.weight).collect();
            let mut level_kept = Vec::new();
            for (position, weight) in thin(&weights, width, &mut random) {
                self.stop.check()?;
                let arrival = &arrivals[position];
                let Some(mut kept) = self.keep(arrival, weight, &mut run.cost) else { continue };
                if level < merged_level {
                    let share =
                        self.parents.share(&kept.trail, &arrival.parent.state, &mut random, &mut run.cost);
                    kept.weight *= share.share;
                    kept.bits += share.parents.log2();
                }
                level_kept.extend((kept.weight > 0.0).then_some(kept));
            }
            // No level has more states than sets, however the parents were miscounted.
            let sets: f64 =
                (0..level.min(letters - level)).map(|k| (letters - k) as f64 / (k + 1) as f64).product();
            let scale = (sets.min(1e290) / level_kept.iter().map(|kept| kept.weight).sum::<f64>()).min(1.0);
            level_kept.iter_mut().for_each(|kept| kept.weight *= scale);
            self.expand_level(level_kept, &mut run)?;
        }
        Ok(run)
    }

    fn sides(&self, arrival: &Arrival, cost: &mut u64) -> Option<Vec<Letter>> {
        self.parents.finish_sides(&arrival.parent.state, arrival.letter, &arrival.state, cost)
    }

    /// Nothing, if a small part that the move split off is a dead end.
    fn keep(&self, arrival: &Arrival, weight: f64, cost: &mut u64) -> Option<Kept> {
        let sides = self.sides(arrival, cost)?;
        let interleavings: f64 = (1..=sides.len()).map(|k| ((arrival.state.len() + k) as f64).log2()).sum();
        let order = [&arrival.parent.order[..], &[arrival.letter], &sides].concat();
        Some(Kept {
            trail: Trail { state: arrival.state.clone(), order },
            weight,
            bits: arrival.bits + interleavings,
        })
    }

    fn expand_level(&self, level_kept: Vec<Kept>, run: &mut Run) -> Result<(), Stopped> {
        run.lowest_done -= 1;
        let level = run.lowest_done;
        let figures = &mut run.figures[level];
        figures.sample = level_kept.iter().take(MAX_SAMPLE).map(|kept| kept.trail.state.clone()).collect();
        for Kept { trail, weight, bits } in level_kept {
            self.stop.check()?;
            figures.states += weight;
            figures.weight_bits = figures.weight_bits.max(bits + self.group_bits);
            let parent = Arc::new(trail);
            let mut children = self.children(&parent.state, &mut run.cost)?;
            for (_, state, _) in &children {
                let skipped = level - 1 - state.len();
                figures.skips.resize(figures.skips.len().max(skipped + 1), 0.0);
                figures.skips[skipped] += weight;
            }
            children.dedup_by(|a, b| a.0 == b.0);
            for (representative, state, letter) in children {
                let parent = parent.clone();
                run.arrivals[state.len()].push(Arrival {
                    parent,
                    letter,
                    state,
                    representative,
                    weight,
                    bits,
                });
            }
        }
        Ok(())
    }

    /// Each set that a move of `state` leads to, after its representative and before the move, in rising order.
    fn children(
        &self,
        state: &LetterSet,
        cost: &mut u64,
    ) -> Result<Vec<(LetterSet, LetterSet, Letter)>, Stopped> {
        let space = &self.parents.space;
        let (moves, is_start) = (space.moves.of(state), state.len() == space.letters);
        let (mut mains, mut keys) = (Vec::new(), Vec::new());
        for letter in moves.iter() {
            self.stop.check()?;
            let parts = if is_start {
                space.bond_graph.parts(&state.without(letter))
            } else {
                space.bond_graph.parts_without(state, letter)
            };
            let is_alive = parts.iter().all(|part| part.len() > 1 || part.is_subset(&self.finishers));
            if let Some(main) = parts.into_iter().next().filter(|main| is_alive && main.len() > 1) {
                keys.extend_from_slice(main.words());
                mains.push((main, letter));
            }
        }
        *cost +=
            space.set_cost() * (6 * state.len() + 150 * moves.len()) as u64 + space.descent_cost(mains.len());
        space.descent.representatives(&mut keys);
        let keyed = keys.chunks_exact(space.words()).zip(mains);
        let mut children: Vec<_> =
            keyed.map(|(key, (main, letter))| (LetterSet::from_words(key), main, letter)).collect();
        sort::by(&mut children, Ord::cmp);
        children.dedup_by(|a, b| a.1 == b.1);
        Ok(children)
    }
}
