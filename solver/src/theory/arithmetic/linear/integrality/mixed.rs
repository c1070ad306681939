//! Integers beside reals, by Benders' decomposition. The integers get values first, and the simplex
//! looks for reals to go with those. Where there are none, its clash is a new bound on the integers.
//! There are finitely many such bounds, so this ends where branching need not.

use varsmt_theories::{Budget, Integer, Stop};

use super::{Need, Step};
use crate::theory::arithmetic::linear::bounds::{Bounds, Side};
use crate::theory::arithmetic::linear::{Arith, ArithVar};

impl Arith {
    /// `values` satisfy those of the `stated` bounds that have no real variable.
    pub(super) fn extend_to_reals(
        &self,
        mut stated: Bounds,
        values: &[Integer],
        budget: &mut Budget,
    ) -> Result<Step, Stop> {
        let is_chosen = |var: ArithVar| !self.forms.is_slack(var) && !self.forms.is_real(var);
        for var in self.forms.variables().filter(|&var| is_chosen(var)) {
            stated.fix(var, &values[var.index()]);
        }
        budget.spend(self.forms.len() as u64)?;
        let mut simplex = Box::new(self.simplex.clone());
        simplex.backtrack(0);
        let clash = simplex.solve_to_the_end(&self.forms, &stated, budget)?;
        simplex.backtrack(0);
        let Some(&(basic, side)) = clash.as_ref().and_then(|clash| clash.last()) else {
            return Ok(Step::Solved(simplex));
        };
        // In these terms the row is a constant, and the bounds hold each term at or below its point.
        let row = simplex.tableau.row(basic).expect("a clash ends with its basic variable");
        let sign = if side == Side::Lower { Integer::ONE } else { Integer::MINUS_ONE };
        let entries = row.entries.iter().map(|entry| (entry.var, &entry.coefficient * &sign));
        let bound = stated.get(basic, side).expect("a broken bound");
        let mut limit = &(&row.numerator - &(&bound.point * &row.denominator)) * &sign;
        let (mut premises, mut sum, mut is_strict) = (Vec::new(), Vec::new(), false);
        for (var, coefficient) in entries.chain([(basic, -&(&row.denominator * &sign))]) {
            if is_chosen(var) {
                limit -= &(&coefficient * &values[var.index()]);
                sum.push((var, -&coefficient));
            } else if let Some(bound) = stated.get(var, Side::Upper.through(&coefficient)) {
                is_strict |= bound.is_strict();
                premises.push(bound.reason);
            }
        }
        limit -= &i64::from(is_strict).into();
        Ok(Step::Cut { premises, sum, limit, need: Need::Stated })
    }
}
