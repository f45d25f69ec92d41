//! The part of a complex that a certificate is about.
//!
//! If a complex is shellable, then so is the link of any face, and so are the facets of that link with at least
//! a given number of vertices, since they can be put first (Björner and Wachs).

use std::collections::HashMap;

use itertools::Itertools;
use shellcount_core::complex::{Complex, Vertex};

use super::containment::{Face, first_holders};
use super::flaw::{Flaw, require};

pub(super) struct Part<'a> {
    complex: &'a Complex,
    vertices: HashMap<&'a str, Vertex>,
    /// The largest first. There is at least one.
    pub facets: Vec<Vec<Vertex>>,
    /// The number that each facet has in the input.
    pub numbers: Vec<usize>,
}

impl<'a> Part<'a> {
    pub fn new(complex: &'a Complex, link: &[String], least_size: usize) -> Result<Self, Flaw> {
        let vertices = (0..complex.vertex_count() as Vertex).map(|v| (complex.vertex_name(v), v)).collect();
        let mut part = Self { complex, vertices, facets: Vec::new(), numbers: Vec::new() };
        let face = part.face(link)?;
        let mut by_size = (1..)
            .zip(complex.facets())
            .filter(|(_, facet)| Face::whole(&face).is_in(facet) && facet.len() - face.len() >= least_size)
            .map(|(number, facet)| {
                (number, facet.iter().copied().filter(|v| face.binary_search(v).is_err()).collect_vec())
            })
            .into_group_map_by(|(_, facet)| facet.len());
        let sizes = by_size.keys().copied().sorted_unstable().rev();
        (part.numbers, part.facets) = sizes.filter_map(|size| by_size.remove(&size)).flatten().unzip();
        require(!part.facets.is_empty(), || Flaw::NotAFace(part.show(&face)))?;
        Ok(part)
    }

    pub fn vertex(&self, name: &str) -> Result<Vertex, Flaw> {
        self.vertices.get(name).copied().ok_or_else(|| Flaw::UnknownVertex(name.to_owned()))
    }

    /// A number that no vertex has, and all vertices are below.
    pub fn apex(&self) -> Vertex {
        self.complex.vertex_count() as Vertex
    }

    /// Distinct vertices, sorted.
    pub fn face(&self, names: &[String]) -> Result<Vec<Vertex>, Flaw> {
        let mut face: Vec<Vertex> = names.iter().map(|name| self.vertex(name)).try_collect()?;
        face.sort_unstable();
        require(face.is_sorted_by(|a, b| a < b), || Flaw::NotAFace(self.show(&face)))?;
        Ok(face)
    }

    pub fn show(&self, face: &[Vertex]) -> String {
        let name =
            |&vertex: &Vertex| if vertex == self.apex() { "apex" } else { self.complex.vertex_name(vertex) };
        format!("{{{}}}", face.iter().map(name).join(", "))
    }

    pub fn smallest_size(&self) -> usize {
        self.facets.last().map_or(0, Vec::len)
    }

    /// Requires each list to be a face with `size` vertices.
    pub fn require_faces(&self, faces: &[&[Vertex]], size: usize) -> Result<(), Flaw> {
        let holders = first_holders(&self.facets, &faces.iter().map(|face| Face::whole(face)).collect_vec());
        let non_face =
            faces.iter().zip(holders).find(|(face, holder)| face.len() != size || holder.is_none());
        non_face.map_or(Ok(()), |(face, _)| Err(Flaw::NotAFace(self.show(face))))
    }

    /// Each ridge with the vertices that complete it to a facet, if the part is pure and these are at most two.
    pub fn pseudomanifold(&self) -> Result<HashMap<Vec<Vertex>, Vec<Vertex>>, Flaw> {
        let ridges = self.facets.iter().flat_map(|facet| Face::ridges(facet).zip(facet));
        let tips = ridges.map(|(ridge, &tip)| (ridge.iter().collect_vec(), tip)).into_group_map();
        let is_pure = self.facets[0].len() == self.smallest_size();
        require(is_pure && tips.values().all(|tips| tips.len() <= 2), || Flaw::NotPseudomanifold)?;
        Ok(tips)
    }

    /// The boundary of a pseudomanifold. It would be a sphere if the part were shellable, but need not be
    /// shellable itself, so only its topology can be held against the part.
    pub fn boundary(self) -> Result<Self, Flaw> {
        let ridges = self.pseudomanifold()?;
        let lone = ridges.iter().filter(|(_, tips)| tips.len() == 1).map(|(ridge, _)| ridge.as_slice());
        let facets = lone.sorted_unstable().map(<[_]>::to_vec).collect_vec();
        require(!facets.is_empty(), || Flaw::NoBoundary)?;
        Ok(Self { facets, numbers: Vec::new(), ..self })
    }
}
