//! The plan of a count: everything that is worked out once, and that all its units share.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};
use shellcount_core::problem::Problem;
use shellcount_core::row_table::RowTable;
use shellcount_core::rows::FailureType;
use shellcount_core::stop::Stop;
use shellcount_core::{Direction, Language};

use super::direction::cheaper_end;
use super::{Level, MAX_LETTERS, Method, Options, Pin, SearchError};
use crate::symmetry::{Group, Representatives};

const PLAN_VERSION: u8 = 1;

/// An alphabet this small has so few sets that a sweep's batches would stay empty.
const MAX_LETTERS_FOR_DEPTH_FIRST: usize = 12;

/// A problem, with all that has been settled about counting it.
#[derive(Clone, Serialize, Deserialize)]
pub struct Plan {
    problem: Problem,
    pub(super) setup: Setup,
}

/// The part of a plan that serves any language, stored or not.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Setup {
    pub(super) options: Options,
    pub(super) direction: Direction,
    pub(super) method: Method,
    pub(super) rows: RowTable,
    /// Fixes a pinned letter that is held back.
    pub(super) group: Group,
}

impl Setup {
    pub(super) fn new(
        language: &Arc<dyn Language>,
        options: Options,
        stop: &Stop,
    ) -> Result<Self, SearchError> {
        let letters = language.letters();
        if options.pin.is_some_and(|pin| pin.letter() >= letters) {
            return Err(SearchError::BadPlan);
        }
        let rows = RowTable::of(&**language, stop)?;
        let fitting =
            if letters <= MAX_LETTERS_FOR_DEPTH_FIRST { Method::DepthFirst } else { Method::BreadthFirst };
        let method = options.method.or(options.levels.map(|_| Method::BreadthFirst)).unwrap_or(fitting);
        let mut setup =
            Self { options, direction: Direction::Up, method, rows, group: Group::trivial(letters) };
        setup.direction = setup.options.direction.map_or_else(|| cheaper_end(language, &setup), Ok)?;
        if let Some(mut structure) = setup.options.symmetry.then(|| language.structure()).flatten() {
            if let Some(pin) = setup.options.pin.filter(|pin| pin.is_held_back(setup.direction)) {
                structure.fix(pin.letter());
            }
            setup.group = Group::of(&structure, stop);
        }
        stop.check()?;
        Ok(setup)
    }

    pub(super) fn middle(&self, language: &dyn Language) -> Option<Level> {
        let may_meet = self.options.split
            && self.options.pin.is_none()
            && (self.direction, self.method) == (Direction::Up, Method::BreadthFirst)
            && Representatives::are_unique(&self.group)
            && language.is_reversible();
        may_meet.then(|| Level::of(language.letters().div_ceil(2)))
    }

    /// The symmetries that keep the pinned letter in place act freely on the words counted, so their
    /// number divides the count.
    fn divisor(&self) -> BigUint {
        let orbit = |pin: Pin| self.group.orbits().into_iter().find(|orbit| orbit.contains(&pin.letter()));
        self.group.order() / self.options.pin.and_then(orbit).map_or(1, |orbit| orbit.len())
    }

    pub(super) fn check(&self, count: &BigUint) -> Result<(), SearchError> {
        let divisor = self.divisor();
        if count.is_multiple_of(&divisor) {
            return Ok(());
        }
        Err(SearchError::NotDivisible { count: count.clone(), divisor })
    }
}

impl Plan {
    /// Runs the e-algorithm, finds the symmetries, and settles what `options` leaves open.
    pub fn new(problem: Problem, options: Options, stop: &Stop) -> Result<Self, SearchError> {
        if problem.letters() > MAX_LETTERS {
            return Err(SearchError::TooManyLetters(problem.letters()));
        }
        let setup = Setup::new(&problem.language(), options, stop)?;
        Ok(Self { problem, setup })
    }

    /// What is counted.
    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// As the user gave them.
    pub fn options(&self) -> &Options {
        &self.setup.options
    }

    /// The end from which words are built.
    pub fn direction(&self) -> Direction {
        self.setup.direction
    }

    /// As the user chose it, or else as the plan did.
    pub fn method(&self) -> Method {
        self.setup.method
    }

    /// The symmetries that the search uses.
    pub fn group(&self) -> &Group {
        &self.setup.group
    }

    /// For a sphere, the level at which a count on one machine can end without expanding it, if it fits in memory.
    pub fn middle(&self) -> Option<Level> {
        self.setup.middle(&*self.problem.language())
    }

    /// A failure of type 1 to 3, which makes the count 0 with no search.
    pub fn verdict(&self) -> Option<FailureType> {
        self.setup.rows.failures().into_iter().next()
    }

    /// What the symmetries say that the count is a multiple of.
    pub fn divisor(&self) -> BigUint {
        self.setup.divisor()
    }

    /// Checks a finished count against the order of the group.
    pub fn check(&self, count: &BigUint) -> Result<(), SearchError> {
        self.setup.check(count)
    }

    /// Stands for all that gives a state its meaning. The other options only change which states are met.
    pub(super) fn owner(&self) -> u64 {
        let Fingerprint(hash) = Fingerprint::of(&(&self.problem, self.options().pin, self.direction()));
        u64::from_le_bytes(hash.as_chunks().0[0])
    }

    /// As the ledger stores it and workers fetch it.
    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_extend(self, vec![PLAN_VERSION]).expect("a plan holds nothing that cannot be serialised")
    }

    /// Checks the version and all invariants.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, SearchError> {
        let body = bytes.strip_prefix(&[PLAN_VERSION]).ok_or(SearchError::BadPlan)?;
        postcard::from_bytes(body).ok().filter(Self::is_well_formed).ok_or(SearchError::BadPlan)
    }

    fn is_well_formed(&self) -> bool {
        self.problem.is_well_formed() && {
            let letters = self.problem.letters();
            letters <= MAX_LETTERS
                && self.setup.rows.fits(letters)
                && self.setup.group.fits(letters)
                && self.options().pin.is_none_or(|pin| pin.letter() < letters)
        }
    }
}

/// A SHA-256 hash. It prints in hexadecimal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Fingerprint(pub [u8; 32]);

impl Fingerprint {
    /// Identifies an input: its letters in their order, and the names in it.
    pub fn of_input(problem: &Problem) -> Self {
        Self::of(problem)
    }

    /// Identifies a count: an input with its options.
    pub fn of_count(problem: &Problem, options: &Options) -> Self {
        Self::of(&(problem, options))
    }

    fn of(value: &impl Serialize) -> Self {
        let bytes = postcard::to_extend(value, Vec::new()).expect("inputs and options can be serialised");
        Self(Sha256::digest(bytes).into())
    }
}

impl fmt::Display for Fingerprint {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(formatter, "{byte:02x}"))
    }
}
