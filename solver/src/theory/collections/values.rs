//! The values of collections, from their counts.

use std::sync::Arc;

use varsmt_theories::{Integer, Op, OrderedMap, Stop, SymbolId, TermId};

use super::{Collections, Family, axioms, belongs, family_of, is_composite, is_element, witnesses};
use crate::search::{Candidate, ClassId, Context, Edge, Link, Source, Timing};
use crate::theory::arithmetic::integer_value;
use crate::theory::cardinality;
use crate::theory::datatypes::split;

/// Whatever equals a collection has counts or a known head.
pub(super) fn enlist_members(c: &mut Candidate, class: ClassId) -> Result<(), Stop> {
    for family in families(c, class) {
        for member in c.members(class) {
            if is_element(c, &family, member) {
                axioms::add_member(c, &family, member)?;
            } else if !belongs(c, &family, member) {
                split(c, member);
            }
        }
    }
    Ok(())
}

/// In a sparse family, a class that is no sum and is in none is left to the datatypes.
fn is_counted(c: &Candidate, class: ClassId, family: &Family) -> bool {
    let is_summed = |member| {
        is_composite(c, family, member) || c.state::<Collections>().summands.contains_key(&member)
    };
    let counts = |&observer: &TermId| match c.op(observer) {
        Op::Is(head) => family.is_sum_head(head) && c.holds(observer),
        Op::Size(symbol, _) | Op::Count(symbol) => symbol == family.symbol,
        _ => false,
    };
    !family.is_sparse
        || c.members(class).into_iter().any(is_summed)
        || c.observers(class).iter().any(counts)
}

/// The families that members of `class` belong to, and in which it is counted.
fn families(c: &Candidate, class: ClassId) -> Vec<Arc<Family>> {
    let mut families: Vec<Arc<Family>> = Vec::new();
    if !c.plan().families(c, c.class_sort(class)).is_empty() {
        for family in c.members(class).into_iter().filter_map(|member| family_of(c, member)) {
            if families.iter().all(|known| known.symbol != family.symbol)
                && is_counted(c, class, &family)
            {
                families.push(family);
            }
        }
    }
    families
}

/// The family whose counts make the value of `class`: none of its members is known to be an element.
pub(super) fn counting_family(c: &mut Candidate, class: ClassId) -> Option<Arc<Family>> {
    let mut families = families(c, class).into_iter();
    families.find(|family| !c.members(class).into_iter().any(|m| is_element(c, family, m)))
}

/// How often the slot of this `Op::Count` occurs.
fn multiplicity(cx: &Context, count: TermId) -> Integer {
    integer_value(cx, count).unwrap_or_else(|| i64::from(cx.holds(count)).into())
}

/// The family, the slot and the collection of a count that is not zero.
pub(crate) fn occurrence(cx: &Context, count: TermId) -> Option<(SymbolId, TermId, TermId)> {
    let (Op::Count(symbol), &[slot, whole]) = (cx.op(count), cx.arguments(count)) else {
        return None;
    };
    (!multiplicity(cx, count).is_zero()).then_some((symbol, slot, whole))
}

fn occurrences(c: &Candidate, class: ClassId, family: &Family) -> Vec<Edge> {
    let edge = |&count: &TermId| {
        let (symbol, part, whole) = occurrence(c, count)?;
        (symbol == family.symbol).then_some(Edge { whole, part, link: Link::Counted(count) })
    };
    c.observers(class).iter().filter_map(edge).collect()
}

pub(super) fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
    let family = counting_family(c, class)?;
    let parts = [occurrences(c, class, &family), cardinality::needed_values(c, class)].concat();
    Some(Source { timing: Timing::Forced, parts, value })
}

/// `None`, with a lemma queued, if it is empty and must not be.
fn value(c: &mut Candidate, class: ClassId) -> Result<Option<TermId>, Stop> {
    let Some(family) = counting_family(c, class) else { return Ok(None) };
    let mut summands = OrderedMap::default();
    for edge in occurrences(c, class, &family) {
        if let Link::Counted(count) = edge.link {
            summands.insert(c.value(edge.part), multiplicity(c, count));
        }
    }
    summands
        .extend(cardinality::unnamed_elements(c, class)?.into_iter().map(|e| (e, Integer::ONE)));
    if let Some(sum) = family.term(c, summands) {
        // How a group writes its values is up to its rules.
        return if family.inverse.is_some() { c.normalize(sum).map(Some) } else { Ok(Some(sum)) };
    }
    if let Some(member) = c.members(class).into_iter().find(|&m| belongs(c, &family, m)) {
        witnesses::require_element(c, &family, member)?;
    }
    Ok(None)
}
