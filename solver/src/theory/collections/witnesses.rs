//! Lemmas that name an element: where an inclusion fails, two collections differ, or one is not empty.

use varsmt_theories::{Counting, Op, SortId, Stop, TermId};

use super::counts::{agree_at, count_of, equal_by_counts, holds_at, occurs, pointwise};
use super::{Collections, Family, IS_SUM, NOT_EMPTY, NOT_EVERYWHERE, SAME_COUNTS, family, vectors};
use crate::search::{Context, Evidence};
use crate::theory::datatypes::{cast, field_sorts, heads_of};

/// A fresh term that can be any generator of a family that has some.
pub(crate) fn witness(cx: &mut Context, family: &Family) -> TermId {
    let sorts: Vec<SortId> = cx.signature.sorts_within(family.sort).collect();
    if let Some(&sort) = sorts.iter().find(|&&sort| *heads_of(cx, sort) == family.generator_heads) {
        return cx.fresh_skolem(sort);
    }
    // Fields that are collections would all be empty, and need witnesses of their own to differ.
    let has_counts = |sort| !cx.plan().families(cx, sort).is_empty();
    if let [head] = family.generator_heads[..]
        && cx.signature.symbol(head).is_free_constructor()
        && !field_sorts(cx, head).any(|field| cx.signature.reaches(field, has_counts))
    {
        let sorts: Vec<SortId> = field_sorts(cx, head).collect();
        let arguments: Vec<TermId> = sorts.into_iter().map(|sort| cx.fresh_skolem(sort)).collect();
        return cx.apply(head, &arguments);
    }
    let name = cx.fresh_skolem(SortId::BOOL);
    cx.make(Op::Witness(family.symbol), family.sort, &[name])
}

fn is_first(cx: &mut Context, atom: TermId) -> bool {
    cx.state_mut::<Collections>().witnessed.add(atom)
}

pub(super) fn fail_somewhere(cx: &mut Context, atom: TermId) -> Result<(), Stop> {
    if let Some(symbol) = pointwise(cx.op(atom))
        && !cx.holds(atom)
        && is_first(cx, atom)
    {
        let family = family(cx, symbol);
        let witness = witness(cx, &family);
        let fits = holds_at(cx, &family, witness, atom)?;
        let evidence =
            Evidence::Witnesses { fresh: vec![witness], among: cx.arguments(atom).to_vec() };
        let lemma = cx.implies(fits, atom);
        cx.lemma_by(NOT_EVERYWHERE, atom, lemma, evidence);
    }
    Ok(())
}

/// For a family without an identity.
pub(super) fn require_element(
    cx: &mut Context,
    family: &Family,
    whole: TermId,
) -> Result<(), Stop> {
    let witness = witness(cx, family);
    let lemma = occurs(cx, family, witness, whole)?;
    cx.lemma_by(
        NOT_EMPTY,
        whole,
        lemma,
        Evidence::Witnesses { fresh: vec![witness], among: vec![whole] },
    );
    Ok(())
}

/// Where `tester` says that a term is a sum, it has two elements, or one that does not count once.
pub(super) fn require_two_elements(
    cx: &mut Context,
    tester: TermId,
    family: &Family,
) -> Result<(), Stop> {
    if !is_first(cx, tester) {
        return Ok(());
    }
    let of = cx.arguments(tester)[0];
    let sum = cast(cx, of, family.sum_sort);
    let [first, second] = [witness(cx, family), witness(cx, family)];
    let (same, mut twice) = (cx.equate(first, second)?, TermId::FALSE);
    if family.counting.is_numeric() {
        let count = count_of(cx, family, first, sum)?;
        let is_once = cx.equate(TermId::ONE, count)?;
        twice = if family.counting == Counting::Bag {
            cx.less(TermId::ONE, count)
        } else {
            cx.not(is_once)
        };
    }
    let facts = [
        occurs(cx, family, first, sum)?,
        occurs(cx, family, second, sum)?,
        cx.implies(same, twice),
    ];
    let facts = cx.and(&facts);
    let lemma = cx.implies(tester, facts);
    let evidence = Evidence::Witnesses { fresh: vec![first, second], among: vec![sum] };
    cx.lemma_by(IS_SUM, tester, lemma, evidence);
    Ok(())
}

/// Returns their equation. A witness costs a slot, so it waits until the search has had its chance to merge the two.
pub(super) fn decide_by_counts(
    cx: &mut Context,
    family: &Family,
    pair: (TermId, TermId),
) -> Result<TermId, Stop> {
    let equation = cx.equal(pair.0, pair.1);
    let needs_witness = family.generators.is_none();
    if (!needs_witness || cx.literal_of(equation).is_some()) && is_first(cx, equation) {
        let witness = needs_witness.then(|| witness(cx, family));
        let agree = match witness {
            Some(witness) => agree_at(cx, family, witness, pair)?,
            None => vectors::agree(cx, family, pair)?,
        };
        let premise = equal_by_counts(cx, family, agree, pair)?;
        let lemma = cx.implies(premise, equation);
        let (fresh, among) = (Vec::from_iter(witness), vec![pair.0, pair.1]);
        cx.lemma_by(SAME_COUNTS, equation, lemma, Evidence::Witnesses { fresh, among });
    }
    Ok(equation)
}
