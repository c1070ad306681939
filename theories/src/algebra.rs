//! The one value that holds a signature, its terms, and all that is cached about them.

use crate::signature::SignatureMark;
use crate::term::{Store, StoreMark};
use crate::{Budget, Signature, Stop};

#[derive(Debug, Default)]
pub struct Algebra {
    pub signature: Signature,
    pub budget: Budget,
    pub narrowing_bound: crate::NarrowingBound,
    /// Without one, no guarded definition is admitted.
    pub oracle: Option<&'static dyn crate::Oracle>,
    pub(crate) store: Store,
    pub(crate) memos: crate::memo::Memos,
    pub(crate) settled: Vec<crate::rewrite::Settled>,
    pub(crate) values: crate::values::Values,
    pub(crate) ledger: crate::check::Ledger,
}

/// A state to return to. Every sort, symbol and term made after it dies in the rollback.
#[derive(Clone, Copy, Debug)]
pub struct Mark {
    signature: SignatureMark,
    store: StoreMark,
    narrowed: usize,
    settled: usize,
    values: crate::values::ValuesMark,
    ledger: crate::check::LedgerMark,
}

impl Algebra {
    pub fn mark(&mut self) -> Mark {
        Mark {
            signature: self.signature.mark(),
            store: self.store.mark(),
            narrowed: self.memos.narrowed(),
            settled: self.settled.len(),
            values: self.values.mark(),
            ledger: self.ledger.mark(),
        }
    }

    /// Takes time in proportion to what it removes.
    pub fn rollback(&mut self, mark: Mark) {
        self.signature.rollback(mark.signature);
        self.store.rollback(mark.store);
        self.settled.truncate(mark.settled);
        self.rollback_memos();
        self.values.rollback(mark.values);
        self.ledger.rollback(mark.ledger);
    }

    /// Frees the terms made since `mark`, unless variants that are worth keeping would go with them.
    pub fn discard_scratch(&mut self, mark: Mark) {
        if self.memos.narrowed() == mark.narrowed {
            self.rollback(mark);
        }
    }

    /// Runs `work` without counting its steps. The limits on time and memory still hold.
    pub fn uncharged<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> R {
        let (before, limit) = (self.budget.steps(), self.budget.replace_step_limit(None));
        let result = work(self);
        self.budget.refund(self.budget.steps() - before);
        self.budget.replace_step_limit(limit);
        result
    }

    /// Runs `work` for at most `steps` steps of the budget. `None` means that they did not suffice.
    pub fn within_steps<R>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<R, Stop>,
    ) -> Result<Option<R>, Stop> {
        let own = self.budget.steps().saturating_add(steps);
        let outer = self.budget.replace_step_limit(None);
        let own_is_tighter = outer.is_none_or(|outer| own < outer);
        self.budget.replace_step_limit(if own_is_tighter { Some(own) } else { outer });
        let result = work(self);
        self.budget.replace_step_limit(outer);
        match result {
            Err(Stop::Steps) if own_is_tighter => Ok(None),
            other => other.map(Some),
        }
    }

    /// Like `within_steps`, but `None` may also mean that `work` met a bound of its own.
    pub(crate) fn bounded<R>(
        &mut self,
        steps: u64,
        work: impl FnOnce(&mut Self) -> Result<R, Stop>,
    ) -> Result<Option<R>, Stop> {
        match self.within_steps(steps, work) {
            Err(Stop::Incomplete(_)) => Ok(None),
            result => result,
        }
    }
}
