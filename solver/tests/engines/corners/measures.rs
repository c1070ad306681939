//! Measures, and what their weights allow.

use varsmt::Answer::{Sat, Unsat};

use crate::expect;

#[test]
fn a_measure_of_its_own_results_ends() {
    expect(
        "(declare-datatype S ((none) (a) (pair (_ S) (_ S)) (u (_ S) (_ S) :assoc :comm :identity none)))
         (define-fun leaves ((s S)) S :vars ((t S))
           :rule (= (leaves none) none) :rule (= (leaves a) a) :rule (= (leaves (u s t)) (u (leaves s) (leaves t)))
           :rule (= (leaves (pair s t)) (u (leaves s) (leaves t))))
         (declare-const x S) (declare-const y S)",
        &[
            ("(and (= (leaves (leaves x)) none) (= (u x y) (u (pair none none) (pair a a))) (distinct x none))", Sat),
            ("(and (= x (pair y y)) (= y (u a a)) (= (leaves (leaves x)) y))", Unsat),
        ],
    );
}

#[test]
fn guards_and_measures_see_the_equations_of_a_general_sort() {
    expect(
        "(declare-datatypes ((High 0) (Low 0)) (((top) :subsorts (Low)) ((one) (j (_ Low) (_ Low) :assoc :comm))))
         (define-fun j ((x High) (y High)) High :assoc :comm :rule (= (j x top) top))
         (define-fun long ((l Low)) Bool :vars ((r Low)) :rule (=> (distinct r one) (long (j r one))))
         (declare-const x Low) (declare-const y Low)",
        &[("(and (= (j x one) (j y one one)) (= x (j y one)) (not (long (j x x))))", Unsat), ("(not (long (j x x)))", Sat)],
    );
    expect(
        "(declare-datatypes ((S 0) (E 0)) (((none) (u (_ S) (_ S) :assoc :comm :identity none) :subsorts (E)) ((k (_ Int)) (b (_ Bool)))))
         (declare-datatype T ((t0) (t (_ S)) :vars ((s S)) :rule (= (t (u s s)) t0)))
         (define-fun swap ((s S)) S :vars ((r S) (i Int) (c Bool))
           :rule (= (swap none) none) :rule (= (swap (k i)) none) :rule (= (swap (b c)) (k 5))
           :rule (= (swap (u s r)) (u (swap s) (swap r))))
         (declare-const e E)",
        &[("(= (swap (b true)) none)", Unsat), ("(= (swap e) (b true))", Unsat), ("(= (swap e) none)", Sat)],
    );
}

#[test]
fn a_measure_is_its_argument_only_if_each_element_is_its_own_weight() {
    let theory = |weight: &str| {
        format!(
            "(declare-datatype B ((none) (e (_ Int)) (u (_ B) (_ B) :assoc :comm :identity none)))
             (define-fun m ((s B)) B :vars ((i Int) (r B))
               :rule (= (m none) none) :rule (= (m (e i)) {weight}) :rule (= (m (u s r)) (u (m s) (m r))))
             (declare-const x B)"
        )
    };
    expect(&theory("(e i)"), &[("(distinct (m x) x)", Unsat), ("(= (m x) (u (e 1) (e 2)))", Sat)]);
    for weight in ["(e (+ i 1))", "(ite (= i 1) none (e i))", "(u (e i) (e i))"] {
        expect(&theory(weight), &[("(distinct (m x) x)", Sat)]);
    }
}

#[test]
fn the_size_of_a_mapped_bag_lies_within_those_of_the_weights() {
    let theory = |weight: &str| {
        format!(
            "(declare-datatype B ((none) (e (_ Int)) (d (_ Int)) (u (_ B) (_ B) :assoc :comm :identity none)))
             (define-fun m ((s B)) B :vars ((i Int) (r B))
               :rule (= (m none) none) :rule (= (m (e i)) {weight}) :rule (= (m (d i)) (e i))
               :rule (= (m (u s r)) (u (m s) (m r))))
             (declare-const x B)"
        )
    };
    let (longer, shorter) = ("(= (m x) (u x (e 1)))", "(= x (u (m x) (e 1)))");
    expect(&theory("(d (+ i 1))"), &[(longer, Unsat), (shorter, Unsat)]);
    expect(&theory("(ite (= i 1) none (e i))"), &[(longer, Unsat), (shorter, Sat)]);
    expect(&theory("(u (e i) (e 1))"), &[(longer, Sat), (shorter, Unsat)]);
}

#[test]
fn a_weight_may_be_a_number_only_by_evaluation() {
    let theory = |taken: &str| {
        format!(
            "(declare-datatype N ((z) (one) (plus (_ N) (_ N) :assoc :comm :identity z)))
             (define-fun m ((s N)) N :vars ((r N))
               :rule (= (m z) z) :rule (= (m one) (bag.difference_subtract (plus one one) {taken}))
               :rule (= (m (plus s r)) (plus (m s) (m r))))
             (declare-const x N)"
        )
    };
    for (taken, answer) in [("(plus one one)", Unsat), ("one", Sat), ("z", Unsat)] {
        expect(&theory(taken), &[("(= (m x) one)", answer)]);
    }
}

#[test]
fn a_measure_reads_no_field_that_a_later_overload_widens() {
    expect(
        "(declare-datatypes ((C 0) (B 0)) (((red) (blue))
           ((u (_ B) (_ B) :assoc :comm) (none) (one) (e (_ Int) (_ C)) :vars ((s B)) :rule (= (u s none) s))))
         (declare-datatype K ((k (_ B)) (even) :vars ((s B)) :rule (= (k (u s s)) even)))
         (define-fun m ((s B)) B :vars ((i Int) (c C) (r B))
           :rule (= (m (e i c)) (u (e i c) (e i c))) :rule (= (m one) (e 0 blue)) :rule (= (m none) none)
           :rule (= (m (u s r)) (u (m s) (m r))))
         (declare-datatypes ((D 0) (W 0)) (((green) :subsorts (C)) ((e (_ Int) (_ D)) :subsorts (B))))
         (declare-const x B)",
        &[
            ("(and ((_ is e) x) (= (k x) (k (e 5 red))) (distinct (m x) (e 0 blue)))", Sat),
            ("(and ((_ is e) x) (= (m x) (e 0 blue)))", Unsat),
        ],
    );
}

#[test]
fn two_sums_over_one_term_differ_only_where_their_weights_do() {
    let theory = |weight: &str| {
        format!(
            "(declare-datatype B ((none) (e (_ Int)) (box (_ B)) (u (_ B) (_ B) :assoc :comm :identity none)))
             (define-fun m ((s B) (j Int)) Int :vars ((i Int) (r B))
               :rule (= (m none j) 0) :rule (= (m (e i) j) {weight}) :rule (= (m (box r) j) (m r j))
               :rule (= (m (u s r) j) (+ (m s j) (m r j))))
             (declare-const x B) (declare-const k Int)"
        )
    };
    let (differs, weighs) = ("(distinct (m x 1) (m x k))", "(distinct (m x 0) 0)");
    expect(&theory("i"), &[(differs, Unsat), (weighs, Sat)]);
    expect(&theory("(ite (> j 0) i 0)"), &[(differs, Sat), (weighs, Unsat)]);
    expect(&theory("(ite (> j 0) i 0)"), &[(&format!("(and (> k 0) {differs})"), Unsat)]);
}

#[test]
fn a_measure_is_no_nearer_to_zero_than_on_its_lightest_value() {
    for (leaf, wrap, sign) in [("3", "1", "+"), ("(- 3)", "(- 1)", "-")] {
        expect(
            &format!(
                "(declare-datatype L ((leaf) (wrap (_ L)) (cat (_ L) (_ L) :assoc)))
                 (define-fun worth ((l L)) Int :vars ((k L)) :rule (= (worth leaf) {leaf})
                   :rule (= (worth (wrap l)) (+ (worth l) {wrap}))
                   :rule (= (worth (cat l k)) (+ (worth l) (worth k))))
                 (declare-const x L)"
            ),
            &[
                (&format!("(= ({sign} 0 (worth x)) 2)"), Unsat),
                (&format!("(= ({sign} 0 (worth x)) 3)"), Sat),
                (&format!("(= ({sign} 0 (worth x)) 4)"), Sat),
            ],
        );
    }
}

#[test]
fn a_measure_is_zero_only_on_values_that_weigh_nothing() {
    let theory = |more: &str| {
        format!(
            "(declare-datatype S ((z) (a) (exp (_ S) (_ S)) (u (_ S) (_ S) :assoc :comm :identity z)
               :vars ((r S) (s S) (t S)) :rule (= (exp (exp r s) t) (exp r (u s t))) {more}))
             (define-fun worth ((s S)) Int :vars ((t S)) :rule (= (worth z) 0) :rule (= (worth a) 1)
               :rule (= (worth (u s t)) (+ (worth s) (worth t)))
               :rule (= (worth (exp s t)) (+ (worth s) (worth t))))
             (declare-const x S)"
        )
    };
    let formula = "(and (= (worth x) 0) (distinct x z))";
    expect(&theory(":rule (= (exp r z) r)"), &[(formula, Unsat)]);
    expect(&theory(""), &[(formula, Sat)]);
}

#[test]
fn a_measure_into_bags_includes_the_elements_that_no_value_avoids() {
    let theory = |weight: &str| {
        format!(
            "(declare-datatype B ((z) (a) (b) (u (_ B) (_ B) :assoc :comm :identity z)))
             (declare-datatype T ((leaf (_ Int)) (root) (act (_ T) (_ B))))
             (define-fun trace ((t T)) B :vars ((i Int) (s B)) :rule (= (trace root) (u a a b))
               :rule (= (trace (leaf i)) {weight}) :rule (= (trace (act t s)) (u (trace t) s)))
             (declare-const x T) (declare-const y B)"
        )
    };
    let formula = "(= (u (trace x) y) (u a b b))";
    expect(&theory("(u a a)"), &[(formula, Unsat)]);
    expect(&theory("(u a b)"), &[(formula, Sat)]);
}

#[test]
fn a_wide_constructor_is_not_tried_on_all_weightless_values() {
    let fields = "s1 s2 s3 s4 s5 s6 s7 s8 s9 s10 s11 s12 s13";
    let each = |form: &str| fields.split(' ').map(|s| form.replace('?', s)).collect::<String>();
    let (sorts, variables, calls) = (each("(_ S)"), each("(? S)"), each("(m ?)"));
    expect(
        &format!(
            "(declare-datatype S ((a) (b) (c) (d) (e) (heavy) (wide (_ S) {sorts})
               (u (_ S) (_ S) :assoc :comm) :vars ({variables}) :rule (= (wide a {fields}) (wide b {fields}))))
             (define-fun m ((s S)) Int :vars ((t S) {variables}) :rule (= (m heavy) 2)
               :rule (= (m a) 0) :rule (= (m b) 0) :rule (= (m c) 0) :rule (= (m d) 0) :rule (= (m e) 0)
               :rule (= (m (u s t)) (+ (m s) (m t))) :rule (= (m (wide t {fields})) (+ (m t) {calls})))
             (declare-const x S)"
        ),
        &[("(= (m x) 3)", Unsat)],
    );
}
