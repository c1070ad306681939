//! Theories whose rules, identities and subsorts meet in unusual ways, with known answers.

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
fn sets_of_themselves_need_few_witnesses() {
    expect(
        "(declare-datatype H ((e) (single (only H)) (cup (_ H) (_ H) :assoc :comm :idem :identity e)))
         (declare-const x H) (declare-const y H) (declare-const z H)",
        &[
            ("(or (= (single x) (only y)) (= y z) (distinct x y))", Sat),
            ("(distinct x y z (only x) (single y) (cup x y))", Sat),
            ("(= x (cup (single y) (single (cup x z))))", Unsat),
        ],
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
fn a_function_drops_an_array_that_has_no_value_yet() {
    let theory = "(declare-datatype S ((a) (top) (j (_ S) (_ S) :assoc :comm) :vars ((v S)) :rule (= (j v top) top)))
        (define-fun f ((s S) (m (Array Int S))) S :rule (= (f (j a s) m) top) :rule (= (f a m) top) :rule (= (f top m) top))
        (declare-const x S) (declare-const m (Array Int S)) (declare-const n (Array Int S))";
    let assertions = "(assert (distinct (f x m) x)) (assert (distinct m n (store ((as const (Array Int S)) top) 0 x)))";
    assert_eq!(crate::answer(&mut crate::solver(theory, true, 1_000_000), assertions), Sat);
}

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
