//! Objects with keys: JSON, the files of polymake and OSCAR, Python's dictionaries and GAP's records.

use itertools::Itertools;
use shellcount_core::complex::Complex;
use shellcount_scan::name::{is_among, plain_key};

use super::fault::ComplexFault;
use super::sets::Sets;
use super::shape::Shape;
use crate::read::draft::Draft;
use crate::read::error::{Misread, excerpt, fault_at};
use crate::read::syntax::{Bracket, Node};

/// The keys of the facets, without case or underscores. Of several, the first counts: polymake derives
/// `FACETS` from `INPUT_FACES`, and numbers its labels by them.
const FACET_KEYS: &str = "facets maximalfaces maximalsimplices inputfaces simplices faces bases";
const NAME_KEYS: &str = "name id";
const LABEL_KEYS: &str = "vertexlabels vertexindices";
/// The types of polymake and OSCAR that hold facets. A polytope has `FACETS` too, but they are inequalities.
const TYPES: &str =
    "SimplicialComplex GeometricSimplicialComplex Matroid Array<Set Set<Set Array<Array<Int IncidenceMatrix";

/// Whether a name says that its list holds the sets that are not faces.
pub(super) fn names_non_faces(name: &str) -> bool {
    let name = plain_key(name);
    name.contains("nonface") || name.contains("missingface") || name.ends_with("ideal") || name == "circuits"
}

/// Whether a name says that its lists are points, or notes about a complex.
pub(super) fn names_coordinates(name: &str) -> bool {
    is_among(&plain_key(name), "points coordinates coords positions meta metadata")
}

/// `{"cols":4}`, with which polymake ends an incidence matrix.
pub(super) fn is_width(node: &Node<'_>) -> bool {
    matches!(node.items(), [only] if only.field().is_some_and(|(key, _)| key == "cols"))
}

/// Adds the complex of a record that has facets, or else the complexes among its values.
pub(super) fn read(
    shape: Shape<'_>,
    record: &Node<'_>,
    name: Option<&str>,
    drafts: &mut Vec<Draft<Complex>>,
) {
    let fields = Fields::of(record);
    let own_name = fields.first(NAME_KEYS).and_then(Node::text);
    let holds_lists = |field: &&Field<'_, '_>| {
        field.value.height() > 1 && field.plain_key != "vertices" && !names_coordinates(field.key)
    };
    let sets = if fields.0.len() < record.items().len() {
        fault_at(record.at, ComplexFault::NoFacets)
    } else if fields.kind().is_some() || fields.first(FACET_KEYS).is_some() {
        fields.complex(shape, record.at)
    } else if fields.0.iter().all(|field| field.key.parse::<i32>().is_ok())
        && fields.0.iter().any(|field| field.key == "-1")
    {
        // Sage's `faces()`: the faces by dimension.
        let faces = fields.0.iter().flat_map(|field| field.value.items()).cloned().collect();
        shape.complex(&Node::list(record.at, Bracket::Brace, faces))
    } else if let Some(field) = fields.0.iter().find(|field| names_non_faces(field.key)) {
        if shape.are_non_faces {
            shape.complex(field.value)
        } else {
            fault_at(field.value.at, ComplexFault::NonFaces)
        }
    } else if let (Some(name), Ok(only)) = (own_name, fields.0.iter().filter(holds_lists).exactly_one()) {
        return shape.complexes(only.value, Some(name), drafts);
    } else if fields.0.iter().any(|field| holds_lists(&field)) {
        // Where every value is a list, each is a complex, and a flat one is a bad entry.
        let are_lists = fields.0.iter().all(|field| {
            field.value.bracket().is_some() && !is_among(&field.plain_key, "vertices elements nodes")
        });
        for field in fields.0.iter().filter(|field| are_lists || holds_lists(field)) {
            shape.complexes(field.value, Some(&own_name.into_iter().chain([field.key]).join(".")), drafts);
        }
        return;
    } else {
        fault_at(record.at, ComplexFault::NoFacets)
    };
    drafts.push(Draft::new(own_name.or(name), sets.and_then(|sets| shape.finish(sets))));
}

struct Field<'n, 'a> {
    key: &'n str,
    plain_key: String,
    value: &'n Node<'a>,
}

struct Fields<'n, 'a>(Vec<Field<'n, 'a>>);

impl<'n, 'a> Fields<'n, 'a> {
    fn of(record: &'n Node<'a>) -> Self {
        let fields = record.items().iter().filter_map(Node::field);
        Self(fields.map(|(key, value)| Field { key, plain_key: plain_key(key), value }).collect())
    }

    /// The value of the first of `keys` that is there.
    fn first(&self, keys: &str) -> Option<&'n Node<'a>> {
        keys.split(' ')
            .find_map(|key| self.0.iter().find(|field| field.plain_key == key))
            .map(|field| field.value)
    }

    /// The type that polymake or OSCAR has saved. OSCAR gives one with parameters as an object with a name.
    fn kind(&self) -> Option<&'n Node<'a>> {
        let kind = self.0.iter().find(|field| field.key == "_type")?.value;
        Self::of(kind).first("name").or(Some(kind))
    }

    fn complex(&self, shape: Shape<'_>, at: usize) -> Result<Sets, Misread> {
        if let Some(node) = self.kind()
            && let kind = node.text().unwrap_or_default()
            && !TYPES
                .split(' ')
                .any(|known| kind.rsplit("::").next().is_some_and(|kind| kind.starts_with(known)))
        {
            return fault_at(node.at, ComplexFault::PolymakeType(excerpt(&kind.escape_debug().to_string())));
        }
        let facet_fields = self.0.iter().filter(|field| is_among(&field.plain_key, FACET_KEYS));
        if let Some(second) = facet_fields.duplicates_by(|field| &field.plain_key).next() {
            return fault_at(second.value.at, ComplexFault::FacetsTwice);
        }
        let mut sets = match self.first(FACET_KEYS).or_else(|| self.first("data matroid")) {
            // OSCAR wraps the object that polymake would save.
            Some(inner) if inner.is_record() => Self::of(inner).complex(shape, inner.at)?,
            Some(facets) => shape.complex(facets)?,
            None => return fault_at(at, ComplexFault::NoFacets),
        };
        if let Some(labels) = self.first(LABEL_KEYS) {
            let names = labels.items().iter().map(|label| label.name().unwrap_or_default().into_owned());
            sets.relabel(&names.collect_vec(), labels.at);
        }
        Ok(sets)
    }
}
