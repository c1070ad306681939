//! The results file: JSON lines, a header first, only ever appended to.

use std::fs::{self, File};
use std::io::{BufWriter, Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use rustix::fs::{FlockOperation, flock};
use rustix::io::Errno;
use serde::{Deserialize, Serialize};

use super::{Entrant, Record, Results, Settings};

const FORMAT: &str = "varsmt-regression";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Header {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Line {
    Settings(Settings),
    Solver(Entrant),
    Result(Record),
}

/// Reads results files, and merges them.
pub fn read(paths: &[PathBuf]) -> Result<Results> {
    let mut merged: Option<Results> = None;
    for path in paths {
        let results = fs::read(path)
            .map_err(anyhow::Error::from)
            .and_then(|text| parse(&text))
            .with_context(|| format!("cannot read the results in {path:?}"))?;
        match &mut merged {
            Some(merged) => {
                merged.merge(results).with_context(|| format!("cannot merge {path:?}"))?
            }
            None => merged = Some(results),
        }
    }
    merged.context("no results file was given")
}

pub fn write(results: &Results, path: &Path) -> Result<()> {
    let mut out = BufWriter::new(File::create(path)?);
    out.write_all(&preamble(results.settings)?)?;
    let solvers = results.solvers.iter().cloned().map(Line::Solver);
    for line in solvers.chain(results.records().cloned().map(Line::Result)) {
        out.write_all(&encode(&line)?)?;
    }
    Ok(out.flush()?)
}

/// A results file that a run adds to. It is locked against other runs.
pub struct Journal(File);

impl Journal {
    /// Opens or makes the file, and returns the results that it holds. `fresh` discards them.
    pub fn open(path: &Path, wanted: &Results, fresh: bool) -> Result<(Journal, Results)> {
        let mut file = File::options().read(true).append(true).create(true).open(path)?;
        // Some network file systems have no locks; the run goes on without.
        if flock(&file, FlockOperation::NonBlockingLockExclusive) == Err(Errno::WOULDBLOCK) {
            bail!("another run is writing to it");
        }
        let mut text = Vec::new();
        file.read_to_end(&mut text)?;
        let preamble = preamble(wanted.settings)?;
        let is_unused = preamble.starts_with(&text);
        let mut results = Results::new(wanted.settings);
        if is_unused || fresh && parse(&text).is_ok() {
            file.set_len(0)?;
            file.write_all(&preamble)?;
        } else {
            results = parse(&text)?;
            results.require_settings(wanted.settings).context("--fresh would start it anew")?;
            file.set_len(whole_lines(&text).len() as u64)?;
        }
        for solver in &wanted.solvers {
            if results.enter(solver).context("--fresh would start it anew")? {
                file.write_all(&encode(&Line::Solver(solver.clone()))?)?;
            }
        }
        Ok((Journal(file), results))
    }

    pub fn append(&mut self, record: &Record) -> Result<()> {
        Ok(self.0.write_all(&encode(&Line::Result(record.clone()))?)?)
    }
}

fn encode(line: &impl Serialize) -> Result<Vec<u8>> {
    let mut text = serde_json::to_vec(line)?;
    text.push(b'\n');
    Ok(text)
}

fn preamble(settings: Settings) -> Result<Vec<u8>> {
    let header = Header { format: FORMAT.to_owned(), version: VERSION };
    Ok([encode(&header)?, encode(&Line::Settings(settings))?].concat())
}

/// A last line without its end was torn by a crash, and does not count.
fn whole_lines(text: &[u8]) -> &[u8] {
    &text[..text.iter().rposition(|&byte| byte == b'\n').map_or(0, |last| last + 1)]
}

fn parse(text: &[u8]) -> Result<Results> {
    let mut lines = whole_lines(text).split_inclusive(|&byte| byte == b'\n');
    let header = lines.next().and_then(|line| serde_json::from_slice::<Header>(line).ok());
    let Header { version, .. } =
        header.filter(|header| header.format == FORMAT).context("it is not a results file")?;
    ensure!(version == VERSION, "it has version {version}, and this program reads {VERSION}");
    let mut results: Option<Results> = None;
    for (line, number) in lines.zip(2..) {
        let line =
            serde_json::from_slice(line).with_context(|| format!("line {number} is damaged"))?;
        match (line, &mut results) {
            (Line::Settings(settings), None) => results = Some(Results::new(settings)),
            (Line::Solver(solver), Some(results)) => _ = results.enter(&solver)?,
            (Line::Result(record), Some(results))
                if results.solvers.iter().any(|solver| solver.name == record.solver) =>
            {
                results.insert(record);
            }
            _ => bail!("line {number} is out of place"),
        }
    }
    results.context("it has no settings")
}
