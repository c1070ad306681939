//! Chooses triggers: sets of terms of a quantifier's body that together mention all its variables.

use std::sync::Arc;

use num_traits::{One, Signed};
use varsmt_theories::{Algebra, BvOp, Op, SortId, SymbolKind, TermId};

use super::index::operator;

const MOST_MULTI_TRIGGERS: usize = 3;
/// In a larger body, only this many terms are considered.
const MOST_CANDIDATES: usize = 200;

pub(crate) struct Trigger {
    pub(super) patterns: Vec<TermId>,
    /// What an instance adds to the generation of the terms that it matched.
    pub(super) weight: u32,
    /// Its largest ground parts.
    pub(super) ground: Vec<TermId>,
    /// Its operators, less the top of a sole pattern. `None` if it also matches by sums or by reals.
    pub(super) inner: Option<Vec<Op>>,
}

pub(super) fn of(algebra: &Algebra, quantifier: TermId) -> Arc<[Trigger]> {
    let weight =
        algebra.quantifier(quantifier).2.iter().find_map(|&advice| match algebra.op(advice) {
            Op::Weight(weight) => Some(weight),
            _ => None,
        });
    let trigger = |patterns: Vec<TermId>| {
        let (mut ground, mut inner, mut is_plain) = (Vec::new(), Vec::new(), true);
        algebra.walk(&patterns, |term| {
            let is_open = !algebra.is_ground(term) || patterns.contains(&term);
            is_plain &= algebra.sort_of(term) != SortId::REAL
                && !(is_open && (algebra.op(term).is_sum() || algebra.axioms_of(term).flattens()));
            ground.extend(algebra.is_ground(term).then_some(term));
            let is_inner = is_open && is_matchable(algebra, term) && patterns != [term];
            inner.extend(is_inner.then(|| operator(algebra, term)));
            is_open && is_matchable(algebra, term)
        });
        Trigger { patterns, weight: weight.unwrap_or(1), ground, inner: is_plain.then_some(inner) }
    };
    choose(algebra, quantifier).into_iter().map(trigger).collect()
}

/// The user's patterns, if any can be used. Otherwise the smallest terms that will do.
fn choose(algebra: &Algebra, quantifier: TermId) -> Vec<Vec<TermId>> {
    let (body, variables, advice) = algebra.quantifier(quantifier);
    let given = |op| {
        advice.iter().filter(move |&&own| algebra.op(own) == op).map(|&own| algebra.arguments(own))
    };
    let covers = |terms: &[TermId]| {
        let bound = bound_by(algebra, terms);
        variables.iter().all(|variable| bound.contains(variable))
    };
    let mut triggers: Vec<Vec<TermId>> = given(Op::Trigger).map(<[_]>::to_vec).collect();
    triggers.retain(|terms| terms.iter().all(|&term| is_matchable(algebra, term)) && covers(terms));
    if !triggers.is_empty() {
        return triggers;
    }
    let mut candidates = Vec::new();
    algebra.walk(&[body], |term| {
        let is_closed =
            || algebra.variables(&[term]).iter().all(|variable| variables.contains(variable));
        if candidates.len() < MOST_CANDIDATES
            && is_matchable(algebra, term)
            && !bound_by(algebra, &[term]).is_empty()
            && given(Op::NoTrigger).all(|banned| banned != [term])
            && is_closed()
        {
            candidates.push(term);
        }
        !algebra.is_ground(term) && !matches!(algebra.op(term), Op::Trigger | Op::NoTrigger)
    });
    let mut whole: Vec<TermId> =
        candidates.iter().copied().filter(|&term| covers(&[term])).collect();
    if whole.is_empty() {
        return multi_triggers(algebra, candidates, covers);
    }
    // A definition is unfolded even if it is recursive.
    let is_defined = |term| {
        algebra.op(body) == Op::Equal
            && algebra.arguments(body).contains(&term)
            && algebra.arguments(term).iter().all(|&argument| algebra.is_variable(argument))
    };
    keep_if_any(&mut whole, |term| {
        is_defined(term)
            || !candidates.iter().any(|&other| is_larger_instance(algebra, term, other))
    });
    // A selector or constructor of a variable matches all over the place.
    keep_if_any(&mut whole, |term| {
        algebra.contains(term, |part| is_function(algebra, part) && !algebra.is_ground(part))
    });
    let all = whole.clone();
    whole.retain(|&term| !algebra.contains(term, |part| part != term && all.contains(&part)));
    whole.into_iter().map(|term| vec![term]).collect()
}

fn keep_if_any(terms: &mut Vec<TermId>, is_good: impl Fn(TermId) -> bool) {
    if terms.iter().any(|&term| is_good(term)) {
        terms.retain(|&term| is_good(term));
    }
}

/// Greedily, from each of the terms with the most variables.
fn multi_triggers(
    algebra: &Algebra,
    mut candidates: Vec<TermId>,
    covers: impl Fn(&[TermId]) -> bool,
) -> Vec<Vec<TermId>> {
    candidates.sort_by_cached_key(|&term| {
        (!is_function(algebra, term), std::cmp::Reverse(bound_by(algebra, &[term]).len()), term)
    });
    let mut triggers: Vec<Vec<TermId>> = Vec::new();
    for &first in candidates.iter().take(MOST_MULTI_TRIGGERS) {
        let mut terms = vec![first];
        for &term in &candidates {
            let bound = bound_by(algebra, &terms);
            if bound_by(algebra, &[term]).iter().any(|variable| !bound.contains(variable)) {
                terms.push(term);
            }
        }
        let is_new = !triggers.iter().any(|other| other.iter().all(|term| terms.contains(term)));
        if is_new && covers(&terms) {
            triggers.push(terms);
        }
    }
    triggers
}

fn is_function(algebra: &Algebra, term: TermId) -> bool {
    match algebra.op(term) {
        Op::Apply(symbol) => algebra.signature.symbol(symbol).kind != SymbolKind::Operator,
        op => matches!(op, Op::Select | Op::Store | Op::Nth(_)),
    }
}

/// Its operator is still there in the core terms.
pub(super) fn is_matchable(algebra: &Algebra, term: TermId) -> bool {
    match algebra.op(term) {
        Op::Apply(symbol) => {
            let declared = algebra.signature.symbol(symbol);
            matches!(
                declared.kind,
                SymbolKind::Uninterpreted | SymbolKind::Recursive | SymbolKind::Measure
            ) || declared.is_free_constructor()
                || declared.constructs() && declared.axioms.flattens()
        }
        Op::Bv(op) => !matches!(op, BvOp::Literal | BvOp::Less | BvOp::LessSigned | BvOp::Bit(_)),
        op => {
            matches!(
                op,
                Op::Field(_) | Op::Select | Op::Store | Op::ConstArray | Op::Product | Op::Nth(_)
            ) || op.divides() && algebra.as_number(algebra.arguments(term)[1]).is_none()
        }
    }
}

/// The variables that matching `patterns` binds: those in their terms, and in a sum one more.
fn bound_by(algebra: &Algebra, patterns: &[TermId]) -> Vec<TermId> {
    let (mut bound, mut sums) = (Vec::new(), Vec::new());
    algebra.walk(patterns, |term| {
        bound.extend(algebra.is_variable(term).then_some(term));
        sums.extend((algebra.op(term).is_sum() && !algebra.is_ground(term)).then_some(term));
        !algebra.is_ground(term) && is_matchable(algebra, term)
    });
    let direct = bound.len();
    for sum in sums {
        let mut open = algebra.variables(&[sum]);
        open.retain(|variable| !bound[..direct].contains(variable));
        if let [only] = open[..]
            && algebra.linear_form(sum).get(&only).is_some_and(|factor| factor.abs().is_one())
        {
            bound.push(only);
        }
    }
    bound
}

/// Each instance made for `pattern` would hold a new, larger match of it: `other`.
fn is_larger_instance(algebra: &Algebra, pattern: TermId, other: TermId) -> bool {
    let mut grows = false;
    let mut pending = vec![(pattern, other)];
    for _ in 0..MOST_CANDIDATES {
        let Some((pattern, other)) = pending.pop() else { break };
        if algebra.is_variable(pattern) {
            grows |= !algebra.is_variable(other) && !algebra.is_ground(other);
        } else if algebra.op(pattern) == algebra.op(other)
            && algebra.multiplicities(pattern) == algebra.multiplicities(other)
        {
            pending.extend(
                algebra
                    .arguments(pattern)
                    .iter()
                    .copied()
                    .zip(algebra.arguments(other).iter().copied()),
            );
        } else {
            return false;
        }
    }
    grows
}
