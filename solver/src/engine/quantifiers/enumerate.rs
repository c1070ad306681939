//! Tries the terms in sight on a quantifier, and keeps the instances that the candidate does not satisfy.

use rustc_hash::FxHashSet;
use varsmt_theories::{Op, SortId, Stop, TermId};

use super::{Instance, Key, key};
use crate::engine::refine::Candidate;
use crate::evaluate::{Model, all_tuples, default_value};

const MOST_TUPLES: usize = 1_500;
const MOST_KEPT: usize = 8;
/// For evaluating one instance, which may call a recursive function.
const STEPS_PER_TUPLE: u64 = 5_000;

pub(super) fn falsified(
    candidate: &mut Candidate<'_>,
    model: &mut Model,
    quantifier: TermId,
    known: &mut FxHashSet<Key>,
    found: &mut Vec<Instance>,
) -> Result<(), Stop> {
    let (body, variables, _) = candidate.algebra.quantifier(quantifier);
    let variables = variables.to_vec();
    let width = (MOST_TUPLES as f64).powf(1.0 / variables.len() as f64) as usize;
    let mut choices = Vec::new();
    for &variable in &variables {
        let mut terms = terms_of_sort(candidate, model, body, candidate.algebra.sort_of(variable))?;
        terms.truncate(width.max(2));
        choices.push(terms);
    }
    let domains: Vec<Vec<TermId>> =
        choices.iter().map(|terms| terms.iter().map(|(term, _)| *term).collect()).collect();
    let value_of = |position: usize, term: &TermId| {
        choices[position].iter().find(|(t, _)| t == term).map_or(*term, |c| c.1)
    };
    let limit = found.len() + MOST_KEPT;
    for terms in all_tuples(&domains).take(MOST_TUPLES) {
        let values = terms.iter().enumerate().map(|(position, term)| value_of(position, term));
        let ground =
            candidate.algebra.substitute(body, &variables.iter().copied().zip(values).collect());
        let value = candidate
            .algebra
            .within_steps(STEPS_PER_TUPLE, |algebra| model.value(algebra, ground))?;
        let generation = terms
            .iter()
            .filter_map(|&term| candidate.encoder.generations.get(term))
            .max()
            .unwrap_or(0)
            + 1;
        let instance = Instance { quantifier, terms, generation };
        if value.flatten() != Some(TermId::TRUE) && known.insert(key(candidate, &instance)) {
            found.push(instance);
        }
        if found.len() >= limit {
            break;
        }
    }
    Ok(())
}

/// Core terms with their values, no value twice, the oldest first. There is at least one.
fn terms_of_sort(
    candidate: &mut Candidate<'_>,
    model: &mut Model,
    body: TermId,
    sort: SortId,
) -> Result<Vec<(TermId, TermId)>, Stop> {
    if sort == SortId::BOOL {
        return Ok(vec![(TermId::TRUE, TermId::TRUE), (TermId::FALSE, TermId::FALSE)]);
    }
    let algebra = &*candidate.algebra;
    let fits = |term| algebra.signature.is_subsort(algebra.sort_of(term), sort);
    let mut own = Vec::new();
    algebra.walk(&[body], |term| {
        own.extend(Some(term).filter(|&term| algebra.is_ground(term) && fits(term)));
        !algebra.is_ground(term)
    });
    // A raw constructor need not be a value, and the quantifier speaks only of values.
    let is_in_sight = |&term: &TermId| {
        fits(term)
            && candidate.encoder.node_of(term).is_some()
            && !matches!(algebra.op(term), Op::Raw(_))
    };
    let mut terms: Vec<_> = candidate
        .relevancy
        .terms()
        .iter()
        .copied()
        .filter(is_in_sight)
        .map(|t| (t, candidate.value(t)))
        .collect();
    terms.sort_by_key(|&(term, _)| candidate.encoder.generations.get(term));

    let (lowering, algebra) = (&mut candidate.encoder.lowering, &mut *candidate.algebra);
    if sort == SortId::INT {
        own.push(TermId::ZERO);
        let shifted: Vec<_> = own
            .iter()
            .flat_map(|&term| [1, -1].map(|step| [(term, 1.into()), (TermId::ONE, step.into())]))
            .collect();
        own.extend(shifted.into_iter().map(|summands| algebra.sum(summands)));
    }
    let mut written = Vec::new();
    for term in own {
        if let Some(Some(value)) =
            algebra.within_steps(STEPS_PER_TUPLE, |algebra| model.value(algebra, term))?
        {
            written.push((lowering.lower(algebra, term)?, value));
        }
    }
    let later = written.split_off(written.len().min(4));
    let mut seen = FxHashSet::default();
    let mut terms: Vec<_> = written
        .into_iter()
        .chain(terms)
        .chain(later)
        .filter(|(_, value)| seen.insert(*value))
        .collect();
    if terms.is_empty() {
        terms.push((algebra.fresh_skolem(sort), default_value(algebra, sort)?));
    }
    Ok(terms)
}
