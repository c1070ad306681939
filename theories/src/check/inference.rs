//! Negative patterns, derived as the gaps that the known patterns leave.

use itertools::Itertools;

use super::negative::{all_patterns, overlaps};
use crate::cover::{Case, Counter, Cover, Effort};
use crate::{Algebra, Integer, NegativePattern, SortId, Stop, SymbolId, TermId};

const STEPS: u64 = 3_000_000;
const MAX_PATTERNS: usize = 1500;
/// How many literals of a constraint are tried for being needless.
const MAX_SIMPLIFICATIONS: usize = 16;

/// Patterns for just the false cases that have none yet. `None` if no finite set was found.
pub(super) fn complement(
    algebra: &mut Algebra,
    symbol: SymbolId,
    sorts: &[SortId],
) -> Result<Option<Vec<NegativePattern>>, Stop> {
    for rule in algebra.signature.symbol(symbol).rules.clone() {
        if searches_a_collection(algebra, rule.left)? {
            return Ok(None);
        }
    }
    let derive = |algebra: &mut Algebra| {
        let patterns = all_patterns(algebra, symbol)?;
        let mut cover = Cover::new(algebra, &patterns, sorts, Effort::Search);
        let mut negatives = Vec::new();
        while let Some(gap) = cover.next_gap(algebra)? {
            match negative_pattern(algebra, symbol, &gap)? {
                Some(negative) if negatives.len() < MAX_PATTERNS => negatives.push(negative),
                _ => return Ok(None),
            }
        }
        Ok(Some(most_general(algebra, negatives)?))
    };
    Ok(algebra.bounded(STEPS, derive)?.flatten())
}

/// Membership and inclusion: a variable recurs in a collection of any size, and no pattern denies that.
fn searches_a_collection(algebra: &mut Algebra, left: TermId) -> Result<bool, Stop> {
    let mut sums = Vec::new();
    let mut occurrences = Vec::new();
    algebra.walk(&[left], |term| {
        sums.extend(algebra.axioms_of(term).associative.then_some(term));
        occurrences.extend(algebra.arguments(term).iter().copied());
        let repeated = algebra.summands(term).into_iter().filter(|(_, count)| !count.is_one());
        occurrences.extend(repeated.map(|(summand, _)| summand));
        true
    });
    for sum in sums {
        let is_open = algebra.head(sum).is_some_and(|head| {
            algebra.arguments(sum).iter().any(|&summand| !algebra.is_atom(head, summand))
        });
        let recurs = |v: &TermId| occurrences.iter().filter(|&other| other == v).count() > 1;
        if is_open
            && algebra.variables(&[sum]).iter().any(recurs)
            && !Counter::counts_with(algebra, sum)?
        {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A gap speaks of normal forms only, and a pattern of all values: it may need more constraints.
fn negative_pattern(
    algebra: &mut Algebra,
    symbol: SymbolId,
    gap: &Case,
) -> Result<Option<NegativePattern>, Stop> {
    let pattern = algebra.apply(symbol, &gap.arguments);
    let mut denied = gap.denied.clone();
    denied.extend(absorptions(algebra, gap)?);
    let constraint = denied.into_iter().unique().map(|atom| algebra.not(atom)).collect();
    let mut negative = NegativePattern { pattern, constraint };
    if !overlaps(algebra, &negative)?.is_empty() {
        return Ok(None);
    }
    for position in (0..negative.constraint.len()).rev().take(MAX_SIMPLIFICATIONS) {
        let literal = negative.constraint.remove(position);
        if !overlaps(algebra, &negative)?.is_empty() {
            negative.constraint.insert(position, literal);
        }
    }
    Ok(Some(negative))
}

/// Equations that are false throughout `gap`: that a subterm with rules equals a part of itself.
fn absorptions(algebra: &mut Algebra, gap: &Case) -> Result<Vec<TermId>, Stop> {
    let mut wholes = Vec::new();
    algebra.walk(&gap.arguments, |term| {
        wholes.extend(algebra.rewritable_head(term).map(|head| (head, term)));
        !algebra.is_ground(term)
    });
    let mut equations = Vec::new();
    for (head, whole) in wholes {
        for (position, mut part) in algebra.copy_arguments(whole).into_iter().enumerate() {
            if algebra.axioms_of(whole).associative {
                let mut rest = algebra.summands(whole);
                rest[position].1 -= &Integer::ONE;
                part = algebra.apply_counted(head, rest);
            }
            let [a, b] = [whole, part].map(|t| algebra.signature.component(algebra.sort_of(t)));
            if a == b && !can_collapse(algebra, gap, whole, part)? {
                equations.push(algebra.equal(whole, part));
            }
        }
    }
    Ok(equations)
}

/// Somewhere in `gap`, an identity makes `whole` the same term as `part`.
fn can_collapse(
    algebra: &mut Algebra,
    gap: &Case,
    whole: TermId,
    part: TermId,
) -> Result<bool, Stop> {
    if algebra.axioms_of(whole).has_identity() {
        for unifier in algebra.unifiers(&[(whole, part)])? {
            if !gap.instantiate(algebra, &unifier)?.is_empty() {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Drops each pattern that an unconstrained one includes.
fn most_general(
    algebra: &mut Algebra,
    mut negatives: Vec<NegativePattern>,
) -> Result<Vec<NegativePattern>, Stop> {
    for position in (0..negatives.len()).rev() {
        let specific = negatives[position].pattern;
        for other in (0..negatives.len()).filter(|&other| other != position) {
            let general = negatives[other].pattern;
            if negatives[other].constraint.is_empty()
                && (general == specific
                    || !algebra.is_ground(general) && algebra.subsumes(&[general], &[specific])?)
            {
                negatives.remove(position);
                break;
            }
        }
    }
    Ok(negatives)
}
