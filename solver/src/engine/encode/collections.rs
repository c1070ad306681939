//! The axioms of counting: what each member of a family counts at each of its slots.
//!
//! The *members* are the composites, the inclusions, and the elements that may equal a collection.
//! Leaves need no axioms. Counts are nodes, so congruence carries them across equations, and gives
//! equal elements equal counts. An element that no slot names counts zero everywhere.

use std::sync::Arc;

use varsmt_theories::{Algebra, Counting, Op, Stop, SymbolId, TermId};

use super::{Encoder, Task};
use crate::engine::lower::{count_unknown, is_positive};
use crate::engine::plan::Family;
use crate::engine::rules as rule;

impl Encoder {
    pub(super) fn is_composite(&self, algebra: &Algebra, term: TermId) -> bool {
        self.lowering
            .family_of(algebra, term)
            .is_some_and(|family| self.lowering.is_composite(algebra, &family, term))
    }

    pub(in crate::engine) fn family(&self, algebra: &Algebra, symbol: SymbolId) -> Arc<Family> {
        self.lowering.plan.family(algebra, symbol).expect("only a family has counts")
    }

    pub(super) fn describe_collection(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
    ) -> Result<(), Stop> {
        match (algebra.op(term), algebra.arguments(term)) {
            (Op::Count(symbol), &[slot, _]) => {
                return self.describe_count(algebra, symbol, term, slot);
            }
            (Op::Equal, &[a, b]) => {
                for (sum, other) in [(a, b), (b, a)] {
                    if let Some(family) = self.lowering.family_of(algebra, sum)
                        && self.lowering.is_element(algebra, &family, other)
                    {
                        self.add_member(algebra, &family, other)?;
                    }
                }
                return Ok(());
            }
            _ => {}
        }
        let Some(family) = self.lowering.family_of(algebra, term) else { return Ok(()) };
        if self.lowering.is_composite(algebra, &family, term) {
            return self.add_member(algebra, &family, term);
        }
        let identity = family.identity.and_then(|identity| algebra.head(identity));
        let can_be_empty =
            identity.is_some_and(|head| self.lowering.domain(algebra, term).contains(&head));
        if family.generators.is_some() && !can_be_empty {
            let is_not_empty = self.lowering.vector_has_size(algebra, &family, 1, term)?;
            self.axiom(rule::NOT_EMPTY, term, is_not_empty);
        }
        Ok(())
    }

    fn describe_count(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        count: TermId,
        slot: TermId,
    ) -> Result<(), Stop> {
        let family = self.family(algebra, symbol);
        if family.counting == Counting::Bag {
            let is_natural = algebra.at_most(TermId::ZERO, count);
            self.axiom(rule::NATURAL, count, is_natural);
        }
        if family.generators.is_none() {
            let is_generator = self.lowering.is_generator(algebra, &family, slot)?;
            if is_generator != TermId::TRUE {
                let occurs = is_positive(algebra, count);
                self.axiom_if(algebra, rule::GENERATOR, count, occurs, is_generator);
            }
            self.add_slot(&family, slot);
        }
        Ok(())
    }

    pub(super) fn need_inclusion(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        atom: TermId,
        value: bool,
    ) -> Result<(), Stop> {
        // Where it is false, a witness is found on demand.
        if value { self.add_member(algebra, &self.family(algebra, symbol), atom) } else { Ok(()) }
    }

    fn add_slot(&mut self, family: &Family, slot: TermId) {
        if Some(slot) != family.identity && self.slots.add((family.symbol, slot)) {
            for member in of_family(&self.members, family) {
                self.queue(Task::Count { family: family.symbol, slot, member });
            }
        }
    }

    pub(in crate::engine) fn add_member(
        &mut self,
        algebra: &mut Algebra,
        family: &Family,
        member: TermId,
    ) -> Result<(), Stop> {
        if !self.members.add((family.symbol, member)) {
            return Ok(());
        }
        let mut slots = self.lowering.fixed_slots(algebra, family)?;
        slots.extend(of_family(&self.slots, family));
        for slot in slots {
            self.queue(Task::Count { family: family.symbol, slot, member });
        }
        if family.generators.is_none() {
            self.enlist_parts(algebra, family, member);
        }
        Ok(())
    }

    /// The elements in `member` are slots, and its leaves must get their values from the counts.
    fn enlist_parts(&mut self, algebra: &Algebra, family: &Family, member: TermId) {
        let is_inclusion = matches!(algebra.op(member), Op::Included(_));
        for &sum in
            if is_inclusion { algebra.arguments(member) } else { std::slice::from_ref(&member) }
        {
            let parts = self.lowering.parts_of_sum(algebra, family, sum);
            parts.elements.into_iter().for_each(|element| self.add_slot(family, element));
            parts
                .leaves
                .into_iter()
                .chain(parts.conditions)
                .for_each(|part| self.mention(member, part));
        }
    }

    pub(super) fn count_at(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        slot: TermId,
        member: TermId,
    ) -> Result<(), Stop> {
        let family = self.family(algebra, symbol);
        if let (Op::Included(_), &[a, b]) = (algebra.op(member), algebra.arguments(member)) {
            let included = self.lowering.included_at(algebra, &family, slot, (a, b))?;
            self.axiom_if(algebra, rule::INCLUDED, member, member, included);
        } else {
            let unknown = count_unknown(algebra, &family, slot, member);
            let count = self.lowering.count(algebra, &family, slot, member)?;
            let definition = self.lowering.equate(algebra, unknown, count)?;
            self.axiom(rule::COUNT, member, definition);
            self.mention(member, unknown);
        }
        Ok(())
    }
}

fn of_family(
    terms: &crate::engine::scoped::Set<(SymbolId, TermId)>,
    family: &Family,
) -> Vec<TermId> {
    terms.keys().filter(|(symbol, _)| *symbol == family.symbol).map(|(_, term)| *term).collect()
}
