//! Patterns and constructors that collapse, absorb or rewrite away.

use varsmt::Answer::{Sat, Unsat};

use crate::expect;

#[test]
fn a_defined_function_in_a_pattern_can_collapse_by_its_identity() {
    expect(
        "(declare-datatype Level ((low) (mid) (high)))
         (define-fun top ((x Level) (y Level)) Level :assoc :comm :identity low
           :rule (= (top x high) high) :rule (= (top mid mid) mid))
         (define-fun first ((x Level) (y Level)) Level :left-identity low
           :rule (= (first mid y) mid) :rule (= (first high y) high))
         (define-fun below ((x Level) (y Level)) Bool :rule (below x (top x y)))
         (define-fun starts ((x Level) (y Level)) Bool :rule (starts x (first x y)))
         (declare-const l Level)",
        &[
            ("(and (below low l) (distinct l low))", Sat),
            ("(not (below l l))", Unsat),
            ("(below high mid)", Unsat),
            ("(and (starts low l) (= l high))", Sat),
            ("(starts mid high)", Unsat),
        ],
    );
}

#[test]
fn a_constructor_that_rewrites_away_is_no_element() {
    expect(
        "(declare-datatype H ((e) (k) (t (_ H) (_ H) :left-identity k) (j (_ H) (_ H) :assoc :comm :identity e)))
         (declare-const x H) (declare-const y H)",
        &[
            ("(= y (j (t y y) (t y x)))", Sat),
            ("(and (= y (j (t y y) (t y x))) (distinct x e))", Unsat),
        ],
    );
    expect(
        "(declare-datatype H ((e) (k) (hash (_ H)) (xor (_ H) (_ H) :assoc :comm :identity e)
           :vars ((x H)) :rule (= (hash e) e) :rule (= (xor x x) e)))
         (declare-const x H) (declare-const y H) (declare-const z H)",
        &[("(and (= y (xor y z (hash z))) (distinct (hash (xor x y)) x))", Sat)],
    );
}

#[test]
fn a_constructor_that_rewrites_away_is_not_the_empty_vector() {
    expect(
        "(declare-datatype V ((o) (add (_ V) (_ V) :assoc :comm :identity o) (g (_ V) (_ V))
           :vars ((v V)) :rule (= (g v v) v) :rule (= (g v o) v)))
         (declare-datatype S ((e) (cup (_ S) (_ S) :assoc :comm :idem :identity e) (h (_ S) (_ S) :comm)
           :subsorts (V) :vars ((s S)) :rule (= (h s e) s)))
         (declare-const s S) (declare-const v V)",
        &[("(= s v)", Sat), ("(and (= s v) (distinct s o))", Unsat)],
    );
}

#[test]
fn rules_can_look_into_sorts_of_two_solvers() {
    expect(
        "(declare-datatype Z3 ((z) (o) (add (_ Z3) (_ Z3) :assoc :comm :identity z) :rule (= (add o o o) z)))
         (declare-datatype L ((nil) (cons (hd Z3) (tl L))))
         (define-fun splits ((n Z3) (l L)) Bool :vars ((m Z3)) :rule (splits (add n m) l))
         (declare-const n Z3) (declare-const l L)",
        &[("(splits n (cons z l))", Sat), ("(not (splits n (cons z l)))", Unsat)],
    );
    expect(
        "(declare-datatypes ((Even 0) (Odd 0) (Whole 0)) (((o) (up (_ Odd))) ((up (_ Even))) (:subsorts (Even Odd))))
         (declare-datatype Box ((none) (box (_ Whole)) :vars ((n Even)) :rule (= (box (up n)) none)))
         (declare-const odd Odd) (declare-const whole Whole)",
        &[("(distinct (box odd) none)", Unsat), ("(distinct (box whole) none (box o))", Sat)],
    );
}

#[test]
fn a_later_supersort_holds_an_earlier_union_of_its_subsorts() {
    expect(
        "(declare-datatype A ((a))) (declare-datatype B ((b))) (declare-const c Bool)
         (declare-datatype X ((x) :subsorts (A B))) (declare-datatype Y ((y) :subsorts (A B)))
         (assert (distinct x (ite c a b)))
         (declare-datatype Bag ((e) (join (_ Bag) (_ Bag) :assoc :comm :identity e) :subsorts (A B)))
         (declare-const rest Bag)",
        &[("(= (join (ite c a b) rest) (join a b))", Sat), ("(= (join (ite c a b) rest) e)", Unsat)],
    );
}

#[test]
fn a_left_side_can_absorb_a_variable_of_the_right() {
    expect(
        "(declare-datatype G ((top) (a) (meet (_ G) (_ G) :assoc :comm :idem) :vars ((x G)) :rule (= (meet x top) top)))
         (define-fun flat ((x G)) G :rule (= (flat top) a) :rule (= (flat a) a))
         (define-fun flip ((x G)) G :rule (= (flip (meet top x)) (flat x)) :rule (= (flip a) top))
         (declare-const g G)",
        &[("(= (flip g) a)", Sat), ("(= (flip g) g)", Unsat)],
    );
}

#[test]
fn a_term_that_rewrites_has_an_instance_with_nothing_to_cancel() {
    expect(
        "(declare-datatype Nat
           ((zero) (one) (+ (_ Nat) (_ Nat) :assoc :comm :identity zero) :numerals one))
         (declare-datatype D ((diff (_ Nat) (_ Nat))
           :vars ((x Nat) (y Nat) (w Nat)) :rule (= (diff (+ x w) (+ y w)) (diff x y))))
         (define-fun opposite ((d D) (e D)) Bool
           :vars ((x Nat) (y Nat)) :rule (opposite (diff x y) (diff y x)))
         (declare-const n Nat) (declare-const m Nat) (declare-const d D)",
        &[
            ("(and (= d (diff n m)) (= d (diff m n)))", Sat),
            ("(opposite d d)", Sat),
            ("(and (opposite d d) (distinct d (diff 0 0)))", Unsat),
        ],
    );
}

#[test]
fn a_sum_equals_a_list_only_by_collapsing() {
    expect(
        "(declare-datatype L ((a) (b) (nil) (cat (_ L) (_ L) :assoc :identity nil)))
         (declare-datatype B ((none) (u (_ B) (_ B) :assoc :comm :identity none) :subsorts (L)))
         (declare-const x B) (declare-const y B)",
        &[("(= (u x x) (cat a a b))", Unsat), ("(= (u x x y) (cat a a b))", Sat)],
    );
}

#[test]
fn a_summand_of_a_pattern_can_collapse_by_its_own_identity() {
    expect(
        "(declare-datatype S ((z) (a) (u (_ S) (_ S) :assoc :comm :identity z) (tag (_ S) (_ Int) :right-identity 0)))
         (define-fun any ((s S)) Bool :vars ((i Int)) :rule (any (u (tag z i) s)))
         (define-fun has ((s S)) Bool :vars ((i Int)) :rule (has (u (tag a i) s)))
         (declare-const x S) (declare-const y S) (declare-const n Int)",
        &[
            ("(not (any x))", Unsat),
            ("(and (not (has x)) (= x (u y a)))", Unsat),
            ("(and (not (has x)) (= x (u y (tag a n))))", Unsat),
            ("(and (not (has x)) (= x (u y (tag z n))))", Sat),
        ],
    );
}
