//! Meshes in Geomview's OFF and Wavefront's OBJ. Their faces are the facets, and their coordinates are ignored.
//!
//! Vertices keep the numbers that the file gives them: from 0 in OFF, and from 1 in OBJ.

use itertools::Itertools;
use shellcount_scan::name::is_among;

use super::fault::ComplexFault;
use super::sets::Sets;
use crate::read::Text;
use crate::read::error::{Misread, excerpt, fault_at};
use crate::read::warning::Remark;

/// The statements of OBJ that do not change which faces there are.
const OBJ_DECORATIONS: &str = "vt vn vp g o s mg usemtl mtllib";

/// The mesh, if the text starts as one. `has_simplices` says that a face with four corners is a tetrahedron.
pub(super) fn read(text: &Text, has_simplices: bool) -> Option<Result<Sets, Misread>> {
    let mesh = Mesh { text, has_simplices, sets: Sets::default(), is_used: Vec::new() };
    let keyword = first_word(text.lines().next()?);
    if keyword
        .strip_suffix("OFF")
        .is_some_and(|options| options.chars().all(|option| "STCN4n".contains(option)))
    {
        return Some(mesh.read_off(keyword));
    }
    let mut statements = text.lines().filter(|line| !is_among(first_word(line), OBJ_DECORATIONS));
    let has_points =
        statements.clone().take(2).filter(|line| first_word(line) == "v" && is_point(&line[1..], 3)).count()
            == 2;
    (has_points && statements.any(|line| is_among(first_word(line), "f l p"))).then(|| mesh.read_obj())
}

fn first_word(line: &str) -> &str {
    line.split_ascii_whitespace().next().unwrap_or_default()
}

/// Whether a line holds only numbers, and at least `coordinates` of them.
fn is_point(line: &str, coordinates: usize) -> bool {
    let mut words = line.split_ascii_whitespace();
    words.clone().count() >= coordinates && words.all(|word| word.parse::<f64>().is_ok())
}

struct Mesh<'t> {
    text: &'t Text,
    has_simplices: bool,
    sets: Sets,
    /// For each vertex, whether a face holds it.
    is_used: Vec<bool>,
}

impl Mesh<'_> {
    fn refuse<T>(&self, line: &str, expected: &'static str) -> Result<T, Misread> {
        fault_at(self.text.offset(line), ComplexFault::MeshLine(expected))
    }

    /// The keyword, for `nOFF` a dimension, the numbers of vertices and faces, the vertices, and the faces.
    fn read_off(mut self, keyword: &str) -> Result<Sets, Misread> {
        const SIZES: &str = "the numbers of vertices, faces and edges";
        let (mut lines, skipped) = (self.text.lines(), usize::from(keyword.contains('n')));
        let mut header = Vec::new();
        while header.len() < skipped + 3 {
            let Some(line) = lines.next() else { return self.refuse(keyword, SIZES) };
            header.extend(line.split_ascii_whitespace());
        }
        let sizes = &header[1 + skipped..];
        let (Ok(vertices), Ok(faces), ..=3) = (sizes[0].parse::<usize>(), sizes[1].parse(), sizes.len())
        else {
            return self.refuse(sizes[0], SIZES);
        };
        let (announced, found) = (vertices.saturating_add(faces), lines.clone().count());
        if announced != found {
            return fault_at(self.text.offset(sizes[0]), ComplexFault::MeshLength { announced, found });
        }
        if let Some(line) = lines.by_ref().take(vertices).find(|line| !is_point(line, 1)) {
            return self.refuse(line, "the coordinates of a vertex");
        }
        self.is_used = vec![false; vertices];
        for line in lines {
            let words = line.split_ascii_whitespace().collect_vec();
            // A colour of up to four numbers may follow the corners.
            let corners = words[0].parse().ok().and_then(|size| words[1..].get(..size));
            let Some(corners) = corners.filter(|corners| words.len() <= corners.len() + 5) else {
                return self.refuse(line, "the number of a face's corners, and then those corners");
            };
            self.add_face(line, corners, 0)?;
        }
        Ok(self.finish())
    }

    fn read_obj(mut self) -> Result<Sets, Misread> {
        for line in self.text.lines() {
            let words = line.split_ascii_whitespace().collect_vec();
            match words[0] {
                "v" if is_point(&line[1..], 3) => self.is_used.push(false),
                "f" => self.add_face(line, &words[1..], 1)?,
                "l" => words[1..].windows(2).try_for_each(|edge| self.add_face(line, edge, 1))?,
                "p" => words[1..].chunks(1).try_for_each(|point| self.add_face(line, point, 1))?,
                keyword if is_among(keyword, OBJ_DECORATIONS) => {}
                _ => return self.refuse(line, "a vertex (v), a face (f), a line (l) or a point (p)"),
            }
        }
        Ok(self.finish())
    }

    /// The vertices are numbered from `first`. OBJ writes a corner as `3`, `3/1/2`, or `-1` for the last vertex.
    fn add_face(&mut self, line: &str, corners: &[&str], first: i64) -> Result<(), Misread> {
        if corners.len() > 3 && !self.has_simplices {
            return fault_at(self.text.offset(line), ComplexFault::Polygon(corners.len()));
        }
        self.sets.open(self.text.offset(line))?;
        for corner in corners {
            let (at, vertices) = (self.text.offset(corner), self.is_used.len());
            let number = corner.split('/').next().and_then(|number| number.parse::<i64>().ok());
            let index =
                number.map(
                    |number| if number < 0 && first == 1 { vertices as i64 + number } else { number - first },
                );
            let Some(index) = index.filter(|index| (0..vertices as i64).contains(index)) else {
                return fault_at(at, ComplexFault::MeshVertex(excerpt(corner), vertices));
            };
            self.is_used[index as usize] = true;
            self.sets.add(&(index + first).to_string(), at)?;
        }
        Ok(())
    }

    fn finish(mut self) -> Sets {
        match self.is_used.iter().filter(|&&is_used| !is_used).count() {
            0 => {}
            unused => self.sets.remarks.add_unplaced(Remark::UnusedVertices(unused)),
        }
        self.sets
    }
}
