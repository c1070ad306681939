//! What a term's head can be, and terms that build and take apart values.

use std::sync::Arc;

use varsmt_theories::{Algebra, Field, Op, SortId, Stop, SymbolId, TermId};

use super::Datatypes;
use crate::search::Context;
use crate::theory::{collections, lists};

/// The sort of its values depends on their head alone, and testers and selectors can tell where its rules apply.
pub(crate) fn suits(algebra: &mut Algebra, head: SymbolId) -> Result<bool, Stop> {
    let symbol = algebra.signature.symbol(head).clone();
    let mut sum_heads = Vec::new();
    for inner in algebra.reachable_symbols(&symbol.rules.iter().map(|r| r.left).collect::<Vec<_>>())
    {
        sum_heads.extend(algebra.signature.symbol(inner).axioms.associative.then_some(inner));
        sum_heads.extend(algebra.collection(inner)?.and_then(|collection| collection.inverse));
    }
    let is_sum = |term| algebra.head(term).is_some_and(|inner| sum_heads.contains(&inner));
    let mut constructors = symbol.ranks.iter().filter(|rank| rank.constructor);
    let (Some(rank), None) = (constructors.next(), constructors.next()) else { return Ok(false) };
    Ok((!symbol.axioms.commutative || rank.arguments[0] == rank.arguments[1])
        && (symbol.arity() > 0 || symbol.rules.is_empty())
        && !symbol.rules.iter().any(|rule| algebra.contains(rule.left, is_sum))
        // Where an identity lets a rule match a value, conditions on arguments would take that for a redex.
        && (symbol.rules.is_empty() || algebra.idle_redexes(head)?.is_empty()))
}

/// The constructor of a core term that is certain to be its value's head.
pub(crate) fn constructor(cx: &Context, term: TermId) -> Option<SymbolId> {
    match cx.op(term) {
        Op::Raw(symbol) => Some(symbol),
        Op::Apply(symbol) => {
            let declared = cx.signature.symbol(symbol);
            // Any other constructor with rules is raw, so one that is applied is the inverse of a group.
            let is_plain =
                declared.constructs() && !declared.axioms.flattens() && declared.rules.is_empty();
            (is_plain && !cx.plan().is_general(cx, cx.sort_of(term))).then_some(symbol)
        }
        _ => None,
    }
}

/// In order of id.
pub(crate) fn heads_of(cx: &mut Context, sort: SortId) -> Arc<[SymbolId]> {
    if let Some(heads) = cx.state::<Datatypes>().heads.get(&sort) {
        return heads.clone();
    }
    let heads: Arc<[SymbolId]> = cx.signature.heads(sort).into();
    cx.state_mut::<Datatypes>().heads.insert(sort, heads.clone());
    heads
}

/// The heads that the value of `term` can have, in order of id.
pub(crate) fn domain(cx: &mut Context, term: TermId) -> Arc<[SymbolId]> {
    if let Some(list) = lists::read_from(cx, term) {
        return list.generator_heads.as_slice().into();
    }
    match (collections::witnessed(cx, term), constructor(cx, term)) {
        (Some(family), _) => family.generator_heads.as_slice().into(),
        (_, Some(head)) => Arc::new([head]),
        _ => heads_of(cx, cx.sort_of(term)),
    }
}

/// The constructor applied as it stands, to arguments that are cast to its rank.
pub(crate) fn construct(algebra: &mut Algebra, symbol: SymbolId, arguments: &[TermId]) -> TermId {
    let declared = algebra.signature.symbol(symbol).clone();
    let rank = &declared.ranks[usize::from(constructor_rank(algebra, symbol))];
    let fitted = arguments.iter().zip(&rank.arguments).map(|(&a, &sort)| cast(algebra, a, sort));
    let mut arguments: Vec<TermId> = fitted.collect();
    if declared.ranks.len() == 1 && declared.rules.is_empty() && !declared.axioms.has_identity() {
        return algebra.apply(symbol, &arguments);
    }
    if declared.axioms.commutative {
        arguments.sort_unstable();
    }
    algebra.make(Op::Raw(symbol), rank.result, &arguments)
}

/// The arguments that `term` has if its head is `head`. Of a commutative one, in either order.
pub(crate) fn fields_of(cx: &mut Context, head: SymbolId, term: TermId) -> Vec<TermId> {
    if constructor(cx, term) == Some(head) {
        return cx.arguments(term).to_vec();
    }
    let (rank, arity) = (constructor_rank(cx, head), cx.signature.symbol(head).arity() as u32);
    (0..arity).map(|position| cx.field(Field { constructor: head, rank, position }, term)).collect()
}

/// `term`, as a term of `sort`. It means nothing unless the value lies in that sort.
pub(crate) fn cast(algebra: &mut Algebra, term: TermId, sort: SortId) -> TermId {
    let fits = algebra.signature.is_subsort(algebra.sort_of(term), sort);
    if fits { term } else { algebra.make(Op::Cast, sort, &[term]) }
}

pub(crate) fn has_head(cx: &mut Context, head: SymbolId, term: TermId) -> Result<TermId, Stop> {
    if cx.plan().is_general(cx, cx.sort_of(term)) {
        return Ok(cx.is(head, term));
    }
    let domain = domain(cx, term);
    let is_possible = domain.binary_search(&head).is_ok();
    if !is_possible || domain.len() == 1 {
        return Ok(TermId::truth(is_possible));
    }
    if cx.signature.symbol(head).arity() == 0 {
        let constant = cx.apply(head, &[]);
        return cx.equate(term, constant);
    }
    Ok(collections::vector_has_head(cx, head, term)?.unwrap_or_else(|| cx.is(head, term)))
}

pub(crate) fn is_sort(cx: &mut Context, sort: SortId, term: TermId) -> Result<TermId, Stop> {
    if cx.signature.is_subsort(cx.sort_of(term), sort) || cx.plan().is_general(cx, sort) {
        return Ok(cx.is_sort(sort, term));
    }
    let heads = heads_of(cx, sort);
    let (inside, outside): (Vec<SymbolId>, Vec<SymbolId>) =
        domain(cx, term).iter().partition(|head| heads.binary_search(head).is_ok());
    let by_exclusion = outside.len() < inside.len();
    let mut tests = Vec::new();
    for head in if by_exclusion { outside } else { inside } {
        tests.push(has_head(cx, head, term)?);
    }
    let any = cx.or(&tests);
    Ok(if by_exclusion { cx.not(any) } else { any })
}

/// By `suits`, a symbol has only one.
fn constructor_rank(algebra: &Algebra, symbol: SymbolId) -> u16 {
    let ranks = &algebra.signature.symbol(symbol).ranks;
    ranks.iter().position(|rank| rank.constructor).unwrap_or(0) as u16
}
