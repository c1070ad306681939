//! The e-graph and the theories, as the one theory that the Boolean core talks to.

use varsmt_theories::TermId;

use super::egraph::{self, Egraph, NodeId};
use crate::sat::{self, Lit, Sat, Var};
use crate::theory::{Registered, Theories, Theory, each_theory, first_theory};

#[derive(Default)]
pub(super) struct Solvers {
    pub(super) egraph: Egraph,
    pub(super) theories: Theories,
}

/// Two terms that the e-graph has made equal, other than by an asserted equation.
#[derive(Clone, Copy)]
pub(crate) struct Merger([NodeId; 2]);

/// What a theory sees of the e-graph in mid-search.
pub(crate) struct Mergers<'a>(&'a mut Egraph);

impl Mergers<'_> {
    /// The next one between terms that `Theory::attach` asked to hear of.
    pub(crate) fn take(&mut self) -> Option<(Merger, [TermId; 2])> {
        let (a, b) = self.0.reported.pop()?;
        Some((Merger([a, b]), [a, b].map(|node| self.0.term(node))))
    }

    /// All those between terms that pass `is_own`. The others are left for a later theory.
    pub(crate) fn take_own(
        &mut self,
        is_own: impl Fn(TermId) -> bool,
    ) -> Vec<(Merger, [TermId; 2])> {
        let mut reported = std::mem::take(&mut self.0.reported);
        let own = reported.extract_if(.., |(node, _)| is_own(self.0.term(*node)));
        let own =
            own.map(|(a, b)| (Merger([a, b]), [a, b].map(|node| self.0.term(node)))).collect();
        self.0.reported = reported;
        own
    }

    pub(crate) fn explain(&mut self, Merger([a, b]): Merger, reason: &mut Vec<Lit>) {
        self.0.explain_equal(a, b, reason);
    }
}

impl sat::Theory for Solvers {
    fn propagate(&mut self, sat: &mut Sat) -> Result<(), Vec<Lit>> {
        let assigned = sat.trail().len();
        self.egraph.propagate(sat)?;
        each_theory!(T => {
            T::of_mut(&mut self.theories).propagate(sat, Mergers(&mut self.egraph), assigned)?
        });
        Ok(())
    }

    fn explain(&mut self, lit: Lit, tag: u32, reason: &mut Vec<Lit>) {
        if tag == egraph::TAG {
            return self.egraph.explain_literal(lit, reason);
        }
        each_theory!(T => {
            T::of_mut(&mut self.theories).explain(Mergers(&mut self.egraph), lit, tag, reason)
        });
    }

    fn phase(&self, var: Var) -> Option<bool> {
        first_theory!(T => T::of(&self.theories).phase(var))
    }

    fn push_level(&mut self) {
        self.egraph.push_level();
        each_theory!(T => T::of_mut(&mut self.theories).push_level());
    }

    fn backtrack(&mut self, level: usize, trail_len: usize) {
        self.egraph.backtrack(level, trail_len);
        each_theory!(T => T::of_mut(&mut self.theories).backtrack(level, trail_len));
    }
}
