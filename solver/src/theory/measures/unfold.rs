//! Lemmas for the calls that no counts settle, where the candidate gets them wrong. There may be no end to these.

use varsmt_theories::measure::Monoid;
use varsmt_theories::{Counting, Integer, Op, Stop, TermId};

use super::kinds::is_counted;
use super::{
    AT_VALUE, ELEMENT, Instance, Measures, WITNESS, called, is_taken, range, state_equation,
    weights,
};
use crate::evaluate::{Model, counts};
use crate::limits::{self, Gap};
use crate::search::{Candidate, Evidence};
use crate::theory::collections::{Family, included, is_element, occurrence, occurs, witness};
use crate::theory::datatypes::{fix_at_values, split, without_junk};
use crate::theory::lists::sum_over_elements;

/// Other lemmas may never run out, though the formula fixes the argument.
const ROUNDS_PER_VALUE: usize = 8;
/// Comparing weights brings fresh terms, and is seldom needed.
const ROUNDS_PER_COMPARISON: usize = 12;

pub(super) fn mend(c: &mut Candidate, model: &mut Model) -> Result<Option<Gap>, Stop> {
    let mut wrong = Vec::new();
    for &call in c.relevant_terms() {
        let Some((instance, subject)) = called(c, call).filter(|(own, _)| is_taken(c, own)) else {
            continue;
        };
        let values = c.argument_values(call);
        let ground = c.apply(instance.symbol, &values);
        if let Some(value) = model.value(c, ground)?.filter(|&value| value != c.value(call)) {
            wrong.push((call, instance, subject, ground, value));
        }
    }
    c.state_mut::<Measures>().guesses += usize::from(!wrong.is_empty());
    let (guesses, gap) = (c.state::<Measures>().guesses, wrong.first().map(|_| limits::MEASURE));
    if guesses > limits::MOST_GUESSES {
        return Ok(gap);
    }
    let (before, mut open) = (c.queued(), Vec::new());
    for (call, instance, subject, ground, value) in wrong {
        let (class, unstated) = (c.class(subject), c.queued());
        range::state(c, &instance, call, subject)?;
        if guesses.is_multiple_of(ROUNDS_PER_COMPARISON) {
            weights::state(c, call)?;
        }
        c.members(class).into_iter().try_for_each(|member| state_equation(c, call, member))?;
        if c.queued() > unstated || c.constructed(class).is_some() {
            continue;
        }
        let (sums, sort) = (instance.measure(c).sums.clone(), c.sort_of(subject));
        let is_sum = c.head(subject).is_some_and(|head| sums.contains(&head));
        if is_sum || sums.first().is_some_and(|&sum| is_counted(c, &instance, sum)) {
            continue;
        }
        if let Some(family) =
            c.plan().family_of_sort(c, sort).filter(|family| family.identity.is_some())
        {
            Fold { family: &family, instance: &instance, call, subject }.mend(c, value)?;
        } else if let Some(list) = c.plan().list(c, sort).filter(|list| list.sort == sort) {
            if let Some((has_length, elements)) = sum_over_elements(c, &list, subject)? {
                let calls =
                    elements.into_iter().map(|part| (instance.on(c, part), Integer::ONE)).collect();
                let total = instance.add(c, calls)?;
                let is_total = c.equate(call, total)?;
                c.lemma_if(ELEMENT, call, has_length, is_total);
            }
        } else if !c.plan().is_general(c, sort) {
            split(c, subject);
        }
        open.push((call, ground));
    }
    // A value brings new slots, and a call may be wrong only for its inner ones. So values mostly wait.
    if c.queued() == before || guesses.is_multiple_of(ROUNDS_PER_VALUE) {
        open.into_iter().try_for_each(|(call, ground)| fix_at_values(c, AT_VALUE, call, ground))?;
    }
    Ok(gap)
}

/// A call on a set or a bag that has an identity.
struct Fold<'a> {
    family: &'a Family,
    instance: &'a Instance,
    call: TermId,
    subject: TermId,
}

/// The slots that occur in the class of `whole`.
fn slots_in(c: &mut Candidate, family: &Family, whole: TermId) -> Result<Vec<TermId>, Stop> {
    let class = c.class(whole);
    let counted = c.observers(class).iter().filter_map(|&count| occurrence(c, count));
    let mut slots: Vec<TermId> =
        counted.filter(|found| found.0 == family.symbol).map(|found| found.1).collect();
    slots.extend(
        c.members(class)
            .into_iter()
            .filter(|&m| Some(m) != family.identity && is_element(c, family, m)),
    );
    let slots =
        slots.into_iter().map(|slot| without_junk(c, slot)).collect::<Result<Vec<_>, _>>()?;
    Ok(slots.into_iter().flatten().collect())
}

impl Fold<'_> {
    /// `value` is what the call should come to.
    fn mend(&self, c: &mut Candidate, value: TermId) -> Result<(), Stop> {
        if !matches!(self.family.counting, Counting::Set | Counting::Bag) {
            return Ok(());
        }
        let slots = slots_in(c, self.family, self.subject)?;
        match &self.instance.measure(c).monoid {
            Monoid::Collection(of) if of.counting == Counting::Set => {
                match c.plan().family(c, of.symbol) {
                    Some(results) => self.unite(c, &results, &slots, value),
                    None => Ok(()),
                }
            }
            _ => {
                // Each slot that is taken out leaves a call on another rest, so the same ones are taken again.
                let is_new =
                    |slot| !c.state::<Measures>().unfolded.contains_key(&(self.call, slot));
                self.take_one(c, slots.into_iter().min_by_key(|&slot| (is_new(slot), slot)))
            }
        }
    }

    /// The result is the union of those of the elements.
    fn unite(
        &self,
        c: &mut Candidate,
        results: &Family,
        slots: &[TermId],
        value: TermId,
    ) -> Result<(), Stop> {
        let before = c.queued();
        for &slot in slots {
            let part = self.instance.on(c, slot);
            let (occurs, is_part) = (
                occurs(c, self.family, slot, self.subject)?,
                included(c, results, part, self.call)?,
            );
            c.lemma_if(ELEMENT, self.call, occurs, is_part);
        }
        let expected = counts(c, results.symbol, value)?;
        for member in slots_in(c, results, self.call)? {
            let is_wanted = c.is_relevant(member) && !expected.contains_key(&c.value(member));
            if c.queued() == before
                && is_wanted
                && c.state_mut::<Measures>().unfolded.add((self.call, member))
            {
                let element = witness(c, self.family);
                let part = self.instance.on(c, element);
                let facts = [
                    occurs(c, self.family, element, self.subject)?,
                    occurs(c, results, member, part)?,
                ];
                let (is_member, facts) = (occurs(c, results, member, self.call)?, c.and(&facts));
                let lemma = c.implies(is_member, facts);
                self.state_with_witness(c, lemma, element);
            }
        }
        Ok(())
    }

    fn take_one(&self, c: &mut Candidate, slot: Option<TermId>) -> Result<(), Stop> {
        let Some(empty) = self.family.identity else { return Ok(()) };
        let Some(slot) = slot else {
            let (element, is_empty) = (witness(c, self.family), c.equate(self.subject, empty)?);
            let occurs = occurs(c, self.family, element, self.subject)?;
            let lemma = c.or(&[is_empty, occurs]);
            self.state_with_witness(c, lemma, element);
            c.prefer(is_empty);
            return Ok(());
        };
        let rest =
            c.make(Op::Difference(self.family.symbol), self.family.sort, &[self.subject, slot]);
        let measure = self.instance.measure(c);
        if c.fits(rest, measure.parameters[measure.position]) {
            let calls = [slot, rest].map(|part| (self.instance.on(c, part), Integer::ONE));
            let total = self.instance.add(c, calls.into())?;
            let (occurs, is_total) =
                (occurs(c, self.family, slot, self.subject)?, c.equate(self.call, total)?);
            c.lemma_if(ELEMENT, self.call, occurs, is_total);
            c.state_mut::<Measures>().unfolded.add((self.call, slot));
        }
        Ok(())
    }

    fn state_with_witness(&self, c: &mut Candidate, lemma: TermId, element: TermId) {
        let evidence = Evidence::Witnesses { fresh: vec![element], among: vec![self.subject] };
        c.lemma_by(WITNESS, self.call, lemma, evidence);
    }
}
