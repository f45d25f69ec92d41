//! Finite posets, kept as their cover relations.

use serde::{Deserialize, Serialize};

use crate::{Letter, LetterSet, sort};

/// A finite poset with named elements.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Poset {
    names: Vec<String>,
    /// For each element, those just below it, in rising order of their numbers.
    lower_covers: Vec<Vec<Letter>>,
}

/// Relations that no order can satisfy: each of these elements is below the next, and the last is the first.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the relations have a cycle, so they are not a poset: {}", .0.join(" < "))]
pub struct Cycle(pub Vec<String>);

impl Poset {
    /// The poset that the `relations` generate. The pair `(a, b)` says that `a < b`.
    pub fn new(
        names: Vec<String>,
        relations: impl IntoIterator<Item = (Letter, Letter)>,
    ) -> Result<Self, Cycle> {
        let letters = names.len();
        let mut below = vec![Vec::new(); letters];
        relations.into_iter().for_each(|(lower, upper)| below[upper].push(lower));
        let order = from_the_bottom(&below)
            .map_err(|cycle| Cycle(cycle.into_iter().map(|letter| names[letter].clone()).collect()))?;
        let mut position = vec![0; letters];
        order.iter().enumerate().for_each(|(index, &letter)| position[letter] = index);

        // From the top down, an element below is a cover unless it is below an earlier cover.
        let mut ideals = vec![LetterSet::empty(0); letters];
        for &upper in &order {
            let mut ideal = LetterSet::of(letters, [upper]);
            sort::by_key(&mut below[upper], |&lower| std::cmp::Reverse(position[lower]));
            below[upper].retain(|&lower| {
                let is_cover = !ideal.contains(lower);
                if is_cover {
                    ideal |= &ideals[lower];
                }
                is_cover
            });
            sort::by(&mut below[upper], Ord::cmp);
            ideals[upper] = ideal;
        }
        Ok(Self { names, lower_covers: below })
    }

    /// The name of each element.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The pairs `(a, b)` with `a < b` and nothing in between.
    pub fn covers(&self) -> impl Iterator<Item = (Letter, Letter)> {
        let elements = self.lower_covers.iter().enumerate();
        elements.flat_map(|(upper, covers)| covers.iter().map(move |&lower| (lower, upper)))
    }

    /// For each element, the length of the longest chain below it.
    pub(super) fn heights(&self) -> Vec<u32> {
        let mut heights = vec![0; self.names.len()];
        for upper in from_the_bottom(&self.lower_covers).expect("a poset has no cycle") {
            heights[upper] =
                self.lower_covers[upper].iter().map(|&lower| heights[lower] + 1).max().unwrap_or(0);
        }
        heights
    }

    /// Whether the invariants hold: the check for a poset that was deserialised.
    pub fn is_well_formed(&self) -> bool {
        self.lower_covers.len() == self.names.len()
            && self.covers().all(|(lower, _)| lower < self.names.len())
            && from_the_bottom(&self.lower_covers).is_ok()
    }
}

/// An order of the elements with each after all that are `below` it, or else a cycle, from an element up
/// to itself. This is a depth-first search with a stack of its own, since a chain may be long.
fn from_the_bottom(below: &[Vec<Letter>]) -> Result<Vec<Letter>, Vec<Letter>> {
    #[derive(Clone, Copy)]
    enum Mark {
        Unseen,
        OnPath(usize),
        Listed,
    }
    let mut marks = vec![Mark::Unseen; below.len()];
    let mut order = Vec::with_capacity(below.len());
    for root in 0..below.len() {
        let mut path = Vec::new();
        let mut next = Some(root);
        loop {
            match next.map(|element| (element, marks[element])) {
                Some((element, Mark::Unseen)) => {
                    marks[element] = Mark::OnPath(path.len());
                    path.push((element, below[element].iter()));
                }
                Some((element, Mark::OnPath(depth))) => {
                    let upward = path[depth..].iter().rev().map(|&(above, _)| above);
                    return Err([element].into_iter().chain(upward).collect());
                }
                Some((_, Mark::Listed)) => {}
                None => {
                    let (element, _) = path.pop().expect("only an element on the path can be exhausted");
                    marks[element] = Mark::Listed;
                    order.push(element);
                }
            }
            let Some((_, lower)) = path.last_mut() else { break };
            next = lower.next().copied();
        }
    }
    Ok(order)
}
