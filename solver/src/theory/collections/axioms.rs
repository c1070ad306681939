//! The axioms of counting: what each member of a family counts at each of its slots.
//!
//! The *members* are the composites, the pointwise atoms, and the elements that may equal a collection.
//! Leaves need no axioms. Counts are nodes, so congruence carries them across equations, and gives
//! equal elements equal counts. An element that no slot names counts zero everywhere.

use itertools::Itertools;
use varsmt_theories::{Counting, Op, OrderedSet, Stop, SymbolId, TermId};

use super::counts::{Parts, count_of, count_unknown, holds_at, is_generator, parts_of};
use super::{COUNT, Collections, EVERYWHERE, Family, GENERATOR, IS_SUM, NATURAL, NOT_EMPTY};
use super::{
    family, family_of, is_composite, is_element, is_present, of_family, pointwise, totals, vectors,
};
use crate::search::{Candidate, Context};
use crate::theory::datatypes::{cast, constructor, domain};

pub(super) fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
    match (cx.op(term), cx.arguments(term)) {
        (Op::Count(symbol), &[slot, _]) => {
            return describe_count(cx, &family(cx, symbol), term, slot);
        }
        (Op::Total(symbol, shape), _) => totals::describe(cx, symbol, shape, term),
        (Op::Is(head), &[of]) => return describe_tester(cx, term, head, of),
        (Op::Equal, &[a, b]) => {
            for (sum, other) in [(a, b), (b, a)] {
                if let Some(family) = family_of(cx, sum)
                    && !family.is_sparse
                    && is_element(cx, &family, other)
                {
                    add_member(cx, &family, other)?;
                }
            }
        }
        _ => {}
    }
    let Some(family) = family_of(cx, term) else { return Ok(()) };
    if is_composite(cx, &family, term) {
        return add_member(cx, &family, term);
    }
    let identity = family.identity.and_then(|identity| cx.head(identity));
    let can_be_empty = identity.is_some_and(|head| domain(cx, term).contains(&head));
    if family.generators.is_some() && !can_be_empty {
        let is_not_empty = vectors::has_size(cx, &family, 1, term)?;
        cx.lemma(NOT_EMPTY, term, is_not_empty);
    }
    Ok(())
}

fn describe_tester(
    cx: &mut Context,
    tester: TermId,
    head: SymbolId,
    of: TermId,
) -> Result<(), Stop> {
    if let Some(family) = cx.plan().family(cx, head)
        && constructor(cx, of).is_none()
        && domain(cx, of).contains(&head)
    {
        let sum = cast(cx, of, family.sum_sort);
        let mut facts = vec![cx.equal(of, sum)];
        if family.generators.is_some() {
            facts.push(vectors::is_sum(cx, &family, sum)?);
        }
        let facts = cx.and(&facts);
        cx.lemma_if(IS_SUM, tester, tester, facts);
    }
    Ok(())
}

fn describe_count(
    cx: &mut Context,
    family: &Family,
    count: TermId,
    slot: TermId,
) -> Result<(), Stop> {
    if family.counting == Counting::Bag {
        let is_natural = cx.at_most(TermId::ZERO, count);
        cx.lemma(NATURAL, count, is_natural);
    }
    if family.generators.is_none() {
        let is_generator = is_generator(cx, family, slot)?;
        if is_generator != TermId::TRUE {
            let occurs = is_present(cx, count);
            cx.lemma_if(GENERATOR, count, occurs, is_generator);
        }
        add_slot(cx, family, slot);
    }
    Ok(())
}

fn add_slot(cx: &mut Context, family: &Family, slot: TermId) {
    let symbol = family.symbol;
    if Some(slot) != family.identity && cx.state_mut::<Collections>().slots.add((symbol, slot)) {
        totals::add_shape(cx, family, slot);
        if !is_lazy(cx, family) {
            for member in of_family(&cx.state::<Collections>().members, symbol) {
                cx.later(move |cx| count_at(cx, symbol, slot, member));
            }
        }
    }
}

/// Slots and members make quadratically many counts. Where totals or cancelling may refute the
/// formula without any, those wait for a candidate.
fn is_lazy(cx: &Context, family: &Family) -> bool {
    family.is_sparse || !totals::shapes(cx, family.symbol).is_empty()
}

/// States the counts of a lazy family that the candidate needs.
pub(super) fn count_relevant(c: &mut Candidate, family: &Family) {
    if !is_lazy(c, family) {
        return;
    }
    let (symbol, mut members, mut slots) = (family.symbol, Vec::new(), OrderedSet::default());
    for &term in c.relevant_terms() {
        if c.op(term) == Op::Count(symbol) {
            slots.insert(c.arguments(term)[0]);
        }
        if c.state::<Collections>().members.contains_key(&(symbol, term)) {
            members.push(term);
            slots.extend(
                parts_of_member(c, family, term).into_iter().flat_map(|parts| parts.elements),
            );
        }
    }
    slots.retain(|&slot| Some(slot) != family.identity);
    for (slot, member) in slots.into_iter().cartesian_product(members) {
        if c.state_mut::<Collections>().counted.add((symbol, slot, member)) {
            c.later(move |cx| count_at(cx, symbol, slot, member));
        }
    }
}

pub(super) fn add_member(cx: &mut Context, family: &Family, member: TermId) -> Result<(), Stop> {
    let symbol = family.symbol;
    if !cx.state_mut::<Collections>().members.add((symbol, member)) {
        return Ok(());
    }
    let mut slots = vectors::fixed_slots(cx, family)?;
    if !is_lazy(cx, family) {
        slots.extend(of_family(&cx.state::<Collections>().slots, symbol));
    }
    slots.into_iter().for_each(|slot| cx.later(move |cx| count_at(cx, symbol, slot, member)));
    if family.generators.is_none() {
        enlist_parts(cx, family, member);
    }
    Ok(())
}

fn parts_of_member(cx: &mut Context, family: &Family, member: TermId) -> Vec<Parts> {
    let is_atom = pointwise(cx.op(member)).is_some();
    let sums = if is_atom { cx.arguments(member).to_vec() } else { vec![member] };
    sums.into_iter().map(|sum| parts_of(cx, family, sum)).collect()
}

/// The elements in `member` are slots, and its leaves must get their values from the counts.
fn enlist_parts(cx: &mut Context, family: &Family, member: TermId) {
    for parts in parts_of_member(cx, family, member) {
        parts.elements.iter().for_each(|&element| add_slot(cx, family, element));
        if family.is_sparse {
            parts.elements.iter().for_each(|&element| cx.mention(member, element));
            let summed = &mut cx.state_mut::<Collections>().summands;
            for &leaf in &parts.leaves {
                summed.add(leaf);
            }
        }
        parts.leaves.into_iter().chain(parts.conditions).for_each(|part| cx.mention(member, part));
    }
}

fn count_at(cx: &mut Context, symbol: SymbolId, slot: TermId, member: TermId) -> Result<(), Stop> {
    let family = family(cx, symbol);
    if pointwise(cx.op(member)).is_some() {
        let holds = holds_at(cx, &family, slot, member)?;
        cx.lemma_if(EVERYWHERE, member, member, holds);
    } else {
        let unknown = count_unknown(cx, &family, slot, member);
        let count = count_of(cx, &family, slot, member)?;
        let definition = cx.equate(unknown, count)?;
        cx.lemma(COUNT, member, definition);
        cx.mention(member, unknown);
    }
    Ok(())
}
