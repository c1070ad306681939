//! The axioms of arrays that follow from the shape of a term. The rest are stated on demand.

use varsmt_theories::{Algebra, Op, Stop, TermId};

use super::Encoder;
use crate::engine::rules as rule;

impl Encoder {
    pub(super) fn describe_array(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
    ) -> Result<(), Stop> {
        match (algebra.op(term), algebra.arguments(term)) {
            (Op::Store, &[_, index, element]) => {
                let read = algebra.select(term, index);
                let is_stored = self.lowering.equate(algebra, read, element)?;
                self.axiom(rule::STORED, term, is_stored);
                self.mention(term, read);
            }
            (Op::Select, &[array, index]) if algebra.op(array) == Op::Store => {
                self.read_over_write(algebra, array, index);
            }
            _ => {}
        }
        Ok(())
    }

    /// A store leaves the element at any other index as it was.
    pub(in crate::engine) fn read_over_write(
        &mut self,
        algebra: &mut Algebra,
        store: TermId,
        index: TermId,
    ) {
        let &[array, written, _] = algebra.arguments(store) else { return };
        let is_written = algebra.equal(written, index);
        let (after, before) = (algebra.select(store, index), algebra.select(array, index));
        let is_kept = algebra.equal(after, before);
        let formula = algebra.or(&[is_written, is_kept]);
        self.axiom(rule::KEPT, store, formula);
    }
}
