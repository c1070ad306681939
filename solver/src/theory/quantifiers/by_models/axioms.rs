//! Reads definitions of functions off the quantifiers. A model that follows them is still to be judged.

use itertools::Itertools;
use rustc_hash::FxHashSet;
use varsmt_theories::{Algebra, Integer, Op, OrderedMap, SortId, SymbolId, SymbolKind, TermId};

use crate::evaluate::Definition;

/// A definition that makes one literal of a quantifier's body true.
struct Hint {
    symbol: SymbolId,
    definition: Definition,
    /// The body has other literals, or only bounds the function.
    is_partial: bool,
    /// Where the other literals are false, as far as the parameters tell.
    guard: TermId,
}

pub(super) fn function(algebra: &Algebra, term: TermId) -> Option<SymbolId> {
    algebra
        .head(term)
        .filter(|&head| algebra.signature.symbol(head).kind == SymbolKind::Uninterpreted)
}

/// What an axiom says of a function everywhere, or else, if `joins_cases`, what several say in some cases.
pub(super) fn definitions(
    algebra: &mut Algebra,
    quantifiers: &[TermId],
    joins_cases: bool,
) -> OrderedMap<SymbolId, Definition> {
    let hints = quantifiers.iter().flat_map(|&quantifier| hints(algebra, quantifier)).collect_vec();
    let (mut definitions, mut whole) =
        (OrderedMap::<_, Definition>::default(), FxHashSet::default());
    for Hint { symbol, mut definition, is_partial, guard } in
        hints.into_iter().sorted_by_key(|h| h.is_partial)
    {
        if whole.contains(&symbol) || is_partial && !joins_cases {
            continue;
        }
        whole.extend((!is_partial).then_some(symbol));
        if let Some(otherwise) =
            definitions.get(&symbol).map(|own| own.at(algebra, &definition.parameters))
        {
            definition.body = algebra.ite(guard, definition.body, otherwise);
        }
        definitions.insert(symbol, definition);
    }
    definitions
}

fn hints(algebra: &mut Algebra, quantifier: TermId) -> Vec<Hint> {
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
            (Op::Equal, &[a, b]) if algebra.sort_of(a) == SortId::BOOL => {
                vec![(a, algebra.not(b)), (b, algebra.not(a))]
            }
            (Op::AtMost, &[a, b]) => solved(algebra, a, b, i64::from(!is_positive)),
            _ if literals.len() == 1 => vec![(atom, TermId::truth(is_positive))],
            _ => Vec::new(),
        };
        let is_partial = literals.len() > 1 || algebra.op(atom) == Op::AtMost;
        // The newest symbol is likely to be the one that is being defined.
        let meanings = meanings
            .into_iter()
            .filter(|&(call, body)| is_head(algebra, call) && algebra.fits(body, call));
        let meanings = meanings.filter(|&(call, body)| is_independent(algebra, call, body));
        let Some((call, body)) = meanings.max_by_key(|&(call, _)| algebra.head(call)) else {
            continue;
        };
        let others = literals
            .iter()
            .filter(|&&other| other != denied && is_independent(algebra, call, other));
        let guard = algebra.and(&others.copied().collect_vec());
        let definition = Definition { parameters: algebra.arguments(call).to_vec(), body };
        found.extend(function(algebra, call).map(|symbol| Hint {
            symbol,
            definition,
            is_partial,
            guard,
        }));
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
            && (sort == SortId::REAL || factor.recip().is_integer())
        {
            let rest = form.iter().filter(|(part, _)| **part != call);
            meanings
                .push((call, algebra.linear(sort, rest.map(|(&part, own)| (part, -own / factor)))));
        }
    }
    meanings
}

/// It applies a function to distinct variables, which cover its domain.
fn is_head(algebra: &Algebra, call: TermId) -> bool {
    let parameters = algebra.arguments(call);
    function(algebra, call).is_some_and(|symbol| {
        let mut sorts =
            parameters.iter().zip(&algebra.signature.symbol(symbol).sole_rank().arguments);
        !parameters.is_empty()
            && parameters.iter().all_unique()
            && sorts.all(|(&own, &sort)| algebra.is_variable(own) && algebra.sort_of(own) == sort)
    })
}

/// `term` does not mention the function of `call`, and has no free variables but its arguments.
fn is_independent(algebra: &Algebra, call: TermId, term: TermId) -> bool {
    let mut allowed: FxHashSet<TermId> = algebra.arguments(call).iter().copied().collect();
    !algebra.contains(term, |part| {
        if algebra.op(part).is_binder() {
            allowed.extend(algebra.quantifier(part).1);
        }
        algebra.head(part) == algebra.head(call)
            || algebra.is_variable(part) && !allowed.contains(&part)
    })
}
