//! Step 2, Π-elimination: a false predicate is an instance of one of its negative constrained patterns.

use varsmt_theories::{Algebra, SymbolId, TermId};

use super::cases::Cases;
use super::constraint::Claim;

/// `None` if the predicate has no negative patterns.
pub(super) fn pi_elimination(
    algebra: &mut Algebra,
    predicate: SymbolId,
    arguments: &[TermId],
) -> Option<Cases> {
    let symbol = algebra.signature.symbol(predicate).clone();
    let mut orders = vec![arguments.to_vec()];
    orders.extend(symbol.axioms.commutative.then(|| arguments.iter().rev().copied().collect()));
    let mut cases = Cases::new();
    for negative in &symbol.negative {
        let terms =
            algebra.renamed(&[algebra.arguments(negative.pattern), &negative.constraint].concat());
        let (patterns, constraint) = terms.split_at(arguments.len());
        for order in &orders {
            let equations =
                order.iter().zip(patterns).map(|(&a, &b)| Claim::equation(algebra, a, b));
            cases.push(equations.chain(constraint.iter().copied().map(Claim::formula)).collect());
        }
    }
    (!cases.is_empty()).then_some(cases)
}
