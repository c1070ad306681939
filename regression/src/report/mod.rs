//! Reports on results: a table on the terminal, and files for people and programs.

mod csv;
mod html;
mod junit;
mod plot;
mod summary;
mod terminal;

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};

use crate::results::{Record, Results};

#[derive(clap::Args)]
#[command(next_help_heading = "Reports")]
pub struct Reports {
    /// Write the table of families as CSV
    #[arg(long, value_name = "FILE")]
    csv: Option<PathBuf>,
    /// Write a CSV row for each solver on each script
    #[arg(long, value_name = "FILE")]
    runs_csv: Option<PathBuf>,
    /// Write JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Write one self-contained HTML page, with plots
    #[arg(long, value_name = "FILE")]
    html: Option<PathBuf>,
    /// Write the plots into a folder, as SVG files
    #[arg(long, value_name = "FOLDER")]
    plots: Option<PathBuf>,
    /// List every run, and not only wrong answers and errors
    #[arg(short, long)]
    verbose: bool,
    /// Count every unsolved script as a failure
    #[arg(long)]
    require_solved: bool,
}

impl Reports {
    /// Prints the table, writes the files asked for, and gives the exit code.
    pub fn publish(&self, results: &Results) -> Result<ExitCode> {
        print(&terminal::render(results, self.verbose, self.require_solved))?;
        if let Some(path) = &self.csv {
            save(path, csv::families(results)?)?;
        }
        if let Some(path) = &self.runs_csv {
            save(path, csv::runs(results)?)?;
        }
        if let Some(path) = &self.junit {
            save(path, junit::render(results, self.require_solved))?;
        }
        if let Some(path) = &self.html {
            save(path, html::render(results))?;
        }
        if let Some(folder) = &self.plots {
            save(&folder.join("cactus.svg"), plot::cactus(results).0)?;
            for (rival, plot) in plot::scatters(results) {
                save(&folder.join(format!("scatter-{}.svg", rival.replace('/', "_"))), plot.0)?;
            }
        }
        let falls_short = self.require_solved && !results.records().all(Record::is_solved);
        Ok(ExitCode::from(u8::from(results.has_wrong_answer() || falls_short)))
    }
}

fn save(path: &Path, contents: impl AsRef<[u8]>) -> Result<()> {
    path.parent()
        .map_or(Ok(()), fs::create_dir_all)
        .and_then(|()| fs::write(path, contents))
        .with_context(|| format!("cannot write {path:?}"))
}

/// Prints lines in which names cannot steer the terminal. A reader that has left is no failure.
pub fn print(text: &str) -> io::Result<()> {
    match io::stdout().write_all(printable(text).as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome,
    }
}

/// Replaces the characters that terminals obey, and that XML forbids even when escaped.
fn printable(text: &str) -> String {
    text.replace(
        |c: char| c.is_control() && c != '\n' || matches!(c, '\u{fffe}' | '\u{ffff}'),
        "\u{fffd}",
    )
}

pub fn duration(seconds: f64) -> String {
    if seconds < 1.0 { format!("{:.1} ms", seconds * 1e3) } else { format!("{seconds:.2} s") }
}
