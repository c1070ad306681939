//! The report as one HTML page, which needs no other file and runs no script.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use maud::{DOCTYPE, Markup, PreEscaped, html};

use super::summary::{self, Score};
use super::{duration, plot};
use crate::results::{Record, Results, Verdict};

pub fn render(results: &Results) -> String {
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                title { "SMT suite results" }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                h1 { "SMT suite results" }
                p.note { (results.benchmarks.len()) " scripts; " (results.settings) }
                (cards(results))
                (failures(results))
                h2 { "Families" }
                (families(results))
                h2 { "Times" }
                div.plots {
                    (plot::cactus(results))
                    @for (_, scatter) in plot::scatters(results) { (scatter) }
                }
                h2 { "Scripts" }
                (scripts(results))
            }
        }
    };
    page.0
}

fn cards(results: &Results) -> Markup {
    let command = |name| results.solvers.iter().find(|s| s.name == name).map(|s| &s.command);
    html! {
        div.cards {
            @for (index, score) in summary::totals(results).iter().enumerate() {
                @let wrong = score.count(Verdict::Wrong);
                div.card style={ "border-top-color:" (plot::colour(index)) } {
                    h3 { (score.solver) }
                    p { b { (score.count(Verdict::Solved)) } " of " (score.records.len()) " solved" }
                    p {
                        span.wrong[wrong > 0] { (wrong) " wrong" }
                        " · PAR-2 " (duration(score.par2(results.settings.timeout_seconds)))
                    }
                    @if let Some(command) = command(score.solver) { code { (command) } }
                }
            }
        }
    }
}

fn failures(results: &Results) -> Markup {
    let with = |verdict| results.records().filter(move |record| record.verdict == verdict);
    let errors = with(Verdict::Error).count();
    html! {
        @if results.has_wrong_answer() {
            h2 { "Wrong answers" }
            ul.wrong {
                @for record in with(Verdict::Wrong) { li { (record) } }
                @for disagreement in results.disagreements() { li { (disagreement) } }
            }
        }
        @if errors > 0 {
            details {
                summary { "Errors: " (errors) }
                ul { @for record in with(Verdict::Error) { li { (record) } } }
            }
        }
    }
}

fn families(results: &Results) -> Markup {
    let headings = summary::headings(results);
    let rank = |score: &Score| {
        let solved = Reverse(score.count(Verdict::Solved));
        (score.count(Verdict::Wrong), solved, (score.solved_seconds() * 1e6) as u64)
    };
    html! {
        div.scroll { table {
            thead { tr {
                th.name { "family" } th.name { "solver" }
                @for heading in &headings { th { (heading) } }
            } }
            @for family in summary::scores(results).chunk_by(|a, b| a.family == b.family) {
                @let best = family.iter().map(rank).min();
                tbody { @for (row, score) in family.iter().enumerate() {
                    tr.best[family.len() > 1 && Some(rank(score)) == best] {
                        @if row == 0 {
                            th.name rowspan=(family.len()) { (score.family.unwrap_or("all families")) }
                        }
                        td.name { (score.solver) }
                        @for (cell, &heading) in score.cells(results).iter().zip(&headings) {
                            td.zero[cell == "0"].wrong[heading == "wrong" && cell != "0"] { (cell) }
                        }
                    }
                } }
            }
        } }
        p.note {
            "Time is the wall-clock time on solved scripts. PAR-2 adds twice the limit for each "
            "of the others. In bold: fewest wrong, then most solved, then fastest."
        }
    }
}

fn scripts(results: &Results) -> Markup {
    let mut families: BTreeMap<&str, Vec<_>> = BTreeMap::new();
    for (name, runs) in &results.benchmarks {
        let (family, file) = name.rsplit_once('/').unwrap_or((".", name));
        families.entry(family).or_default().push((file, runs));
    }
    html! {
        @for (family, scripts) in &families {
            details open[families.len() == 1] {
                summary { (family) " " span.note { "(" (scripts.len()) ")" } }
                div.scroll { table {
                    thead { tr {
                        th.name { "script" }
                        @for solver in &results.solvers { th { (solver.name) } }
                    } }
                    tbody { @for (file, runs) in scripts {
                        tr {
                            td.name { (file) }
                            @for solver in &results.solvers { (run(runs.get(&solver.name))) }
                        }
                    } }
                } }
            }
        }
    }
}

fn run(record: Option<&Record>) -> Markup {
    let Some(record) = record else { return html! { td.zero { "not run" } } };
    html! {
        td class=(record.verdict.name()) title=(record) {
            @match record.answers[..] {
                _ if !record.is_solved() => (record.verdict.name()),
                [answer] => { span.note { (answer.name()) } " " (duration(record.wall_seconds)) }
                _ => (duration(record.wall_seconds)),
            }
        }
    }
}
