//! Working out the records of the atlas.

use std::path::Path;
use std::time::{Duration, Instant};

use num_bigint::BigUint;
use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rand::seq::SliceRandom;
use shellcount_core::complex::Complex;
use shellcount_core::problem::Problem;
use shellcount_core::property::Property;
use shellcount_decide::Decision;
use shellcount_engine::search::{MAX_LETTERS, Options, Plan, Tally};
use shellcount_explore::Magnitude;
use shellcount_formats::read::{self, Request};

use super::{AtlasError, AtlasFile, Record, Status};
use crate::count::LocalCounter;
use crate::property::{self, Outcome, SearchEnd};
use crate::{Environment, Error, estimate, verdict};

/// The file is written again when this much work would be lost in a crash.
const SAVE_INTERVAL: Duration = Duration::from_secs(1);

/// The note of a record whose estimate is left out.
const UNRELIABLE: &str = "The samples are too uneven to trust.";

/// Which complexes are worth counting.
#[derive(Clone, Copy, Debug)]
pub struct Budget {
    /// Every shellable complex with at most this many facets is counted, whatever it takes.
    pub facets: usize,
    /// A larger one is counted if it is forecast to have at most this many states.
    pub states: f64,
    /// How long to try to decide a complex, or to count one of the larger ones.
    pub patience: Duration,
    /// The work for each estimate, as in [`estimate::Request`].
    pub effort: f64,
}

/// Makes the second count of a named problem on a cluster.
pub type Recount<'a, E> = &'a dyn Fn(&str, &Problem) -> Result<Tally, E>;

/// Fills in an atlas. `E` is the caller's error, which a second count on a cluster may give.
pub struct Tabulator<'a, E> {
    /// Which complexes to count.
    pub budget: Budget,
    /// Makes the first count of each, and the second unless there is a cluster.
    pub counter: LocalCounter<'a>,
    /// Makes the second count, if there is a cluster.
    pub recount: Option<Recount<'a, E>>,
    /// What the work on this machine may use.
    pub environment: Environment,
}

impl<E: From<AtlasError> + From<Error>> Tabulator<'_, E> {
    /// Adds what the budget allows to the record of each family. The file is saved also after an error.
    pub fn update(&self, families: &[String], file: &mut AtlasFile) -> Result<(), E> {
        let mut saved = Instant::now();
        let outcome = families.iter().try_for_each(|family| {
            let old = file.record(family).cloned();
            let record = match old {
                Some(old) if self.is_final(&old) => without_unreliable_estimate(old),
                Some(Record { vertex_decomposable, extendable, .. }) => {
                    Record { vertex_decomposable, extendable, ..self.work_out(family)? }
                }
                None => self.work_out(family)?,
            };
            // The count is kept even if the run is stopped while it decides the properties.
            file.put(record.clone());
            file.put(self.with_properties(record)?);
            if saved.elapsed() > SAVE_INTERVAL {
                file.save()?;
                saved = Instant::now();
                tracing::info!("done up to {family}");
            }
            Ok(())
        });
        file.save()?;
        outcome
    }

    /// Whether the budget could add nothing to the record's count.
    fn is_final(&self, record: &Record) -> bool {
        match record.status {
            Status::Counted | Status::NotShellable => true,
            Status::Open => record.facets > self.budget.facets && record.state_count() > self.budget.states,
            Status::Undecided => false,
        }
    }

    fn work_out(&self, family: &str) -> Result<Record, E> {
        let complex = read_complex(family)?;
        let (record, problem) = (Record::undecided(family, &complex), Problem::Shellings(complex.clone()));
        let decision = verdict::decide(&problem, &self.environment.with_timeout(self.budget.patience))?;
        self.check_stop()?;
        match decision {
            Decision::Undecided(_) => Ok(record),
            Decision::No(reason) => {
                let note = Some(reason.to_string());
                Ok(Record { status: Status::NotShellable, count: Some("0".into()), note, ..record })
            }
            Decision::Yes(_) => {
                self.count_or_estimate(&problem, &complex, Record { status: Status::Open, ..record })
            }
        }
    }

    /// Fills in the properties that are not known yet. Both imply that the complex is shellable.
    fn with_properties(&self, mut record: Record) -> Result<Record, E> {
        match (record.status, record.vertex_decomposable, record.extendable) {
            (Status::NotShellable, ..) => {
                return Ok(Record { vertex_decomposable: Some(false), extendable: Some(false), ..record });
            }
            (Status::Undecided, ..) | (_, Some(_), Some(_)) => return Ok(record),
            _ => {}
        }
        let (complex, patience) = (read_complex(&record.complex)?, self.budget.patience);
        let holds = |verdict: Outcome| verdict.ok().map(|evidence| evidence.holds());
        if record.vertex_decomposable.is_none() {
            let limited = self.environment.with_timeout(patience);
            record.vertex_decomposable =
                holds(property::decide(&complex, Property::VertexDecomposable, &self.counter, &limited)?);
        }
        if record.extendable.is_none() {
            // The search costs about as much as a count, so it has the same budget.
            let is_small = record.facets <= self.budget.facets;
            let environment =
                if is_small { self.environment.clone() } else { self.environment.with_timeout(patience) };
            let is_affordable =
                is_small || (record.status == Status::Counted && record.state_count() <= self.budget.states);
            let search = |problem: &Problem, options| {
                if is_affordable {
                    property::search_here(problem, options, &self.counter, &environment)
                } else {
                    Ok(SearchEnd::Stopped)
                }
            };
            record.extendable = holds(property::extendable(&complex, false, &environment, search)?);
        }
        self.check_stop()?;
        Ok(record)
    }

    fn count_or_estimate(&self, problem: &Problem, complex: &Complex, record: Record) -> Result<Record, E> {
        let (budget, environment) = (self.budget, &self.environment);
        if record.facets <= budget.facets {
            return self.confirm(complex, &self.count_here(&record.complex, problem, environment)?, record);
        }
        if record.facets > MAX_LETTERS {
            return Ok(Record {
                note: Some("It has too many facets to count or estimate.".into()),
                ..record
            });
        }
        let plan = Plan::new(problem.clone(), Options::default(), &environment.stop).map_err(Error::from)?;
        let states = estimate::forecast(&plan, budget.effort, environment)?.total_states();
        if states <= budget.states {
            let limited = environment.with_timeout(budget.patience);
            match self.count_here(&record.complex, problem, &limited) {
                Ok(first) => return self.confirm(complex, &first, record),
                Err(_) if limited.stop.is_raised() => self.check_stop()?,
                Err(error) => return Err(error.into()),
            }
        }
        let estimate = estimate::sample(&plan, budget.effort, environment)?;
        // After a stop, the estimate would rest on fewer runs than the budget asks for.
        self.check_stop()?;
        let text = |number: Magnitude| number.to_string();
        Ok(without_unreliable_estimate(Record {
            states: Some(format!("{states:.1e}")),
            estimate: estimate.high.map(|_| text(estimate.mean)),
            low: estimate.high.map(|_| text(estimate.low)),
            high: estimate.high.map(text),
            note: estimate.is_uneven.then(|| UNRELIABLE.into()),
            ..record
        }))
    }

    /// Counts again, with the facets shuffled. That changes the representatives, the parts and the hashes.
    fn confirm(&self, complex: &Complex, first: &Tally, record: Record) -> Result<Record, E> {
        let mut facets = complex.facets().to_vec();
        facets.shuffle(&mut ChaCha8Rng::seed_from_u64(self.environment.seed));
        let (shuffled, name) =
            (Problem::Shellings(Complex::numbered(facets)), format!("{}, shuffled", record.complex));
        let second = match self.recount {
            None => self.count_here(&name, &shuffled, &self.environment)?,
            Some(recount) => recount(&name, &shuffled)?,
        };
        if first.count != second.count || first.count == BigUint::ZERO {
            let (first, second) = (first.count.clone(), second.count);
            return Err(AtlasError::Disagreement { family: record.complex, first, second }.into());
        }
        Ok(Record {
            status: Status::Counted,
            count: Some(first.count.to_string()),
            states: Some(first.total_states().to_string()),
            note: self.recount.is_some().then(|| "The second count was made on a cluster.".into()),
            ..record
        })
    }

    fn count_here(&self, name: &str, problem: &Problem, environment: &Environment) -> Result<Tally, Error> {
        let start = Instant::now();
        let tally = self.counter.search(problem, Options::default(), environment)?.tally;
        tracing::debug!("{name}: {} in {:.1?}", tally.count, start.elapsed());
        Ok(tally)
    }

    fn check_stop(&self) -> Result<(), Error> {
        Ok(self.environment.stop.check()?)
    }
}

/// Also serves the records of release 0.2.0, which gave an estimate beside this note.
fn without_unreliable_estimate(record: Record) -> Record {
    if record.note.as_deref() == Some(UNRELIABLE) {
        Record { estimate: None, low: None, high: None, ..record }
    } else {
        record
    }
}

fn read_complex(family: &str) -> Result<Complex, AtlasError> {
    match read::open(Path::new(family), Request::default())?.next().transpose()?.map(|entry| entry.problem) {
        Some(Problem::Shellings(complex)) => Ok(complex),
        _ => Err(AtlasError::NotAComplex(family.into())),
    }
}
