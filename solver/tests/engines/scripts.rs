//! Small problems with known answers, one for each part of the engine.

use varsmt::Answer::{Sat, Unknown, Unsat};

use crate::{answer, expect, solver};

#[test]
fn arrays_are_extensional() {
    expect(
        "(declare-const a (Array Int Int)) (declare-const b (Array Int Int)) (declare-const i Int) (declare-const j Int)
         (declare-fun f ((Array Int Int)) Int)",
        &[
            ("(distinct a (store a i (select a i)))", Unsat),
            ("(distinct (f (store (store a i 1) j 1)) (f (store (store a j 1) i 1)))", Unsat),
            ("(and (= (store a i 1) (store b i 1)) (distinct a b))", Sat),
            ("(and (= (store a i 1) (store b i 1)) (distinct a b) (= (select a i) (select b i)))", Unsat),
            ("(= (store ((as const (Array Int Int)) 0) i 1) ((as const (Array Int Int)) 1))", Unsat),
        ],
    );
}

#[test]
fn stores_can_cover_a_finite_index_sort() {
    let filled = |indices: [&str; 2]| {
        let [i, j] = indices;
        format!("(= (store (store ((as const Flags) 0) {i} 1) {j} 1) ((as const Flags) 1))")
    };
    expect(
        "(define-sort Flags () (Array Bool Int)) (declare-const p Bool) (declare-const q Bool)",
        &[(&filled(["p", "q"]), Sat), (&filled(["p", "p"]), Unsat)],
    );
}

#[test]
fn a_read_that_already_matters_still_gets_its_axiom() {
    expect(
        "(define-sort Flags () (Array Bool Bool)) (declare-const p Bool)",
        &[
            ("(= ((as const Flags) p) ((as const Flags) true))", Sat),
            ("(and (not p) (= ((as const Flags) p) ((as const Flags) true)))", Unsat),
        ],
    );
}

/// The sort may have one value, so `unsat` would be wrong.
#[test]
fn an_uninterpreted_index_sort_is_not_taken_to_be_infinite() {
    let mut subject =
        solver("(declare-sort U 0) (define-sort M () (Array U Int)) (declare-const u U)", false, 0);
    assert_ne!(
        answer(&mut subject, "(assert (= (store ((as const M) 0) u 1) ((as const M) 1)))"),
        Unsat
    );
}

#[test]
fn quantifiers_prove_and_never_guess() {
    expect(
        "(declare-sort U 0) (declare-fun f (U) U) (declare-fun g (Int) Int) (declare-fun r (U U) Bool)
         (declare-const a U) (declare-const b U) (declare-const c U) (declare-datatype Light ((red) (amber) (green)))
         (declare-fun wait (Light) Int)",
        &[
            ("(and (forall ((x U)) (= (f (f x)) x)) (= (f a) (f b)) (distinct a b))", Unsat),
            ("(and (forall ((x U) (y U) (z U)) (=> (and (r x y) (r y z)) (r x z))) (r a b) (r b c) (not (r a c)))", Unsat),
            ("(and (forall ((n Int)) (! (> (g (+ n 1)) (g n)) :pattern ((g (+ n 1))))) (< (g 3) (g 0)))", Unsat),
            ("(forall ((n Int)) (< n 5))", Unsat),
            ("(forall ((n Int)) (> (g (+ n 1)) (g n)))", Unknown),
            ("(exists ((n Int) (x U)) (and (> (g n) n) (distinct x a)))", Sat),
            ("(forall ((l Light)) (exists ((m Light)) (> (wait m) (wait l))))", Unsat),
            ("(forall ((l Light) (m Light)) (= (= l m) (= (wait l) (wait m))))", Sat),
        ],
    );
}

#[test]
fn recursive_functions_unfold_on_demand() {
    expect(
        "(declare-datatype L ((nil) (cons (head Int) (tail L))))
         (define-fun-rec size ((l L)) Int (ite (= l nil) 0 (+ 1 (size (tail l)))))
         (define-fun-rec total ((l L)) Int (match l ((nil 0) ((cons x r) (+ x (total r))))))
         (define-funs-rec ((even ((n Int)) Bool) (odd ((n Int)) Bool))
           ((or (= n 0) (and (> n 0) (odd (- n 1)))) (and (> n 0) (even (- n 1)))))
         (declare-const l L) (declare-const n Int)",
        &[
            ("(and (= (size l) 20) (= (total l) 7))", Sat),
            ("(distinct (size (cons 1 (cons 2 l))) (+ 2 (size l)))", Unsat),
            ("(and (odd n) (> n 10))", Sat),
            ("(even 101)", Unsat),
            ("(< (size l) 0)", Unsat),
        ],
    );
}

#[test]
fn a_product_is_opaque_but_evaluated() {
    expect(
        "(declare-const x Int) (declare-const y Int)",
        &[
            ("(and (= (* x y) 12) (> x 2) (> y 3))", Sat),
            ("(and (= x y) (distinct (* x x) (* x y)))", Unsat),
            ("(and (= y 0) (= (div x y) 3) (= (mod x y) 4))", Sat),
            ("(and (= y 0) (distinct (div x y) (div x 0)))", Unsat),
        ],
    );
}

#[test]
fn a_long_distinct_works_both_ways() {
    let names: Vec<String> = (0..200).map(|number| format!("x{number}")).collect();
    let distinct = format!("(distinct {})", names.join(" "));
    let ordered = format!("(< {})", names.join(" "));
    expect(
        &names.iter().map(|name| format!("(declare-const {name} Int)")).collect::<String>(),
        &[
            (&distinct, Sat),
            (&format!("(and {distinct} (<= x3 x150 x3))"), Unsat),
            (&format!("(not {distinct})"), Sat),
            (&format!("(and (not {distinct}) {ordered})"), Unsat),
        ],
    );
}

#[test]
fn a_chain_of_diamonds_needs_no_search() {
    let diamond = |at: usize| {
        let next = at + 1;
        format!(
            "(or (and (= x{at} y{at}) (= y{at} x{next})) (and (= x{at} z{at}) (= z{at} x{next})))"
        )
    };
    let constants: String = (0..=100)
        .flat_map(|at| ["x", "y", "z"].map(|name| format!("(declare-const {name}{at} U)")))
        .collect();
    let chain: String = (0..100).map(diamond).collect();
    expect(
        &format!("(declare-sort U 0){constants}"),
        &[(&format!("(and {chain} (distinct x0 x100))"), Unsat)],
    );
}

#[test]
fn many_cycles_are_refuted_together() {
    let size = 16;
    let step = |at: usize| {
        let next = (at + 1) % size;
        format!("(or (= t{at} (node t{next} leaf)) (= t{at} (node leaf t{next})))")
    };
    let constants: String = (0..size).map(|at| format!("(declare-const t{at} T)")).collect();
    let ring: String = (0..size).map(step).collect();
    let chain: String = (1..size).map(step).collect();
    expect(
        &format!("(declare-datatype T ((leaf) (node (left T) (right T)))){constants}"),
        &[(&format!("(and {ring})"), Unsat), (&format!("(or (and {ring}) (and {chain}))"), Sat)],
    );
}

/// The later declaration puts `Nat` into a component with a general sort.
#[test]
fn a_later_declaration_can_change_the_solver_of_an_earlier_sort() {
    let mut subject = solver(
        "(declare-datatype Nat ((zero) (one) (+ (_ Nat) (_ Nat) :assoc :comm :identity zero) :numerals one))
         (declare-const n Nat) (assert (= (+ n n) 4))",
        false,
        0,
    );
    let solvers = |subject: &mut varsmt::Solver| subject.run("(get-info :all-statistics)");
    assert_eq!(subject.check(), Sat);
    assert!(solvers(&mut subject).contains("(Nat counting-vectors)"));
    subject.execute("(push) (declare-datatype G ((top) (meet (_ G) (_ G) :assoc :comm) :subsorts (Nat) :vars ((g G)) :rule (= (meet g top) top)))").unwrap();
    assert_eq!(subject.check_assuming(&["(distinct (meet n 1) (meet 1 2))"]).unwrap(), Unsat);
    assert!(solvers(&mut subject).contains("(Nat variants)"));
    subject.execute("(pop)").unwrap();
    assert_eq!(subject.check_assuming(&["(distinct n 2)"]).unwrap(), Unsat);
    assert!(solvers(&mut subject).contains("(Nat counting-vectors)"));
}

#[test]
fn a_member_of_a_small_set_is_compared_by_its_value() {
    expect(
        "(declare-const x (Set Bool)) (declare-const s (Set (Set Bool)))",
        &[
            ("(and (set.member x s) (set.is_empty s))", Unsat),
            ("(and (not (set.member x s)) (= (set.card s) 4))", Unsat),
            ("(and (not (set.member x s)) (= (set.card s) 3))", Sat),
        ],
    );
}
