//! Limits on work: every long loop ticks a budget, and every deep recursion grows its stack.

use std::fmt;

/// Why a computation ended without its result.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Stop {
    #[error("timeout")]
    Timeout,
    #[error("memout")]
    Memory,
    #[error("interrupted")]
    Interrupted,
    /// The reproducible limit on steps.
    #[error("resourceout")]
    Steps,
    /// An algorithm met its own bound, or a problem that it cannot decide.
    #[error("{0}")]
    Incomplete(Box<Incomplete>),
    /// A step of the search was found to be invalid.
    #[error("audit: {0}")]
    Audit(String),
}

/// A named way to end without a result, other than by a limit on resources.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cause(pub &'static str);

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{detail}")]
pub struct Incomplete {
    pub cause: Cause,
    pub detail: String,
}

impl Cause {
    pub const NARROWING: Self = Self("narrowing-bound");
    /// Unification modulo associativity was cut short.
    pub const WORDS: Self = Self("word-unifiers");
    pub const LISTING: Self = Self("listing-values");
    /// A theory's condition was neither proved nor refuted.
    pub const CONDITION: Self = Self("theory-condition");
    /// A term has no value that evaluation can find.
    pub const EVALUATION: Self = Self("evaluation");
    pub const UNSUPPORTED: Self = Self("unsupported");
    pub const INTERNAL: Self = Self("internal-error");

    pub fn because(self, detail: impl Into<String>) -> Stop {
        Stop::Incomplete(Box::new(Incomplete { cause: self, detail: detail.into() }))
    }
}

type Poll = Box<dyn FnMut() -> Option<Stop> + Send>;

/// Counts steps, and now and then asks its owner about the clock, memory and signals.
#[derive(Default)]
pub struct Budget {
    steps: u64,
    next_poll: u64,
    step_limit: Option<u64>,
    poll: Option<Poll>,
}

/// A step should cost well under a microsecond, so that polls are a few milliseconds apart.
const STEPS_PER_POLL: u64 = 4096;

impl Budget {
    /// A budget that ends after `step_limit` steps, or when `poll` gives a reason.
    pub fn new(step_limit: Option<u64>, poll: Poll) -> Self {
        Self { steps: 0, next_poll: 0, step_limit, poll: Some(poll) }
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    #[inline]
    pub fn tick(&mut self) -> Result<(), Stop> {
        self.spend(1)
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), Stop> {
        self.steps += steps;
        if self.steps < self.next_poll { Ok(()) } else { self.check() }
    }

    /// Replaces the step limit, and returns the one to put back.
    pub fn replace_step_limit(&mut self, limit: Option<u64>) -> Option<u64> {
        self.next_poll = 0;
        std::mem::replace(&mut self.step_limit, limit)
    }

    pub(crate) fn refund(&mut self, steps: u64) {
        self.steps -= steps;
    }

    #[cold]
    fn check(&mut self) -> Result<(), Stop> {
        if self.step_limit.is_some_and(|limit| self.steps >= limit) {
            return Err(Stop::Steps);
        }
        if let Some(stop) = self.poll.as_mut().and_then(|poll| poll()) {
            return Err(stop);
        }
        self.next_poll = (self.steps + STEPS_PER_POLL).min(self.step_limit.unwrap_or(u64::MAX));
        Ok(())
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Budget").field("steps", &self.steps).finish_non_exhaustive()
    }
}

/// Runs one level of a recursion whose depth the input decides, on a new stack segment if need be.
#[inline]
pub fn deep<R>(level: impl FnOnce() -> R) -> R {
    stacker::maybe_grow(128 << 10, 8 << 20, level)
}
