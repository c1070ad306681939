//! Terms over bit-vectors. Literals are folded, which gives the operators their meaning, and nothing else is simplified.
//!
//! The other operators of SMT-LIB are abbreviations, which the front end expands.

use super::{Op, TermId};
use crate::{Algebra, Integer, SortClass, SortId};

/// Where an operator takes two bit-vectors other than to join them, they have one width.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BvOp {
    /// Its number is its unsigned value.
    Literal,
    Not,
    And,
    Or,
    Xor,
    Add,
    Subtract,
    Multiply,
    /// Unsigned. By zero, it is all ones.
    Divide,
    /// Unsigned. By zero, it is the dividend.
    Remainder,
    ShiftLeft,
    ShiftRight,
    /// It copies the sign.
    ShiftRightSigned,
    /// The high part, then the low one.
    Concat,
    Extract {
        low: u32,
        width: u32,
    },
    /// To this width.
    SignExtend(u32),
    Less,
    LessSigned,
    /// The bit at this position is set.
    Bit(u32),
    /// The unsigned value.
    ToInteger,
    /// An integer, modulo two to this width.
    FromInteger(u32),
}

impl Algebra {
    /// The width of a term, if it is a bit-vector.
    #[inline]
    pub fn width(&self, term: TermId) -> Option<u32> {
        match self.signature.sort(self.sort_of(term)).class {
            SortClass::BitVector(width) => Some(width),
            _ => None,
        }
    }

    /// The literal for `value` modulo two to the `width`.
    pub fn bv_literal(&mut self, value: &Integer, width: u32) -> TermId {
        let sort = self.signature.bit_vector_sort(width);
        self.store.intern(Op::Bv(BvOp::Literal), sort, &[], &[value.low_bits(width)])
    }

    /// The unsigned value of a literal.
    #[inline]
    pub fn as_bv_literal(&self, term: TermId) -> Option<&Integer> {
        (self.op(term) == Op::Bv(BvOp::Literal)).then(|| &self.multiplicities(term)[0])
    }

    /// Applies an operator to arguments of the sorts that it takes.
    pub fn bv(&mut self, op: BvOp, arguments: &[TermId]) -> TermId {
        let width_of = |position: usize| self.width(arguments[position]).unwrap_or(0);
        let width = match op {
            BvOp::Concat => width_of(0) + width_of(1),
            BvOp::Extract { width, .. } | BvOp::SignExtend(width) | BvOp::FromInteger(width) => {
                width
            }
            _ => width_of(0),
        };
        let sort = match op {
            BvOp::Less | BvOp::LessSigned | BvOp::Bit(_) => SortId::BOOL,
            BvOp::ToInteger => SortId::INT,
            _ => self.signature.bit_vector_sort(width),
        };
        match (self.fold_bv(op, arguments), sort) {
            (None, _) => self.make(Op::Bv(op), sort, arguments),
            (Some(value), SortId::BOOL) => TermId::truth(value.is_one()),
            (Some(value), SortId::INT) => self.integer(value),
            (Some(value), _) => self.bv_literal(&value, width),
        }
    }

    /// The result on literals, before it is cut to its width. A truth value is 0 or 1.
    fn fold_bv(&self, op: BvOp, arguments: &[TermId]) -> Option<Integer> {
        let (first, last) = (*arguments.first()?, *arguments.last()?);
        let number = |term| self.as_bv_literal(term).or(self.as_integer(term));
        // The width is that of the last argument, and so of the low part of a concatenation.
        let (a, b, width) = (number(first)?, number(last)?, self.width(last).unwrap_or(0));
        let distance = || b.to_usize().map_or(width, |count| count.min(width as usize) as u32);
        let truth = |holds| Integer::from(i64::from(holds));
        Some(match op {
            BvOp::Literal | BvOp::ToInteger | BvOp::FromInteger(_) => a.clone(),
            BvOp::Not => &Integer::MINUS_ONE - a,
            BvOp::And => a & b,
            BvOp::Or => a | b,
            BvOp::Xor => a ^ b,
            BvOp::Add => a + b,
            BvOp::Subtract => a - b,
            BvOp::Multiply => a * b,
            BvOp::Divide if b.is_zero() => Integer::MINUS_ONE,
            BvOp::Divide => a.div_euclid(b),
            BvOp::Remainder if b.is_zero() => a.clone(),
            BvOp::Remainder => a.rem_euclid(b),
            BvOp::ShiftLeft => a.shifted_left(distance()),
            BvOp::ShiftRight => a.shifted_right(distance()),
            BvOp::ShiftRightSigned => a.to_signed(width).shifted_right(distance()),
            BvOp::Concat => &a.shifted_left(width) | b,
            BvOp::Extract { low, .. } => a.shifted_right(low),
            BvOp::SignExtend(_) => a.to_signed(width),
            BvOp::Less => truth(a < b),
            BvOp::LessSigned => truth(a.to_signed(width) < b.to_signed(width)),
            BvOp::Bit(position) => truth(a.bit(position)),
        })
    }
}
