//! Confluence modulo the axioms, by critical pairs with extensions (Peterson and Stickel).
//!
//! Only ground confluence matters, so a pair that does not join is tried on values.

use itertools::Itertools;

use super::ground::{test_equation, test_sides};
use super::{Refusal, Standing, attempt, refuse};
use crate::rewrite::instances::{identity_instances, instantiate, rename, with_extensions};
use crate::{Algebra, Cause, OrderedSet, Rule, Stop, Substitution, SymbolId, SymbolKind, TermId};

const PROOF_STEPS: u64 = 5_000_000;

/// Covers the overlaps in which a rule of `symbol` is the outer one.
pub(super) fn check(algebra: &mut Algebra, symbol: SymbolId) -> Result<Standing, Refusal> {
    // A predicate has one result, and its rules in use include every variant of its patterns.
    if algebra.signature.symbol(symbol).kind == SymbolKind::Predicate {
        return Ok(Standing::Proved);
    }
    match attempt(algebra, PROOF_STEPS, |algebra| join_critical_pairs(algebra, symbol))? {
        Some(standing) => Ok(standing),
        None => test_rules(algebra, symbol),
    }
}

fn refute(symbol: SymbolId, peak: TermId, [one, other]: [TermId; 2]) -> Result<(), Refusal> {
    if peak == one {
        refuse!(
            "the rules of ",
            symbol,
            " are not confluent: they imply that ",
            one,
            " equals ",
            other,
            ", but no rule rewrites it"
        );
    }
    refuse!(
        "the rules of ",
        symbol,
        " are not confluent: they give different results on ",
        peak,
        ", namely ",
        one,
        " and ",
        other,
    );
}

fn join_critical_pairs(algebra: &mut Algebra, symbol: SymbolId) -> Result<Standing, Refusal> {
    let mut standing = Standing::Proved;
    let mut join = |algebra: &mut Algebra, peak, sides| -> Result<(), Refusal> {
        let found = test_equation(algebra, peak, sides, |peak, sides| refute(symbol, peak, sides))?;
        standing = standing.min(found);
        Ok(())
    };
    // Where an identity takes the symbol away, the rule no longer applies but must still hold.
    // A derived rule can meet an identity that the written one never spells.
    for general in written_and_derived(algebra, symbol)? {
        let too_many = || Cause::CONDITION.because("too many instances");
        for rule in identity_instances(algebra, general)?.ok_or_else(too_many)? {
            join(algebra, rule.left, [rule.left, rule.right])?;
        }
    }
    let rules = extended_rules(algebra, symbol)?;
    for (position, &outer) in rules.iter().enumerate() {
        for redex in rewritable_subterms(algebra, outer.left) {
            let inner_rules = match algebra.head(redex) {
                _ if redex == outer.left => rules[position..].to_vec(),
                Some(head) if head != symbol => extended_rules(algebra, head)?,
                _ => rules.clone(),
            };
            for inner in inner_rules {
                if algebra.is_ground(redex) && algebra.is_ground(inner.left) && redex != inner.left
                {
                    continue;
                }
                let inner = rename(algebra, inner);
                // Every occurrence is rewritten: if that joins, so does the rewriting of one.
                let mut step = Substitution::from_iter([(redex, inner.right)]);
                let other = algebra.replace_subterms(outer.left, &mut step);
                for unifier in algebra.unifiers(&[(redex, inner.left)])? {
                    let Rule { left: peak, right } = instantiate(algebra, outer, &unifier);
                    let other = algebra.substitute(other, &unifier);
                    join(algebra, peak, [right, other])?;
                }
            }
        }
    }
    Ok(standing)
}

/// The theory is ground confluent exactly when each rule and extension holds on all values.
fn test_rules(algebra: &mut Algebra, symbol: SymbolId) -> Result<Standing, Refusal> {
    let mut standing = Standing::Proved;
    for written in algebra.signature.symbol(symbol).rules.clone() {
        for rule in with_extensions(algebra, symbol, written) {
            let sides = [rule.left, rule.right];
            let found =
                test_sides(algebra, rule.left, sides, |peak, sides| refute(symbol, peak, sides))?;
            standing = standing.min(found);
        }
    }
    Ok(standing)
}

fn written_and_derived(algebra: &mut Algebra, symbol: SymbolId) -> Result<OrderedSet<Rule>, Stop> {
    let mut rules: OrderedSet<Rule> =
        algebra.signature.symbol(symbol).rules.iter().copied().collect();
    rules.extend(algebra.rules(symbol)?.iter().copied());
    Ok(rules)
}

/// The written rules, the derived ones and their extensions, less those that another includes.
fn extended_rules(algebra: &mut Algebra, symbol: SymbolId) -> Result<Vec<Rule>, Stop> {
    let mut plain = written_and_derived(algebra, symbol)?;
    plain.retain(|rule| algebra.head(rule.left) == Some(symbol));
    if !algebra.signature.symbol(symbol).axioms.associative {
        return Ok(plain.into_iter().collect());
    }
    let mut rules = plain.iter().flat_map(|&r| with_extensions(algebra, symbol, r)).collect_vec();
    for position in (0..rules.len()).rev() {
        let rule = rules[position];
        for other in (0..rules.len()).filter(|&other| other != position) {
            if algebra
                .subsumes(&[rules[other].left, rules[other].right], &[rule.left, rule.right])?
            {
                rules.remove(position);
                break;
            }
        }
    }
    Ok(rules)
}

fn rewritable_subterms(algebra: &Algebra, term: TermId) -> Vec<TermId> {
    let mut subterms = Vec::new();
    algebra.walk(&[term], |subterm| {
        subterms.extend(algebra.rewritable_head(subterm).map(|_| subterm));
        true
    });
    subterms
}
