//! The instances and extensions of a rule, and what its sides rest on.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::{
    Algebra, Op, OrderedSet, Rule, SortId, Stop, Substitution, SymbolId, SymbolKind, TermId,
};

/// No more instances of one rule than this are listed.
pub(crate) const MAX_INSTANCES: usize = 4096;

/// A subterm of `roots`, or of the right sides that they lead to, on which narrowing is blind.
pub(crate) fn find_alien(algebra: &Algebra, roots: &[TermId]) -> Option<TermId> {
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

/// The rule, and under an associative symbol the rule within a longer sum.
pub(crate) fn with_extensions(algebra: &mut Algebra, symbol: SymbolId, rule: Rule) -> Vec<Rule> {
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
pub(crate) fn rules_within_sums(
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

pub(crate) fn instantiate(algebra: &mut Algebra, rule: Rule, substitution: &Substitution) -> Rule {
    let left = algebra.substitute(rule.left, substitution);
    Rule { left, right: algebra.substitute(rule.right, substitution) }
}

/// The rule, and all that it becomes when variables vanish as identities, unless there are too many.
pub(crate) fn identity_instances(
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
        if instances.len() > MAX_INSTANCES {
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

pub(crate) fn rename(algebra: &mut Algebra, rule: Rule) -> Rule {
    let sides = algebra.renamed(&[rule.left, rule.right]);
    Rule { left: sides[0], right: sides[1] }
}
