//! Counting against brute force, with the meaning of each operator written out in Rust.

use fastrand::Rng;
use varsmt::Answer;

use crate::formula::{Term, assertions};
use crate::theory::Theory;
use crate::{answer, seeds, solver};

/// The elements of collections are the numbers below this.
const ELEMENTS: usize = 3;
const LARGEST_NUMBER: u32 = 2;
const MOST_COPIES: u32 = 2;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Value {
    Truth(bool),
    Number(u32),
    Counts([u32; ELEMENTS]),
}

/// What a join makes of the sum of two counts.
type Reduce = fn(u32) -> u32;

/// Bags, sets and exclusive or, as they are declared.
const KINDS: [(&str, Reduce); 3] = [
    (":identity none)", |count| count),
    (":idem :identity none)", |count| count.min(1)),
    (":identity none) :vars ((a C)) :rule (= (join a a) none)", |count| count % 2),
];

/// The unknowns are bounded by assertions, so brute force decides both ways.
fn theory(laws: &str, is_parity: bool) -> Theory {
    let mut theory = Theory::default();
    theory.add(
        "(declare-datatype Nat ((zero) (one) (plus (_ Nat) (_ Nat) :assoc :comm :identity zero) :numerals one))
         (define-fun least ((n Nat) (m Nat)) Nat :comm :rule (= (least n (plus n m)) n))
         (define-fun monus ((n Nat) (m Nat)) Nat :rule (= (monus n (plus n m)) 0) :rule (= (monus (plus n m) n) m))
         (define-fun above ((n Nat) (m Nat)) Bool :rule (above (plus n m 1) n))
         (define-fun even ((n Nat)) Bool :rule (even (plus n n)))",
        "zero: -> Nat; one: -> Nat; plus: Nat Nat -> Nat; least: Nat Nat -> Nat; monus: Nat Nat -> Nat;
         above: Nat Nat -> Bool; even: Nat -> Bool",
        "",
    );
    theory.add(
        &format!(
            "(declare-datatype C ((none) (just (_ Nat)) (join (_ C) (_ C) :assoc :comm {laws}))
             (define-fun single ((n Nat)) C (just (least n {LARGEST_NUMBER})))"
        ),
        "none: -> C; single: Nat -> C; join: C C -> C; join: C C -> C",
        "",
    );
    if !is_parity {
        theory.add(
            "(define-fun within ((a C) (b C)) Bool :rule (within a (join a b)))
             (define-fun meets ((a C) (b C)) Bool :vars ((n Nat)) :rule (meets (join (just n) a) (join (just n) b)))",
            "within: C C -> Bool; meets: C C -> Bool",
            "",
        );
    }
    for (name, sort) in [("x", "Nat"), ("y", "Nat"), ("a", "C"), ("b", "C")] {
        let declaration = theory.declare(name, &[], sort);
        theory.text += &declaration;
    }
    theory.text +=
        &format!("(assert (not (or (above x {LARGEST_NUMBER}) (above y {LARGEST_NUMBER}))))");
    for name in ["a", "b"] {
        let copies = (0..ELEMENTS as u32 * MOST_COPIES)
            .map(|copy| (format!("{name}{copy}"), copy / MOST_COPIES));
        let parts: String = copies
            .clone()
            .map(|(flag, element)| format!(" (ite {flag} (just {element}) none)"))
            .collect();
        theory.text.extend(copies.map(|(flag, _)| format!("(declare-const {flag} Bool)")));
        theory.text += &format!("(assert (= {name} (join{parts})))");
    }
    theory
}

fn evaluate(term: &Term, unknowns: &[Value; 4], reduce: Reduce) -> Value {
    use Value::{Counts, Number, Truth};
    let values: Vec<Value> =
        term.arguments.iter().map(|argument| evaluate(argument, unknowns, reduce)).collect();
    match (term.name.as_str(), &values[..]) {
        ("not", [Truth(a)]) => Truth(!a),
        ("or", [Truth(a), Truth(b)]) => Truth(*a || *b),
        ("=", [a, b]) => Truth(a == b),
        ("ite", [Truth(condition), a, b]) => *if *condition { a } else { b },
        ("zero", []) => Number(0),
        ("one", []) => Number(1),
        ("plus", [Number(a), Number(b)]) => Number(a + b),
        ("least", [Number(a), Number(b)]) => Number(*a.min(b)),
        ("monus", [Number(a), Number(b)]) => Number(a.saturating_sub(*b)),
        ("above", [Number(a), Number(b)]) => Truth(a > b),
        ("even", [Number(a)]) => Truth(a % 2 == 0),
        ("none", []) => Counts([0; ELEMENTS]),
        ("single", [Number(n)]) => {
            Counts(std::array::from_fn(|at| u32::from(at as u32 == LARGEST_NUMBER.min(*n))))
        }
        ("join", [Counts(a), Counts(b)]) => Counts(std::array::from_fn(|at| reduce(a[at] + b[at]))),
        ("within", [Counts(a), Counts(b)]) => Truth(a.iter().zip(b).all(|(a, b)| a <= b)),
        ("meets", [Counts(a), Counts(b)]) => Truth(a.iter().zip(b).any(|(a, b)| a * b > 0)),
        (name, _) => {
            unknowns[["x", "y", "a", "b"].iter().position(|&unknown| unknown == name).unwrap()]
        }
    }
}

fn is_satisfiable(clauses: &[Term], reduce: Reduce) -> bool {
    let base = MOST_COPIES + 1;
    let digits = |number: u32| std::array::from_fn(|at| number / base.pow(at as u32) % base);
    let all = (0..base.pow(ELEMENTS as u32)).map(digits);
    let collections: Vec<Value> = all
        .filter(|counts: &[u32; ELEMENTS]| counts.map(reduce) == *counts)
        .map(Value::Counts)
        .collect();
    let numbers = || (0..=LARGEST_NUMBER).map(Value::Number);
    let holds = |unknowns| {
        clauses.iter().all(|clause| evaluate(clause, &unknowns, reduce) == Value::Truth(true))
    };
    numbers().any(|x| {
        numbers()
            .any(|y| collections.iter().any(|&a| collections.iter().any(|&b| holds([x, y, a, b]))))
    })
}

#[test]
fn counting_agrees_with_brute_force() {
    for (kind, (laws, reduce)) in KINDS.into_iter().enumerate() {
        let theory = theory(laws, kind == 2);
        let mut subject = solver(&theory.text, false, 0);
        let mut seen = [false; 2];
        for seed in seeds(80) {
            let rng = &mut Rng::with_seed(seed);
            let clauses: Vec<Term> = (0..5).map(|_| theory.clause(rng, 2)).collect();
            let (expected, script) = (is_satisfiable(&clauses, reduce), assertions(&clauses));
            seen[usize::from(expected)] = true;
            let expected = if expected { Answer::Sat } else { Answer::Unsat };
            assert_eq!(
                answer(&mut subject, &script),
                expected,
                "seed {seed}\n{}\n{script}",
                theory.text
            );
        }
        assert_eq!(seen, [true; 2]);
    }
}
