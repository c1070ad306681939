//! Rebuilding terms over new arguments, substitution, and walks over subterms.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Op, TermId};
use crate::{Algebra, OrderedMap, deep};

/// From variables to terms. All the replacements happen at once.
pub type Substitution = OrderedMap<TermId, TermId>;

impl Algebra {
    /// `term` with other arguments, position by position, in canonical form.
    pub fn with_arguments(&mut self, term: TermId, arguments: &[TermId]) -> TermId {
        if self.arguments(term) == arguments {
            return term;
        }
        let counted = |algebra: &Self| -> Vec<_> {
            arguments.iter().copied().zip(algebra.multiplicities(term).iter().cloned()).collect()
        };
        match (self.op(term), arguments) {
            (Op::Apply(symbol), _) if self.multiplicities(term).is_empty() => {
                self.apply(symbol, arguments)
            }
            (Op::Apply(symbol), _) => self.apply_counted(symbol, counted(self)),
            (Op::Sum, _) => self.sum(counted(self)),
            (Op::RealSum, _) => {
                let factors = self.linear_parts(term).map(|(_, factor)| factor);
                let parts: Vec<_> = arguments.iter().copied().zip(factors).collect();
                self.linear(self.sort_of(term), parts)
            }
            (Op::Ratio, &[a, b]) => self.ratio(a, b),
            (Op::Floor, &[a]) => self.floor(a),
            (Op::Lambda, &[body, index]) => self.lambda(self.sort_of(term), index, body),
            (Op::IsSort(sort), &[a]) => self.is_sort(sort, a),
            (Op::ToSort, &[a]) => self.to_sort(self.sort_of(term), a),
            (Op::Not, &[a]) => self.not(a),
            (Op::And, _) => self.and(arguments),
            (Op::Or, _) => self.or(arguments),
            (Op::Equal, &[a, b]) => self.equal(a, b),
            (Op::Ite, &[a, b, c]) => self.ite(a, b, c),
            (Op::Product, &[a, b]) => self.product(a, b),
            (Op::Div, &[a, b]) => self.div(a, b),
            (Op::Mod, &[a, b]) => self.modulo(a, b),
            (Op::AtMost, &[a, b]) => self.at_most(a, b),
            (Op::Bv(op), _) => self.bv(op, arguments),
            (Op::Forall, &[body, ..]) if self.is_ground(body) => body,
            (op, _) => self.make(op, self.sort_of(term), arguments),
        }
    }

    /// Replaces free variables, in time linear in the shared size of `term`.
    ///
    /// Each binder has variables of its own, so nothing can be captured.
    pub fn substitute(&mut self, term: TermId, substitution: &Substitution) -> TermId {
        self.substitute_shared(term, substitution, &mut FxHashMap::default())
    }

    fn substitute_shared(
        &mut self,
        term: TermId,
        substitution: &Substitution,
        done: &mut FxHashMap<TermId, TermId>,
    ) -> TermId {
        if self.is_ground(term) {
            return term;
        }
        if self.is_variable(term) {
            return substitution.get(&term).copied().unwrap_or(term);
        }
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let result = deep(|| {
            // A macro that is applied to itself nests one binder inside its own copy.
            if self.op(term).is_binder() {
                let (_, bound, _) = self.quantifier(term);
                if bound.iter().any(|variable| substitution.contains_key(variable)) {
                    let mut free = substitution.clone();
                    free.retain(|variable, _| !bound.contains(variable));
                    return self.substitute(term, &free);
                }
            }
            let mut arguments = self.copy_arguments(term);
            for argument in &mut arguments {
                *argument = self.substitute_shared(*argument, substitution, done);
            }
            self.with_arguments(term, &arguments)
        });
        done.insert(term, result);
        result
    }

    /// Each subterm of `roots` once, parents first and left to right. `enter` says whether to go below one.
    pub fn walk(&self, roots: &[TermId], mut enter: impl FnMut(TermId) -> bool) {
        let mut seen = FxHashSet::default();
        let mut pending: SmallVec<[TermId; 16]> = roots.iter().rev().copied().collect();
        while let Some(term) = pending.pop() {
            if seen.insert(term) && enter(term) {
                pending.extend(self.arguments(term).iter().rev().copied());
            }
        }
    }

    /// All the subterms of `roots` in order of id, so arguments before their parents.
    pub fn subterms(&self, roots: &[TermId]) -> Vec<TermId> {
        let mut subterms = Vec::new();
        self.walk(roots, |term| {
            subterms.push(term);
            true
        });
        subterms.sort_unstable();
        subterms
    }

    /// Whether some subterm of `term`, or `term` itself, passes `test`.
    pub fn contains(&self, term: TermId, mut test: impl FnMut(TermId) -> bool) -> bool {
        let mut found = false;
        self.walk(&[term], |subterm| {
            found = found || test(subterm);
            !found
        });
        found
    }

    /// The variables of `terms`, bound ones included, in order of first occurrence.
    pub fn variables(&self, terms: &[TermId]) -> Vec<TermId> {
        let mut variables = Vec::new();
        self.walk(terms, |term| {
            if self.is_variable(term) {
                variables.push(term);
            }
            !self.is_ground(term)
        });
        variables
    }
}
