//! What the log says about a check that the default engine decided.

use varsmt_smtlib_frontend::print;
use varsmt_theories::{SortClass, TermId};

use super::Session;
use crate::search::{Config, Engine, Outcome};

/// Enough for the paper's examples, and little enough to keep the log short.
const REPLAY_STEPS: u64 = 200_000;

impl Session {
    /// The default engine's solvers mostly skip the paper's three steps. To show them, this gives
    /// the same formulas to a reference engine, whose answer is used for nothing else.
    pub(super) fn trace_check(&mut self, assumptions: &[TermId]) {
        let (Some(_), Some(engine)) = (&self.options.log, self.stack.existing_engine()) else {
            return;
        };
        let (solvers, signature) = (engine.sort_solvers(&self.algebra), &self.algebra.signature);
        for &(sort, solver) in &solvers {
            tracing::info!("solver of {}: {solver}", print::sort(signature, sort));
        }
        let has_datatypes =
            solvers.iter().any(|&(sort, _)| signature.sort(sort).class == SortClass::Datatype);
        if has_datatypes && !self.settings.reference_engine {
            tracing::info!(
                "a replay by unification, Π-elimination and constructor variants, as far as needed:"
            );
            tracing::info!("{}", self.replay(assumptions));
        }
    }

    /// Leaves no terms and no steps behind. Returns the log's last line.
    fn replay(&mut self, assumptions: &[TermId]) -> String {
        let mut engine = Engine::new(Config { reference: true, ..self.engine_config() });
        for assertion in &self.stack.assertions {
            engine.assert(assertion.formula);
        }
        let (before, steps) = (self.environment.checkpoint(&mut self.algebra), self.tally.steps);
        let outcome = self.search(|this| {
            this.algebra.budget.replace_step_limit(Some(REPLAY_STEPS));
            engine.check(&mut this.algebra, assumptions, 0)
        });
        self.tally.steps = steps;
        self.environment.rollback(&mut self.algebra, before);
        match outcome {
            Ok(Outcome::Sat(_)) => "the replay ends in sat".to_owned(),
            Ok(Outcome::Unsat(_)) => "the replay ends in unsat".to_owned(),
            Ok(Outcome::Unknown { reason, .. }) | Err(reason) => {
                format!("the replay stops here ({reason}); --engine reference runs it in full")
            }
        }
    }
}
