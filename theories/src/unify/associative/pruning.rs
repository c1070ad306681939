//! Choices that would make a term reducible which must not be, seen before their cases are listed.

use super::Problem;
use crate::shape::Multiset;
use crate::unify::identity::escapes;
use crate::{Algebra, Integer, Stop, Substitution, TermId};

impl Problem {
    /// Whether `holder` cannot have `atom`, neither alone nor in a longer sum. In a group, no
    /// inverse can go below an inverse.
    pub(super) fn rejects(
        &self,
        algebra: &mut Algebra,
        holder: TermId,
        atom: TermId,
    ) -> Result<bool, Stop> {
        let Some(rest) = self.rest.filter(|_| algebra.is_variable(holder)) else {
            return Ok(false);
        };
        if let Some(&known) = self.rejections.borrow().get(&(holder, atom)) {
            return Ok(known);
        }
        let around = self.irreducible.iter().copied().filter(|&term| algebra.occurs(holder, term));
        let around: Vec<TermId> = around.collect();
        let mut rejects = !around.is_empty();
        for content in [atom, algebra.apply(self.symbol, &[atom, rest])] {
            if rejects {
                let instances =
                    algebra.substitute_all(&around, &Substitution::from_iter([(holder, content)]));
                rejects = escapes(algebra, &instances)?.is_some_and(|ways| ways.is_empty());
            }
        }
        self.rejections.borrow_mut().insert((holder, atom), rejects);
        Ok(rejects)
    }

    /// Whether some context is reducible by what the holders have so far, with `counts` new among it.
    pub(super) fn is_spoilt(
        &self,
        algebra: &mut Algebra,
        contents: &[Multiset],
        counts: &[Integer],
    ) -> Result<bool, Stop> {
        let position = |term: &TermId| self.holders.iter().position(|holder| holder == term);
        for context in self.contexts.iter().filter(|_| self.rest.is_some()) {
            if !context
                .iter()
                .filter_map(|(term, _)| position(term))
                .any(|at| !counts[at].is_zero())
            {
                continue;
            }
            let mut summands = Multiset::new();
            for (term, times) in context {
                match position(term) {
                    Some(at) => summands.extend(contents[at].iter().map(|(t, n)| (*t, n * times))),
                    None => summands.push((*term, times.clone())),
                }
            }
            let part = algebra.apply_counted(self.symbol, summands);
            if escapes(algebra, &[part])?.is_some_and(|ways| ways.is_empty()) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Whether a context becomes reducible if the holders get `counts` of `term`, which `equal` also are.
    pub(super) fn repeats_too_often(
        &self,
        algebra: &mut Algebra,
        term: TermId,
        equal: &[TermId],
        counts: &[Integer],
    ) -> Result<bool, Stop> {
        let copies_in = |context: &Multiset| {
            context.iter().fold(Integer::ZERO, |total, (summand, times)| {
                match self.holders.iter().position(|holder| holder == summand) {
                    Some(holder) => &total + &(times * &counts[holder]),
                    None if equal.contains(summand) => &total + times,
                    None => total,
                }
            })
        };
        let most = self.contexts.iter().map(copies_in).max().unwrap_or_default();
        if most <= Integer::ONE {
            return Ok(false);
        }
        let copies = algebra.apply_counted(self.symbol, [(term, most.clone())]);
        let Some(result) = algebra.rewrite_at_top(copies)? else { return Ok(false) };
        // An identity inside `term` can leave a step with nothing to change, unless it shortens the sum.
        let summands = algebra.flatten(self.symbol, result);
        let length = summands.iter().fold(Integer::ZERO, |length, (_, count)| &length + count);
        Ok(length < most || !algebra.contains(term, |part| algebra.axioms_of(part).has_identity()))
    }
}
