//! McKay's graph6, as nauty's `geng` writes it: one graph a line, on the vertices 0, 1, 2 and so on.
//!
//! Each byte holds six bits, plus 63. The number of vertices comes first, and then the upper triangle of the
//! adjacency matrix, column by column. The lines are read as they are asked for, so a stream may be of any length.

use std::io::{BufRead, BufReader, Read};

use shellcount_construct::Graph;
use shellcount_core::limits::{MAX_BYTES, MAX_INCIDENCES};

use super::error::Fault;
use super::relations::RelationFault;

/// The format is recognised from this many bytes.
pub(super) const SAMPLE_BYTES: usize = 4096;
/// A code up to this length is the name of its entry.
const MAX_NAME: usize = 80;

pub(super) struct Line {
    /// From 1.
    pub number: usize,
    pub name: Option<String>,
    pub graph: Result<Graph, Fault>,
}

/// The code on a line, unless that is empty, a comment, or one of nauty's reports such as `>A geng -c`.
fn code(line: &[u8]) -> Option<&[u8]> {
    let line = line.trim_ascii();
    let code = line.strip_prefix(b">>graph6<<").unwrap_or(line);
    (!matches!(code, [] | [b'#', ..] | [b'>', b'A' | b'Z', b' ', ..])).then_some(code)
}

/// The number of vertices and the bytes of the matrix, if `code` has the right length and characters.
fn split(code: &[u8]) -> Option<(usize, &[u8])> {
    let (size, matrix) = match code {
        [b'~', rest @ ..] => rest.split_at_checked(3)?,
        _ => code.split_at_checked(1)?,
    };
    code.iter().all(|byte| (63..=126).contains(byte)).then_some(())?;
    let vertices = size.iter().fold(0_usize, |number, byte| number * 64 + usize::from(byte - 63));
    (matrix.len() == (vertices * vertices.saturating_sub(1) / 2).div_ceil(6)).then_some((vertices, matrix))
}

/// Whether a text that starts with these bytes is graph6: its first line is a code, and no line is an edge.
pub(super) fn starts(start: &[u8]) -> bool {
    let mut codes = start.split(|&byte| byte == b'\n').filter_map(code).take(100);
    codes.next().and_then(split).is_some()
        && codes.all(|code| !code.iter().any(|byte| b" \t,;-<>".contains(byte)))
}

pub(super) fn read(source: impl Read) -> impl Iterator<Item = Line> {
    let (mut source, mut line, mut number, mut has_failed) = (BufReader::new(source), Vec::new(), 0, false);
    std::iter::from_fn(move || {
        while !has_failed {
            line.clear();
            number += 1;
            let fault = match source.by_ref().take(MAX_BYTES as u64).read_until(b'\n', &mut line) {
                Ok(0) => break,
                Ok(MAX_BYTES) => Fault::TooManyBytes,
                Err(error) => Fault::Unreadable(error),
                Ok(_) => {
                    let Some(code) = code(&line) else { continue };
                    let graph = graph(code);
                    let name = (graph.is_ok() && code.len() <= MAX_NAME)
                        .then(|| String::from_utf8_lossy(code).into_owned());
                    return Some(Line { number, name, graph });
                }
            };
            has_failed = true;
            return Some(Line { number, name: None, graph: Err(fault) });
        }
        None
    })
}

fn graph(code: &[u8]) -> Result<Graph, Fault> {
    let (vertices, matrix) = split(code).ok_or(RelationFault::NotGraph6)?;
    let pairs = (0..vertices as u32).flat_map(|column| (0..column).map(move |row| [row, column]));
    let bits = matrix.iter().flat_map(|byte| (0..6).rev().map(move |bit| (byte - 63) >> bit & 1 == 1));
    let edges: Vec<_> = pairs
        .zip(bits)
        .filter_map(|(pair, is_edge)| is_edge.then_some(pair))
        .take(MAX_INCIDENCES / 2 + 1)
        .collect();
    if edges.len() > MAX_INCIDENCES / 2 {
        return Err(RelationFault::TooManyRelations.into());
    }
    Ok(Graph::new((0..vertices).map(|vertex| vertex.to_string()).collect(), &edges))
}
