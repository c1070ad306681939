//! The conflict-driven core: CDCL(T) with lazy explanations, assumptions and scopes.

mod add_clause;
mod analyze;
mod arena;
mod assumptions;
mod explanations;
mod gates;
mod literal;
mod minimize;
mod phases;
mod propagate;
mod reduce;
mod schedule;
mod scope;
mod search;
mod shrink;
#[cfg(test)]
mod tests;
mod theory;
mod trail;
mod vsids;

pub(crate) use gates::{Gate, Gates, Lits};
pub(crate) use literal::{Lit, Var};
pub(crate) use search::Search;
pub(crate) use theory::{NoTheory, Theory};

use add_clause::Arrivals;
use analyze::Analysis;
use arena::Arena;
use explanations::Explanations;
use phases::Phases;
use propagate::Watch;
use schedule::Schedule;
use scope::Scope;
use trail::{Reason, Trail};
use vsids::Vsids;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Statistics {
    pub(crate) conflicts: u64,
    pub(crate) decisions: u64,
    pub(crate) propagations: u64,
    pub(crate) restarts: u64,
}

#[derive(Debug, Default)]
pub(crate) struct Sat {
    trail: Trail,
    arena: Arena,
    /// For each literal, the clauses to visit when it becomes false.
    watches: Vec<Vec<Watch>>,
    arrivals: Arrivals,
    explanations: Explanations,
    analysis: Analysis,
    order: Vsids,
    phases: Phases,
    schedule: Schedule,
    scopes: Vec<Scope>,
    /// The clauses are contradictory, whatever is assumed.
    inconsistent: bool,
    /// Roughly the cache lines that propagation has touched: a reproducible clock.
    ticks: u64,
    statistics: Statistics,
}

impl Sat {
    pub(crate) fn new() -> Self {
        let mut sat = Self::default();
        sat.new_variable();
        sat.trail.assign(Lit::TRUE, Reason::Decision);
        sat
    }

    /// Seed 0 tries fresh variables in order of creation, and any other seed shuffles them.
    pub(crate) fn set_seed(&mut self, seed: u64) {
        self.order.set_seed(seed);
    }

    /// Keeps decisions close to the latest conflicts. That suits deep circuits, and hurts flat problems.
    pub(crate) fn narrow_focus(&mut self) {
        self.schedule.is_narrow = true;
    }

    /// Of variables that meet the same conflicts, has the last to be assigned decided first.
    /// Otherwise the bits of a word stay ahead of the condition that selects it, and are counted through.
    pub(crate) fn favour_late_variables(&mut self) {
        self.schedule.favours_late = true;
    }

    pub(crate) fn new_variable(&mut self) -> Var {
        let var = Var(self.variable_count() as u32);
        self.trail.add_variable();
        self.watches.extend([Vec::new(), Vec::new()]);
        self.analysis.add_variable();
        self.order.add_variable();
        self.phases.add_variable();
        var
    }

    /// Lets the search end without a value for `var`. The caller needs none unless a clause forces one.
    pub(crate) fn set_optional(&mut self, var: Var) {
        self.order.set_optional(var);
    }

    #[inline]
    pub(crate) fn set_required(&mut self, var: Var) {
        self.order.set_required(var);
    }

    /// Theory propagation of an unassigned literal. `tag` comes back in [`Theory::explain`].
    #[inline]
    pub(crate) fn imply(&mut self, lit: Lit, tag: u32) {
        self.trail.assign(lit, Reason::Theory(tag));
    }

    #[inline]
    pub(crate) fn value(&self, lit: Lit) -> Option<bool> {
        self.trail.value(lit)
    }

    /// `lit`, or the constant that it has become at level 0.
    pub(crate) fn simplified(&self, lit: Lit) -> Lit {
        self.trail.fixed_value(lit).map_or(lit, |value| Lit::TRUE.signed(value))
    }

    #[inline]
    pub(crate) fn trail(&self) -> &[Lit] {
        &self.trail.lits
    }

    #[inline]
    pub(crate) fn level(&self) -> usize {
        self.trail.level()
    }

    /// The level of an assigned variable.
    #[inline]
    pub(crate) fn level_of(&self, var: Var) -> usize {
        self.trail.level_of(var)
    }

    pub(crate) fn variable_count(&self) -> usize {
        self.trail.assignments.len()
    }

    /// Makes the next decision on the variable of `lit` choose `lit`.
    pub(crate) fn prefer(&mut self, lit: Lit) {
        self.phases.prefer(lit);
        self.set_required(lit.var());
    }

    /// Raises the activity of `var`, as a conflict would.
    pub(crate) fn bump(&mut self, var: Var) {
        self.order.bump(var, 1.0);
    }

    /// Counts a theory's work towards the budget, in the cache lines that it touched, roughly.
    pub(crate) fn charge(&mut self, ticks: u64) {
        self.ticks += ticks;
    }

    pub(crate) fn statistics(&self) -> Statistics {
        self.statistics
    }
}
