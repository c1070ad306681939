//! Predicates whose arguments share unknown sums, such as `(p (join a b) (join a b b))`. The search
//! solves for those by elimination, and `simplify` by matching.

use fastrand::Rng;
use varsmt::Answer::{Sat, Unsat};

use crate::{answer, seeds, solver};

const PREDICATES: u64 = 4;
const TUPLES_PER_PREDICATE: usize = 8;

const SET: &str = ":vars ((u S)) :rule (= (join u u) u)";
const PARITY: &str = ":vars ((u S)) :rule (= (join u u) none)";
const GROUP: &str = "(minus (_ S)) :vars ((u S) (v S))
    :rule (= (join u none) u) :rule (= (join u (minus u)) none)
    :rule (= (minus (minus u)) u) :rule (= (minus none) none)
    :rule (= (join (minus u) (minus v)) (minus (join u v)))
    :rule (= (join (minus (join u v)) v) (minus u))
    :rule (= (minus (join (minus u) v)) (join u (minus v)))";

/// The constructors, and two of the generators that they build.
const GENERATORS: [(&str, [&str; 2]); 2] =
    [("(red) (blue)", ["red", "blue"]), ("(item (_ Int))", ["(item 0)", "(item 1)"])];

fn sum(summands: &[&str]) -> String {
    match summands {
        [] => "none".to_owned(),
        [only] => (*only).to_owned(),
        _ => format!("(join {})", summands.join(" ")),
    }
}

fn value(rng: &mut Rng, generators: [&str; 2], has_inverse: bool) -> String {
    let mut part = |most| sum(&generators.map(|g| vec![g; rng.usize(..=most)]).concat());
    if has_inverse { format!("(join {} (minus {}))", part(1), part(1)) } else { part(2) }
}

/// A pattern has the first of `sums` and any of them, each perhaps with a generator besides.
fn search_agrees_with_rewriting(identity: &str, rules: &str, sums: &[&str]) {
    let mut truths = [0, 0];
    for (constructors, generators) in GENERATORS {
        let theory = format!(
            "(declare-datatype S ({constructors} (none) (join (_ S) (_ S) :assoc :comm {identity}) {rules}))
             (declare-const x S) (declare-const y S) (declare-const q Bool)"
        );
        let mut subject = solver(&theory, false, 50_000_000);
        for seed in seeds(PREDICATES) {
            let rng = &mut Rng::with_seed(seed);
            let [left, right] = [0, 1].map(|side| {
                let unknowns = if side == 0 { sums[0] } else { rng.choice(sums).unwrap() };
                format!(
                    "(join {unknowns} {})",
                    if rng.usize(..3) == 0 { generators[side] } else { "" }
                )
            });
            let definition = format!(
                "(define-fun p ((s S) (t S)) Bool :vars ((a S) (b S) (c S)) :rule (p {left} {right}))"
            );
            subject.execute(&format!("(push){definition}")).expect(&definition);
            for _ in 0..TUPLES_PER_PREDICATE {
                let [a, b, c] = [(); 3].map(|()| value(rng, generators, rules == GROUP));
                let [x, y] = match rng.usize(..3) {
                    0 => [&left, &right]
                        .map(|side| format!("(let ((a {a}) (b {b}) (c {c})) {side})")),
                    _ => [a, b],
                };
                let holds = subject.execute(&format!("(simplify (p {x} {y}))")).unwrap();
                let holds: bool = holds.trim().parse().expect(&holds);
                truths[usize::from(holds)] += 1;
                // Under a split, the values are not known before the search.
                let pins = format!("(and (= x {x}) (= y {y}))");
                let pins = format!("(assert (or q {pins})) (assert (or (not q) {pins}))");
                for (claim, is_right) in [("(p x y)", holds), ("(not (p x y))", !holds)] {
                    let assertions = format!("(assert {claim}) {pins}");
                    let expected = if is_right { Sat } else { Unsat };
                    let found = answer(&mut subject, &assertions);
                    assert_eq!(found, expected, "{theory}\n{definition}\n{assertions}");
                }
            }
            subject.execute("(pop)").unwrap();
        }
    }
    assert!(truths.iter().all(|&count| count >= 5), "false and true: {truths:?}");
}

#[test]
fn tied_bags() {
    search_agrees_with_rewriting(
        ":identity none",
        "",
        &["a b", "a b b", "a a b b b", "a a a b", "a a b b", "a b c", "b b c"],
    );
}

#[test]
fn tied_sets() {
    search_agrees_with_rewriting(":identity none", SET, &["a b", "b c", "a c"]);
}

#[test]
fn tied_parities() {
    search_agrees_with_rewriting(":identity none", PARITY, &["a b", "b c", "a b c"]);
}

/// With a second unknown, a pattern has too many variants to be declared in good time.
#[test]
fn tied_sums_in_a_group() {
    search_agrees_with_rewriting("", GROUP, &["a a", "a a a", "a none"]);
}
