//! The fresh variables of a unifier: their sorts, and which of them it has.

use super::{Problem, Solution};
use crate::unify::Goal;
use crate::{Algebra, Integer, Search, SortId, Stop, TermId, deep};

/// A minimal solution of the homogeneous equation.
pub(super) struct Share {
    counts: Vec<Integer>,
    /// A fresh variable of each maximal sort that all the takers can hold.
    variables: Vec<TermId>,
    /// Leaving it out is not just the instance in which its variable is the identity.
    optional: bool,
}

impl Problem {
    pub(super) fn shares(&self, algebra: &mut Algebra) -> Result<Vec<Share>, Stop> {
        let mut shares = Vec::new();
        for counts in &self.balance.basis {
            let mut variables = Vec::new();
            for sort in self.common_sorts(algebra, counts) {
                let variable = algebra.fresh_variable(sort);
                if !self.repeats_too_often(algebra, variable, &[], counts)? {
                    variables.push(variable);
                }
            }
            let can_vanish =
                |&variable: &TermId| self.identity.is_some_and(|e| algebra.fits(e, variable));
            if !variables.is_empty() {
                let optional = !variables.iter().any(can_vanish);
                shares.push(Share { counts: counts.clone(), variables, optional });
            }
        }
        Ok(shares)
    }

    fn common_sorts(&self, algebra: &Algebra, counts: &[Integer]) -> Vec<SortId> {
        let signature = &algebra.signature;
        let takers = || self.holders.iter().zip(counts).filter(|(_, count)| !count.is_zero());
        let is_common = |&sort: &SortId| {
            takers()
                .all(|(&taker, _)| signature.can_be_part(self.symbol, sort, algebra.sort_of(taker)))
        };
        let arguments = signature.symbol(self.symbol).ranks.iter().flat_map(|rank| &rank.arguments);
        let candidates = arguments.flat_map(|&sort| signature.sorts_within(sort));
        signature.maximal(candidates.filter(is_common))
    }

    /// Without an identity, every holder must get something.
    pub(super) fn place_variables(
        &self,
        algebra: &mut Algebra,
        shares: &[Share],
        solution: &mut Solution,
    ) -> Search {
        algebra.budget.tick()?;
        let starves = |holder: usize| {
            solution.contents[holder].is_empty()
                && shares.iter().all(|share| share.counts[holder].is_zero())
        };
        if self.identity.is_none() && (0..self.holders.len()).any(starves) {
            return Ok(());
        }
        let Some((share, later)) = shares.split_first() else {
            return self.finish(algebra, solution);
        };
        for &variable in &share.variables {
            solution.giving(variable, &share.counts, |solution| {
                self.place_variables(algebra, later, solution)
            })?;
        }
        if share.optional {
            deep(|| self.place_variables(algebra, later, solution))
        } else {
            Ok(())
        }
    }

    /// Goals are taken from the end, so the holders are bound after the atoms are unified.
    fn finish(&self, algebra: &mut Algebra, solution: &mut Solution) -> Search {
        let fill = |(&holder, content): (&TermId, &Vec<_>)| {
            Goal::Equal(holder, algebra.apply_counted(self.symbol, content.iter().cloned()))
        };
        let mut goals: Vec<Goal> = self.holders.iter().zip(&solution.contents).map(fill).collect();
        goals.extend(&solution.goals);
        (solution.branch)(algebra, &goals)
    }
}
