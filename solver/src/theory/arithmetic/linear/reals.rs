//! The values of real variables, which the simplex knows only up to an infinitesimal.

use num_traits::{One, Signed, Zero};
use varsmt_theories::{Integer, Rational};

use super::{Arith, ArithVar};

impl Arith {
    /// The value of any original in the model that `final_check` found.
    pub(crate) fn exact_value(&self, var: ArithVar) -> Rational {
        if !self.forms.is_real(var) {
            return self.value(var).to_rational();
        }
        // While the graph decides, no real variable has a bound.
        if self.first_general.is_none() {
            return Rational::zero();
        }
        let (value, tilt) = self.tilted_value(var);
        let infinitesimal = self.infinitesimal.get_or_init(|| self.small_enough());
        (value + tilt * infinitesimal) / Integer::from(2).to_rational()
    }

    fn tilted_value(&self, var: ArithVar) -> (Rational, Rational) {
        let (numerator, tilt, denominator) = self.simplex.tableau.fraction(var);
        (numerator.over(denominator), tilt.over(denominator))
    }

    /// A power of two, with which for the infinitesimal every bound holds.
    fn small_enough(&self) -> Rational {
        let mut size = Rational::one();
        for bound in self.bounds.stack().iter().filter(|bound| self.forms.is_real(bound.var)) {
            let (value, tilt) = self.tilted_value(bound.var);
            let room = bound.point.to_rational() - value;
            let approach = tilt - Integer::from(i64::from(bound.tilt)).to_rational();
            if (&room * &approach).is_positive() {
                let most = room / approach;
                while size > most {
                    size /= Integer::from(2).to_rational();
                }
            }
        }
        size
    }

    /// Whether the present values put a real variable at or below `limit`, as floating point tells.
    pub(super) fn seems_at_most(&self, var: ArithVar, limit: &Integer) -> bool {
        let (mut value, mut tilt) = (0.0, 0.0);
        for (original, coefficient) in self.forms.definition(var) {
            let (numerator, own_tilt, denominator) = self.simplex.tableau.fraction(*original);
            let factor = coefficient.to_f64() / denominator.to_f64();
            value += factor * numerator.to_f64();
            tilt += factor * own_tilt.to_f64();
        }
        let is_strict = !limit.rem_euclid(&2.into()).is_zero();
        let gap = limit.to_f64() + f64::from(u8::from(is_strict)) - value;
        match gap.abs() > 1e-9 * (1.0 + value.abs()) {
            true => gap > 0.0,
            false => tilt < if is_strict { -1e-9 } else { 1e-9 },
        }
    }
}
