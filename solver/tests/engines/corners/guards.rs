//! Guarded rules, and lemmas at the values of their arguments.

use varsmt::Answer::{Sat, Unsat};

use crate::expect;

/// The rule of `j` sends its sorts to the paper's procedure, and the guard keeps `p` from it.
#[test]
fn a_guarded_predicate_holds_of_its_own_pattern_on_any_sort() {
    crate::expect(
        "(declare-datatype S ((a) (b) (top) (j (_ S) (_ S) :assoc :comm) :vars ((v S)) :rule (= (j v top) top)))
         (define-fun p ((s S) (n Int)) Bool :rule (=> (> n 0) (p (j a s) n)))
         (declare-const x S) (declare-const y S) (declare-const k Int)",
        &[("(and (> k 1) (not (p (j x a y) k)))", Unsat), ("(not (p (j x a y) k))", Sat)],
    );
}

#[test]
fn a_lemma_at_values_names_the_elements_of_an_uninterpreted_sort() {
    expect(
        "(declare-sort U 0)
         (declare-datatype B ((none) (e (_ U)) (u (_ B) (_ B) :assoc :comm :identity none)))
         (declare-datatype T ((t (_ B)) (t0) :vars ((s B)) :rule (= (t (u s s)) t0)))
         (define-fun varied ((s B)) Int :vars ((i U) (j U))
           :rule (=> (distinct i j) (= (varied (u (e i) (e j) s)) (div 1 0))) :otherwise 0)
         (declare-const p U) (declare-const q U) (declare-const x B)",
        &[
            ("(and (= (u x x) (u (e p) (e p) (e q) (e q))) (= (varied x) 5))", Sat),
            ("(and (= (u x x) (u (e p) (e p) (e q) (e q))) (= (varied x) 5) (= p q))", Unsat),
            (
                "(and (= (u x x) (u (e p) (e p) (e q) (e q))) (distinct p q) (distinct (varied x) (div 1 0)))",
                Unsat,
            ),
            (
                "(and (= (u x x) (u (e p) (e p) (e q) (e q))) (distinct p q) (= (bag.card (bag.setof x)) 1))",
                Unsat,
            ),
        ],
    );
}

#[test]
fn the_denial_of_a_guarded_rule_is_refuted() {
    expect(
        "(declare-datatype S ((none) (k (_ S) (_ Int) :right-identity 5) (u (_ S) (_ S) :assoc :comm :identity none)))
         (define-fun p ((s S) (t S)) Bool :vars ((r S) (i Int) (j Int))
           :rule (=> (distinct t (k t j)) (p (u (k s i) (k r j)) t)))
         (declare-const x S) (declare-const y S) (declare-const m Int) (declare-const n Int)",
        &[("(and (distinct (k y n) (k (k y n) n)) (not (p (u (k (k x m) 1) (k x n)) (k y n))))", Unsat)],
    );
}

#[test]
fn a_guard_with_shared_parts_is_read_once() {
    let level = |n| format!("(let ((g (and (or g (> j {n})) (or g (< j (- {n}))))))");
    let guard = format!(
        "(let ((g (> i 0))) {} g{}",
        (1..=60).map(level).collect::<String>(),
        ")".repeat(61)
    );
    expect(
        &format!(
            "(declare-datatype B ((none) (e (_ Int)) (u (_ B) (_ B) :assoc :comm :identity none)))
             (define-fun p ((s B) (j Int)) Bool :vars ((i Int)) :rule (=> {guard} (p (u (e i) s) j)))
             (declare-const x B) (declare-const m Int) (declare-const n Int)"
        ),
        &[("(and (> m 0) (p (u (e m) x) n))", Sat), ("(and (> m 0) (not (p (u (e m) x) n)))", Unsat)],
    );
}
