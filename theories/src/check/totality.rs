//! Totality: on values, a function rewrites, or is itself a constructor.

use super::cover::{Pattern, check_covered};
use super::signature::oriented_ranks;
use super::{Refusal, Standing, fresh_variables, refuse};
use crate::{Algebra, Rank, Stop, SymbolId, SymbolKind, TermId};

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
        let standing = check_covered(algebra, &patterns, &rank.arguments, |algebra, values| {
            let term = algebra.apply(symbol, values);
            if is_stuck(algebra, symbol, rank, values)? {
                refuse!(symbol, " is not total: no rule covers ", term);
            }
            Ok(())
        })?;
        standings.push(standing);
    }
    Ok(standings.into_iter().min())
}

/// The arguments on which the symbol constructs a value of the promised sort, or meets its identity.
fn patterns_without_rules(algebra: &mut Algebra, symbol: SymbolId, rank: &Rank) -> Vec<Pattern> {
    let definition = algebra.signature.symbol(symbol).clone();
    let mut tuples = Vec::new();
    for other in oriented_ranks(&definition) {
        if other.constructor && algebra.signature.is_subsort(other.result, rank.result) {
            tuples.push(fresh_variables(algebra, &other.arguments));
        }
    }
    let identities = [definition.axioms.left_identity, definition.axioms.right_identity];
    for (side, identity) in identities.into_iter().enumerate() {
        if let Some(identity) = identity {
            let mut arguments = fresh_variables(algebra, &rank.arguments);
            arguments[side] = identity;
            tuples.push(arguments);
        }
    }
    tuples.into_iter().map(|arguments| Pattern { arguments, denied: Vec::new() }).collect()
}

fn is_stuck(
    algebra: &mut Algebra,
    symbol: SymbolId,
    rank: &Rank,
    values: &[TermId],
) -> Result<bool, Stop> {
    let sorts: Vec<_> = values.iter().map(|&value| algebra.sort_of(value)).collect();
    let signature = &algebra.signature;
    let constructs =
        |other: &Rank| other.constructor && signature.is_subsort(other.result, rank.result);
    if signature.fitting_ranks(symbol, &sorts).any(constructs) {
        return Ok(false);
    }
    let term = algebra.apply(symbol, values);
    Ok(!values.contains(&term) && algebra.is_normal(term)?)
}
