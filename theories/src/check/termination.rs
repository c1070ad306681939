//! Innermost termination modulo the axioms.
//!
//! There are two proofs: no chain of calls comes back to its rule, or every rule makes terms lighter.

use super::ground::test_instances;
use super::loops::refuse_endless;
use super::weights::weights_decrease;
use super::{Refusal, Standing, attempt, refuse};
use crate::rewrite::instances::{rename, with_extensions};
use crate::{Algebra, OrderedSet, Stop, SymbolId, SymbolKind, TermId};

const PROOF_STEPS: u64 = 1_000_000;
/// With finite variants, a small term is a few steps from its normal form.
const REWRITING_STEPS: u64 = 300_000;
const TESTING_STEPS: u64 = 10_000_000;

pub(super) fn check(algebra: &mut Algebra, group: &[SymbolId]) -> Result<Standing, Refusal> {
    let is_predicate = |&id: &SymbolId| algebra.signature.symbol(id).kind == SymbolKind::Predicate;
    if group.iter().all(is_predicate) {
        return Ok(Standing::Proved);
    }
    // Deriving the rules narrows, which has a bound and a refusal of its own.
    group.iter().try_for_each(|&symbol| algebra.rules(symbol).map(drop))?;
    let callers = with_callers(algebra, group);
    let proof = algebra.bounded(PROOF_STEPS, |algebra| {
        Ok(calls_end(algebra, &callers)? || weights_decrease(algebra, group)?)
    });
    if proof? == Some(true) {
        return Ok(Standing::Proved);
    }
    let mut lefts = Vec::new();
    for &symbol in group {
        for rule in algebra.signature.symbol(symbol).rules.clone() {
            lefts.extend(with_extensions(algebra, symbol, rule).iter().map(|rule| rule.left));
        }
    }
    // Listing values rewrites too, so the left sides themselves go first.
    lefts.iter().try_for_each(|&left| check_ends(algebra, left))?;
    lefts.iter().try_fold(Standing::Proved, |standing, &left| {
        let found = attempt(algebra, TESTING_STEPS, |algebra| {
            test_instances(algebra, &[left], |algebra, values| {
                let instance = algebra.substitute(left, values);
                check_ends(algebra, instance)
            })
        })?;
        match found {
            Some(found) => Ok(standing.min(found)),
            None => refuse!("rewriting does not end within its bound on some instance of ", left),
        }
    })
}

pub(super) fn check_ends(algebra: &mut Algebra, term: TermId) -> Result<(), Refusal> {
    match algebra.within_steps(REWRITING_STEPS, |algebra| algebra.normalize(term))? {
        Some(_) => Ok(()),
        None => refuse_endless(algebra, term),
    }
}

/// The group, and each earlier symbol that it calls and that calls it, as an overload allows.
fn with_callers(algebra: &Algebra, group: &[SymbolId]) -> Vec<SymbolId> {
    let callees = |symbol: SymbolId| {
        let rules = &algebra.signature.symbol(symbol).rules;
        algebra.reachable_symbols(&rules.iter().map(|rule| rule.right).collect::<Vec<_>>())
    };
    let mut symbols: OrderedSet<SymbolId> = group.iter().copied().collect();
    if group.iter().any(|&symbol| algebra.signature.symbol(symbol).ranks.len() > 1) {
        let calls_back = |&other: &SymbolId| callees(other).iter().any(|s| group.contains(s));
        symbols.extend(group.iter().flat_map(|&symbol| callees(symbol)).filter(calls_back));
    }
    symbols.into_iter().collect()
}

/// The estimated dependency graph of Arts and Giesl has no cycle.
fn calls_end(algebra: &mut Algebra, group: &[SymbolId]) -> Result<bool, Stop> {
    let mut rules = Vec::new();
    for &symbol in group {
        let definition = algebra.signature.symbol(symbol);
        // Within a longer sum, the result of a rule is summed again: a call that is not written.
        if definition.axioms.associative && definition.constructs() {
            return Ok(false);
        }
        rules.extend(algebra.rules(symbol)?.iter().copied());
    }
    let mut callees: Vec<Vec<usize>> = Vec::new();
    for rule in &rules {
        let mut calls = Vec::new();
        algebra.walk(&[rule.right], |term| {
            calls.extend(algebra.head(term).filter(|head| group.contains(head)).map(|_| term));
            true
        });
        let mut reached = Vec::new();
        for call in calls {
            if algebra.axioms_of(call).associative {
                return Ok(false);
            }
            let call = cap_arguments(algebra, call);
            for (position, &callee) in rules.iter().enumerate() {
                let left = rename(algebra, callee).left;
                if !algebra.unifiers(&[(call, left)])?.is_empty() {
                    reached.push(position);
                }
            }
        }
        callees.push(reached);
    }
    Ok(is_acyclic(&callees))
}

/// Replaces whatever can be rewritten below the top by a variable.
fn cap_arguments(algebra: &mut Algebra, term: TermId) -> TermId {
    let mut redexes = Vec::new();
    algebra.walk(algebra.arguments(term), |part| {
        let is_inert = algebra.rewritable_head(part).is_none()
            && (algebra.is_variable(part) || algebra.is_construction(part));
        redexes.extend((!is_inert).then_some(part));
        is_inert
    });
    let cap = |redex| (redex, algebra.fresh_variable(algebra.sort_of(redex)));
    let mut caps = redexes.into_iter().map(cap).collect();
    algebra.replace_subterms(term, &mut caps)
}

fn is_acyclic(successors: &[Vec<usize>]) -> bool {
    let mut ends = vec![false; successors.len()];
    loop {
        let before = ends.clone();
        for (node, next) in successors.iter().enumerate() {
            ends[node] = next.iter().all(|&next| ends[next]);
        }
        if ends == before {
            return !ends.contains(&false);
        }
    }
}
