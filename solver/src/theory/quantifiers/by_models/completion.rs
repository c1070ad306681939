//! Says what the uninterpreted functions are where the candidate has no entry.
//!
//! A function that an axiom defines gets that definition. Any other repeats its newest entry, which
//! is what the last counterexample asked for; or, in every other round, its nearest one.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use varsmt_theories::{
    Algebra, Integer, Op, OrderedMap, OrderedSet, Stop, SymbolId, SymbolKind, TermId, deep,
};

use crate::evaluate::{Definition, Model};
use crate::search::Candidate;

/// A longer table is not worth a staircase.
const MOST_STAIRS: usize = 48;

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
    let mut definitions = OrderedMap::default();
    // What an axiom says of a function always goes before what it says in some cases.
    let hints = quantifiers.iter().flat_map(|&quantifier| hints(c, quantifier)).collect_vec();
    for (is_conditional, symbol, definition) in hints.into_iter().sorted_by_key(|hint| hint.0) {
        if !is_conditional || round % 4 >= 2 {
            definitions.entry(symbol).or_insert(definition);
        }
    }
    while let Some(&symbol) = definitions.keys().next() {
        define(c, model, &mut definitions, symbol)?;
    }
    Ok(())
}

fn function(algebra: &Algebra, term: TermId) -> Option<SymbolId> {
    algebra
        .head(term)
        .filter(|&head| algebra.signature.symbol(head).kind == SymbolKind::Uninterpreted)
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

/// The function at the greatest keys that are not above its numeric arguments, or else at the least.
fn staircase(
    algebra: &mut Algebra,
    symbol: SymbolId,
    keys: &[crate::evaluate::Tuple],
) -> Option<Definition> {
    let sorts = algebra.signature.symbol(symbol).sole_rank().arguments.clone();
    sorts.iter().any(|sort| sort.is_numeric()).then_some(())?;
    let parameters = sorts.iter().map(|&sort| algebra.fresh_variable(sort)).collect_vec();
    let mut arguments = parameters.clone();
    for (position, argument) in
        arguments.iter_mut().enumerate().filter(|(at, _)| sorts[*at].is_numeric())
    {
        let steps =
            keys.iter().map(|key| key[position]).sorted_by_key(|&key| algebra.as_number(key));
        *argument = steps.dedup().reduce(|below, step| {
            let is_reached = algebra.at_most(step, *argument);
            algebra.ite(is_reached, step, below)
        })?;
    }
    Some(Definition { body: algebra.apply(symbol, &arguments), parameters })
}

/// Definitions that make a literal of the body true, and whether the body has other literals.
fn hints(algebra: &mut Algebra, quantifier: TermId) -> Vec<(bool, SymbolId, Definition)> {
    let body = algebra.quantifier(quantifier).0;
    let denial = algebra.not(body);
    let literals = algebra.conjuncts(&[denial]);
    let mut found = Vec::new();
    for &denied in &literals {
        let is_positive = algebra.op(denied) == Op::Not;
        let atom = if is_positive { algebra.not(denied) } else { denied };
        let meanings = match (algebra.op(atom), algebra.arguments(atom)) {
            (Op::Equal, &[a, b]) if algebra.sort_of(a).is_numeric() && is_positive => {
                solved(algebra, a, b, 0)
            }
            (Op::Equal, &[a, b]) if is_positive => vec![(a, b), (b, a)],
            (Op::Equal, &[a, b]) if algebra.sort_of(a) == varsmt_theories::SortId::BOOL => {
                vec![(a, algebra.not(b)), (b, algebra.not(a))]
            }
            (Op::AtMost, &[a, b]) => solved(algebra, a, b, i64::from(!is_positive)),
            _ if literals.len() == 1 => vec![(atom, TermId::truth(is_positive))],
            _ => Vec::new(),
        };
        let is_conditional = literals.len() > 1 || algebra.op(atom) == Op::AtMost;
        // The newest symbol is likely to be the one that is being defined.
        let definitions =
            meanings.into_iter().filter_map(|(call, body)| definition(algebra, call, body));
        found.extend(definitions.max_by_key(|own| own.0).map(|(f, own)| (is_conditional, f, own)));
    }
    found
}

/// Each summand with a unit factor, and what it must be for `a` to exceed `b` by `gap`.
fn solved(algebra: &mut Algebra, a: TermId, b: TermId, gap: i64) -> Vec<(TermId, TermId)> {
    let zero =
        algebra.sum([(a, Integer::ONE), (b, Integer::MINUS_ONE), (TermId::ONE, (-gap).into())]);
    let (form, sort) = (algebra.linear_form(zero), algebra.sort_of(zero));
    let mut meanings = Vec::new();
    for (&call, factor) in &form {
        if function(algebra, call).is_some()
            && algebra.sort_of(call) == sort
            && (sort == varsmt_theories::SortId::REAL || factor.recip().is_integer())
        {
            let rest = form.iter().filter(|(part, _)| **part != call);
            meanings
                .push((call, algebra.linear(sort, rest.map(|(&part, own)| (part, -own / factor)))));
        }
    }
    meanings
}

/// `call` must apply a function to distinct variables, and `body` may have no others that are free.
fn definition(algebra: &Algebra, call: TermId, body: TermId) -> Option<(SymbolId, Definition)> {
    let (symbol, parameters) = (function(algebra, call)?, algebra.arguments(call).to_vec());
    let sorts = &algebra.signature.symbol(symbol).sole_rank().arguments;
    let mut allowed: FxHashSet<TermId> = parameters.iter().copied().collect();
    let is_general = !parameters.is_empty()
        && allowed.len() == parameters.len()
        && parameters
            .iter()
            .zip(sorts)
            .all(|(&p, &sort)| algebra.is_variable(p) && algebra.sort_of(p) == sort);
    let is_foreign = |part| {
        if algebra.op(part).is_binder() {
            allowed.extend(algebra.quantifier(part).1);
        }
        algebra.head(part) == Some(symbol) || algebra.is_variable(part) && !allowed.contains(&part)
    };
    (is_general && algebra.fits(body, call) && !algebra.contains(body, is_foreign))
        .then_some((symbol, Definition { parameters, body }))
}
