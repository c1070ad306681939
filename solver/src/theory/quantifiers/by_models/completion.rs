//! Says what the uninterpreted functions are where the candidate has no entry.
//!
//! A function that an axiom defines gets that definition. Any other repeats its newest entry, which
//! is what the last counterexample asked for; or, in every other round, its nearest one.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use varsmt_theories::{
    Algebra, Op, OrderedMap, OrderedSet, SortClass, Stop, SymbolId, TermId, deep,
};

use super::axioms::{self, function};
use crate::evaluate::{Definition, Model, Tuple};
use crate::search::Candidate;

/// A longer table is not worth a staircase.
const MOST_STAIRS: usize = 48;
/// An array with a value is easier for clients to read than a `lambda`.
const ROUNDS_WITH_PLAIN_ARRAYS: usize = 6;

pub(super) fn complete(
    c: &mut Candidate,
    model: &mut Model,
    quantifiers: &[TermId],
    round: usize,
) -> Result<(), Stop> {
    let (mut functions, mut sorts) = (OrderedSet::default(), OrderedSet::default());
    c.walk(quantifiers, |term| {
        functions.extend(function(c, term).filter(|_| !c.is_ground(term)));
        sorts.extend(c.is_variable(term).then(|| c.sort_of(term)));
        !c.is_ground(term)
    });
    let mut entries: OrderedMap<SymbolId, Vec<TermId>> = OrderedMap::default();
    for &term in c.relevant_terms() {
        if let Some(symbol) = function(c, term).filter(|symbol| functions.contains(symbol)) {
            entries.entry(symbol).or_default().push(term);
        }
    }
    c.close_universes(model, &Vec::from_iter(sorts))?;
    for (&symbol, terms) in &entries {
        let newest = c.value(terms.iter().copied().max().expect("an entry"));
        model.complete(c, symbol, Definition { parameters: Vec::new(), body: newest })?;
        if round.is_multiple_of(2) && terms.len() <= MOST_STAIRS {
            let keys = terms.iter().map(|&term| c.argument_values(term)).collect_vec();
            staircase(c, symbol, &keys)
                .map(|stairs| model.complete(c, symbol, stairs))
                .transpose()?;
        }
    }
    if round.is_multiple_of(2) && round > ROUNDS_WITH_PLAIN_ARRAYS {
        arrays_as_staircases(c, model, quantifiers);
    }
    let mut definitions = axioms::definitions(c, quantifiers, round % 4 >= 2);
    while let Some(&symbol) = definitions.keys().next() {
        define(c, model, &mut definitions, symbol)?;
    }
    Ok(())
}

/// After the functions that its definition mentions, unless they mention it.
fn define(
    algebra: &mut Algebra,
    model: &mut Model,
    waiting: &mut OrderedMap<SymbolId, Definition>,
    symbol: SymbolId,
) -> Result<(), Stop> {
    let Some(definition) = waiting.swap_remove(&symbol) else { return Ok(()) };
    for other in algebra.reachable_symbols(&[definition.body]) {
        deep(|| define(algebra, model, waiting, other))?;
    }
    model.complete(algebra, symbol, definition)
}

/// Of pairs of a numeral and a term, the term at the greatest numeral that is not above `number`, or else at the least.
fn stairs(algebra: &mut Algebra, number: TermId, steps: Vec<(TermId, TermId)>) -> Option<TermId> {
    let mut steps = steps
        .into_iter()
        .sorted_by_key(|step| algebra.as_number(step.0))
        .dedup_by(|a, b| a.1 == b.1);
    let lowest = steps.next()?.1;
    Some(steps.fold(lowest, |below, (from, step)| {
        let is_reached = algebra.at_most(from, number);
        algebra.ite(is_reached, step, below)
    }))
}

/// For the constants of the quantifiers that are arrays over numbers, and that nothing does more than read.
fn arrays_as_staircases(c: &mut Candidate, model: &mut Model, quantifiers: &[TermId]) {
    let others = c.relevant_terms().iter().filter(|&&term| c.op(term) != Op::Select);
    let used_whole: FxHashSet<_> = others.flat_map(|&term| c.arguments(term)).copied().collect();
    for array in c.subterms(quantifiers) {
        let sort = c.sort_of(array);
        if let SortClass::Array { index, .. } = c.signature.sort(sort).class
            && index.is_numeric()
            && c.arguments(array).is_empty()
            && c.is_relevant(array)
            && !used_whole.contains(&array)
            && let Some(symbol) = function(c, array)
        {
            let step = |&read: &TermId| (c.value(c.arguments(read)[1]), c.value(read));
            let (steps, index) = (
                c.observers(c.class(array)).iter().map(step).collect(),
                c.named_variable("i", index),
            );
            stairs(c, index, steps)
                .into_iter()
                .for_each(|body| model.define(symbol, c.lambda(sort, index, body)));
        }
    }
    model.forget_evaluations();
}

/// The function at the nearest keys to its numeric arguments.
fn staircase(algebra: &mut Algebra, symbol: SymbolId, keys: &[Tuple]) -> Option<Definition> {
    let sorts = algebra.signature.symbol(symbol).sole_rank().arguments.clone();
    sorts.iter().any(|sort| sort.is_numeric()).then_some(())?;
    let parameters = sorts.iter().map(|&sort| algebra.fresh_variable(sort)).collect_vec();
    let mut arguments = parameters.clone();
    for (position, argument) in
        arguments.iter_mut().enumerate().filter(|(at, _)| sorts[*at].is_numeric())
    {
        *argument = stairs(
            algebra,
            *argument,
            keys.iter().map(|key| (key[position], key[position])).collect(),
        )?;
    }
    Some(Definition { body: algebra.apply(symbol, &arguments), parameters })
}
