//! Particular terms, whose answers are known.

use varsmt_theories::{Stop, TermId};

use crate::signatures::*;
use crate::theory::Theory;

const HUGE: &str = "1000000000000000000000000000000";

/// Within a number of steps that leaves no room for counting up to a big multiplicity.
fn assert_normal_form(theory: &mut Theory, term: &str, expected: &str) {
    let given = theory.term(term);
    let wanted = if expected == "true" { TermId::TRUE } else { theory.term(expected) };
    let normal = theory.algebra.within_steps(100_000, |algebra| algebra.normalize(given));
    assert_eq!(normal, Ok(Some(wanted)), "{term}");
}

#[test]
fn big_multiplicities_cost_little() {
    let mut nat = Theory::new(NAT);
    assert_normal_form(&mut nat, &format!("(monus (+ {HUGE}*1 1 n) (+ {HUGE}*1))"), "(+ 1 n)");
    nat.declare("pred p N N; rule (p (+ n m k) (+ n m k 1))");
    let stuck = format!("(p (+ {HUGE}*1) (+ {HUGE}*1))");
    assert_normal_form(&mut nat, &stuck, &stuck);
    for sets in [SET, UNIT_SET] {
        assert_normal_form(&mut Theory::new(sets), &format!("(u {HUGE}*a {HUGE}*p e)"), "(u a p)");
    }
    for xor in [XOR, UNIT_XOR] {
        assert_normal_form(&mut Theory::new(xor), &format!("(^ {HUGE}*a {HUGE}*p p)"), "p");
    }
    let sides = nat.terms(&format!("(+ n n) (+ m {HUGE}*1 1) (+ m m {HUGE}*1 1)"));
    assert_eq!(nat.algebra.unifiers(&[(sides[0], sides[1])]).unwrap().len(), 1);
    assert_eq!(nat.algebra.unifiers(&[(sides[0], sides[2])]).unwrap().len(), 0);
}

#[test]
fn long_sums_cost_little() {
    let atoms = |count: usize| -> String {
        (0..count).map(|n| format!("{}a{} ", "(s ".repeat(n), ")".repeat(n))).collect()
    };
    let (half, all) = (atoms(150), atoms(300));
    for sets in [SET, UNIT_SET] {
        let mut sets = Theory::new(sets);
        assert_normal_form(&mut sets, &format!("(u {half} {all})"), &format!("(u {all})"));
        assert_normal_form(&mut sets, &format!("(subset (u {half}) (u {all}))"), "true");
        let stuck = format!("(subset (u {all}) (u {half}))");
        assert_normal_form(&mut sets, &stuck, &stuck);
    }
    for xor in [XOR, UNIT_XOR] {
        assert_normal_form(&mut Theory::new(xor), &format!("(^ {all} p {all})"), "p");
    }
}

#[test]
fn a_rule_holds_for_the_variants_of_its_arguments() {
    let mut sets = Theory::new(SET);
    assert_normal_form(&mut sets, "(subset p p)", "true");
    assert_normal_form(&mut sets, "(subset e p)", "true");
    assert_normal_form(&mut sets, "(subset p e)", "(subset p e)");
}

#[test]
fn a_left_side_that_collapses_fires_only_on_its_own_symbol() {
    let mut theory = Theory::new(
        "sort T; con e T; con a T; con b T; def f T T -> T assoc id=e; var x T; rule (f x a) b",
    );
    assert_normal_form(&mut theory, "a", "a");
    assert_normal_form(&mut theory, "(f a a)", "b");
}

#[test]
fn endless_rewriting_ends_through_the_budget() {
    for rule in ["(f x y) (f y x)", "(f x y) (s (f x y))"] {
        let mut theory = Theory::new(&format!(
            "sort T; con z T; con s T -> T; def f T T -> T; var x y T; rule {rule}"
        ));
        let term = theory.term("(f z (s z))");
        assert_eq!(theory.algebra.within_steps(500_000, |a| a.normalize(term)), Ok(None));
    }
}

#[test]
fn normal_forms_follow_changes_and_rollbacks() {
    let mut theory = Theory::new("sort T; con a T; con b T; con f T -> T");
    assert_normal_form(&mut theory, "(f a)", "(f a)");
    for result in ["a", "b"] {
        let mark = theory.algebra.mark();
        theory.declare(&format!("rule (f a) {result}"));
        assert_normal_form(&mut theory, "(f a)", result);
        theory.algebra.rollback(mark);
        assert_normal_form(&mut theory, "(f a)", "(f a)");
    }
}

/// The counts are those of Maude 3.2.
#[test]
fn variant_counts() {
    for (theory, term, count) in [
        (NAT, "(max n m)", 3),
        (NAT, "(max n (min m k))", 9),
        (NAT, "(monus (max n m) n)", 3),
        (NAT, "(monus (+ n n) (+ m 1))", 5),
        (NAT, "(monus (monus n m) k)", 7),
        (SET, "(u p q)", 7),
        (SET, "(subset p q)", 4),
        (SET, "(u x p)", 4),
        (SET, "(subset x (u y p))", 7),
        (XOR, "(^ p q)", 7),
        (XOR, "(^ p a)", 4),
        (XOR, "(^ p q r)", 57),
        (MESSAGE, "(dec (dec x y) (dec z y))", 6),
        (OFFSET, "(down (up i))", 3),
        (GROUP, "(+ x y)", 47),
    ] {
        let mut theory = Theory::new(theory);
        let parsed = theory.term(term);
        assert_eq!(theory.algebra.variants(parsed).unwrap().len(), count, "{term}");
    }
}

#[test]
fn constructor_variants_specialise_to_the_constructor_rank() {
    let mut offset = Theory::new(OFFSET);
    let terms = offset.terms("(up i) (up u) d");
    let variants = offset.algebra.constructor_variants(terms[0]).unwrap();
    assert_eq!(variants.len(), 2);
    for (variant, expected) in variants.iter().zip(&terms[1..]) {
        assert_eq!(offset.algebra.sort_of(variant.term), offset.algebra.sort_of(*expected));
    }
}

#[test]
fn narrowing_gives_up_on_infinitely_many_variants() {
    let base = "sort T; con z T; con s T -> T; con c T T -> T; con + T T -> T assoc; var x y T; def f T -> T;";
    for rule in
        ["(f (s x)) (s (f x))", "(f (c x y)) (c (f y) (f x))", "(f (+ x y)) (+ (f x) (f y))"]
    {
        let mut theory = Theory::new(&format!("{base} rule (f z) z; rule {rule}"));
        let term = theory.term("(f x)");
        let result = theory.algebra.within_steps(20_000_000, |algebra| algebra.variants(term));
        assert!(matches!(result, Err(Stop::Incomplete(_))), "{rule}");
    }
}
