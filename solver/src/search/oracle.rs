//! Nested checks: for the conditions of guards and measures, and for quantifiers.

use varsmt_theories::{Algebra, Finding, Oracle, Stop, Substitution, TermId, deep};

use super::{Config, Engine, Outcome};
use crate::evaluate::{Chance, Model, fixed_value};
use crate::limits::MOST_STEPS_FOR_NESTED_CHECK;

const RANDOM_MODELS: u64 = 4;

/// Each question gets a search of its own, which knows nothing of the script's assertions.
#[derive(Debug)]
pub(crate) struct Consultant;

impl Oracle for Consultant {
    fn solve(&self, algebra: &mut Algebra, formula: TermId) -> Result<Finding, Stop> {
        let (mark, variables) = (algebra.mark(), algebra.variables(&[formula]));
        let constant = |variable| (variable, algebra.fresh_skolem(algebra.sort_of(variable)));
        let constants: Substitution = variables.into_iter().map(constant).collect();
        let mut engine = Engine::new(Config::default());
        engine.assert(algebra.substitute(formula, &constants));
        let outcome = algebra.within_steps(MOST_STEPS_FOR_NESTED_CHECK, |algebra| {
            match deep(|| engine.check(algebra, &[], 0)) {
                Outcome::Unsat(_) => Ok(Finding::Impossible),
                Outcome::Unknown { reason: Stop::Incomplete(_), .. } => Ok(Finding::Unknown),
                Outcome::Unknown { reason, .. } => Err(reason),
                Outcome::Sat(mut model) => {
                    let values =
                        constants.iter().map(|(&v, &c)| Ok((v, model.evaluate(algebra, c)?)));
                    values.collect::<Result<_, Stop>>().map(Finding::Example)
                }
            }
        })?;
        if !matches!(outcome, Some(Finding::Example(_))) {
            algebra.discard_scratch(mark);
        }
        Ok(outcome.unwrap_or(Finding::Unknown))
    }

    fn value(&self, algebra: &mut Algebra, term: TermId) -> Result<Option<TermId>, Stop> {
        fixed_value(algebra, term)
    }

    fn can_fail(&self, algebra: &mut Algebra, formula: TermId) -> Result<bool, Stop> {
        for seed in 0..RANDOM_MODELS {
            let mut model = Model::random(Chance::new(seed), Default::default());
            if model.value(algebra, formula)? == Some(TermId::FALSE) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
