//! Integer terms that the encoding treats specially, held against evaluation at every point of a box.

use fastrand::Rng;
use varsmt::Answer;

use super::{answer, seeds, solver};

const RADIUS: i64 = 2;

/// A term or a formula over `x` and `y`, with its value at each point. True is 1.
#[derive(Clone)]
struct Tabulated {
    text: String,
    values: Vec<i64>,
}

fn tabulate(text: String, value: impl Fn(i64, i64) -> i64) -> Tabulated {
    let points = (-RADIUS..=RADIUS).flat_map(|x| (-RADIUS..=RADIUS).map(move |y| (x, y)));
    Tabulated { text, values: points.map(|(x, y)| value(x, y)).collect() }
}

fn numeral(value: i64) -> Tabulated {
    let text = if value < 0 { format!("(- {})", -value) } else { value.to_string() };
    tabulate(text, |_, _| value)
}

fn apply(operator: &str, a: &Tabulated, b: &Tabulated) -> Tabulated {
    let value = |(&a, &b): (&i64, &i64)| operate(operator, a, b);
    let values = a.values.iter().zip(&b.values).map(value).collect();
    Tabulated { text: format!("({operator} {} {})", a.text, b.text), values }
}

fn ite(condition: &Tabulated, then: &Tabulated, otherwise: &Tabulated) -> Tabulated {
    let branch = |(at, &holds): (usize, &i64)| if holds == 1 { then } else { otherwise }.values[at];
    let values = condition.values.iter().enumerate().map(branch).collect();
    Tabulated { text: format!("(ite {} {} {})", condition.text, then.text, otherwise.text), values }
}

fn compare(random: &mut Rng, a: &Tabulated, b: &Tabulated) -> Tabulated {
    let relation = ["<", "<=", "=", "distinct"][random.usize(..4)];
    if random.bool() { apply(relation, a, b) } else { apply(relation, b, a) }
}

fn variable(random: &mut Rng) -> Tabulated {
    if random.bool() { tabulate("x".into(), |x, _| x) } else { tabulate("y".into(), |_, y| y) }
}

/// Nested `ite`s whose leaves are mostly numerals.
fn tree(random: &mut Rng, depth: u32) -> Tabulated {
    if depth == 0 {
        return if random.u8(..8) == 0 { variable(random) } else { numeral(random.i64(-2..=2)) };
    }
    let (a, b) = (variable(random), tree(random, depth / 2));
    ite(&compare(random, &a, &b), &tree(random, depth - 1), &tree(random, depth - 1))
}

fn term(random: &mut Rng, depth: u32) -> Tabulated {
    if depth == 0 {
        return variable(random);
    }
    let (a, b) = (term(random, depth - 1), term(random, depth - 1));
    let (offset, factor) =
        (numeral(random.i64(-2..=2)), numeral([-2, -1, 2, 3][random.usize(..4)]));
    let condition = compare(random, &a, &b);
    match random.u8(..8) {
        0 | 1 => ite(&condition, &apply("+", &a, &offset), &b),
        2 => ite(&condition, &apply("*", &factor, &apply("-", &a, &b)), &offset),
        3 => ite(&condition, &apply("+", &a, &offset), &a),
        4 => apply(if random.bool() { "div" } else { "mod" }, &a, &factor),
        5 => offset,
        _ => tree(random, depth + 1),
    }
}

#[test]
fn choices_and_remainders_agree_with_evaluation() {
    let declarations = format!(
        "(declare-const x Int) (assert (<= (- {RADIUS}) x {RADIUS}))
         (declare-const y Int) (assert (<= (- {RADIUS}) y {RADIUS}))"
    );
    let mut solver = solver(&declarations, false, 10_000_000);
    for seed in seeds(2000) {
        let random = &mut Rng::with_seed(seed);
        let mut atom = || {
            let a = term(random, 2);
            let b = if random.bool() { term(random, 1) } else { numeral(random.i64(-3..=3)) };
            compare(random, &a, &b)
        };
        let formula = apply("and", &apply("and", &atom(), &atom()), &atom());
        let expected = if formula.values.contains(&1) { Answer::Sat } else { Answer::Unsat };
        let assertion = format!("(assert {})", formula.text);
        assert_eq!(answer(&mut solver, &assertion), expected, "seed {seed}: {assertion}");
    }
}

#[test]
fn thin_regions_and_long_chains_take_few_steps() {
    let rhombus = "(assert (<= 0 (- (* 27300000000 x0) (* 24500000001 x1)) 99999999))
                   (assert (<= 1 (- (* 27300000001 x0) (* 24500000000 x1)) 100000000))";
    let beyond_maximum =
        |i: usize| format!("(assert (> x{} (ite (> x{i} y{i}) x{i} y{i})))", (i + 1) % 200);
    let declare = |i| format!("(declare-const x{i} Int)(declare-const y{i} Int)");
    let mut solver = solver(&String::from_iter((0..200).map(declare)), false, 500_000);
    assert_eq!(answer(&mut solver, rhombus), Answer::Unsat);
    assert_eq!(
        answer(&mut solver, &String::from_iter((0..200).map(beyond_maximum))),
        Answer::Unsat
    );
}

/// True is 1, and false is 0.
pub fn operate(operator: &str, a: i64, b: i64) -> i64 {
    match operator {
        "+" => a + b,
        "-" => a - b,
        "*" => a * b,
        "div" => a.div_euclid(b),
        "mod" => a.rem_euclid(b),
        "<" => i64::from(a < b),
        "<=" => i64::from(a <= b),
        "=" => i64::from(a == b),
        "distinct" => i64::from(a != b),
        "and" => a & b,
        "or" => a | b,
        _ => unreachable!("{operator} is not generated"),
    }
}
