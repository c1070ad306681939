//! The conditions on single rules, and the instances of a rule that other checks share.

use itertools::Itertools;

use super::ground::test_instances;
use super::{Refusal, Standing, refuse};
use crate::rewrite::instances::{MAX_INSTANCES, find_alien, identity_instances, instantiate};
use crate::{Algebra, Rule, SortId, Stop, SymbolId, TermId};

/// Matching cannot undo arithmetic, not even behind a function that a pattern calls.
pub(super) fn check_left_sides(algebra: &Algebra, symbol: SymbolId) -> Result<(), Refusal> {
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
    let definition = algebra.signature.symbol(symbol).clone();
    let mut standing = Standing::Proved;
    for &written in &definition.rules {
        let cases = if definition.ranks.len() == 1 {
            Some(vec![written])
        } else {
            specialisations(algebra, symbol, written)?
        };
        for &rule in cases.as_deref().unwrap_or(&[written]) {
            if cases.is_none() || !keeps_sort(algebra, rule.left, rule.right) {
                standing = standing.min(test_sort(algebra, symbol, rule)?);
            }
        }
    }
    Ok(standing)
}

pub(super) fn keeps_sort(algebra: &Algebra, before: TermId, after: TermId) -> bool {
    algebra.signature.is_subsort(algebra.sort_of(after), promised_sort(algebra, before))
}

/// The least sort by today's ranks. A term that is older than a rank keeps the sort that it had.
fn promised_sort(algebra: &Algebra, term: TermId) -> SortId {
    let Some(symbol) = algebra.head(term) else { return algebra.sort_of(term) };
    let sorts = algebra.arguments(term).iter().map(|&argument| algebra.sort_of(argument));
    if !algebra.axioms_of(term).associative {
        return algebra.signature.result_sort(symbol, &sorts.collect_vec());
    }
    let add = |total, (sort, count)| algebra.signature.sum_sort(symbol, total, sort, count);
    sorts.zip(algebra.multiplicities(term)).fold(None, add).unwrap_or(SortId::NONE)
}

fn test_sort(algebra: &mut Algebra, symbol: SymbolId, rule: Rule) -> Result<Standing, Refusal> {
    test_instances(algebra, &[rule.left], |algebra, values| {
        let before = algebra.substitute(rule.left, values);
        let after = algebra.value_at(rule.right, values)?;
        if algebra.head(before) == Some(symbol) && !keeps_sort(algebra, before, after) {
            let sort = promised_sort(algebra, before);
            refuse!(
                "a rule of ",
                symbol,
                " raises a sort: it turns ",
                before,
                " into ",
                after,
                ", which is not of sort ",
                sort,
            );
        }
        Ok(())
    })
}

/// The rule with its variables lowered to subsorts in every way, unless there are too many.
fn specialisations(
    algebra: &mut Algebra,
    symbol: SymbolId,
    rule: Rule,
) -> Result<Option<Vec<Rule>>, Stop> {
    let Some(instances) = identity_instances(algebra, rule)? else { return Ok(None) };
    let mut all = Vec::new();
    for rule in instances {
        let variables = algebra.variables(&[rule.left]);
        let within = |&v: &TermId| algebra.signature.sorts_within(algebra.sort_of(v)).collect();
        let choices: Vec<Vec<SortId>> = variables.iter().map(within).collect();
        for sorts in choices.into_iter().multi_cartesian_product() {
            if all.len() == MAX_INSTANCES {
                return Ok(None);
            }
            let lowered = algebra.fresh_variables(&sorts);
            all.push(instantiate(algebra, rule, &variables.iter().copied().zip(lowered).collect()));
        }
    }
    all.retain(|rule| algebra.head(rule.left) == Some(symbol));
    Ok(Some(all))
}
