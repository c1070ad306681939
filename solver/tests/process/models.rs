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
