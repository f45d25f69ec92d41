//! The commands, one a file.

mod count;
mod decide;
mod draw;
mod enumerate;
mod estimate;
mod facets;
mod info;
mod rows;
mod sample;
mod verify;

use clap::Subcommand;

use crate::context::Context;
use crate::failure::{Failure, Status};

#[derive(Subcommand)]
pub enum Command {
    Rows(rows::Args),
    Count(count::Args),
    Decide(decide::Args),
    Verify(verify::Args),
    Info(info::Args),
    Enumerate(enumerate::Args),
    Sample(sample::Args),
    Estimate(estimate::Args),
    Draw(draw::Args),
    Facets(facets::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> Result<Status, Failure> {
        match self {
            Self::Rows(args) => rows::run(args, context),
            Self::Count(args) => count::run(args, context),
            Self::Decide(args) => decide::run(args, context),
            Self::Verify(args) => verify::run(args, context),
            Self::Info(args) => info::run(args, context),
            Self::Enumerate(args) => enumerate::run(args, context),
            Self::Sample(args) => sample::run(args, context),
            Self::Estimate(args) => estimate::run(args, context),
            Self::Draw(args) => draw::run(args, context),
            Self::Facets(args) => facets::run(args, context),
        }
    }
}
