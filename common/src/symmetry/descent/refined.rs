//! The representative of a set under any group, by partition refinement.
//!
//! First the nodes are ranked: the set's letters are parted from the rest, and the partition is refined,
//! with ties broken at will until it is a leaf. Then the descent takes, at each step of the first path, the
//! node of least rank that an automorphism can reach. If each tie was between nodes that a symmetry of the
//! set exchanges, as it is for all but very regular sets, the result depends on the orbit alone. The work
//! is a few passes over the graph, whatever the order of the group.

use parking_lot::Mutex;
use rustc_hash::FxHashMap;

use crate::set::ones;
use crate::stop::Stop;
use crate::symmetry::graph::{Checker, Graph, Node};
use crate::symmetry::partition::{Cell, Partition};
use crate::symmetry::path::{Aim, Budget, Path};

/// The passes over the graph after which a descent gives up, and leaves the set as it is.
const MOST_PASSES: u64 = 2_000;

/// The words of the sets whose representatives one workspace remembers.
const REMEMBERED_WORDS: usize = 1 << 14;

pub(super) struct Refined {
    graph: Graph,
    path: Path,
    root: Partition,
    idle: Mutex<Vec<Workspace>>,
    never: Stop,
}

struct Workspace {
    partition: Partition,
    checker: Checker,
    ranks: Vec<u32>,
    /// Once small parts are split off, many moves from one state leave the same set.
    recent: FxHashMap<Box<[u64]>, Box<[u64]>>,
}

impl Refined {
    /// Nothing, if refinement alone tells all the nodes apart.
    pub fn new(graph: &Graph) -> Option<Self> {
        let root = Partition::of(graph);
        let never = Stop::new();
        let path = Path::first(graph, &mut root.clone(), &Budget { work: u64::MAX, stop: &never }).ok()?;
        (!path.steps.is_empty()).then(|| Self {
            graph: graph.clone(),
            path,
            root,
            idle: Mutex::default(),
            never,
        })
    }

    pub fn cost(&self) -> u64 {
        30 * self.graph.size()
    }

    pub fn representatives<'a>(&self, sets: impl Iterator<Item = &'a mut [u64]>) {
        let idle = self.idle.lock().pop();
        let mut workspace = idle.unwrap_or_else(|| Workspace {
            partition: self.root.clone(),
            checker: Checker::new(&self.graph),
            ranks: vec![0; self.graph.nodes()],
            recent: FxHashMap::default(),
        });
        for set in sets {
            if let Some(representative) = workspace.recent.get(set) {
                set.copy_from_slice(representative);
                continue;
            }
            if workspace.recent.len() * set.len() >= REMEMBERED_WORDS {
                workspace.recent.clear();
            }
            let given: Box<[u64]> = Box::from(&*set);
            self.rank(&given, &mut workspace);
            self.descend(&given, set, &mut workspace);
            workspace.recent.insert(given, Box::from(&*set));
        }
        self.idle.lock().push(workspace);
    }

    fn rank(&self, set: &[u64], Workspace { partition, ranks, .. }: &mut Workspace) {
        let mark = partition.mark();
        let members =
            set.iter().enumerate().flat_map(|(index, &word)| ones(word).map(move |bit| index * 64 + bit));
        partition.distinguish(&self.graph, members.map(|letter| letter as Node));
        for cell in 0..self.graph.nodes() as Cell {
            while partition.length(cell) > 1 {
                // The order within a cell is left over from earlier sets, and must not matter.
                let least = partition.members(cell).iter().copied().min();
                partition.distinguish(&self.graph, least);
            }
        }
        partition.nodes().iter().zip(0..).for_each(|(&node, rank)| ranks[node as usize] = rank);
        partition.undo(mark);
    }

    fn descend(&self, given: &[u64], set: &mut [u64], workspace: &mut Workspace) {
        let Workspace { partition, checker, ranks, .. } = workspace;
        let budget = Budget { work: partition.work + MOST_PASSES * self.graph.size(), stop: &self.never };
        let found = self.path.automorphism(&self.graph, (partition, checker), 0, Aim::Least(ranks), &budget);
        let Ok(Some(moves)) = found else { return };
        for (letter, image) in moves.into_iter().map(|(letter, image)| (letter as usize, image as usize)) {
            if letter < self.graph.letters() {
                let bit = given[image / 64] >> (image % 64) & 1;
                set[letter / 64] = set[letter / 64] & !(1 << (letter % 64)) | bit << (letter % 64);
            }
        }
    }
}
