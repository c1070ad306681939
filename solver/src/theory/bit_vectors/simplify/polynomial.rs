//! Small polynomials with coefficients modulo a power of two, in normal form.

use itertools::Itertools;
use smallvec::SmallVec;
use varsmt_theories::{Integer, TermId};

/// Past these, a term stands for itself.
const MOST_MONOMIALS: usize = 32;
const GREATEST_DEGREE: usize = 8;

/// Its factors in order of id, with repeats. That of the constant is empty.
pub(super) type Monomial = SmallVec<[TermId; 4]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Polynomial {
    /// In order of their monomials, which differ. No coefficient is zero.
    summands: Vec<(Monomial, Integer)>,
    width: u32,
}

impl Polynomial {
    pub(super) fn new(summands: impl IntoIterator<Item = (Monomial, Integer)>, width: u32) -> Self {
        let summands = (summands.into_iter().sorted_unstable_by(|a, b| a.0.cmp(&b.0)))
            .coalesce(|a, b| if a.0 == b.0 { Ok((a.0, &a.1 + &b.1)) } else { Err((a, b)) })
            .map(|(monomial, factor)| (monomial, factor.low_bits(width).to_signed(width)))
            .filter(|(_, factor)| !factor.is_zero());
        Self { summands: summands.collect(), width }
    }

    pub(super) fn constant(value: Integer, width: u32) -> Self {
        Self::new([(Monomial::new(), value)], width)
    }

    pub(super) fn atom(term: TermId, width: u32) -> Self {
        Self::new([(Monomial::from_slice(&[term]), Integer::ONE)], width)
    }

    pub(super) fn width(&self) -> u32 {
        self.width
    }

    /// The coefficients are signed, so that the usual ones are small.
    pub(super) fn summands(&self) -> &[(Monomial, Integer)] {
        &self.summands
    }

    pub(super) fn offset(&self) -> Integer {
        let constant = self.summands.first().filter(|(monomial, _)| monomial.is_empty());
        constant.map_or(Integer::ZERO, |(_, value)| value.clone())
    }

    /// The summands but the constant.
    pub(super) fn unknowns(&self) -> &[(Monomial, Integer)] {
        &self.summands[usize::from(!self.offset().is_zero())..]
    }

    pub(super) fn is_linear(&self) -> bool {
        self.summands.iter().all(|(monomial, _)| monomial.len() <= 1)
    }

    pub(super) fn is_small(&self) -> bool {
        self.summands.len() <= MOST_MONOMIALS
            && self.summands.iter().all(|(monomial, _)| monomial.len() <= GREATEST_DEGREE)
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self::new(self.summands.iter().chain(&other.summands).cloned(), self.width)
    }

    pub(super) fn minus(&self, other: &Self) -> Self {
        let negated = other.summands.iter().map(|(monomial, factor)| (monomial.clone(), -factor));
        Self::new(self.summands.iter().cloned().chain(negated), self.width)
    }

    /// `None` if it may be far from small.
    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let products = self.summands.iter().cartesian_product(&other.summands);
        let products =
            products.map(|(a, b)| (a.0.iter().merge(&b.0).copied().collect(), &a.1 * &b.1));
        (self.summands.len() * other.summands.len() <= 2 * MOST_MONOMIALS)
            .then(|| Self::new(products, self.width))
    }
}

/// The inverse of an odd number modulo two to the `width`. Each step of Newton's doubles the right bits.
pub(super) fn inverse(odd: &Integer, width: u32) -> Integer {
    let (mut inverse, mut right) = (Integer::ONE, 1);
    while right < width {
        right *= 2;
        inverse = (&inverse * &(&Integer::from(2) - &(odd * &inverse))).low_bits(right);
    }
    inverse
}
