//! Sets of tuples of terms in which no tuple is an instance of another, modulo the axioms.

use rustc_hash::FxHashSet;

use crate::matching::Occurrences;
use crate::{Algebra, Stop, Substitution, TermId};

#[derive(Default)]
pub(crate) struct MostGeneral {
    /// In order of arrival. `None` stands where a later tuple subsumed an earlier one.
    tuples: Vec<Option<(Vec<TermId>, Occurrences)>>,
    offered: FxHashSet<Vec<TermId>>,
    subsumed: usize,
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
        let own = Occurrences::of(algebra, &tuple);
        algebra.budget.spend(self.len() as u64 / 4)?;
        // A tuple tends to be like those that came just before it.
        for (kept, occurrences) in self.tuples.iter().rev().flatten() {
            if occurrences.may_subsume(&own) && algebra.subsumes(kept, &tuple)? {
                return Ok(false);
            }
        }
        for slot in &mut self.tuples {
            if let Some((kept, occurrences)) = slot
                && own.may_subsume(occurrences)
                && algebra.subsumes(&tuple, kept)?
            {
                *slot = None;
                self.subsumed += 1;
            }
        }
        self.tuples.push(Some((tuple, own)));
        Ok(true)
    }

    pub(crate) fn len(&self) -> usize {
        self.tuples.len() - self.subsumed
    }

    /// How many tuples were new when they came.
    pub(crate) fn arrivals(&self) -> usize {
        self.tuples.len()
    }

    pub(crate) fn get(&self, arrival: usize) -> Option<&Vec<TermId>> {
        self.tuples[arrival].as_ref().map(|(tuple, _)| tuple)
    }

    pub(crate) fn into_tuples(self) -> Vec<Vec<TermId>> {
        self.tuples.into_iter().flatten().map(|(tuple, _)| tuple).collect()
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
