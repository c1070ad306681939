//! Reads a right side as a weight plus calls, however its sums and conditionals nest.

use std::collections::BTreeMap;

use super::Monoid;
use crate::{Algebra, Integer, Op, SymbolId, TermId, deep};

/// An application of a measure, and the argument that it takes apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Call {
    pub(crate) subject: TermId,
    pub(crate) term: TermId,
}

pub(crate) struct Additive {
    pub(crate) weight: TermId,
    /// With their factors.
    pub(crate) calls: BTreeMap<Call, Integer>,
}

/// Shared subterms are read each time.
const MOST_VISITS: usize = 10_000;

impl Monoid {
    pub(super) fn is_sum(&self, algebra: &Algebra, term: TermId) -> bool {
        match self {
            Self::Integers => algebra.op(term) == Op::Sum,
            Self::Collection(of) => algebra.head(term) == Some(of.symbol),
        }
    }

    /// `subject` tells which terms are calls. No symbol of `own` may be left in the weight.
    pub(crate) fn read(
        &self,
        algebra: &mut Algebra,
        term: TermId,
        own: &[SymbolId],
        subject: &dyn Fn(&Algebra, TermId) -> Option<TermId>,
    ) -> Option<Additive> {
        let found = self.read_part(algebra, term, subject, &mut { MOST_VISITS })?;
        let is_own = |part| algebra.head(part).is_some_and(|head| own.contains(&head));
        (!algebra.contains(found.weight, |part| is_own(part) || algebra.op(part).is_binder()))
            .then_some(found)
    }

    fn read_part(
        &self,
        algebra: &mut Algebra,
        term: TermId,
        subject: &dyn Fn(&Algebra, TermId) -> Option<TermId>,
        visits: &mut usize,
    ) -> Option<Additive> {
        *visits = visits.checked_sub(1)?;
        let mut calls = BTreeMap::new();
        if let Some(subject) = subject(algebra, term) {
            calls.insert(Call { subject, term }, Integer::ONE);
            return Some(Additive { weight: self.add(algebra, []), calls });
        }
        let mut read =
            |algebra: &mut Algebra, part| deep(|| self.read_part(algebra, part, subject, visits));
        if let (Op::Ite, &[condition, then, otherwise]) =
            (algebra.op(term), algebra.arguments(term))
        {
            let (then, otherwise) = (read(algebra, then)?, read(algebra, otherwise)?);
            return Some(match then.calls == otherwise.calls {
                true => Additive {
                    weight: algebra.ite(condition, then.weight, otherwise.weight),
                    ..then
                },
                false => Additive { weight: term, calls },
            });
        }
        if !self.is_sum(algebra, term) {
            return Some(Additive { weight: term, calls });
        }
        let mut weights = Vec::new();
        for (part, times) in algebra.summands(term) {
            let found = read(algebra, part)?;
            for (call, factor) in found.calls {
                *calls.entry(call).or_default() += &(&factor * &times);
            }
            weights.push((found.weight, times));
        }
        calls.retain(|_, factor: &mut Integer| !factor.is_zero());
        Some(Additive { weight: self.add(algebra, weights), calls })
    }
}

impl Additive {
    /// The calls by position, if each is on one of `fields`, once, and nothing else depends on that field.
    /// Their other arguments are among `others`, or ground.
    pub(crate) fn on_fields(
        &self,
        algebra: &Algebra,
        fields: &[TermId],
        others: &[TermId],
    ) -> Option<Vec<(usize, TermId)>> {
        let mut calls = Vec::new();
        for (&Call { subject, term }, factor) in &self.calls {
            let mut rest = algebra.arguments(term).iter().filter(|&&part| part != subject);
            let is_plain = factor.is_one()
                && rest.clone().count() + 1 == algebra.arguments(term).len()
                && rest.all(|part| algebra.is_ground(*part) || others.contains(part))
                && !algebra.occurs(subject, self.weight);
            let position = fields.iter().position(|&field| field == subject)?;
            let is_first = calls.iter().all(|&(earlier, _)| earlier != position);
            calls.push((is_plain && is_first).then_some((position, term))?);
        }
        calls.sort_unstable();
        Some(calls)
    }
}
