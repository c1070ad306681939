//! The instances and extensions of a rule, and what its sides rest on.

use itertools::Itertools;
use rustc_hash::FxHashSet;

use crate::{
    Algebra, Op, OrderedSet, Rule, SortId, Stop, Substitution, SymbolId, SymbolKind, TermId,
};

/// No more instances of one rule than this are listed.
pub(crate) const MAX_INSTANCES: usize = 4096;
const MATCHING_STEPS: u64 = 100_000;

/// A subterm of `roots`, or of the right sides that they lead to, on which narrowing is blind.
pub(crate) fn find_alien(algebra: &Algebra, roots: &[TermId]) -> Option<TermId> {
    let mut pending = roots.to_vec();
    let mut seen = FxHashSet::default();
    while let Some(term) = pending.pop() {
        if !seen.insert(term) {
            continue;
        }
        match algebra.op(term) {
            Op::Variable(_) | Op::Element(_) => {}
            op if op.is_literal() => {}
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
        if can_extend && !can_lose_argument(algebra, rule.left)? {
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

/// The rule, and all that it becomes when arguments vanish as identities, unless there are too many.
///
/// An identity is ground, so the matchers of an argument against it are all the ways to vanish.
pub(crate) fn identity_instances(
    algebra: &mut Algebra,
    rule: Rule,
) -> Result<Option<OrderedSet<Rule>>, Stop> {
    let mut instances = OrderedSet::from_iter([rule]);
    let mut next = 0;
    while let Some(&rule) = instances.get_index(next) {
        next += 1;
        for place in vanishing_places(algebra, rule.left) {
            // A large numeral as an identity is a sum in too many ways.
            let matchers = algebra.bounded(MATCHING_STEPS, |algebra| algebra.matchers(&[place]))?;
            let Some(matchers) = matchers else { return Ok(None) };
            instances.extend(matchers.iter().map(|matcher| instantiate(algebra, rule, matcher)));
        }
        if instances.len() > MAX_INSTANCES {
            return Ok(None);
        }
    }
    Ok(Some(instances))
}

/// Each argument within `term` that has variables, with the identity as which it would vanish.
fn vanishing_places(algebra: &Algebra, term: TermId) -> Vec<(TermId, TermId)> {
    let mut places = Vec::new();
    algebra.walk(&[term], |subterm| {
        let axioms = algebra.axioms_of(subterm);
        for (position, &part) in algebra.arguments(subterm).iter().enumerate() {
            let identity = if position == 0 { axioms.left_identity } else { axioms.right_identity };
            places.extend(identity.filter(|_| !algebra.is_ground(part)).map(|e| (part, e)));
        }
        !algebra.is_ground(subterm)
    });
    places
}

fn can_lose_argument(algebra: &mut Algebra, term: TermId) -> Result<bool, Stop> {
    for place in vanishing_places(algebra, term) {
        if algebra.matcher(&[place])?.is_some() {
            return Ok(true);
        }
    }
    Ok(false)
}

pub(crate) fn rename(algebra: &mut Algebra, rule: Rule) -> Rule {
    let sides = algebra.renamed(&[rule.left, rule.right]);
    Rule { left: sides[0], right: sides[1] }
}
