//! Linear sums with integer coefficients.

use varsmt_theories::Integer;

use super::ArithVar;

pub(super) type Monomial = (ArithVar, Integer);

/// Sorts `sum` by variable, merges repeats and drops zeros.
pub(crate) fn collected(mut sum: Vec<Monomial>) -> Vec<Monomial> {
    sum.sort_by_key(|(var, _)| *var);
    sum.dedup_by(|next, kept| {
        let repeats = next.0 == kept.0;
        if repeats {
            kept.1 += &next.1;
        }
        repeats
    });
    sum.retain(|(_, coefficient)| !coefficient.is_zero());
    sum
}

pub(super) fn scaled(sum: &[Monomial], factor: &Integer) -> impl Iterator<Item = Monomial> {
    sum.iter().map(move |(var, coefficient)| (*var, coefficient * factor))
}

/// The greatest common divisor, which is zero for no numbers.
pub(super) fn gcd<'a>(numbers: impl IntoIterator<Item = &'a Integer>) -> Integer {
    let mut divisor = Integer::ZERO;
    for number in numbers {
        divisor = divisor.gcd(number);
        if divisor.is_one() {
            break;
        }
    }
    divisor
}

pub(super) fn evaluate(sum: &[Monomial], values: &[Integer]) -> Integer {
    let mut total = Integer::ZERO;
    for (var, coefficient) in sum {
        total += &(coefficient * &values[var.index()]);
    }
    total
}

/// The integer nearest to `numerator / denominator`.
pub(super) fn rounded(numerator: &Integer, denominator: &Integer) -> Integer {
    let half = denominator.abs().div_euclid(&Integer::from(2));
    (numerator + &half).div_euclid(denominator)
}
