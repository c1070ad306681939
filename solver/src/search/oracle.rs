//! Answers the questions that the checks of guards and measures ask.

use varsmt_theories::{
    Algebra, Finding, Oracle, Rank, Stop, Substitution, Symbol, SymbolKind, TermId,
};

use super::{Config, Engine, Outcome};
use crate::evaluate::fixed_value;
use crate::limits::MOST_STEPS_FOR_CONDITION;

/// Each question gets a search of its own, which knows nothing of the script's assertions.
#[derive(Debug)]
pub(crate) struct Consultant;

impl Oracle for Consultant {
    fn solve(&self, algebra: &mut Algebra, formula: TermId) -> Result<Finding, Stop> {
        let mark = algebra.mark();
        let mut constants = Substitution::default();
        for variable in algebra.variables(&[formula]) {
            let name = algebra.variable_name(variable).unwrap_or("x").to_owned();
            let rank = Rank::function(Vec::new(), algebra.sort_of(variable));
            let symbol =
                algebra.signature.add_symbol(Symbol::new(name, SymbolKind::Uninterpreted, rank));
            constants.insert(variable, algebra.apply(symbol, &[]));
        }
        let mut engine = Engine::new(Config::default());
        engine.assert(algebra.substitute(formula, &constants));
        let outcome = algebra.within_steps(MOST_STEPS_FOR_CONDITION, |algebra| {
            match engine.check(algebra, &[], 0) {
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
            algebra.rollback(mark);
        }
        Ok(outcome.unwrap_or(Finding::Unknown))
    }

    fn value(&self, algebra: &mut Algebra, term: TermId) -> Result<Option<TermId>, Stop> {
        fixed_value(algebra, term)
    }
}
