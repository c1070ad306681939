//! What a measure can come to on a sort, by the weights of the constructors in its values.
//!
//! It is a sum of those weights. So it has their common divisor, and if they have one sign, it is no nearer
//! to zero than on the lightest value, and zero only on those that weigh nothing. If each element is its own
//! weight, under the same sum, then it is the argument itself. If the weights are bags, the size of the sum lies
//! between the least and the greatest of theirs, once for each element.

use itertools::Itertools;
use varsmt_theories::measure::Monoid;
use varsmt_theories::{Algebra, Integer, Measure, Stop, TermId};

use super::amounts::{lightest, steps_within, weightless};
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
    let Some(steps) = steps_within(cx, instance.symbol, sort)? else {
        return if is_value { bound_size(cx, instance, call, subject) } else { Ok(()) };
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
                let least = is_value.then(|| lightest(&steps)).flatten().unwrap_or_default();
                let (least, size) = (cx.integer(least), cx.sum([(amount, sign)]));
                laws.push(cx.at_most(least, size));
                if is_value && let Some(values) = weightless(cx, &steps)? {
                    let mut cases = vec![cx.less(TermId::ZERO, size)];
                    for value in values {
                        let value = lower_value(cx, value)?;
                        cases.push(cx.equate(subject, value)?);
                    }
                    laws.push(cx.or(&cases));
                }
            }
        }
        cx.and(&laws)
    };
    cx.lemma(RANGE, call, law);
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
