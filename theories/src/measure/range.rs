//! What the text of a weight says about its values. Each answer may allow too many.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::Monoid;
use crate::{Algebra, Counting, Integer, Op, SortId, SymbolKind, TermId};

const MOST_NUMBERS: usize = 64;
/// How many subterms are looked at. Shared ones count each time, and so a recursion ends.
const MOST_VISITS: usize = 2_000;

/// `None` if they may be many, or are no numbers.
pub(super) fn of(algebra: &Algebra, monoid: &Monoid, weight: TermId) -> Option<Vec<Integer>> {
    monoid.is_numeric(algebra).then(|| monoid.sizes(algebra, weight)).flatten()
}

impl Monoid {
    /// The integers that `weight` may be, or the sizes that it may have as a bag, in order. `None` if they may be many.
    pub fn sizes(&self, algebra: &Algebra, weight: TermId) -> Option<Vec<Integer>> {
        Survey { algebra, monoid: self, visits: MOST_VISITS }.numbers(weight).map(Vec::from_iter)
    }
}

pub(super) fn is_natural(algebra: &Algebra, monoid: &Monoid, weight: TermId) -> bool {
    let mut survey = Survey { algebra, monoid, visits: MOST_VISITS };
    monoid.is_numeric(algebra)
        && (algebra.sort_of(weight) != SortId::INT || survey.is_natural(weight))
}

struct Survey<'a> {
    algebra: &'a Algebra,
    monoid: &'a Monoid,
    visits: usize,
}

impl Survey<'_> {
    /// Terms of which `term` always equals an instance.
    fn alternatives(&mut self, term: TermId) -> Option<Vec<TermId>> {
        self.visits = self.visits.checked_sub(1)?;
        if self.algebra.op(term) == Op::Ite {
            return Some(self.algebra.arguments(term)[1..].to_vec());
        }
        let declared = self.algebra.signature.symbol(self.algebra.head(term)?);
        match declared.kind {
            SymbolKind::Guarded { .. } => Some(declared.guarded.iter().map(|r| r.result).collect()),
            SymbolKind::Operator if !declared.constructs() && !declared.axioms.has_identity() => {
                Some(declared.rules.iter().map(|rule| rule.right).collect())
            }
            _ => None,
        }
    }

    fn numbers(&mut self, term: TermId) -> Option<BTreeSet<Integer>> {
        let algebra = self.algebra;
        let mut all = BTreeSet::new();
        if let Some(number) = self.numeral(term) {
            all.insert(number);
        } else if self.monoid.is_sum(algebra, term) {
            all.insert(Integer::ZERO);
            for (part, times) in algebra.summands(term) {
                let own = crate::deep(|| self.numbers(part))?;
                all = all.iter().cartesian_product(&own).map(|(a, b)| a + &(b * &times)).collect();
                (all.len() <= MOST_NUMBERS).then_some(())?;
            }
        } else {
            for alternative in self.alternatives(term)? {
                all.extend(crate::deep(|| self.numbers(alternative))?);
            }
        }
        (all.len() <= MOST_NUMBERS).then_some(all)
    }

    fn numeral(&self, term: TermId) -> Option<Integer> {
        match self.monoid {
            Monoid::Integers => self.algebra.as_integer(term).cloned(),
            Monoid::Collection(of) if of.counting != Counting::Bag => None,
            Monoid::Collection(of) if of.identity == Some(term) => Some(Integer::ZERO),
            Monoid::Collection(of) => {
                let head =
                    self.algebra.head(term).filter(|head| of.generator_heads.contains(head))?;
                let may_vanish = self.algebra.has_rules(head)
                    || self.algebra.signature.symbol(head).axioms.has_identity();
                (!may_vanish).then_some(Integer::ONE)
            }
        }
    }

    fn is_natural(&mut self, term: TermId) -> bool {
        let algebra = self.algebra;
        let measure = algebra.head(term).and_then(|f| algebra.signature.symbol(f).measure.as_ref());
        let parts = match algebra.op(term) {
            Op::Size(..) => return true,
            Op::Integer | Op::Sum
                if algebra.multiplicities(term).iter().any(Integer::is_negative) =>
            {
                None
            }
            Op::Integer | Op::Sum => self.visits.checked_sub(1).map(|left| {
                self.visits = left;
                algebra.arguments(term).to_vec()
            }),
            _ if measure.is_some_and(|measure| measure.is_natural) => return true,
            _ => self.alternatives(term),
        };
        parts.is_some_and(|parts| {
            parts.into_iter().all(|part| crate::deep(|| self.is_natural(part)))
        })
    }
}
