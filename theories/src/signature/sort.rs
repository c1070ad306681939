//! Sorts.

use super::SymbolId;
use crate::TermId;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct SortId(pub(crate) u32);

impl SortId {
    pub const BOOL: Self = Self(0);
    pub const INT: Self = Self(1);
    /// The sort of an application that fits no rank. It has no values, and no subsort relation.
    pub const NONE: Self = Self(2);
    pub const REAL: Self = Self(3);

    pub fn is_numeric(self) -> bool {
        self == Self::INT || self == Self::REAL
    }

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SortClass {
    Bool,
    Int,
    Real,
    /// Of this many bits, at least one.
    BitVector(u32),
    /// Read as infinite, with the values `Op::Element(0..)`.
    Uninterpreted,
    Datatype,
    Array {
        index: SortId,
        element: SortId,
    },
}

/// A sort without parameters left open: `(List Int)` and `(List Bool)` are two sorts.
#[derive(Clone, Debug)]
pub struct Sort {
    pub name: String,
    /// The actual parameters, for printing.
    pub parameters: Vec<SortId>,
    pub class: SortClass,
    /// Every strict subsort, direct or not, in order of id.
    pub subsorts: Vec<SortId>,
    /// The constructors with a rank that gives exactly this sort, in order of declaration.
    pub constructors: Vec<SymbolId>,
    /// Numerals of this sort are sums of this term under this symbol.
    pub numerals: Option<(SymbolId, TermId)>,
    /// The oldest sort of the connected component.
    pub(crate) component: SortId,
}
