//! Shapes that get a method of their own once they are long, held against enumeration.

use fastrand::Rng;
use itertools::Itertools;
use varsmt::Answer;

use super::{answer, seeds, solver};

/// `case` gives assertions, and whether they have a model. Both answers must be common.
fn agrees(declarations: &str, count: u64, case: impl Fn(&mut Rng) -> (String, bool)) {
    let (mut subject, mut answers) = (solver(declarations, false, 100_000_000), [0; 2]);
    for seed in seeds(count) {
        let (assertions, has_model) = case(&mut Rng::with_seed(seed));
        let expected = if has_model { Answer::Sat } else { Answer::Unsat };
        assert_eq!(answer(&mut subject, &assertions), expected, "seed {seed}: {assertions}");
        answers[usize::from(has_model)] += 1;
    }
    assert!(answers.iter().all(|&own| own >= count / 8), "{answers:?}");
}

fn declare(stem: &str, sort: &str, count: usize) -> String {
    (0..count).map(|i| format!("(declare-const {stem}{i} {sort})")).collect()
}

#[test]
fn counts_of_true_formulas_agree_with_enumeration() {
    const FORMULAS: usize = 7;
    agrees(&declare("p", "Bool", FORMULAS), 300, |random| {
        let (mut text, mut models) = (String::new(), Vec::from_iter(0..1 << FORMULAS));
        for _ in 0..3 {
            let mut part = |_| (random.usize(..FORMULAS), random.i64(-3..=5), random.i64(-1..=1));
            let parts: Vec<_> = (0..6).map(&mut part).collect();
            let sum = parts.iter().map(|(p, a, b)| format!("(ite p{p} {a} {b})")).join(" ");
            let (bound, relation) =
                (random.i64(-2..=8), ["=", "<=", ">", "distinct"][random.usize(..4)]);
            text += &format!("(assert ({relation} (+ {sum}) {bound}))");
            models.retain(|model| {
                let total =
                    parts.iter().map(|&(p, a, b)| if model >> p & 1 == 1 { a } else { b }).sum();
                match relation {
                    ">" => bound < total,
                    _ => crate::integers::operate(relation, total, bound) == 1,
                }
            });
        }
        (text, !models.is_empty())
    });
}

#[test]
fn distinct_integers_in_intervals_agree_with_enumeration() {
    const TERMS: usize = 7;
    agrees(&declare("x", "Int", TERMS), 300, |random| {
        let mut interval = |_| {
            let low = random.i64(0..6);
            low..=low + random.i64(0..4)
        };
        let intervals: Vec<_> = (0..TERMS).map(&mut interval).collect();
        let bound = |(i, own): (usize, &std::ops::RangeInclusive<i64>)| {
            format!("(assert (<= {} (- {i} x{i}) {}))", own.start(), own.end())
        };
        let bounds: String = intervals.iter().enumerate().map(bound).collect();
        let terms = (0..TERMS).map(|i| format!("(- {i} x{i})")).join(" ");
        let has_model =
            intervals.into_iter().multi_cartesian_product().any(|own| own.iter().all_unique());
        // The `push` propagates the bounds, so that the search begins with them.
        (format!("{bounds}(push)(pop)(assert (distinct {terms}))"), has_model)
    });
}

const INDICES: usize = 48;

/// Stores over a constant array, and the elements that they leave at each index and then at all others.
fn table(random: &mut Rng, writes: &[(usize, u8)]) -> (String, Vec<u8>) {
    let mut elements = vec![0; INDICES + 1];
    let mut text = "((as const (Array Int Int)) 0)".to_owned();
    let extra = (random.usize(..INDICES), random.u8(..3));
    let (before, after) = writes.split_at(random.usize(..writes.len()));
    for &(index, element) in before.iter().chain([&extra]).chain(after) {
        elements[index] = element;
        text = format!("(store {text} {index} {element})");
    }
    (text, elements)
}

#[test]
fn tables_of_stores_agree_with_enumeration() {
    let declarations =
        declare("i", "Int", 2) + &declare("a", "(Array Int Int)", 2) + "(declare-const p Bool)";
    agrees(&declarations, 120, |random| {
        let writes: Vec<_> = (0..40).map(|_| (random.usize(..INDICES), random.u8(..3))).collect();
        let [(s, left), (t, right)] = [(); 2].map(|()| table(random, &writes));
        let (low, element) = (random.usize(..INDICES - 1), random.u8(..3));
        let mut window = low..=low + 1;
        let is_near = format!("(assert (<= {low} i0 {}))", low + 1);
        // Under `p` the equations are no definitions, so the tables get nodes.
        let named =
            format!("(assert (=> p (and (= a0 {s}) (= a1 {t}))))(assert (or p (< i1 0 i1)))");
        let (claim, has_model) = match random.u8(..5) {
            0 => ("(= a0 a1)".to_owned(), left == right),
            1 => ("(distinct a0 a1)".to_owned(), left != right),
            2 => (format!("(= (select {s} i0) {element})"), window.any(|i| left[i] == element)),
            3 => (format!("(= (select a1 i0) {element})"), window.any(|i| right[i] == element)),
            _ => {
                let mends =
                    |i| (0..=INDICES).all(|j| right[j] == if j == i { element } else { left[j] });
                (format!("(= a1 (store a0 i0 {element}))"), window.any(mends))
            }
        };
        (format!("{named}{is_near}(assert {claim})"), has_model)
    });
}

#[test]
fn lookups_in_a_table_of_equations_agree_with_enumeration() {
    let declarations = declare("i", "Int", 2) + "(declare-fun f (Int Int) Int)";
    agrees(&declarations, 60, |random| {
        let rows: Vec<[u8; 2]> =
            (0..INDICES).map(|_| [random.u8(..100), random.u8(..100)]).collect();
        let entry = |(i, [a, b]): (usize, &[u8; 2])| {
            format!("(assert (= (f {i} 0) {a}))(assert (= (f {i} 1) {b}))")
        };
        let (entries, wanted) =
            (String::from_iter(rows.iter().enumerate().map(entry)), random.u8(..100));
        let claim = format!(
            "(assert (< -1 i0 {INDICES}))(assert (<= 0 i1 1))(assert (= (f i0 i1) {wanted}))"
        );
        (entries + &claim, rows.as_flattened().contains(&wanted))
    });
}

#[test]
fn chains_of_ite_that_share_their_ends_agree_with_enumeration() {
    agrees("(declare-const x Int) (declare-const y Int)", 100, |random| {
        // Each link adds its step to `y` at one `x`. A turned one has the rest of the chain first.
        let links: Vec<_> =
            (0..80).map(|_| (random.i64(0..60), random.i64(0..90), random.u8(..4) == 0)).collect();
        let chain = |length: usize| {
            links[..length].iter().fold("y".to_owned(), |rest, &(at, step, is_turned)| {
                match is_turned {
                    true => format!("(ite (or (< x {at}) (> x {at})) {rest} (+ y {step}))"),
                    false => format!("(ite (= x {at}) (+ y {step}) {rest})"),
                }
            })
        };
        let value = |length: usize, x| {
            links[..length].iter().rfind(|link| link.0 == x).map_or(0, |link| link.1)
        };
        let (short, gap) = (random.usize(30..70), random.i64(1..30));
        let claim = format!("(assert (= {} (+ {} {gap})))", chain(80), chain(short));
        (claim, (0..60).any(|x| value(80, x) == value(short, x) + gap))
    });
}
