//! The coordinates in which to search.

use varsmt_theories::{Budget, Integer, Stop};

use super::lattice::Lattice;
use super::point::Point;
use super::reduce::{can_reduce, reduce};
use super::{Axis, Conjunction};
use crate::sat::Lit;
use crate::theory::arithmetic::linear::ArithVar;
use crate::theory::arithmetic::linear::bounds::{Bounds, Side};

/// A basis of the integer points, but for coordinates that equations fix at integers.
pub(super) struct Axes {
    /// The bounded ones, flattest first, and then the others.
    pub(super) all: Vec<Axis>,
    pub(super) bounded: usize,
}

/// The width of an equation, beside the 1 of a variable with two values.
const EQUATION_WIDTH: f64 = 1e-4;

impl Conjunction {
    pub(super) fn axes(&self, budget: &mut Budget) -> Result<Axes, Stop> {
        let point = Point::of(&self.simplex.tableau, self.sources.len());
        let mut lattice = Lattice::new(self.sources.len());
        let mut pinned = Vec::new();
        let mut equations: Vec<_> =
            self.forms.variables().filter(|&var| self.bounds.is_fixed(var)).collect();
        equations.sort_by_key(|&var| self.forms.definition(var).len());
        for definition in equations.into_iter().map(|var| self.forms.definition(var)) {
            if lattice.is_solved_by_substitution(definition) {
                pinned.extend(lattice.pin(definition, budget)?);
            }
        }
        if let Some(coordinate) =
            pinned.into_iter().find(|coordinate| !point.is_integral(coordinate))
        {
            // Both sides of a branch on it are infeasible, so no other axis is needed.
            return Ok(Axes { all: vec![Axis { coordinate, step: Vec::new() }], bounded: 1 });
        }

        let mut widths = self.widths(self.confined_variables(budget)?, &point);
        let free = lattice.axes(&self.forms, budget)?;
        if can_reduce(free.len(), self.forms.len())
            && let Some(axes) = reduce(free, &widths, self.forms.len(), budget)?
        {
            return Ok(axes);
        }
        widths.sort_by(|(_, a), (_, b)| a.total_cmp(b));
        let mut all = Vec::new();
        for (var, _) in widths {
            let coordinate = lattice.pin(self.forms.definition(var), budget)?;
            all.extend(coordinate.map(|coordinate| Axis { coordinate, step: Vec::new() }));
        }
        let bounded = all.len();
        all.extend(lattice.axes(&self.forms, budget)?);
        Ok(Axes { all, bounded })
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
        let mut simplex = self.simplex.clone();
        simplex.adopt(&self.forms, &vec![Integer::ZERO; self.sources.len()]);
        while let Some(clash) = simplex.solve_to_the_end(&self.forms, &cone, budget)? {
            clash.into_iter().for_each(|(var, _)| cone.fix(var, &Integer::ZERO));
        }
        Ok(self.bounded_variables().filter(|&var| cone.is_fixed(var)).collect())
    }

    /// Guesses how far each variable ranges. With one bound, the distance of `point` from it is a hint.
    fn widths(&self, confined: Vec<ArithVar>, point: &Point) -> Vec<(ArithVar, f64)> {
        let distance = |var: ArithVar| {
            let bound = Side::BOTH.into_iter().find_map(|side| self.bounds.value(var, side));
            (&point.floor(self.forms.definition(var)) - bound.expect("a bound")).abs().to_f64()
        };
        let one_sided = confined.iter().filter(|&&var| self.bounds.width(var).is_none());
        let total: f64 = one_sided.clone().map(|&var| distance(var)).sum();
        let typical = 1.0 + total / one_sided.count().max(1) as f64;
        let width = |var| match self.bounds.width(var) {
            Some(width) => width.to_f64().max(EQUATION_WIDTH),
            None => distance(var).max(typical),
        };
        confined.iter().map(|&var| (var, width(var))).collect()
    }
}
