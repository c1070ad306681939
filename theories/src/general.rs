//! Sets of tuples of terms in which no tuple is an instance of another, modulo the axioms.

use rustc_hash::FxHashSet;

use crate::{Algebra, Stop, Substitution, TermId};

#[derive(Default)]
pub(crate) struct MostGeneral {
    /// In order of arrival. `None` stands where a later tuple subsumed an earlier one.
    tuples: Vec<Option<Vec<TermId>>>,
    offered: FxHashSet<Vec<TermId>>,
}

impl MostGeneral {
    /// Whether `tuple` was new.
    pub(crate) fn insert(
        &mut self,
        algebra: &mut Algebra,
        tuple: Vec<TermId>,
    ) -> Result<bool, Stop> {
        if !self.offered.insert(tuple.clone()) {
            return Ok(false);
        }
        for kept in self.tuples.iter().flatten() {
            if algebra.subsumes(kept, &tuple)? {
                return Ok(false);
            }
        }
        for slot in &mut self.tuples {
            if let Some(kept) = slot
                && algebra.subsumes(&tuple, kept)?
            {
                *slot = None;
            }
        }
        self.tuples.push(Some(tuple));
        Ok(true)
    }

    /// How many tuples were new when they came.
    pub(crate) fn arrivals(&self) -> usize {
        self.tuples.len()
    }

    pub(crate) fn get(&self, arrival: usize) -> Option<&Vec<TermId>> {
        self.tuples[arrival].as_ref()
    }

    pub(crate) fn into_tuples(self) -> Vec<Vec<TermId>> {
        self.tuples.into_iter().flatten().collect()
    }
}

impl Algebra {
    pub fn substitute_all(&mut self, terms: &[TermId], substitution: &Substitution) -> Vec<TermId> {
        terms.iter().map(|&term| self.substitute(term, substitution)).collect()
    }

    /// A copy of `terms` over fresh variables.
    pub fn renamed(&mut self, terms: &[TermId]) -> Vec<TermId> {
        let variables = self.variables(terms);
        let fresh = |variable| (variable, self.fresh_variable(self.sort_of(variable)));
        let renaming = variables.into_iter().map(fresh).collect();
        self.substitute_all(terms, &renaming)
    }

    /// Binds `variables` to a copy of `images` over fresh variables.
    pub(crate) fn fresh_bindings(
        &mut self,
        variables: &[TermId],
        images: &[TermId],
    ) -> Substitution {
        variables.iter().copied().zip(self.renamed(images)).collect()
    }
}
