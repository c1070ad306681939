//! Each trial refutes a false claim, as it would if a proof had gone wrong.

use super::{Call, Claims, confirm};
use crate::check::{Condition, Part, Refusal, Standing, SymbolReport};
use crate::{
    Algebra, NegativePattern, Op, Rank, Rule, SortClass, SortId, Symbol, SymbolId, SymbolKind,
    TermId,
};

/// The naturals, and an unchecked symbol `f` on two of them, `n` and `m`.
struct Fixture {
    algebra: Algebra,
    nat: SortId,
    plus: SymbolId,
    one: TermId,
    f: SymbolId,
    n: TermId,
    m: TermId,
}

impl Fixture {
    fn new(kind: SymbolKind) -> Self {
        let mut algebra = Algebra::default();
        let nat = algebra.signature.add_sort("Nat", Vec::new(), SortClass::Datatype);
        let [zero, one, plus] = [0, 0, 2].map(|arity| {
            let rank = Rank::constructor(vec![nat; arity], nat);
            algebra.signature.add_symbol(Symbol::new("c", SymbolKind::Operator, rank))
        });
        let [zero, one] = [zero, one].map(|constant| algebra.apply(constant, &[]));
        let axioms = &mut algebra.signature.symbol_mut(plus).axioms;
        (axioms.associative, axioms.commutative) = (true, true);
        (axioms.left_identity, axioms.right_identity) = (Some(zero), Some(zero));
        let result = if kind == SymbolKind::Predicate { SortId::BOOL } else { nat };
        let rank = Rank::function(vec![nat; 2], result);
        let f = algebra.signature.add_symbol(Symbol::new("f", kind, rank));
        let [n, m] = [nat; 2].map(|sort| algebra.fresh_variable(sort));
        Self { algebra, nat, plus, one, f, n, m }
    }

    fn numeral(&mut self, value: i64) -> TermId {
        self.algebra.apply_counted(self.plus, [(self.one, value.into())])
    }

    /// `f(n + offset, m)`.
    fn call(&mut self, offset: i64) -> TermId {
        let offset = self.numeral(offset);
        let sum = self.algebra.apply(self.plus, &[self.n, offset]);
        self.algebra.apply(self.f, &[sum, self.m])
    }

    fn rule(&mut self, offset: i64, right: TermId) {
        let left = self.call(offset);
        self.algebra.signature.symbol_mut(self.f).rules.push(Rule { left, right });
    }

    fn negative(&mut self, offset: i64) {
        let negative = NegativePattern { pattern: self.call(offset), constraint: Vec::new() };
        self.algebra.signature.symbol_mut(self.f).negative.push(negative);
    }

    /// Claims `condition`, and that there are no variants.
    fn assert_refutes(mut self, condition: Condition) {
        let conditions = vec![(condition, Standing::Proved)];
        let report = SymbolReport { symbol: self.f, conditions, variants: None };
        let calls = vec![Call { arguments: vec![self.n, self.m], variants: Vec::new() }];
        let outcome = confirm(&mut self.algebra, &[Claims { report, calls }]);
        let Err(Refusal::Broken(parts)) = outcome else { panic!("{condition:?}: {outcome:?}") };
        let blames = |text: &str| text.contains(condition.name()) && text.contains("bug");
        assert!(matches!(parts.last(), Some(Part::Text(text)) if blames(text)), "{parts:?}");
    }
}

#[test]
fn a_rule_against_a_compound_identity_is_found() {
    let mut theory = Fixture::new(SymbolKind::Operator);
    theory.algebra.signature.symbol_mut(theory.f).axioms.left_identity = Some(theory.numeral(70));
    theory.rule(1, theory.one);
    theory.assert_refutes(Condition::Confluence);
}

#[test]
fn rules_that_disagree_are_found() {
    let mut theory = Fixture::new(SymbolKind::Operator);
    theory.rule(0, theory.m);
    theory.rule(1, theory.n);
    theory.assert_refutes(Condition::Confluence);
}

#[test]
fn a_loop_is_found() {
    let mut theory = Fixture::new(SymbolKind::Operator);
    let swapped = theory.algebra.apply(theory.f, &[theory.m, theory.n]);
    theory.rule(0, swapped);
    theory.assert_refutes(Condition::Termination);
}

#[test]
fn a_missing_case_or_variant_is_found() {
    for condition in [Condition::Totality, Condition::FiniteVariants] {
        let mut theory = Fixture::new(SymbolKind::Operator);
        theory.rule(1, theory.m);
        theory.assert_refutes(condition);
    }
}

#[test]
fn a_raised_sort_is_found() {
    let mut theory = Fixture::new(SymbolKind::Operator);
    let signature = &mut theory.algebra.signature;
    let other = signature.add_sort("Other", Vec::new(), SortClass::Datatype);
    let rank = Rank::constructor(vec![theory.nat], other);
    let wrap = signature.add_symbol(Symbol::new("wrap", SymbolKind::Operator, rank));
    // A rule that shows its fault is never used, so this right side claims the sort of the left.
    let right = theory.algebra.make(Op::Apply(wrap), theory.nat, &[theory.m]);
    theory.rule(0, right);
    theory.assert_refutes(Condition::Signature);
}

#[test]
fn an_overload_that_changes_an_earlier_predicate_is_found() {
    let mut theory = Fixture::new(SymbolKind::Predicate);
    theory.rule(2, TermId::TRUE);
    let earlier = theory.algebra.signature.symbol(theory.f).clone();
    theory.algebra.ledger.definitions.push((theory.f, earlier));
    theory.algebra.signature.add_rank(theory.f, Rank::function(vec![theory.nat; 2], SortId::BOOL));
    theory.rule(1, TermId::TRUE);
    theory.assert_refutes(Condition::Signature);
}

#[test]
fn wrong_negative_patterns_are_found() {
    for condition in [Condition::Disjointness, Condition::Coverage] {
        let mut theory = Fixture::new(SymbolKind::Predicate);
        theory.rule(2, TermId::TRUE);
        theory.negative(1);
        theory.assert_refutes(condition);
    }
}
