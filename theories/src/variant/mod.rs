//! Variants: the normal forms of a term's instances, summed up in finitely many patterns.

mod bound;
mod minimal;
mod narrow;
mod unifiers;

use std::sync::Arc;

use crate::general::MostGeneral;
use crate::{Algebra, Halt, Search, SortId, Stop, Substitution, SymbolId, TermId, Unification};
pub use bound::NarrowingBound;

/// `term` is the normal form of the original under `substitution`, which is itself in normal form.
#[derive(Clone, Debug)]
pub struct Variant {
    pub term: TermId,
    /// Binds each variable of the original, in order of occurrence, over variables of its own.
    pub substitution: Substitution,
}

/// The first items of a list.
#[derive(Clone, Debug)]
pub struct Listed<T> {
    pub items: Vec<T>,
    pub ending: Ending,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Complete,
    /// There are others, past the limit.
    More,
    /// There may be others, which were not found.
    Incomplete,
}

impl<T> Listed<T> {
    pub fn first(mut items: Vec<T>, limit: usize) -> Self {
        let ending = if items.len() > limit { Ending::More } else { Ending::Complete };
        items.truncate(limit);
        Self { items, ending }
    }
}

/// Ends a search for the first `limit` results. A later result can include earlier ones, so the
/// search goes well past the limit, and a short list is the same as without one.
fn until_enough(found: &MostGeneral, limit: usize) -> Search {
    if found.len() > limit.saturating_mul(2).saturating_add(64) {
        Err(Halt::Satisfied)
    } else {
        Ok(())
    }
}

impl Algebra {
    /// The most general variants. `Stop::Incomplete` if they seem to be infinitely many.
    pub fn variants(&mut self, term: TermId) -> Result<Vec<Variant>, Stop> {
        Ok(self.first_variants(term, usize::MAX)?.items)
    }

    /// Some of the `variants`, without finding them all.
    pub fn first_variants(&mut self, term: TermId, limit: usize) -> Result<Listed<Variant>, Stop> {
        self.refresh_memos();
        let (variables, outline) = (self.variables(&[term]), self.outline(term));
        let tuples = match self.memos.variants.get(&outline) {
            Some(known) => known.to_vec(),
            None => {
                let visit: narrow::Visit = &mut |_, _, found| until_enough(found, limit);
                let (tuples, is_cut_short) = self.narrow_until(&[term], &variables, visit)?;
                if !is_cut_short {
                    self.memos.variants.insert(outline, tuples.clone().into(), self.age());
                }
                tuples
            }
        };
        Ok(Listed::first(self.as_variants(&variables, tuples), limit))
    }

    /// The most general variants that have no defined function. They cover all instances by values.
    ///
    /// A predicate counts as a constructor, so its false cases are the variants that are not `true`.
    /// A call stays, too, if something opaque in its arguments blocks its rules.
    pub fn constructor_variants(&mut self, term: TermId) -> Result<Vec<Variant>, Stop> {
        self.refresh_memos();
        if let Some(variants) = self.memos.constructor_variants.get(&term) {
            return Ok(variants);
        }
        let mut found = MostGeneral::default();
        for variant in self.variants(term)? {
            let tuple: Vec<TermId> =
                [variant.term].into_iter().chain(variant.substitution.into_values()).collect();
            let problem = Unification { equations: &[], irreducible: &tuple, constructed: &tuple };
            self.collect_instances(problem, &tuple, &mut found)?;
        }
        let variables = self.variables(&[term]);
        let variants = self.as_variants(&variables, found.into_tuples());
        self.memos.constructor_variants.insert(term, variants.clone(), self.age());
        Ok(variants)
    }

    /// The constructor variants of `symbol` on variables of these sorts, each as a result followed
    /// by its arguments. Callers share their variables, and must rename them.
    pub fn call_variants(
        &mut self,
        symbol: SymbolId,
        sorts: &[SortId],
    ) -> Result<Arc<[Vec<TermId>]>, Stop> {
        self.refresh_memos();
        let key = (symbol, sorts.to_vec());
        if let Some(rows) = self.memos.call_variants.get(&key) {
            return Ok(rows);
        }
        let arguments: Vec<TermId> = sorts.iter().map(|&sort| self.fresh_variable(sort)).collect();
        let call = self.apply(symbol, &arguments);
        let row = |variant: &Variant| {
            let images = arguments.iter().map(|argument| variant.substitution[argument]);
            [variant.term].into_iter().chain(images).collect()
        };
        let rows: Arc<[_]> = self.constructor_variants(call)?.iter().map(row).collect();
        self.memos.call_variants.insert(key, rows.clone(), self.age());
        Ok(rows)
    }

    fn as_variants(&mut self, variables: &[TermId], tuples: Vec<Vec<TermId>>) -> Vec<Variant> {
        let as_variant = |tuple: Vec<TermId>| {
            let tuple = self.renamed(&tuple);
            let substitution = variables.iter().copied().zip(tuple[1..].iter().copied()).collect();
            Variant { term: tuple[0], substitution }
        };
        tuples.into_iter().map(as_variant).collect()
    }
}
