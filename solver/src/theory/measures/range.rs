//! What a measure can come to on a sort, by the weights of the constructors in its values.
//!
//! It is a sum of those weights. So it has their common divisor, and if they have one sign, it is no nearer
//! to zero than on the lightest value. If each element is its own weight, under the same sum, then it is the
//! argument itself. If the weights are bags, the size of the sum lies between the least and the greatest of
//! theirs, once for each element.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use varsmt_theories::measure::Monoid;
use varsmt_theories::{Algebra, Integer, Measure, OrderedSet, SortId, Stop, SymbolId, TermId};

use super::kinds::{element_equations, size, takes_elements};
use super::{Instance, RANGE};
use crate::evaluate::fixed_value;
use crate::search::Context;
use crate::theory::cardinality::Kind;
use crate::theory::datatypes::is_raw;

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

/// What one constructor adds. A *state* is a measure on a sort, and the first is the one in question.
struct Step {
    state: usize,
    weights: Vec<Integer>,
    calls: Vec<usize>,
}

/// `None` if the weights may be many. Of a measure whose values are no numbers, only a zero counts as one.
fn steps_within(
    algebra: &mut Algebra,
    symbol: SymbolId,
    sort: SortId,
) -> Result<Option<Vec<Step>>, Stop> {
    let (mut steps, mut states, mut state) =
        (Vec::new(), OrderedSet::from_iter([(symbol, sort)]), 0);
    while let Some(&(symbol, sort)) = states.get_index(state) {
        let Some(measure) = algebra.signature.symbol(symbol).measure.clone() else {
            return Ok(None);
        };
        let ranks = algebra
            .signature
            .constructions(sort)
            .map(|(head, rank)| (head, rank.arguments.clone()));
        for (head, fields) in ranks.collect::<Vec<_>>() {
            let mut number = |callee| states.insert_full(callee).0;
            if measure.sums.contains(&head) {
                let calls = fields.iter().map(|&field| number((symbol, field))).collect();
                steps.push(Step { state, weights: vec![Integer::ZERO], calls });
                continue;
            }
            let Some(equation) = measure.equations.get(&head) else { return Ok(None) };
            let weights = match &equation.weights {
                Some(own) => own.clone(),
                None => match fixed_amount(algebra, &measure.monoid, equation.weight)? {
                    Some(own) => vec![own],
                    None => return Ok(None),
                },
            };
            let calls = equation.calls.iter();
            let callees = calls.filter_map(|&(at, call)| Some((algebra.head(call)?, fields[at])));
            steps.push(Step { state, weights, calls: callees.map(number).collect() });
        }
        state += 1;
    }
    Ok(Some(steps))
}

/// The least magnitude of the measure on any term, given that all weights have one sign.
fn lightest(steps: &[Step]) -> Option<Integer> {
    let (mut least, mut is_settled) = (FxHashMap::<usize, Integer>::default(), false);
    while !std::mem::replace(&mut is_settled, true) {
        for step in steps {
            let own = step.weights.iter().map(Integer::abs).min().unwrap_or_default();
            let total = step.calls.iter().try_fold(own, |sum, call| Some(&sum + least.get(call)?));
            if let Some(total) = total
                && least.get(&step.state).is_none_or(|known| total < *known)
            {
                least.insert(step.state, total);
                is_settled = false;
            }
        }
    }
    least.remove(&0)
}

/// The number that `weight` comes to in every model, whatever the fields are.
fn fixed_amount(
    algebra: &mut Algebra,
    monoid: &Monoid,
    weight: TermId,
) -> Result<Option<Integer>, Stop> {
    let weight = algebra.normalize(weight)?;
    let value = if algebra.is_ground(weight) { fixed_value(algebra, weight)? } else { None };
    let Some(value) = value else { return Ok(None) };
    if value == monoid.add(algebra, []) {
        return Ok(Some(Integer::ZERO));
    }
    let amount = monoid.amount(algebra, value);
    Ok(fixed_value(algebra, amount)?.and_then(|own| algebra.as_integer(own).cloned()))
}
