//! Quantifiers over an uninterpreted sort, held against all its small models.
//!
//! Universal clauses without functions have a model only if they have one on their constants.

use fastrand::Rng;
use varsmt::Answer;

use super::{answer, expect, seeds, solver};

/// The first two are constants.
const NAMES: [&str; 5] = ["a", "b", "x", "y", "z"];

#[derive(Clone, Copy)]
enum Atom {
    Member(usize),
    Related(usize, usize),
    Equal(usize, usize),
}

type Clause = Vec<(bool, Atom)>;

fn clause(random: &mut Rng) -> Clause {
    let names = random.usize(2..=NAMES.len());
    let literal = |_| {
        let [a, b] = [(); 2].map(|()| random.usize(..names));
        let atoms = [Atom::Member(a), Atom::Related(a, b), Atom::Related(b, a), Atom::Equal(a, b)];
        (random.bool(), atoms[random.usize(..4)])
    };
    (0..names.div_ceil(2)).map(literal).collect()
}

fn text(clause: &Clause) -> String {
    let literal = |&(is_positive, atom): &(bool, Atom)| {
        let atom = match atom {
            Atom::Member(a) => format!("(select set {})", NAMES[a]),
            Atom::Related(a, b) => format!("(r {} {})", NAMES[a], NAMES[b]),
            Atom::Equal(a, b) => format!("(= {} {})", NAMES[a], NAMES[b]),
        };
        if is_positive { atom } else { format!("(not {atom})") }
    };
    format!(
        "(assert (forall ((x U) (y U) (z U)) (or {})))",
        String::from_iter(clause.iter().map(literal))
    )
}

/// The bits of `tables` are the set and then the relation. `b` is the last of `size` elements.
fn holds(clause: &Clause, size: usize, tables: usize) -> bool {
    (0..size.pow(3)).all(|digits| {
        let values = [0, size - 1, digits % size, digits / size % size, digits / size / size];
        clause.iter().any(|&(is_positive, atom)| {
            is_positive
                == match atom {
                    Atom::Member(a) => tables >> values[a] & 1 == 1,
                    Atom::Related(a, b) => tables >> (2 + 2 * values[a] + values[b]) & 1 == 1,
                    Atom::Equal(a, b) => values[a] == values[b],
                }
        })
    })
}

#[test]
fn universal_clauses_agree_with_their_small_models() {
    let declarations = "(declare-sort U 0) (declare-const a U) (declare-const b U)
        (declare-const set (Array U Bool)) (declare-fun r (U U) Bool)";
    let mut solver = solver(declarations, false, 50_000_000);
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let clauses: Vec<_> = (0..random.usize(2..7)).map(|_| clause(random)).collect();
        let has_model = (1..=2)
            .any(|size| (0..64).any(|tables| clauses.iter().all(|c| holds(c, size, tables))));
        let (script, expected) =
            (String::from_iter(clauses.iter().map(text)), [Answer::Unsat, Answer::Sat]);
        assert_eq!(
            answer(&mut solver, &script),
            expected[usize::from(has_model)],
            "seed {seed}: {script}"
        );
    }
}

#[test]
fn arrays_over_a_finite_universe_are_equal_where_they_agree_on_it() {
    let declarations = "(declare-sort U 0) (declare-const a U) (declare-const b U)
        (declare-datatype Box ((box (inside U)) (none)))
        (declare-const s (Array U Int)) (declare-const t (Array U Int))
        (define-fun ones () (Array Box Int) ((as const (Array Box Int)) 1))
        (define-fun two () (Array Box Int) (store (store ((as const (Array Box Int)) 0) none 1) (box a) 1))";
    expect(
        declarations,
        &[
            (
                "(and (forall ((x U)) (= x a)) (= (select s a) (select t a)) (distinct s t))",
                Answer::Unsat,
            ),
            (
                "(and (forall ((x U)) (or (= x a) (= x b))) (= (select s a) (select t a)) (distinct s t))",
                Answer::Sat,
            ),
            ("(= two ones)", Answer::Sat),
            ("(and (= two ones) (distinct a b))", Answer::Unsat),
        ],
    );
}

#[test]
fn triggers_match_modulo_axioms_and_sums() {
    let declarations = "(set-option :smt.mbqi false)
        (declare-datatype B ((none) (one (_ Int)) (join (_ B) (_ B) :assoc :comm :identity none)))
        (declare-fun p (B) Bool) (declare-fun f (Int Int) Int) (declare-const b B) (declare-const c Int)
        (assert (forall ((i Int) (r B)) (! (=> (p (join (one i) r)) (> i 0)) :pattern ((p (join (one i) r))))))
        (assert (forall ((i Int) (j Int)) (! (= (f i (+ i j)) j) :pattern ((f i (+ i j))))))";
    expect(
        declarations,
        &[
            ("(and (p (join (one 3) b (one c))) (< c 0))", Answer::Unsat),
            ("(distinct (f c 7) (- 7 c))", Answer::Unsat),
        ],
    );
}

#[test]
fn a_banned_term_is_no_trigger() {
    let declarations =
        "(set-option :smt.mbqi false) (declare-fun p (Int) Bool) (declare-fun q (Int) Bool)
        (assert (forall ((i Int)) (! (and (p i) (q i)) :no-pattern (p i) :weight 3)))";
    expect(declarations, &[("(not (q 1))", Answer::Unsat), ("(not (p 1))", Answer::Unknown)]);
}

#[test]
fn lambdas_are_read_and_compared() {
    let declarations = "(declare-const p (Array Int Bool)) (declare-const q (Array Int Bool)) (declare-const i Int)
        (define-fun low () (Array Int Bool) (lambda ((k Int)) (< k i)))";
    expect(
        declarations,
        &[
            ("(and (= q ((_ map not) p)) (select q i) (not (select q 3)))", Answer::Sat),
            ("(= p ((_ map not) p))", Answer::Unsat),
            (
                "(and (= ((_ map or) p q) ((as const (Array Int Bool)) false)) (select p i))",
                Answer::Unsat,
            ),
            ("(and (select (store low 5 false) 4) (not (select low 6)))", Answer::Sat),
            ("(distinct low (lambda ((k Int)) (<= k (- i 1))))", Answer::Unsat),
            ("(distinct low (lambda ((k Int)) (<= k i)))", Answer::Sat),
        ],
    );
}

#[test]
fn models_follow_axioms_by_cases_and_climb_in_steps() {
    let declarations =
        "(declare-fun f (Int) Int) (declare-const a (Array Int Int)) (declare-const n Int)";
    let cases = [
        "(forall ((i Int)) (=> (>= i 0) (= (f i) (* 2 i)))) (forall ((i Int)) (=> (< i 0) (= (f i) (- i)))) (= (f n) 7)",
        "(forall ((i Int) (j Int)) (=> (<= i j) (<= (select a i) (select a j)))) (< (select a 0) (select a n))",
        "(= a (lambda ((i Int)) (ite (< i 5) 0 1))) (= (select a n) 1)",
    ];
    cases.iter().for_each(|case| expect(declarations, &[(&format!("(and {case})"), Answer::Sat)]));
}

#[test]
fn a_trigger_that_feeds_itself_leaves_rounds_for_products() {
    expect(
        "(declare-fun quotient (Int Int) Int) (declare-fun rest (Int Int) Int) (declare-fun big (Int) Int)
         (assert (forall ((a Int) (b Int)) (=> (distinct b 0) (= a (+ (* b (quotient a b)) (rest a b))))))
         (assert (forall ((a Int) (b Int) (c Int))
           (=> (and (> a 0) (>= b 0) (>= c 0)) (= (quotient (+ (* a b) c) a) (+ b (quotient c a))))))
         (declare-const x Int) (declare-const y Int) (declare-const z Int)
         (assert (and (= (big y) y) (= (big z) z) (distinct y 0) (distinct z 0)))
         (assert (< (quotient x (* (big y) (big z))) (rest (big x) (abs z))))",
        &[("(= (abs (* (big y) (big z))) 0)", Answer::Unsat)],
    );
}
