//! Hash-consed terms, canonical modulo the axioms of their symbols.
//!
//! Two terms are equal modulo the axioms exactly when their ids are equal, and a term's id is
//! greater than those of its arguments.

mod apply;
mod arithmetic;
mod bit_vectors;
mod identities;
mod inhabitant;
mod logic;
mod op;
mod real;
mod store;
mod substitute;

pub use bit_vectors::BvOp;
pub use op::{Field, Op};
pub use real::Rational;
pub(crate) use store::{Store, StoreMark};
pub use substitute::Substitution;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

impl TermId {
    pub const TRUE: Self = Self(0);
    pub const FALSE: Self = Self(1);
    /// The `Int` literal 0.
    pub const ZERO: Self = Self(2);
    /// The `Int` literal 1.
    pub const ONE: Self = Self(3);

    pub fn truth(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
