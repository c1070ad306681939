//! The e-graph and the theories, as the one theory that the Boolean core talks to.

use varsmt_theories::TermId;

use super::egraph::{self, Egraph, NodeId};
use crate::sat::{self, Lit, Sat, Var};
use crate::theory::{Registered, Theories, Theory, each_theory, first_theory};

/// Marks a literal that follows from a merger. The tags of the theories are below the e-graph's.
const MERGER_TAG: u32 = egraph::TAG + 1;

#[derive(Default)]
pub(super) struct Solvers {
    pub(super) egraph: Egraph,
    pub(super) theories: Theories,
    /// For each variable that was implied under `MERGER_TAG`, why.
    reasons: Vec<Merger>,
}

/// Two terms that the e-graph has made equal, other than by an asserted equation.
#[derive(Clone, Copy)]
pub(crate) struct Merger([NodeId; 2]);

/// What a theory sees of the e-graph in mid-search.
pub(crate) struct Mergers<'a>(&'a mut Egraph, &'a mut Vec<Merger>);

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

    /// Makes true a literal that follows from `merger`, or gives the conflict.
    pub(crate) fn imply(
        &mut self,
        sat: &mut Sat,
        literal: Lit,
        merger: Merger,
    ) -> Result<(), Vec<Lit>> {
        match (sat.value(literal), merger) {
            (Some(true), _) => {}
            (Some(false), Merger([a, b])) => {
                let mut conflict = vec![!literal];
                self.0.explain_equal(a, b, &mut conflict);
                return Err(conflict);
            }
            (None, _) => {
                self.1.resize(self.1.len().max(literal.var().index() + 1), merger);
                self.1[literal.var().index()] = merger;
                sat.imply(literal, MERGER_TAG);
            }
        }
        Ok(())
    }
}

impl sat::Theory for Solvers {
    fn propagate(&mut self, sat: &mut Sat) -> Result<(), Vec<Lit>> {
        let assigned = sat.trail().len();
        self.egraph.propagate(sat)?;
        each_theory!(T => {
            T::of_mut(&mut self.theories).propagate(sat, Mergers(&mut self.egraph, &mut self.reasons), assigned)?
        });
        Ok(())
    }

    fn explain(&mut self, lit: Lit, tag: u32, reason: &mut Vec<Lit>) {
        match tag {
            egraph::TAG => self.egraph.explain_literal(lit, reason),
            MERGER_TAG => {
                let Merger([a, b]) = self.reasons[lit.var().index()];
                self.egraph.explain_equal(a, b, reason);
            }
            _ => each_theory!(T => T::of_mut(&mut self.theories).explain(lit, tag, reason)),
        }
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
