//! Totality: on values, a function rewrites, or is itself a constructor.

use super::coverage::check_covered;
use super::ground::test_tuples;
use super::{Refusal, Standing, refuse};
use crate::cover::{Pattern, idle_cases};
use crate::{Algebra, Rank, SymbolId, SymbolKind, TermId};

/// `None` for a symbol that is no function on any rank.
pub(super) fn check(algebra: &mut Algebra, symbol: SymbolId) -> Result<Option<Standing>, Refusal> {
    let definition = algebra.signature.symbol(symbol).clone();
    if definition.kind == SymbolKind::Predicate {
        return Ok(None);
    }
    let mut standings = Vec::new();
    for rank in definition.ranks.iter().filter(|rank| !rank.constructor) {
        let mut patterns = Pattern::of_rules(algebra, symbol)?;
        patterns.extend(patterns_without_rules(algebra, symbol, rank));
        let test = |algebra: &mut Algebra, values: &[TermId]| {
            check_not_stuck(algebra, symbol, rank, values)
        };
        standings.push(check_covered(algebra, &patterns, &rank.arguments, test)?);
        for arguments in idle_cases(algebra, symbol)? {
            standings.push(test_tuples(algebra, &arguments, test)?);
        }
    }
    Ok(standings.into_iter().min())
}

/// The arguments on which the symbol constructs a value of the promised sort, or meets its identity.
fn patterns_without_rules(algebra: &mut Algebra, symbol: SymbolId, rank: &Rank) -> Vec<Pattern> {
    let definition = algebra.signature.symbol(symbol).clone();
    let mut tuples = Vec::new();
    for other in definition.oriented_ranks() {
        if other.constructor && algebra.signature.is_subsort(other.result, rank.result) {
            tuples.push(algebra.fresh_variables(&other.arguments));
        }
    }
    let identities = [definition.axioms.left_identity, definition.axioms.right_identity];
    for (side, identity) in identities.into_iter().enumerate() {
        if let Some(identity) = identity {
            let mut arguments = algebra.fresh_variables(&rank.arguments);
            arguments[side] = identity;
            tuples.push(arguments);
        }
    }
    tuples.into_iter().map(|arguments| Pattern { arguments, denied: Vec::new() }).collect()
}

pub(super) fn check_not_stuck(
    algebra: &mut Algebra,
    symbol: SymbolId,
    rank: &Rank,
    values: &[TermId],
) -> Result<(), Refusal> {
    let sorts: Vec<_> = values.iter().map(|&value| algebra.sort_of(value)).collect();
    let signature = &algebra.signature;
    let constructs =
        |other: &Rank| other.constructor && signature.is_subsort(other.result, rank.result);
    if signature.fitting_ranks(symbol, &sorts).any(constructs) {
        return Ok(());
    }
    let term = algebra.apply(symbol, values);
    if !values.contains(&term) && algebra.rewrite_at_top(term)?.is_none() {
        refuse!(symbol, " is not total: no rule covers ", term);
    }
    Ok(())
}
