//! Two sums over one term differ only if their weights differ for some constructor, on some fields.
//!
//! That follows by induction on the term, for a measure that calls only itself, and hands its other
//! arguments on as they are. The second sum is the same measure with other arguments, or zero.

use itertools::Itertools;
use varsmt_theories::{Algebra, Measure, Stop, SymbolId, TermId};

use super::{Instance, Measures, WEIGHT, called};
use crate::evaluate::Model;
use crate::search::{Candidate, Computed, Context, Evidence};

/// That the weights of `head` differ on the fresh `fields`.
struct Case {
    head: SymbolId,
    fields: Vec<TermId>,
    differs: TermId,
}

/// Compares `call` with zero, and with the other calls on its argument.
pub(super) fn state(c: &mut Candidate, call: TermId) -> Result<(), Stop> {
    let Some((instance, subject)) = called(c, call) else { return Ok(()) };
    if !is_uniform(c, instance.symbol, &instance.measure(c)) {
        return Ok(());
    }
    let is_rival = |(other, own): &(Instance, TermId)| {
        other.symbol == instance.symbol && *other != instance && c.class(*own) == c.class(subject)
    };
    let calls = c.relevant_terms().iter().filter_map(|&term| called(c, term));
    let rivals = calls.filter(is_rival).map(|(other, _)| Some(other)).collect_vec();
    for rival in rivals.into_iter().chain([None]) {
        let other = match &rival {
            Some(rival) => rival.on(c, subject),
            None => instance.add(c, Vec::new())?,
        };
        if c.state_mut::<Measures>().compared.add((call, other)) {
            compare(c, &instance, subject, [call, other])?;
        }
    }
    Ok(())
}

fn is_uniform(algebra: &Algebra, symbol: SymbolId, measure: &Measure) -> bool {
    let hands_on = |&(_, call): &(usize, TermId)| {
        let mut pairs = algebra.arguments(call).iter().zip(&measure.parameters).enumerate();
        algebra.head(call) == Some(symbol)
            && pairs.all(|(at, (a, b))| at == measure.position || a == b)
    };
    measure.equations.values().all(|equation| {
        equation.calls.iter().all(hands_on)
            && !algebra.occurs(measure.parameters[measure.position], equation.weight)
    })
}

/// `other` is zero unless it is a call.
fn compare(
    cx: &mut Context,
    instance: &Instance,
    subject: TermId,
    [call, other]: [TermId; 2],
) -> Result<(), Stop> {
    let (measure, mut cases) = (instance.measure(cx), Vec::new());
    let is_call = called(cx, other).is_some();
    for (&head, equation) in &measure.equations {
        let sorts = equation.fields.iter().map(|&field| cx.sort_of(field)).collect_vec();
        let fields = sorts.into_iter().map(|sort| cx.fresh_skolem(sort)).collect_vec();
        let mut weight = |call| {
            let bindings = measure.bindings(equation, cx.arguments(call), &fields);
            cx.instantiate(equation.weight, &mut bindings.into_iter().collect())
        };
        let (own, theirs) = (weight(call)?, if is_call { weight(other)? } else { other });
        let same = cx.equate(own, theirs)?;
        cases.push(Case { head, fields, differs: cx.not(same) });
    }
    let same = cx.equate(call, other)?;
    let lemma = cx.or(&cases.iter().map(|case| case.differs).chain([same]).collect_vec());
    let evidence = Evidence::computed(move |algebra, model| find(algebra, model, subject, &cases));
    cx.lemma_by(WEIGHT, call, lemma, evidence);
    Ok(())
}

/// The fields of a part of `subject` on which the weights differ, for the audit.
fn find(algebra: &mut Algebra, model: &mut Model, subject: TermId, cases: &[Case]) -> Computed {
    let Some(whole) = model.value(algebra, subject)? else { return Ok(None) };
    for (part, case) in algebra.subterms(&[whole]).into_iter().cartesian_product(cases) {
        let values = case.fields.iter().copied().zip(algebra.copy_arguments(part)).collect_vec();
        if algebra.head(part) == Some(case.head)
            && values.iter().all(|&(field, value)| algebra.fits(value, field))
        {
            values
                .iter()
                .try_for_each(|&(field, value)| model.set(algebra, field, value).map(drop))?;
            if model.value(algebra, case.differs)? == Some(TermId::TRUE) {
                return Ok(Some(values));
            }
        }
    }
    Ok(Some(Vec::new()))
}
