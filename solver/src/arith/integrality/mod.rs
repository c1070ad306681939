//! From a rational solution to an integer one, or to a step that excludes it.
//!
//! The cheap steps look at single rows: patching, divisibility, Gomory's cuts, and branching on a
//! variable. They need not end on an unbounded problem, so they take turns with steps that work on
//! the whole lattice of solutions, which do (`bounded`).

mod bounded;
mod cube;
mod lattice;
mod rows;

use varsmt_theories::{Budget, Integer, Stop};

use super::bounds::Side;
use super::simplex::{Random, Row};
use super::sum::Monomial;
use super::{Arith, ArithVar, add_implication};
use crate::sat::{Lit, Sat};

/// What to do about a solution that is not integral.
enum Step {
    /// Values of the originals that satisfy all bounds.
    Model(Vec<Integer>),
    /// The sum is at most this, or more.
    Branch(Vec<Monomial>, Integer),
    /// The premises imply that the sum is at most `limit`.
    Cut {
        premises: Vec<Lit>,
        sum: Vec<Monomial>,
        limit: Integer,
    },
    Conflict(Vec<Lit>),
}

#[derive(Default)]
pub(super) struct Schedule {
    /// Steps since the last model.
    round: u64,
    random: Random,
    pub(super) branches: u64,
    pub(super) cuts: u64,
}

/// The rounds that plain branching gets before anything dearer is tried.
const OPENING_ROUNDS: u64 = 8;
const ROUNDS_PER_CUT: u64 = 4;

impl Schedule {
    pub(super) fn reset(&mut self) {
        self.round = 0;
    }

    /// The last quarter of the rounds between two powers of two, so that the turns grow without end.
    fn is_lattice_turn(&self) -> bool {
        self.round >= OPENING_ROUNDS && self.round >> (self.round.ilog2() - 2) == 0b111
    }
}

impl Arith {
    /// Returns whether the simplex, which is feasible, now holds an integer model.
    pub(super) fn seek_integers(
        &mut self,
        sat: &mut Sat,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        budget.spend(1 + self.forms.len() as u64 / 16)?;
        self.patch();
        if self.fractional_originals().next().is_none() {
            self.schedule.reset();
            return Ok(true);
        }
        self.schedule.round += 1;
        match self.choose_step(budget)? {
            Step::Model(values) => {
                self.simplex.adopt(&self.forms, &values);
                self.schedule.reset();
                return Ok(true);
            }
            Step::Branch(sum, limit) => {
                self.schedule.branches += 1;
                let lit = self.at_most(sat, &sum, limit);
                self.set_needed(lit);
                self.set_needed(!lit);
            }
            Step::Cut { premises, sum, limit } => {
                self.schedule.cuts += 1;
                let lit = self.at_most(sat, &sum, limit);
                self.set_needed(lit);
                add_implication(sat, premises, lit);
            }
            Step::Conflict(premises) => add_implication(sat, premises, Lit::FALSE),
        }
        Ok(false)
    }

    fn choose_step(&mut self, budget: &mut Budget) -> Result<Step, Stop> {
        if let Some(step) =
            self.fractional_rows().find_map(|(_, row)| self.divisibility_conflict(row))
        {
            return Ok(step);
        }
        if self.schedule.is_lattice_turn() {
            return self.lattice_step(budget);
        }
        if self.schedule.round.is_multiple_of(ROUNDS_PER_CUT)
            && let Some(cut) = self.best_cut()
        {
            return Ok(cut);
        }
        Ok(self.branch_on_variable())
    }

    fn fractional_rows(&self) -> impl Iterator<Item = (ArithVar, &Row)> {
        let rows =
            self.forms.variables().filter_map(|var| Some((var, self.simplex.tableau.row(var)?)));
        rows.filter(|(_, row)| !row.is_integral())
    }

    fn fractional_originals(&self) -> impl Iterator<Item = ArithVar> {
        self.fractional_rows().map(|(var, _)| var).filter(|&var| !self.forms.is_slack(var))
    }

    /// Branches on a fractional original with the narrowest bounds.
    fn branch_on_variable(&mut self) -> Step {
        let mut random = self.schedule.random.0.fork();
        let narrowest = self.fractional_originals().min_by_key(|&var| {
            let width = self.bounds.width(var);
            (width.is_none(), width, random.u32(..))
        });
        let var = narrowest.expect("a fractional original");
        Step::Branch(vec![(var, Integer::ONE)], self.simplex.floor(var))
    }

    fn both_reasons(&self, var: ArithVar) -> [Lit; 2] {
        Side::BOTH.map(|side| self.bounds.reason(var, side))
    }
}
