//! The commands, one a file.

mod count;
mod facets;
mod rows;

use clap::Subcommand;

use crate::context::Context;
use crate::failure::{Failure, Status};

#[derive(Subcommand)]
pub enum Command {
    Rows(rows::Args),
    Count(count::Args),
    Facets(facets::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> Result<Status, Failure> {
        match self {
            Self::Rows(args) => rows::run(args, context),
            Self::Count(args) => count::run(args, context),
            Self::Facets(args) => facets::run(args, context),
        }
    }
}
