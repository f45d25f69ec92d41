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

const EXAMPLES: &str = "\
Examples:
  shellcount count cb:4,3,2,1
  shellcount count sphere.facets --by first
  shellcount count cb:5,5,5 --memory 2G --checkpoint cb555";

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

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    answer_each(&args.input, context, |entry, context| {
        let start = Instant::now();
        let counted = match args.by {
            None => args.count(&entry.problem, None, context)?,
            Some(end) => args.count_by(end, &entry.problem, context)?,
        };
        Ok(args.answer(&entry.problem, &counted, start.elapsed().as_secs_f64()))
    })
}

impl Args {
    fn count(&self, problem: &Problem, pin: Option<Pin>, context: &Context) -> Result<Counted, Failure> {
        let (plan, tally) = self.local.count(problem, Options { pin, ..self.search.options() }, context)?;
        Ok(Counted { tally, symmetries: plan.group().order(), by_letter: Vec::new() })
    }

    /// Letters that a symmetry exchanges have the same count, so one of each orbit is enough.
    fn count_by(&self, end: End, problem: &Problem, context: &Context) -> Result<Counted, Failure> {
        let plan = Plan::new(problem.clone(), self.search.options(), &context.stop)?;
        let (mut tally, mut by_letter) = (Tally::default(), vec![BigUint::ZERO; problem.letters()]);
        for orbit in plan.group().orbits() {
            let pin = if end == End::First { Pin::First(orbit[0]) } else { Pin::Last(orbit[0]) };
            let pinned = self.count(problem, Some(pin), context)?.tally;
            orbit.iter().for_each(|&letter| by_letter[letter].clone_from(&pinned.count));
            tally += &pinned;
        }
        tally.count = by_letter.iter().sum();
        plan.check(&tally.count)?;
        Ok(Counted { tally, symmetries: plan.group().order(), by_letter })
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
