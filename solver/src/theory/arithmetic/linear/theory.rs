//! The solver's part in the search: reading literals, running an engine, explaining and undoing.

use varsmt_theories::Integer;

use super::Arith;
use super::atoms::Need;
use super::bounds::Side;
use super::difference::Graph;
use super::implications::{Cause, ImplicationsMark};
use super::simplex::Outcome;
use crate::sat::{Lit, Sat, Theory, Var};

/// The heights of the stacks that backtracking cuts.
#[derive(Clone, Copy)]
pub(super) struct Level {
    head: usize,
    bounds: usize,
    implications: ImplicationsMark,
    late: usize,
}

impl Arith {
    pub(super) fn level(&self) -> Level {
        Level {
            head: self.head,
            bounds: self.bounds.stack().len(),
            implications: self.implications.mark(),
            late: self.late.len(),
        }
    }

    pub(super) fn undo(&mut self, level: Level) {
        self.head = level.head;
        self.overdue.extend(self.late.drain(level.late..));
        self.implications.rollback(level.implications);
        if level.bounds < self.bounds.stack().len() {
            self.bounds.truncate(level.bounds);
            self.first_general.take_if(|position| *position >= level.bounds);
            self.intervals.backtrack(level.bounds);
            self.graph.backtrack(level.bounds);
            self.simplex.backtrack(level.bounds);
        }
    }

    /// Turns the new literals into bounds.
    pub(super) fn read_trail(&mut self, sat: &mut Sat) -> Result<(), Vec<Lit>> {
        while let Some(lit) = self.overdue.pop() {
            if sat.value(lit) == Some(true) {
                self.late.push(lit);
                self.assert(sat, lit)?;
            }
        }
        while let Some(&lit) = sat.trail().get(self.head) {
            self.assert(sat, lit)?;
            self.head += 1;
        }
        while let Some(lit) = self.fresh.pop() {
            self.settle_by_bounds(sat, lit);
        }
        Ok(())
    }

    #[inline]
    fn assert(&mut self, sat: &mut Sat, lit: Lit) -> Result<(), Vec<Lit>> {
        let Some(atom) = self.atoms.get(lit) else { return Ok(()) };
        if self.implications.is_redundant(lit, atom.implication) {
            return Ok(());
        }
        let (var, (side, value)) = (atom.var, atom.bound(lit));
        if !self.bounds.is_improved_by(var, side, &value) {
            return Ok(());
        }
        if let Some(opposite) = self.bounds.get(var, !side)
            && side.exceeds(&opposite.value, &value)
        {
            return Err(vec![lit, opposite.reason]);
        }
        if atom.need(lit) != Need::None {
            if self.first_general.is_none() && !Graph::can_hold(&self.forms, var, &value) {
                self.first_general = Some(self.bounds.stack().len());
            }
            self.bounds.push_any(&self.forms, (var, side), value, lit);
        }
        if self.implications.find_weaker(sat, &self.atoms, lit) {
            self.implications.imply(sat, &mut self.atoms, Cause::Literal(lit), false);
        }
        Ok(())
    }

    /// Assigns a new atom if a bound on its variable settles it.
    fn settle_by_bounds(&mut self, sat: &mut Sat, lit: Lit) {
        let atom = self.atoms.get(lit).expect("an atom");
        let var = atom.var;
        for side in Side::BOTH {
            let (_, value) =
                self.atoms.get(lit).expect("an atom").bound(lit.signed(side == Side::Upper));
            if let Some(bound) = self.bounds.get(var, side)
                && !side.exceeds(&bound.value, &value)
                && self.implications.find(sat, &self.atoms, (var, side, &value))
            {
                self.implications.imply(sat, &mut self.atoms, Cause::Literal(bound.reason), true);
            }
        }
    }

    /// How many bounds the simplex may take for granted. Popping one of them costs it its tableau,
    /// so those of a scope count only if they outnumber the older ones.
    fn permanent_height(&self) -> usize {
        let at_root = self.levels.first().map_or(self.bounds.stack().len(), |level| level.bounds);
        let older = self.scopes.last().map_or(0, |scope| scope.level.bounds);
        if at_root > 2 * older { at_root } else { older }
    }

    /// The entries and edges that the engines have visited.
    fn work(&self) -> u64 {
        self.simplex.tableau.work + self.graph.work
    }

    /// Looks for values within the bounds, for a limited time. Returns whether it has them.
    pub(super) fn solve(&mut self, sat: &mut Sat) -> Result<bool, Vec<Lit>> {
        if self.first_general.is_none() {
            return self.solve_differences(sat);
        }
        match self.simplex.solve(&self.forms, &self.bounds, self.permanent_height()) {
            Outcome::Feasible => Ok(true),
            Outcome::Unfinished => Ok(false),
            Outcome::Infeasible(bounds) => {
                let conflict: Vec<Lit> =
                    bounds.into_iter().map(|(var, side)| self.bounds.reason(var, side)).collect();
                self.waypoints.note(&conflict);
                Err(conflict)
            }
        }
    }
}

impl Theory for Arith {
    fn propagate(&mut self, sat: &mut Sat) -> Result<(), Vec<Lit>> {
        let assigned = sat.trail().len();
        self.add_waypoints(sat);
        self.read_trail(sat)?;
        if self.first_general.is_some() {
            self.propagate_intervals(sat);
        }
        // The clauses go first, being cheaper. The search calls again when they are done.
        if sat.trail().len() == assigned && self.schedule.allows_solving() {
            let work = self.work();
            let outcome = self.solve(sat);
            sat.charge(self.work() - work);
            self.schedule.record_solving(self.work() - work, outcome.is_err());
            outcome?;
        }
        Ok(())
    }

    fn explain(&mut self, lit: Lit, tag: u32, reason: &mut Vec<Lit>) {
        match self.implications.cause(tag) {
            Cause::Literal(stronger) => reason.push(*stronger),
            Cause::Premises(range) => {
                reason.extend(self.implications.premises(range));
                reason.push(!lit);
                self.waypoints.note(reason);
                reason.pop();
            }
            &Cause::Definition { slack, side, height } => {
                self.explain_interval(lit, slack, side, height as usize, reason);
            }
        }
    }

    fn phase(&self, var: Var) -> Option<bool> {
        let atom = self.atoms.get(var.positive())?;
        if self.forms.is_real(atom.var) {
            return Some(self.seems_at_most(atom.var, &atom.limit));
        }
        let mut value = Integer::ZERO;
        for (var, coefficient) in self.forms.definition(atom.var) {
            value += &(coefficient * &self.value(*var));
        }
        Some(value <= atom.limit)
    }

    fn push_level(&mut self) {
        self.levels.push(self.level());
    }

    fn backtrack(&mut self, level: usize, trail_len: usize) {
        if let Some(&heights) = self.levels.get(level) {
            self.levels.truncate(level);
            self.undo(heights);
        }
        self.head = self.head.min(trail_len);
    }
}
