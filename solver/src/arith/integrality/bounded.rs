//! Branching that ends, after Bromberger's reduction of unbounded problems to bounded ones.
//!
//! Only the directions in which the solutions are bounded need a search, and it is finite. Once
//! those have integer values, what remains contains cubes of any size.

use varsmt_theories::{Budget, Integer, Stop};

use super::Step;
use super::cube::Point;
use super::lattice::Lattice;
use crate::arith::bounds::{Bounds, Side};
use crate::arith::{Arith, ArithVar};
use crate::sat::Lit;

impl Arith {
    pub(super) fn lattice_step(&mut self, budget: &mut Budget) -> Result<Step, Stop> {
        let point = Point::of(&self.simplex, &self.forms);
        let mut lattice = Lattice::new(self.forms.len());
        let equations = self.bounded_variables().filter(|&var| self.bounds.is_fixed(var));
        // Both sides of a branch that equations alone give are infeasible.
        if let Some(branch) = self.pin_all(&mut lattice, equations.collect(), &point, budget)? {
            return Ok(branch);
        }
        if let Some(values) = self.cube_test(&lattice, budget)? {
            return Ok(Step::Model(values));
        }
        let confined = self.confined_variables(budget)?;
        if let Some(branch) = self.pin_all(&mut lattice, confined, &point, budget)? {
            return Ok(branch);
        }
        Ok(self.cube_test(&lattice, budget)?.map_or_else(|| self.branch_on_variable(), Step::Model))
    }

    /// Pins `variables`, until that gives a fractional coordinate to branch on.
    fn pin_all(
        &self,
        lattice: &mut Lattice,
        mut variables: Vec<ArithVar>,
        point: &Point,
        budget: &mut Budget,
    ) -> Result<Option<Step>, Stop> {
        variables.sort_by_cached_key(|&var| {
            let width = self.bounds.width(var);
            (width.is_none(), width, self.forms.definition(var).len())
        });
        for var in variables {
            if let Some(coordinate) = lattice.pin(self.forms.definition(var), budget)?
                && let Some(floor) = point.fractional_floor(&coordinate)
            {
                return Ok(Some(Step::Branch(coordinate, floor)));
            }
        }
        Ok(None)
    }

    /// The variables with a bound that cannot go arbitrarily far from it: those that are zero all
    /// over the cone of directions in which the solutions go on for ever.
    fn confined_variables(&self, budget: &mut Budget) -> Result<Vec<ArithVar>, Stop> {
        let mut cone = Bounds::unbounded(self.forms.len());
        for var in self.bounded_variables() {
            match Side::BOTH.map(|side| self.bounds.get(var, side).is_some()) {
                [true, true] => cone.fix(var, &Integer::ZERO),
                [true, false] => cone.push(var, Side::Lower, Integer::ONE, Lit::TRUE),
                [false, _] => cone.push(var, Side::Upper, Integer::MINUS_ONE, Lit::TRUE),
            }
        }
        let mut trial = self.simplex.for_trial();
        trial.adopt(&self.forms, &vec![Integer::ZERO; self.forms.len()]);
        while let Some(clash) = trial.solve_trial(&self.forms, &cone, budget)? {
            clash.into_iter().for_each(|(var, _)| cone.fix(var, &Integer::ZERO));
        }
        Ok(self.bounded_variables().filter(|&var| cone.is_fixed(var)).collect())
    }
}
