//! Builders that simplify on words. They take core terms, and give core terms.
//!
//! Gates fold constants and are shared anyway. So these rules are for what the Boolean core finds
//! hard, which is arithmetic, and for what the e-graph should see as one term.

mod arithmetic;
mod bitwise;
mod polynomial;
mod relations;
mod slices;

pub(super) use arithmetic::Polynomials;
use varsmt_theories::{Algebra, BvOp, Integer, Op, TermId};

use super::conversions::wrapped;

pub(super) struct Simplifier<'a> {
    pub(super) algebra: &'a mut Algebra,
    pub(super) polynomials: &'a mut Polynomials,
}

impl Simplifier<'_> {
    pub(super) fn apply(&mut self, op: BvOp, arguments: &[TermId]) -> TermId {
        use BvOp::*;
        if arguments.iter().all(|&argument| self.algebra.op(argument).is_literal()) {
            return self.algebra.bv(op, arguments);
        }
        let (a, b) = (arguments[0], arguments[arguments.len() - 1]);
        match op {
            Literal => unreachable!("a literal has no arguments"),
            Not => self.not(a),
            And | Or | Xor => self.bitwise(op, a, b),
            Add | Subtract | Multiply => self.ring_operation(op, a, b),
            Divide | Remainder => self.division(op, a, b),
            ShiftLeft | ShiftRight | ShiftRightSigned => self.shift(op, a, b),
            Concat => self.concat(a, b),
            Extract { low, width } => {
                let slice = self.slice(a, low..low + width);
                self.with_low_polynomial(slice)
            }
            SignExtend(width) => self.sign_extend(a, width),
            Less => self.less(a, b),
            LessSigned => self.less_signed(a, b),
            Bit(position) => self.bit(a, position),
            ToInteger => self.value_of(a),
            FromInteger(width) => self.word_of(a, width),
        }
    }

    pub(super) fn literal(&mut self, value: &Integer, width: u32) -> TermId {
        self.algebra.bv_literal(value, width)
    }

    fn width(&self, word: TermId) -> u32 {
        self.algebra.width(word).expect("the operands are bit-vectors")
    }

    fn constant(&self, word: TermId) -> Option<Integer> {
        self.algebra.as_bv_literal(word).cloned()
    }

    /// It is the literal for `value`, which may be negative.
    fn is(&self, word: TermId, value: i64) -> bool {
        let own = self.algebra.as_bv_literal(word);
        own.is_some_and(|own| *own == Integer::from(value).low_bits(self.width(word)))
    }

    /// The first and the last argument of `term`, if it applies `op`.
    fn operands(&self, op: BvOp, term: TermId) -> Option<(TermId, TermId)> {
        let arguments = self.algebra.arguments(term);
        (self.algebra.op(term) == Op::Bv(op))
            .then(|| (arguments[0], arguments[arguments.len() - 1]))
    }

    /// The order for a commutative operator. A literal goes last.
    fn ordered(&self, a: TermId, b: TermId) -> (TermId, TermId) {
        let key = |term| (self.algebra.op(term).is_literal(), term);
        if key(a) <= key(b) { (a, b) } else { (b, a) }
    }

    fn value_of(&mut self, word: TermId) -> TermId {
        match (self.algebra.op(word), self.algebra.arguments(word)) {
            (Op::Bv(BvOp::FromInteger(width)), &[integer]) => wrapped(self.algebra, integer, width),
            (Op::Bv(BvOp::Concat), &[high, low]) if self.is(high, 0) => self.value_of(low),
            _ if self.width(word) == 1 => {
                let is_set = self.truth(word);
                self.algebra.ite(is_set, TermId::ONE, TermId::ZERO)
            }
            _ => self.algebra.bv(BvOp::ToInteger, &[word]),
        }
    }

    fn word_of(&mut self, integer: TermId, width: u32) -> TermId {
        match self.operands(BvOp::ToInteger, integer) {
            Some((word, _)) if self.width(word) >= width => self.slice(word, 0..width),
            Some((word, _)) => self.zero_extend(word, width),
            None => self.algebra.bv(BvOp::FromInteger(width), &[integer]),
        }
    }
}
