//! Vertex decomposability, by a search for shedding vertices.
//!
//! A vertex v *sheds* if, for each facet F that holds it, F − v lies in another facet. The facets then fall into
//! two groups: those with v give its link, and those without are the facets of its deletion. So every complex that
//! the search meets is a set of the input's facets, less the vertices that they all share, and a shedding tree has
//! one leaf for each facet. In the path ab, bc, cd, the vertex a sheds and b does not.
//!
//! Every link of a vertex decomposable complex is vertex decomposable. So a link that fails ends the search of its
//! complex, and only a deletion that fails makes it try another vertex. Before it does, it tests all the other
//! links, which is how a bad deletion is usually recognised.
//!
//! The vertex in the fewest facets is tried first, since deleting it leaves the most ridges shared. Results are
//! remembered by a 128-bit hash of the complex, so that equal links of different faces are searched once.

use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use shellcount_core::complex::layered::Layered;
use shellcount_core::complex::{Complex, Vertex};
use shellcount_core::effort::{Effort, Spent};
use shellcount_core::property::{Evidence, SheddingNode};
use shellcount_core::stop::Stop;
use shellcount_core::{LetterSet, sort};
use xxhash_rust::xxh3::xxh3_128;

use super::Undecided;
use crate::Settings;
use crate::instance::Instance;
use crate::portfolio::alongside;

/// A generous figure for a node and its entry in the memo, while both tables double.
const BYTES_PER_RESULT: usize = 200;

/// Decides whether a complex is vertex decomposable, in the sense of Björner and Wachs if it is not pure.
pub fn vertex_decomposable(
    complex: &Complex,
    settings: Settings,
    stop: &Stop,
) -> Result<Evidence, Undecided> {
    let instance = Instance::new(Layered::new(complex));
    let mut search = Search::new(&instance.layered, settings.memory / 2 / BYTES_PER_RESULT);
    let settings = Settings { memory: settings.memory / 2, ..settings };
    let evidence = alongside(&instance, settings, stop, |refutation, effort| match refutation {
        Some(reason) => Ok(Evidence::NotShellable { refutation: reason.certificate.clone() }),
        None => search.run(effort),
    });
    evidence.ok_or(Undecided::Stopped)
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    /// The root of its shedding tree, or `None` for a simplex.
    Decomposed(Option<usize>),
    Failed,
}

/// A complex that is being searched.
struct Frame {
    /// Its facets, as positions in [`Search::facets`].
    facets: Range<usize>,
    hash: u128,
    /// How many of its shedding vertices have been tried.
    tried: usize,
    awaiting: Awaiting,
}

/// The result that a frame needs next.
#[derive(Clone, Copy)]
enum Awaiting {
    /// That of the link of a shedding vertex, whose deletion starts at this position.
    Link(Vertex, usize),
    /// That of the deletion, when the link has this tree.
    Deletion(Vertex, Option<usize>),
    /// That of the link of any vertex, as they are all tested in rising order.
    OtherLink(Vertex),
}

enum Step {
    Enter(Range<usize>),
    Return(Outcome),
}

struct Search<'a> {
    layered: &'a Layered<'a>,
    /// All the facets. Each frame rearranges its own range.
    facets: Vec<usize>,
    frames: Vec<Frame>,
    next: Step,
    /// Each shedding vertex, with the trees of its link and its deletion.
    nodes: Vec<(Vertex, Option<usize>, Option<usize>)>,
    memo: FxHashMap<u128, Outcome>,
    max_results: usize,
    states: u64,
    vertex_hashes: Vec<u128>,
    // These are all zero or empty between steps.
    degrees: Vec<usize>,
    ridge_degrees: Vec<u32>,
    is_blocked: Vec<bool>,
    present: LetterSet,
}

impl<'a> Search<'a> {
    fn new(layered: &'a Layered<'a>, max_results: usize) -> Self {
        let (facets, vertices) = (layered.facets.len(), layered.vertices.len());
        Self {
            layered,
            facets: (0..facets).collect(),
            frames: Vec::new(),
            next: Step::Enter(0..facets),
            nodes: Vec::new(),
            memo: FxHashMap::default(),
            // There must be room for one whole tree, and for the trees that wait in the frames.
            max_results: max_results.max(2 * facets),
            states: 0,
            vertex_hashes: (0..vertices as Vertex).map(|vertex| xxh3_128(&vertex.to_le_bytes())).collect(),
            degrees: vec![0; vertices],
            ridge_degrees: vec![0; layered.ridges.count()],
            is_blocked: vec![false; vertices],
            present: layered.prefix(0),
        }
    }

    /// Goes on from where the last call ran out of effort.
    fn run(&mut self, effort: &mut Effort) -> Result<Evidence, Spent> {
        loop {
            let facets = match (&self.next, self.frames.last()) {
                (Step::Return(outcome), None) => return Ok(self.evidence(*outcome)),
                (Step::Enter(facets), _) | (_, Some(Frame { facets, .. })) => facets.len(),
            };
            effort.spend(10 + facets * self.layered.layers.first().map_or(0, |top| top.size))?;
            self.next = match &self.next {
                Step::Enter(facets) => self.enter(facets.clone()),
                Step::Return(outcome) => self.resume(*outcome),
            };
            if self.memo.len().max(self.nodes.len()) > self.max_results {
                self.forget();
            }
        }
    }

    fn enter(&mut self, facets: Range<usize>) -> Step {
        if facets.len() <= 1 {
            return Step::Return(Outcome::Decomposed(None));
        }
        let hash = self.hash(&facets);
        if let Some(&outcome) = self.memo.get(&hash) {
            return Step::Return(outcome);
        }
        self.states += 1;
        self.shed(facets, hash, 0)
    }

    /// Hands the top frame the result that it was waiting for.
    fn resume(&mut self, outcome: Outcome) -> Step {
        let Frame { facets, hash, tried, awaiting } = self.frames.pop().expect("a frame is waiting");
        match (awaiting, outcome) {
            (Awaiting::Link(..) | Awaiting::OtherLink(_), Outcome::Failed) => {
                self.conclude(hash, Outcome::Failed)
            }
            (Awaiting::Link(vertex, middle), Outcome::Decomposed(link)) => {
                let deletion = middle..facets.end;
                self.frames.push(Frame { facets, hash, tried, awaiting: Awaiting::Deletion(vertex, link) });
                Step::Enter(deletion)
            }
            (Awaiting::Deletion(vertex, link), Outcome::Decomposed(deletion)) => {
                self.nodes.push((vertex, link, deletion));
                self.conclude(hash, Outcome::Decomposed(Some(self.nodes.len() - 1)))
            }
            (Awaiting::Deletion(..), Outcome::Failed) if tried == 1 => self.test_links(facets, hash, 0),
            (Awaiting::Deletion(..), Outcome::Failed) => self.shed(facets, hash, tried),
            (Awaiting::OtherLink(vertex), Outcome::Decomposed(_)) => {
                self.test_links(facets, hash, vertex + 1)
            }
        }
    }

    fn conclude(&mut self, hash: u128, outcome: Outcome) -> Step {
        self.memo.insert(hash, outcome);
        Step::Return(outcome)
    }

    /// Tries the next shedding vertex.
    fn shed(&mut self, facets: Range<usize>, hash: u128, tried: usize) -> Step {
        let Some(&(_, vertex)) = self.shedding_vertices(&facets).get(tried) else {
            return self.conclude(hash, Outcome::Failed);
        };
        let link = self.move_link_to_front(&facets, vertex);
        self.frames.push(Frame {
            facets,
            hash,
            tried: tried + 1,
            awaiting: Awaiting::Link(vertex, link.end),
        });
        Step::Enter(link)
    }

    /// Tests the link of the next vertex from `first` on. After the last, tries the second shedding vertex.
    fn test_links(&mut self, facets: Range<usize>, hash: u128, first: Vertex) -> Step {
        let proper = self.degrees(&facets).into_iter().filter(|&(degree, _)| degree < facets.len());
        let Some(vertex) = proper.map(|(_, vertex)| vertex).filter(|&vertex| vertex >= first).min() else {
            return self.shed(facets, hash, 1);
        };
        let link = self.move_link_to_front(&facets, vertex);
        self.frames.push(Frame { facets, hash, tried: 1, awaiting: Awaiting::OtherLink(vertex) });
        Step::Enter(link)
    }

    fn move_link_to_front(&mut self, facets: &Range<usize>, vertex: Vertex) -> Range<usize> {
        let holds = |&facet: &usize| self.layered.facets[facet].binary_search(&vertex).is_ok();
        facets.start..facets.start + itertools::partition(&mut self.facets[facets.clone()], holds)
    }

    /// Each vertex of these facets, after the number of them that hold it.
    fn degrees(&mut self, facets: &Range<usize>) -> Vec<(usize, Vertex)> {
        let mut vertices = Vec::new();
        for &vertex in self.facets[facets.clone()].iter().flat_map(|&facet| &self.layered.facets[facet]) {
            vertices.extend((self.degrees[vertex as usize] == 0).then_some(vertex));
            self.degrees[vertex as usize] += 1;
        }
        vertices
            .into_iter()
            .map(|vertex| (std::mem::take(&mut self.degrees[vertex as usize]), vertex))
            .collect()
    }

    /// Depends neither on the order of the facets nor on the vertices that they all share.
    fn hash(&mut self, facets: &Range<usize>) -> u128 {
        let shared = self.degrees(facets).into_iter().filter(|&(degree, _)| degree == facets.len());
        let add = |sum: u128, vertex: Vertex| sum.wrapping_add(self.vertex_hashes[vertex as usize]);
        let start = shared.map(|(_, vertex)| vertex).fold(0, add).wrapping_neg();
        let of_facet = |&facet: &usize| {
            xxh3_128(&self.layered.facets[facet].iter().copied().fold(start, add).to_le_bytes())
        };
        self.facets[facets.clone()].iter().map(of_facet).fold(0, u128::wrapping_add)
    }

    /// With their degrees, the lowest first.
    fn shedding_vertices(&mut self, range: &Range<usize>) -> Vec<(usize, Vertex)> {
        let mut vertices = self.degrees(range);
        let Self { layered, ridge_degrees, is_blocked, present, .. } = self;
        let (facets, ridges) = (&self.facets[range.clone()], &layered.ridges);
        for &facet in facets {
            present.insert(facet);
            ridges.of_facet[facet].iter().for_each(|&ridge| ridge_degrees[ridge as usize] += 1);
        }
        for &facet in facets {
            present.remove(facet);
            for (&vertex, &ridge) in layered.facets[facet].iter().zip(&ridges.of_facet[facet]) {
                let (is_blocked, ridge) = (&mut is_blocked[vertex as usize], ridge as usize);
                let is_in_larger = || {
                    ridges.in_larger[ridge]
                        && layered.holders.find(&layered.ridge_vertices(ridge), present).is_some()
                };
                *is_blocked = *is_blocked || (ridge_degrees[ridge] == 1 && !is_in_larger());
            }
            present.insert(facet);
        }
        for &facet in facets {
            present.remove(facet);
            ridges.of_facet[facet].iter().for_each(|&ridge| ridge_degrees[ridge as usize] = 0);
        }
        vertices.retain(|&(_, vertex)| !std::mem::take(&mut is_blocked[vertex as usize]));
        sort::by(&mut vertices, Ord::cmp);
        vertices
    }

    /// Empties the memo, and drops the nodes that nothing but the memo needed.
    fn forget(&mut self) {
        self.memo.clear();
        let waiting = self.frames.iter_mut().filter_map(|frame| match &mut frame.awaiting {
            Awaiting::Deletion(_, link) => Some(link),
            _ => None,
        });
        let returned = match &mut self.next {
            Step::Return(Outcome::Decomposed(tree)) => Some(tree),
            _ => None,
        };
        keep_trees(&mut self.nodes, waiting.chain(returned).collect());
    }

    fn evidence(&mut self, outcome: Outcome) -> Evidence {
        let Outcome::Decomposed(mut root) = outcome else {
            return Evidence::NoSheddingTree { states: self.states };
        };
        keep_trees(&mut self.nodes, vec![&mut root]);
        let named =
            |&(vertex, link, deletion)| SheddingNode { vertex: self.layered.name(vertex), link, deletion };
        Evidence::SheddingTree { nodes: self.nodes.iter().map(named).collect() }
    }
}

/// Keeps only the nodes of the trees with these roots, and renumbers them. Each node comes after those below it.
fn keep_trees(nodes: &mut Vec<(Vertex, Option<usize>, Option<usize>)>, roots: Vec<&mut Option<usize>>) {
    let mut is_kept = vec![false; nodes.len()];
    roots.iter().filter_map(|root| **root).for_each(|root| is_kept[root] = true);
    for (node, &(_, link, deletion)) in nodes.iter().enumerate().rev() {
        if is_kept[node] {
            link.into_iter().chain(deletion).for_each(|below| is_kept[below] = true);
        }
    }
    let kept = is_kept.into_iter().positions(|is_kept| is_kept).collect_vec();
    let renumbered = |node: Option<usize>| node.map(|node| kept.partition_point(|&earlier| earlier < node));
    let kept_nodes = kept.iter().map(|&node| nodes[node]);
    *nodes =
        kept_nodes.map(|(vertex, link, deletion)| (vertex, renumbered(link), renumbered(deletion))).collect();
    roots.into_iter().for_each(|root| *root = renumbered(*root));
}
