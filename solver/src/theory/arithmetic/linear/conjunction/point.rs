//! A rational point, and its rounding.

use varsmt_theories::Integer;

use super::Axis;
use crate::theory::arithmetic::linear::ArithVar;
use crate::theory::arithmetic::linear::simplex::Tableau;
use crate::theory::arithmetic::linear::sum::{self, Monomial};

/// The values of the originals, over one denominator.
pub(super) struct Point {
    numerators: Vec<Integer>,
    pub(super) denominator: Integer,
}

impl Point {
    pub(super) fn of(tableau: &Tableau, originals: usize) -> Self {
        let originals = (0..originals).map(ArithVar::at);
        let rows = originals.clone().filter_map(|var| tableau.row(var));
        let fractional = rows.filter(|row| !row.is_integral());
        let denominator = fractional.fold(Integer::ONE, |lcm, row| lcm.lcm(&row.denominator));
        let numerators = originals.map(|var| match tableau.row(var) {
            Some(row) => (&row.numerator * &denominator).div_euclid(&row.denominator),
            None => tableau.value(var) * &denominator,
        });
        Self { numerators: numerators.collect(), denominator }
    }

    pub(super) fn numerator(&self, sum: &[Monomial]) -> Integer {
        sum::evaluate(sum, &self.numerators)
    }

    pub(super) fn is_integral(&self, sum: &[Monomial]) -> bool {
        self.numerator(sum).rem_euclid(&self.denominator).is_zero()
    }

    pub(super) fn floor(&self, sum: &[Monomial]) -> Integer {
        self.numerator(sum).div_euclid(&self.denominator)
    }

    pub(super) fn nearest(&self, sum: &[Monomial]) -> Integer {
        sum::rounded(&self.numerator(sum), &self.denominator)
    }

    /// The originals' values once the coordinates on `axes` are rounded. The others are integers.
    pub(super) fn round(&self, axes: &[Axis]) -> Vec<Integer> {
        let mut numerators = self.numerators.clone();
        for Axis { coordinate, step } in axes {
            let change =
                &(&self.nearest(coordinate) * &self.denominator) - &self.numerator(coordinate);
            for (var, rate) in step.iter().filter(|(var, _)| var.index() < self.numerators.len()) {
                numerators[var.index()] += &(rate * &change);
            }
        }
        numerators.iter().map(|numerator| numerator.div_euclid(&self.denominator)).collect()
    }
}
