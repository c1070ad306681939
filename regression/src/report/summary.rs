//! Scores by family and solver: the table that each kind of report shows.

use std::collections::BTreeMap;

use crate::results::{Answer, Record, Results, Track, Verdict};

/// One solver's records on one family.
pub struct Score<'a> {
    /// `None` for all families together.
    pub family: Option<&'a str>,
    pub solver: &'a str,
    pub records: Vec<&'a Record>,
}

impl Score<'_> {
    pub fn count(&self, verdict: Verdict) -> usize {
        self.records.iter().filter(|record| record.verdict == verdict).count()
    }

    /// The time on solved scripts.
    pub fn solved_seconds(&self) -> f64 {
        let solved = self.records.iter().filter(|record| record.is_solved());
        solved.fold(0.0, |sum, record| sum + record.wall_seconds)
    }

    /// The sum of the times, with twice the limit for each script that is not solved.
    pub fn par2(&self, timeout: f64) -> f64 {
        let unsolved = self.records.len() - self.count(Verdict::Solved);
        self.solved_seconds() + 2.0 * timeout * unsolved as f64
    }

    /// The figures under `headings`.
    pub fn cells(&self, results: &Results) -> Vec<String> {
        let mut counts = vec![self.records.len()];
        counts.extend(Verdict::ALL.map(|verdict| self.count(verdict)));
        let sound = || self.records.iter().filter(|record| record.verdict != Verdict::Wrong);
        for (_, measure) in track_measures(results.settings.track) {
            counts.push(sound().map(|record| measure(record)).sum());
        }
        let times = [self.solved_seconds(), self.par2(results.settings.timeout_seconds)];
        counts.iter().map(usize::to_string).chain(times.map(|time| format!("{time:.3}"))).collect()
    }
}

/// The headings of a score's figures.
pub fn headings(results: &Results) -> Vec<&'static str> {
    let mut headings = vec!["scripts"];
    headings.extend(Verdict::ALL.map(Verdict::name));
    headings.extend(track_measures(results.settings.track).iter().map(|&(heading, _)| heading));
    headings.extend(["time (s)", "PAR-2 (s)"]);
    headings
}

type Measure = (&'static str, fn(&Record) -> usize);

/// What SMT-COMP counts in a track, beyond solved scripts.
fn track_measures(track: Track) -> &'static [Measure] {
    const CHECKS: Measure =
        ("checks", |record| record.answers.iter().filter(|&&a| a != Answer::Unknown).count());
    const VALIDATED: Measure = ("validated", |record| usize::from(record.validated == Some(true)));
    const REDUCTION: Measure =
        ("reduction", |record| record.core_reduction.filter(|_| record.is_solved()).unwrap_or(0));
    match track {
        Track::SingleQuery => &[],
        Track::Incremental => &[CHECKS],
        Track::ModelValidation => &[VALIDATED],
        Track::UnsatCore => &[VALIDATED, REDUCTION],
    }
}

pub fn by_family(results: &Results) -> Vec<Score<'_>> {
    let mut families: BTreeMap<&str, Vec<&Record>> = BTreeMap::new();
    for record in results.records() {
        families.entry(record.family()).or_default().push(record);
    }
    families
        .into_iter()
        .flat_map(|(name, records)| by_solver(results, Some(name), &records))
        .collect()
}

pub fn totals(results: &Results) -> Vec<Score<'_>> {
    by_solver(results, None, &results.records().collect::<Vec<_>>())
}

/// The scores by family, and the totals if there are several families.
pub fn scores(results: &Results) -> Vec<Score<'_>> {
    let mut scores = by_family(results);
    if scores.iter().any(|score| score.family != scores[0].family) {
        scores.extend(totals(results));
    }
    scores
}

fn by_solver<'a>(
    results: &'a Results,
    family: Option<&'a str>,
    records: &[&'a Record],
) -> Vec<Score<'a>> {
    let scores = results.solvers.iter().map(|solver| {
        let records =
            records.iter().copied().filter(|record| record.solver == solver.name).collect();
        Score { family, solver: &solver.name, records }
    });
    scores.filter(|score| !score.records.is_empty()).collect()
}
