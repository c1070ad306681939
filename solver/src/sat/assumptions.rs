//! Finds the assumptions that refute another.

use super::analyze::Mark;
use super::trail::Reason;
use super::{Lit, Sat, Theory};

impl Sat {
    /// `refuted` and the decisions that make it false. Every decision so far is an assumption.
    pub(super) fn failed_assumptions(
        &mut self,
        theory: &mut impl Theory,
        refuted: Lit,
    ) -> Vec<Lit> {
        let mut failed = vec![refuted];
        let mut pending = vec![refuted];
        while let Some(lit) = pending.pop() {
            let var = lit.var();
            if self.level_of(var) == 0 || self.analysis.marks[var.index()] != Mark::None {
                continue;
            }
            self.analysis.mark(var, Mark::Seen);
            match self.explicit_reason(theory, var) {
                Reason::Decision => failed.push(!lit),
                reason => pending.extend_from_slice(self.reason_lits(&reason)),
            }
        }
        self.analysis.clear_marks();
        failed
    }
}
