//! Greedy search with restarts: always add a facet with the most ridges already placed.
//!
//! A facet may come next exactly if no placed facet holds its restriction. A face that is held stays held, so
//! a facet that is refused need not be asked again until another of its ridges is placed. Each facet is
//! therefore asked at most once for each of its ridges, and an attempt takes nearly linear time.
//!
//! Attempts differ in how they break ties. They also learn: the facets at which one attempt got stuck are
//! preferred in later ones, so that they are placed before other facets block them.

use std::collections::BinaryHeap;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use shellcount_core::complex::layered::{Layer, Layered};
use shellcount_core::effort::{Effort, Spent};

use super::Reason;
use super::closed_faces::ClosedFaces;
use super::instance::{Instance, Technique};

pub(super) struct Greedy {
    layer: usize,
    attempts: u64,
    random: ChaCha8Rng,
    /// For each facet of the layer, how often recent attempts failed to place it.
    blame: Vec<f32>,
}

#[derive(Clone, Copy)]
enum TieBreak {
    Oldest,
    Newest,
    Random,
    MostBlamed,
}

impl Greedy {
    pub fn new(layer: usize, seed: u64) -> Self {
        Self { layer, attempts: 0, random: ChaCha8Rng::seed_from_u64(seed), blame: Vec::new() }
    }

    /// Tries each open layer up to `attempts` times, and says whether the instance is now shelled.
    pub fn shell(
        instance: &Instance,
        attempts: usize,
        seed: u64,
        effort: &mut Effort,
    ) -> Result<bool, Spent> {
        for layer in instance.open_layers() {
            let mut greedy = Self::new(layer, seed);
            for _ in (0..attempts).take_while(|_| !instance.is_ordered(layer)) {
                greedy.attempt(instance, effort)?;
            }
        }
        Ok(instance.is_shelled())
    }

    fn attempt(&mut self, instance: &Instance, effort: &mut Effort) -> Result<(), Spent> {
        let layer = instance.layer(self.layer);
        self.blame.resize(layer.facets.len(), 0.0);
        let tie_break = match self.attempts % 6 {
            0 => TieBreak::Oldest,
            1 => TieBreak::Random,
            2 => TieBreak::Newest,
            _ => TieBreak::MostBlamed,
        };
        let mut order = Vec::with_capacity(layer.facets.len());
        let finished = self.extend(&instance.layered, layer, tie_break, &mut order, effort);
        if finished.is_ok() {
            self.attempts += 1;
            // An attempt that nearly succeeds says the most about where the trouble is.
            let share = 1.0 / (layer.facets.len() - order.len()).max(1) as f32;
            self.blame.iter_mut().for_each(|blame| *blame = *blame * 0.95 + share);
            order.iter().for_each(|facet| self.blame[facet - layer.facets.start] -= share);
        }
        instance.offer(self.layer, order);
        finished
    }

    fn extend(
        &mut self,
        layered: &Layered,
        layer: &Layer,
        tie_break: TieBreak,
        order: &mut Vec<usize>,
        effort: &mut Effort,
    ) -> Result<(), Spent> {
        let (ridges, start) = (&layered.ridges, layer.facets.start);
        effort.spend(layer.facets.len() + layered.facets.len() / 4 + 20)?;
        let mut placed = layered.prefix(start);
        let mut covered = ridges.in_larger.clone();
        let count = |of: &[u32]| of.iter().filter(|&&ridge| covered[ridge as usize]).count() as u32;
        let mut counts: Vec<u32> = ridges.of_facet.range(layer.facets.clone()).map(count).collect();

        let first = if self.attempts == 0 { 0 } else { self.random.random_range(0..layer.facets.len()) };
        let mut clock = 0u32;
        let mut candidate = |facet: usize, count: u32| {
            clock = clock.wrapping_add(1);
            let rank = match tie_break {
                TieBreak::Oldest => !clock,
                TieBreak::Newest => clock,
                TieBreak::Random => self.random.random(),
                // Positive floats are ordered as their bits are.
                TieBreak::MostBlamed => {
                    ((self.blame[facet - start].max(0.0) + 1e-6) * self.random.random::<f32>()).to_bits()
                }
            };
            (u64::from(count) << 32 | u64::from(rank), facet as u32)
        };
        let mut queue: BinaryHeap<_> = if start == 0 {
            BinaryHeap::from([candidate(first, 0)])
        } else {
            let touching = layer.facets.clone().zip(&counts).filter(|&(_, &count)| count > 0);
            touching.map(|(facet, &count)| candidate(facet, count)).collect()
        };

        let (mut restriction, mut closed, larger) =
            (Vec::new(), ClosedFaces::for_layer(layer), placed.clone());
        while let Some((priority, facet)) = queue.pop() {
            let facet = facet as usize;
            if placed.contains(facet) || (priority >> 32) as u32 != counts[facet - start] {
                continue;
            }
            effort.spend(8 + 3 * layer.size)?;
            layered.restriction(facet, |ridge| covered[ridge], &mut restriction);
            let fits = match &mut closed {
                Some(closed) => {
                    (start == 0 || layered.is_open(&restriction, layer.size, &larger))
                        && closed.add(&layered.facets[facet], &restriction)
                }
                None => layered.is_open(&restriction, layer.size, &placed),
            };
            if !fits {
                continue;
            }
            placed.insert(facet);
            order.push(facet);
            for &ridge in &ridges.of_facet[facet] {
                if std::mem::replace(&mut covered[ridge as usize], true) {
                    continue;
                }
                for other in ridges.facets[ridge as usize].iter().map(|&other| other as usize) {
                    if other != facet {
                        counts[other - start] += 1;
                        queue.push(candidate(other, counts[other - start]));
                    }
                }
            }
        }
        Ok(())
    }
}

impl Technique<'_> for Greedy {
    fn advance(&mut self, instance: &Instance, effort: &mut Effort) -> Result<Option<Reason>, Spent> {
        // The very first attempt is the same for every seed, and has been made.
        self.attempts = self.attempts.max(1);
        while !instance.is_ordered(self.layer) {
            self.attempt(instance, effort)?;
        }
        Ok(None)
    }
}
