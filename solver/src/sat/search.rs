//! The main loop: propagate, learn, restart, decide.

use varsmt_theories::{Budget, Stop};

use super::trail::Reason;
use super::{Lit, Sat, Theory, Var};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Search {
    /// Every variable that is not optional is assigned, and the theory is quiet. The trail stays.
    Complete,
    /// These assumptions contradict the clauses. The solver is back at level 0.
    Unsat(Vec<Lit>),
    /// The conflict limit was reached. The trail stays.
    Paused,
}

/// Ticks that take about as long as a step of the budget should.
const TICKS_PER_STEP: u64 = 8;

impl Sat {
    /// Resumes from the current trail, for at most `conflict_limit` more conflicts.
    ///
    /// Call [`Sat::restart`] before changing the assumptions.
    pub(crate) fn search(
        &mut self,
        theory: &mut impl Theory,
        assumptions: &[Lit],
        conflict_limit: u64,
        budget: &mut Budget,
    ) -> Result<Search, Stop> {
        let pause_at = self.statistics.conflicts.saturating_add(conflict_limit);
        let mut paid = self.ticks / TICKS_PER_STEP;
        while !self.inconsistent {
            let steps = self.ticks / TICKS_PER_STEP;
            budget.spend(1 + steps - std::mem::replace(&mut paid, steps))?;
            match self.propagate(theory) {
                Err(conflict) => {
                    self.resolve_conflict(theory, conflict);
                    if self.statistics.conflicts >= pause_at && !self.inconsistent {
                        return Ok(Search::Paused);
                    }
                }
                Ok(false) => {}
                Ok(true) if self.keep_schedule(theory, assumptions.len()) => {}
                Ok(true) => {
                    if let Some(end) = self.decide(theory, assumptions) {
                        return Ok(end);
                    }
                }
            }
        }
        Ok(Search::Unsat(Vec::new()))
    }

    /// Goes back to level 0, and saves the phases.
    pub(crate) fn restart(&mut self, theory: &mut impl Theory) {
        self.backtrack(theory, 0);
    }

    /// Restarts, and propagates to a fixpoint. A conflict is remembered.
    pub(crate) fn settle(&mut self, theory: &mut impl Theory) {
        self.restart(theory);
        while !self.inconsistent {
            match self.propagate(theory) {
                Ok(true) => return,
                Ok(false) => {}
                Err(_) => self.inconsistent = true,
            }
        }
    }

    /// Does what is due at a fixpoint, and tells whether there was anything.
    fn keep_schedule(&mut self, theory: &mut impl Theory, assumed: usize) -> bool {
        if self.schedule.is_reduction_due() {
            if self.level() == 0 {
                self.reduce();
            }
            self.restart(theory);
        } else if self.schedule.take_rephase() {
            self.backtrack(theory, assumed);
            self.phases.rephase();
        } else if self.schedule.take_switch() {
            self.backtrack(theory, assumed);
            self.phases.forget_target();
        } else if self.schedule.take_restart(self.trail.level()) {
            self.statistics.restarts += 1;
            let level = self.reusable_level(assumed);
            self.backtrack(theory, level);
        } else {
            return false;
        }
        true
    }

    /// The levels that a restart would only make again (van der Tak, Ramos and Heule 2011).
    fn reusable_level(&mut self, assumed: usize) -> usize {
        let Some(next) = self.next_variable() else { return self.level() };
        let threshold = self.order.activity(next);
        let is_reusable =
            |&&start: &&usize| self.order.activity(self.trail.lits[start].var()) > threshold;
        assumed + self.trail.level_starts.iter().skip(assumed).take_while(is_reusable).count()
    }

    fn next_variable(&mut self) -> Option<Var> {
        if self.trail.lits.len() == self.variable_count() {
            return None;
        }
        self.order.best(|var| self.trail.value(var.positive()).is_none())
    }

    /// Opens a level, unless the search is over. Assumption `i` has level `i + 1` to itself.
    fn decide(&mut self, theory: &mut impl Theory, assumptions: &[Lit]) -> Option<Search> {
        let lit = if let Some(&assumption) = assumptions.get(self.level()) {
            assumption
        } else if let Some(var) = self.next_variable() {
            self.statistics.decisions += 1;
            theory
                .phase(var)
                .map_or_else(|| self.phases.choose(var), |sign| var.positive().signed(sign))
        } else {
            // The saved phases alone must lead back here after a restart.
            self.phases.forget_target();
            return Some(Search::Complete);
        };
        if self.trail.is_false(lit) {
            let failed = self.failed_assumptions(theory, lit);
            self.restart(theory);
            return Some(Search::Unsat(failed));
        }
        self.open_level(theory);
        if !self.trail.is_true(lit) {
            self.trail.assign(lit, Reason::Decision);
        }
        None
    }
}
