//! Names and the relations between them, as every grammar collects them, and the step to a poset or a graph.

use std::collections::HashMap;

use itertools::Itertools;
use shellcount_construct::Graph;
use shellcount_core::language::Poset;
use shellcount_core::limits::{MAX_INCIDENCES, MAX_NAME_BYTES, MAX_NAMED_LETTERS};
use shellcount_scan::name::{canonical, is_name, natural_order, twins};

use super::fault::RelationFault;
use crate::read::error::{Fault, Misread, excerpt, fault_at};
use crate::read::syntax::{Bracket, Direction, Node, Sign, Value};
use crate::read::warning::{Noted, Remark, Remarks};

#[derive(Clone, Default)]
pub struct RelationSet {
    /// The number of each element, by the one name that all its spellings have.
    numbers: HashMap<String, u32>,
    /// For each element, what it is called and the byte at which it first stands.
    elements: Vec<(String, usize)>,
    /// Each with the byte of its right side.
    relations: Vec<(u32, Sign, u32, usize)>,
    pub(super) remarks: Remarks,
}

/// What a list beside a sign stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lists {
    Elements,
    /// Its members, as in `1 -> [2, 3]`. A tuple is still one element.
    Groups,
}

impl RelationSet {
    /// The number of the element with this name, which is added if it is new.
    pub(super) fn named(&mut self, name: &str, at: usize) -> Result<u32, Misread> {
        let name = canonical(name);
        match self.numbers.get(name.as_ref()) {
            Some(&number) => Ok(number),
            None if name.len() > MAX_NAME_BYTES => fault_at(at, Fault::LongName),
            None if !is_name(&name) => fault_at(at, Fault::BadName),
            None if self.elements.len() == MAX_NAMED_LETTERS => fault_at(at, RelationFault::TooManyElements),
            None => {
                self.numbers.insert(name.to_string(), self.elements.len() as u32);
                self.elements.push((name.into_owned(), at));
                Ok(self.elements.len() as u32 - 1)
            }
        }
    }

    /// The number of the element that `node` names.
    pub(super) fn element(&mut self, node: &Node<'_>) -> Result<u32, Misread> {
        match node.name() {
            Some(name) if !matches!(node.value, Value::Quoted(_)) && name.contains("...") => {
                fault_at(node.at, Fault::Gap(excerpt(&name)))
            }
            Some(name) => self.named(&name, node.at),
            None => fault_at(node.at, RelationFault::NotAnElement),
        }
    }

    /// The elements that `node` stands for beside a sign.
    pub(super) fn group(&mut self, node: &Node<'_>, lists: Lists) -> Result<Vec<u32>, Misread> {
        if lists == Lists::Groups && is_group(node) {
            node.items().iter().map(|member| self.element(member)).collect()
        } else {
            Ok(vec![self.element(node)?])
        }
    }

    pub(super) fn relate(
        &mut self,
        left: &[u32],
        sign: Sign,
        right: &[u32],
        at: usize,
    ) -> Result<(), Misread> {
        if self.relations.len() + left.len() * right.len() > MAX_INCIDENCES / 2 {
            return fault_at(at, RelationFault::TooManyRelations);
        }
        self.relations
            .extend(left.iter().cartesian_product(right).map(|(&left, &right)| (left, sign, right, at)));
        Ok(())
    }

    /// Adds what the pair `(lower, upper)` says.
    pub(super) fn add_pair(&mut self, lower: &Node<'_>, upper: &Node<'_>) -> Result<(), Misread> {
        let (left, right) = (self.element(lower)?, self.element(upper)?);
        self.relate(&[left], Sign::ARROW, &[right], upper.at)
    }

    /// Adds a chain such as `a < b < c`, or a lone element.
    pub(super) fn add_chain(&mut self, node: &Node<'_>, lists: Lists) -> Result<(), Misread> {
        let Value::Chain(first, links) = &node.value else { return self.element(node).map(drop) };
        let mut left = self.group(first, lists)?;
        for (sign, operand) in links {
            let right = self.group(operand, lists)?;
            self.relate(&left, *sign, &right, operand.at)?;
            left = right;
        }
        Ok(())
    }

    /// Calls an element that is known by `name` as the user spelt it, as in `{1, 2}`, unless it was spelt before.
    pub(super) fn spell(&mut self, name: &str, spelling: &str) {
        if let Some(&number) = self.numbers.get(name)
            && !self.numbers.contains_key(spelling)
            && is_name(spelling)
            && spelling.len() <= MAX_NAME_BYTES
            && self.elements[number as usize].0 == name
        {
            self.elements[number as usize].0 = spelling.to_owned();
        }
    }

    /// The elements, each with the byte at which it first stands.
    pub(super) fn elements(&self) -> impl ExactSizeIterator<Item = (&str, usize)> + Clone {
        self.elements.iter().map(|(name, at)| (name.as_str(), *at))
    }

    /// Adds the elements that lack a relation, given that there are `count`, numbered from 0 or else from 1.
    pub(super) fn fill_up_to(mut self, count: usize, at: usize) -> Result<Self, Misread> {
        let first = usize::from(!self.numbers.contains_key("0"));
        let is_counted = |name: &str| {
            name.parse().is_ok_and(|number: usize| number.to_string() == name && number - first < count)
        };
        if let Some((name, at)) = self.elements().find(|(name, _)| !is_counted(name)) {
            return fault_at(at, RelationFault::Unlisted(excerpt(name)));
        }
        if count > MAX_NAMED_LETTERS {
            return fault_at(at, RelationFault::TooManyElements);
        }
        (first..first + count).try_for_each(|number| self.named(&number.to_string(), at).map(drop))?;
        Ok(self)
    }

    /// The names in their natural order, and for each element its place among them.
    fn sorted_names(&mut self) -> Result<(Vec<String>, Vec<u32>), Misread> {
        if self.elements.is_empty() {
            return Err(RelationFault::Empty.into());
        }
        let mut ranks = vec![0; self.elements.len()];
        let sorted = self.elements.iter().enumerate().sorted_by(|a, b| natural_order(&a.1.0, &b.1.0));
        let name = |(rank, (number, (name, _))): (u32, (usize, &(String, usize)))| {
            ranks[number] = rank;
            name.clone()
        };
        let names = (0..).zip(sorted).map(name).collect_vec();
        if let Some((a, b)) = twins(&names) {
            self.remarks.add_unplaced(Remark::Twins(excerpt(a), excerpt(b)));
        }
        Ok((names, ranks))
    }
}

/// Whether `node` is a list or a set that could stand for its members.
pub(super) fn is_group(node: &Node<'_>) -> bool {
    matches!(node.bracket(), Some(Bracket::Square | Bracket::Brace))
}

/// A poset or a graph.
pub trait Structure: PartialEq + Send + Sized + 'static {
    const IS_GRAPH: bool;

    fn of_relations(relations: RelationSet) -> Result<Noted<Self>, Misread>;
}

impl Structure for Poset {
    const IS_GRAPH: bool = false;

    fn of_relations(mut set: RelationSet) -> Result<Noted<Self>, Misread> {
        let (names, ranks) = set.sorted_names()?;
        let mut pairs = Vec::with_capacity(set.relations.len());
        for (left, sign, right, at) in set.relations {
            let (left, right) = (ranks[left as usize] as usize, ranks[right as usize] as usize);
            match sign.direction {
                Direction::None => return fault_at(at, RelationFault::Undirected),
                _ if left == right && !sign.is_strict => {}
                Direction::Up => pairs.push((left, right)),
                Direction::Down => pairs.push((right, left)),
            }
        }
        Ok(Noted { value: Poset::new(names, pairs).map_err(RelationFault::from)?, remarks: set.remarks })
    }
}

impl Structure for Graph {
    const IS_GRAPH: bool = true;

    fn of_relations(mut set: RelationSet) -> Result<Noted<Self>, Misread> {
        let (names, ranks) = set.sorted_names()?;
        if let Some(&(vertex, .., at)) = set.relations.iter().find(|relation| relation.0 == relation.2) {
            return fault_at(at, RelationFault::Loop(excerpt(&set.elements[vertex as usize].0)));
        }
        let edges =
            set.relations.iter().map(|&(left, _, right, _)| [ranks[left as usize], ranks[right as usize]]);
        Ok(Noted { value: Graph::new(names, &edges.collect_vec()), remarks: set.remarks })
    }
}
