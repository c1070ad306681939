//! Variants: the normal forms of a term's instances, summed up in finitely many patterns.

mod narrow;

use std::sync::Arc;

use crate::general::MostGeneral;
use crate::{Algebra, SortId, Stop, Substitution, SymbolId, TermId, Unification};

/// `term` is the normal form of the original under `substitution`, which is itself in normal form.
#[derive(Clone, Debug)]
pub struct Variant {
    pub term: TermId,
    /// Binds each variable of the original, in order of occurrence, over variables of its own.
    pub substitution: Substitution,
}

impl Algebra {
    /// The most general variants. `Stop::Incomplete` if they seem to be infinitely many.
    pub fn variants(&mut self, term: TermId) -> Result<Vec<Variant>, Stop> {
        self.refresh_memos();
        if let Some(variants) = self.memos.variants.get(&term) {
            return Ok(variants);
        }
        let variables = self.variables(&[term]);
        let tuples = self.narrow(&[term], &variables)?;
        let variants = self.as_variants(&variables, tuples);
        self.memos.variants.insert(term, variants.clone(), self.age());
        Ok(variants)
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

    /// A complete set of unifiers modulo the rules and axioms, minimal modulo the axioms.
    pub fn variant_unifiers(
        &mut self,
        equations: &[(TermId, TermId)],
    ) -> Result<Vec<Substitution>, Stop> {
        let variables = self.equation_variables(equations);
        let mut equations = equations.to_vec();
        equations.sort_by_cached_key(|&(a, b)| self.rewritable_subterms(&[a, b]).len());
        let mut solutions = vec![variables.clone()];
        for (a, b) in equations {
            let mut found = MostGeneral::default();
            for images in solutions {
                let so_far = variables.iter().copied().zip(images.iter().copied()).collect();
                let sides = self.substitute_all(&[a, b], &so_far);
                self.extend_unifier(&sides, &images, &mut found)?;
            }
            solutions = found.into_tuples();
        }
        Ok(solutions.iter().map(|images| self.fresh_bindings(&variables, images)).collect())
    }

    /// Adds the irreducible instances of `images` under which the two sides have one normal form.
    fn extend_unifier(
        &mut self,
        sides: &[TermId],
        images: &[TermId],
        found: &mut MostGeneral,
    ) -> Result<(), Stop> {
        let variables = self.variables(sides);
        for variant in self.narrow(sides, &variables)? {
            let narrowing = variables.iter().copied().zip(variant[2..].iter().copied()).collect();
            let images = self.substitute_all(images, &narrowing);
            let irreducible = &[&variant[..2], &images].concat();
            let equations = &[(variant[0], variant[1])];
            let problem = Unification { equations, irreducible, constructed: &[] };
            self.collect_instances(problem, &images, found)?;
        }
        Ok(())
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
