//! The one reading layer, for every command and language.
//!
//! An input is a family, or bytes that become a [`Text`]. A text holds one problem or many, which are parsed one at
//! a time. There are two ways to take a text apart: as a `table` of cells, and by the `syntax` of lists and calls.
//! The readers of a `complex`, of `relations`, of an `ideal` and of the other `languages` give those a meaning.
//!
//! Nothing is guessed in silence. Each format has a strict grammar. What fits none is an error with its place.
//! What fits two gets a message that names the option to settle it, and what is left out gets a warning.

mod complex;
mod decode;
mod draft;
mod error;
mod format;
mod graph6;
mod ideal;
mod languages;
mod monomial;
mod relations;
mod request;
mod syntax;
mod table;
mod text;
mod values;
mod warning;

use std::io::{Cursor, Read};
use std::path::Path;

use shellcount_construct::{self as construct, Graph};
use shellcount_core::complex::Complex;
use shellcount_core::language::Poset;
use shellcount_core::problem::Problem;
pub use shellcount_scan::characters::Place;

use self::draft::{Draft, Drafts};
use self::error::Fault;
pub use self::error::ReadError;
pub use self::format::Format;
pub use self::languages::open_formula;
use self::request::RequestFault;
pub use self::request::{Construction, Of, Request};
pub use self::text::Text;
pub use self::values::lists;
use self::warning::Noted;
pub use self::warning::Warning;
use crate::family::{Board, Family};

/// One problem of an input.
#[derive(Clone, Debug)]
pub struct Entry {
    /// What the input calls it.
    pub name: Option<String>,
    /// What was read.
    pub problem: Problem,
    /// The square of each vertex, if the input is a chessboard family.
    pub board: Option<Board>,
    /// What was left out, or could have been read in another way.
    pub warnings: Vec<Warning>,
}

impl Entry {
    fn of(problem: Problem) -> Self {
        Self { name: None, problem, board: None, warnings: Vec::new() }
    }
}

/// The entries of an input, in order: at least one, each of which may be an error.
pub type Entries = Box<dyn Iterator<Item = Result<Entry, ReadError>> + Send>;

/// Opens `input`: a path, `-` for standard input, or a family. A file wins over a family of the same name.
pub fn open(input: &Path, request: Request) -> Result<Entries, ReadError> {
    let name = input.to_string_lossy();
    let is_plain =
        name.to_lowercase().trim_end_matches(".gz").ends_with(".facets") && request.format.is_none();
    let mut request = request.checked().map_err(|fault| ReadError::new(&name, fault))?;
    if let Some(family) = input.to_str().and_then(Family::parse).filter(|_| !input.exists()) {
        let entry = build(&family, request).map_err(|fault| ReadError::new(&name, fault))?;
        return Ok(Box::new(std::iter::once(Ok(entry))));
    }
    if is_plain {
        request = Request { format: Some(Format::Plain), is_format_implied: true, ..request };
    }
    let (origin, mut source) = text::open_source(input)?;
    let mut start = Vec::new();
    let sample = source.by_ref().take(graph6::SAMPLE_BYTES as u64).read_to_end(&mut start);
    sample.map_err(|error| ReadError::new(&origin, Fault::Unreadable(error)))?;
    let is_stream = request.header.is_none() && is_graph6(&start, request);
    let source = Cursor::new(start).chain(source);
    Ok(if is_stream {
        graph6_entries(origin, source, request)
    } else {
        entries(Text::read(&origin, source)?, request)
    })
}

/// The family that `name` names, or None if it names none. No file is looked at.
pub fn family(name: &str, request: Request) -> Option<Result<Entry, ReadError>> {
    let family = Family::parse(name)?;
    let built = request.checked().map_err(Fault::from).and_then(|request| build(&family, request));
    Some(built.map_err(|fault| ReadError::new(name, fault)))
}

/// The entries of a text. Each is parsed when it is asked for.
pub fn entries(mut text: Text, request: Request) -> Entries {
    text.blank_out(request.header.unwrap_or(0));
    let mut drafts = match request.checked() {
        Ok(request) if is_graph6(text.as_str().as_bytes(), request) => {
            return graph6_entries(text.origin().to_owned(), Cursor::new(text.as_str().to_owned()), request);
        }
        Ok(request) => drafts(&text, request),
        Err(fault) => Drafts::of(vec![Draft::new(None, Err(fault.into()))]),
    };
    Box::new(std::iter::from_fn(move || {
        let Draft { name, outcome } = drafts.next(&text)?;
        Some(match outcome {
            Ok(Noted { value, remarks }) => {
                Ok(Entry { name, warnings: remarks.into_warnings(&text), ..Entry::of(value) })
            }
            Err(misread) => Err(ReadError { name, ..text.error(misread) }),
        })
    }))
}

/// Hands `text` to the reader that `request` needs.
fn drafts(text: &Text, request: Request) -> Drafts<Problem> {
    fn only<T: Send + 'static>(
        outcome: Result<Noted<T>, error::Misread>,
        problem: fn(T) -> Problem,
    ) -> Drafts<Problem> {
        Drafts::of(vec![Draft::new(None, outcome).and_then(|value| Ok(problem(value)))])
    }
    match (request.construction, request.of) {
        (Some(construction), _) if construction.takes_graph() => {
            relations::read(text, request).and_then(move |graph| from_graph(&graph, request))
        }
        (Some(Construction::Order), _) | (None, Some(Of::LinearExtensions)) => {
            relations::read(text, request).and_then(move |poset| from_poset(poset, request))
        }
        (Some(Construction::NonFaces), _) if ideal::is_in(text) => ideal::read(text, request)
            .and_then(move |ideal| in_language(ideal.stanley_reisner_complex()?, request)),
        (None, Some(Of::LinearQuotients)) => ideal::read(text, request).map(ideal::linear_quotients),
        (None, Some(Of::Words)) => only(languages::words::read(text, request), Problem::Listed),
        (None, Some(Of::Precedence)) => {
            only(languages::precedence::read(text).map(Noted::new), Problem::Precedence)
        }
        (None, Some(Of::Sums)) => only(languages::sums::read(text, request.modulus), Problem::Sums),
        _ => complex::read(text, request).and_then(move |sets| from_sets(sets, request)),
    }
}

fn is_graph6(start: &[u8], request: Request) -> bool {
    request.construction.is_some_and(Construction::takes_graph)
        && request.format.is_none()
        && graph6::starts(start)
}

fn graph6_entries(origin: String, source: impl Read + Send + 'static, request: Request) -> Entries {
    Box::new(graph6::read(source).map(move |line| {
        let name = line.name;
        match line.graph.and_then(|graph| from_graph(&graph, request)) {
            Ok(problem) => Ok(Entry { name, ..Entry::of(problem) }),
            Err(fault) => Err(ReadError {
                name,
                place: Some(Place { line: line.number, column: 1 }),
                ..ReadError::new(&origin, fault)
            }),
        }
    }))
}

fn build(family: &Family, request: Request) -> Result<Entry, Fault> {
    if let Some(poset) = family.poset()? {
        return from_poset(poset, request).map(Entry::of);
    }
    let (complex, board) = family.complex()?;
    Ok(Entry {
        board: board.filter(|_| request.construction.is_none()),
        ..Entry::of(from_sets(complex, request)?)
    })
}

fn from_graph(graph: &Graph, request: Request) -> Result<Problem, Fault> {
    let complex = match request.construction {
        Some(Construction::Clique) => construct::clique_complex(graph),
        Some(Construction::Matching) => construct::matching_complex(graph),
        _ => construct::independence_complex(graph),
    };
    in_language(complex?, request)
}

fn from_poset(poset: Poset, request: Request) -> Result<Problem, Fault> {
    match (request.construction, request.of) {
        (Some(Construction::Order), _) => in_language(construct::order_complex(&poset)?, request),
        (Some(other), _) => Err(RequestFault::FamilyIsPoset("complex", other.name()).into()),
        (None, None | Some(Of::LinearExtensions)) => Ok(Problem::LinearExtensions(poset)),
        (None, Some(other)) => Err(RequestFault::FamilyIsPoset("of", other.name()).into()),
    }
}

fn from_sets(sets: Complex, request: Request) -> Result<Problem, Fault> {
    let complex = match request.construction {
        None => sets,
        Some(Construction::NonFaces) => {
            construct::complex_of_non_faces(&construct::vertex_names(&sets), sets.facets())?
        }
        Some(Construction::Dual) => construct::alexander_dual(&sets)?,
        Some(other) => return Err(RequestFault::FamilyIsComplex("complex", other.name()).into()),
    };
    in_language(complex, request)
}

/// The problem of a language that is written like facets.
fn in_language(sets: Complex, request: Request) -> Result<Problem, Fault> {
    match request.of.unwrap_or(Of::Shellings) {
        Of::Shellings => Ok(Problem::Shellings(sets)),
        Of::Peelings => Ok(Problem::Peelings(sets)),
        Of::SetSystem => Ok(Problem::Listed(languages::set_system(&sets)?)),
        other => Err(RequestFault::FamilyIsComplex("of", other.name()).into()),
    }
}

/// Whether plain lines read as plain with no warning, though nothing says that they are.
pub(crate) fn is_evidently_plain(lines: &str) -> bool {
    let is_read = |text| {
        entries(text, Request::default()).all(|entry| entry.is_ok_and(|entry| entry.warnings.is_empty()))
    };
    // A text in which several lines start with `v` could be a mesh.
    lines.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_ \n".contains(&byte))
        && !lines.starts_with("v ")
        && Text::decode("", lines.into()).is_ok_and(is_read)
}
