//! A constructor as it stands, `Op::Raw`, is a value only where none of its rules applies.
//!
//! Elsewhere it is junk, which equals no value and occurs in no collection. Every other core term
//! is a value, and a lemma that mentions a raw term must hold of junk too.

use rustc_hash::FxHashSet;
use varsmt_theories::{Op, Stop, SymbolId, TermId};

use super::Candidate;
use crate::engine::lower::{Hints, is_positive};
use crate::engine::rules as rule;

impl Candidate<'_> {
    /// The raw terms that are junk, with a lemma queued wherever one is taken for a value.
    pub(super) fn check_raw_terms(&mut self) -> Result<FxHashSet<TermId>, Stop> {
        let mut junk = FxHashSet::default();
        for &term in self.relevancy.terms() {
            if let Op::Raw(head) = self.algebra.op(term)
                && self.is_reducible(term, head)?
            {
                self.require_irreducible(term, head)?;
                junk.insert(term);
            }
        }
        for &count in self.relevancy.terms().iter().filter(|_| !junk.is_empty()) {
            if let (Op::Count(_), &[slot, collection]) =
                (self.algebra.op(count), self.algebra.arguments(count))
                && let Op::Raw(head) = self.algebra.op(slot)
                && junk.contains(&slot)
                && !self.is_raw(collection)
                && self.multiplicity(count).is_positive()
            {
                let (occurs, is_value) =
                    (is_positive(self.algebra, count), self.is_normal(slot, head)?);
                self.encoder.axiom_if(self.algebra, rule::IRREDUCIBLE, count, occurs, is_value);
            }
        }
        Ok(junk)
    }

    fn is_raw(&self, term: TermId) -> bool {
        matches!(self.algebra.op(term), Op::Raw(_))
    }

    fn is_reducible(&mut self, raw: TermId, head: SymbolId) -> Result<bool, Stop> {
        let values = self.argument_values(raw);
        let axioms = self.algebra.signature.symbol(head).axioms;
        let collapses = [axioms.left_identity, axioms.right_identity]
            .iter()
            .zip(&values)
            .any(|(e, v)| *e == Some(*v));
        let built = self.algebra.apply(head, &values);
        Ok(collapses || self.algebra.rewrite_at_top(built)?.is_some())
    }

    fn is_normal(&mut self, raw: TermId, head: SymbolId) -> Result<TermId, Stop> {
        let (arguments, hints) = (self.algebra.copy_arguments(raw), Hints::default());
        let rewrites =
            self.encoder.lowering.some_case_applies(self.algebra, head, &arguments, &hints)?;
        Ok(self.algebra.not(rewrites))
    }

    /// States that `raw` is in normal form if it equals one of the values in its class.
    pub(super) fn require_irreducible(&mut self, raw: TermId, head: SymbolId) -> Result<(), Stop> {
        let is_normal = self.is_normal(raw, head)?;
        for member in self.members(self.class(raw)) {
            if !self.is_raw(member) {
                let is_value = self.algebra.equal(member, raw);
                self.encoder.axiom_if(self.algebra, rule::IRREDUCIBLE, raw, is_value, is_normal);
            }
        }
        Ok(())
    }

    /// A term that is never junk, and equals `term` wherever that is a value.
    pub(super) fn without_junk(&mut self, term: TermId) -> Result<Option<TermId>, Stop> {
        let Op::Raw(head) = self.algebra.op(term) else { return Ok(Some(term)) };
        let arguments = self.algebra.copy_arguments(term);
        self.encoder.lowering.expand(self.algebra, head, &arguments)
    }
}
