//! Equations and comparisons.

use varsmt_theories::{BvOp, Integer, TermId, deep};

use super::Simplifier;
use super::arithmetic::MOST_REBUILT;
use super::polynomial::{Polynomial, inverse};

/// How far an equation goes down into choices and concatenations, which other equations may share.
const DEEPEST: usize = 16;

impl Simplifier<'_> {
    /// What the two sides share cancels. A single unknown with an odd factor is solved for.
    pub(crate) fn equal(&mut self, a: TermId, b: TermId) -> TermId {
        if self.width(a) == 1 {
            return self.equal_parts(a, b, DEEPEST);
        }
        let (left, right) = (self.polynomial(a), self.polynomial(b));
        let (difference, width) = (left.minus(&right), self.width(a));
        let (a, b) = match difference.unknowns() {
            [] => return TermId::truth(difference.offset().is_zero()),
            [(monomial, factor)] if monomial.len() == 1 && factor.bit(0) => {
                let solution = &-&difference.offset() * &inverse(factor, width);
                (monomial[0], self.literal(&solution, width))
            }
            [(a, up), (b, down)]
                if difference.is_linear()
                    && difference.offset().is_zero()
                    && (up * down) == Integer::MINUS_ONE =>
            {
                (a[0], b[0])
            }
            unknowns
                if unknowns.len() <= MOST_REBUILT
                    && difference.is_linear()
                    && difference.summands().len() + 1
                        < left.summands().len() + right.summands().len() =>
            {
                let positive = unknowns.iter().filter(|(_, factor)| factor.is_positive());
                let left = Polynomial::new(positive.cloned(), width);
                (self.linear_term(&left), self.linear_term(&left.minus(&difference)))
            }
            _ => (a, b),
        };
        self.equal_parts(a, b, DEEPEST)
    }

    /// They differ by a constant other than zero.
    pub(crate) fn are_apart(&self, a: TermId, b: TermId) -> bool {
        let (a, b) = (self.polynomial(a), self.polynomial(b));
        a.unknowns() == b.unknowns() && a.offset() != b.offset()
    }

    fn equal_parts(&mut self, a: TermId, b: TermId, depth: usize) -> TermId {
        let (a, b) = self.ordered(a, b);
        if self.width(a) == 1 {
            let (a, b) = (self.truth(a), self.truth(b));
            return self.algebra.equal(a, b);
        }
        let Some(depth) = depth.checked_sub(1) else { return self.algebra.equal(a, b) };
        if let Some([test, then, otherwise]) = self.branches(a)
            && self.constant(b).is_some()
            && self.constant(then).or(self.constant(otherwise)).is_some()
        {
            let [then, otherwise] = [then, otherwise].map(|side| self.equal_parts(side, b, depth));
            return self.choose_formula(test, then, otherwise);
        }
        if let Some([high, low]) = self.split_alike(a, b)
            && (self.is_decided(high) || self.is_decided(low))
        {
            let halves = [high, low].map(|(a, b)| self.equal_parts(a, b, depth));
            return self.algebra.and(&halves);
        }
        self.algebra.equal(a, b)
    }

    /// The two are one term, or are literals.
    fn is_decided(&self, (a, b): (TermId, TermId)) -> bool {
        a == b || self.constant(a).and(self.constant(b)).is_some()
    }

    /// The high parts and the low parts, if one is a concatenation and the other has the same seam or is a literal.
    fn split_alike(&mut self, a: TermId, b: TermId) -> Option<[(TermId, TermId); 2]> {
        let seam = |word| self.operands(BvOp::Concat, word).map(|(_, low)| self.width(low));
        let (at, width) = (seam(a).or(seam(b))?, self.width(a));
        let splits = |word| seam(word) == Some(at) || self.constant(word).is_some();
        (splits(a) && splits(b)).then(|| {
            [at..width, 0..at].map(|bits| (self.slice(a, bits.clone()), self.slice(b, bits)))
        })
    }

    pub(crate) fn less(&mut self, a: TermId, b: TermId) -> TermId {
        if a == b || self.is(b, 0) || self.is(a, -1) {
            return TermId::FALSE;
        }
        if self.is(a, 0) || self.is(b, -1) {
            let equation = self.equal(a, b);
            return self.algebra.not(equation);
        }
        match self.split_alike(a, b) {
            Some([high, low]) if high.0 == high.1 => deep(|| self.less(low.0, low.1)),
            Some([high, _]) if self.is_decided(high) => {
                self.algebra.bv(BvOp::Less, &[high.0, high.1])
            }
            _ => self.algebra.bv(BvOp::Less, &[a, b]),
        }
    }

    pub(super) fn less_signed(&mut self, a: TermId, b: TermId) -> TermId {
        let top = self.width(a) - 1;
        let is = |word, value: Integer| self.constant(word) == Some(value);
        if a == b || is(b, Integer::power_of_two(top)) || is(a, Integer::ones(top)) {
            return TermId::FALSE;
        }
        match (self.bit(a, top), self.bit(b, top)) {
            (is_negative, _) if self.is(b, 0) => is_negative,
            (left, right) if left == right => self.less(a, b),
            _ => self.algebra.bv(BvOp::LessSigned, &[a, b]),
        }
    }
}
