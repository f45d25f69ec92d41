//! Representatives under a group that is too large to try every element.
//!
//! A few rounds of counting give each vertex a key, which depends only on how the vertex lies in the set. At
//! each of the first steps down the stabiliser chain, the vertex with the greatest key is moved to the base
//! point and *anchored* there. The few elements that fix the anchors are then all tried. Unless two vertices
//! tie for a greatest key, the result depends on the set's orbit alone, and so does whether they tie.

use shellcount_core::LetterSet;

use super::minimum::{MAX_LETTERS, Minimum};
use super::{Anchoring, Group};
use crate::kernel::plane::{LANES, Plane, Planes, one_at_a_time};
use crate::kernel::{Processor, Width, with_width};

/// Anchors are needed if trying all the elements would read more planes than this.
const MAX_READS: usize = 4000;

/// Once there are keys, a further anchor costs about as much as trying this many elements.
const ELEMENTS_PER_ANCHOR: usize = 12;

/// Each round gives three bits of a key.
const ROUNDS: usize = 4;
const KEY_BITS: usize = 3 * ROUNDS;

/// A number below [`MAX_LETTERS`], of a letter or of a vertex.
type Index = u8;

/// A plane for each letter, or for each vertex.
type PlaneArray = [Plane; MAX_LETTERS];

pub(crate) struct Anchors {
    /// The letters at each vertex, and the vertices of each letter.
    stars: Vec<Box<[Index]>>,
    vertices: Vec<Box<[Index]>>,
    stabilisers: Vec<AnchorChoice>,
    rest: Minimum,
}

struct AnchorChoice {
    /// The vertices that can be moved to the base point.
    orbit: Vec<Index>,
    /// For each letter, the letter whose place it takes with each of those moves.
    sources: Vec<Index>,
    /// The vertices whose keys later anchors need, each with the vertex whose place it takes with each move.
    carried: Vec<(Index, Vec<Index>)>,
}

impl Anchors {
    /// None if the group is small, or a few anchors do not make it so.
    pub(crate) fn of(group: &Group) -> Option<Self> {
        let letters = group.letters();
        let vertices = group.graph.as_ref()?.nodes() - letters;
        if !(1..=MAX_LETTERS).contains(&letters) || vertices > MAX_LETTERS {
            return None;
        }
        let needed = Anchoring::of(group, MAX_READS / letters)?;
        let Anchoring { stars, stabilisers, vertex_images, rest } =
            Anchoring::of(group, ELEMENTS_PER_ANCHOR).unwrap_or(needed);
        let indices = |list: &Vec<usize>| list.iter().map(|&index| index as Index).collect();
        let holding = |letter| (0..stars.len()).filter(|&vertex| stars[vertex].contains(&letter)).collect();
        let (mut choices, mut needed) = (Vec::new(), LetterSet::empty(stars.len()));
        for (cosets, images) in stabilisers.iter().zip(&vertex_images).rev() {
            let sources_of =
                |vertex: Index| images.iter().map(move |images| images[usize::from(vertex)] as Index);
            let moved = needed
                .iter()
                .map(|vertex| vertex as Index)
                .filter(|&vertex| sources_of(vertex).any(|source| source != vertex));
            let choice = AnchorChoice {
                orbit: cosets.iter().map(|coset| coset.0 as Index).collect(),
                sources: (0..letters)
                    .flat_map(|k| cosets.iter().map(move |coset| coset.1[k] as Index))
                    .collect(),
                carried: moved.map(|vertex| (vertex, sources_of(vertex).collect())).collect(),
            };
            for &vertex in choice.carried.iter().flat_map(|carried| &carried.1).chain(&choice.orbit) {
                needed.insert(vertex.into());
            }
            choices.insert(0, choice);
        }
        Some(Self {
            stars: stars.iter().map(indices).collect(),
            vertices: (0..letters).map(|letter| indices(&holding(letter))).collect(),
            stabilisers: choices,
            rest: Minimum::of_elements(letters, rest),
        })
    }

    /// Replaces each set by an image, and returns the positions of those for which that is no representative
    /// because of a tie.
    pub(crate) fn apply(&self, processor: Processor, sets: &mut [u64], planes: &mut Planes) -> Vec<usize> {
        let (count, mut tied, mut first) = (sets.len() / self.rest.words(), Vec::new(), 0);
        let room = 2 * MAX_LETTERS + (2 * KEY_BITS + 1) * self.stars.len();
        self.rest.apply_after(processor, sets, (planes, room), &mut |members, room| {
            let lanes = processor.run(
                #[inline(always)]
                || self.anchor(members, room),
            );
            tied.extend(lanes.lanes().map(|lane| first + lane).filter(|&position| position < count));
            first += LANES;
        });
        tied
    }

    /// Returns the lanes that met a tie.
    #[inline(always)]
    fn anchor(&self, members: &mut PlaneArray, room: &mut [Plane]) -> Plane {
        let (arrays, room) = room.split_at_mut(2 * MAX_LETTERS);
        let [spare, signs] = arrays.as_chunks_mut().0 else { unreachable!("there is room for two") };
        let (chosen, keys) = room.split_at_mut(self.stars.len());
        let (keys, moved_keys) = keys.as_chunks_mut().0.split_at_mut(self.stars.len());
        let (letters, mut tied, mut from, mut to) = (self.vertices.len(), Plane::NONE, members, spare);
        self.find_keys(from, to, signs, keys);
        for AnchorChoice { orbit, sources, carried } in &self.stabilisers {
            let chosen = &mut chosen[..orbit.len()];
            tied = tied | choose(orbit, keys, chosen);
            with_width!(
                moves = orbit.len(),
                [2, 3, 4, 5],
                permute(moves, sources, chosen, from, &mut to[..letters])
            );
            (from, to) = (to, from);
            // A key does not depend on where its vertex is, so it moves with it.
            for ((_, sources), key) in carried.iter().zip(&mut *moved_keys) {
                *key = [Plane::NONE; KEY_BITS];
                for (&source, &lanes) in sources.iter().zip(&*chosen) {
                    for (bit, &from) in key.iter_mut().zip(&keys[usize::from(source)]) {
                        *bit = *bit | (from & lanes);
                        one_at_a_time();
                    }
                }
            }
            carried.iter().zip(&*moved_keys).for_each(|((vertex, _), key)| keys[usize::from(*vertex)] = *key);
        }
        if self.stabilisers.len() % 2 == 1 {
            to[..letters].copy_from_slice(&from[..letters]);
        }
        tied
    }

    /// The first round counts the members at each vertex. That gives the vertex a sign, and each further
    /// round counts only the members whose vertices' signs have an odd sum.
    #[inline(always)]
    fn find_keys(
        &self,
        members: &PlaneArray,
        marked: &mut PlaneArray,
        signs: &mut PlaneArray,
        keys: &mut [[Plane; KEY_BITS]],
    ) {
        for round in 0..ROUNDS {
            if round > 0 {
                for ((marked, vertices), &member) in marked.iter_mut().zip(&self.vertices).zip(members) {
                    let mut odd = Plane::NONE;
                    for &vertex in vertices {
                        odd = odd ^ signs[usize::from(vertex)];
                        one_at_a_time();
                    }
                    *marked = member & odd;
                }
            }
            for ((star, key), sign) in self.stars.iter().zip(&mut *keys).zip(&mut *signs) {
                let count = count_modulo_eight(if round == 0 { members } else { marked }, star);
                key[3 * round..][..3].copy_from_slice(&count);
                *sign = if round == 0 { count[0] } else { count[0] ^ key[3 * round - 2] };
            }
        }
    }
}

/// Gives each letter, in the lanes that chose a move, the plane of its source for that move.
#[inline(always)]
fn permute(moves: impl Width, sources: &[Index], chosen: &[Plane], from: &PlaneArray, to: &mut [Plane]) {
    let chosen = &chosen[..moves.get()];
    for (member, sources) in to.iter_mut().zip(sources.chunks_exact(moves.get())) {
        let mut image = Plane::NONE;
        for index in 0..moves.get() {
            image = image | (from[usize::from(sources[index])] & chosen[index]);
            one_at_a_time();
        }
        *member = image;
    }
}

/// The number of these letters in each lane, the lowest bit first.
#[inline(always)]
fn count_modulo_eight(planes: &PlaneArray, letters: &[Index]) -> [Plane; 3] {
    let (pairs, odd) = letters.as_chunks();
    let mut ones = odd.first().map_or(Plane::NONE, |&letter| planes[usize::from(letter)]);
    let (mut twos, mut fours) = (Plane::NONE, Plane::NONE);
    for &[a, b] in pairs {
        let (a, b) = (planes[usize::from(a)], planes[usize::from(b)]);
        let carry = (a ^ b).select(ones, a);
        (ones, twos, fours) = (ones ^ a ^ b, twos ^ carry, fours ^ (twos & carry));
    }
    [ones, twos, fours]
}

/// Gives each lane to the first vertex of the orbit with the greatest key. Returns the lanes that had several.
#[inline(always)]
fn choose(orbit: &[Index], keys: &[[Plane; KEY_BITS]], chosen: &mut [Plane]) -> Plane {
    chosen.fill(Plane::ALL);
    for bit in (0..KEY_BITS).rev() {
        let bit_of = |vertex: Index| keys[usize::from(vertex)][bit];
        let mut some = Plane::NONE;
        for (&vertex, &lanes) in orbit.iter().zip(&*chosen) {
            some = some | (lanes & bit_of(vertex));
            one_at_a_time();
        }
        for (&vertex, lanes) in orbit.iter().zip(&mut *chosen) {
            *lanes = *lanes & (bit_of(vertex) | !some);
            one_at_a_time();
        }
    }
    let (mut taken, mut tied) = (Plane::NONE, Plane::NONE);
    for lanes in chosen {
        (tied, taken, *lanes) = (tied | (taken & *lanes), taken | *lanes, *lanes & !taken);
    }
    tied
}
