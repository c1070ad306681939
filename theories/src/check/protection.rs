//! An overload leaves the earlier ranks of its symbol as they were.
//!
//! A new constructor gives a new sort, and a rule rewrites only under its own symbol. So an overload
//! is the one way in which a declaration could touch earlier values or functions.

use super::ground::test_equation;
use super::report::earlier_definition;
use super::{Refusal, Standing, refuse};
use crate::rewrite::instances::instantiate;
use crate::{Algebra, Rule, Symbol, SymbolId};

/// Where a new rule applies to an earlier rank, it says only what the earlier rules imply.
pub(super) fn check_rules(algebra: &mut Algebra, symbol: SymbolId) -> Result<Standing, Refusal> {
    let Some(earlier) = earlier_definition(algebra, symbol) else { return Ok(Standing::Proved) };
    let in_use = algebra.rules(symbol)?;
    with_earlier_rules(algebra, symbol, &earlier, |algebra| {
        let mut new_rules = in_use.iter().filter(|rule| !earlier.rules.contains(rule));
        new_rules.try_fold(Standing::Proved, |standing, &rule| {
            Ok(standing.min(check_implied(algebra, symbol, &earlier, rule)?))
        })
    })
}

/// Runs `work` as if `symbol` had got no new rule.
pub(super) fn with_earlier_rules<R>(
    algebra: &mut Algebra,
    symbol: SymbolId,
    earlier: &Symbol,
    work: impl FnOnce(&mut Algebra) -> R,
) -> R {
    let rules =
        std::mem::replace(&mut algebra.signature.symbol_mut(symbol).rules, earlier.rules.clone());
    let values = std::mem::take(&mut algebra.values);
    let result = work(algebra);
    algebra.values = values;
    algebra.signature.symbol_mut(symbol).rules = rules;
    result
}

fn check_implied(
    algebra: &mut Algebra,
    symbol: SymbolId,
    earlier: &Symbol,
    rule: Rule,
) -> Result<Standing, Refusal> {
    let mut standing = Standing::Proved;
    for rank in &earlier.ranks {
        let arguments = algebra.fresh_variables(&rank.arguments);
        let application = algebra.apply(symbol, &arguments);
        for unifier in algebra.unifiers(&[(application, rule.left)])? {
            let Rule { left, right } = instantiate(algebra, rule, &unifier);
            let found = test_equation(algebra, left, [left, right], |term, [old, new]| {
                if rank.constructor {
                    refuse!(
                        "a rule of ",
                        symbol,
                        " would make two values of the earlier sort ",
                        rank.result,
                        " equal: ",
                        old,
                        " and ",
                        new,
                    );
                }
                refuse!(
                    "a rule of ",
                    symbol,
                    " would change its earlier definition: ",
                    term,
                    " is ",
                    old,
                    ", and would be ",
                    new,
                );
            })?;
            standing = standing.min(found);
        }
    }
    Ok(standing)
}
