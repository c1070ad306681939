//! Arrays in and over the sorts of theories, and small universes.

use varsmt::Answer::{Sat, Unsat};

use crate::{answer, expect, solver};

#[test]
fn a_function_drops_an_array_that_has_no_value_yet() {
    let theory = "(declare-datatype S ((a) (top) (j (_ S) (_ S) :assoc :comm) :vars ((v S)) :rule (= (j v top) top)))
        (define-fun f ((s S) (m (Array Int S))) S :rule (= (f (j a s) m) top) :rule (= (f a m) top) :rule (= (f top m) top))
        (declare-const x S) (declare-const m (Array Int S)) (declare-const n (Array Int S))";
    let assertions = "(assert (distinct (f x m) x)) (assert (distinct m n (store ((as const (Array Int S)) top) 0 x)))";
    assert_eq!(answer(&mut solver(theory, true, 1_000_000), assertions), Sat);
}

/// Each index sort has just the stored values, if `U` has one element.
#[test]
fn stores_can_cover_a_sort_that_a_small_universe_makes_finite() {
    for (sort, indices) in [
        ("(define-sort I () (Array Int U))", &["((as const I) e)"][..]),
        ("(define-sort I () (Array U Bool))", &["((as const I) true)", "((as const I) false)"]),
        ("(declare-datatype I ((k (_ U)) (w (_ Int) (_ I)) :vars ((n Int) (i I)) :rule (= (w n i) i)))", &["(k e)"]),
        (
            "(declare-datatype B ((b (_ U)) (j (_ B) (_ B) :assoc :comm)))
             (declare-datatype I ((k (_ B)) (many) :vars ((x B) (y B)) :rule (= (k (j x y)) many)))",
            &["(k (b e))", "many"],
        ),
    ] {
        let store = |array, index| format!("(store {array} {index} 1)");
        let stores = indices.iter().fold("((as const (Array I Int)) 0)".to_owned(), store);
        let covers = format!("(= {stores} ((as const (Array I Int)) 1))");
        expect(&format!("(declare-sort U 0)(declare-const e U){sort}"), &[(&covers, Sat), (&format!("(not {covers})"), Sat)]);
    }
}

/// `p` and `q` are equal just if `U` has one element.
#[test]
fn no_lemma_at_values_takes_a_universe_to_be_large() {
    let theory = "(declare-sort U 0) (define-sort I () (Array U Bool)) (define-sort A () (Array I Int))
        (define-fun p () A (store (store ((as const A) 0) ((as const I) true) 1) ((as const I) false) 1))
        (define-fun q () A ((as const A) 1))
        (declare-datatype S ((none) (a) (e (_ A)) (u (_ S) (_ S) :assoc :comm :identity none)))
        (define-fun m ((s S)) Int :vars ((r S) (x A))
          :rule (= (m none) 0) :rule (= (m a) 0) :rule (= (m (u s r)) (+ (m s) (m r)))
          :rule (= (m (e x)) (ite (= p q) (select x ((as const I) true)) 0)))
        (declare-datatype T ((t (_ S)) (t0) :vars ((s S)) :rule (= (t (u s a)) t0)))
        (declare-const s S)";
    for formula in ["(bag.subbag (e p) (e q))", "(and (= (u s s) (u (e q) (e q))) (= (m s) 1))"] {
        for is_reference in [false, true] {
            let found = answer(
                &mut solver(theory, is_reference, 1_000_000),
                &format!("(assert {formula})"),
            );
            assert_ne!(found, Unsat, "{formula}");
        }
    }
}

/// `U` may have one element, and then so has `A`, though its indices are infinite.
#[test]
fn constant_arrays_are_compared_over_indices_that_cannot_be_listed() {
    expect(
        "(declare-sort U 0) (declare-const e U)
         (declare-datatype B ((none) (item (_ U) (_ Int)) (u (_ B) (_ B) :assoc :comm :identity none)))
         (define-sort A () (Array B U))",
        &[(
            "(= (store ((as const (Array A Int)) 0) ((as const A) e) 1) ((as const (Array A Int)) 1))",
            Sat,
        )],
    );
}

#[test]
fn a_sort_that_cannot_be_counted_is_listed_past_the_stores() {
    expect(
        "(declare-datatype X ((z) (h (_ X)) (x (_ X) (_ X) :assoc :comm :identity z) :vars ((v X)) :rule (= (x v v) z)))
         (declare-datatype K ((k (_ X)) (c) :vars ((v X)) :rule (= (k (x v v)) c)))",
        &[("(= (store ((as const (Array K Bool)) false) c true) ((as const (Array K Bool)) true))", Unsat)],
    );
}

#[test]
fn arrays_over_a_sort_that_stays_infinite_in_a_small_universe_differ_as_usual() {
    let theory = "(declare-sort U 0) (declare-const e U)
        (assert (= ((as const (Array U Int)) 1) (store ((as const (Array U Int)) 0) e 1)))
        (declare-datatype T ((leaf (_ U)) (none) (node (_ T) (_ T) :identity none)))
        (define-sort A () (Array T Int)) (declare-const a A) (declare-const t T)";
    expect(
        theory,
        &[
            ("(distinct a (store a t 1) (store a none 2) ((as const A) 0))", Sat),
            ("(distinct ((as const A) 1) (store (store ((as const A) 0) none 1) (leaf e) 1))", Sat),
        ],
    );
    let nested = "(define-sort I () (Array U Int)) (declare-const i I) (declare-const n Int)
        (declare-const b (Array T I)) (declare-const c (Array T I))";
    let formula = "(and (distinct b c) (distinct (store c none i) ((as const (Array T I)) ((as const I) n))))";
    expect(&format!("{theory} {nested}"), &[(formula, Sat)]);
}

#[test]
fn arrays_in_general_values_are_equal_where_their_elements_have_one_value() {
    let theory = |rule: &str| {
        format!(
            "(declare-datatype S ((z) (tag (_ S) (_ Int) :right-identity 1) (u (_ S) (_ S) :assoc :comm :identity z)
               :vars ((s S) (i Int)) :rule (= (tag s {rule}) s)))
             (declare-datatype W ((table (_ (Array S S))) :subsorts (S)))
             (declare-datatype T ((t (_ S)) (t0) :vars ((s S)) :rule (= (t (u s s)) t0)))
             (declare-const a (Array S S))"
        )
    };
    let differs = "(distinct (table a) (table (store a z z)))";
    expect(&theory("i"), &[(differs, Unsat)]);
    expect(&theory("2"), &[(differs, Sat)]);
}
