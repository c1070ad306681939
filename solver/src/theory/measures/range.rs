//! What a measure can come to on a sort, by the weights of the constructors in its values.
//!
//! It is a sum of those weights. So it has their common sign, and their common divisor.

use std::collections::BTreeSet;

use varsmt_theories::{Algebra, Integer, OrderedSet, SortId, Stop, SymbolId, TermId};

use super::{Instance, RANGE};
use crate::search::Context;

pub(super) fn state(
    cx: &mut Context,
    instance: &Instance,
    call: TermId,
    subject: TermId,
) -> Result<(), Stop> {
    let sort = cx.sort_of(subject);
    let Some(weights) = weights_within(cx, instance.symbol, sort)? else { return Ok(()) };
    let divisor = weights.iter().fold(Integer::ZERO, |divisor, weight| divisor.gcd(weight));
    let law = if divisor.is_zero() {
        let zero = instance.add(cx, Vec::new())?;
        cx.equate(call, zero)?
    } else {
        let (amount, divisor) = (instance.amount(cx, call)?, cx.integer(divisor));
        let remainder = cx.modulo(amount, divisor);
        let mut laws = vec![cx.equate(remainder, TermId::ZERO)?];
        laws.extend(
            (!weights.iter().any(Integer::is_negative)).then(|| cx.at_most(TermId::ZERO, amount)),
        );
        laws.extend(
            (!weights.iter().any(Integer::is_positive)).then(|| cx.at_most(amount, TermId::ZERO)),
        );
        cx.and(&laws)
    };
    cx.lemma(RANGE, call, law);
    Ok(())
}

/// `None` if they may be many. Of a measure whose values are no numbers, only a zero counts as one.
fn weights_within(
    algebra: &mut Algebra,
    symbol: SymbolId,
    sort: SortId,
) -> Result<Option<BTreeSet<Integer>>, Stop> {
    let (mut weights, mut states, mut next) =
        (BTreeSet::new(), OrderedSet::from_iter([(symbol, sort)]), 0);
    while let Some(&(symbol, sort)) = states.get_index(next) {
        next += 1;
        let Some(measure) = algebra.signature.symbol(symbol).measure.clone() else {
            return Ok(None);
        };
        let zero = measure.monoid.add(algebra, []);
        let ranks = algebra
            .signature
            .constructions(sort)
            .map(|(head, rank)| (head, rank.arguments.clone()));
        for (head, fields) in ranks.collect::<Vec<_>>() {
            if measure.sums.contains(&head) {
                states.extend(fields.iter().map(|&field| (symbol, field)));
                continue;
            }
            let Some(equation) = measure.equations.get(&head) else { return Ok(None) };
            match &equation.weights {
                Some(own) => weights.extend(own.iter().cloned()),
                None if algebra.normalize(equation.weight)? == zero => {}
                None => return Ok(None),
            }
            let callees = equation
                .calls
                .iter()
                .filter_map(|&(at, call)| Some((algebra.head(call)?, fields[at])));
            states.extend(callees);
        }
    }
    Ok(Some(weights))
}
