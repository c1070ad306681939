//! A rule that no test uses is never audited. A new rule needs a problem here that calls for it.

use std::collections::BTreeMap;

use crate::{rule_counts, solver};

/// Checks with known answers. Each `(reset)` ends a problem.
const PROBLEMS: &str = concat!(
    include_str!("rule_coverage.smt2"),
    "(reset)",
    include_str!("../../../regression/cases/trees/machine-012.smt2"),
);

#[test]
fn every_rule_of_the_gate_is_used_under_the_audit() {
    let mut uses = BTreeMap::<String, u64>::new();
    for problem in PROBLEMS.split("(reset)") {
        let mut subject = solver("", false, 50_000_000);
        let statuses = problem.split("(set-info :status ").skip(1);
        let expected: Vec<_> = statuses.map(|rest| rest.split(')').next().unwrap()).collect();
        let responses = subject.run(problem);
        assert_eq!(responses.lines().collect::<Vec<_>>(), expected, "{problem}");
        for (rule, count) in rule_counts(&mut subject) {
            *uses.entry(rule).or_default() += count;
        }
    }
    assert!(uses.contains_key("equation"), "the statistics list no rules");
    uses.retain(|_, count| *count == 0);
    assert!(uses.is_empty(), "never used: {:?}", uses.keys());
}
