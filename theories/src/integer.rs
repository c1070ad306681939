//! Exact integers with a machine-word fast path.

mod binary;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::str::FromStr;

use num_bigint::{BigInt, ParseBigIntError};
use num_traits::{Euclid, FromPrimitive, Signed, ToPrimitive};

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Integer(Repr);

/// `Big` never holds a value that fits `Small`, so the derived equality is right.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Repr {
    Small(i64),
    Big(Box<BigInt>),
}

impl Integer {
    pub const ZERO: Self = Self(Repr::Small(0));
    pub const ONE: Self = Self(Repr::Small(1));
    pub const MINUS_ONE: Self = Self(Repr::Small(-1));

    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Repr::Small(value) => Some(value),
            Repr::Big(_) => None,
        }
    }

    pub fn to_usize(&self) -> Option<usize> {
        usize::try_from(self.to_i64()?).ok()
    }

    pub fn to_big(&self) -> BigInt {
        self.as_big().into_owned()
    }

    fn as_big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Repr::Small(value) => Cow::Owned(BigInt::from(*value)),
            Repr::Big(value) => Cow::Borrowed(value),
        }
    }

    /// The nearest float, which may be infinite.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Small(value) => *value as f64,
            Repr::Big(value) => value.to_f64().unwrap_or(f64::INFINITY),
        }
    }

    /// The integer part of a finite float.
    pub fn from_f64(value: f64) -> Option<Self> {
        value.to_i64().map(Self::from).or_else(|| BigInt::from_f64(value).map(Self::from))
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Repr::Small(0))
    }

    #[inline]
    pub fn is_one(&self) -> bool {
        matches!(self.0, Repr::Small(1))
    }

    #[inline]
    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Repr::Small(value) => *value < 0,
            Repr::Big(value) => value.is_negative(),
        }
    }

    #[inline]
    pub fn is_positive(&self) -> bool {
        !self.is_zero() && !self.is_negative()
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The quotient of SMT-LIB's `div`: the floor when `divisor` is positive. `divisor` is not zero.
    #[inline]
    pub fn div_euclid(&self, divisor: &Self) -> Self {
        self.combine(divisor, i64::checked_div_euclid, Euclid::div_euclid)
    }

    /// The quotient, if there is no remainder. `divisor` is not zero.
    #[inline]
    pub fn div_exact(&self, divisor: &Self) -> Option<Self> {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &divisor.0)
            && let Some(quotient) = a.checked_div(*b)
        {
            return (quotient * b == *a).then_some(quotient.into());
        }
        let (quotient, remainder) =
            num_integer::Integer::div_rem(&*self.as_big(), &divisor.as_big());
        (remainder.bits() == 0).then(|| quotient.into())
    }

    /// The remainder of SMT-LIB's `mod`, never negative. `divisor` is not zero.
    #[inline]
    pub fn rem_euclid(&self, divisor: &Self) -> Self {
        self.combine(divisor, i64::checked_rem_euclid, Euclid::rem_euclid)
    }

    /// Never negative.
    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        let small = |a: i64, b: i64| {
            i64::try_from(num_integer::gcd(a.unsigned_abs(), b.unsigned_abs())).ok()
        };
        self.combine(other, small, big_gcd)
    }

    /// Never negative.
    pub fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() { Self::ZERO } else { (&self.div_euclid(&self.gcd(other)) * other).abs() }
    }

    #[inline]
    fn combine(
        &self,
        other: &Self,
        small: impl FnOnce(i64, i64) -> Option<i64>,
        big: fn(&BigInt, &BigInt) -> BigInt,
    ) -> Self {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            return Self(Repr::Small(result));
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn cmp_big(&self, other: &Self) -> Ordering {
        self.as_big().cmp(&other.as_big())
    }

    /// Works in place on a number that is already big.
    #[cold]
    fn assign_big(&mut self, other: &Self, assign: fn(&mut BigInt, &BigInt)) {
        let mut value = match std::mem::take(self).0 {
            Repr::Small(value) => Box::new(value.into()),
            Repr::Big(value) => value,
        };
        assign(&mut value, &other.as_big());
        self.0 = value.to_i64().map_or(Repr::Big(value), Repr::Small);
    }

    #[cold]
    fn combine_big(&self, other: &Self, big: fn(&BigInt, &BigInt) -> BigInt) -> Self {
        big(&self.as_big(), &other.as_big()).into()
    }
}

/// Lehmer's algorithm: Euclid's on the leading words, whose steps are then applied all at once.
fn big_gcd(a: &BigInt, b: &BigInt) -> BigInt {
    let (mut a, mut b) = (a.abs(), b.abs());
    if a < b {
        std::mem::swap(&mut a, &mut b);
    }
    while b.bits() > 0 {
        if let (Some(a), Some(b)) = (a.to_u64(), b.to_u64()) {
            return num_integer::gcd(a, b).into();
        }
        let leading = |number: &BigInt| (number >> (a.bits() - 62)).to_i64().expect("62 bits");
        let (mut x, mut y) = (leading(&a), leading(&b));
        let (mut p, mut q, mut r, mut s) = (1i64, 0i64, 0i64, 1i64);
        while y + r != 0 && y + s != 0 && (x + p) / (y + r) == (x + q) / (y + s) {
            let quotient = (x + p) / (y + r);
            (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
            (x, y) = (y, x - quotient * y);
        }
        (a, b) = if q == 0 {
            let rest = &a % &b;
            (b, rest)
        } else {
            (&a * p + &b * q, &a * r + &b * s)
        };
    }
    a
}

macro_rules! operator {
    ($trait:ident $method:ident $assign_trait:ident $assign:ident $checked:ident) => {
        impl $trait for &Integer {
            type Output = Integer;
            #[inline]
            fn $method(self, other: Self) -> Integer {
                self.combine(other, i64::$checked, |a, b| a.$method(b))
            }
        }
        impl $assign_trait<&Integer> for Integer {
            #[inline]
            fn $assign(&mut self, other: &Integer) {
                if let (Repr::Small(a), Repr::Small(b)) = (&mut self.0, &other.0)
                    && let Some(result) = a.$checked(*b)
                {
                    *a = result;
                } else {
                    self.assign_big(other, |a, b| a.$assign(b));
                }
            }
        }
    };
}
operator!(Add add AddAssign add_assign checked_add);
operator!(Sub sub SubAssign sub_assign checked_sub);
operator!(Mul mul MulAssign mul_assign checked_mul);

impl Neg for &Integer {
    type Output = Integer;
    #[inline]
    fn neg(self) -> Integer {
        &Integer::ZERO - self
    }
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Repr::Small(a), Repr::Small(b)) => a.cmp(b),
            _ => self.cmp_big(other),
        }
    }
}

impl PartialOrd for Integer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Default for Integer {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Integer {
    #[inline]
    fn from(value: i64) -> Self {
        Self(Repr::Small(value))
    }
}

impl From<BigInt> for Integer {
    fn from(value: BigInt) -> Self {
        Self(value.to_i64().map_or_else(|| Repr::Big(Box::new(value)), Repr::Small))
    }
}

impl FromStr for Integer {
    type Err = ParseBigIntError;
    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse::<i64>().map(Self::from).or_else(|_| text.parse::<BigInt>().map(Self::from))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Repr::Small(value) => value.fmt(out),
            Repr::Big(value) => value.fmt(out),
        }
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, out)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_common_divisors_of_big_numbers() {
        let power = |base: u32, exponent| BigInt::from(base).pow(exponent);
        for (i, j) in (0..120).flat_map(|i| (0..120).step_by(7).map(move |j| (i, j))) {
            let common = power(7, (i + j) % 40) + 1;
            let (a, b) = ((power(3, i) - 1) * &common, -(power(5, j) + 2u32) * &common);
            assert_eq!(big_gcd(&a, &b), num_integer::gcd(a, b));
        }
    }

    #[test]
    fn agrees_with_big_arithmetic_around_the_word_boundary() {
        let edges = [i64::MIN, i64::MIN + 1, -7, -1, 0, 1, 3, i64::MAX];
        for (a, b) in edges.iter().flat_map(|&a| edges.map(|b| (a, b))) {
            let (x, y) = (Integer::from(a), Integer::from(b));
            let (a, b) = (BigInt::from(a), BigInt::from(b));
            assert_eq!(&x + &y, (&a + &b).into());
            assert_eq!(&x - &y, (&a - &b).into());
            assert_eq!(&x * &y, (&a * &b).into());
            assert_eq!(x.gcd(&y), num_integer::gcd(a, b).into());
            if !y.is_zero() {
                assert_eq!(&(&x.div_euclid(&y) * &y) + &x.rem_euclid(&y), x);
                assert!(!x.rem_euclid(&y).is_negative());
                assert_eq!((&x * &y).div_exact(&y), Some(x.clone()));
                assert_eq!(x.div_exact(&y).is_some(), x.rem_euclid(&y).is_zero());
            }
        }
    }
}
