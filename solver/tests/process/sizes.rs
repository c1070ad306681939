//! Deep and heavily shared input, on which anything but linear work would never end.

use crate::support::responses;

fn nest(before: &str, inner: &str, after: &str, depth: usize) -> String {
    format!("{}{inner}{}", before.repeat(depth), after.repeat(depth))
}

#[test]
fn a_million_levels_are_read() {
    let formula = nest("(not ", "false", ")", 1_000_000);
    assert_eq!(responses(format!("(assert {formula})(check-sat)")), "unsat\n");
}

#[test]
fn nesting_past_the_limit_is_refused() {
    let out = responses(format!("(assert {})(check-sat)", nest("(", "", ")", 4_000_000)));
    assert!(out.ends_with("nest deeper than the limit of 4000000\")\nunknown\n"), "{out}");
}

#[test]
fn deep_let_with_exponential_sharing_is_decided() {
    let formula = nest("(let ((x (f x x))) ", "(distinct x a)", ")", 100_000);
    let script = format!(
        "(declare-sort U 0)(declare-fun f (U U) U)(declare-const a U)
         (assert (= (f a a) a))(assert (let ((x a)) {formula}))(check-sat)"
    );
    assert_eq!(responses(script), "unsat\n");
}

#[test]
fn a_nested_sum_of_numerals_waits_for_its_sort() {
    let sum = nest("(let ((k (+ k 1))) ", "(max k 0)", ")", 20_000);
    let nested = nest("(+ 1 ", "0", ")", 100_000);
    let script =
        format!("(include \"nat\")(simplify (let ((k 0)) {sum}))(simplify (max {nested} 0))");
    assert_eq!(responses(script), "20000\n100000\n");
}

#[test]
fn a_shared_value_prints_in_linear_size_and_reads_back() {
    let tree = "(declare-datatype Tree ((leaf) (fork (left Tree) (right Tree))))";
    let term = format!("(let ((t leaf)) {})", nest("(let ((t (fork t t))) ", "t", ")", 200));
    let printed = responses(format!("{tree}(simplify {term})"));
    assert!(printed.len() < 2 * term.len(), "{printed}");
    assert_eq!(responses(format!("{tree}(simplify (= {printed} {term}))")), "true\n");
}

#[test]
fn numbers_and_sorts_that_would_fill_the_memory_are_refused() {
    let square = nest("(let ((k (* k k))) ", "(> k 0)", ")", 100);
    let out = responses(format!("(assert (let ((k 3)) {square}))(check-sat)"));
    assert!(out.contains("limit") && out.ends_with("\nunknown\n"), "{out}");
    let out = responses(format!(
        "(declare-const a {})(check-sat)",
        nest("(Array Int ", "Int", ")", 100_000)
    ));
    assert!(out.contains("limit") && out.ends_with("\nsat\n"), "{out}");
}
