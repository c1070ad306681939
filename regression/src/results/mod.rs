//! What a run finds: its settings, its solvers, and a record for each solver on each benchmark.

pub mod file;

use std::collections::BTreeMap;
use std::fmt;

use anyhow::{Result, ensure};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Answer {
    Sat,
    Unsat,
    Unknown,
}

impl Answer {
    pub fn parse(word: &[u8]) -> Option<Answer> {
        [Answer::Sat, Answer::Unsat, Answer::Unknown]
            .into_iter()
            .find(|answer| answer.name().as_bytes() == word)
    }

    pub fn name(self) -> &'static str {
        match self {
            Answer::Sat => "sat",
            Answer::Unsat => "unsat",
            Answer::Unknown => "unknown",
        }
    }

    /// The first check to which one list says `sat` and the other `unsat`.
    pub fn first_conflict(left: &[Answer], right: &[Answer]) -> Option<usize> {
        let conflict = |(a, b)| a != b && ![a, b].contains(&&Answer::Unknown);
        left.iter().zip(right).position(conflict)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    Solved,
    Wrong,
    Unknown,
    Timeout,
    Memout,
    Error,
}

impl Verdict {
    pub const ALL: [Verdict; 6] =
        [Self::Solved, Self::Wrong, Self::Unknown, Self::Timeout, Self::Memout, Self::Error];

    pub fn name(self) -> &'static str {
        ["solved", "wrong", "unknown", "timeout", "memout", "error"][self as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "kebab-case")]
pub enum Track {
    /// The solver gets the whole script as a file
    SingleQuery,
    /// The solver gets a command at a time over a pipe
    Incremental,
    /// The checker validates the model of each `sat`
    ModelValidation,
    /// The checker validates the core of each `unsat`
    UnsatCore,
}

impl Track {
    pub fn needs_checker(self) -> bool {
        matches!(self, Track::ModelValidation | Track::UnsatCore)
    }
}

/// What must agree for results to be comparable.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub track: Track,
    pub timeout_seconds: f64,
    pub memory_limit_mib: Option<u64>,
}

impl fmt::Display for Settings {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let track = ["single query", "incremental", "model validation", "unsat core"];
        write!(out, "{} track, {} s, ", track[self.track as usize], self.timeout_seconds)?;
        match self.memory_limit_mib {
            Some(limit) => write!(out, "{limit} MiB"),
            None => write!(out, "no memory limit"),
        }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct Entrant {
    pub name: String,
    pub command: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Record {
    pub benchmark: String,
    pub solver: String,
    pub verdict: Verdict,
    pub answers: Vec<Answer>,
    pub expected: Vec<Answer>,
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    pub peak_bytes: Option<u64>,
    /// Whether the checker confirmed the model or core; absent where there was none to check.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub validated: Option<bool>,
    /// How many assertions the unsat core leaves out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub core_reduction: Option<usize>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub detail: String,
}

impl Record {
    /// The benchmark's folder.
    pub fn family(&self) -> &str {
        self.benchmark.rsplit_once('/').map_or(".", |(folder, _)| folder)
    }

    pub fn is_solved(&self) -> bool {
        self.verdict == Verdict::Solved
    }
}

impl fmt::Display for Record {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}: {} on {}", self.verdict.name(), self.solver, self.benchmark)?;
        if self.detail.is_empty() { Ok(()) } else { write!(out, ": {}", self.detail) }
    }
}

pub struct Results {
    pub settings: Settings,
    /// In the order in which they were given.
    pub solvers: Vec<Entrant>,
    /// By benchmark, and then by solver.
    pub benchmarks: BTreeMap<String, BTreeMap<String, Record>>,
}

impl Results {
    pub fn new(settings: Settings) -> Self {
        Results { settings, solvers: Vec::new(), benchmarks: BTreeMap::new() }
    }

    pub fn records(&self) -> impl Iterator<Item = &Record> {
        self.benchmarks.values().flat_map(BTreeMap::values)
    }

    pub fn get(&self, benchmark: &str, solver: &str) -> Option<&Record> {
        self.benchmarks.get(benchmark)?.get(solver)
    }

    /// Adds a record, in place of an earlier one unless that would hide a wrong answer.
    pub fn insert(&mut self, record: Record) {
        let by_solver = self.benchmarks.entry(record.benchmark.clone()).or_default();
        if by_solver.get(&record.solver).is_none_or(|old| old.verdict != Verdict::Wrong) {
            by_solver.insert(record.solver.clone(), record);
        }
    }

    /// Adds a solver, and says whether it is new.
    pub fn enter(&mut self, solver: &Entrant) -> Result<bool> {
        let Some(known) = self.solvers.iter().find(|known| known.name == solver.name) else {
            self.solvers.push(solver.clone());
            return Ok(true);
        };
        let Entrant { name, command } = solver;
        ensure!(known == solver, "the solver {name} is both `{}` and `{command}`", known.command);
        Ok(false)
    }

    pub fn require_settings(&self, other: Settings) -> Result<()> {
        ensure!(self.settings == other, "the settings differ: ({}) and ({other})", self.settings);
        Ok(())
    }

    pub fn merge(&mut self, other: Results) -> Result<()> {
        self.require_settings(other.settings)?;
        for solver in &other.solvers {
            self.enter(solver)?;
        }
        for record in other.benchmarks.into_values().flat_map(BTreeMap::into_values) {
            self.insert(record);
        }
        Ok(())
    }

    /// Where solvers contradict each other on a check whose answer is not known: one is wrong.
    pub fn disagreements(&self) -> Vec<Disagreement<'_>> {
        let mut found = Vec::new();
        for by_solver in self.benchmarks.values() {
            let records: Vec<_> =
                by_solver.values().filter(|r| r.verdict != Verdict::Wrong).collect();
            for (index, &left) in records.iter().enumerate() {
                found.extend(records[index + 1..].iter().filter_map(|&right| {
                    let check = Answer::first_conflict(&left.answers, &right.answers)?;
                    Some(Disagreement { records: [left, right], check })
                }));
            }
        }
        found
    }

    pub fn has_wrong_answer(&self) -> bool {
        self.records().any(|record| record.verdict == Verdict::Wrong)
            || !self.disagreements().is_empty()
    }
}

pub struct Disagreement<'a> {
    pub records: [&'a Record; 2],
    check: usize,
}

impl fmt::Display for Disagreement<'_> {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let [left, right] = self
            .records
            .map(|record| format!("{} says {}", record.solver, record.answers[self.check].name()));
        let benchmark = &self.records[0].benchmark;
        write!(out, "disagreement on {benchmark}: check {}: {left}, {right}", self.check + 1)
    }
}
