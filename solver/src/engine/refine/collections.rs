//! Lemmas about commutative constructors and collections, and the values of collections.

use std::sync::Arc;

use varsmt_theories::{Counting, Integer, Op, OrderedMap, Stop, SymbolId, TermId};

use super::{Candidate, ClassId};
use crate::engine::egraph::Kind;
use crate::engine::gate::Evidence;
use crate::engine::plan::Family;
use crate::engine::rules as rule;

impl Candidate<'_> {
    /// Equal unordered pairs have equal arguments, in one order or the other.
    pub(super) fn check_unordered(&mut self) -> Result<(), Stop> {
        for class in 0..self.classes.all.len() {
            let is_pair = |this: &Self, term| {
                this.encoder.theories.egraph.kind(this.node(term)) == Kind::Unordered
            };
            let Some(first) =
                self.classes.all[class].constructor.filter(|&term| is_pair(self, term))
            else {
                continue;
            };
            let parts = |this: &Self, pair: TermId| {
                let [a, b] =
                    [0, 1].map(|position| this.class(this.algebra.arguments(pair)[position]));
                (a.min(b), a.max(b))
            };
            for other in self.members(class) {
                if let Some(head) = self.encoder.lowering.constructor(self.algebra, other)
                    && parts(self, other) != parts(self, first)
                {
                    let equation = self.algebra.equal(first, other);
                    let same_parts =
                        self.encoder.lowering.equate_arguments(self.algebra, head, first, other)?;
                    self.encoder.axiom_if(
                        self.algebra,
                        rule::UNORDERED,
                        other,
                        equation,
                        same_parts,
                    );
                }
            }
        }
        Ok(())
    }

    /// A false inclusion has a witness, and whatever equals a collection has counts or a known head.
    pub(super) fn check_collections(&mut self) -> Result<(), Stop> {
        if !self.encoder.lowering.plan.has_families() {
            return Ok(());
        }
        for &term in self.relevancy.terms() {
            if let (Op::Included(symbol), &[a, b]) =
                (self.algebra.op(term), self.algebra.arguments(term))
                && !self.encoder.holds(term)
                && self.encoder.refined.add(term)
            {
                let family = self.encoder.family(self.algebra, symbol);
                let witness = self.encoder.lowering.witness(self.algebra, &family);
                let fits =
                    self.encoder.lowering.included_at(self.algebra, &family, witness, (a, b))?;
                let lemma = self.algebra.implies(fits, term);
                let evidence = Evidence::Witnesses { fresh: vec![witness], among: vec![a] };
                self.encoder.axiom_by(rule::NOT_INCLUDED, term, lemma, evidence);
            }
        }
        for class in 0..self.classes.all.len() {
            for family in self.families(class) {
                for member in self.members(class) {
                    if self.encoder.lowering.is_element(self.algebra, &family, member) {
                        self.encoder.add_member(self.algebra, &family, member)?;
                    } else if !self.belongs(&family, member) {
                        self.encoder.split(self.algebra, member);
                    }
                }
            }
        }
        Ok(())
    }

    /// `term` is a leaf or a composite of `family`.
    pub(super) fn belongs(&self, family: &Family, term: TermId) -> bool {
        self.encoder
            .lowering
            .family_of(self.algebra, term)
            .is_some_and(|own| own.symbol == family.symbol)
    }

    /// The families that members of `class` belong to.
    pub(super) fn families(&self, class: ClassId) -> Vec<Arc<Family>> {
        let mut families: Vec<Arc<Family>> = Vec::new();
        if !self.encoder.lowering.plan.families(self.algebra, self.sort(class)).is_empty() {
            for &member in &self.classes.all[class].members {
                let family = self.encoder.lowering.family_of(self.algebra, member);
                families.extend(
                    family.filter(|family| {
                        families.iter().all(|known| known.symbol != family.symbol)
                    }),
                );
            }
        }
        families
    }

    /// The family whose counts make the value of `class`: none of its members is known to be an element.
    pub(super) fn counting_family(&mut self, class: ClassId) -> Option<Arc<Family>> {
        let members = self.members(class);

        self.families(class).into_iter().find(|family| {
            !members
                .iter()
                .any(|&member| self.encoder.lowering.is_element(self.algebra, family, member))
        })
    }

    /// How often the slot of this `Op::Count` occurs.
    pub(super) fn multiplicity(&self, count: TermId) -> Integer {
        match self.algebra.sort_of(count) {
            varsmt_theories::SortId::INT => self.encoder.theories.integer_value(count),
            _ => i64::from(self.encoder.holds(count)).into(),
        }
    }

    /// The counts of `class` in a family that are not zero.
    pub(super) fn occurrences(&self, class: ClassId, family: SymbolId) -> Vec<TermId> {
        let occurs = |&count: &TermId| {
            self.algebra.op(count) == Op::Count(family) && self.multiplicity(count).is_positive()
        };
        self.classes.all[class].reads.iter().copied().filter(occurs).collect()
    }

    /// `None`, with a lemma queued, if it is empty and must not be.
    pub(super) fn collection_value(
        &mut self,
        class: ClassId,
        family: &Family,
    ) -> Result<Option<TermId>, Stop> {
        let mut summands = OrderedMap::default();
        for count in self.occurrences(class, family.symbol) {
            summands.insert(self.value(self.algebra.arguments(count)[0]), self.multiplicity(count));
        }
        if !summands.is_empty() {
            return Ok(Some(self.algebra.apply_counted(family.symbol, summands)));
        }
        if family.identity.is_none()
            && let Some(member) =
                self.members(class).into_iter().find(|&member| self.belongs(family, member))
        {
            let witness = self.encoder.lowering.witness(self.algebra, family);
            let occurs = self.encoder.lowering.occurs(self.algebra, family, witness, member)?;
            let evidence = Evidence::Witnesses { fresh: vec![witness], among: vec![member] };
            self.encoder.axiom_by(rule::NOT_EMPTY, member, occurs, evidence);
        }
        Ok(family.identity)
    }

    /// Where `tester` says that a term is a sum, it has two elements.
    pub(super) fn require_two_elements(
        &mut self,
        tester: TermId,
        family: &Family,
    ) -> Result<(), Stop> {
        let of = self.algebra.arguments(tester)[0];
        let sum = self.encoder.lowering.cast(self.algebra, of, family.sum_sort);
        let (lowering, algebra) = (&mut self.encoder.lowering, &mut *self.algebra);
        let witnesses = [lowering.witness(algebra, family), lowering.witness(algebra, family)];
        let same = lowering.equate(algebra, witnesses[0], witnesses[1])?;
        let mut twice = TermId::FALSE;
        if family.counting == Counting::Bag {
            let count = lowering.count(algebra, family, witnesses[0], sum)?;
            twice = algebra.less(TermId::ONE, count);
        }
        let facts = [
            lowering.occurs(algebra, family, witnesses[0], sum)?,
            lowering.occurs(algebra, family, witnesses[1], sum)?,
            algebra.implies(same, twice),
        ];
        let facts = algebra.and(&facts);
        let evidence = Evidence::Witnesses { fresh: witnesses.to_vec(), among: vec![sum] };
        self.encoder.axiom_by(rule::TWO_ELEMENTS, tester, algebra.implies(tester, facts), evidence);
        Ok(())
    }
}
