//! How the techniques share the time.

use std::ops::Range;

use crate::theory::arithmetic::linear::simplex::{Random, WORK_PER_STEP};

/// The rounds that the cheap steps get to themselves.
const OPENING_ROUNDS: u64 = 6;
const ROUNDS_PER_CUT: u64 = 4;
const BINARY_ROUND: u64 = 16;
/// A wait may have begun under an earlier budget, so it also ends after this many rounds.
const LONGEST_WAIT: u64 = 1 << 12;
/// The limits of the decision procedure's first allowance, in steps of the budget.
const LEAST_ALLOWANCE: u64 = 1 << 18;
const MOST_FIRST_ALLOWANCE: u64 = 1 << 23;
/// In a binary problem, the work of the simplex that a call of `propagate` and a conflict pay for.
const WORK_PER_PROPAGATION: i64 = 100;
const WORK_PER_CONFLICT: i64 = 20_000;
const MOST_CREDIT: i64 = 1 << 20;

#[derive(Default)]
pub(crate) struct Schedule {
    /// Steps towards integers since the last model.
    pub(crate) round: u64,
    /// How often the decision procedure has run out of its allowance since then.
    failures: u32,
    /// The step of the budget at which it may run again.
    resume_at: u64,
    /// Every original has an atom that fixes it, so the search can do without the simplex.
    pub(super) is_binary: bool,
    /// Nor does it need the simplex much where circuits count.
    pub(crate) has_circuits: bool,
    credit: i64,
    pub(super) random: Random,
    pub(crate) branches: u64,
    pub(crate) cuts: u64,
}

impl Schedule {
    pub(crate) fn reset(&mut self) {
        (self.round, self.failures, self.resume_at, self.is_binary) = (0, 0, 0, false);
    }

    pub(super) fn is_cut_turn(&self) -> bool {
        self.round.is_multiple_of(ROUNDS_PER_CUT) && !self.is_binary
    }

    pub(super) fn is_binary_turn(&self) -> bool {
        self.round == BINARY_ROUND
    }

    /// The steps that the decision procedure gets at step `now`, if it is due. The `work` of the
    /// simplex so far hints at what solving the relaxation costs.
    pub(super) fn allowance(&self, now: u64, work: u64) -> Option<u64> {
        let has_waited = now >= self.resume_at || self.round.is_multiple_of(LONGEST_WAIT);
        let first = (8 * work / WORK_PER_STEP).clamp(LEAST_ALLOWANCE, MOST_FIRST_ALLOWANCE);
        (self.round > OPENING_ROUNDS && has_waited).then(|| first << (2 * self.failures).min(32))
    }

    /// The rest of the search gets as long as the decision procedure has just had.
    pub(super) fn record_turn(&mut self, steps: Range<u64>, has_run_out: bool) {
        self.resume_at = 2 * steps.end - steps.start;
        self.failures += u32::from(has_run_out);
    }

    /// The simplex works only as much as propagations and its conflicts have paid for.
    fn is_on_credit(&self) -> bool {
        self.is_binary || self.has_circuits
    }

    /// Whether this call of `propagate` should solve the bounds.
    pub(crate) fn allows_solving(&mut self) -> bool {
        self.credit = (self.credit + WORK_PER_PROPAGATION).min(MOST_CREDIT);
        !self.is_on_credit() || self.credit > 0
    }

    pub(crate) fn record_solving(&mut self, work: u64, found_conflict: bool) {
        if self.is_on_credit() {
            self.credit += i64::from(found_conflict) * WORK_PER_CONFLICT - work as i64;
        }
    }
}
