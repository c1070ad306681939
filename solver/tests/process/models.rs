//! A model, put in the place of the declarations, makes the assertions true.

use crate::support::responses;

fn reads_back(sorts: &str, declarations: &str, formula: &str) {
    let out = responses(format!("{sorts}{declarations}(assert {formula})(check-sat)(get-model)"));
    let model = out.strip_prefix("sat\n(").and_then(|rest| rest.strip_suffix(")\n")).expect(&out);
    let denial = format!("{sorts}{model}(assert (not {formula}))(check-sat)");
    assert_eq!(responses(&denial), "unsat\n", "{denial}");
}

#[test]
fn functions_arrays_and_abstract_values() {
    reads_back(
        "(declare-sort |a sort| 0)",
        "(declare-fun f (|a sort| Int) |a sort|)(declare-const |let| |a sort|)
         (declare-const a (Array |a sort| (Array Int Int)))",
        "(and (distinct |let| (f |let| 1) (f |let| (- 1)))
              (< (select (select a |let|) 0) (select (select a (f |let| 1)) 0) 0))",
    );
}

#[test]
fn partial_functions() {
    reads_back(
        "(declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T))))))",
        "(declare-const l (List Int))(declare-const n Int)",
        "(and (= l nil) (= (head l) 3) (= (head (tail l)) 4) (= (div n 0) 5) (= (mod n 0) 6))",
    );
}

#[test]
fn numerals_and_collections() {
    reads_back(
        "(include \"natset\")(include \"nat-order\")(include \"set\")",
        "(declare-const n Nat)(declare-const s NatSet)(declare-const t (FinSet Nat))
         (declare-fun f (NatSet) Nat)",
        "(and (> n 100000000000000000000) (subset (union n 2) s) (has t n) (has t 0) (> (f s) (f 2)))",
    );
}

#[test]
fn large_multiplicities() {
    reads_back(
        "(declare-datatype Heap ((none) (grain) (pile (_ Heap) (_ Heap) :assoc :comm :identity none)))",
        "(declare-const h Heap)",
        &format!(
            "(let ((x grain)) {}(= h x){})",
            "(let ((x (pile x x x))) ".repeat(50),
            ")".repeat(50)
        ),
    );
}

#[test]
fn open_values_that_only_a_definition_needs() {
    let list = "(declare-datatype L ((nil) (cons (hd Int) (tl L))))";
    for term in ["(hd l)", "(hd (tl l))", "(div 7 z)", "(mod 7 z)", "(select a (hd l))"] {
        reads_back(
            list,
            "(declare-const l L)(declare-const z Int)(declare-const y Int)
             (declare-const a (Array Int Int))",
            &format!("(and (= l nil) (= z 0) (= y {term}))"),
        );
    }
    let script = format!("{list}(declare-const l L)(assert (= l (cons (hd l) nil)))");
    assert!(!responses(script + "(check-sat)(get-model)").contains("define-fun hd"));
}

#[test]
fn a_constructor_has_its_sort_where_its_arguments_do_not_tell_it() {
    let sorts = "(declare-datatype R (par (A) ((ok (v A)) (err (code Int)))))
        (declare-datatype E (par (A B) ((left (l A)) (right (r B)) (both (a A) (b B)))))
        (declare-datatype Light ((red) (off)))(declare-datatype Suit ((red) (black)))";
    for (sort, value) in [
        ("(R Int)", "((as err (R Int)) 1)"),
        ("(R Int)", "(ok 1)"),
        ("(E Int Int)", "((as left (E Int Int)) 1)"),
        ("(E (E Int Int) Int)", "((as left (E (E Int Int) Int)) (both 1 2))"),
        ("Suit", "(as red Suit)"),
        ("Suit", "black"),
    ] {
        let script = format!(
            "{sorts}(declare-const c {sort})(assert (= c {value}))(check-sat)(eval c)(simplify {value})"
        );
        assert_eq!(responses(script), format!("sat\n{value}\n{value}\n"));
    }
}

#[test]
fn invented_names_capture_none_of_the_script() {
    reads_back(
        "(declare-datatype C ((x!0) (x!0!) (b) (k (x!1 Int))))",
        "(declare-fun f (C C) C)",
        "(and (= (f b b) x!0) (= (f x!0 b) x!0!) (= (f x!0! b) b) (= (x!1 x!0) 4))",
    );
    reads_back(
        "(declare-sort U 0)",
        "(declare-const @U_1 U)(declare-const @U_0 U)(declare-const u U)",
        "(distinct @U_0 @U_1 u)",
    );
    let grow = |step: &str, leaf: &str| {
        let lets = format!("(let ((x {step})) ").repeat(20);
        format!("(let ((x {leaf})) {lets}(= t x){})", ")".repeat(20))
    };
    reads_back(
        "(declare-datatype T ((.t1) (node (_ T) (_ T) (_ T))))",
        "(declare-const t T)",
        &grow("(node x x .t1)", ".t1"),
    );
    reads_back(
        "(declare-datatype T ((leaf) (.p (_ T) (_ T) :assoc :comm)))",
        "(declare-const t T)",
        &grow("(.p x x)", "leaf"),
    );
}
