//! Into how many units a level is cut.
//!
//! A unit merges the states that it makes, and different units cannot. So more units move more bytes, up
//! to one record for every move. A level gets as few as keep every worker busy, each within its memory and
//! a few minutes.

use shellcount_proto::wire::Section;

use super::Tuning;
use super::job::Spent;
use super::sessions::Worker;

/// Each unit reads a part of every section of its level. Below this many states in a part, opening it
/// costs more than another worker gains.
const LEAST_PART_STATES: u64 = 256;
/// A level with fewer states is not cut at all, and its unit goes on until the search is wider.
const NARROW_STATES: u64 = 4096;
const MOST_UNITS: u64 = 1 << 14;
const LONGEST_UNIT_SECONDS: f64 = 120.0;
/// A unit's memory, in multiples of the stored size of its input.
const MEMORY_FACTOR: u64 = 8;

/// What the shards hold of a level.
#[derive(Default)]
pub(super) struct Stored {
    pub states: u64,
    bytes: u64,
    sections: u64,
}

impl FromIterator<Section> for Stored {
    fn from_iter<Sections: IntoIterator<Item = Section>>(sections: Sections) -> Self {
        sections.into_iter().fold(Self::default(), |sum, section| Self {
            states: sum.states.saturating_add(section.states),
            bytes: sum.bytes.saturating_add(section.bytes),
            sections: sum.sections + 1,
        })
    }
}

/// The workers that a round is cut for.
pub(super) struct Crew {
    /// How many units keep them all busy, if a larger worker takes several.
    places: u64,
    least_threads: u64,
    least_memory: u64,
}

impl Crew {
    pub fn of<'a>(workers: impl Iterator<Item = &'a Worker> + Clone) -> Self {
        let workers = workers.filter(|worker| !worker.leaving);
        let threads = workers.clone().map(|worker| u64::from(worker.threads));
        let least_threads = threads.clone().min().unwrap_or(1);
        Self {
            places: threads.map(|threads| (threads / least_threads).min(8)).sum::<u64>().max(1),
            least_threads,
            least_memory: workers.map(|worker| worker.memory).min().unwrap_or(0).max(1 << 20),
        }
    }
}

pub(super) struct Cut {
    pub units: u32,
    /// The slices into which each unit cuts its output.
    pub pieces: u32,
    /// If the level is narrow: the number of states above which a level no longer is.
    pub narrow: Option<u64>,
}

impl Cut {
    pub fn of(level: &Stored, crew: &Crew, spent: &Spent, tuning: &Tuning) -> Self {
        let wide = tuning.unit_states.unwrap_or(NARROW_STATES);
        let units = if tuning.unit_states.is_some() || level.states < wide {
            level.states.div_ceil(wide)
        } else {
            let core_seconds = level.states as f64 * spent.core_seconds / spent.states.max(1) as f64;
            let for_time = (core_seconds / crew.least_threads as f64 / LONGEST_UNIT_SECONDS).ceil() as u64;
            let for_memory = level.bytes.saturating_mul(MEMORY_FACTOR).div_ceil(crew.least_memory);
            let needed = for_time.max(for_memory).clamp(1, MOST_UNITS);
            // The next level will have a section from each of these units.
            let parts = level.states / LEAST_PART_STATES;
            let worthwhile = (parts / level.sections.max(1)).min(parts.isqrt());
            needed.next_multiple_of(crew.places).min(worthwhile.max(needed))
        };
        let units = units.clamp(1, MOST_UNITS) as u32;
        // If the next level has another number of units, they then share few pieces.
        let pieces = 4 * units.max(crew.places.min(8) as u32);
        Self { units, pieces, narrow: (level.states < wide).then_some(wide) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For a level whose states take 30 bytes and a microsecond each.
    fn units(states: u64, sections: u64, places: u64, least_memory: u64) -> u32 {
        let (level, crew) = (
            Stored { states, bytes: 30 * states, sections },
            Crew { places, least_threads: 1, least_memory },
        );
        let spent = Spent { states: 1_000_000, core_seconds: 1.0, ..Spent::default() };
        Cut::of(&level, &crew, &spent, &Tuning::default()).units
    }

    #[test]
    fn the_number_of_units_follows_the_size_of_the_level() {
        assert_eq!(
            [100, 100_000, 10_000_000_000].map(|states| units(states, 10, 1000, 1 << 40)),
            [1, 19, 1000]
        );
        assert_eq!(units(1_000_000, 2, 2, 1 << 40), 2);
    }

    #[test]
    fn a_unit_fits_its_workers_memory_and_a_few_minutes() {
        assert_eq!(units(1_000_000, 2, 2, 50_000_000), 6);
        assert_eq!(units(1_200_000_000, 2, 2, 1 << 50), 10);
    }
}
