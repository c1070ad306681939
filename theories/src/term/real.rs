//! Terms over the reals, and what the two numeric sorts have in common.

use std::collections::BTreeMap;

use num_traits::{One, Zero};

use super::{Op, TermId};
use crate::{Algebra, Integer, SortId};

pub type Rational = num_rational::BigRational;

impl Integer {
    pub fn to_rational(&self) -> Rational {
        self.to_big().into()
    }

    pub fn over(&self, denominator: &Self) -> Rational {
        Rational::new(self.to_big(), denominator.to_big())
    }
}

impl Algebra {
    /// A literal. One of sort `Int` needs a whole value.
    pub fn number(&mut self, sort: SortId, value: &Rational) -> TermId {
        let parts = [value.numer(), value.denom()].map(|part| Integer::from(part.clone()));
        if sort == SortId::INT {
            debug_assert!(value.is_integer());
            return self.store.intern(Op::Integer, sort, &[], &parts[..1]);
        }
        self.store.intern(Op::Rational, sort, &[], &parts)
    }

    pub fn zero(&mut self, sort: SortId) -> TermId {
        if sort == SortId::INT { TermId::ZERO } else { self.number(sort, &Rational::zero()) }
    }

    pub fn is_zero(&self, term: TermId) -> bool {
        self.op(term).is_numeral() && self.multiplicities(term)[0].is_zero()
    }

    pub fn as_number(&self, term: TermId) -> Option<Rational> {
        match (self.op(term), self.multiplicities(term)) {
            (Op::Integer, [value]) => Some(value.to_rational()),
            (Op::Rational, [above, below]) => {
                Some(Rational::new_raw(above.to_big(), below.to_big()))
            }
            _ => None,
        }
    }

    /// The arguments of a sum of either sort, each with its coefficient.
    pub fn linear_parts(&self, sum: TermId) -> impl Iterator<Item = (TermId, Rational)> + '_ {
        let (terms, numbers) = (self.arguments(sum), self.multiplicities(sum));
        let coefficient = move |own: &Integer| match numbers.get(terms.len()) {
            Some(denominator) => own.over(denominator),
            None => own.to_rational(),
        };
        terms.iter().copied().zip(numbers.iter().map(coefficient))
    }

    /// A numeric term with all its sums opened. The constant is the coefficient of `TermId::ONE`.
    pub fn linear_form(&self, term: TermId) -> BTreeMap<TermId, Rational> {
        let (mut pending, mut form) = (BTreeMap::from([(term, Rational::one())]), BTreeMap::new());
        // A sum is younger than its parts, so each is opened once.
        while let Some((term, factor)) = pending.pop_last() {
            if self.op(term).is_sum() {
                for (part, own) in self.linear_parts(term) {
                    *pending.entry(part).or_default() += own * &factor;
                }
            } else if let Some(value) = self.as_number(term) {
                *form.entry(TermId::ONE).or_default() += value * factor;
            } else {
                form.insert(term, factor);
            }
        }
        form.retain(|_, coefficient: &mut Rational| !coefficient.is_zero());
        form
    }

    /// The sum of terms times coefficients. A real one may have integer terms.
    pub fn linear(
        &mut self,
        sort: SortId,
        parts: impl IntoIterator<Item = (TermId, Rational)>,
    ) -> TermId {
        if sort == SortId::INT {
            return self.sum(parts.into_iter().map(|(term, own)| (term, own.to_integer().into())));
        }
        self.real_sum(parts.into_iter().collect())
    }

    pub(super) fn real_sum(&mut self, parts: Vec<(TermId, Rational)>) -> TermId {
        let sort = SortId::REAL;
        let mut merged: BTreeMap<TermId, Rational> = BTreeMap::new();
        for (term, factor) in parts {
            let (term, factor) = match (self.as_number(term), self.arguments(term)) {
                (Some(value), _) => (TermId::ONE, value * factor),
                (_, &[only]) if self.op(term) == Op::RealSum => {
                    (only, self.linear_parts(term).map(|(_, own)| own * &factor).sum())
                }
                _ => (term, factor),
            };
            *merged.entry(term).or_default() += factor;
        }
        merged.retain(|_, coefficient| !coefficient.is_zero());
        match merged.first_key_value().filter(|_| merged.len() == 1) {
            _ if merged.is_empty() => return self.zero(sort),
            Some((&TermId::ONE, value)) => return self.number(sort, value),
            Some((&only, factor)) if factor.is_one() && self.sort_of(only) == sort => return only,
            _ => {}
        }
        let below =
            merged.values().fold(Integer::ONE, |all, own| all.lcm(&own.denom().clone().into()));
        let whole = merged.values().map(|own| Integer::from((own * below.to_big()).to_integer()));
        let numbers: Vec<Integer> = whole.chain([below.clone()]).collect();
        self.store.intern(Op::RealSum, sort, &Vec::from_iter(merged.into_keys()), &numbers)
    }

    /// A numeric term as a real one.
    pub fn to_real(&mut self, term: TermId) -> TermId {
        match self.sort_of(term) {
            SortId::REAL => term,
            _ => self.linear(SortId::REAL, [(term, Rational::one())]),
        }
    }

    /// Both as reals, if one is.
    pub(super) fn alike(&mut self, a: TermId, b: TermId) -> (TermId, TermId) {
        if self.sort_of(a) == self.sort_of(b) { (a, b) } else { (self.to_real(a), self.to_real(b)) }
    }

    /// The greatest integer that is not above a numeric term. Of a sum of integers, that is a `div`.
    pub fn floor(&mut self, term: TermId) -> TermId {
        if self.sort_of(term) == SortId::INT {
            return term;
        }
        if let Some(value) = self.as_number(term) {
            return self.number(SortId::INT, &value.floor());
        }
        let parts = self.arguments(term);
        if self.op(term) != Op::RealSum || parts.iter().any(|&p| self.sort_of(p) != SortId::INT) {
            return self.make(Op::Floor, SortId::INT, &[term]);
        }
        let divisor = self.multiplicities(term)[parts.len()].clone();
        let (dividend, divisor) = (self.sum(self.summands(term)), self.integer(divisor));
        self.div(dividend, divisor)
    }

    /// By zero, the quotient is an uninterpreted function of the dividend.
    pub fn ratio(&mut self, a: TermId, b: TermId) -> TermId {
        if let Some(divisor) = self.as_number(b).filter(|divisor| !divisor.is_zero())
            && !self.are_too_long_to_fold(a, b)
        {
            return self.linear(SortId::REAL, [(a, divisor.recip())]);
        }
        let operands = [a, b].map(|operand| self.to_real(operand));
        self.make(Op::Ratio, SortId::REAL, &operands)
    }
}
