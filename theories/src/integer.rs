//! Exact integers with a machine-word fast path.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, AddAssign, Mul, MulAssign, Neg, Sub, SubAssign};
use std::str::FromStr;

use num_bigint::{BigInt, ParseBigIntError};
use num_traits::{Euclid, Signed, ToPrimitive};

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
        match &self.0 {
            Repr::Small(value) => BigInt::from(*value),
            Repr::Big(value) => (**value).clone(),
        }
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
        self.combine(divisor, i64::checked_div_euclid, |a, b| a.div_euclid(&b))
    }

    /// The remainder of SMT-LIB's `mod`, never negative. `divisor` is not zero.
    #[inline]
    pub fn rem_euclid(&self, divisor: &Self) -> Self {
        self.combine(divisor, i64::checked_rem_euclid, |a, b| a.rem_euclid(&b))
    }

    /// Never negative.
    #[inline]
    pub fn gcd(&self, other: &Self) -> Self {
        let small = |a: i64, b: i64| {
            i64::try_from(num_integer::gcd(a.unsigned_abs(), b.unsigned_abs())).ok()
        };
        self.combine(other, small, num_integer::gcd)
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
        big: fn(BigInt, BigInt) -> BigInt,
    ) -> Self {
        if let (Repr::Small(a), Repr::Small(b)) = (&self.0, &other.0)
            && let Some(result) = small(*a, *b)
        {
            return Self(Repr::Small(result));
        }
        self.combine_big(other, big)
    }

    #[cold]
    fn combine_big(&self, other: &Self, big: fn(BigInt, BigInt) -> BigInt) -> Self {
        big(self.to_big(), other.to_big()).into()
    }
}

macro_rules! operator {
    ($trait:ident $method:ident $assign_trait:ident $assign:ident $checked:ident) => {
        impl $trait for &Integer {
            type Output = Integer;
            #[inline]
            fn $method(self, other: Self) -> Integer {
                self.combine(other, i64::$checked, <BigInt as $trait>::$method)
            }
        }
        impl $assign_trait<&Integer> for Integer {
            #[inline]
            fn $assign(&mut self, other: &Integer) {
                *self = (&*self).$method(other);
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
            _ => self.to_big().cmp(&other.to_big()),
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
            }
        }
    }
}
