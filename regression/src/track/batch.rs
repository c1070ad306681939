//! Runs a solver on a script in a file.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::process::Stdio;

use anyhow::{Context, Result};

use super::transcript::Transcript;
use crate::process::{OUTPUT_LIMIT, Supervisor};
use crate::solver::Solver;

/// The solver writes to files, so that nothing in this process runs while it is timed.
pub fn run(supervisor: &Supervisor, solver: &Solver, script: &[u8]) -> Result<Transcript> {
    let mut input = tempfile::Builder::new().prefix("script-").suffix(".smt2").tempfile()?;
    input.write_all(script)?;
    let (stdout, stderr) = (tempfile::tempfile()?, tempfile::tempfile()?);
    let mut command = solver.command(Some(input.path()));
    command.stdin(Stdio::null()).stdout(stdout.try_clone()?).stderr(stderr.try_clone()?);
    let child = supervisor
        .start(&mut command, vec![stdout.try_clone()?, stderr.try_clone()?])
        .with_context(|| format!("cannot start {}", solver.name))?;
    let exit = supervisor.finish(child)?;
    Ok(Transcript { exit, output: read_back(stdout)?, diagnostics: read_back(stderr)? })
}

pub fn read_back(mut file: File) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    file.rewind()?;
    file.take(OUTPUT_LIMIT).read_to_end(&mut text)?;
    Ok(text)
}
