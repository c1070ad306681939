//! The audit refuses the kinds of invalid step that a theory could state, and passes their valid twins.

use varsmt_smtlib_frontend::{Command, Environment, Reader};
use varsmt_theories::{Algebra, Stop, TermId};

use super::Audit;
use crate::search::gate::{Evidence, Rule, Step};

const SIGNATURE: &str = "
    (declare-datatype L ((nil) (cons (hd Int) (tl L))))
    (declare-datatype N ((z) (u) (plus (_ N) (_ N) :assoc :comm :identity z) :numerals u))
    (declare-datatype E ((a) (b) (f (_ N) (_ E) :left-identity 3)))
    (declare-const k L) (declare-const l L) (declare-const n N) (declare-const e E)
    (declare-const x Int) (declare-const y Int) (declare-const w Int)
    (declare-const s (Array Int Int)) (declare-const t (Array Int Int))";

/// Audits the first formula, with evidence made from the other terms.
fn audit(terms: &[&str], evidence: fn(&[TermId]) -> Evidence) -> Result<(), Stop> {
    let (mut algebra, mut environment) = (Algebra::default(), Environment::new());
    let text = format!("{SIGNATURE} (get-value ({}))", terms.join(" "));
    let mut terms = Vec::new();
    let mut reader = Reader::of(text.as_bytes());
    while let Some(tree) = reader.next_command() {
        if let Command::GetValue(written) =
            environment.command(&mut algebra, &tree.unwrap()).unwrap()
        {
            terms.extend(written.iter().map(|written| written.term));
        }
    }
    let step =
        Step { rule: Rule("rule-on-trial"), formula: terms[0], evidence: evidence(&terms[1..]) };
    Audit::new(0).confirm(&mut algebra, &[step], &[])
}

#[test]
fn invalid_lemmas_fail_and_valid_ones_pass() {
    for (invalid, valid) in [
        ("(=> (= l nil) (= (hd l) 0))", "(=> (= l nil) (= (hd l) (hd nil)))"),
        ("(=> (= y 0) (= (div x y) 0))", "(=> (= y 0) (= (div x y) (div x 0)))"),
        ("(distinct (f n e) e)", "(=> (distinct n 3) (distinct (f n e) e))"),
        ("(=> (and (= k (cons 700 l)) (= l (cons x nil))) (> x 0))", "(distinct l (cons x l))"),
    ] {
        assert_eq!(audit(&[valid], |_| Evidence::Valid), Ok(()), "{valid}");
        assert!(matches!(audit(&[invalid], |_| Evidence::Valid), Err(Stop::Audit(_))), "{invalid}");
    }
}

#[test]
fn a_witness_is_looked_for_among_the_parts() {
    let witness = |terms: &[TermId]| Evidence::Witnesses {
        fresh: terms[..1].into(),
        among: terms[1..].into(),
    };
    let differ = "(distinct (select s w) (select t w))";
    assert_eq!(audit(&[&format!("(or (= s t) {differ})"), "w", "s", "t"], witness), Ok(()));
    assert!(audit(&[differ, "w", "s", "t"], witness).is_err());
}

#[test]
fn the_report_has_the_rule_the_lemma_and_the_values() {
    let report = audit(&["(distinct x 41)"], |_| Evidence::Valid).unwrap_err().to_string();
    assert_eq!(report, "audit: by rule-on-trial, (not (= x 41)) is false where ((x 41))");
}
