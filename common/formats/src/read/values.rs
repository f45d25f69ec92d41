//! Sets, graphs and posets that a program already holds, so that there is no text to parse.
//!
//! The limits and the numbering are those of a text. So the same input has the same hash, checkpoint and job,
//! however it was given.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use shellcount_construct::{FaceKind, Graph, classify};
use shellcount_core::complex::{Complex, Vertex};
use shellcount_core::language::Poset;
use shellcount_core::limits::{MAX_NAME_BYTES, MAX_NAMED_LETTERS, MAX_VERTICES, TooLarge, check_size};
use shellcount_scan::name::{is_name, natural_order};

use super::complex::ComplexFault;
use super::error::{Fault, ReadError, excerpt};
use super::relations::RelationFault;
use super::request::RequestFault;
use super::warning::{Remark, Warning};
use super::{Construction, Entry, Of, Request, from_graph, from_poset, from_sets};

const ORIGIN: &str = "the input";

/// The entry that some lists of names make. They are the faces or the sets of the input, unless `request` is for a
/// graph or a poset. Then each is an edge, a pair with the lower element first, or a lone name.
pub fn lists(lists: &[Vec<String>], request: Request) -> Result<Entry, ReadError> {
    entry(lists, request).map_err(|fault| ReadError::new(ORIGIN, fault))
}

fn entry(lists: &[Vec<String>], request: Request) -> Result<Entry, Fault> {
    let request = request.checked()?;
    if request.format.is_some() || request.header.is_some() {
        return Err(RequestFault::NotText.into());
    }
    let (names, lists) = numbered(lists)?;
    match (request.construction, request.of) {
        (Some(construction), _) if construction.takes_graph() => {
            let edges = pairs(&names, &lists)?;
            if let Some(&[vertex, _]) = edges.iter().find(|[a, b]| a == b) {
                return Err(RelationFault::Loop(excerpt(&names[vertex as usize])).into());
            }
            from_graph(&Graph::new(names, &edges), request).map(Entry::of)
        }
        (Some(Construction::Order), _) | (None, Some(Of::LinearExtensions)) => {
            let strict = pairs(&names, &lists)?.into_iter().filter(|[lower, upper]| lower != upper);
            let poset = Poset::new(names, strict.map(|[lower, upper]| (lower as usize, upper as usize)));
            from_poset(poset.map_err(RelationFault::from)?, request).map(Entry::of)
        }
        (_, None | Some(Of::Shellings | Of::Peelings | Of::SetSystem)) => of_sets(names, lists, request),
        (_, Some(other)) => Err(RequestFault::NeedsText(other.name()).into()),
    }
}

/// The names in their natural order, and the lists in terms of their places there.
fn numbered(lists: &[Vec<String>]) -> Result<(Vec<String>, Vec<Vec<Vertex>>), Fault> {
    check_size(lists.len(), lists.iter().map(Vec::len).sum())?;
    let mut numbers: FxHashMap<&str, Vertex> =
        lists.iter().flatten().map(|name| (name.as_str(), 0)).collect();
    let names = numbers.keys().copied().sorted_unstable_by(|a, b| natural_order(a, b)).collect_vec();
    match names.len() {
        0 => return Err(Fault::Empty),
        1..=MAX_VERTICES => {}
        _ => return Err(TooLarge::Vertices.into()),
    }
    for (number, &name) in (0..).zip(&names) {
        if name.len() > MAX_NAME_BYTES {
            return Err(Fault::LongName);
        } else if !is_name(name) {
            return Err(Fault::BadName);
        }
        numbers.insert(name, number);
    }
    let lists = lists.iter().map(|list| list.iter().map(|name| numbers[name.as_str()]).collect()).collect();
    Ok((names.into_iter().map(str::to_owned).collect(), lists))
}

fn pairs(names: &[String], lists: &[Vec<Vertex>]) -> Result<Vec<[Vertex; 2]>, RelationFault> {
    if names.len() > MAX_NAMED_LETTERS {
        return Err(RelationFault::TooManyElements);
    }
    let pair = |list: &Vec<Vertex>| list[..].try_into().map_err(|_| RelationFault::NotTwo(list.len()));
    lists.iter().filter(|list| list.len() != 1).map(pair).collect()
}

fn of_sets(names: Vec<String>, mut sets: Vec<Vec<Vertex>>, request: Request) -> Result<Entry, Fault> {
    for set in &mut sets {
        set.sort_unstable();
        if let Some(twice) = set.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(ComplexFault::RepeatedVertex(excerpt(&names[twice[0] as usize])).into());
        }
    }
    let listed = sets.len();
    if request.keeps_only_facets() {
        let mut kinds = classify(&sets, names.len()).into_iter();
        sets.retain(|_| kinds.next() == Some(FaceKind::Facet));
    }
    let dropped = (sets.len() < listed).then(|| Remark::NotFacets(listed - sets.len(), listed));
    let problem = from_sets(Complex::new(names, sets), request)?;
    let warnings = dropped.map(|remark| Warning::unplaced(ORIGIN, remark)).into_iter().collect();
    Ok(Entry { warnings, ..Entry::of(problem) })
}
