//! What a measure can come to on a sort, by the weights of the constructors in its values.
//!
//! It is a sum of those weights. So it has their common divisor, and if they have one sign, it is no nearer
//! to zero than on the lightest value, and zero only on those that weigh nothing. If each element is its own
//! weight, under the same sum, then it is the argument itself. If the weights are bags, the size of the sum lies
//! between the least and the greatest of theirs, once for each element, and the sum includes
//! the elements that no value can avoid.

use itertools::Itertools;
use varsmt_theories::measure::{Equation, Monoid};
use varsmt_theories::{
    Algebra, Collection, Counting, Integer, Measure, Op, OrderedSet, SortId, Stop, TermId,
};

use super::amounts::{Step, amounts, lightest, steps_within, weightless};
use super::kinds::{element_equations, size, takes_elements};
use super::{Instance, RANGE};
use crate::search::Context;
use crate::theory::cardinality::Kind;
use crate::theory::datatypes::{is_raw, lower_value};

pub(super) fn state(
    cx: &mut Context,
    instance: &Instance,
    call: TermId,
    subject: TermId,
) -> Result<(), Stop> {
    let (measure, sort) = (instance.measure(cx), cx.sort_of(subject));
    let is_value = !is_raw(cx, subject) && cx.fits(subject, measure.parameters[measure.position]);
    if is_value && is_copy(cx, &measure)? {
        let law = cx.equate(call, subject)?;
        cx.lemma(RANGE, call, law);
        return Ok(());
    }
    let Some(steps) = steps_within(cx, (instance.symbol, sort), amounts)? else {
        if is_value {
            bound_size(cx, instance, call, subject)?;
            include_common_part(cx, instance, call, sort)?;
        }
        return Ok(());
    };
    let weights = steps.iter().flat_map(|step| &step.weights);
    let divisor = weights.clone().fold(Integer::ZERO, |divisor, weight| divisor.gcd(weight));
    let law = if divisor.is_zero() {
        let zero = instance.add(cx, Vec::new())?;
        cx.equate(call, zero)?
    } else {
        let (amount, divisor) = (instance.amount(cx, call)?, cx.integer(divisor));
        let remainder = cx.modulo(amount, divisor);
        let mut laws = vec![cx.equate(remainder, TermId::ZERO)?];
        for sign in [Integer::ONE, Integer::MINUS_ONE] {
            if !weights.clone().any(|weight| (weight * &sign).is_negative()) {
                let magnitude = cx.sum([(amount, sign)]);
                laws.extend(bound_below(cx, &steps, magnitude, is_value.then_some(subject))?);
            }
        }
        cx.and(&laws)
    };
    cx.lemma(RANGE, call, law);
    Ok(())
}

/// Where all weights have one sign. Of a subject that may be no value, only that sign is known.
fn bound_below(
    cx: &mut Context,
    steps: &[Step],
    magnitude: TermId,
    subject: Option<TermId>,
) -> Result<Vec<TermId>, Stop> {
    let Some(subject) = subject else { return Ok(vec![cx.at_most(TermId::ZERO, magnitude)]) };
    let least = cx.integer(lightest(steps).unwrap_or_default());
    let mut laws = vec![cx.at_most(least, magnitude)];
    if let Some(values) = weightless(cx, steps)? {
        let mut cases = vec![cx.less(TermId::ZERO, magnitude)];
        for value in values {
            let value = lower_value(cx, value)?;
            cases.push(cx.equate(subject, value)?);
        }
        laws.push(cx.or(&cases));
    }
    Ok(laws)
}

/// A bag has as many copies of an element as the weights spell out on the lightest value.
fn include_common_part(
    cx: &mut Context,
    instance: &Instance,
    call: TermId,
    sort: SortId,
) -> Result<(), Stop> {
    let measure = instance.measure(cx);
    let Monoid::Collection(of @ Collection { counting: Counting::Bag, .. }) = &measure.monoid
    else {
        return Ok(());
    };
    let spelt = |algebra: &mut Algebra, equation: &Equation| {
        algebra.normalize(equation.weight).map(|weight| of.counts(algebra, weight))
    };
    let mut elements = OrderedSet::default();
    for equation in measure.equations.values() {
        elements.extend(spelt(cx, equation)?.into_keys().filter(|&own| cx.is_value(own)));
    }
    let mut copies = Vec::new();
    for element in elements {
        let steps = steps_within(cx, (instance.symbol, sort), |algebra, _, equation| {
            Ok(Some(vec![spelt(algebra, equation)?.swap_remove(&element).unwrap_or_default()]))
        })?;
        let least = steps.and_then(|steps| lightest(&steps));
        copies.extend(least.filter(|count| !count.is_zero()).map(|count| (element, count)));
    }
    if !copies.is_empty() {
        let common = measure.monoid.add(cx, copies);
        let parts = [lower_value(cx, common)?, call];
        let law = cx.lower_around(&parts, |algebra, holes| {
            algebra.make(Op::Included(of.symbol), SortId::BOOL, holes)
        })?;
        cx.lemma(RANGE, call, law);
    }
    Ok(())
}

fn bound_size(
    cx: &mut Context,
    instance: &Instance,
    call: TermId,
    subject: TermId,
) -> Result<(), Stop> {
    let measure = instance.measure(cx);
    let (Monoid::Collection(of), &[sum]) = (&measure.monoid, &measure.sums[..]) else {
        return Ok(());
    };
    if !takes_elements(cx, instance, sum) {
        return Ok(());
    }
    let sizes = element_equations(cx, &measure, sum)
        .into_iter()
        .map(|own| measure.monoid.sizes(cx, own.value));
    let range = sizes
        .collect::<Option<Vec<_>>>()
        .and_then(|all| all.into_iter().flatten().minmax().into_option());
    let Some((least, most)) = range else { return Ok(()) };
    let (count, own) =
        (size(cx, sum, &Kind::ANY, subject)?, size(cx, of.symbol, &Kind::ANY, call)?);
    let [least, most] = [least, most].map(|each| cx.sum([(count, each)]));
    let bounds = [cx.at_most(least, own), cx.at_most(own, most)];
    let law = cx.and(&bounds);
    cx.lemma(RANGE, call, law);
    Ok(())
}

/// Each equation rebuilds its constructor, and the sum that it takes apart is the one that it adds by.
fn is_copy(algebra: &mut Algebra, measure: &Measure) -> Result<bool, Stop> {
    if !matches!(&measure.monoid, Monoid::Collection(of) if measure.sums == [of.symbol]) {
        return Ok(false);
    }
    for (&head, equation) in &measure.equations {
        let whole = algebra.apply(head, &equation.fields);
        if algebra.normalize(equation.value)? != algebra.normalize(whole)? {
            return Ok(false);
        }
    }
    Ok(true)
}
