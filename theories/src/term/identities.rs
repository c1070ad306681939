//! The identities and numerals of a declaration, which are read before all its axioms are known.

use super::{Substitution, TermId};
use crate::{Algebra, Axioms, SymbolId, deep};

impl Algebra {
    /// Puts the identities of `symbols` in canonical form modulo one another.
    ///
    /// No identity contains its own symbol, so each step uses other axioms only, and keeps the
    /// theory the same. Each step also drops a part of an identity, so the rounds end.
    pub fn reconcile_identities(&mut self, symbols: &[SymbolId]) {
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &symbol in symbols {
                let axioms = self.signature.symbol(symbol).axioms;
                let canonical = self.canonical_axioms(axioms);
                if canonical != axioms {
                    self.signature.symbol_mut(symbol).axioms = canonical;
                    changed = true;
                }
            }
        }
    }

    pub fn canonical_axioms(&mut self, axioms: Axioms) -> Axioms {
        let left_identity = axioms.left_identity.map(|identity| self.canonical(identity));
        let right_identity = axioms.right_identity.map(|identity| self.canonical(identity));
        Axioms { left_identity, right_identity, ..axioms }
    }

    /// A constructor term as it would be made now, with the identities that came after it.
    pub fn canonical(&mut self, term: TermId) -> TermId {
        self.remake(term, &mut Substitution::default())
    }

    fn remake(&mut self, term: TermId, done: &mut Substitution) -> TermId {
        let Some(symbol) = self.head(term) else { return term };
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let mut arguments = self.copy_arguments(term);
        deep(|| arguments.iter_mut().for_each(|part| *part = self.remake(*part, done)));
        let counts = self.multiplicities(term).to_vec();
        let result = if counts.is_empty() {
            self.apply(symbol, &arguments)
        } else {
            self.apply_counted(symbol, arguments.into_iter().zip(counts))
        };
        done.insert(term, result);
        result
    }
}
