//! Judges one step in one model. Its evidence says how to find values for its fresh constants.

use varsmt_theories::{Algebra, OrderedSet, SortId, Stop, Substitution, TermId};

use crate::evaluate::{Model, aim, all_tuples, is_junk};
use crate::search::gate::{Evidence, Row, Step};

/// Whether the step is certainly wrong in `model`.
pub(super) fn fails(algebra: &mut Algebra, model: &mut Model, step: &Step) -> Result<bool, Stop> {
    let formula = step.formula;
    match &step.evidence {
        Evidence::Valid => is_false(algebra, model, formula),
        Evidence::Quantified => {
            model.checks_quantifiers(true);
            is_false(algebra, model, formula)
        }
        Evidence::Given(assertion) => {
            let lemma = algebra.implies(*assertion, formula);
            is_false(algebra, model, lemma)
        }
        Evidence::Witnesses { fresh, among } => Ok(is_false(algebra, model, formula)?
            && no_witness(algebra, model, formula, fresh, among)?),
        Evidence::Matches { subjects, rows } => {
            let Some(values) = model.values(algebra, subjects)? else { return Ok(false) };
            for row in rows {
                if !is_false(algebra, model, formula)?
                    || may_match(algebra, model, formula, row, &values)?
                {
                    return Ok(false);
                }
            }
            is_false(algebra, model, formula)
        }
        Evidence::Computed(work) => {
            let Some(values) = work(algebra, model)? else { return Ok(false) };
            for (fresh, value) in values {
                model.set(algebra, fresh, value)?;
            }
            is_false(algebra, model, formula)
        }
        Evidence::Instance { quantifier, terms } => {
            let Some(values) = model.values(algebra, terms)? else { return Ok(false) };
            let (body, variables, _) = algebra.quantifier(*quantifier);
            let instance: Substitution = variables.iter().copied().zip(values).collect();
            if instance
                .iter()
                .any(|(&v, &value)| is_junk(algebra, value) || !algebra.fits(value, v))
            {
                return Ok(true);
            }
            let instance = algebra.substitute(body, &instance);
            let value = model.value(algebra, instance)?;
            model.forget_evaluations();
            model.suppose(*quantifier, value);
            is_false(algebra, model, formula)
        }
    }
}

fn is_false(algebra: &mut Algebra, model: &mut Model, formula: TermId) -> Result<bool, Stop> {
    Ok(model.value(algebra, formula)? == Some(TermId::FALSE))
}

/// The formula stays false on all the values that the fresh terms need try.
fn no_witness(
    algebra: &mut Algebra,
    model: &mut Model,
    formula: TermId,
    fresh: &[TermId],
    among: &[TermId],
) -> Result<bool, Stop> {
    let Some(wholes) = model.values(algebra, among)? else { return Ok(false) };
    let mut parts = OrderedSet::default();
    algebra.walk(&wholes, |part| parts.insert(part));
    let mut domains = Vec::new();
    for &term in fresh {
        let sort = algebra.sort_of(term);
        let mut domain: Vec<TermId> =
            parts.iter().copied().filter(|&part| algebra.fits(part, term)).collect();
        domain.extend(value_outside(algebra, sort, &parts)?);
        domains.push(domain);
    }
    for values in all_tuples(&domains) {
        for (&term, value) in fresh.iter().zip(values) {
            aim(algebra, model, term, value)?;
        }
        if !is_false(algebra, model, formula)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn value_outside(
    algebra: &mut Algebra,
    sort: SortId,
    taken: &OrderedSet<TermId>,
) -> Result<Option<TermId>, Stop> {
    let mut index = 0;
    loop {
        match algebra.nth_value(sort, index)? {
            Some(value) if taken.contains(&value) => index += 1,
            other => return Ok(other),
        }
    }
}

/// Some unifier of the row's patterns with the values leaves the formula not false, or leaves a variable free.
fn may_match(
    algebra: &mut Algebra,
    model: &mut Model,
    formula: TermId,
    row: &Row,
    values: &[TermId],
) -> Result<bool, Stop> {
    let equations: Vec<_> = row.patterns.iter().copied().zip(values.iter().copied()).collect();
    for unifier in algebra.variant_unifiers(&equations)? {
        for (variable, &constant) in &row.fresh {
            match unifier.get(variable) {
                Some(&value) if algebra.is_value(value) => model.set(algebra, constant, value)?,
                _ => return Ok(true),
            };
        }
        if !is_false(algebra, model, formula)? {
            return Ok(true);
        }
    }
    Ok(false)
}
