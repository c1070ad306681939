//! The cases of a symbol: constructor patterns for its arguments, each with the result there.
//!
//! They are the symbol's constructor variants. Where no rule mentions the symbol again, one step
//! of narrowing finds them all, and they are read off the rules. That keeps each right-hand side
//! whole, where narrowing would split it by the variants of the symbols in it.

use std::sync::Arc;

pub(super) use varsmt_theories::Guarded as Case;
use varsmt_theories::{Algebra, Rule, Stop, SymbolId, TermId};

use super::Rules;
use super::patterns::{Hints, matches_of};
use crate::search::Context;

/// Beyond this many cases, looking for redundant ones costs more than it saves.
const MOST_CASES_TO_PRUNE: usize = 24;
const MOST_CASES_TO_COMPARE: usize = 200;

fn unguarded(patterns: Vec<TermId>, result: TermId) -> Case {
    Case::new(patterns, TermId::TRUE, result)
}

/// Of a constructor, only the cases in which it rewrites.
pub(super) fn cases_of(cx: &mut Context, symbol: SymbolId) -> Result<Arc<[Case]>, Stop> {
    let declared = cx.signature.symbol(symbol).clone();
    let key = (symbol, declared.rules.len(), declared.ranks.len());
    if let Some(cases) = cx.state::<Rules>().cases.get(&key) {
        return Ok(cases.clone());
    }
    if declared.is_solved() {
        let is_closed = is_closed(cx, declared.guarded.iter().flat_map(|case| &case.patterns));
        let cases: Arc<[Case]> =
            if is_closed { &declared.guarded } else { &declared.guarded_variants }[..].into();
        cx.state_mut::<Rules>().cases.insert(key, cases.clone());
        return Ok(cases);
    }
    let recurs = |rule: &Rule| cx.contains(rule.right, |term| cx.head(term) == Some(symbol));
    let needs_narrowing = declared.axioms.associative || declared.rules.iter().any(recurs);
    let mut cases = if needs_narrowing && !declared.constructs() {
        from_variants(cx, symbol)?
    } else {
        from_rules(cx, symbol)?
    };
    if cases.len() <= MOST_CASES_TO_COMPARE {
        drop_instances(cx, &mut cases)?;
    }
    if cases.len() <= MOST_CASES_TO_PRUNE {
        prune(cx, &mut cases)?;
    }
    let cases: Arc<[Case]> = cases.into();
    cx.state_mut::<Rules>().cases.insert(key, cases.clone());
    Ok(cases)
}

/// Any case that matches gives the value, so one whose patterns are instances of another's is not needed.
fn drop_instances(algebra: &mut Algebra, cases: &mut Vec<Case>) -> Result<(), Stop> {
    for position in (0..cases.len()).rev() {
        for other in (0..cases.len()).filter(|&other| other != position) {
            if algebra.subsumes(&cases[other].patterns, &cases[position].patterns)? {
                cases.remove(position);
                break;
            }
        }
    }
    Ok(())
}

/// Drops each case that another covers modulo the collections' rules, as `s ⊆ s ∪ t` covers `s ⊆ s`.
fn prune(cx: &mut Context, cases: &mut Vec<Case>) -> Result<(), Stop> {
    let has_sum = |case: &Case, cx: &Context| {
        case.patterns
            .iter()
            .any(|&pattern| cx.contains(pattern, |term| cx.axioms_of(term).associative))
    };
    let is_simple = |term: TermId, cx: &Context| {
        cx.head(term).is_none_or(|head| {
            let declared = cx.signature.symbol(head);
            declared.is_free_constructor() || declared.axioms.associative && declared.constructs()
        })
    };
    for position in (0..cases.len()).rev() {
        let patterns = cases[position].patterns.clone();
        if patterns.iter().any(|&pattern| cx.contains(pattern, |term| !is_simple(term, cx))) {
            continue;
        }
        let subjects = patterns.iter().map(|&p| cx.lower(p)).collect::<Result<Vec<_>, _>>()?;
        for other in (0..cases.len()).filter(|&other| other != position) {
            if has_sum(&cases[other], cx) {
                let matches = matches_of(cx, &cases[other], &subjects, &Hints::default())?;
                if matches.is_exhaustive
                    && matches.found.iter().any(|found| found.condition == TermId::TRUE)
                {
                    cases.remove(position);
                    break;
                }
            }
        }
    }
    Ok(())
}

fn from_variants(algebra: &mut Algebra, symbol: SymbolId) -> Result<Vec<Case>, Stop> {
    let mut cases = Vec::new();
    for rank in &algebra.signature.symbol(symbol).clone().ranks {
        let variables: Vec<TermId> =
            rank.arguments.iter().map(|&sort| algebra.fresh_variable(sort)).collect();
        let generic = algebra.apply(symbol, &variables);
        for variant in algebra.constructor_variants(generic)?.iter() {
            let patterns =
                variables.iter().map(|&v| algebra.substitute(v, &variant.substitution)).collect();
            cases.push(unguarded(patterns, variant.term));
        }
    }
    Ok(cases)
}

/// Matching sees through identities and collections, but not through the rules of other symbols.
fn is_closed<'a>(cx: &Context, mut patterns: impl Iterator<Item = &'a TermId>) -> bool {
    let has_other_rules = |term: TermId| {
        cx.rewritable_head(term).is_some_and(|head| {
            let other = cx.signature.symbol(head);
            !(other.axioms.associative && other.constructs()
                || cx.plan().family(cx, head).is_some())
        })
    };
    !patterns.any(|&pattern| cx.contains(pattern, has_other_rules))
}

fn from_rules(cx: &mut Context, symbol: SymbolId) -> Result<Vec<Case>, Stop> {
    let declared = cx.signature.symbol(symbol).clone();
    let is_closed = is_closed(cx, declared.rules.iter().flat_map(|rule| cx.arguments(rule.left)));
    let rules: Arc<[Rule]> =
        if is_closed { declared.rules.as_slice().into() } else { cx.rules(symbol)? };

    let mut cases = Vec::new();
    for (identity, side) in
        [(declared.axioms.left_identity, 0), (declared.axioms.right_identity, 1)]
    {
        for (identity, rank) in
            identity.into_iter().flat_map(|e| declared.ranks.iter().map(move |rank| (e, rank)))
        {
            let other = cx.fresh_variable(rank.arguments[1 - side]);
            let patterns = if side == 0 { vec![identity, other] } else { vec![other, identity] };
            cases.push(unguarded(patterns, other));
        }
    }
    for rule in rules.iter() {
        if cx.head(rule.left) != Some(symbol) {
            continue;
        }
        let case = unguarded(cx.arguments(rule.left).to_vec(), rule.right);
        let swapped = Case { patterns: case.patterns.iter().rev().copied().collect(), ..case };
        let is_new = declared.axioms.commutative && swapped != case;
        cases.push(case);
        cases.extend(is_new.then_some(swapped));
        if declared.axioms.has_identity() && !declared.axioms.associative {
            cases.extend(collapsed_cases(cx, symbol, rule)?);
        }
    }
    Ok(cases)
}

/// Where one argument is the identity, the other can be the redex: `f(f(a, a), x)` matches `f(a, a)`.
fn collapsed_cases(
    algebra: &mut Algebra,
    symbol: SymbolId,
    rule: &Rule,
) -> Result<Vec<Case>, Stop> {
    let mut cases = Vec::new();
    let is_call = |term| algebra.head(term) == Some(symbol);
    if !algebra.arguments(rule.left).iter().any(|&part| algebra.contains(part, is_call)) {
        return Ok(cases);
    }
    for rank in &algebra.signature.symbol(symbol).clone().ranks {
        let variables: Vec<TermId> =
            rank.arguments.iter().map(|&sort| algebra.fresh_variable(sort)).collect();
        let generic = algebra.apply(symbol, &variables);
        for unifier in algebra.unifiers(&[(generic, rule.left)])? {
            let patterns = algebra.substitute_all(&variables, &unifier);
            cases.push(unguarded(patterns, algebra.substitute(rule.right, &unifier)));
        }
    }
    Ok(cases)
}
