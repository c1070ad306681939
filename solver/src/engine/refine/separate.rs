//! Two classes have one value, and that breaks something: the search must merge them or part them.

use rustc_hash::FxHashSet;
use varsmt_theories::{SortClass, Stop, TermId};

use super::{Candidate, ClassId};
use crate::engine::gate::Evidence;
use crate::engine::plan::Family;
use crate::engine::rules as rule;

pub(super) type Separated = FxHashSet<(ClassId, ClassId)>;

impl Candidate<'_> {
    /// Goes down through equal constructors to the classes whose values a theory forced.
    pub(super) fn separate(
        &mut self,
        owner: TermId,
        pair: (TermId, TermId),
        separated: &mut Separated,
    ) -> Result<(), Stop> {
        let mut pending = vec![pair];
        while let Some((a, b)) = pending.pop() {
            let (left, right) = (self.class(a), self.class(b));
            if left == right || !separated.insert((left.min(right), left.max(right))) {
                continue;
            }
            match (self.classes.all[left].constructor, self.classes.all[right].constructor) {
                (Some(a), Some(b)) if self.same_head(a, b) => {
                    let (parts, mut others) =
                        (self.algebra.copy_arguments(a), self.algebra.copy_arguments(b));
                    if self.argument_values(a) != self.argument_values(b) {
                        others.reverse();
                    }
                    pending.extend(
                        parts
                            .into_iter()
                            .zip(others)
                            .filter(|&(a, b)| self.value(a) == self.value(b)),
                    );
                }
                _ => self.decide_equality(owner, a, b)?,
            }
        }
        Ok(())
    }

    fn same_head(&self, a: TermId, b: TermId) -> bool {
        let head = |term| self.encoder.lowering.constructor(self.algebra, term);
        head(a).is_some() && head(a) == head(b)
    }

    fn decide_equality(&mut self, owner: TermId, a: TermId, b: TermId) -> Result<(), Stop> {
        for (sums, others) in [(self.class(a), self.class(b)), (self.class(b), self.class(a))] {
            let Some(family) = self.counting_family(sums) else { continue };
            let sum = self.members(sums).into_iter().find(|&member| self.belongs(&family, member));
            let other = self.members(others).into_iter().find(|&member| {
                self.belongs(&family, member)
                    || self.encoder.lowering.is_element(self.algebra, &family, member)
            });
            if let (Some(sum), Some(other)) = (sum, other) {
                return self.decide_by_counts(owner, &family, sum, other);
            }
        }
        let equation = self.algebra.equal(a, b);
        match self.algebra.signature.sort(self.algebra.sort_of(a)).class {
            SortClass::Array { .. }
                if self.was_tried(equation) && self.encoder.refined.add(equation) =>
            {
                self.differ_somewhere(equation, a, b);
            }
            SortClass::Datatype
                if !self
                    .encoder
                    .lowering
                    .plan
                    .is_general(self.algebra, self.algebra.sort_of(a)) =>
            {
                self.encoder.split(self.algebra, a);
                self.encoder.split(self.algebra, b);
            }
            _ => {}
        }
        self.ask(owner, equation);
        Ok(())
    }

    /// Collections with the same counts are equal.
    fn decide_by_counts(
        &mut self,
        owner: TermId,
        family: &Family,
        sum: TermId,
        other: TermId,
    ) -> Result<(), Stop> {
        let equation = self.algebra.equal(sum, other);
        let needs_witness = family.generators.is_none();
        if (!needs_witness || self.was_tried(equation)) && self.encoder.refined.add(equation) {
            let lowering = &mut self.encoder.lowering;
            let witness = needs_witness.then(|| lowering.witness(self.algebra, family));
            let agree = match witness {
                Some(witness) => lowering.agree_at(self.algebra, family, witness, (sum, other))?,
                None => lowering.equate_vectors(self.algebra, family, sum, other)?,
            };
            let premise = lowering.equal_by_counts(self.algebra, family, agree, (sum, other))?;
            let lemma = self.algebra.implies(premise, equation);
            let evidence =
                Evidence::Witnesses { fresh: Vec::from_iter(witness), among: vec![sum, other] };
            self.encoder.axiom_by(rule::SAME_COUNTS, equation, lemma, evidence);
        }
        self.ask(owner, equation);
        Ok(())
    }

    /// A witness costs a slot, so it waits until the search has had its chance to merge the two.
    fn was_tried(&self, equation: TermId) -> bool {
        self.encoder.literal_of(equation).is_some()
    }

    fn ask(&mut self, owner: TermId, equation: TermId) {
        if !self.relevancy.contains(equation) {
            self.encoder.mention(owner, equation);
        }
    }
}
