//! The weights that a measure can meet on a sort, and the lightest values that they allow.
//!
//! A *state* is a measure on a sort, and the first is the one in question.
//! Each fact here follows by induction on a value.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use varsmt_theories::measure::{Equation, Monoid};
use varsmt_theories::{Algebra, Integer, OrderedSet, SortId, Stop, SymbolId, TermId};

use crate::evaluate::fixed_value;

/// Of all states together.
const MOST_WEIGHTLESS: usize = 8;
/// For one constructor, whose rules may leave nearly none of them standing.
const MOST_TUPLES: usize = 256;

/// What one constructor adds.
pub(super) struct Step {
    state: usize,
    head: SymbolId,
    pub(super) weights: Vec<Integer>,
    /// For each field, the state that measures it, if one does.
    fields: Vec<Option<usize>>,
}

/// The numbers that stand for the weight of an equation, unless they may be many.
type Weighed = Result<Option<Vec<Integer>>, Stop>;

/// `None` if some equation cannot be weighed.
pub(super) fn steps_within(
    algebra: &mut Algebra,
    (symbol, sort): (SymbolId, SortId),
    weigh: impl Fn(&mut Algebra, &Monoid, &Equation) -> Weighed,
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
                let fields = fields.iter().map(|&field| Some(number((symbol, field)))).collect();
                steps.push(Step { state, head, weights: vec![Integer::ZERO], fields });
                continue;
            }
            let Some(equation) = measure.equations.get(&head) else { return Ok(None) };
            let Some(weights) = weigh(algebra, &measure.monoid, equation)? else { return Ok(None) };
            let mut callees = vec![None; fields.len()];
            for &(at, call) in &equation.calls {
                callees[at] = algebra.head(call).map(|callee| number((callee, fields[at])));
            }
            steps.push(Step { state, head, weights, fields: callees });
        }
        state += 1;
    }
    Ok(Some(steps))
}

/// The least magnitude of the measure on any term, given that all weights have one sign.
pub(super) fn lightest(steps: &[Step]) -> Option<Integer> {
    let (mut least, mut is_settled) = (FxHashMap::<usize, Integer>::default(), false);
    while !std::mem::replace(&mut is_settled, true) {
        for step in steps {
            let own = step.weights.iter().map(Integer::abs).min().unwrap_or_default();
            let mut calls = step.fields.iter().flatten();
            let total = calls.try_fold(own, |sum, call| Some(&sum + least.get(call)?));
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

/// All the values whose measure is zero, and maybe more, given that all weights have one sign. `None` if they may be many.
pub(super) fn weightless(
    algebra: &mut Algebra,
    steps: &[Step],
) -> Result<Option<Vec<TermId>>, Stop> {
    let (mut found, mut known) = (OrderedSet::<(usize, TermId)>::default(), None);
    let of_state = |found: &OrderedSet<(usize, TermId)>, state| {
        found.iter().filter(|own| own.0 == state).map(|own| own.1).collect_vec()
    };
    while known.replace(found.len()) != Some(found.len()) {
        for step in steps.iter().filter(|step| step.weights.contains(&Integer::ZERO)) {
            let measured = step.fields.iter().flatten();
            let choices = measured.map(|&state| of_state(&found, state)).collect_vec();
            for (tries, arguments) in choices.into_iter().multi_cartesian_product().enumerate() {
                let are_many = found.len() > MOST_WEIGHTLESS || tries > MOST_TUPLES;
                if are_many || arguments.len() < step.fields.len() {
                    return Ok(None);
                }
                let term = algebra.apply(step.head, &arguments);
                if algebra.is_value(term) && algebra.is_normal(term)? {
                    found.insert((step.state, term));
                }
            }
        }
    }
    Ok(Some(of_state(&found, 0)))
}

/// What the weight can come to in any model. Of a measure whose values are no numbers, only a zero counts as one.
pub(super) fn amounts(algebra: &mut Algebra, monoid: &Monoid, equation: &Equation) -> Weighed {
    if equation.weights.is_some() {
        return Ok(equation.weights.clone());
    }
    let weight = algebra.normalize(equation.weight)?;
    let value = if algebra.is_ground(weight) { fixed_value(algebra, weight)? } else { None };
    let Some(value) = value else { return Ok(None) };
    if value == monoid.add(algebra, []) {
        return Ok(Some(vec![Integer::ZERO]));
    }
    let amount = monoid.amount(algebra, value);
    Ok(fixed_value(algebra, amount)?.and_then(|own| Some(vec![algebra.as_integer(own)?.clone()])))
}
