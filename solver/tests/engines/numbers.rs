//! Reals, products and quantifiers over numbers, held against evaluation at every point of a grid.

use crate::integers::operate;
use fastrand::Rng;
use varsmt::Answer;

use super::{answer, expect, seeds, solver};

const RADIUS: i64 = 2;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Bounds on variables and on their differences. Between two integers, a grid finer than the
    /// number of variables has a point in each region.
    Reals,
    Products,
    Quantified,
}

/// The points of the grid in one unit.
fn scale(kind: Kind) -> i64 {
    if kind == Kind::Reals { 4 } else { 1 }
}

/// Its text, and its value at a point. True is 1, and a number is in steps of the grid.
struct Made(String, Box<Meaning>);
type Meaning = dyn Fn(&mut Vec<i64>) -> i64;

fn numeral(value: i64, kind: Kind) -> Made {
    let text = if value < 0 { format!("(- {})", -value) } else { value.to_string() };
    Made(text, Box::new(move |_| value * scale(kind)))
}

fn apply(operator: &'static str, Made(a, left): Made, Made(b, right): Made) -> Made {
    let value = move |point: &mut Vec<i64>| {
        let (a, b) = (left(point), right(point));
        operate(operator, a, b)
    };
    Made(format!("({operator} {a} {b})"), Box::new(value))
}

struct Maker {
    random: Rng,
    kind: Kind,
    variables: usize,
}

impl Maker {
    fn variable(&mut self) -> Made {
        let index = self.random.usize(..self.variables).max(self.random.usize(..self.variables));
        Made(format!("x{index}"), Box::new(move |point| point[index]))
    }

    fn numeral(&mut self) -> Made {
        numeral(self.random.i64(-2..=2), self.kind)
    }

    fn real(&mut self) -> Made {
        let Made(text, value) = self.variable();
        let floor = move |point: &mut Vec<i64>| value(point).div_euclid(4) * 4;
        match self.random.u8(..4) {
            0 => Made(format!("(to_int {text})"), Box::new(floor)),
            1 => self.numeral(),
            _ => apply("+", self.variable(), self.numeral()),
        }
    }

    fn integer(&mut self, depth: u32) -> Made {
        if depth == 0 {
            return if self.random.u8(..5) == 0 { self.numeral() } else { self.variable() };
        }
        let (a, b) = (self.integer(depth - 1), self.integer(depth - 1));
        let factor = numeral([-3, -2, 2, 3][self.random.usize(..4)], self.kind);
        let division = if self.random.bool() { "div" } else { "mod" };
        match (self.random.u8(..8), self.kind) {
            (0..3, Kind::Products) => apply("*", a, b),
            // An odd divisor is not zero.
            (3, Kind::Products) => {
                let even = apply("*", numeral(2, self.kind), b);
                apply(division, a, apply("+", even, numeral(1, self.kind)))
            }
            (0, _) => apply(division, a, factor),
            (1 | 4, _) => apply("*", factor, a),
            (5, _) => apply("-", a, b),
            (6, _) => apply("+", a, b),
            _ => a,
        }
    }

    fn formula(&mut self, depth: u32) -> Made {
        if depth == 0 {
            let [a, b] = [2, 1]
                .map(|d| if self.kind == Kind::Reals { self.real() } else { self.integer(d) });
            return apply(["<", "<=", "=", "distinct"][self.random.usize(..4)], a, b);
        }
        if self.kind != Kind::Quantified || self.random.bool() {
            let junction = if self.random.u8(..3) == 0 { "or" } else { "and" };
            return apply(junction, self.formula(depth - 1), self.formula(depth - 1));
        }
        let (name, is_universal) = (format!("x{}", self.variables), self.random.bool());
        self.variables += 1;
        let Made(body, value) = self.formula(depth - 1);
        self.variables -= 1;
        let (binder, junction) = if is_universal { ("forall", "=>") } else { ("exists", "and") };
        let text = format!(
            "({binder} (({name} Int)) ({junction} (<= (- {RADIUS}) {name} {RADIUS}) {body}))"
        );
        let value = move |point: &mut Vec<i64>| {
            let has_exception = (-RADIUS..=RADIUS).any(|own| {
                point.push(own);
                let holds = value(point) == 1;
                point.pop();
                holds != is_universal
            });
            i64::from(has_exception != is_universal)
        };
        Made(text, Box::new(value))
    }
}

fn agrees_with_evaluation(kind: Kind, count: u64) {
    let sort = if kind == Kind::Reals { "Real" } else { "Int" };
    let declare =
        |i| format!("(declare-const x{i} {sort}) (assert (<= (- {RADIUS}) x{i} {RADIUS}))");
    let mut solver = solver(&String::from_iter((0..3).map(declare)), false, 100_000_000);
    let axis = || -RADIUS * scale(kind)..=RADIUS * scale(kind);
    for seed in seeds(count) {
        let Made(text, value) =
            Maker { random: Rng::with_seed(seed), kind, variables: 3 }.formula(3);
        let has_model =
            axis().any(|x| axis().any(|y| axis().any(|z| value(&mut vec![x, y, z]) == 1)));
        let expected = if has_model { Answer::Sat } else { Answer::Unsat };
        assert_eq!(
            answer(&mut solver, &format!("(assert {text})")),
            expected,
            "seed {seed}: {text}"
        );
    }
}

#[test]
fn strict_bounds_and_floors_agree_with_evaluation() {
    agrees_with_evaluation(Kind::Reals, 600);
}

#[test]
fn products_and_quotients_agree_with_evaluation() {
    agrees_with_evaluation(Kind::Products, 200);
}

#[test]
fn alternating_quantifiers_agree_with_evaluation() {
    agrees_with_evaluation(Kind::Quantified, 200);
}

#[test]
fn laws_of_squares_and_remainders_are_proved() {
    let laws = [
        "(>= (+ (* x x) (* y y)) (* 2 x y))",
        "(=> (> y 0) (= (mod (+ x (* k y)) y) (mod x y)))",
        "(=> (> y 0) (= (div (+ x y) y) (+ (div x y) 1)))",
        "(=> (and (> k 0) (<= x y)) (<= (div x k) (div y k)))",
    ];
    for law in laws {
        let declarations = "(declare-const x Int) (declare-const y Int) (declare-const k Int)";
        expect(declarations, &[(&format!("(not {law})"), Answer::Unsat)]);
    }
}
