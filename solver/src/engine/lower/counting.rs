//! Collections as counts. A *slot* is a core term for a generator, at which counts are taken.
//!
//! To a family, a term of its sort is an *element* (never a sum), a *composite* (its counts follow
//! from those of its arguments), or a *leaf* (its counts are unknowns, `Op::Count`).

use std::sync::Arc;

use varsmt_theories::{Algebra, Counting, Integer, Op, SortId, Stop, SymbolId, TermId, deep};

use super::Lowering;
use crate::engine::plan::{Family, fields, reaches};

/// What a collection is made of, below all its composites.
#[derive(Default)]
pub(in crate::engine) struct Parts {
    pub(in crate::engine) elements: Vec<TermId>,
    pub(in crate::engine) leaves: Vec<TermId>,
    /// Of the `ite`s on the way.
    pub(in crate::engine) conditions: Vec<TermId>,
}

impl Lowering {
    pub(in crate::engine) fn parts_of_sum(
        &mut self,
        algebra: &Algebra,
        family: &Family,
        term: TermId,
    ) -> Parts {
        let mut parts = Parts::default();
        algebra.walk(&[term], |part| {
            match algebra.sort_of(part) {
                SortId::INT => {}
                SortId::BOOL => parts.conditions.push(part),
                _ if self.is_element(algebra, family, part) => parts.elements.push(part),
                _ if self.is_composite(algebra, family, part) => return true,
                _ => parts.leaves.push(part),
            }
            false
        });
        parts
    }

    /// The family in which `term` is a leaf or a composite.
    pub(in crate::engine) fn family_of(
        &self,
        algebra: &Algebra,
        term: TermId,
    ) -> Option<Arc<Family>> {
        let family = self.plan.family_of_sort(algebra, algebra.sort_of(term))?;
        (!matches!(algebra.op(term), Op::Witness(_)) && self.constructor(algebra, term).is_none())
            .then_some(family)
    }

    /// Its value is a generator of `family`, or the identity.
    pub(in crate::engine) fn is_element(
        &mut self,
        algebra: &Algebra,
        family: &Family,
        term: TermId,
    ) -> bool {
        let identity = family.identity.and_then(|identity| algebra.head(identity));
        let is_single = |head: &SymbolId| {
            Some(*head) == identity || family.generator_heads.binary_search(head).is_ok()
        };
        self.domain(algebra, term).iter().rev().all(is_single)
    }

    /// For a term that is not an element.
    pub(in crate::engine) fn is_composite(
        &self,
        algebra: &Algebra,
        family: &Family,
        term: TermId,
    ) -> bool {
        match algebra.op(term) {
            Op::Apply(symbol) | Op::Difference(symbol) | Op::Share(symbol) => {
                symbol == family.symbol
            }
            // A raw branch is no value where it is not taken, so it must not become a slot.
            Op::Ite => !algebra
                .arguments(term)
                .iter()
                .any(|&branch| matches!(algebra.op(branch), Op::Raw(_))),
            _ => false,
        }
    }

    /// The sum of core terms. Without an identity, it must not come to nothing.
    pub(super) fn sum(
        &self,
        algebra: &mut Algebra,
        family: &Family,
        summands: &[(TermId, Integer)],
    ) -> TermId {
        let mut add_up = |summands: Vec<(TermId, Integer)>| match family.identity {
            Some(identity) if summands.is_empty() => (identity, Vec::new()),
            _ => {
                let sum = algebra.apply_counted(family.symbol, summands);
                (sum, algebra.flatten(family.symbol, sum))
            }
        };
        let (sum, flat) = add_up(
            summands.iter().filter(|(term, _)| Some(*term) != family.identity).cloned().collect(),
        );
        let reduced = flat.into_iter().filter_map(|(term, count)| {
            let stays =
                family.counting == Counting::Set || count.rem_euclid(&Integer::from(2)).is_one();
            stays.then_some((term, Integer::ONE))
        });
        if family.counting == Counting::Bag { sum } else { add_up(reduced.collect()).0 }
    }

    /// The slots of a family with few generators.
    pub(in crate::engine) fn fixed_slots(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
    ) -> Result<Vec<TermId>, Stop> {
        family.generators.iter().flatten().map(|&value| self.lower_value(algebra, value)).collect()
    }

    /// A normal form needs no case split.
    pub(in crate::engine) fn lower_value(
        &mut self,
        algebra: &mut Algebra,
        value: TermId,
    ) -> Result<TermId, Stop> {
        let head = algebra.head(value).filter(|&head| {
            algebra.has_rules(head)
                && !algebra.axioms_of(value).associative
                && !self.goes_to_reference(algebra, head)
        });
        let Some(head) = head else { return self.lower(algebra, value) };
        let mut arguments = algebra.copy_arguments(value);
        for argument in &mut arguments {
            *argument = deep(|| self.lower_value(algebra, *argument))?;
        }
        Ok(self.construct(algebra, head, &arguments))
    }

    /// How often `slot` occurs in `term`: an integer in a bag, and otherwise a formula.
    pub(in crate::engine) fn count(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        slot: TermId,
        term: TermId,
    ) -> Result<TermId, Stop> {
        let key = (family.symbol, slot, term);
        if let Some(&count) = self.counts.get(&key) {
            return Ok(count);
        }
        algebra.budget.spend(2)?;
        let count = if self.is_element(algebra, family, term) {
            let same =
                [self.equate(algebra, slot, term)?, self.is_generator(algebra, family, term)?];
            let same = algebra.and(&same);
            if family.counting == Counting::Bag {
                algebra.ite(same, TermId::ONE, TermId::ZERO)
            } else {
                same
            }
        } else if self.is_composite(algebra, family, term) {
            deep(|| self.count_composite(algebra, family, slot, term))?
        } else {
            count_unknown(algebra, family, slot, term)
        };
        self.counts.insert(key, count);
        Ok(count)
    }

    /// That an element, or a sum, is not the identity.
    pub(in crate::engine) fn is_generator(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        element: TermId,
    ) -> Result<TermId, Stop> {
        let is_identity = match family.identity {
            Some(identity) => self.equate(algebra, element, identity)?,
            None => TermId::FALSE,
        };
        Ok(algebra.not(is_identity))
    }

    fn count_composite(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        slot: TermId,
        term: TermId,
    ) -> Result<TermId, Stop> {
        let mut counts = algebra.copy_arguments(term);
        for count in &mut counts {
            if !matches!(algebra.sort_of(*count), SortId::BOOL | SortId::INT) {
                *count = self.count(algebra, family, slot, *count)?;
            }
        }
        Ok(match (algebra.op(term), family.counting, &counts[..]) {
            (Op::Ite, _, &[condition, then, otherwise]) => algebra.ite(condition, then, otherwise),
            (Op::Share(_), _, &[count, divisor]) => algebra.div(count, divisor),
            (Op::Difference(_), Counting::Bag, &[a, b]) => {
                let (is_covered, excess) = (algebra.at_most(b, a), algebra.minus(a, b));
                algebra.ite(is_covered, excess, TermId::ZERO)
            }
            (Op::Difference(_), _, &[a, b]) => {
                let absent = algebra.not(b);
                algebra.and(&[a, absent])
            }
            (_, Counting::Bag, _) => {
                let factors = algebra.multiplicities(term).to_vec();
                algebra.sum(counts.iter().copied().zip(factors))
            }
            (_, Counting::Set, _) => algebra.or(&counts),
            (_, Counting::Parity, _) => {
                let is_odd = algebra
                    .multiplicities(term)
                    .iter()
                    .map(|times| times.rem_euclid(&2.into()).is_one());
                let odd: Vec<TermId> =
                    counts.iter().zip(is_odd).filter_map(|(&c, odd)| odd.then_some(c)).collect();
                odd.into_iter().fold(TermId::FALSE, |parity, count| algebra.unequal(parity, count))
            }
        })
    }

    /// That `slot` occurs in `term`.
    pub(in crate::engine) fn occurs(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        slot: TermId,
        term: TermId,
    ) -> Result<TermId, Stop> {
        let count = self.count(algebra, family, slot, term)?;
        Ok(is_positive(algebra, count))
    }

    /// That `a` counts no more than `b` at `slot`.
    pub(in crate::engine) fn included_at(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        slot: TermId,
        (a, b): (TermId, TermId),
    ) -> Result<TermId, Stop> {
        let (a, b) = (self.count(algebra, family, slot, a)?, self.count(algebra, family, slot, b)?);
        Ok(match family.counting {
            Counting::Bag if a == TermId::ZERO => TermId::TRUE,
            Counting::Bag => algebra.at_most(a, b),
            _ => algebra.implies(a, b),
        })
    }

    /// That `a` and `b` count the same at `slot`.
    pub(in crate::engine) fn agree_at(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        slot: TermId,
        (a, b): (TermId, TermId),
    ) -> Result<TermId, Stop> {
        let (a, b) = (self.count(algebra, family, slot, a)?, self.count(algebra, family, slot, b)?);
        self.equate(algebra, a, b)
    }

    pub(in crate::engine) fn equate_vectors(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        a: TermId,
        b: TermId,
    ) -> Result<TermId, Stop> {
        let mut equations = Vec::new();
        for slot in self.fixed_slots(algebra, family)? {
            equations.push(self.agree_at(algebra, family, slot, (a, b))?);
        }
        Ok(algebra.and(&equations))
    }

    /// That `sum` equals `other`, if `agree` says that their counts do. A raw term that is no value
    /// has no generator in it, and yet is not the identity.
    pub(in crate::engine) fn equal_by_counts(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        agree: TermId,
        (sum, other): (TermId, TermId),
    ) -> Result<TermId, Stop> {
        let Op::Raw(_) = algebra.op(other) else { return Ok(agree) };
        let has_generator = self.is_generator(algebra, family, sum)?;
        Ok(algebra.and(&[agree, has_generator]))
    }

    /// That `a` is a part of `b`, in a family of bags or sets.
    pub(super) fn included(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        a: TermId,
        b: TermId,
    ) -> Result<TermId, Stop> {
        let (inner, outer) = (algebra.flatten(family.symbol, a), algebra.flatten(family.symbol, b));
        let is_covered = |(term, count): &(TermId, Integer)| {
            let found = outer.binary_search_by_key(term, |(other, _)| *other);
            Some(*term) == family.identity
                || found.is_ok_and(|position| *count <= outer[position].1)
        };
        if inner.iter().all(is_covered) {
            return Ok(TermId::TRUE);
        }
        let slots = if family.generators.is_some() {
            self.fixed_slots(algebra, family)?
        } else if inner.iter().all(|&(term, _)| self.is_element(algebra, family, term)) {
            inner.iter().map(|&(term, _)| term).collect()
        } else {
            return Ok(algebra.make(Op::Included(family.symbol), SortId::BOOL, &[a, b]));
        };
        let mut conditions = Vec::new();
        for slot in slots {
            conditions.push(self.included_at(algebra, family, slot, (a, b))?);
        }
        Ok(algebra.and(&conditions))
    }

    /// That a term of a family with few generators has at least `size` of them.
    pub(in crate::engine) fn vector_has_size(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        size: i64,
        term: TermId,
    ) -> Result<TermId, Stop> {
        let mut counts = Vec::new();
        for slot in self.fixed_slots(algebra, family)? {
            counts.push(self.count(algebra, family, slot, term)?);
        }
        if family.counting == Counting::Bag {
            let total = algebra.sum(counts.into_iter().map(|count| (count, Integer::ONE)));
            let size = algebra.integer(size.into());
            return Ok(algebra.at_most(size, total));
        }
        Ok(at_least(algebra, size as usize, &counts))
    }

    pub(super) fn vector_has_head(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        head: SymbolId,
        term: TermId,
    ) -> Result<TermId, Stop> {
        if head == family.symbol {
            return self.vector_has_size(algebra, family, 2, term);
        }
        let mut equations = Vec::new();
        for &value in family.generators.iter().flatten() {
            if algebra.head(value) == Some(head) {
                let generator = self.lower_value(algebra, value)?;
                equations.push(self.equate(algebra, term, generator)?);
            }
        }
        Ok(algebra.or(&equations))
    }

    /// A fresh term that can be any generator of a family that has some.
    pub(in crate::engine) fn witness(&mut self, algebra: &mut Algebra, family: &Family) -> TermId {
        let sorts: Vec<SortId> = algebra.signature.sorts_within(family.sort).collect();
        if let Some(&sort) =
            sorts.iter().find(|&&sort| *self.heads(algebra, sort) == family.generator_heads)
        {
            return algebra.fresh_skolem(sort);
        }
        // Fields that are collections would all be empty, and need witnesses of their own to differ.
        let has_counts = |sort| !self.plan.families(algebra, sort).is_empty();
        if let [head] = family.generator_heads[..]
            && algebra.signature.symbol(head).is_free_constructor()
            && !fields(algebra, head).any(|field| reaches(algebra, field, has_counts))
        {
            let sorts = algebra.signature.symbol(head).sole_rank().arguments.clone();
            let arguments: Vec<TermId> =
                sorts.into_iter().map(|sort| algebra.fresh_skolem(sort)).collect();
            return algebra.apply(head, &arguments);
        }
        let name = algebra.fresh_skolem(SortId::BOOL);
        algebra.make(Op::Witness(family.symbol), family.sort, &[name])
    }
}

/// The count as a node of the e-graph, whatever `term` is.
pub(in crate::engine) fn count_unknown(
    algebra: &mut Algebra,
    family: &Family,
    slot: TermId,
    term: TermId,
) -> TermId {
    let sort = if family.counting == Counting::Bag { SortId::INT } else { SortId::BOOL };
    algebra.make(Op::Count(family.symbol), sort, &[slot, term])
}

pub(in crate::engine) fn is_positive(algebra: &mut Algebra, count: TermId) -> TermId {
    if algebra.sort_of(count) == SortId::INT { algebra.at_most(TermId::ONE, count) } else { count }
}

/// That `size` or more of the formulas hold, by a sequential counter.
pub(in crate::engine) fn at_least(
    algebra: &mut Algebra,
    size: usize,
    formulas: &[TermId],
) -> TermId {
    let mut reached = vec![TermId::FALSE; size + 1];
    reached[0] = TermId::TRUE;
    for &formula in formulas {
        for count in (1..=size).rev() {
            let reached_here = algebra.and(&[reached[count - 1], formula]);
            reached[count] = algebra.or(&[reached[count], reached_here]);
        }
    }
    reached[size]
}
