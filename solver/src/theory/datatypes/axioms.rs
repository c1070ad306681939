//! The axioms of testers, selectors, subsorts and small enumerations.

use varsmt_theories::{Algebra, Field, Op, Stop, SymbolId, TermId};

use super::{BUILT, CAST, Datatypes, OUTSIDE, SPLIT, field_sorts, takes};
use super::{construct, constructor, domain, fields_of, is_sort};
use crate::search::Context;

/// With more constructors than this, a term is split on all of them only when the model needs it.
const MOST_HEADS_TO_SPLIT: usize = 8;
const MOST_CONSTANTS_TO_SPLIT: usize = 32;
/// In a shorter nest, as recursive functions make them, the smallest value is the better guess.
const LONG_NEST: usize = 32;

pub(super) fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
    if takes(cx, cx.sort_of(term)) && constructor(cx, term).is_none() {
        describe_sort(cx, term);
    }
    let &[of] = cx.arguments(term) else { return Ok(()) };
    match cx.op(term) {
        Op::Cast | Op::ToSort => {
            let (fits, same) = (is_sort(cx, cx.sort_of(term), of)?, cx.equate(term, of)?);
            cx.lemma_if(CAST, term, fits, same);
        }
        Op::Is(head) if can_become(cx, of, head) => describe_tester(cx, term, head, of),
        Op::Field(Field { constructor, .. }) if can_become(cx, of, constructor) => {
            if domain(cx, of).len() == 1 {
                split(cx, of);
            } else {
                let tester = cx.is(constructor, of);
                cx.mention(term, tester);
                prefer_long_nest(cx, term);
            }
        }
        _ => {}
    }
    Ok(())
}

/// Has the search try a long nest of selectors on their own constructors first. Two neighbours that
/// are both `nil` would make all the outer ones equal, at each conflict anew.
fn prefer_long_nest(cx: &mut Context, selection: TermId) {
    let is_selection = |term: &TermId| matches!(cx.op(*term), Op::Field(_));
    let inner = |&term: &TermId| Some(cx.arguments(term)[0]).filter(is_selection);
    let Some(deep) = std::iter::successors(Some(selection), inner).nth(LONG_NEST) else { return };
    for term in [selection, deep] {
        if let (Op::Field(field), &[of]) = (cx.op(term), cx.arguments(term)) {
            let tester = cx.is(field.constructor, of);
            cx.prefer(tester);
        }
    }
}

/// `term` is not yet an application of a constructor, and its sort allows this one.
fn can_become(cx: &mut Context, term: TermId, head: SymbolId) -> bool {
    takes(cx, cx.sort_of(term))
        && constructor(cx, term).is_none()
        && domain(cx, term).binary_search(&head).is_ok()
}

/// Rules out the heads that lie outside the sort of `term`.
fn describe_sort(cx: &mut Context, term: TermId) {
    let domain = domain(cx, term);
    let all = cx.plan().component_heads(cx, cx.sort_of(term));
    if all.len() > domain.len() {
        let outside: Vec<_> =
            all.iter().filter(|h| domain.binary_search(h).is_err()).copied().collect();
        for head in outside {
            let has_head = head_atom(cx, term, head);
            let excluded = cx.not(has_head);
            cx.lemma(OUTSIDE, term, excluded);
        }
    }
    let is_constant = |&head: &SymbolId| cx.signature.symbol(head).arity() == 0;
    if domain.len() <= MOST_CONSTANTS_TO_SPLIT && domain.iter().all(is_constant) {
        split(cx, term);
    }
}

/// States that one of the constructors of its sort heads `term`.
pub(crate) fn split(cx: &mut Context, term: TermId) {
    if constructor(cx, term).is_some() || !cx.state_mut::<Datatypes>().split.add(term) {
        return;
    }
    let heads = domain(cx, term);
    let options: Vec<TermId> = match *heads {
        [head] => vec![is_built(cx, term, head)],
        _ => heads.iter().map(|&head| head_atom(cx, term, head)).collect(),
    };
    let lemma = cx.or(&options);
    cx.lemma(SPLIT, term, lemma);
    // A recursive head brings a new term to split, so it is the last resort.
    if let Some(position) = heads.iter().position(|&head| !is_recursive(cx, head))
        && heads.iter().any(|&head| is_recursive(cx, head))
    {
        cx.prefer(options[position]);
    }
}

/// That `term` is the constructor applied to its own fields.
fn is_built(cx: &mut Context, term: TermId, head: SymbolId) -> TermId {
    let fields = fields_of(cx, head, term);
    let built = construct(cx, head, &fields);
    cx.equal(term, built)
}

/// What it means to be a sum is for the collections or the lists to say.
fn describe_tester(cx: &mut Context, tester: TermId, head: SymbolId, of: TermId) {
    if !cx.plan().is_sum_head(cx, head) {
        let is_built = is_built(cx, of, head);
        cx.lemma_if(BUILT, tester, tester, is_built);
    }
    // The lemmas of a constructor with rules test its arguments, and splitting those would not end.
    let domain = domain(cx, of);
    let declared = || domain.iter().map(|&head| cx.signature.symbol(head));
    let is_small = domain.len() <= MOST_HEADS_TO_SPLIT && declared().all(|h| h.rules.is_empty());
    if is_small || declared().any(|head| head.axioms.flattens()) {
        split(cx, of);
    }
}

/// A test as an atom of the e-graph, which nothing simplifies.
fn head_atom(algebra: &mut Algebra, term: TermId, head: SymbolId) -> TermId {
    if algebra.signature.symbol(head).arity() > 0 {
        return algebra.is(head, term);
    }
    let constant = algebra.apply(head, &[]);
    algebra.equal(term, constant)
}

fn is_recursive(algebra: &Algebra, head: SymbolId) -> bool {
    let own = algebra.signature.result_component(head);
    field_sorts(algebra, head).any(|sort| algebra.signature.component(sort) == own)
}
