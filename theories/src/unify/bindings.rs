//! A triangular substitution that can be undone.

use rustc_hash::FxHashMap;

use crate::{Algebra, Substitution, TermId, deep};

#[derive(Default)]
pub(super) struct Bindings {
    /// A bound term may contain variables that were bound after it.
    bound: Substitution,
    /// Results of `resolve` under the present bindings.
    resolved: FxHashMap<TermId, TermId>,
}

impl Bindings {
    pub(super) fn len(&self) -> usize {
        self.bound.len()
    }

    pub(super) fn bind(&mut self, variable: TermId, term: TermId) {
        self.bound.insert(variable, term);
        self.forget_results();
    }

    pub(super) fn truncate(&mut self, len: usize) {
        self.bound.truncate(len);
        self.forget_results();
    }

    /// Clearing takes time in proportion to the capacity, so a big table is let go.
    fn forget_results(&mut self) {
        self.resolved.clear();
        self.resolved.shrink_to(128);
    }

    /// `term` with no bound variable left, in canonical form.
    pub(super) fn resolve(&mut self, algebra: &mut Algebra, term: TermId) -> TermId {
        if algebra.is_ground(term) || self.bound.is_empty() {
            return term;
        }
        if algebra.is_variable(term) {
            let Some(&image) = self.bound.get(&term) else { return term };
            return deep(|| self.resolve(algebra, image));
        }
        if let Some(&result) = self.resolved.get(&term) {
            return result;
        }
        let mut arguments = algebra.copy_arguments(term);
        deep(|| arguments.iter_mut().for_each(|a| *a = self.resolve(algebra, *a)));
        let result = algebra.with_arguments(term, &arguments);
        self.resolved.insert(term, result);
        result
    }
}
