//! What the core asks of a theory solver.

use super::{Lit, Sat, Var};

pub(crate) trait Theory {
    /// Called at each Boolean fixpoint; reads [`Sat::trail`] from the theory's own head.
    ///
    /// An error lists true literals that contradict each other. There may be none at the current
    /// level, or none at all.
    fn propagate(&mut self, sat: &mut Sat) -> Result<(), Vec<Lit>>;

    /// Appends to the empty `reason` true literals, all assigned before `lit`, that imply it.
    fn explain(&mut self, lit: Lit, tag: u32, reason: &mut Vec<Lit>);

    /// The value that the theory's own candidate model gives `var`, which is about to be decided.
    fn phase(&self, _var: Var) -> Option<bool> {
        None
    }

    /// Called before each decision, when the theory has seen the whole trail.
    fn push_level(&mut self);

    /// Returns to `level`, which is below the current one and keeps `trail_len` literals.
    fn backtrack(&mut self, level: usize, trail_len: usize);
}

/// The theory of a purely propositional problem.
pub(crate) struct NoTheory;

impl Theory for NoTheory {
    fn propagate(&mut self, _: &mut Sat) -> Result<(), Vec<Lit>> {
        Ok(())
    }

    fn explain(&mut self, _: Lit, _: u32, _: &mut Vec<Lit>) {
        unreachable!("only a theory that implies literals is asked to explain them")
    }

    fn push_level(&mut self) {}

    fn backtrack(&mut self, _: usize, _: usize) {}
}
