//! The values of a sort: its ground constructor terms in normal form, listed and counted.

mod array;
mod barren;
mod cardinality;
mod infinite;
mod large;
mod least_sorts;
mod repeat;
mod stream;
mod tuples;

pub use cardinality::Cardinality;
pub(crate) use tuples::Tuples;

use crate::{Algebra, Integer, Op, OrderedMap, SortClass, SortId, Stop, SymbolId, TermId};
use stream::{Heads, Stream};

/// No later declaration changes the values of a sort, so only a rollback touches this.
#[derive(Debug, Default)]
pub(crate) struct Values {
    streams: OrderedMap<(SortId, Heads), Stream>,
    /// Counts the requests that changed a stream.
    changes: u64,
    cardinalities: OrderedMap<SortId, Cardinality>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct ValuesMark {
    changes: u64,
    cardinalities: usize,
}

impl Values {
    pub(crate) fn mark(&self) -> ValuesMark {
        ValuesMark { changes: self.changes, cardinalities: self.cardinalities.len() }
    }

    /// Streams hold positions in each other, so they go all together or not at all.
    pub(crate) fn rollback(&mut self, mark: ValuesMark) {
        if self.changes != mark.changes {
            self.streams = OrderedMap::default();
        }
        self.cardinalities.truncate(mark.cardinalities);
    }
}

impl Algebra {
    /// Distinct values, small ones first. A finite sort lists all of its values, and then gives `None`.
    ///
    /// The order holds until the next rollback.
    pub fn nth_value(&mut self, sort: SortId, index: usize) -> Result<Option<TermId>, Stop> {
        match self.nth_scalar(sort, index) {
            Some(value) => Ok(Some(value)),
            None if matches!(self.signature.sort(sort).class, SortClass::BitVector(_)) => Ok(None),
            None => self.nth_in_stream(sort, Heads::All, index),
        }
    }

    /// Like `nth_value`, over the values that `constructor` heads.
    pub fn nth_value_with_head(
        &mut self,
        sort: SortId,
        constructor: SymbolId,
        index: usize,
    ) -> Result<Option<TermId>, Stop> {
        self.nth_in_stream(sort, Heads::Only(constructor), index)
    }

    /// The values of `Int` (0, 1, -1, 2, ...), which are enough for `Real` too, of bit-vectors and of an uninterpreted sort.
    fn nth_scalar(&mut self, sort: SortId, index: usize) -> Option<TermId> {
        match self.signature.sort(sort).class {
            SortClass::Int | SortClass::Real => {
                let size = index.div_ceil(2) as i64;
                let whole = self.integer(Integer::from(if index % 2 == 1 { size } else { -size }));
                Some(if sort == SortId::INT { whole } else { self.to_real(whole) })
            }
            SortClass::BitVector(width) if index.checked_shr(width).unwrap_or(0) == 0 => {
                Some(self.bv_literal(&Integer::from(index as i64), width))
            }
            SortClass::Uninterpreted if sort != SortId::NONE => {
                Some(self.make(Op::Element(index as u32), sort, &[]))
            }
            _ => None,
        }
    }
}
