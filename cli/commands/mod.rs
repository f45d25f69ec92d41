//! The commands, one a file.

mod facets;

use clap::Subcommand;

use crate::context::Context;
use crate::failure::{Failure, Status};

#[derive(Subcommand)]
pub enum Command {
    Facets(facets::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> Result<Status, Failure> {
        match self {
            Self::Facets(args) => facets::run(args, context),
        }
    }
}
