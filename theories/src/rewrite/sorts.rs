//! Rules that raise no sort, not even of a term with variables.
//!
//! A written rule need only keep the sorts of values. Used on any other term, it could leave the
//! term around it without a sort, and so without rules or unifiers. So such a rule gives way to
//! those of its instances that plainly keep sorts.

use itertools::Itertools;

use super::instances::{MAX_INSTANCES, find_alien, identity_instances, instantiate};
use crate::{Algebra, Rule, SortId, Stop, SymbolId, TermId};

/// Instances of `rule` that cover the values on which it keeps sorts.
pub(super) fn sort_keeping_instances(
    algebra: &mut Algebra,
    symbol: SymbolId,
    rule: Rule,
) -> Result<Vec<Rule>, Stop> {
    if find_alien(algebra, &[rule.right]).is_some()
        || raising_cases(algebra, symbol, rule)?.is_none_or(|cases| cases.is_empty())
    {
        return Ok(vec![rule]);
    }
    let mut unfolded = Vec::new();
    if algebra.depends_on(rule.right, symbol) {
        unfolded.push(rule);
    } else {
        for variant in algebra.constructor_variants(rule.right)? {
            let left = algebra.substitute(rule.left, &variant.substitution);
            unfolded.push(Rule { left, right: variant.term });
        }
    }
    let mut rules = Vec::new();
    for rule in unfolded {
        if algebra.head(rule.left) != Some(symbol) || keeps_sort(algebra, rule.left, rule.right) {
            rules.push(rule);
            continue;
        }
        let place = algebra.fresh_variable(promised_sort(algebra, rule.left));
        for unifier in algebra.unifiers(&[(place, rule.right)])? {
            rules.push(instantiate(algebra, rule, &unifier));
        }
    }
    Ok(rules)
}

/// The ways to lower the rule's variables so that it raises a sort. `None` if there are too many to try.
pub(crate) fn raising_cases(
    algebra: &mut Algebra,
    symbol: SymbolId,
    rule: Rule,
) -> Result<Option<Vec<Rule>>, Stop> {
    let ranks = &algebra.signature.symbol(symbol).ranks;
    let mut cases = if ranks.iter().map(|rank| rank.result).all_equal() {
        Some(vec![rule])
    } else {
        specialisations(algebra, rule)?
    };
    if let Some(cases) = &mut cases {
        cases.retain(|case| {
            algebra.head(case.left) == Some(symbol) && !keeps_sort(algebra, case.left, case.right)
        });
    }
    Ok(cases)
}

pub(crate) fn keeps_sort(algebra: &Algebra, before: TermId, after: TermId) -> bool {
    algebra.signature.is_subsort(algebra.sort_of(after), promised_sort(algebra, before))
}

/// The least sort by today's ranks. A term that is older than a rank keeps the sort that it had.
pub(crate) fn promised_sort(algebra: &Algebra, term: TermId) -> SortId {
    let Some(symbol) = algebra.head(term) else { return algebra.sort_of(term) };
    let sorts = algebra.arguments(term).iter().map(|&argument| algebra.sort_of(argument));
    if !algebra.axioms_of(term).associative {
        return algebra.signature.result_sort(symbol, &sorts.collect_vec());
    }
    let add = |total, (sort, count)| algebra.signature.sum_sort(symbol, total, sort, count);
    sorts.zip(algebra.multiplicities(term)).fold(None, add).unwrap_or(SortId::NONE)
}

/// The rule with its variables lowered to subsorts in every way, unless there are too many.
fn specialisations(algebra: &mut Algebra, rule: Rule) -> Result<Option<Vec<Rule>>, Stop> {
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
    Ok(Some(all))
}
