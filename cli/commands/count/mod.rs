//! `shellcount count`: the exact number of shellings, or of the full words of another language.

mod local;
mod options;

use std::time::Instant;

use clap::ValueEnum;
use num_bigint::BigUint;
use serde_json::{Map, Value};
use shellcount_common::problem::Problem;
use shellcount_common::search::{Options, Pin, Plan, Tally};

use self::local::LocalArgs;
use self::options::SearchArgs;
use crate::answer::Answer;
use crate::batch::answer_each;
use crate::context::Context;
use crate::failure::{Failure, Status};
use crate::input::InputArgs;
use crate::remote::{RemoteArgs, Remotely};

const EXAMPLES: &str = "\
Examples:
  shellcount count cb:4,3,2,1
  shellcount count sphere.facets --by first
  shellcount count cb:5,5,5 --memory 2G --checkpoint cb555
  shellcount count cb:6,5,4 --access jobs/access.json";

/// Count the shellings exactly
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
    /// Also count the shellings that begin, or end, with each facet
    #[arg(long, value_name = "END")]
    by: Option<End>,
    #[command(flatten)]
    search: SearchArgs,
    #[command(flatten)]
    local: LocalArgs,
    #[command(flatten)]
    remote: RemoteArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum End {
    First,
    Last,
}

/// What was found for one input.
struct Counted {
    tally: Tally,
    symmetries: BigUint,
    /// With `--by`, the count for each letter.
    by_letter: Vec<BigUint>,
}

#[derive(Debug, thiserror::Error)]
#[error("--checkpoint and --scratch are for a count on this machine. A coordinator keeps its jobs by itself")]
struct NotLocal;

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let remote = args.remote.remote()?;
    if remote.is_some() && (args.local.checkpoint.is_some() || args.local.scratch.is_some()) {
        return Err(Failure::input(NotLocal));
    }
    answer_each(&args.input, context, |entry, context| {
        let (start, problem) = (Instant::now(), &entry.problem);
        let (options, plan) = args.counts(problem, context)?;
        let name = entry.name.clone().unwrap_or_else(|| args.input.name());
        let mut counts = match remote
            .as_ref()
            .map(|remote| remote.count(&name, problem, &options, context))
            .transpose()?
        {
            Some(Remotely::Detached(answer)) => return Ok(answer),
            Some(Remotely::Done(counts)) => counts.into_iter().map(Counted::from).collect(),
            None => args.count_here(problem, options, context)?,
        };
        let counted = match plan {
            Some(plan) => by_letter(&plan, counts)?,
            None => counts.swap_remove(0),
        };
        Ok(args.answer(problem, &counted, start.elapsed().as_secs_f64()))
    })
}

impl From<(Tally, BigUint)> for Counted {
    fn from((tally, symmetries): (Tally, BigUint)) -> Self {
        Self { tally, symmetries, by_letter: Vec::new() }
    }
}

/// Puts together the counts for the orbits of a plan's group.
fn by_letter(plan: &Plan, counts: Vec<Counted>) -> Result<Counted, Failure> {
    let (mut tally, mut by_letter) = (Tally::default(), vec![BigUint::ZERO; plan.problem().letters()]);
    for (orbit, pinned) in plan.group().orbits().into_iter().zip(counts) {
        orbit.iter().for_each(|&letter| by_letter[letter].clone_from(&pinned.tally.count));
        tally += &pinned.tally;
    }
    tally.count = by_letter.iter().sum();
    plan.check(&tally.count)?;
    Ok(Counted { tally, symmetries: plan.group().order(), by_letter })
}

impl Args {
    /// The counts to make. With `--by`, letters that a symmetry exchanges have the same count, so there is
    /// one for each orbit of the plan's group.
    fn counts(&self, problem: &Problem, context: &Context) -> Result<(Vec<Options>, Option<Plan>), Failure> {
        let options = self.search.options();
        let Some(end) = self.by else { return Ok((vec![options], None)) };
        let plan = Plan::new(problem.clone(), options.clone(), &context.stop)?;
        let pin = if end == End::First { Pin::First } else { Pin::Last };
        let pinned = |orbit: &Vec<_>| Options { pin: Some(pin(orbit[0])), ..options.clone() };
        Ok((plan.group().orbits().iter().map(pinned).collect(), Some(plan)))
    }

    fn count_here(
        &self,
        problem: &Problem,
        counts: Vec<Options>,
        context: &Context,
    ) -> Result<Vec<Counted>, Failure> {
        let count = |options| self.local.count(problem, options, context);
        counts
            .into_iter()
            .map(|options| count(options).map(|(plan, tally)| (tally, plan.group().order()).into()))
            .collect()
    }

    fn answer(&self, problem: &Problem, counted: &Counted, seconds: f64) -> Answer {
        let count = counted.tally.count.to_string();
        let by_letter = || {
            counted
                .by_letter
                .iter()
                .enumerate()
                .map(|(letter, count)| (problem.letter_name(letter), count.to_string()))
        };
        let answer = match self.by {
            None => Answer::new(&count),
            Some(_) => Answer::block(
                by_letter().map(|(name, count)| format!("{name}: {count}\n")).collect::<String>()
                    + "total: "
                    + &count,
            ),
        };
        let answer = answer
            .field("count", count)
            .field("facets", problem.letters())
            .field("states", counted.tally.total_states())
            .field("symmetries", group_order(&counted.symmetries))
            .field("seconds", (seconds * 1000.0).round() / 1000.0);
        let Some(end) = self.by else { return answer };
        let counts: Map<_, _> = by_letter().map(|(name, count)| (name, count.into())).collect();
        answer.field(if end == End::First { "by_first" } else { "by_last" }, counts)
    }
}

/// A JSON number while every reader keeps that exact, and a decimal string past 2^53.
fn group_order(order: &BigUint) -> Value {
    u64::try_from(order)
        .ok()
        .filter(|&order| order <= 1 << 53)
        .map_or_else(|| order.to_string().into(), Value::from)
}
