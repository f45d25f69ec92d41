//! The `shellcount` binary: arguments, output and progress, over the libraries that do the work.

mod answer;
mod args;
mod batch;
mod commands;
mod context;
mod failure;
mod input;
mod limits;
mod logging;
mod orders;
mod output;
mod prefix;
mod progress;
#[cfg_attr(not(feature = "cluster"), path = "no_cluster.rs")]
mod remote;
mod report;
mod signals;
mod target;

use std::process::ExitCode;

use clap::Parser;

use crate::commands::Cli;
use crate::context::Context;

fn main() -> ExitCode {
    let Cli { command, options } = Cli::parse();
    shellcount_allocator::tune(command.is_worker());
    logging::start(options.log_format, options.quiet, options.verbose);
    let status = Context::new(&options).and_then(|context| command.run(&context));
    status.unwrap_or_else(|failure| failure.report()).into()
}
