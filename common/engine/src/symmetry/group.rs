//! A group of permutations of the letters, held as a stabiliser chain and never as a list.

use itertools::Itertools;
use num_bigint::BigUint;
use serde::{Deserialize, Serialize};
use shellcount_core::sort::Ascending;
use shellcount_core::stop::Stop;
use shellcount_core::{Language, Letter, LetterSet, Structure};

use super::automorphisms::{Orbits, Stabiliser, chain};
use super::graph::{AutomorphismTest, Graph, Node, SparsePermutation};
use super::path::Budget;
use super::transversal::{elements, images};

/// The steps of refinement that a search for a group may take: a few seconds.
const WORK: u64 = 500_000_000;

/// The symmetries of a [`Structure`], as permutations of its letters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Group {
    letters: usize,
    complete: bool,
    /// A graph with exactly these symmetries, unless the group is trivial.
    pub(super) graph: Option<Graph>,
    pub(super) stabilisers: Vec<Stabiliser>,
}

impl Group {
    /// The group of the identity alone.
    pub fn trivial(letters: usize) -> Self {
        Self { letters, complete: true, graph: None, stabilisers: Vec::new() }
    }

    /// The automorphisms of `structure`. If the work passes a fixed budget, or `stop` is raised, this is a
    /// subgroup, and [`is_complete`](Self::is_complete) says so. But for `stop`, it is the same in every run.
    pub fn of(structure: &Structure, stop: &Stop) -> Self {
        Self::within(structure, &Budget { work: WORK, stop })
    }

    /// The symmetries of a language's structure, or the identity alone if it shows none.
    pub fn of_language(language: &dyn Language, stop: &Stop) -> Self {
        language.structure().map_or_else(|| Self::trivial(language.letters()), |shape| Self::of(&shape, stop))
    }

    pub(super) fn within(structure: &Structure, budget: &Budget) -> Self {
        if structure.letters < 2 {
            return Self::trivial(structure.letters);
        }
        let mut graph = Graph::of(structure);
        let (stabilisers, complete) = chain(&mut graph, budget);
        Self {
            letters: structure.letters,
            complete,
            graph: (!stabilisers.is_empty()).then_some(graph),
            stabilisers,
        }
    }

    /// The size of the alphabet.
    pub fn letters(&self) -> usize {
        self.letters
    }

    /// Whether the search finished, so that no symmetry of the structure is missing.
    pub fn is_complete(&self) -> bool {
        self.complete
    }

    /// Whether the identity is the only element.
    pub fn is_trivial(&self) -> bool {
        self.stabilisers.is_empty()
    }

    /// The number of permutations of the letters.
    pub fn order(&self) -> BigUint {
        let lengths = self.stabilisers.iter().map(|stabiliser| BigUint::from(stabiliser.orbit_length));
        lengths.tree_reduce(|a, b| a * b).unwrap_or(BigUint::from(1u8))
    }

    /// Generators, each as the list of the images of the letters. There may be as many as there are letters.
    pub fn generators(&self) -> impl Iterator<Item = Vec<Letter>> + '_ {
        self.moves()
            .map(|moves| images(moves, self.letters).into_iter().map(|image| image as Letter).collect())
    }

    /// The orbits of the letters, each in rising order, in the order of their least letters.
    pub fn orbits(&self) -> Vec<Vec<Letter>> {
        let mut forest = Orbits::new(self.letters);
        let of_letters = self.moves().flatten().filter(|pair| (pair.0 as usize) < self.letters);
        of_letters.for_each(|&(a, b)| forest.join(a, b));
        self.orbits_of(forest)
    }

    /// Disjoint sets of two or more letters, within which every permutation is a symmetry. They come from the
    /// generators that exchange two letters alone, so some may be missing.
    pub(crate) fn interchangeable(&self) -> Vec<LetterSet> {
        let mut forest = Orbits::new(self.letters);
        for moves in self.moves() {
            let moved = moves.iter().filter(|pair| (pair.0 as usize) < self.letters && pair.0 != pair.1);
            if let Some((&(a, b), _)) = moved.collect_tuple() {
                forest.join(a, b);
            }
        }
        let classes = self.orbits_of(forest).into_iter().filter(|class| class.len() > 1);
        classes.map(|class| LetterSet::of(self.letters, class)).collect()
    }

    fn orbits_of(&self, forest: Orbits) -> Vec<Vec<Letter>> {
        let orbits = (0..self.letters).into_group_map_by(|&letter| forest.root(letter as Node));
        orbits.into_values().ascending().collect()
    }

    /// Every element, the identity first, unless there are more than `limit`.
    pub fn elements(&self, limit: usize) -> Option<Vec<Vec<Letter>>> {
        if self.order() > BigUint::from(limit) {
            return None;
        }
        elements(self.letters, &self.generators().collect_vec(), limit)
    }

    /// Whether this is a group on `letters` letters: the check for one that was deserialised.
    pub fn fits(&self, letters: usize) -> bool {
        let Some(graph) = &self.graph else { return self.letters == letters && self.is_trivial() };
        if self.letters != letters || graph.letters() != letters || !graph.is_well_formed() {
            return false;
        }
        let is_node = |node: Node| (node as usize) < graph.nodes();
        let is_permutation = |moves: &SparsePermutation| {
            let nodes = moves.iter().map(|pair| pair.0).ascending().collect_vec();
            nodes.is_sorted_by(|a, b| a < b)
                && nodes.iter().all(|&node| is_node(node))
                && moves.iter().map(|pair| pair.1).ascending().eq(nodes)
        };
        let mut checker = AutomorphismTest::new(graph);
        !self.is_trivial()
            && self
                .stabilisers
                .iter()
                .all(|stabiliser| is_node(stabiliser.base) && stabiliser.orbit_length > 1)
            && self.moves().all(|moves| is_permutation(moves) && checker.accepts(graph, moves, &mut 0))
    }

    fn moves(&self) -> impl Iterator<Item = &SparsePermutation> {
        self.stabilisers.iter().flat_map(|stabiliser| &stabiliser.generators)
    }
}
