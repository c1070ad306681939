//! From a rational solution to an integer one, or to a step that excludes it.
//!
//! The cheap steps look at single rows: patching, divisibility, Gomory's cuts, and branching on a
//! variable. They need not end on an unbounded problem, so they share their time with the
//! decision procedure of `conjunction`, whose allowance grows whenever it runs out.

mod mixed;
mod rows;
mod schedule;

use varsmt_theories::{Budget, Integer, Stop};

use super::atoms::Need;
use super::bounds::{Bounds, Side};
use super::conjunction::{Conjunction, Verdict};
use super::simplex::{Row, Simplex};
use super::sum::Monomial;
use super::{Arith, ArithVar, add_implication};
use crate::sat::{Lit, Sat};
pub(super) use schedule::Schedule;

/// What to do about a solution that is not integral.
enum Step {
    /// Values of the originals that satisfy the caller's literals.
    Model(Vec<Integer>),
    /// The same, with values for the reals too.
    Solved(Box<Simplex>),
    Branch(ArithVar),
    /// The premises imply that the sum is at most `limit`.
    Cut {
        premises: Vec<Lit>,
        sum: Vec<Monomial>,
        limit: Integer,
        need: Need,
    },
    Conflict(Vec<Lit>),
}

impl Arith {
    /// Returns whether the simplex, which is feasible, now holds an integer model.
    pub(super) fn seek_integers(
        &mut self,
        sat: &mut Sat,
        budget: &mut Budget,
    ) -> Result<bool, Stop> {
        budget.spend(1 + self.forms.len() as u64 / 4)?;
        self.patch();
        if self.fractional_originals().next().is_none() {
            self.schedule.reset();
            return Ok(true);
        }
        self.schedule.round += 1;
        if self.schedule.is_binary_turn() {
            self.split_binary_variables(sat);
        }
        match self.choose_step(sat, budget).inspect_err(|_| self.schedule.reset())? {
            Step::Model(values) => {
                self.simplex.adopt(&self.forms, &values);
                self.schedule.reset();
                return Ok(true);
            }
            Step::Solved(simplex) => {
                self.simplex = *simplex;
                self.schedule.reset();
                return Ok(true);
            }
            Step::Branch(var) => {
                self.schedule.branches += 1;
                let lit = self.split(sat, &[(var, Integer::ONE)], self.simplex.floor(var));
                sat.bump(lit.var());
            }
            Step::Cut { premises, sum, limit, need } => {
                self.schedule.cuts += 1;
                let lit = self.at_most(sat, &sum, limit);
                self.require(lit, need);
                add_implication(sat, &premises, lit);
            }
            Step::Conflict(premises) => add_implication(sat, &premises, Lit::FALSE),
        }
        Ok(false)
    }

    /// Gives every original with two values its atom, for intervals to propagate and clauses to learn.
    fn split_binary_variables(&mut self, sat: &mut Sat) {
        let is_binary = |var: &ArithVar| {
            !self.forms.is_real(*var)
                && self.bounds.width(*var).is_some_and(|width| width <= Integer::ONE)
        };
        self.schedule.is_binary = self.forms.originals().all(|var| is_binary(&var));
        for var in self.forms.originals().filter(is_binary).collect::<Vec<_>>() {
            if !self.bounds.is_fixed(var)
                && let Some(least) = self.bounds.value(var, Side::Lower)
            {
                self.split(sat, &[(var, Integer::ONE)], least.clone());
            }
        }
    }

    fn choose_step(&mut self, sat: &Sat, budget: &mut Budget) -> Result<Step, Stop> {
        if let Some(step) = self.integer_rows().find_map(|row| self.divisibility_conflict(row)) {
            return Ok(step);
        }
        if let Some(step) = self.decide_when_due(sat, budget)? {
            return Ok(step);
        }
        if self.schedule.is_cut_turn()
            && let Some(cut) = self.best_cut()
        {
            return Ok(cut);
        }
        Ok(Step::Branch(self.branching_variable()))
    }

    /// Gives the decision procedure its turn, if it is due.
    fn decide_when_due(&mut self, sat: &Sat, budget: &mut Budget) -> Result<Option<Step>, Stop> {
        let start = budget.steps();
        let Some(allowance) = self.schedule.allowance(start, self.simplex.tableau.work) else {
            return Ok(None);
        };
        let end = start + allowance;
        let outer = budget.replace_step_limit(None);
        budget.replace_step_limit(Some(outer.map_or(end, |outer| outer.min(end))));
        let outcome = self.decide(sat, budget);
        budget.replace_step_limit(outer);
        let has_run_out = matches!(outcome, Err(Stop::Steps));
        self.schedule.record_turn(start..budget.steps(), has_run_out);
        if has_run_out {
            return budget.tick().map(|()| None);
        }
        outcome.map(Some)
    }

    /// Decides the caller's literals, without the branches and cuts.
    fn decide(&self, sat: &Sat, budget: &mut Budget) -> Result<Step, Stop> {
        budget.spend(sat.trail().len() as u64 / 8)?;
        let stated = self.stated_bounds(sat);
        let mut values: Vec<_> =
            self.forms.variables().map(|var| self.simplex.floor(var)).collect();
        let mut is_decided = vec![false; values.len()];
        for seed in self.fractional_originals() {
            if is_decided[seed.index()] {
                continue;
            }
            match Conjunction::around(seed, &self.forms, &stated).decide(budget)? {
                Verdict::Conflict(premises) => return Ok(Step::Conflict(premises)),
                Verdict::Model(part) => part.into_iter().for_each(|(var, value)| {
                    (values[var.index()], is_decided[var.index()]) = (value, true);
                }),
            }
        }
        match self.forms.variables().any(|var| self.forms.is_real(var)) {
            true => self.extend_to_reals(stated, &values, budget),
            false => Ok(Step::Model(values)),
        }
    }

    /// The caller's bounds, and the constants of the simplex, which hold at the root and need no reason.
    fn stated_bounds(&self, sat: &Sat) -> Bounds {
        let mut stated = Bounds::unbounded(self.forms.len());
        for var in self.forms.variables().filter(|&var| self.simplex.is_constant(var)) {
            stated.fix(var, self.simplex.tableau.value(var));
        }
        for &lit in sat.trail() {
            if let Some(atom) = self.atoms.get(lit).filter(|atom| atom.need(lit) == Need::Stated) {
                let (side, value) = atom.bound(lit);
                if stated.is_improved_by(atom.var, side, &value) {
                    stated.push_any(&self.forms, (atom.var, side), value, lit);
                }
            }
        }
        stated
    }

    fn fractional_rows(&self) -> impl Iterator<Item = (ArithVar, &Row)> {
        let rows =
            self.forms.variables().filter_map(|var| Some((var, self.simplex.tableau.row(var)?)));
        rows.filter(|(var, row)| !row.is_integral() && !self.forms.is_real(*var))
    }

    /// The fractional rows that have no real variable.
    fn integer_rows(&self) -> impl Iterator<Item = &Row> {
        let rows = self.fractional_rows().map(|(_, row)| row);
        rows.filter(|row| row.entries.iter().all(|entry| !self.forms.is_real(entry.var)))
    }

    fn fractional_originals(&self) -> impl Iterator<Item = ArithVar> {
        self.fractional_rows().map(|(var, _)| var).filter(|&var| !self.forms.is_slack(var))
    }

    /// A fractional original with the narrowest bounds.
    fn branching_variable(&mut self) -> ArithVar {
        let mut random = self.schedule.random.0.fork();
        let narrowest = self.fractional_originals().min_by_key(|&var| {
            let width = self.bounds.width(var);
            (width.is_none(), width, random.u32(..))
        });
        narrowest.expect("a fractional original")
    }

    fn both_reasons(&self, var: ArithVar) -> [Lit; 2] {
        Side::BOTH.map(|side| self.bounds.reason(var, side))
    }
}
