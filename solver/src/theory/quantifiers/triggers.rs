//! Chooses triggers: sets of terms of a quantifier's body that together mention all its variables.

use varsmt_theories::{Algebra, Op, SymbolKind, TermId};

const MOST_MULTI_TRIGGERS: usize = 3;
/// In a larger body, only this many terms are considered.
const MOST_CANDIDATES: usize = 200;

/// The user's patterns, if any can be used. Otherwise the smallest terms that will do.
pub(super) fn choose(algebra: &Algebra, quantifier: TermId) -> Vec<Vec<TermId>> {
    let (body, variables, given) = algebra.quantifier(quantifier);
    let covers = |terms: &[TermId]| {
        let bound: Vec<TermId> = terms.iter().flat_map(|&term| bound_by(algebra, term)).collect();
        variables.iter().all(|variable| bound.contains(variable))
    };
    let mut triggers: Vec<Vec<TermId>> =
        given.iter().map(|&trigger| algebra.arguments(trigger).to_vec()).collect();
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
            && !bound_by(algebra, term).is_empty()
            && is_closed()
        {
            candidates.push(term);
        }
        !algebra.is_ground(term) && algebra.op(term) != Op::Trigger
    });
    let mut whole: Vec<TermId> =
        candidates.iter().copied().filter(|&term| covers(&[term])).collect();
    if whole.is_empty() {
        return multi_triggers(algebra, candidates, covers);
    }
    keep_if_any(&mut whole, |term| {
        !candidates.iter().any(|&other| is_larger_instance(algebra, term, other))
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
        (!is_function(algebra, term), std::cmp::Reverse(bound_by(algebra, term).len()), term)
    });
    let mut triggers: Vec<Vec<TermId>> = Vec::new();
    for &first in candidates.iter().take(MOST_MULTI_TRIGGERS) {
        let (mut terms, mut bound) = (vec![first], bound_by(algebra, first));
        for &term in &candidates {
            if bound_by(algebra, term).iter().any(|variable| !bound.contains(variable)) {
                bound.extend(bound_by(algebra, term));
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
        }
        op => matches!(
            op,
            Op::Field(_) | Op::Select | Op::Store | Op::ConstArray | Op::Product | Op::Nth(_)
        ),
    }
}

/// In `x + t`, where `t` is ground, the variable.
pub(super) fn offset_variable(algebra: &Algebra, term: TermId) -> Option<TermId> {
    let mut open = algebra
        .arguments(term)
        .iter()
        .zip(algebra.multiplicities(term))
        .filter(|(t, _)| !algebra.is_ground(**t));
    match (algebra.op(term), open.next(), open.next()) {
        (Op::Sum, Some((&variable, factor)), None)
            if algebra.is_variable(variable) && factor.is_one() =>
        {
            Some(variable)
        }
        _ => None,
    }
}

/// The variables that matching `pattern` binds.
fn bound_by(algebra: &Algebra, pattern: TermId) -> Vec<TermId> {
    let mut bound = Vec::new();
    algebra.walk(&[pattern], |term| {
        bound.extend(if algebra.is_variable(term) {
            Some(term)
        } else {
            offset_variable(algebra, term)
        });
        !algebra.is_ground(term) && is_matchable(algebra, term)
    });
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
