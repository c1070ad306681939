//! The operators of sets, bags and lists, where rules or overloads change their sort.

use varsmt::Answer::{Sat, Unsat};

use crate::expect;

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
fn operators_keep_their_meaning_after_an_overload() {
    expect(
        "(declare-datatype S ((none) (e (_ Int)) (u (_ S) (_ S) :assoc :comm :identity none :idem)))
         (define-fun size ((s S)) Int (set.card s))
         (define-fun both ((s S) (t S)) S (set.inter s t))
         (declare-datatypes ((T 0)) (((mark) (u (_ T) (_ T) :assoc :comm :identity none :idem) :subsorts (S))))
         (declare-const x S) (declare-const y S)",
        &[
            ("(and (= (size x) 5) (= (size (both x y)) 2))", Sat),
            ("(distinct (size (u (e 1) (e 2) (e 1))) 2)", Unsat),
            ("(distinct (both x (u x y)) x)", Unsat),
            ("(and (= (size (u x x)) (* 2 (size x))) (distinct x none))", Unsat),
        ],
    );
    expect(
        "(declare-datatype L ((nil) (k (_ Int)) (cat (_ L) (_ L) :assoc :identity nil)))
         (declare-datatypes ((M 0)) (((k (_ Int)) (m) :subsorts (L))))
         (declare-const l L) (declare-const i Int)",
        &[
            ("(and (= (seq.len l) 2) (= (seq.nth l 1) 7))", Sat),
            ("(and (= l (cat (k 3) (k 4))) (= (seq.nth l 1) 3))", Unsat),
            ("(= (seq.nth nil i) 7)", Sat),
        ],
    );
    expect(
        "(declare-datatype T ((leaf) (node (_ T) (_ Bool) :right-identity true)))
         (define-fun weight ((t T)) Int :vars ((b Bool)) :rule (= (weight leaf) 2) :rule (= (weight (node t b)) (weight t)))
         (declare-datatypes ((U 0)) (((top) (node (_ U) (_ Bool) :right-identity true) :subsorts (T))))
         (declare-const t T)",
        &[("(and (distinct t leaf) (= (weight t) 2))", Sat), ("(= (weight t) 3)", Unsat)],
    );
}

#[test]
fn an_overload_neither_makes_an_element_the_identity_nor_unmakes_the_naturals() {
    expect(
        "(declare-datatype S ((a) (j (_ S) (_ S) :assoc :comm :idem)))
         (define-fun size ((s S)) Int (set.card s))
         (declare-datatype T (:subsorts (S)))
         (define-fun j ((x T) (y T)) T :assoc :comm :rule (= (j x a) x))",
        &[("(= (size a) 1)", Sat), ("(= (size a) 0)", Unsat)],
    );
    expect(
        "(declare-datatype N ((z) (o) (add (_ N) (_ N) :assoc :comm :identity z)))
         (declare-datatype T ((leaf) (node (_ T) (_ T))))
         (declare-datatype B ((none) (e (_ Int)) (u (_ B) (_ B) :assoc :comm :identity none)))
         (define-fun leaves ((t T)) N :vars ((r T)) :rule (= (leaves leaf) o) :rule (= (leaves (node t r)) (add (leaves t) (leaves r))))
         (define-fun twice ((b B)) N :vars ((r B) (i Int))
           :rule (= (twice none) z) :rule (= (twice (e i)) (add o o)) :rule (= (twice (u b r)) (add (twice b) (twice r))))
         (declare-datatype M ((o) (m) :subsorts (N)))
         (declare-const t T) (declare-const b B)",
        &[
            ("(= (leaves t) (add o o))", Sat),
            ("(= (leaves t) z)", Unsat),
            ("(= (twice b) (add o o o o))", Sat),
            ("(= (twice b) (add o o o))", Unsat),
        ],
    );
}

#[test]
fn a_constructor_is_one_element_if_its_rules_lead_to_elements() {
    let theory = |sides: &str| {
        format!(
            "(declare-datatype S ((a) (b) (w (_ S)) (k (_ S) (_ S)) (u (_ S) (_ S) :assoc :comm)
               :vars ((x S) (y S) (z S)) :rule (= {sides})))
             (declare-const s S)"
        )
    };
    let formula = "(distinct (bag.card (k s s)) 1)";
    expect(&theory("(k (k x y) z) (k x (u y z))"), &[(formula, Unsat)]);
    expect(&theory("(k a x) (w x)"), &[(formula, Unsat)]);
    expect(&theory("(k a x) (u a b)"), &[(formula, Sat)]);
}

#[test]
fn overloaded_naturals_differ_only_at_their_one_generator() {
    expect(
        "(declare-datatype N ((z) (one) (plus (_ N) (_ N) :assoc :comm) :vars ((n N)) :rule (= (plus n z) n)))
         (define-fun has ((n N)) Bool (bag.subbag one (bag.inter_min n one)))
         (declare-datatype W ((e (_ Int)) (plus (_ W) (_ W) :assoc :comm) :subsorts (N) :vars ((w W)) :rule (= (plus w z) w)))
         (declare-const x N)",
        &[("(and (not (has x)) (distinct x z))", Unsat), ("(and (has x) (distinct x one))", Sat)],
    );
}

#[test]
fn no_pattern_finds_an_element_in_an_empty_difference() {
    expect(
        "(declare-datatype B ((z) (a) (b) (u (_ B) (_ B) :assoc :comm) :vars ((s B)) :rule (= (u s z) s)))
         (define-fun less ((s B) (t B)) B (bag.difference_subtract s t))
         (declare-datatype W ((e (_ Int)) (u (_ W) (_ W) :assoc :comm) :subsorts (B) :vars ((w W)) :rule (= (u w z) w)))
         (define-fun has ((s B)) Bool :vars ((t B)) :rule (has (u t a)))
         (declare-const x B) (declare-const y B)",
        &[("(has (less x (u x y)))", Unsat), ("(has (less x y))", Sat)],
    );
}

#[test]
fn a_part_of_one_letter_is_all_or_nothing() {
    expect(
        "(declare-datatype L ((nil) (a) (b) (cat (_ L) (_ L) :assoc :identity nil)))
         (define-fun worth ((l L)) Int :vars ((k L))
           :rule (= (worth nil) 0) :rule (= (worth a) 3) :rule (= (worth b) 0)
           :rule (= (worth (cat l k)) (+ (worth l) (worth k))))
         (declare-datatype Heap ((u (_ Heap) (_ Heap) :assoc :comm) :subsorts (L)))
         (declare-const n Int)",
        &[
            ("(distinct (worth (seq.extract b n 5)) 0)", Unsat),
            ("(distinct (worth (seq.extract a n 5)) 0)", Sat),
        ],
    );
}

#[test]
fn laws_come_at_once_where_a_value_has_an_element_without_a_name() {
    expect(
        "(declare-sort U 0)
         (declare-datatype S ((none) (a) (e (_ U)) (u (_ S) (_ S) :assoc :comm :identity none :idem)))
         (define-fun both ((s S) (t S)) S (set.inter s t))
         (define-fun same ((s S) (t S)) Bool :rule (same (u s t) (u s t t)))
         (declare-datatype T ((t (_ S)) (t0) :vars ((i U)) :rule (= (t (u (e i) a)) t0)))
         (declare-const x S)",
        &[("(not (same none (both none x)))", Unsat), ("(not (same none (both a x)))", Sat)],
    );
}

#[test]
fn an_argument_of_an_operator_can_be_empty_by_an_equation() {
    expect(
        "(declare-datatype B ((z) (tag (_ Int) (_ B) :left-identity 0) (u (_ B) (_ B) :assoc :comm)
           :vars ((s B)) :rule (= (u s z) s)))
         (define-fun less ((s B) (t B)) B (bag.difference_subtract s t))
         (declare-datatype T ((t (_ B)) (t0) :vars ((s B)) :rule (= (t (u s s)) t0)))
         (declare-const x B) (declare-const y B) (declare-const w B) (declare-const n Int)",
        &[
            ("(and (= (tag n (u y w)) w) (distinct x (less x y)))", Unsat),
            ("(and (= (tag n (u y w)) x) (distinct x (less x y)))", Sat),
        ],
    );
}
