//! OS-compactness at work: a model among small values, found one variable at a time.
//!
//! Each value is put in and the formulas are rewritten at once. In a compact theory, formulas that
//! do not then become false still have a model, so the search seldom has to go back.

use varsmt_theories::{Algebra, Stop, Substitution, TermId, deep};

use super::constraint::as_equation;

pub(super) struct Guess {
    /// How many values to try for each variable.
    pub(super) width: usize,
    /// How many to try in all.
    pub(super) trials: usize,
}

impl Guess {
    /// Values that make the formulas true. Variables that no longer matter may be left out.
    pub(super) fn model(
        &mut self,
        algebra: &mut Algebra,
        formulas: &[TermId],
    ) -> Result<Option<Substitution>, Stop> {
        let Some(open) = evaluate(algebra, formulas, None)? else { return Ok(None) };
        self.extend(algebra, &open)
    }

    fn extend(
        &mut self,
        algebra: &mut Algebra,
        open: &[TermId],
    ) -> Result<Option<Substitution>, Stop> {
        if open.is_empty() {
            return Ok(Some(Substitution::default()));
        }
        algebra.budget.spend(4 * open.len() as u64)?;
        let forced = open.iter().find_map(|&formula| forced_value(algebra, formula));
        let variable =
            forced.map_or_else(|| next_variable(algebra, open), |(variable, _)| variable);
        for index in 0..self.width {
            let candidate = match forced {
                Some((_, value)) => (index == 0 && algebra.fits(value, variable)).then_some(value),
                None => nth_value(algebra, variable, index)?,
            };
            let Some(value) = candidate.filter(|_| self.trials > 0) else { break };
            self.trials -= 1;
            if let Some(rest) = evaluate(algebra, open, Some((variable, value)))?
                && let Some(mut model) = deep(|| self.extend(algebra, &rest))?
            {
                model.insert(variable, value);
                return Ok(Some(model));
            }
        }
        Ok(None)
    }
}

pub(super) fn nth_value(
    algebra: &mut Algebra,
    variable: TermId,
    index: usize,
) -> Result<Option<TermId>, Stop> {
    match algebra.nth_value(algebra.sort_of(variable), index) {
        Err(Stop::Incomplete(_)) => Ok(None),
        other => other,
    }
}

/// The formulas that still have variables after the binding, or `None` if a ground one is not true.
fn evaluate(
    algebra: &mut Algebra,
    formulas: &[TermId],
    binding: Option<(TermId, TermId)>,
) -> Result<Option<Vec<TermId>>, Stop> {
    let binding = Substitution::from_iter(binding);
    let mut open = Vec::new();
    for &formula in formulas {
        algebra.budget.spend(2)?;
        let instance = algebra.substitute(formula, &binding);
        match algebra.evaluate(instance)? {
            TermId::TRUE => {}
            other if algebra.is_ground(other) => return Ok(None),
            other => open.push(other),
        }
    }
    Ok(Some(open))
}

fn forced_value(algebra: &Algebra, formula: TermId) -> Option<(TermId, TermId)> {
    let (a, b) = as_equation(algebra, formula)?;
    [(a, b), (b, a)]
        .into_iter()
        .find(|&(v, value)| algebra.is_variable(v) && algebra.is_value(value))
}

/// From the formula that is closest to being ground, but not a variable that the others will force.
fn next_variable(algebra: &Algebra, open: &[TermId]) -> TermId {
    let candidates = open.iter().map(|&formula| {
        let mut variables = algebra.variables(&[formula]);
        if let Some((a, b)) = as_equation(algebra, formula) {
            variables.sort_by_key(|&variable| variable == a || variable == b);
        }
        (variables.len(), variables[0])
    });
    candidates.min().expect("an open formula has a variable").1
}
