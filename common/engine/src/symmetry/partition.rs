//! Ordered partitions of the nodes, and their refinement.
//!
//! Refinement splits cells until any two nodes of a cell have as many neighbours in each cell. No step
//! looks at the number of a node, so an automorphism that maps one partition to another maps their
//! refinements to each other too, cell by cell. When a cell splits, its largest piece need not split
//! others (Hopcroft's trick), and a trail of the splits lets a search go back at the cost of the way down.

use std::collections::VecDeque;

use shellcount_core::sort;

use super::graph::{Graph, Node};

/// A cell, named by the position of its first node.
pub(super) type Cell = u32;

/// A digest of the splits of one refinement. Refinements with different traces are not equivalent.
pub(super) type Trace = u64;

#[derive(Clone)]
pub(super) struct Partition {
    /// The nodes, cell after cell.
    nodes: Vec<Node>,
    places: Vec<Place>,
    /// Indexed by [`Cell`].
    cells: Vec<Extent>,
    /// Each cell that was split off, after the cell that it came from.
    trail: Vec<(Cell, Cell)>,
    splitters: VecDeque<Cell>,
    touched: Vec<Cell>,
    splitter: Vec<Node>,
    trace: Trace,
    /// The steps taken so far, for budgets that do not depend on a clock.
    pub work: u64,
}

#[derive(Clone, Copy)]
struct Place {
    position: u32,
    cell: Cell,
    weight: u32,
}

#[derive(Clone, Copy, Default)]
struct Extent {
    length: u32,
    /// How many nodes have a weight. They are gathered at the end of the cell.
    touched: u32,
    queued: bool,
}

impl Partition {
    /// The refinement of the partition by colour. The graph must have a node.
    pub fn of(graph: &Graph) -> Self {
        let count = graph.nodes() as u32;
        let mut partition = Self {
            nodes: (0..count).collect(),
            places: (0..count).map(|position| Place { position, cell: 0, weight: 0 }).collect(),
            cells: vec![Extent::default(); count as usize],
            trail: Vec::new(),
            splitters: VecDeque::new(),
            touched: Vec::new(),
            splitter: Vec::new(),
            trace: 0,
            work: 0,
        };
        partition.cells[0].length = count;
        partition.enqueue(0);
        (0..count).for_each(|node| partition.touch(node, graph.colour(node) + 1));
        partition.refine(graph);
        partition
    }

    /// All the nodes, cell after cell.
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    pub fn members(&self, cell: Cell) -> &[Node] {
        &self.nodes[cell as usize..][..self.length(cell)]
    }

    pub fn length(&self, cell: Cell) -> usize {
        self.cells[cell as usize].length as usize
    }

    pub fn cell_of(&self, node: Node) -> Cell {
        self.places[node as usize].cell
    }

    /// A point in time, for [`undo`](Self::undo) and [`splits_since`](Self::splits_since).
    pub fn mark(&self) -> usize {
        self.trail.len()
    }

    /// The cells that were split off since `mark`, each after the cell that it came from.
    pub fn splits_since(&self, mark: usize) -> &[(Cell, Cell)] {
        &self.trail[mark..]
    }

    /// Restores the cells of the time of `mark`, though not the order within them.
    pub fn undo(&mut self, mark: usize) {
        for (parent, cell) in self.trail.drain(mark..).rev() {
            let length = self.cells[cell as usize].length;
            self.cells[parent as usize].length += length;
            for &node in &self.nodes[cell as usize..][..length as usize] {
                self.places[node as usize].cell = parent;
            }
        }
    }

    /// Parts `nodes` from the others of their cells, and refines.
    pub fn distinguish(&mut self, graph: &Graph, nodes: impl IntoIterator<Item = Node>) -> Trace {
        nodes.into_iter().for_each(|node| self.touch(node, 1));
        self.refine(graph)
    }

    fn refine(&mut self, graph: &Graph) -> Trace {
        self.trace = 0;
        self.split_touched();
        let mut splitter = std::mem::take(&mut self.splitter);
        while let Some(cell) = self.splitters.pop_front() {
            self.cells[cell as usize].queued = false;
            splitter.clear();
            splitter.extend_from_slice(self.members(cell));
            for &node in &splitter {
                let neighbours = graph.neighbours(node);
                self.work += 4 + neighbours.len() as u64;
                neighbours.iter().for_each(|&neighbour| self.touch(neighbour, 1));
            }
            self.split_touched();
        }
        self.splitter = splitter;
        self.trace
    }

    #[inline]
    fn touch(&mut self, node: Node, weight: u32) {
        let place = self.places[node as usize];
        let extent = &mut self.cells[place.cell as usize];
        if extent.length == 1 {
            return;
        }
        self.places[node as usize].weight += weight;
        if place.weight == 0 {
            if extent.touched == 0 {
                self.touched.push(place.cell);
            }
            extent.touched += 1;
            let position = place.cell + extent.length - extent.touched;
            let displaced = std::mem::replace(&mut self.nodes[position as usize], node);
            self.nodes[place.position as usize] = displaced;
            self.places[displaced as usize].position = place.position;
            self.places[node as usize].position = position;
        }
    }

    fn split_touched(&mut self) {
        let mut touched = std::mem::take(&mut self.touched);
        sort::numbers(&mut touched);
        touched.drain(..).for_each(|cell| self.split(cell));
        self.touched = touched;
    }

    /// Splits `cell` by weight, lightest first, and clears the weights.
    fn split(&mut self, cell: Cell) {
        let Extent { length, touched, queued } = self.cells[cell as usize];
        let (tail, end) = (cell + length - touched, cell + length);
        self.work += 2 * u64::from(touched);
        self.nodes[tail as usize..end as usize]
            .sort_unstable_by_key(|&node| self.places[node as usize].weight);
        self.cells[cell as usize] = Extent { length: tail - cell, touched: 0, queued };
        let mark = self.mark();
        let (mut piece, mut weight) = (cell, 0);
        for position in tail..end {
            let place = &mut self.places[self.nodes[position as usize] as usize];
            if place.weight != weight {
                (piece, weight) = (position, place.weight);
                let step = u64::from(piece) << 32 | u64::from(weight);
                self.trace = (self.trace.rotate_left(23) ^ step).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                if piece != cell {
                    self.cells[piece as usize] = Extent::default();
                    self.trail.push((cell, piece));
                }
            }
            *place = Place { position, cell: piece, weight: 0 };
            self.cells[piece as usize].length += 1;
        }
        // The piece that is left out of the queue: the largest, unless the whole cell was waiting there.
        let mut spared = cell;
        for index in mark..self.mark() {
            let mut piece = self.trail[index].1;
            if !queued && self.length(piece) > self.length(spared) {
                std::mem::swap(&mut piece, &mut spared);
            }
            self.enqueue(piece);
        }
    }

    fn enqueue(&mut self, cell: Cell) {
        self.cells[cell as usize].queued = true;
        self.splitters.push_back(cell);
    }
}
