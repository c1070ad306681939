//! Matching under an associative and commutative symbol: the forced steps, and the atoms.

use super::{Goals, Matcher, Pair};
use crate::shape::Multiset;
use crate::{Algebra, Integer, Search, Stop, SymbolId, TermId};

/// The patterns must add up to the subjects.
#[derive(Clone)]
pub(super) struct Sum {
    pub(super) symbol: SymbolId,
    pub(super) patterns: Multiset,
    pub(super) subjects: Multiset,
    /// Some subjects may be left over. At most one sum of a problem is open.
    pub(super) open: bool,
}

impl Sum {
    pub(super) fn new(algebra: &Algebra, symbol: SymbolId, pair: Pair, open: bool) -> Self {
        let (patterns, subjects) = (algebra.summands(pair.0), algebra.flatten(symbol, pair.1));
        Self { symbol, patterns, subjects, open }
    }

    /// How many copies of `subject` are left.
    pub(super) fn available(&self, subject: TermId) -> Integer {
        let found = self.subjects.binary_search_by_key(&subject, |(term, _)| *term);
        found.map_or(Integer::ZERO, |position| self.subjects[position].1.clone())
    }

    /// Takes `times` copies of `value` from the subjects. False if they lack them.
    fn take(&mut self, algebra: &Algebra, value: TermId, times: &Integer) -> bool {
        for (term, count) in algebra.flatten(self.symbol, value) {
            let Ok(position) = self.subjects.binary_search_by_key(&term, |(term, _)| *term) else {
                return false;
            };
            self.subjects[position].1 -= &(&count * times);
            if self.subjects[position].1.is_negative() {
                return false;
            }
        }
        self.subjects.retain(|(_, count)| !count.is_zero());
        true
    }

    /// Without an identity, each pattern needs a subject that occurs often enough.
    fn is_too_small(&self, algebra: &Algebra) -> bool {
        let largest = |terms: &Multiset| terms.iter().map(|(_, count)| count).max().cloned();
        !algebra.signature.symbol(self.symbol).axioms.has_identity()
            && largest(&self.patterns) > largest(&self.subjects)
    }

    /// The term of which the subjects are `times` copies.
    fn divide(&self, algebra: &mut Algebra, times: &Integer) -> Option<TermId> {
        if !self.subjects.iter().all(|(_, count)| count.rem_euclid(times).is_zero()) {
            return None;
        }
        let shares = self.subjects.iter().map(|(term, count)| (*term, count.div_euclid(times)));
        Some(algebra.apply_counted(self.symbol, shares))
    }
}

impl Matcher<'_> {
    /// Cancels the patterns whose values are known, and finishes sums that leave no choice.
    pub(super) fn reduce_sums(
        &mut self,
        algebra: &mut Algebra,
        goals: &mut Goals,
    ) -> Result<bool, Stop> {
        for index in (0..goals.sums.len()).rev() {
            let sum = &mut goals.sums[index];
            algebra.budget.spend(1 + sum.subjects.len() as u64 / 8)?;
            if !self.cancel_known(algebra, sum) || sum.is_too_small(algebra) {
                return Ok(false);
            }
            match &sum.patterns[..] {
                [] if sum.open => goals.leftover = std::mem::take(&mut sum.subjects),
                [] if sum.subjects.is_empty() => {}
                [] => return Ok(false),
                [(pattern, times)] if !sum.open => match sum.divide(algebra, times) {
                    Some(share) => goals.pairs.push((*pattern, share)),
                    None => return Ok(false),
                },
                _ => continue,
            }
            goals.sums.swap_remove(index);
        }
        Ok(true)
    }

    fn cancel_known(&self, algebra: &Algebra, sum: &mut Sum) -> bool {
        for index in (0..sum.patterns.len()).rev() {
            let pattern = sum.patterns[index].0;
            let ground = algebra.is_ground(pattern).then_some(pattern);
            if let Some(value) = ground.or_else(|| self.bindings.get(&pattern).copied()) {
                let (_, times) = sum.patterns.remove(index);
                if !sum.take(algebra, value, &times) {
                    return false;
                }
            }
        }
        true
    }

    /// Places an atom if there is one, preferring those with structure, and else shares out the subjects.
    pub(super) fn split_sums(&mut self, algebra: &mut Algebra, mut goals: Goals) -> Search {
        let atoms = goals.sums.iter().enumerate().flat_map(|(index, sum)| {
            let patterns = sum.patterns.iter().enumerate();
            patterns.map(move |(position, &(pattern, _))| (index, position, sum, pattern))
        });
        let best = atoms
            .filter(|&(_, _, sum, pattern)| algebra.is_atom(sum.symbol, pattern))
            .min_by_key(|&(_, _, sum, atom)| (!algebra.is_rigid(atom), sum.subjects.len()));
        let Some((index, position, ..)) = best else { return self.distribute(algebra, goals) };
        let (atom, times) = goals.sums[index].patterns.remove(position);
        let sum = &goals.sums[index];
        let frequent = sum.subjects.iter().filter(|(_, count)| *count >= times);
        let identity = algebra.signature.symbol(sum.symbol).axioms.left_identity;
        for subject in frequent.map(|(subject, _)| *subject).chain(identity) {
            algebra.budget.tick()?;
            let plausible = if algebra.is_rigid(atom) {
                algebra.op(atom) == algebra.op(subject)
            } else {
                algebra.fits(subject, atom)
            };
            if plausible {
                let mut goals = goals.clone();
                goals.sums[index].take(algebra, subject, &times);
                goals.pairs.push((atom, subject));
                self.solve(algebra, goals)?;
            }
        }
        Ok(())
    }
}
