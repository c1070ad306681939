//! Which symbols the paper's procedure interprets, and which sorts it must therefore take.

use varsmt_theories::{Algebra, SortClass, SortId, SymbolId, SymbolKind, TermId};

use crate::search::Context;
use crate::theory::Plan;
use crate::theory::datatypes::field_sorts;

pub(crate) fn interprets(cx: &Context, symbol: SymbolId) -> bool {
    let (declared, reference) = (cx.signature.symbol(symbol), cx.config().reference);
    let is_general = |sort: SortId| cx.plan().is_general(cx, sort);
    let is_alien =
        |part| !cx.is_variable(part) && (cx.head(part).is_none() || !is_general(cx.sort_of(part)));
    // A predicate's literals are like those in the rules of a constructor.
    let is_taken = |part| declared.is_predicate() && cx.op(part).is_literal();
    let is_pure = |&term: &TermId| !cx.contains(term, |part| is_alien(part) && !is_taken(part));
    let has_pure_patterns =
        || declared.rules.iter().all(|rule| cx.arguments(rule.left).iter().all(is_pure));
    match declared.kind {
        SymbolKind::Operator if !is_general(cx.signature.result_component(symbol)) => false,
        SymbolKind::Operator => {
            declared.constructs()
                || reference
                    && has_pure_patterns()
                    && declared.rules.iter().all(|rule| is_pure(&rule.right))
        }
        SymbolKind::Predicate => {
            (reference || is_needed(cx.plan(), cx, symbol)) && has_pure_patterns()
        }
        _ => false,
    }
}

/// A general constructor, or a symbol that takes general values apart with no clause to say
/// where its rules fail: a constructor, or a predicate without negative patterns.
fn is_needed(plan: &Plan, algebra: &Algebra, symbol: SymbolId) -> bool {
    let declared = algebra.signature.symbol(symbol);
    let is_general = |term| {
        !algebra.arguments(term).is_empty() && plan.is_general(algebra, algebra.sort_of(term))
    };
    let looks_inside = || declared.rules.iter().any(|rule| algebra.contains(rule.left, is_general));
    if declared.constructs() {
        plan.is_general(algebra, algebra.signature.result_component(symbol)) || looks_inside()
    } else {
        declared.kind == SymbolKind::Predicate && declared.negative.is_empty() && looks_inside()
    }
}

/// A datatype that must join the general ones, for the sake of a symbol that only the paper's
/// procedure can decide: the symbol builds it, looks into it, tells its subsorts apart, or takes it with general parts.
pub(crate) fn entangled(plan: &Plan, algebra: &Algebra) -> Option<SortId> {
    let is_general = |sort: SortId| plan.is_general(algebra, sort);
    let is_other = |&sort: &SortId| {
        algebra.signature.sort(sort).class == SortClass::Datatype && !is_general(sort)
    };
    let mut needed = algebra.signature.symbols().filter(|&head| is_needed(plan, algebra, head));
    needed.find_map(|head| {
        let (mut sorts, mut taken) = (Vec::new(), Vec::from_iter(field_sorts(algebra, head)));
        for term in algebra.subterms(&patterns(algebra, head)) {
            (if algebra.is_variable(term) { &mut taken } else { &mut sorts })
                .push(algebra.sort_of(term));
        }
        let component = |sort| algebra.signature.component(sort);
        sorts.extend(
            taken
                .iter()
                .filter(|&&a| taken.iter().any(|&b| a != b && component(a) == component(b))),
        );
        let is_between =
            |field: &SortId| is_other(field) && algebra.signature.reaches(*field, is_general);
        sorts.into_iter().find(is_other).or_else(|| field_sorts(algebra, head).find(is_between))
    })
}

/// The sides of the rules of `symbol`, and its identities.
fn patterns(algebra: &Algebra, symbol: SymbolId) -> Vec<TermId> {
    let declared = algebra.signature.symbol(symbol);
    let sides = declared.rules.iter().flat_map(|rule| [rule.left, rule.right]);
    sides.chain(declared.axioms.left_identity).chain(declared.axioms.right_identity).collect()
}

pub(super) fn numerals_in_rules(cx: &Context) -> Vec<TermId> {
    let symbols = cx.signature.symbols().filter(|&symbol| interprets(cx, symbol));
    let parts = cx.subterms(&symbols.flat_map(|symbol| patterns(cx, symbol)).collect::<Vec<_>>());
    parts.into_iter().filter(|&part| is_numeral(cx, part)).collect()
}

/// A literal other than a truth value.
pub(super) fn is_numeral(algebra: &Algebra, term: TermId) -> bool {
    algebra.op(term).is_literal() && algebra.sort_of(term) != SortId::BOOL
}
