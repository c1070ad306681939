//! Theories whose rules, identities and subsorts meet in unusual ways, with known answers.

use varsmt::Answer::{Sat, Unsat};

use crate::{answer, expect, solver};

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
fn a_sum_over_mixed_sorts_can_leave_one_value() {
    expect(
        "(declare-datatypes ((High 0) (Low 0))
           (((one) (j (_ High) (_ High) :assoc :comm) :subsorts (Low) :vars ((h High)) :rule (= (j h zero) zero))
            ((zero) (j (_ Low) (_ High) :assoc :comm))))
         (declare-const x Low) (declare-const h High)",
        &[("(distinct x zero)", Unsat), ("(distinct h zero one (j one one))", Sat)],
    );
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

#[test]
fn a_constructor_with_an_identity_may_head_no_value() {
    expect(
        "(declare-datatype S ((c) (k (_ S) (_ Int)) (drop (_ S) (_ S) :left-identity c)
           :vars ((x S) (y S)) :rule (= (drop x y) y)))
         (declare-const s S)",
        &[("(and (distinct s c) (not ((_ is k) s)))", Unsat), ("(distinct s c)", Sat)],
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
fn a_sort_that_cannot_be_counted_is_listed_past_the_stores() {
    expect(
        "(declare-datatype X ((z) (h (_ X)) (x (_ X) (_ X) :assoc :comm :identity z) :vars ((v X)) :rule (= (x v v) z)))
         (declare-datatype K ((k (_ X)) (c) :vars ((v X)) :rule (= (k (x v v)) c)))",
        &[("(= (store ((as const (Array K Bool)) false) c true) ((as const (Array K Bool)) true))", Unsat)],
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
fn a_sum_equals_a_list_only_by_collapsing() {
    expect(
        "(declare-datatype L ((a) (b) (nil) (cat (_ L) (_ L) :assoc :identity nil)))
         (declare-datatype B ((none) (u (_ B) (_ B) :assoc :comm :identity none) :subsorts (L)))
         (declare-const x B) (declare-const y B)",
        &[("(= (u x x) (cat a a b))", Unsat), ("(= (u x x y) (cat a a b))", Sat)],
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
