//! Terms over the built-in numbers. Literals are folded; nested sums stay nested, to keep sharing.

use super::apply::{Summands, merge_summands};
use super::{Op, TermId};
use crate::{Algebra, Integer, SortId};

const LONGEST_INTEGER_PRODUCT: u64 = 1 << 22;
/// Fewer bits, since reducing a fraction takes quadratic time.
const LONGEST_FRACTION: u64 = 1 << 16;

impl Algebra {
    pub fn integer(&mut self, value: Integer) -> TermId {
        self.store.intern(Op::Integer, SortId::INT, &[], &[value])
    }

    /// The sum of terms times coefficients. It is real if one of them is.
    pub fn sum(&mut self, summands: impl IntoIterator<Item = (TermId, Integer)>) -> TermId {
        let folded: Summands = summands
            .into_iter()
            .map(|(term, factor)| match self.as_integer(term) {
                Some(value) => (TermId::ONE, value * &factor),
                None => (term, factor),
            })
            .collect();
        if folded.iter().any(|(term, _)| self.sort_of(*term) == SortId::REAL) {
            let parts = folded.into_iter().map(|(term, factor)| (term, factor.to_rational()));
            return self.real_sum(parts.collect());
        }
        let (terms, factors) = merge_summands(folded);
        match (&terms[..], &factors[..]) {
            ([], _) => TermId::ZERO,
            ([TermId::ONE], [value]) => self.integer(value.clone()),
            ([only], [factor]) if factor.is_one() => *only,
            _ => self.store.intern(Op::Sum, SortId::INT, &terms, &factors),
        }
    }

    pub fn minus(&mut self, a: TermId, b: TermId) -> TermId {
        self.sum([(a, Integer::ONE), (b, Integer::MINUS_ONE)])
    }

    pub fn product(&mut self, a: TermId, b: TermId) -> TermId {
        if !self.are_too_long_to_fold(a, b) {
            for (literal, other) in [(a, b), (b, a)] {
                if let Some(factor) = self.as_integer(literal).cloned() {
                    return self.sum([(other, factor)]);
                }
            }
            for (literal, other) in [(a, b), (b, a)] {
                if let Some(factor) = self.as_number(literal) {
                    return self.linear(SortId::REAL, [(other, factor)]);
                }
            }
        }
        let (a, b) = self.alike(a, b);
        self.make(Op::Product, self.sort_of(a), &[a.min(b), a.max(b)])
    }

    /// Repeated squaring would fill the memory between two polls of the budget. So a product or
    /// ratio of two such literals stays as it is written, and is no value.
    pub(super) fn are_too_long_to_fold(&self, a: TermId, b: TermId) -> bool {
        let most = match (self.op(a), self.op(b)) {
            (Op::Integer, Op::Integer) => LONGEST_INTEGER_PRODUCT,
            (Op::Integer | Op::Rational, Op::Integer | Op::Rational) => LONGEST_FRACTION,
            _ => return false,
        };
        let numbers = self.multiplicities(a).iter().chain(self.multiplicities(b));
        numbers.map(Integer::bit_length).sum::<u64>() > most
    }

    /// By zero, the quotient is an uninterpreted function of the dividend.
    pub fn div(&mut self, a: TermId, b: TermId) -> TermId {
        match (self.as_integer(a), self.as_integer(b)) {
            _ if b == TermId::ONE => a,
            (Some(a), Some(b)) if !b.is_zero() => self.integer(a.div_euclid(b)),
            _ => self.make(Op::Div, SortId::INT, &[a, b]),
        }
    }

    /// By zero, the remainder is an uninterpreted function of the dividend.
    pub fn modulo(&mut self, a: TermId, b: TermId) -> TermId {
        match (self.as_integer(a), self.as_integer(b)) {
            _ if b == TermId::ONE => TermId::ZERO,
            (Some(a), Some(b)) if !b.is_zero() => self.integer(a.rem_euclid(b)),
            _ => self.make(Op::Mod, SortId::INT, &[a, b]),
        }
    }

    pub fn at_most(&mut self, a: TermId, b: TermId) -> TermId {
        let (a, b) = self.alike(a, b);
        match (self.as_integer(a), self.as_integer(b)) {
            _ if a == b => TermId::TRUE,
            (Some(a), Some(b)) => TermId::truth(a <= b),
            _ if self.op(a) == Op::Rational && self.op(b) == Op::Rational => {
                TermId::truth(self.as_number(a) <= self.as_number(b))
            }
            _ => self.make(Op::AtMost, SortId::BOOL, &[a, b]),
        }
    }

    pub fn less(&mut self, a: TermId, b: TermId) -> TermId {
        let at_least = self.at_most(b, a);
        self.not(at_least)
    }
}
