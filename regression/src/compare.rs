//! The `compare` command: what got worse, and what got better, between two runs.

use std::path::PathBuf;
use std::process::ExitCode;
use std::slice;

use anyhow::{Result, ensure};

use crate::report::{duration, print};
use crate::results::{Answer, Record, Results, Verdict, file};

#[derive(clap::Args)]
pub struct Compare {
    /// The results file of the baseline
    old: PathBuf,
    /// The results file to judge
    new: PathBuf,
    /// A solved script that takes this many times as long is a regression
    #[arg(long, value_name = "FACTOR", default_value_t = 2.0)]
    slowdown: f64,
    /// Shorter times count as this long, since they are mostly noise
    #[arg(long, value_name = "SECONDS", default_value_t = 0.1)]
    floor: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Change {
    Wrong,
    Flipped,
    Lost,
    Slower,
    Gained,
    Faster,
}

impl Change {
    fn name(self) -> &'static str {
        ["wrong", "flipped", "lost", "slower", "gained", "faster"][self as usize]
    }

    fn is_regression(self) -> bool {
        self <= Change::Slower
    }
}

impl Compare {
    pub fn execute(&self) -> Result<ExitCode> {
        ensure!(self.slowdown > 1.0, "--slowdown must be more than 1");
        ensure!(self.floor > 0.0, "--floor must be more than 0");
        let old = file::read(slice::from_ref(&self.old))?;
        let new = file::read(slice::from_ref(&self.new))?;
        old.require_settings(new.settings)?;
        let pairs = pairs(&old, &new);
        ensure!(!pairs.is_empty(), "the runs have no solver and script in common");

        let mut changes: Vec<_> = pairs
            .iter()
            .filter_map(|&(old, new)| Some((self.change(old, new)?, old, new)))
            .collect();
        changes.sort_by_key(|&(change, ..)| change);
        let mut text = String::new();
        for (change, old, new) in &changes {
            let (name, before, after) = (change.name(), outcome(old), outcome(new));
            text += &format!("{name:7} {} on {}: {before} -> {after}\n", new.solver, new.benchmark);
        }
        let regressions = changes.iter().filter(|(change, ..)| change.is_regression()).count();
        text += &format!(
            "{} compared, {regressions} regressions, {} improvements; {} only in the old run, {} only in the new\n",
            pairs.len(),
            changes.len() - regressions,
            old.records().count() - pairs.len(),
            new.records().count() - pairs.len(),
        );
        if let Some(ratio) = self.mean_ratio(&pairs) {
            text += &format!("new time over old, geometric mean where both solve: {ratio:.2}\n");
        }
        if new.has_wrong_answer() {
            text += "the new run has a wrong answer\n";
        }
        print(&text)?;
        Ok(ExitCode::from(u8::from(regressions > 0 || new.has_wrong_answer())))
    }

    fn change(&self, old: &Record, new: &Record) -> Option<Change> {
        let is_flipped = Answer::first_conflict(&old.answers, &new.answers).is_some();
        match (old.is_solved(), new.is_solved()) {
            _ if new.verdict == Verdict::Wrong => Some(Change::Wrong),
            _ if is_flipped && old.verdict != Verdict::Wrong => Some(Change::Flipped),
            (true, false) => Some(Change::Lost),
            (false, true) => Some(Change::Gained),
            (true, true) if self.ratio(old, new) > self.slowdown => Some(Change::Slower),
            (true, true) if self.ratio(new, old) > self.slowdown => Some(Change::Faster),
            _ => None,
        }
    }

    fn ratio(&self, old: &Record, new: &Record) -> f64 {
        new.wall_seconds.max(self.floor) / old.wall_seconds.max(self.floor)
    }

    fn mean_ratio(&self, pairs: &[(&Record, &Record)]) -> Option<f64> {
        let solved = pairs.iter().filter(|(old, new)| old.is_solved() && new.is_solved());
        let logs: Vec<f64> = solved.map(|(old, new)| self.ratio(old, new).ln()).collect();
        (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
    }
}

/// Solvers are matched by name, unless each run has only one.
fn pairs<'a>(old: &'a Results, new: &'a Results) -> Vec<(&'a Record, &'a Record)> {
    let counterpart = |record: &Record| match (&old.solvers[..], new.solvers.len()) {
        ([only], 1) => old.get(&record.benchmark, &only.name),
        _ => old.get(&record.benchmark, &record.solver),
    };
    new.records().filter_map(|record| Some((counterpart(record)?, record))).collect()
}

fn outcome(record: &Record) -> String {
    format!("{} in {}", record.verdict.name(), duration(record.wall_seconds))
}
