//! Runs SMT-COMP-style suites on any SMT-LIB solver, and reports on them.

mod compare;
mod expected;
mod process;
mod report;
mod results;
mod run;
mod script;
mod solver;
mod suite;
mod syntax;
mod track;

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;

const EXIT_CODES: &str = "Exit codes: 0 on success; 1 on a wrong answer or a regression; \
                          2 if the command could not be carried out; 130 after Ctrl-C.";

#[derive(Parser)]
#[command(version, about, after_help = EXIT_CODES)]
enum Command {
    /// Run solvers on scripts, and report
    Run(Box<run::Run>),
    /// Report on results files
    Report {
        /// Results files with the same settings
        #[arg(required = true)]
        files: Vec<PathBuf>,
        #[command(flatten)]
        reports: report::Reports,
    },
    /// Compare a run with an earlier one
    Compare(compare::Compare),
    /// Join results files, such as those of shards, into one
    Merge {
        /// Results files with the same settings
        #[arg(required = true)]
        files: Vec<PathBuf>,
        /// The file to write
        #[arg(short, long, value_name = "FILE")]
        output: PathBuf,
    },
}

fn execute(command: Command) -> Result<ExitCode> {
    match command {
        Command::Run(run) => run.execute(),
        Command::Report { files, reports } => reports.publish(&results::file::read(&files)?),
        Command::Compare(compare) => compare.execute(),
        Command::Merge { files, output } => {
            results::file::write(&results::file::read(&files)?, &output)
                .with_context(|| format!("cannot write {output:?}"))?;
            Ok(ExitCode::SUCCESS)
        }
    }
}

fn main() -> ExitCode {
    execute(Command::parse()).unwrap_or_else(|error| {
        eprintln!("error: {error:#}");
        ExitCode::from(2)
    })
}
