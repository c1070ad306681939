//! Holds the default engine against oracles, on seeded random theories and formulas.
//!
//! `VARSMT_SEEDS=from..to` runs other seeds than the usual ones.

mod bit_vectors;
mod brute_force;
mod corners;
mod formula;
mod generator;
mod guards_and_measures;
mod integers;
mod long_shapes;
mod numbers;
mod quantifiers;
mod random_theories;
mod residues;
mod rule_coverage;
mod scripts;
mod soups;
mod theory;
mod tied_sums;
mod uncounted;

use std::ops::Range;

use varsmt::{Answer, Settings, Solver};

fn seeds(usual: u64) -> Range<u64> {
    let given = std::env::var("VARSMT_SEEDS").ok().map(|text| {
        let (from, to) = text.split_once("..").expect("VARSMT_SEEDS is from..to");
        from.parse().unwrap()..to.parse().unwrap()
    });
    given.unwrap_or(0..usual)
}

/// A solver that has read `script`, and whose checks are audited and end after `steps` steps.
fn solver(script: &str, reference: bool, steps: u64) -> Solver {
    let mut settings = Settings::default();
    settings.reference_engine = reference;
    let mut solver = Solver::with_settings(settings).unwrap();
    assert_eq!(solver.run("(set-option :audit true)"), "");
    solver.execute(script).unwrap_or_else(|error| panic!("{error}\n{script}"));
    solver.execute(&format!("(set-option :reproducible-resource-limit {steps})")).unwrap();
    solver
}

/// The answer to `assertions`, in a scope of their own.
fn answer(solver: &mut Solver, assertions: &str) -> Answer {
    solver
        .execute(&format!("(push){assertions}"))
        .unwrap_or_else(|error| panic!("{error}\n{assertions}"));
    let answer = solver.check();
    let reason = solver.reason_unknown().unwrap_or_default();
    assert!(
        !reason.starts_with("audit") && !reason.contains("internal error"),
        "{reason}\n{assertions}"
    );
    solver.execute("(pop)").unwrap();
    answer
}

/// Each formula has its answer, after `declarations`.
fn expect(declarations: &str, cases: &[(&str, Answer)]) {
    let mut subject = solver(declarations, false, 50_000_000);
    for (formula, expected) in cases {
        assert_eq!(answer(&mut subject, &format!("(assert {formula})")), *expected, "{formula}");
    }
}

/// Each rule of the gate, with how often `solver` has used it under the audit.
fn rule_counts(solver: &mut Solver) -> Vec<(String, u64)> {
    let statistics = solver.run("(get-info :all-statistics)");
    let rules = statistics.lines().filter_map(|line| {
        let (rule, count) = line.trim().strip_prefix(":rule-")?.split_once(' ')?;
        Some((rule.to_owned(), count.trim_end_matches(')').parse().unwrap()))
    });
    rules.collect()
}
