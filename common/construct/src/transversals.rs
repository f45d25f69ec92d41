//! The minimal sets that meet every set of a list, by the algorithm MMCS of Murakami and Uno (2014).
//!
//! The search takes a set that is not yet met, and tries each of its vertices. A transversal is minimal if each of
//! its vertices is the only one in some set, so a branch ends as soon as one has no such set. For {a,b} and {b,c},
//! the choice of a leads to {a,c}, and that of b to {b}. In {a,b}, a would have no set of its own.

use shellcount_core::complex::Vertex;

/// The set with the fewest candidates is chosen among this many that are not yet met.
const WINDOW: usize = 256;

struct Search<'s, S> {
    sets: &'s [S],
    /// For each vertex, the sets that hold it.
    stars: Vec<Vec<u32>>,
    is_chosen: Vec<bool>,
    is_candidate: Vec<bool>,
    /// For each set, the number of its chosen vertices and their XOR, which names the vertex if there is one.
    hits: Vec<(u32, Vertex)>,
    /// For each chosen vertex, the number of the sets in which it is the only one.
    own_sets: Vec<u32>,
}

/// The vertices of one set that are tried in turn.
struct Branch {
    vertices: Vec<Vertex>,
    tried: usize,
    /// The sets before this one are all met.
    first_unmet: usize,
}

impl<S: AsRef<[Vertex]>> Search<'_, S> {
    /// Chooses `vertex`, and says whether every chosen vertex still has a set of its own.
    fn choose(&mut self, vertex: Vertex) -> bool {
        let mut is_minimal = true;
        self.is_chosen[vertex as usize] = true;
        for &set in &self.stars[vertex as usize] {
            let (count, only) = self.hits[set as usize];
            if count == 0 {
                self.own_sets[vertex as usize] += 1;
            } else if count == 1 {
                self.own_sets[only as usize] -= 1;
                is_minimal &= self.own_sets[only as usize] > 0;
            }
            self.hits[set as usize] = (count + 1, only ^ vertex);
        }
        is_minimal
    }

    /// Undoes the choice of `vertex`, which later branches may choose again.
    fn release(&mut self, vertex: Vertex) {
        (self.is_chosen[vertex as usize], self.is_candidate[vertex as usize]) = (false, true);
        self.own_sets[vertex as usize] = 0;
        for &set in &self.stars[vertex as usize] {
            let (count, only) = &mut self.hits[set as usize];
            (*count, *only) = (*count - 1, *only ^ vertex);
            if *count == 1 {
                self.own_sets[*only as usize] += 1;
            }
        }
    }

    /// The branch on a set that is not yet met, if there is one. The sets before `from` are met.
    fn branch(&mut self, from: usize) -> Option<Branch> {
        let candidates = |set: usize| {
            self.sets[set].as_ref().iter().copied().filter(|&vertex| self.is_candidate[vertex as usize])
        };
        let mut unmet = (from..self.sets.len()).filter(|&set| self.hits[set].0 == 0).take(WINDOW).peekable();
        let first_unmet = *unmet.peek()?;
        let vertices: Vec<_> = candidates(unmet.min_by_key(|&set| candidates(set).count())?).collect();
        vertices.iter().for_each(|&vertex| self.is_candidate[vertex as usize] = false);
        Some(Branch { vertices, tried: 0, first_unmet })
    }
}

/// Calls `visit` with each minimal transversal of `sets`, as a mark for each of the `vertices`, until it fails.
/// No set has a vertex twice.
pub(super) fn for_each_minimal_transversal<E>(
    vertices: usize,
    sets: &[impl AsRef<[Vertex]>],
    mut visit: impl FnMut(&[bool]) -> Result<(), E>,
) -> Result<(), E> {
    let mut stars = vec![Vec::new(); vertices];
    for (number, set) in (0..).zip(sets) {
        set.as_ref().iter().for_each(|&vertex| stars[vertex as usize].push(number));
    }
    let mut search = Search {
        sets,
        stars,
        is_chosen: vec![false; vertices],
        is_candidate: vec![true; vertices],
        hits: vec![(0, 0); sets.len()],
        own_sets: vec![0; vertices],
    };
    let Some(root) = search.branch(0) else { return visit(&search.is_chosen) };
    let mut branches = vec![root];
    while let Some(branch) = branches.last_mut() {
        if branch.tried > 0 {
            search.release(branch.vertices[branch.tried - 1]);
        }
        let Some(&vertex) = branch.vertices.get(branch.tried) else {
            branches.pop();
            continue;
        };
        branch.tried += 1;
        if search.choose(vertex) {
            match search.branch(branch.first_unmet) {
                Some(next) => branches.push(next),
                None => visit(&search.is_chosen)?,
            }
        }
    }
    Ok(())
}
