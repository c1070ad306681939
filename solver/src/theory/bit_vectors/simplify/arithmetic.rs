//! Sums, products and divisions.
//!
//! Each has a polynomial over the other terms, and the first term with a polynomial stands for all
//! later ones. So the laws of a ring hold at sight, and yet no product is multiplied out and no
//! shared sum is copied: a term keeps the shape that the user gave it.
//!
//! Words of one width are the integers modulo a power of two, and each polynomial that is noted equals
//! its term there. Two terms with different polynomials may still be equal.

use std::sync::Arc;

use varsmt_theories::{BvOp, Integer, Op, TermId};

use super::Simplifier;
use super::polynomial::Polynomial;
use crate::search::scoped::{Map, Scoped};

/// A term is built anew from a polynomial only if that has no more unknowns than this.
pub(super) const MOST_REBUILT: usize = 3;

#[derive(Default)]
pub(crate) struct Polynomials {
    of_term: Map<TermId, Arc<Polynomial>>,
    first_term: Map<Arc<Polynomial>, TermId>,
}

impl Scoped for Polynomials {
    fn push_scope(&mut self) {
        self.of_term.push_scope();
        self.first_term.push_scope();
    }

    fn pop_scope(&mut self) {
        self.of_term.pop_scope();
        self.first_term.pop_scope();
    }
}

impl Simplifier<'_> {
    pub(super) fn polynomial(&self, word: TermId) -> Arc<Polynomial> {
        let width = self.width(word);
        if let Some(known) = self.polynomials.of_term.get(&word) {
            return known.clone();
        }
        Arc::new(match (self.constant(word), self.operands(BvOp::Not, word)) {
            (Some(value), _) => Polynomial::constant(value, width),
            (_, Some((inner, _))) => {
                Polynomial::constant(Integer::MINUS_ONE, width).minus(&self.polynomial(inner))
            }
            _ => Polynomial::atom(word, width),
        })
    }

    fn note(&mut self, word: TermId, polynomial: Option<Polynomial>) {
        let is_open = self.constant(word).is_none();
        if let Some(polynomial) = polynomial.filter(|own| is_open && own.is_small()).map(Arc::new) {
            self.polynomials.of_term.insert(word, polynomial.clone());
            self.polynomials.first_term.insert(polynomial, word);
        }
    }

    /// `a << b` is `a * (1 << b)`.
    pub(super) fn note_left_shift(&mut self, shifted: TermId, a: TermId, b: TermId) {
        let one = self.literal(&Integer::ONE, self.width(a));
        let power = self.algebra.bv(BvOp::ShiftLeft, &[one, b]);
        if shifted != a && shifted != power {
            self.note(shifted, self.polynomial(a).times(&self.polynomial(power)));
        }
    }

    /// The low bits of a polynomial are that polynomial over the low bits of its unknowns.
    pub(super) fn with_low_polynomial(&mut self, slice: TermId) -> TermId {
        let Op::Bv(BvOp::Extract { low: 0, width: width @ 2.. }) = self.algebra.op(slice) else {
            return slice;
        };
        let Some(whole) = self.polynomials.of_term.get(&self.algebra.arguments(slice)[0]).cloned()
        else {
            return slice;
        };
        let low = whole.summands().iter().try_fold(
            Polynomial::constant(Integer::ZERO, width),
            |sum, (monomial, factor)| {
                let product = monomial.iter().try_fold(
                    Polynomial::constant(factor.clone(), width),
                    |product, &unknown| {
                        let part = self.slice(unknown, 0..width);
                        product.times(&self.polynomial(part))
                    },
                )?;
                Some(sum.plus(&product))
            },
        );
        let known = low.as_ref().and_then(|low| self.known_term(low));
        known.unwrap_or_else(|| {
            self.note(slice, low);
            slice
        })
    }

    pub(super) fn ring_operation(&mut self, op: BvOp, a: TermId, b: TermId) -> TermId {
        if self.width(a) == 1 {
            return self.bitwise(if op == BvOp::Multiply { BvOp::And } else { BvOp::Xor }, a, b);
        }
        let (left, right) = (self.polynomial(a), self.polynomial(b));
        let polynomial = match op {
            BvOp::Add => Some(left.plus(&right)),
            BvOp::Subtract => Some(left.minus(&right)),
            _ => left.times(&right),
        };
        if let Some(polynomial) = &polynomial {
            let unknowns = polynomial.unknowns().len();
            let has_cancelled = unknowns < left.unknowns().len().max(right.unknowns().len());
            if let Some(known) = self.known_term(polynomial) {
                return known;
            }
            if has_cancelled && unknowns <= MOST_REBUILT && polynomial.is_linear() {
                return self.linear_term(polynomial);
            }
        }
        let word = self.as_written(op, a, b);
        self.note(word, polynomial);
        word
    }

    /// Only literals are gathered.
    fn as_written(&mut self, op: BvOp, a: TermId, b: TermId) -> TermId {
        let ((a, b), width) =
            (if op == BvOp::Subtract { (a, b) } else { self.ordered(a, b) }, self.width(a));
        let Some(value) = self.constant(b) else { return self.algebra.bv(op, &[a, b]) };
        if op == BvOp::Subtract {
            let negated = self.literal(&-&value, width);
            return self.as_written(BvOp::Add, a, negated);
        }
        let (a, b) = match self.operands(op, a) {
            Some((inner, other)) if self.constant(other).is_some() => {
                (inner, self.algebra.bv(op, &[other, b]))
            }
            _ => (a, b),
        };
        match (op, self.constant(b).and_then(|factor| factor.exact_log2())) {
            (BvOp::Add, _) if self.is(b, 0) => a,
            (BvOp::Multiply, Some(exponent)) => self.shift_by(BvOp::ShiftLeft, a, exponent),
            _ => self.algebra.bv(op, &[a, b]),
        }
    }

    fn known_term(&mut self, polynomial: &Polynomial) -> Option<TermId> {
        match polynomial.summands() {
            _ if polynomial.unknowns().is_empty() => {
                Some(self.literal(&polynomial.offset(), polynomial.width()))
            }
            [(monomial, factor)] if monomial.len() == 1 && factor.is_one() => Some(monomial[0]),
            _ => self.polynomials.first_term.get(polynomial).copied(),
        }
    }

    /// `polynomial` is linear.
    pub(super) fn linear_term(&mut self, polynomial: &Polynomial) -> TermId {
        if let Some(known) = self.known_term(polynomial) {
            return known;
        }
        let width = polynomial.width();
        let mut summands = polynomial.unknowns().to_vec();
        summands.sort_by_key(|(_, factor)| factor.is_negative());
        let zero = self.literal(&Integer::ZERO, width);
        let mut sum = zero;
        for (monomial, factor) in summands {
            let size = self.literal(&factor.abs(), width);
            let multiple = self.as_written(BvOp::Multiply, monomial[0], size);
            let op = if factor.is_negative() { BvOp::Subtract } else { BvOp::Add };
            sum = self.as_written(op, sum, multiple);
        }
        let offset = self.literal(&polynomial.offset(), width);
        let word = self.as_written(BvOp::Add, sum, offset);
        self.note(word, Some(polynomial.clone()));
        word
    }

    pub(super) fn division(&mut self, op: BvOp, a: TermId, b: TermId) -> TermId {
        let width = self.width(a);
        let [zero, one, ones] = [0, 1, -1].map(|value| self.literal(&value.into(), width));
        let exponent = self.constant(b).and_then(|divisor| divisor.exact_log2());
        match (op, exponent) {
            (BvOp::Divide, Some(exponent)) => self.shift_by(BvOp::ShiftRight, a, exponent),
            (BvOp::Divide, _) if a == zero || b == zero || a == b => {
                let is_open = self.equal(b, zero);
                self.ite(is_open, ones, if a == b { one } else { zero })
            }
            (BvOp::Divide, _) => self.narrowed(op, a, b),
            _ if b == zero => a,
            _ if a == zero || b == one || a == b => zero,
            (_, Some(exponent)) => {
                let low = self.slice(a, 0..exponent);
                self.zero_extend(low, width)
            }
            _ => {
                // The remainder is what the quotient leaves, by zero too.
                let (rest, quotient) = (self.narrowed(op, a, b), self.division(BvOp::Divide, a, b));
                let taken = self.polynomial(quotient).times(&self.polynomial(b));
                self.note(rest, taken.map(|taken| self.polynomial(a).minus(&taken)));
                rest
            }
        }
    }

    /// A division without the leading zeros that its operands share.
    fn narrowed(&mut self, op: BvOp, a: TermId, b: TermId) -> TermId {
        let (width, used) = (self.width(a), self.significant_bits(a).max(self.significant_bits(b)));
        if used == width {
            return self.algebra.bv(op, &[a, b]);
        }
        let [a, b] = [a, b].map(|word| self.slice(word, 0..used));
        let narrow = self.division(op, a, b);
        let result = self.zero_extend(narrow, width);
        if op == BvOp::Remainder {
            return result;
        }
        let (zero, ones) =
            (self.literal(&Integer::ZERO, used), self.literal(&Integer::MINUS_ONE, width));
        let is_open = self.equal(b, zero);
        self.ite(is_open, ones, result)
    }

    /// From this position on, a glance shows that all bits are clear.
    fn significant_bits(&self, word: TermId) -> u32 {
        match (self.constant(word), self.operands(BvOp::Concat, word)) {
            (Some(value), _) => value.bit_length() as u32,
            (_, Some((high, low))) if self.is(high, 0) => self.width(low),
            _ => self.width(word),
        }
    }
}
