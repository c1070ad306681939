//! Sorts to which rules leave few values, or none under some constructor.

use varsmt::Answer::{Sat, Unsat};

use crate::{answer, expect, solver};

#[test]
fn rules_can_leave_a_recursive_constructor_no_values() {
    expect(
        "(declare-datatype T ((leaf) (fork (_ T) (_ T) :comm :idem)))
         (declare-datatype N ((z) (one) (square (_ N)) :rule (= (square z) z) :rule (= (square one) one)))
         (declare-const t T) (declare-const n N)",
        &[("(distinct t leaf)", Unsat), ("(distinct n z one)", Unsat), ("(distinct n z)", Sat)],
    );
}

#[test]
fn a_constructor_can_have_no_values_in_an_infinite_sort() {
    expect(
        "(declare-datatype N ((z) (s (_ N)) (p (_ N)) :vars ((n N)) :rule (= (p z) z) :rule (= (p (s n)) n)))
         (declare-const a N) (declare-const b N) (declare-const c N)",
        &[("(distinct a b c (p a))", Sat), ("(and (= (s b) a) (distinct (p a) b))", Unsat)],
    );
}

#[test]
fn a_sum_over_mixed_sorts_can_leave_one_value() {
    expect(
        "(declare-datatypes ((High 0) (Low 0))
           (((one) (j (_ High) (_ High) :assoc :comm) :subsorts (Low) :vars ((h High)) :rule (= (j h zero) zero))
            ((zero) (j (_ Low) (_ High) :assoc :comm))))
         (declare-const x Low) (declare-const h High)",
        &[("(distinct x zero)", Unsat), ("(distinct h zero one (j one one))", Sat)],
    );
}

#[test]
fn a_constructor_with_an_identity_may_head_no_value() {
    expect(
        "(declare-datatype S ((c) (k (_ S) (_ Int)) (drop (_ S) (_ S) :left-identity c)
           :vars ((x S) (y S)) :rule (= (drop x y) y)))
         (declare-const s S)",
        &[("(and (distinct s c) (not ((_ is k) s)))", Unsat), ("(distinct s c)", Sat)],
    );
}

/// The sorts are finite once `U` is, and listing them can outlast the steps that a quantifier gets.
#[test]
fn a_listing_that_is_cut_short_confirms_no_quantifier() {
    let sort = |n: usize| {
        let next =
            if n < 12 { format!("(w{n} (_ S{}))", n + 1) } else { "(w (_ (_ BitVec 10)))".into() };
        let drops = if n < 12 { "" } else { ":rule (= (w v) z12)" };
        format!(
            "((z{n}) (c{n} (_ U)) {next} (b{n} (_ S0)) :vars ((x S0) (v (_ BitVec 10))) :rule (= (b{n} x) z{n}) {drops})"
        )
    };
    let (names, sorts): (String, String) = (0..13).map(|n| (format!("(S{n} 0)"), sort(n))).unzip();
    let theory = format!(
        "(declare-sort U 0)(declare-datatypes ({names}) ({sorts}))(declare-fun f (S0) Int)"
    );
    let ordered = "(assert (forall ((x S0) (y S0)) (=> (distinct x y) (< (f x) (f y)))))";
    assert_eq!(answer(&mut solver(&theory, false, 50_000_000), ordered), Unsat);
}

#[test]
fn rules_can_leave_a_sort_only_the_values_of_its_subsort() {
    let theory = |more: &str| {
        format!(
            "(declare-datatypes ((Low 0) (High 0)) (
               ((flag (_ Bool)) (u (_ High) (_ High) :assoc :comm) (tag (_ Bool) (_ Low) :left-identity true)
                :vars ((b Bool) (l Low)) :rule (= (tag b l) l))
               ((tag (_ Bool) (_ High) :left-identity true) {more} :subsorts (Low))))
             (declare-const x High)"
        )
    };
    let differs = "(distinct (tag false x) x)";
    expect(&theory(""), &[(differs, Unsat)]);
    expect(&theory("(top)"), &[(differs, Sat)]);
}

#[test]
fn a_constructor_that_stands_only_on_itself_has_no_values() {
    let theory = |more: &str| {
        format!(
            "(declare-datatype B ((z) (a) (u (_ B) (_ B) :assoc :comm :identity z)))
             (declare-datatype S ((leaf (_ Int)) (act (_ S) (_ B) :right-identity a) {more}
               :vars ((i Int) (b B)) :rule (= (act (leaf i) b) (leaf i))))
             (declare-const x S)"
        )
    };
    expect(&theory(""), &[("(not ((_ is leaf) x))", Unsat)]);
    expect(&theory("(root)"), &[("(and (not ((_ is leaf) x)) (distinct x root))", Sat)]);
}

#[test]
fn values_that_are_far_apart_are_listed_by_repeating_a_summand() {
    expect(
        "(declare-sort U 0)
         (declare-datatypes ((Low 0) (High 0)) (
           ((e (_ U)) (z) (u (_ Low) (_ High) :assoc :comm))
           ((a) (u (_ High) (_ High) :assoc :comm) :subsorts (Low) :vars ((l Low)) :rule (= (u l z) l))))
         (declare-datatype K ((bad) (key (_ High)) :vars ((h High) (l Low)) :rule (= (key (u h l)) bad)))
         (define-sort A () (Array K Int))",
        &[
            ("(= (store (store ((as const A) 0) bad 1) (key a) 1) ((as const A) 1))", Unsat),
            ("(distinct (store (store ((as const A) 0) bad 1) (key a) 1) ((as const A) 1))", Sat),
        ],
    );
}
