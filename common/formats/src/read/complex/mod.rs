//! Complexes and other lists of sets, in every format.
//!
//! Meshes, plantri's code and polymake's sections show their format in their first lines. Any other text is a
//! table if it fits the grammar of [rows], and otherwise a [script] of lists and monomials. If it is neither, the
//! error is that of the reader that got further.

mod fault;
mod loose;
mod mesh;
mod plantri;
mod polymake;
mod record;
mod rows;
mod script;
mod sets;
mod shape;
mod shorthand;

use itertools::Itertools;
use shellcount_core::complex::Complex;
use shellcount_scan::cells::CellFault;

pub use self::fault::ComplexFault;
use self::script::ScriptReader;
use self::sets::Sets;
use super::draft::{Draft, Drafts};
use super::error::{Fault, Misread};
use super::monomial::MonomialFault;
use super::syntax::SyntaxFault;
use super::table::{is_comment, unquoted};
use super::{Format, Request, Text, relations};

/// How some formats that are not read begin, what they are, and what to do.
const FOREIGN: [(&str, &str, &str); 3] = [
    ("<?xml", "XML, as polymake wrote it before version 4", "Load it and print its FACETS, or save it again"),
    ("ply\nformat ", "a mesh in PLY", "Save it as OFF or OBJ"),
    ("$MeshFormat", "a mesh of Gmsh", "Save it as OFF or OBJ"),
];

/// The complexes of `text`, each read when it is asked for.
pub(super) fn read(text: &Text, mut request: Request) -> Drafts<Complex> {
    // `--to plain` writes this line above names that could be misread.
    let is_declared_plain = || text.as_str().lines().any(|line| line.trim_end() == "# format: plain");
    if (request.format.is_none() || request.is_format_implied) && is_declared_plain() {
        request = Request { format: Some(Format::Plain), is_format_implied: false, ..request };
    }
    let format = request.format.unwrap_or(Format::Auto);
    let only = |name, sets| Drafts::of(vec![finish(text, request, name, sets)]);
    if matches!(format, Format::Auto | Format::Mesh)
        && let Some(sets) = mesh::read(text, format == Format::Mesh)
    {
        return only(None, sets);
    }
    if let Some((_, kind, advice)) =
        FOREIGN.iter().find(|foreign| text.as_str().trim_start().starts_with(foreign.0))
    {
        return only(None, Err(ComplexFault::Foreign(kind, advice).into()));
    }
    match format {
        Format::Mesh => only(None, Err(ComplexFault::NotAMesh.into())),
        Format::Auto | Format::Polymake if polymake::is_in_sections(text) => {
            only(polymake::name(text), polymake::read(text))
        }
        Format::Auto
            if text.lines().find(|line| !plantri::is_report(line)).and_then(plantri::rotations).is_some() =>
        {
            Drafts::by_line(move |text, line| {
                (!plantri::is_report(line))
                    .then(|| finish(text, request, None, plantri::read(line, text.offset(line))))
            })
        }
        Format::ShorthandRows if text.lines().next().is_some() => shorthand_rows(text, request),
        Format::Lists | Format::Complex | Format::Complexes | Format::Macaulay2 | Format::Polymake => {
            script(text, request)
        }
        Format::Auto | Format::Shorthand => {
            let mut drafts = table_or_script(text, request);
            let first_fault = drafts.peek(text, 0).and_then(|first| first.outcome.as_ref().err());
            let is_unknown = first_fault.is_some_and(|misread| is_not_understood(&misread.fault));
            match is_unknown.then(|| relations::reason_for_no_complex(text)).flatten() {
                Some(reason) => only(None, Err(reason.into())),
                None => drafts,
            }
        }
        _ => table(request),
    }
}

/// Whether a fault says no more than that some text is not understood.
fn is_not_understood(fault: &Fault) -> bool {
    matches!(
        fault,
        Fault::NotAName(_)
            | Fault::Syntax(SyntaxFault::Unexpected(_) | SyntaxFault::Function(_))
            | Fault::Complex(ComplexFault::NoFacets)
            | Fault::Monomial(MonomialFault::NotAMonomial(_))
    )
}

fn finish(text: &Text, request: Request, name: Option<&str>, sets: Result<Sets, Misread>) -> Draft<Complex> {
    Draft::new(name, sets.and_then(|sets| sets.finish(text, request.keeps_only_facets())))
}

fn table(request: Request) -> Drafts<Complex> {
    let (mut at, mut is_first) = (0, true);
    Drafts::new(move |text| {
        (std::mem::take(&mut is_first) || at < text.as_str().len()).then(|| {
            let (name, part) = rows::next_part(text.as_str(), &mut at);
            finish(text, request, name, rows::read(text, part, request))
        })
    })
}

fn script(text: &Text, request: Request) -> Drafts<Complex> {
    let mut reader = ScriptReader::new(text, request);
    Drafts::new(move |text| reader.next(text))
}

fn table_or_script(text: &Text, request: Request) -> Drafts<Complex> {
    let mut table = table(request);
    let Some(Draft { outcome: Err(table_fault), .. }) = table.peek(text, 0) else { return table };
    // Without these marks, all that a script could hold is lines to pass over.
    let has_list = |line: &str| {
        unquoted(line).any(|(_, mark)| "([{<⟨*·|\\".contains(mark))
            || line.contains("Simplicial complex with")
    };
    if !text.as_str().lines().any(|line| (!is_comment(line) || line.contains("=[")) && has_list(line)) {
        return table;
    }
    let line = |misread: &Misread| misread.at.map_or(0, |at| text.place(at).line);
    let mut script = script(text, request);
    let script_line = script.peek(text, 0).and_then(|first| first.outcome.as_ref().err()).map(line);
    let fault_line = text.as_str().lines().nth(line(table_fault).saturating_sub(1)).unwrap_or_default();
    let is_script = matches!(table_fault.fault, Fault::Cell(CellFault::List(_)))
        || script.peek(text, 1).is_some()
        || script_line.is_none_or(|script_line| {
            script_line > line(table_fault) || (script_line == line(table_fault) && has_list(fault_line))
        });
    if is_script { script } else { table }
}

/// A complex on each line, in shorthand. The lines start with names unless all their first words could be facets.
fn shorthand_rows(text: &Text, request: Request) -> Drafts<Complex> {
    let mut starts = shorthand::lines(text.as_str()).filter_map(|line| shorthand::words(line).next_tuple());
    let has_names = !starts.all(|(first, second): (&str, &str)| {
        first.len() == second.len() && first.chars().all(char::is_alphanumeric)
    });
    Drafts::by_line(move |text, line| {
        let named = line.split_once([' ', '\t', ',', ';']).filter(|_| has_names);
        let name = named.map(|(name, _)| name.trim_end_matches(':'));
        Some(finish(
            text,
            request,
            name,
            shorthand::read(text, named.map_or(line, |(_, facets)| facets), false),
        ))
    })
}
