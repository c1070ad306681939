//! What one row with a fractional value says about integers.

use num_integer::Integer as _;
use varsmt_theories::Integer;

use super::{Need, Step};
use crate::theory::arithmetic::linear::bounds::Side;
use crate::theory::arithmetic::linear::simplex::{Entry, Row};
use crate::theory::arithmetic::linear::{Arith, ArithVar, sum};

/// A cut with larger coefficients slows every later pivot by more than it is worth.
const CUT_COEFFICIENT_LIMIT: i64 = 1 << 16;
/// How many of the shortest rows are tried for a cut.
const CUT_CANDIDATES: usize = 8;

impl Arith {
    /// Makes originals integral by moving one non-basic variable each, where that harms nothing.
    pub(super) fn patch(&mut self) {
        for basic in self.fractional_originals().collect::<Vec<_>>() {
            let row = self.simplex.tableau.row(basic).filter(|row| !row.is_integral());
            let patch =
                row.and_then(|row| row.entries.iter().find_map(|entry| self.patch_by(row, entry)));
            if let Some((var, value)) = patch {
                self.simplex.assign(var, (value, 0), &self.bounds);
            }
        }
    }

    /// A harmless value for the variable of `entry` that makes `row` integral.
    fn patch_by(&self, row: &Row, entry: &Entry) -> Option<(ArithVar, Integer)> {
        if self.bounds.is_fixed(entry.var) || self.forms.is_real(entry.var) || !row.tilt.is_zero() {
            return None;
        }
        let residue = |number: &Integer| number.rem_euclid(&row.denominator).to_i64();
        let (modulus, excess) = (row.denominator.to_i64()?, residue(&row.numerator)?);
        let bezout = residue(&entry.coefficient)?.extended_gcd(&modulus);
        if excess % bezout.gcd != 0 {
            return None;
        }
        let period = Integer::from(modulus / bezout.gcd);
        let up =
            (&Integer::from(-excess / bezout.gcd) * &Integer::from(bezout.x)).rem_euclid(&period);
        let change =
            [&up - &period, up].into_iter().find(|change| self.is_harmless(entry.var, change))?;
        Some((entry.var, self.simplex.tableau.value(entry.var) + &change))
    }

    /// Whether moving `var` keeps all bounds, and keeps integers integral.
    fn is_harmless(&self, var: ArithVar, change: &Integer) -> bool {
        let tableau = &self.simplex.tableau;
        self.bounds
            .broken_by(var, (&(tableau.value(var) + change), &Integer::ZERO), &Integer::ONE)
            .is_none()
            && tableau.column(var).all(|(basic, row, coefficient)| {
                let numerator = &row.numerator + &(coefficient * change);
                self.bounds.broken_by(basic, (&numerator, &row.tilt), &row.denominator).is_none()
                    && (numerator.rem_euclid(&row.denominator).is_zero()
                        || !row.is_integral()
                        || self.forms.is_real(basic))
            })
    }

    /// The GCD test: the variables that can move change the numerator only by multiples of some
    /// divisor of the denominator.
    pub(super) fn divisibility_conflict(&self, row: &Row) -> Option<Step> {
        let movable = row.entries.iter().filter(|entry| !self.bounds.is_fixed(entry.var));
        let divisor = sum::gcd(movable.map(|entry| &entry.coefficient).chain([&row.denominator]));
        if row.numerator.rem_euclid(&divisor).is_zero() {
            return None;
        }
        let fixed =
            row.entries.iter().filter(|entry| !entry.coefficient.rem_euclid(&divisor).is_zero());
        Some(Step::Conflict(fixed.flat_map(|entry| self.both_reasons(entry.var)).collect()))
    }

    pub(super) fn best_cut(&self) -> Option<Step> {
        let mut rows: Vec<&Row> = self.integer_rows().collect();
        rows.sort_by_key(|row| row.entries.len());
        rows.into_iter().take(CUT_CANDIDATES).find_map(|row| self.gomory_cut(row))
    }

    /// Gomory's mixed-integer cut, if the variables that make `row` fractional are all at bounds.
    fn gomory_cut(&self, row: &Row) -> Option<Step> {
        let modulus = &row.denominator;
        let excess = row.numerator.rem_euclid(modulus);
        let lack = modulus - &excess;
        // The cut is: the weighted distances of the variables from their bounds reach `excess * lack`.
        let (mut premises, mut sum, mut limit) = (Vec::new(), Vec::new(), -&(&excess * &lack));
        for Entry { var, coefficient, .. } in &row.entries {
            if coefficient.rem_euclid(modulus).is_zero() {
                continue;
            }
            if self.bounds.is_fixed(*var) {
                premises.extend(self.both_reasons(*var));
                continue;
            }
            let value = self.simplex.tableau.value(*var);
            let side = Side::BOTH
                .into_iter()
                .find(|&side| self.bounds.value(*var, side) == Some(value))?;
            let outward = if side == Side::Upper { Integer::ONE } else { Integer::MINUS_ONE };
            let fall = (coefficient * &outward).rem_euclid(modulus);
            let weight = if fall <= excess { &fall * &lack } else { &(modulus - &fall) * &excess };
            let factor = &weight * &outward;
            premises.push(self.bounds.reason(*var, side));
            sum.extend(sum::scaled(self.forms.definition(*var), &factor));
            limit += &(&factor * value);
        }
        let sum = sum::collected(sum);
        let largest = &sum::gcd(sum.iter().map(|(_, a)| a)) * &Integer::from(CUT_COEFFICIENT_LIMIT);
        sum.iter().all(|(_, a)| a.abs() <= largest).then_some(Step::Cut {
            premises,
            sum,
            limit,
            need: Need::Own,
        })
    }
}
