//! Negative patterns overlap no positive one, and together they leave no gap.

use super::coverage::check_covered;
use super::ground::{is_met, test_instances, truth_at};
use super::report::earlier_definition;
use super::signature::widest_arguments;
use super::{Condition, Refusal, Standing, inference, refuse};
use crate::cover::Pattern;
use crate::{Algebra, NegativePattern, SortId, Stop, Substitution, SymbolId, TermId};

/// A variant of a negative pattern.
pub(super) struct Instance {
    term: TermId,
    normal: TermId,
    constraint: Vec<TermId>,
}

/// Checks the written patterns of a predicate, and infers them for each rank that has none.
pub(super) fn check_and_complete(
    algebra: &mut Algebra,
    symbol: SymbolId,
) -> Result<Vec<(Condition, Standing)>, Refusal> {
    let earlier = earlier_definition(algebra, symbol);
    let inherited = earlier.as_ref().map_or(&[][..], |earlier| &earlier.negative);
    let mut written = algebra.signature.symbol(symbol).negative.clone();
    written.retain(|negative| !inherited.contains(negative));
    let mut disjoint = Standing::Proved;
    for negative in &written {
        disjoint = disjoint.min(check_disjoint(algebra, symbol, negative)?);
    }
    let mut covered = Standing::Proved;
    let mut unwritten = Vec::new();
    for sorts in widest_arguments(&algebra.signature, symbol) {
        let is_old = earlier.iter().flat_map(|old| &old.ranks).any(|rank| rank.arguments == sorts);
        if written.is_empty() || is_old {
            unwritten.push(sorts);
        } else {
            covered = covered.min(check_coverage(algebra, symbol, &sorts)?);
        }
    }
    for sorts in unwritten {
        let inferred = inference::complement(algebra, symbol, &sorts)?;
        let definition = algebra.signature.symbol_mut(symbol);
        let Some(inferred) = inferred else {
            // Patterns for only some of the false cases would pass for all of them.
            (definition.negative, definition.negative_inferred) = (Vec::new(), false);
            return Ok(Vec::new());
        };
        definition.negative_inferred |= !inferred.is_empty();
        definition.negative.extend(inferred);
    }
    Ok(vec![(Condition::Disjointness, disjoint), (Condition::Coverage, covered)])
}

/// The most general instances of a negative pattern that are true and may meet its constraint.
pub(super) fn overlaps(
    algebra: &mut Algebra,
    negative: &NegativePattern,
) -> Result<Vec<Instance>, Stop> {
    let mut instances = variants(algebra, negative)?;
    instances.retain(|instance| instance.normal == TermId::TRUE);
    Ok(instances)
}

/// The variants of the pattern, less those on which its constraint plainly fails.
fn variants(algebra: &mut Algebra, negative: &NegativePattern) -> Result<Vec<Instance>, Stop> {
    let mut instances = Vec::new();
    for variant in algebra.variants(negative.pattern)?.iter() {
        let constraint = negative.constraint.iter();
        let constraint =
            constraint.map(|&literal| algebra.value_at(literal, &variant.substitution));
        let constraint = constraint.collect::<Result<Vec<_>, _>>()?;
        if !constraint.contains(&TermId::FALSE) {
            let term = algebra.substitute(negative.pattern, &variant.substitution);
            instances.push(Instance { term, normal: variant.term, constraint });
        }
    }
    Ok(instances)
}

fn check_disjoint(
    algebra: &mut Algebra,
    symbol: SymbolId,
    negative: &NegativePattern,
) -> Result<Standing, Refusal> {
    let mut standing = Standing::Proved;
    for overlap in overlaps(algebra, negative)? {
        let terms = [&[overlap.term], &overlap.constraint[..]].concat();
        let found = test_instances(algebra, &terms, |algebra, values| {
            if truth_at(algebra, &overlap.constraint, values)? != Some(false) {
                let term = with_normal_arguments(algebra, overlap.term, values)?;
                refuse!(
                    "the negative pattern ",
                    negative.pattern,
                    " of ",
                    symbol,
                    " covers a true case: ",
                    term,
                );
            }
            Ok(())
        })?;
        standing = standing.min(found);
    }
    Ok(standing)
}

pub(super) fn with_normal_arguments(
    algebra: &mut Algebra,
    term: TermId,
    values: &Substitution,
) -> Result<TermId, Stop> {
    let mut arguments = algebra.copy_arguments(term);
    for argument in &mut arguments {
        *argument = algebra.value_at(*argument, values)?;
    }
    Ok(algebra.with_arguments(term, &arguments))
}

/// The positive patterns of a predicate and the variants of its negative ones.
pub(super) fn all_patterns(algebra: &mut Algebra, symbol: SymbolId) -> Result<Vec<Pattern>, Stop> {
    let mut patterns = Pattern::of_rules(algebra, symbol)?;
    for negative in algebra.signature.symbol(symbol).negative.clone() {
        for instance in variants(algebra, &negative)? {
            let denied: Vec<_> = instance.constraint.iter().map(|&l| algebra.not(l)).collect();
            patterns.extend(Pattern::of_application(algebra, symbol, instance.normal, &denied));
        }
    }
    Ok(patterns)
}

fn check_coverage(
    algebra: &mut Algebra,
    symbol: SymbolId,
    sorts: &[SortId],
) -> Result<Standing, Refusal> {
    let patterns = all_patterns(algebra, symbol)?;
    check_covered(algebra, &patterns, sorts, |algebra, values| {
        let term = algebra.apply(symbol, values);
        if algebra.evaluate(term)? == TermId::TRUE {
            return Ok(());
        }
        for pattern in &patterns {
            for matcher in pattern.matchers(algebra, values)? {
                let constraint: Vec<_> = pattern.denied.iter().map(|&a| algebra.not(a)).collect();
                if is_met(algebra, &constraint, &matcher)? {
                    return Ok(());
                }
            }
        }
        refuse!(
            "the negative patterns of ",
            symbol,
            " leave a gap: they miss the false case ",
            term
        );
    })
}
