//! The `run` command: every solver on every benchmark, in parallel.

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use indicatif::{ProgressBar, ProgressStyle};

use crate::expected::ExpectedAnswers;
use crate::process::{Limits, Supervisor};
use crate::report::Reports;
use crate::results::file::Journal;
use crate::results::{Entrant, Record, Results, Settings, Track, Verdict};
use crate::solver::Solver;
use crate::suite::{self, Benchmark, Shard};
use crate::track::Arena;

#[derive(clap::Args)]
pub struct Run {
    /// Scripts, and folders to search for .smt2 files
    #[arg(required = true)]
    paths: Vec<PathBuf>,
    /// A solver to run; repeatable. The script's path is its last argument, or replaces {}
    #[arg(short, long = "solver", value_name = "[NAME=]COMMAND", required = true)]
    solvers: Vec<Solver>,
    /// The SMT-COMP track
    #[arg(long, value_enum, default_value = "single-query")]
    track: Track,
    /// The solver that validates models and cores
    #[arg(long, value_name = "[NAME=]COMMAND")]
    checker: Option<Solver>,
    /// The limit on wall-clock time, for each solver on each script
    #[arg(short, long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    timeout: Duration,
    /// The limit on resident memory, for a solver's processes together
    #[arg(short, long, value_name = "MIB", value_parser = clap::value_parser!(u64).range(1..1 << 40))]
    memory_limit: Option<u64>,
    /// How many solvers run at once [default: the number of cores]
    #[arg(short, long)]
    jobs: Option<NonZeroUsize>,
    /// A tab-separated table with the columns `file` and `answers`; repeatable
    #[arg(short, long, value_name = "TABLE")]
    expected: Vec<PathBuf>,
    /// Run only part I of N, from 1
    #[arg(long, value_name = "I/N")]
    shard: Option<Shard>,
    /// The results file. If it exists, the run resumes from it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Discard what the results file holds
    #[arg(long, requires = "output")]
    fresh: bool,
    #[command(flatten)]
    reports: Reports,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let duration = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    duration.filter(|duration| !duration.is_zero()).ok_or("expected a positive number of seconds")
}

impl Run {
    pub fn execute(&self) -> Result<ExitCode> {
        ensure!(
            self.track.needs_checker() == self.checker.is_some(),
            "--checker goes with the tracks model-validation and unsat-core, and they need it"
        );
        let mut benchmarks = suite::discover(&self.paths)?;
        if let Some(shard) = self.shard {
            benchmarks = shard.select(benchmarks);
        }
        let mut expected = ExpectedAnswers::default();
        for table in &self.expected {
            expected.load(table).with_context(|| format!("cannot use the table {table:?}"))?;
        }
        let (journal, results) = self.open_results()?;
        let pending = self.pending(&benchmarks, &results);
        let memory_bytes = self.memory_limit.map(|mib| mib << 20);
        let supervisor = &Supervisor::new(Limits { time: self.timeout, memory_bytes })?;
        let arena = Arena {
            track: self.track,
            checker: self.checker.as_ref(),
            expected: &expected,
            supervisor,
        };

        let ledger = Mutex::new(Ledger::new(journal, results, pending.len()));
        supervisor.supervise(|| self.work(&arena, &pending, &ledger))?;
        let Ledger { results, progress, skipped, .. } = ledger.into_inner().expect("no panic");
        progress.finish_and_clear();
        if let Some(signal) = supervisor.interruption() {
            let advice = if self.output.is_some() { "; the same command resumes" } else { "" };
            eprintln!("interrupted{advice}");
            return Ok(ExitCode::from(128 + signal));
        }
        if skipped > 0 {
            eprintln!("skipped {skipped} runs, on scripts with no check that suits the track");
        }
        let is_empty = results.benchmarks.is_empty() && self.shard.is_none();
        ensure!(!is_empty, "no script suits the track");
        self.reports.publish(&results)
    }

    fn open_results(&self) -> Result<(Option<Journal>, Results)> {
        let mut results = Results::new(Settings {
            track: self.track,
            timeout_seconds: self.timeout.as_secs_f64(),
            memory_limit_mib: self.memory_limit,
        });
        for Solver { name, command_line, .. } in &self.solvers {
            let entrant = Entrant { name: name.clone(), command: command_line.clone() };
            let is_new = results.enter(&entrant).unwrap_or(false);
            ensure!(
                is_new,
                "two solvers are called {name}; name them, as in --solver NAME=COMMAND"
            );
        }
        let Some(path) = &self.output else { return Ok((None, results)) };
        let (journal, results) = Journal::open(path, &results, self.fresh)
            .with_context(|| format!("cannot use the results file {path:?}"))?;
        Ok((Some(journal), results))
    }

    /// The solvers take turns, so that a change in the machine's load hits them alike.
    fn pending<'a>(&'a self, benchmarks: &'a [Benchmark], done: &Results) -> Vec<Job<'a>> {
        let all = benchmarks
            .iter()
            .flat_map(|benchmark| self.solvers.iter().map(move |s| (s, benchmark)));
        let (finished, pending): (Vec<_>, Vec<_>) =
            all.partition(|(solver, benchmark)| done.get(&benchmark.name, &solver.name).is_some());
        if !finished.is_empty() {
            eprintln!("resuming: {} runs are done, {} to go", finished.len(), pending.len());
        }
        pending
    }

    fn work(&self, arena: &Arena, jobs: &[Job], ledger: &Mutex<Ledger>) -> Result<()> {
        let next = AtomicUsize::new(0);
        let worker = || {
            while let Some((solver, benchmark)) = jobs.get(next.fetch_add(1, Ordering::SeqCst)) {
                let attempt = arena.attempt(solver, benchmark);
                if arena.supervisor.interruption().is_some() {
                    break;
                }
                attempt
                    .and_then(|record| ledger.lock().expect("no panic").add(record))
                    .inspect_err(|_| next.store(jobs.len(), Ordering::SeqCst))?;
            }
            Ok(())
        };
        let count = self.jobs.or(thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        thread::scope(|scope| {
            let workers: Vec<_> = (0..count.min(jobs.len())).map(|_| scope.spawn(worker)).collect();
            workers.into_iter().try_for_each(|worker| worker.join().expect("no panic"))
        })
    }
}

type Job<'a> = (&'a Solver, &'a Benchmark);

/// Where each result goes as it arrives.
struct Ledger {
    journal: Option<Journal>,
    results: Results,
    progress: ProgressBar,
    solved: usize,
    wrong: usize,
    skipped: usize,
}

impl Ledger {
    fn new(journal: Option<Journal>, results: Results, jobs: usize) -> Self {
        let style =
            ProgressStyle::with_template("{wide_bar} {pos}/{len}  {msg}  {elapsed}, {eta} to go");
        let progress = ProgressBar::new(jobs as u64).with_style(style.expect("it is well formed"));
        if !progress.is_hidden() {
            progress.enable_steady_tick(Duration::from_secs(1));
        }
        Ledger { journal, results, progress, solved: 0, wrong: 0, skipped: 0 }
    }

    fn add(&mut self, record: Option<Record>) -> Result<()> {
        self.progress.inc(1);
        let Some(record) = record else {
            self.skipped += 1;
            return Ok(());
        };
        if let Some(journal) = &mut self.journal {
            journal.append(&record).context("cannot write to the results file")?;
        }
        self.solved += usize::from(record.is_solved());
        if record.verdict == Verdict::Wrong {
            self.wrong += 1;
            self.progress.println(record.to_string());
        }
        self.progress.set_message(format!("{} solved, {} wrong", self.solved, self.wrong));
        self.results.insert(record);
        Ok(())
    }
}
