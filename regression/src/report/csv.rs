//! The report as CSV.

use anyhow::Result;

use super::summary;
use crate::results::{Answer, Results};

pub fn families(results: &Results) -> Result<Vec<u8>> {
    let mut out = csv::Writer::from_writer(Vec::new());
    out.write_record(["family", "solver"].into_iter().chain(summary::headings(results)))?;
    for score in summary::by_family(results) {
        let names = [score.family.unwrap_or_default(), score.solver].map(text);
        out.write_record(names.into_iter().chain(score.cells(results)))?;
    }
    Ok(out.into_inner()?)
}

pub fn runs(results: &Results) -> Result<Vec<u8>> {
    let words = |answers: &[Answer]| answers.iter().map(|a| a.name()).collect::<Vec<_>>().join(" ");
    let mut out = csv::Writer::from_writer(Vec::new());
    let headings = "script,solver,verdict,answers,expected,wall (s),cpu (s),peak (bytes),detail";
    out.write_record(headings.split(','))?;
    for record in results.records() {
        out.write_record([
            text(&record.benchmark),
            text(&record.solver),
            record.verdict.name().to_owned(),
            words(&record.answers),
            words(&record.expected),
            format!("{:.6}", record.wall_seconds),
            format!("{:.6}", record.cpu_seconds),
            record.peak_bytes.map(|bytes| bytes.to_string()).unwrap_or_default(),
            text(&record.detail),
        ])?;
    }
    Ok(out.into_inner()?)
}

/// Keeps a spreadsheet from taking a name for a formula.
fn text(cell: &str) -> String {
    let guard = if cell.starts_with(['=', '+', '-', '@', '\t', '\r']) { "'" } else { "" };
    format!("{guard}{cell}")
}
