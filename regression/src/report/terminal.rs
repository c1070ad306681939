//! The report as plain text: the failures, and then the table of families.

use super::{duration, summary};
use crate::results::{Results, Verdict};

pub fn render(results: &Results, verbose: bool, require_solved: bool) -> String {
    let mut text = String::new();
    for record in results.records() {
        let is_failure = matches!(record.verdict, Verdict::Wrong | Verdict::Error)
            || require_solved && !record.is_solved();
        if verbose {
            text += &format!("{:>9}  {record}\n", duration(record.wall_seconds));
        } else if is_failure {
            text += &format!("{record}\n");
        }
    }
    for disagreement in results.disagreements() {
        text += &format!("{disagreement}\n");
    }
    if !text.is_empty() {
        text.push('\n');
    }
    text + &table(results)
}

fn table(results: &Results) -> String {
    let headings = ["family", "solver"].into_iter().chain(summary::headings(results));
    let mut rows: Vec<Vec<String>> = vec![headings.map(str::to_owned).collect()];
    for score in summary::scores(results) {
        let names = [score.family.unwrap_or("(all)"), score.solver].map(str::to_owned);
        rows.push(names.into_iter().chain(score.cells(results)).collect());
    }
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
    let widths: Vec<usize> = (0..rows[0].len()).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).enumerate().map(|(column, (cell, &width))| {
            if column < 2 { format!("{cell:<width$}") } else { format!("{cell:>width$}") }
        });
        cells.collect::<Vec<_>>().join("  ") + "\n"
    };
    rows.iter().map(line).collect()
}
