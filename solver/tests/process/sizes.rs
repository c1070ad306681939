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

fn each(count: usize, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect()
}

/// A few steps of the resource limit for each of `size` parts suffice.
fn takes_linear_steps(size: usize, script: &str, answer: &str) {
    let limit = 1000 * size;
    let out = responses(format!("(set-option :rlimit {limit}){script}(check-sat)"));
    assert_eq!(out, format!("{answer}\n"), "{}", &script[..200]);
}

#[test]
fn long_tables_take_linear_steps() {
    const SIZE: usize = 3000;
    let declared =
        "(declare-const a (Array Int Int))(declare-const b (Array Int Int))(declare-const i Int)";
    let stores =
        format!("{}a{}", "(store ".repeat(SIZE), each(SIZE, |k| format!(" {k} {})", k * k % 251)));
    let entries = each(SIZE, |k| format!("(assert (= (select b {k}) {k}))"));
    for (table, read) in [
        (String::new(), &stores[..]),
        (format!("(assert (or (= b {stores}) (< i 0)))"), "b"),
        (entries, "b"),
    ] {
        let claim = format!("(assert (< -1 i {SIZE}))(assert (< (select {read} i) 0))");
        takes_linear_steps(SIZE, &format!("{declared}{table}{claim}"), "unsat");
    }
    takes_linear_steps(
        SIZE,
        &format!("{declared}(assert (= b {stores}))(assert (= (select b i) -1))"),
        "sat",
    );
}

#[test]
fn a_long_match_and_a_long_distinct_take_linear_steps() {
    const SIZE: usize = 3000;
    let (heads, cases) = (each(SIZE, |k| format!("(c{k})")), each(SIZE, |k| format!("(c{k} {k})")));
    let declared = format!("(declare-datatype E ({heads}))(declare-const e E)");
    takes_linear_steps(SIZE, &format!("{declared}(assert (= (match e ({cases})) 1234))"), "sat");
    for (values, answer) in [(SIZE, "sat"), (SIZE - 1, "unsat")] {
        let bounded =
            each(SIZE, |k| format!("(declare-const x{k} Int)(assert (<= 1 x{k} {values}))"));
        let terms = each(SIZE, |k| format!(" x{k}"));
        takes_linear_steps(SIZE, &format!("{bounded}(assert (distinct{terms}))"), answer);
    }
}

#[test]
fn nested_quantifiers_are_decided() {
    const DEPTH: usize = 20_000;
    let linked = each(DEPTH, |k| format!("(exists ((x{} Bool)) ", k + 1));
    let all = each(DEPTH, |k| format!(" x{}", k + 1));
    assert_eq!(
        responses(format!("(assert {linked}(and{all}){})(check-sat)", ")".repeat(DEPTH))),
        "sat\n"
    );
    let rising = nest("(exists ((y Int)) (and (< x y) (let ((x y)) ", "true", ")))", DEPTH);
    assert_eq!(responses(format!("(declare-const x Int)(assert {rising})(check-sat)")), "sat\n");
}

#[test]
fn each_of_many_overloads_is_found_until_its_pop() {
    let overload = |k| {
        format!(
            "(declare-sort S{k} 0)(declare-fun f (S{k}) Int)(declare-const x{k} S{k})(assert (= (f x{k}) {k}))"
        )
    };
    let script = format!(
        "{}(push)(declare-fun f (S7 S8) Int)(declare-fun f (S9) Int)(pop)(check-sat)(get-value ((f x5)))
         (declare-fun f (S7 S8) Int)(simplify (f x8 x7))(simplify (f x7 x8))",
        each(20_000, overload)
    );
    let out = responses(script);
    let lines: Vec<_> = out.lines().collect();
    assert!(lines[0].contains("f is already declared") && lines[3].starts_with("(error"), "{out}");
    assert_eq!([lines[1], lines[2], lines[4]], ["sat", "(((f x5) 5))", "(f x7 x8)"]);
}

/// The reader looks for its end before it takes in all the tokens.
#[test]
fn a_command_of_millions_of_tokens_is_read_whole() {
    let many = "true ".repeat(4_200_000);
    let script = format!(
        "(declare-const |)| Bool)(assert (and {many} ; )\n (not |)|) (! |)| :note \")\")))(check-sat)"
    );
    assert_eq!(responses(script), "unsat\n");
}

#[test]
fn a_run_of_stores_whose_parts_are_in_use_stays_linear_and_in_sight_of_triggers() {
    const SIZE: usize = 1500;
    let declared = "(define-sort A () (Array Int Int))(declare-fun p (A) Bool)(declare-const a0 A)";
    let define = |k| format!("(define-const a{} A (store a{k} {k} {k}))", k + 1);
    let (many, few) = (each(SIZE, define), each(40, define));
    for order in [|k| k, |k| SIZE - k] {
        let uses = each(SIZE + 1, |k| format!(" (p a{})", order(k)));
        let claim = format!(
            "(declare-const b A)(assert (or (= b a9) (p b)))(assert (and{uses} (not (p b))))"
        );
        takes_linear_steps(SIZE, &format!("{declared}{many}{claim}"), "unsat");
    }
    let law = "(assert (forall ((m A) (i Int) (v Int)) (=> (p m) (p (store m i v)))))";
    takes_linear_steps(
        SIZE,
        &format!("{declared}{few}(assert (and (p a0) (not (p a40)))){law}"),
        "unsat",
    );
}
