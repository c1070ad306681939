//! Branch and bound along the bounded axes, with the unit cube test of Bromberger and Weidenbach.

use varsmt_theories::{Budget, Integer, Stop, deep};

use super::axes::Axes;
use super::point::Point;
use super::{Axis, Conjunction};
use crate::sat::Lit;
use crate::theory::arithmetic::linear::ArithVar;
use crate::theory::arithmetic::linear::bounds::{Bounds, Side};

pub(super) enum Ending {
    /// Values of the originals.
    Model(Vec<Integer>),
    /// The positions of bounds that have no integer solution.
    Clash(Vec<usize>),
}

struct Plan {
    axes: Vec<Axis>,
    /// The variable of each bounded axis.
    directions: Vec<ArithVar>,
    /// The bounds on the problem's own variables, before any branch.
    stated: Bounds,
    /// The cube test is tried next when this many axes have integer values.
    next_cube: usize,
}

impl Conjunction {
    pub(super) fn search(&mut self, axes: Axes, budget: &mut Budget) -> Result<Ending, Stop> {
        let bounded = axes.all[..axes.bounded].iter();
        let directions = bounded.map(|axis| self.variable(axis.coordinate.clone())).collect();
        // An axis without a step cannot be rounded.
        let next_cube = axes.all.iter().take_while(|axis| axis.step.is_empty()).count();
        let stated = self.bounds.clone();
        self.explore(&mut Plan { axes: axes.all, directions, stated, next_cube }, budget)
    }

    fn explore(&mut self, plan: &mut Plan, budget: &mut Budget) -> Result<Ending, Stop> {
        if let Some(clash) = self.relax(budget)? {
            return Ok(Ending::Clash(clash));
        }
        budget.spend(self.sources.len() as u64)?;
        let point = Point::of(&self.simplex.tableau, self.sources.len());
        if point.denominator.is_one() {
            return Ok(Ending::Model(point.round(&[])));
        }
        let is_integral = |var: &&ArithVar| point.is_integral(self.forms.definition(**var));
        let held = plan.directions.iter().take_while(is_integral).count();
        if held >= plan.next_cube {
            plan.next_cube = plan.directions.len().min(held + 1 + held / 4);
            if let Some(values) = self.cube_test(plan, held, &point, budget)? {
                return Ok(Ending::Model(values));
            }
        }
        // With no bounded axis left the cube test fails only if rounding errors hid an unbounded one.
        let originals = (0..self.sources.len()).map(ArithVar::at);
        let mut choices = plan.directions[held..].iter().copied().chain(originals);
        let fractional = choices.find(|&var| !point.is_integral(self.forms.definition(var)));
        self.branch(fractional.expect("the point is fractional"), &point, plan, budget)
    }

    /// Tries both sides of `var`, the nearer first, and jumps back if a clash does not involve it.
    fn branch(
        &mut self,
        var: ArithVar,
        point: &Point,
        plan: &mut Plan,
        budget: &mut Budget,
    ) -> Result<Ending, Stop> {
        let (floor, height) = (point.floor(self.forms.definition(var)), self.bounds.stack().len());
        let mut sides = [(Side::Upper, floor.clone()), (Side::Lower, &floor + &Integer::ONE)];
        if point.nearest(self.forms.definition(var)) != floor {
            sides.reverse();
        }
        let mut union = Vec::new();
        for (side, value) in sides {
            self.bounds.push(var, side, value, Lit::TRUE);
            let ending = deep(|| self.explore(plan, budget))?;
            self.bounds.truncate(height);
            self.simplex.backtrack(height);
            match ending {
                Ending::Clash(clash) if clash.contains(&height) => union.extend(clash),
                _ => return Ok(ending),
            }
        }
        union.sort_unstable();
        union.dedup();
        union.pop();
        Ok(Ending::Clash(union))
    }

    /// Looks for a point so far inside the bounds that it can be rounded along all axes but the
    /// first `held`, which keep their values.
    fn cube_test(
        &self,
        plan: &Plan,
        held: usize,
        point: &Point,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Integer>>, Stop> {
        let mut norms = vec![Integer::ZERO; self.forms.len()];
        for (var, rate) in plan.axes[held..].iter().flat_map(|axis| &axis.step) {
            budget.tick()?;
            norms[var.index()] += &rate.abs();
        }
        let mut inner = Bounds::unbounded(self.forms.len());
        for bound in plan.stated.stack() {
            // Rounding moves the variable by at most half its norm, and to an integer.
            let margin = norms[bound.var.index()].div_euclid(&Integer::from(2));
            if plan.stated.width(bound.var).is_some_and(|width| width < &margin + &margin) {
                return Ok(None);
            }
            let inward = if bound.side == Side::Lower { margin } else { -&margin };
            inner.push(bound.var, bound.side, &bound.value + &inward, Lit::TRUE);
        }
        for &var in &plan.directions[..held] {
            inner.fix(var, &point.floor(self.forms.definition(var)));
        }
        let mut simplex = self.simplex.clone();
        simplex.backtrack(0);
        let clash = simplex.solve_to_the_end(&self.forms, &inner, budget)?;
        let centre = clash.is_none().then(|| Point::of(&simplex.tableau, self.sources.len()));
        Ok(centre.map(|centre| centre.round(&plan.axes[held..])))
    }
}
