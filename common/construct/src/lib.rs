//! Complexes that are built from a graph, a poset, a list of non-faces, an ideal or another complex.
//!
//! Except for an ideal, the facets come in lexicographic order. They are counted as they are found, so a complex past the limits is
//! refused before it fills the memory.
//!
//! These items serve the other crates of `shellcount`, and may change in any release.

mod cliques;
mod graph;
mod maximal;
mod polarisation;
mod transversals;

use itertools::Itertools;
use shellcount_core::complex::{Complex, Vertex};
use shellcount_core::language::Poset;
use shellcount_core::limits::{MAX_INCIDENCES, TooLarge, check_size};
use shellcount_core::sort;

pub use self::graph::Graph;
pub use self::maximal::{FaceKind, classify};
pub use self::polarisation::{dual_of_polarisation, spell_power};
use self::transversals::for_each_minimal_transversal;

/// Why a complex cannot be built.
#[derive(Debug, thiserror::Error)]
#[allow(missing_docs, reason = "each has its message")]
pub enum ConstructionError {
    #[error("the complex that this gives has no vertices")]
    Empty,
    #[error("this is too large to build from: it takes sets of more than {MAX_INCIDENCES} vertices in all")]
    TooMuchWork,
    #[error(transparent)]
    TooLarge(#[from] TooLarge),
}

/// The facets that were found so far.
#[derive(Default)]
struct Facets {
    facets: Vec<Vec<Vertex>>,
    incidences: usize,
}

impl Facets {
    fn add(&mut self, facet: impl IntoIterator<Item = Vertex>) -> Result<(), TooLarge> {
        let mut facet = facet.into_iter().collect_vec();
        sort::numbers(&mut facet);
        facet.shrink_to_fit();
        self.incidences += facet.len();
        self.facets.push(facet);
        check_size(self.facets.len(), self.incidences)
    }

    /// The complex on those of `names` that lie in a facet.
    fn into_complex(mut self, names: &[String]) -> Result<Complex, ConstructionError> {
        if self.incidences == 0 {
            return Err(ConstructionError::Empty);
        }
        let mut numbers = vec![None; names.len()];
        self.facets.iter().flatten().for_each(|&vertex| numbers[vertex as usize] = Some(0));
        numbers.iter_mut().flatten().zip(0..).for_each(|(number, next)| *number = next);
        self.facets.iter_mut().flatten().for_each(|vertex| *vertex = numbers[*vertex as usize].unwrap_or(0));
        sort::by(&mut self.facets, Ord::cmp);
        let used = names.iter().zip(&numbers).filter(|(_, number)| number.is_some());
        Ok(Complex::new(used.map(|(name, _)| name.clone()).collect(), self.facets))
    }
}

/// The name of each vertex.
pub fn vertex_names(complex: &Complex) -> Vec<String> {
    (0..).take(complex.vertex_count()).map(|vertex| complex.vertex_name(vertex).to_owned()).collect()
}

/// The vertices that `is_member` does not mark.
fn complement(is_member: &[bool]) -> impl Iterator<Item = Vertex> {
    is_member.iter().positions(|&is_member| !is_member).map(|vertex| vertex as Vertex)
}

/// The sets of the vertices `names` that hold none of `non_faces`. The facets are the complements of the minimal
/// sets that meet every non-face.
pub fn complex_of_non_faces(
    names: &[String],
    non_faces: &[Vec<Vertex>],
) -> Result<Complex, ConstructionError> {
    avoiding(names, non_faces)
}

fn avoiding(names: &[String], non_faces: &[impl AsRef<[Vertex]>]) -> Result<Complex, ConstructionError> {
    let mut facets = Facets::default();
    for_each_minimal_transversal(names.len(), non_faces, |transversal| facets.add(complement(transversal)))?;
    facets.into_complex(names)
}

/// The complements of the non-faces of `complex`. A set is a non-face if it meets the complement of every facet.
pub fn alexander_dual(complex: &Complex) -> Result<Complex, ConstructionError> {
    let vertices = complex.vertex_count();
    if complex.facets().iter().map(|facet| vertices - facet.len()).sum::<usize>() > MAX_INCIDENCES {
        return Err(ConstructionError::TooMuchWork);
    }
    let outside = |facet: &Vec<Vertex>| {
        (0..vertices as Vertex).filter(|vertex| facet.binary_search(vertex).is_err()).collect_vec()
    };
    complex_of_non_faces(&vertex_names(complex), &complex.facets().iter().map(outside).collect_vec())
}

/// The sets of vertices that hold no edge.
pub fn independence_complex(graph: &Graph) -> Result<Complex, ConstructionError> {
    avoiding(graph.names(), &graph.edges().collect_vec())
}

/// The sets of vertices that are all joined.
pub fn clique_complex(graph: &Graph) -> Result<Complex, ConstructionError> {
    let mut facets = Facets::default();
    cliques::for_each_maximal_clique(graph, |clique| facets.add(clique.iter().copied()))?;
    facets.into_complex(graph.names())
}

/// The independence complex of the line graph. Its vertices are called like `a-b`.
pub fn matching_complex(graph: &Graph) -> Result<Complex, ConstructionError> {
    let (mut names, mut edges_at) = (Vec::new(), vec![Vec::new(); graph.names().len()]);
    for (edge, ends) in (0..).zip(graph.edges()) {
        names.push(ends.iter().map(|&end| &graph.names()[end as usize]).join("-"));
        ends.into_iter().for_each(|end| edges_at[end as usize].push(edge));
    }
    if edges_at.iter().map(|edges| edges.len() * edges.len().saturating_sub(1)).sum::<usize>()
        > MAX_INCIDENCES
    {
        return Err(ConstructionError::TooMuchWork);
    }
    let meeting = edges_at.iter().flat_map(|edges| edges.iter().copied().array_combinations::<2>());
    avoiding(&names, &meeting.collect_vec())
}

/// The chains of `poset`. The facets are the paths of covers from a minimal to a maximal element.
pub fn order_complex(poset: &Poset) -> Result<Complex, ConstructionError> {
    let elements = poset.names().len();
    let (mut upper_covers, mut is_above) = (vec![Vec::new(); elements], vec![false; elements]);
    for (lower, upper) in poset.covers() {
        upper_covers[lower].push(upper as Vertex);
        is_above[upper] = true;
    }
    let (mut facets, mut chain) = (Facets::default(), Vec::new());
    // Each element that waits has the length of the chain below it.
    let mut waiting = complement(&is_above).map(|minimal| (minimal, 0)).collect_vec();
    while let Some((element, below)) = waiting.pop() {
        chain.truncate(below);
        chain.push(element);
        match upper_covers[element as usize].as_slice() {
            [] => facets.add(chain.iter().copied())?,
            covers => waiting.extend(covers.iter().map(|&upper| (upper, below + 1))),
        }
    }
    facets.into_complex(poset.names())
}
