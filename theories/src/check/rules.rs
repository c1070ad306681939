//! The conditions on single rules.

use itertools::Itertools;

use super::ground::test_instances;
use super::{Refusal, Standing, refuse};
use crate::rewrite::instances::find_alien;
use crate::rewrite::sorts::{keeps_sort, promised_sort, raising_cases};
use crate::{Algebra, Rule, SymbolId, TermId};

/// Matching cannot undo arithmetic, not even behind a function that a pattern calls.
pub(super) fn check_left_sides(algebra: &Algebra, symbol: SymbolId) -> Result<(), Refusal> {
    for rule in &algebra.signature.symbol(symbol).rules {
        if algebra.contains(rule.left, |part| algebra.axioms_of(part).sequential) {
            refuse!(
                "a constructor's rule cannot take an associative list apart, as ",
                rule.left,
                " does: use a function"
            );
        }
    }
    let definition = algebra.signature.symbol(symbol);
    let positive = definition.rules.iter().map(|rule| rule.left);
    for left in positive.chain(definition.negative.iter().map(|negative| negative.pattern)) {
        if algebra.head(left) != Some(symbol) {
            continue;
        }
        if let Some(alien) = find_alien(algebra, algebra.arguments(left)) {
            refuse!(
                "the pattern ",
                left,
                " of ",
                symbol,
                " cannot be matched: it rests on ",
                alien
            );
        }
    }
    Ok(())
}

/// Only a function that narrowing leaves after one step may compute outside the theory.
pub(super) fn check_right_sides(
    algebra: &Algebra,
    symbol: SymbolId,
    group: &[SymbolId],
) -> Result<(), Refusal> {
    let definition = algebra.signature.symbol(symbol);
    let rights = definition.rules.iter().map(|rule| rule.right).collect_vec();
    let is_call = |term| algebra.head(term).is_some_and(|head| group.contains(&head));
    let role = if definition.constructs() {
        " is a constructor"
    } else if rights.iter().any(|&right| algebra.contains(right, is_call)) {
        " is recursive"
    } else {
        return Ok(());
    };
    match find_alien(algebra, &rights) {
        Some(alien) => refuse!(symbol, role, ", so its rules cannot use ", alien),
        None => Ok(()),
    }
}

/// Terms drop an identity on sight, so it must be the one spelling of its value.
pub(super) fn check_identities_are_normal(
    algebra: &mut Algebra,
    symbol: SymbolId,
) -> Result<(), Refusal> {
    let axioms = algebra.signature.symbol(symbol).axioms;
    for identity in [axioms.left_identity, axioms.right_identity].into_iter().flatten() {
        let normal = algebra.normalize(identity)?;
        if normal != identity {
            refuse!("the identity ", identity, " of ", symbol, " rewrites to ", normal);
        }
    }
    Ok(())
}

/// No rule raises the sort of a term, whatever subsorts its variables take.
pub(super) fn check_sorts_decrease(
    algebra: &mut Algebra,
    symbol: SymbolId,
) -> Result<Standing, Refusal> {
    let written = algebra.signature.symbol(symbol).rules.clone();
    let mut standing = Standing::Proved;
    for &rule in &written {
        for case in raising_cases(algebra, symbol, rule)?.unwrap_or(vec![rule]) {
            standing = standing.min(test_sort(algebra, symbol, case)?);
        }
    }
    // Narrowing needs more: the rules in use keep the sorts of terms with variables too.
    for &rule in algebra.rules(symbol)?.iter() {
        if find_alien(algebra, &[rule.right]).is_none()
            && let Some(&case) = raising_cases(algebra, symbol, rule)?.unwrap_or_default().first()
        {
            test_sort(algebra, symbol, case)?;
            return refuse_raising(algebra, symbol, case.left, case.right);
        }
    }
    Ok(standing)
}

/// Once narrowing has failed, a rule that keeps sorts on values alone is the likely cause: its
/// instances need not have finite variants.
pub(super) fn check_no_rule_was_lowered(
    algebra: &mut Algebra,
    symbol: SymbolId,
) -> Result<(), Refusal> {
    for rule in algebra.signature.symbol(symbol).rules.clone() {
        if let Some(case) = raising_cases(algebra, symbol, rule)?.unwrap_or_default().first() {
            return refuse_raising(algebra, symbol, case.left, case.right);
        }
    }
    Ok(())
}

fn test_sort(algebra: &mut Algebra, symbol: SymbolId, rule: Rule) -> Result<Standing, Refusal> {
    test_instances(algebra, &[rule.left], |algebra, values| {
        let before = algebra.substitute(rule.left, values);
        let after = algebra.value_at(rule.right, values)?;
        if algebra.head(before) == Some(symbol) && !keeps_sort(algebra, before, after) {
            return refuse_raising(algebra, symbol, before, after);
        }
        Ok(())
    })
}

fn refuse_raising<R>(
    algebra: &Algebra,
    symbol: SymbolId,
    before: TermId,
    after: TermId,
) -> Result<R, Refusal> {
    refuse!(
        "a rule of ",
        symbol,
        " raises a sort: it turns ",
        before,
        " into ",
        after,
        ", which is not of sort ",
        promised_sort(algebra, before),
    );
}
