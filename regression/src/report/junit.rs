//! The report as JUnit XML: a suite for each solver and family, and a case for each script.

use std::collections::HashMap;

use maud::{Markup, html};

use super::{printable, summary};
use crate::results::{Record, Results, Verdict};

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Passed,
    Failure,
    Error,
    Skipped,
}

pub fn render(results: &Results, require_solved: bool) -> String {
    let mut disputed = HashMap::new();
    for disagreement in results.disagreements() {
        for record in disagreement.records {
            disputed.insert((&record.benchmark, &record.solver), disagreement.to_string());
        }
    }
    let judge = |record: &Record| match disputed.get(&(&record.benchmark, &record.solver)) {
        Some(disagreement) => (Status::Failure, disagreement.clone()),
        None => (status(record.verdict, require_solved), record.to_string()),
    };
    let suites = html! {
        testsuites name="varsmt-regression" {
            @for score in summary::by_family(results) {
                @let name = format!("{}.{}", score.solver, score.family.unwrap_or_default());
                @let count = |status| score.records.iter().filter(|r| judge(r).0 == status).count();
                @let time: f64 = score.records.iter().map(|record| record.wall_seconds).sum();
                "\n"
                testsuite name=(name) tests=(score.records.len()) failures=(count(Status::Failure))
                    errors=(count(Status::Error)) skipped=(count(Status::Skipped))
                    time=(format!("{time:.6}")) {
                    @for record in &score.records { "\n" (case(&name, record, judge(record))) }
                }
            }
        }
    };
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}\n", printable(&suites.0))
}

fn status(verdict: Verdict, require_solved: bool) -> Status {
    match verdict {
        Verdict::Solved => Status::Passed,
        Verdict::Wrong => Status::Failure,
        Verdict::Error => Status::Error,
        _ if require_solved => Status::Failure,
        _ => Status::Skipped,
    }
}

fn case(suite: &str, record: &Record, (status, message): (Status, String)) -> Markup {
    html! {
        testcase classname=(suite) name=(record.benchmark) time=(format!("{:.6}", record.wall_seconds)) {
            @match status {
                Status::Passed => {}
                Status::Failure => failure message=(message) {},
                Status::Error => error message=(message) {},
                Status::Skipped => skipped message=(message) {},
            }
        }
    }
}
