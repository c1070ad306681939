//! Tries the terms in sight on a quantifier, and keeps the instances that the candidate does not satisfy.

use rustc_hash::FxHashSet;
use varsmt_theories::{SortId, Stop, TermId};

use crate::evaluate::{Model, Tuple, all_tuples};
use crate::search::Candidate;
use crate::theory::datatypes::is_raw;
use crate::theory::quantifiers::{Key, key};

const MOST_TUPLES: usize = 1_500;
const MOST_KEPT: usize = 8;
const MOST_STEPS: u64 = 50_000;
const ROUNDS_WITH_NUMBERS: usize = 6;
/// For evaluating one instance, which may call a recursive function.
const STEPS_PER_TUPLE: u64 = 5_000;

pub(super) fn falsified(
    c: &mut Candidate,
    model: &mut Model,
    quantifier: TermId,
    known: &FxHashSet<Key>,
    round: usize,
) -> Result<Vec<Tuple>, Stop> {
    let (body, variables, _) = c.quantifier(quantifier);
    let (variables, mut found) = (variables.to_vec(), Vec::new());
    // Numbers never run out, and projection chooses them better.
    if round > ROUNDS_WITH_NUMBERS && variables.iter().any(|&v| c.sort_of(v).is_numeric()) {
        return Ok(found);
    }
    let width = (MOST_TUPLES as f64).powf(1.0 / variables.len() as f64) as usize;
    let mut choices = Vec::new();
    for &variable in &variables {
        let mut terms = terms_of_sort(c, model, body, c.sort_of(variable))?;
        terms.truncate(width.max(2));
        choices.push(terms);
    }
    let domains: Vec<Vec<TermId>> =
        choices.iter().map(|terms| terms.iter().map(|(term, _)| *term).collect()).collect();
    let value_of = |position: usize, term: &TermId| {
        choices[position].iter().find(|(t, _)| t == term).map_or(*term, |found| found.1)
    };
    let last_step = c.budget.steps() + MOST_STEPS;
    for terms in all_tuples(&domains).take(MOST_TUPLES) {
        let values = terms.iter().enumerate().map(|(position, term)| value_of(position, term));
        let ground = c.substitute(body, &variables.iter().copied().zip(values).collect());
        let value =
            c.within_steps(STEPS_PER_TUPLE, |algebra| model.value_if_any(algebra, ground))?;
        if value.flatten() != Some(TermId::TRUE) && !known.contains(&key(c, quantifier, &terms)) {
            found.push(terms);
        }
        if found.len() >= MOST_KEPT || c.budget.steps() > last_step {
            break;
        }
    }
    Ok(found)
}

/// Core terms with their values, no value twice, the oldest first.
fn terms_of_sort(
    c: &mut Candidate,
    model: &mut Model,
    body: TermId,
    sort: SortId,
) -> Result<Vec<(TermId, TermId)>, Stop> {
    if sort == SortId::BOOL {
        return Ok(vec![(TermId::TRUE, TermId::TRUE), (TermId::FALSE, TermId::FALSE)]);
    }
    let fits = |term| c.signature.is_subsort(c.sort_of(term), sort);
    let mut own = Vec::new();
    c.walk(&[body], |term| {
        own.extend(Some(term).filter(|&term| c.is_ground(term) && fits(term)));
        !c.is_ground(term)
    });
    // A raw constructor need not be a value, and the quantifier speaks only of values.
    let is_in_sight = |&term: &TermId| fits(term) && c.has_node(term) && !is_raw(c, term);
    let mut terms: Vec<_> =
        c.relevant_terms().iter().copied().filter(is_in_sight).map(|t| (t, c.value(t))).collect();
    terms.sort_by_key(|&(term, _)| c.generation(term));

    if sort == SortId::INT {
        own.push(TermId::ZERO);
        let shifted: Vec<_> = own
            .iter()
            .flat_map(|&term| [1, -1].map(|step| [(term, 1.into()), (TermId::ONE, step.into())]))
            .collect();
        own.extend(shifted.into_iter().map(|summands| c.sum(summands)));
    }
    let mut written = Vec::new();
    for term in own {
        if let Some(Some(value)) =
            c.within_steps(STEPS_PER_TUPLE, |algebra| model.value_if_any(algebra, term))?
        {
            written.push((c.lower(term)?, value));
        }
    }
    let later = written.split_off(written.len().min(4));
    let mut seen = FxHashSet::default();
    Ok(written
        .into_iter()
        .chain(terms)
        .chain(later)
        .filter(|(_, value)| seen.insert(*value))
        .collect())
}
