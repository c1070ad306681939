//! Integers as strings of bits, in two's complement.

use std::ops::{BitAnd, BitOr, BitXor};

use num_bigint::BigInt;

use super::{Integer, Repr};

impl Integer {
    pub fn power_of_two(exponent: u32) -> Self {
        Self::ONE.shifted_left(exponent)
    }

    /// How many bits its magnitude has.
    pub fn bit_length(&self) -> u64 {
        match &self.0 {
            Repr::Small(small) => u64::from(u64::BITS - small.unsigned_abs().leading_zeros()),
            Repr::Big(big) => big.bits(),
        }
    }

    /// The number whose lowest `count` bits are set.
    pub fn ones(count: u32) -> Self {
        &Self::power_of_two(count) - &Self::ONE
    }

    /// From the least significant bit on.
    pub fn from_bits(bits: impl IntoIterator<Item = bool>) -> Self {
        let mut bytes = smallvec::SmallVec::<[u8; 16]>::new();
        for (position, bit) in bits.into_iter().enumerate() {
            bytes.resize(position / 8 + 1, 0);
            bytes[position / 8] |= u8::from(bit) << (position % 8);
        }
        match bytes.len() {
            ..8 => bytes.iter().rev().fold(0, |high, &byte| high << 8 | i64::from(byte)).into(),
            _ => BigInt::from_bytes_le(num_bigint::Sign::Plus, &bytes).into(),
        }
    }

    /// `None` unless there are digits, all of them in this radix.
    pub fn from_digits(digits: &str, radix: u32) -> Option<Self> {
        let small = || i64::from_str_radix(digits, radix).ok().map(Self::from);
        small().or_else(|| BigInt::parse_bytes(digits.as_bytes(), radix).map(Self::from))
    }

    pub fn bit(&self, position: u32) -> bool {
        match &self.0 {
            Repr::Small(value) => value >> position.min(63) & 1 == 1,
            Repr::Big(value) => value.bit(position.into()),
        }
    }

    /// `None` for zero.
    pub fn trailing_zeros(&self) -> Option<u32> {
        match &self.0 {
            Repr::Small(value) => (*value != 0).then(|| value.trailing_zeros()),
            Repr::Big(value) => value.trailing_zeros().map(|count| count as u32),
        }
    }

    /// The exponent, if this is a power of two.
    pub fn exact_log2(&self) -> Option<u32> {
        self.trailing_zeros().filter(|&zeros| self.shifted_right(zeros).is_one())
    }

    pub fn shifted_left(&self, count: u32) -> Self {
        match self.0 {
            Repr::Small(value) if count < 63 && (value << count) >> count == value => {
                (value << count).into()
            }
            _ => (&*self.as_big() << count).into(),
        }
    }

    /// Rounds down.
    pub fn shifted_right(&self, count: u32) -> Self {
        match &self.0 {
            Repr::Small(value) => (value >> count.min(63)).into(),
            Repr::Big(value) => (&**value >> count).into(),
        }
    }

    /// The remainder modulo two to the `count`.
    pub fn low_bits(&self, count: u32) -> Self {
        match &self.0 {
            Repr::Small(value) if count < 64 => (value & (i64::MAX >> (63 - count))).into(),
            Repr::Small(0..) => self.clone(),
            _ => self & &Self::ones(count),
        }
    }

    /// What a word of `width` bits with this unsigned value means in two's complement.
    pub fn to_signed(&self, width: u32) -> Self {
        if self.bit(width - 1) { self - &Self::power_of_two(width) } else { self.clone() }
    }
}

macro_rules! bitwise {
    ($trait:ident $method:ident) => {
        impl $trait for &Integer {
            type Output = Integer;

            fn $method(self, other: Self) -> Integer {
                self.combine(other, |a, b| Some(a.$method(b)), |a, b| a.$method(b))
            }
        }
    };
}
bitwise!(BitAnd bitand);
bitwise!(BitOr bitor);
bitwise!(BitXor bitxor);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_big_arithmetic_around_the_word_boundary() {
        let edges = [i64::MIN, -6, -1, 0, 1, 6, 1 << 62, i64::MAX].map(BigInt::from);
        for big in edges.iter().flat_map(|edge| [edge.clone(), edge << 3u32]) {
            let number = Integer::from(big.clone());
            for count in [0, 1, 2, 55, 56, 57, 61, 62, 63, 64, 65, 70] {
                let low = Integer::from(&big & ((BigInt::from(1) << count) - 1));
                assert_eq!(number.shifted_left(count), (&big << count).into());
                assert_eq!(number.shifted_right(count), (&big >> count).into());
                assert_eq!(number.low_bits(count), low);
                assert_eq!(Integer::from_bits((0..count).map(|at| number.bit(at))), low);
            }
        }
    }
}
