//! `shellcount facets`: the facets as they were read or built.

use crate::answer::Answer;
use crate::batch::answer_each;
use crate::context::Context;
use crate::failure::{Failure, Status};
use crate::input::InputArgs;

const EXAMPLES: &str = "\
Examples:
  shellcount facets cb:3,2,2
  shellcount facets pasted.txt";

/// List the facets, with the numbers that the other commands use
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Debug, thiserror::Error)]
#[error("this input is not a complex, so it has no facets")]
struct NotAComplex;

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    answer_each(&args.input, context, |entry, _| {
        let complex = entry.problem.sets().ok_or_else(|| Failure::input(NotAComplex))?;
        let names = |facet: &Vec<_>| facet.iter().map(|&vertex| complex.vertex_name(vertex)).collect();
        let facets: Vec<Vec<_>> = complex.facets().iter().map(names).collect();
        let lines = (1..).zip(&facets).map(|(number, facet)| format!("{number}: {}\n", facet.join(" ")));
        Ok(Answer::block(lines.collect::<String>()).field("facets", facets))
    })
}
