//! All the parts of one set. For the largest part of each of many sets, see `flood`.
//!
//! When a search takes one letter from a part, only the bonds through that letter break. So
//! only their letters can come free, and the rest is still in
//! one part as soon as a flood from one of them has reached the others, which is usually at once.

use shellcount_core::{Letter, LetterSet, sort};
use smallvec::SmallVec;

/// The bonds of a language, indexed by their letters.
pub struct BondGraph {
    letters: usize,
    has_bonds: bool,
    /// For each letter, the letters with which it makes a bond of two.
    partners: Vec<LetterSet>,
    /// For each letter, the positions in `large` of its other bonds.
    large_through: Vec<Vec<u32>>,
    large: Vec<LetterSet>,
}

/// The parts of a set. Most steps leave one or two.
pub type Parts = SmallVec<[LetterSet; 2]>;

impl BondGraph {
    /// With no bonds given, all the letters are one part to the end.
    pub fn new(letters: usize, bonds: Option<Vec<LetterSet>>) -> Self {
        let partners = |letter| match bonds {
            Some(_) => LetterSet::empty(letters),
            None => LetterSet::full(letters).without(letter),
        };
        let partners = (0..letters).map(partners).collect();
        let mut bond_graph = Self {
            letters,
            has_bonds: bonds.is_some(),
            partners,
            large_through: vec![Vec::new(); letters],
            large: Vec::new(),
        };
        for bond in bonds.into_iter().flatten() {
            if bond.len() > 2 {
                bond.iter()
                    .for_each(|letter| bond_graph.large_through[letter].push(bond_graph.large.len() as u32));
                bond_graph.large.push(bond);
            } else {
                bond.iter().for_each(|letter| bond_graph.partners[letter] |= &bond.without(letter));
            }
        }
        bond_graph
    }

    /// The other letters of the bonds through `letter` that lie within `set`.
    #[inline]
    pub fn neighbours(&self, set: &LetterSet, letter: Letter) -> LetterSet {
        let mut neighbours = &self.partners[letter] & set;
        self.large_through(letter).filter(|bond| bond.is_subset(set)).for_each(|bond| neighbours |= bond);
        neighbours.remove(letter);
        neighbours
    }

    #[inline]
    fn large_through(&self, letter: Letter) -> impl Iterator<Item = &LetterSet> {
        self.large_through[letter].iter().map(|&index| &self.large[index as usize])
    }

    /// Whether some bond through `letter` has a letter in `set`.
    pub fn touches(&self, letter: Letter, set: &LetterSet) -> bool {
        self.partners[letter].intersects(set) || self.large_through(letter).any(|bond| bond.intersects(set))
    }

    /// What `set` lacks of each bond through `letter` that does not lie within it.
    pub fn lacking(&self, letter: Letter, set: &LetterSet) -> Vec<LetterSet> {
        if !self.has_bonds {
            return Vec::new();
        }
        let partners = &self.partners[letter] - set;
        let pairs = partners.iter().map(|partner| LetterSet::of(self.letters, [partner]));
        pairs
            .chain(self.large_through(letter).map(|bond| bond - set).filter(|rest| !rest.is_empty()))
            .collect()
    }

    /// The letters that may come free when `letter` is taken from `set`.
    pub fn loosened(&self, set: &LetterSet, letter: Letter) -> LetterSet {
        if self.has_bonds { self.neighbours(set, letter) } else { LetterSet::empty(self.letters) }
    }

    /// Those of the `candidates` that no bond within `set` ties.
    pub fn free_among(&self, set: &LetterSet, candidates: &LetterSet) -> LetterSet {
        let is_tied = |letter: Letter| {
            self.partners[letter].intersects(set)
                || self.large_through(letter).any(|bond| bond.is_subset(set))
        };
        LetterSet::of(self.letters, candidates.iter().filter(|&letter| !is_tied(letter)))
    }

    /// The parts of any set, the largest first.
    pub fn parts(&self, set: &LetterSet) -> Parts {
        self.flood(set.clone(), set.clone())
    }

    /// The parts that are left when `letter` is taken from the part `part`, the largest first.
    pub fn parts_without(&self, part: &LetterSet, letter: Letter) -> Parts {
        self.flood(part.without(letter), self.neighbours(part, letter))
    }

    /// The parts of `rest`, each of which holds one of the `seeds`.
    fn flood(&self, mut rest: LetterSet, mut seeds: LetterSet) -> Parts {
        let mut parts = Parts::new();
        while let Some(seed) = seeds.first() {
            let mut part = LetterSet::of(self.letters, [seed]);
            let mut front = part.clone();
            while !front.is_empty() && !seeds.is_subset(&part) {
                let mut reached = part.clone();
                for letter in front.iter() {
                    reached |= &self.neighbours(&rest, letter);
                    if seeds.is_subset(&reached) {
                        break;
                    }
                }
                front = &reached - &part;
                part = reached;
            }
            seeds -= &part;
            if seeds.is_empty() {
                parts.push(rest);
                break;
            }
            rest -= &part;
            parts.push(part);
        }
        sort::by_key(&mut parts, |part| std::cmp::Reverse(part.len()));
        parts
    }
}
