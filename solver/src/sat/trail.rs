//! The partial assignment, in the order in which it was made.
//!
//! Levels never fall along the trail, but a literal may sit at a higher level than its reason needs.

use super::arena::ClauseRef;
use super::{Lit, Sat, Theory, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Reason {
    /// Also any literal of level 0, whose reason is never read.
    Decision,
    /// The other, false, literal of a binary clause.
    Binary(Lit),
    Clause(ClauseRef),
    /// A theory's tag, not yet explained.
    Theory(u32),
    /// An index into the cached explanations.
    Explained(u32),
}

/// Meaningful only while the variable is assigned.
#[derive(Clone, Copy, Debug)]
pub(super) struct Assignment {
    pub(super) reason: Reason,
    pub(super) level: u32,
    pub(super) position: u32,
}

#[derive(Debug, Default)]
pub(super) struct Trail {
    pub(super) lits: Vec<Lit>,
    /// Indexed by literal.
    values: Vec<Option<bool>>,
    /// Indexed by variable.
    pub(super) assignments: Vec<Assignment>,
    /// The length of the trail before each decision.
    pub(super) level_starts: Vec<usize>,
    /// The literals before this position have had their watches visited.
    pub(super) propagated: usize,
}

impl Trail {
    pub(super) fn add_variable(&mut self) {
        self.values.extend([None, None]);
        self.assignments.push(Assignment { reason: Reason::Decision, level: 0, position: 0 });
    }

    pub(super) fn truncate_variables(&mut self, count: usize) {
        self.values.truncate(2 * count);
        self.assignments.truncate(count);
    }

    #[inline]
    pub(super) fn value(&self, lit: Lit) -> Option<bool> {
        self.values[lit.index()]
    }

    #[inline]
    pub(super) fn is_true(&self, lit: Lit) -> bool {
        self.value(lit) == Some(true)
    }

    #[inline]
    pub(super) fn is_false(&self, lit: Lit) -> bool {
        self.value(lit) == Some(false)
    }

    /// The value of `lit` if it has one at level 0.
    #[inline]
    pub(super) fn fixed_value(&self, lit: Lit) -> Option<bool> {
        self.value(lit).filter(|_| self.level_of(lit.var()) == 0)
    }

    #[inline]
    pub(super) fn level(&self) -> usize {
        self.level_starts.len()
    }

    #[inline]
    pub(super) fn level_of(&self, var: Var) -> usize {
        self.assignments[var.index()].level as usize
    }

    #[inline]
    pub(super) fn position_of(&self, var: Var) -> u32 {
        self.assignments[var.index()].position
    }

    #[inline]
    pub(super) fn reason(&self, var: Var) -> Reason {
        self.assignments[var.index()].reason
    }

    #[inline(always)]
    pub(super) fn assign(&mut self, lit: Lit, reason: Reason) {
        debug_assert!(self.value(lit).is_none(), "{lit:?} is already assigned");
        self.values[lit.index()] = Some(true);
        self.values[(!lit).index()] = Some(false);
        self.assignments[lit.var().index()] =
            Assignment { reason, level: self.level() as u32, position: self.lits.len() as u32 };
        self.lits.push(lit);
    }

    /// Unassigns all but the first `len` literals, and shows each to `visit`.
    #[inline]
    pub(super) fn truncate(&mut self, len: usize, mut visit: impl FnMut(Lit)) {
        for &lit in &self.lits[len..] {
            self.values[lit.index()] = None;
            self.values[(!lit).index()] = None;
            visit(lit);
        }
        self.lits.truncate(len);
        self.propagated = self.propagated.min(len);
    }
}

impl Sat {
    pub(super) fn open_level(&mut self, theory: &mut impl Theory) {
        self.trail.level_starts.push(self.trail.lits.len());
        theory.push_level();
    }

    /// Undoes the levels above `level`, if any, and saves their phases.
    pub(super) fn backtrack(&mut self, theory: &mut impl Theory, level: usize) {
        let Some(&len) = self.trail.level_starts.get(level) else { return };
        self.trail.truncate(len, |lit| {
            self.phases.save(lit);
            self.order.insert(lit.var());
        });
        self.trail.level_starts.truncate(level);
        self.arrivals.backtrack(level);
        theory.backtrack(level, len);
    }
}
