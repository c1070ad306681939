//! The unit cube test of Bromberger and Weidenbach, in the free coordinates of a lattice: a point
//! that is far enough inside every bound can be rounded.

use varsmt_theories::{Budget, Integer, Stop};

use super::lattice::Lattice;
use crate::arith::bounds::{Bounds, Side};
use crate::arith::forms::Forms;
use crate::arith::simplex::Simplex;
use crate::arith::sum::{self, Monomial};
use crate::arith::{Arith, ArithVar};
use crate::sat::Lit;

/// The values of the originals in a simplex, over one denominator.
pub(super) struct Point {
    numerators: Vec<Integer>,
    denominator: Integer,
}

impl Point {
    pub(super) fn of(simplex: &Simplex, forms: &Forms) -> Self {
        let tableau = &simplex.tableau;
        let rows = forms.originals().filter_map(|var| tableau.row(var));
        let fractional = rows.filter(|row| !row.is_integral());
        let denominator = fractional.fold(Integer::ONE, |lcm, row| lcm.lcm(&row.denominator));
        let mut numerators = vec![Integer::ZERO; forms.len()];
        for var in forms.originals() {
            numerators[var.index()] = match tableau.row(var) {
                Some(row) => (&row.numerator * &denominator).div_euclid(&row.denominator),
                None => tableau.value(var) * &denominator,
            };
        }
        Self { numerators, denominator }
    }

    /// The value of `sum` rounded down, if it is not an integer.
    pub(super) fn fractional_floor(&self, sum: &[Monomial]) -> Option<Integer> {
        let numerator = sum::evaluate(sum, &self.numerators);
        let is_fractional = !numerator.rem_euclid(&self.denominator).is_zero();
        is_fractional.then(|| numerator.div_euclid(&self.denominator))
    }

    /// The originals' values once the free coordinates are rounded. The pinned ones are integers.
    fn round(&self, lattice: &Lattice, forms: &Forms) -> Vec<Integer> {
        let mut changes = vec![Integer::ZERO; forms.len()];
        for name in forms.originals() {
            let numerator = sum::evaluate(lattice.coordinate(name), &self.numerators);
            let nearest = sum::rounded(&numerator, &self.denominator);
            changes[name.index()] = &(&nearest * &self.denominator) - &numerator;
        }
        let mut values = vec![Integer::ZERO; forms.len()];
        for var in forms.originals() {
            let change = sum::evaluate(&lattice.expand(forms.definition(var)), &changes);
            values[var.index()] =
                (&self.numerators[var.index()] + &change).div_euclid(&self.denominator);
        }
        values
    }
}

impl Arith {
    pub(super) fn bounded_variables(&self) -> impl Iterator<Item = ArithVar> {
        self.forms.variables().filter(|&var| !self.bounds.is_free(var))
    }

    /// Looks for a model in which the pinned coordinates keep their values, which are integers.
    pub(super) fn cube_test(
        &self,
        lattice: &Lattice,
        budget: &mut Budget,
    ) -> Result<Option<Vec<Integer>>, Stop> {
        let mut inner = Bounds::unbounded(self.forms.len());
        for var in self.bounded_variables() {
            let expansion = lattice.expand(self.forms.definition(var));
            budget.spend(expansion.len() as u64)?;
            if expansion.is_empty() {
                inner.fix(var, &self.simplex.floor(var));
                continue;
            }
            // Rounding moves the sum by at most half its norm, and to an integer.
            let norm = expansion.iter().fold(Integer::ZERO, |norm, (_, a)| &norm + &a.abs());
            let margin = norm.div_euclid(&Integer::from(2));
            if self.bounds.width(var).is_some_and(|width| width < &margin + &margin) {
                return Ok(None);
            }
            for (side, inward) in [(Side::Lower, margin.clone()), (Side::Upper, -&margin)] {
                if let Some(value) = self.bounds.value(var, side) {
                    inner.push(var, side, value + &inward, Lit::TRUE);
                }
            }
        }
        let mut trial = self.simplex.for_trial();
        let clash = trial.solve_trial(&self.forms, &inner, budget)?;
        Ok(clash.is_none().then(|| Point::of(&trial, &self.forms).round(lattice, &self.forms)))
    }
}
