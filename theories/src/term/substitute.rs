//! Rebuilding terms over new arguments, substitution, and walks over subterms.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::{Op, TermId};
use crate::{Algebra, OrderedMap, deep};

/// From variables to terms. All the replacements happen at once.
pub type Substitution = OrderedMap<TermId, TermId>;

/// The results of one substitution so far. A large table would be read all over, so an array takes the rest.
#[derive(Default)]
struct Done {
    few: FxHashMap<TermId, TermId>,
    /// By id. A result that is `TermId::TRUE` stays in the table.
    many: Vec<u32>,
}

impl Done {
    const FEW: usize = 1 << 14;

    #[inline]
    fn get(&self, term: TermId) -> Option<TermId> {
        let listed = self.many.get(term.index()).filter(|&&id| id != 0);
        listed.map(|&id| TermId(id)).or_else(|| self.few.get(&term).copied())
    }

    #[inline]
    fn insert(&mut self, term: TermId, result: TermId, terms: usize) {
        if self.few.len() == Self::FEW && self.many.is_empty() {
            self.many = vec![0; terms];
        }
        match self.many.get_mut(term.index()) {
            Some(place) if result != TermId::TRUE => *place = result.0,
            _ => drop(self.few.insert(term, result)),
        }
    }
}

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
        let Some(&newest) = substitution.keys().max() else { return term };
        self.substitute_shared(term, (substitution, newest), &mut Done::default())
    }

    fn substitute_shared(
        &mut self,
        term: TermId,
        (substitution, newest): (&Substitution, TermId),
        done: &mut Done,
    ) -> TermId {
        // So an outer variable costs nothing in the nested binders that do not mention it.
        if self.has_only_newer_variables(term, newest) {
            return term;
        }
        if self.is_variable(term) {
            return substitution.get(&term).copied().unwrap_or(term);
        }
        if let Some(result) = done.get(term) {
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
                *argument = self.substitute_shared(*argument, (substitution, newest), done);
            }
            self.with_arguments(term, &arguments)
        });
        done.insert(term, result, self.term_count());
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
