//! The conditions on single rules, and the instances of a rule that other checks share.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use super::ground::{test_instances, value_at};
use super::{Refusal, Standing, refuse};
use crate::{
    Algebra, Op, OrderedSet, Rule, SortId, Stop, Substitution, SymbolId, SymbolKind, TermId,
};

const MAX_SPECIALISATIONS: usize = 4096;

/// A subterm of `roots`, or of the right sides that they lead to, on which narrowing is blind.
pub(super) fn find_alien(algebra: &Algebra, roots: &[TermId]) -> Option<TermId> {
    let mut pending = roots.to_vec();
    let mut seen = FxHashSet::default();
    while let Some(term) = pending.pop() {
        if !seen.insert(term) {
            continue;
        }
        match algebra.op(term) {
            Op::Variable(_) | Op::True | Op::False | Op::Integer | Op::Element(_) => {}
            Op::Apply(head) if algebra.signature.symbol(head).kind == SymbolKind::Operator => {
                pending.extend(algebra.signature.symbol(head).rules.iter().map(|rule| rule.right));
                pending.extend(algebra.arguments(term));
            }
            _ => return Some(term),
        }
    }
    None
}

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

fn keeps_sort(algebra: &Algebra, before: TermId, after: TermId) -> bool {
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
        let after = value_at(algebra, rule.right, values)?;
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
            if all.len() == MAX_SPECIALISATIONS {
                return Ok(None);
            }
            let lowered = super::fresh_variables(algebra, &sorts);
            all.push(instantiate(algebra, rule, &variables.iter().copied().zip(lowered).collect()));
        }
    }
    all.retain(|rule| algebra.head(rule.left) == Some(symbol));
    Ok(Some(all))
}

/// The rule, and under an associative symbol the rule within a longer sum.
pub(super) fn with_extensions(algebra: &mut Algebra, symbol: SymbolId, rule: Rule) -> Vec<Rule> {
    let definition = algebra.signature.symbol(symbol).clone();
    let mut rules = vec![rule];
    let ranks = definition.ranks.iter().filter(|_| definition.axioms.associative);
    for sort in ranks.flat_map(|rank| rank.arguments.iter().copied()).unique() {
        let rest = algebra.fresh_variable(sort);
        let left = algebra.apply(symbol, &[rule.left, rest]);
        if algebra.sort_of(left) != SortId::NONE {
            rules.push(Rule { left, right: algebra.apply(symbol, &[rule.right, rest]) });
        }
    }
    rules
}

/// The rules in use, and the extensions of those that no identity can make match in vain.
pub(super) fn rules_within_sums(
    algebra: &mut Algebra,
    symbol: SymbolId,
) -> Result<Vec<Rule>, Stop> {
    let can_extend = algebra.signature.symbol(symbol).axioms.associative
        && algebra.idle_redexes(symbol)?.is_empty();
    let mut rules = Vec::new();
    for &rule in algebra.rules(symbol)?.iter() {
        if can_extend && vanishing_variables(algebra, rule.left).is_empty() {
            rules.extend(with_extensions(algebra, symbol, rule));
        } else {
            rules.push(rule);
        }
    }
    Ok(rules)
}

pub(super) fn instantiate(algebra: &mut Algebra, rule: Rule, substitution: &Substitution) -> Rule {
    let left = algebra.substitute(rule.left, substitution);
    Rule { left, right: algebra.substitute(rule.right, substitution) }
}

/// The rule, and all that it becomes when variables vanish as identities, unless there are too many.
pub(super) fn identity_instances(
    algebra: &mut Algebra,
    rule: Rule,
) -> Result<Option<OrderedSet<Rule>>, Stop> {
    let mut instances = OrderedSet::from_iter([rule]);
    let mut next = 0;
    while let Some(&rule) = instances.get_index(next) {
        next += 1;
        for binding in vanishing_variables(algebra, rule.left) {
            algebra.budget.tick()?;
            instances.insert(instantiate(algebra, rule, &Substitution::from_iter([binding])));
        }
        if instances.len() > MAX_SPECIALISATIONS {
            return Ok(None);
        }
    }
    Ok(Some(instances))
}

/// Each variable that can be an identity of the symbol above it, or help to spell one.
fn vanishing_variables(algebra: &Algebra, term: TermId) -> Vec<(TermId, TermId)> {
    let mut bindings = Vec::new();
    algebra.walk(&[term], |subterm| {
        let axioms = algebra.axioms_of(subterm);
        let mut pending = [axioms.left_identity, axioms.right_identity]
            .into_iter()
            .flatten()
            .cartesian_product(algebra.arguments(subterm).iter().copied())
            .collect_vec();
        while let Some((identity, part)) = pending.pop() {
            if algebra.is_variable(part) && algebra.fits(identity, part) {
                bindings.push((part, identity));
            } else if algebra.op(part) == algebra.op(identity) {
                let (inner, parts) = (algebra.arguments(identity), algebra.arguments(part));
                pending.extend(inner.iter().copied().cartesian_product(parts.iter().copied()));
            }
        }
        !algebra.is_ground(subterm)
    });
    bindings
}

pub(super) fn rename(algebra: &mut Algebra, rule: Rule) -> Rule {
    let sides = algebra.renamed(&[rule.left, rule.right]);
    Rule { left: sides[0], right: sides[1] }
}
