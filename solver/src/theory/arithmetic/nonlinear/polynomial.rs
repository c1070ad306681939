//! Polynomials over the terms that are neither sums nor products. Operations that would make a
//! large one give `None`.

use std::collections::BTreeMap;

use num_traits::{One, Zero};
use varsmt_theories::{Algebra, Op, Rational, SortId, TermId};

const MOST_MONOMIALS: usize = 96;
const HIGHEST_DEGREE: usize = 12;

/// Its factors, in order and with repeats.
pub(super) type Monomial = Vec<TermId>;

/// No coefficient is zero.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Polynomial(pub(super) BTreeMap<Monomial, Rational>);

impl Polynomial {
    pub(super) fn monomial(factors: Monomial) -> Self {
        Self([(factors, Rational::one())].into())
    }

    pub(super) fn of(algebra: &Algebra, term: TermId) -> Option<Self> {
        Self::within_degree(algebra, term, HIGHEST_DEGREE)
    }

    fn within_degree(algebra: &Algebra, term: TermId, degree: usize) -> Option<Self> {
        let mut total = Self::default();
        for (part, coefficient) in algebra.linear_form(term) {
            let own = match (algebra.op(part), algebra.arguments(part)) {
                _ if part == TermId::ONE => Self::monomial(Vec::new()),
                (Op::Product, &[a, b]) => {
                    let left = Self::within_degree(algebra, a, degree.checked_sub(1)?)?;
                    let rest = degree.checked_sub(left.degree().max(1))?;
                    left.times(&Self::within_degree(algebra, b, rest)?)?
                }
                _ => Self::monomial(vec![part]),
            };
            total.add(&own, &coefficient)?;
        }
        Some(total)
    }

    fn degree(&self) -> usize {
        self.0.keys().map(Vec::len).max().unwrap_or(0)
    }

    pub(super) fn atoms(&self) -> impl Iterator<Item = TermId> + '_ {
        self.0.keys().flatten().copied()
    }

    pub(super) fn add(&mut self, other: &Self, factor: &Rational) -> Option<()> {
        for (monomial, coefficient) in &other.0 {
            *self.0.entry(monomial.clone()).or_default() += coefficient * factor;
        }
        self.0.retain(|_, coefficient| !coefficient.is_zero());
        (self.0.len() <= MOST_MONOMIALS).then_some(())
    }

    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let mut total = Self::default();
        for (left, factor) in &self.0 {
            let shifted = other.0.iter().map(|(right, coefficient)| {
                let mut factors = [&left[..], right].concat();
                factors.sort_unstable();
                (factors, coefficient.clone())
            });
            total.add(&Self(shifted.collect()), factor)?;
        }
        (total.degree() <= HIGHEST_DEGREE).then_some(total)
    }

    /// If `divisor` is one atom, the monomials that have it and a whole coefficient, divided by it.
    pub(super) fn whole_multiples_of(&self, divisor: &Self) -> Option<Self> {
        let atom = divisor.atoms().next().filter(|&atom| *divisor == Self::monomial(vec![atom]))?;
        let divide = |(monomial, coefficient): (&Monomial, &Rational)| {
            let (mut rest, position) =
                (monomial.clone(), monomial.iter().position(|&own| own == atom)?);
            rest.remove(position);
            coefficient.is_integer().then(|| (rest, coefficient.clone()))
        };
        Some(Self(self.0.iter().filter_map(divide).collect()))
    }

    /// A real term, in which each monomial has one form.
    pub(super) fn to_term(&self, algebra: &mut Algebra) -> TermId {
        let mut parts = Vec::new();
        for (factors, coefficient) in &self.0 {
            let product = factors.iter().fold(TermId::ONE, |left, &f| algebra.product(left, f));
            parts.push((product, coefficient.clone()));
        }
        algebra.linear(SortId::REAL, parts)
    }
}
