//! What a store changes. A long run of stores at literal indices is one *table*, whose inner arrays get no nodes.
//!
//! Otherwise each index of the run would spread to each of its arrays. A run ends at an array that has a
//! node or lies in another table, so that all tables together are linear in size.

use std::sync::Arc;

use varsmt_theories::{Algebra, Op, OrderedMap, Stop, TermId};

use super::{Arrays, KEPT, STORED};
use crate::search::Context;
use crate::theory::bit_vectors;

/// Fewer stores than this are linked one by one.
const SHORTEST_TABLE: usize = 32;

pub(super) struct Writes {
    /// The array that they change.
    pub(super) base: TermId,
    /// The element that stays at each index. If there are several, the indices are literals.
    pub(super) elements: OrderedMap<TermId, TermId>,
}

/// The stores at the top of `array`, outermost first, each with its arguments.
fn stores(algebra: &Algebra, array: TermId) -> impl Iterator<Item = [TermId; 3]> {
    let parts = |term| match (algebra.op(term), algebra.arguments(term)) {
        (Op::Store, &[inner, index, element]) => Some([inner, index, element]),
        _ => None,
    };
    std::iter::successors(parts(array), move |&[inner, ..]| parts(inner))
}

/// The stores that a table for `array` would have.
fn run<'a>(cx: &'a Context, array: TermId) -> impl Iterator<Item = [TermId; 3]> + 'a {
    let mut own = array;
    stores(cx, array).take_while(move |&[inner, index, _]| {
        let store = std::mem::replace(&mut own, inner);
        let is_free = store == array || !cx.has_node(store);
        is_free && cx.op(index).is_literal() && !cx.state::<Arrays>().tabled.contains_key(&store)
    })
}

/// No trigger may need the stores one by one.
pub(super) fn may_skip_stores(cx: &Context) -> bool {
    cx.state::<Arrays>().patterned.is_empty()
}

pub(super) fn starts_table(cx: &Context, array: TermId) -> bool {
    may_skip_stores(cx) && run(cx, array).nth(SHORTEST_TABLE - 1).is_some()
}

/// `store` has a node.
pub(super) fn of(cx: &mut Context, store: TermId) -> Result<Arc<Writes>, Stop> {
    if let Some(known) = cx.state::<Arrays>().writes.get(&store) {
        return Ok(known.clone());
    }
    let length = if cx.is_application(store) { 1 } else { run(cx, store).count().max(1) };
    let mut writes = Writes { base: store, elements: OrderedMap::default() };
    for [inner, index, element] in stores(cx, store).take(length).collect::<Vec<_>>() {
        let covered = std::mem::replace(&mut writes.base, inner);
        if length > 1 {
            cx.state_mut::<Arrays>().tabled.add(covered);
        }
        writes.elements.entry(index).or_insert(element);
    }
    let writes = Arc::new(writes);
    cx.state_mut::<Arrays>().writes.insert(store, writes.clone());
    cx.budget.spend(length as u64 - 1).map(|()| writes)
}

pub(super) fn describe(cx: &mut Context, store: TermId) -> Result<(), Stop> {
    let writes = of(cx, store)?;
    if !cx.is_application(store) {
        cx.mention(store, writes.base);
    }
    for (&index, &element) in &writes.elements {
        let read = cx.select(store, index);
        let is_stored = cx.equate(read, element)?;
        cx.lemma(STORED, store, is_stored);
        cx.mention(store, read);
    }
    Ok(())
}

/// States that `store` writes `index`, or leaves it as it was.
pub(super) fn read_over(cx: &mut Context, store: TermId, index: TermId) -> Result<(), Stop> {
    let writes = of(cx, store)?;
    if writes.elements.contains_key(&index) {
        return Ok(());
    }
    let (after, before) = (cx.select(store, index), cx.select(writes.base, index));
    let (mut options, is_table) = (Vec::new(), !cx.is_application(store));
    if !is_table || !cx.op(index).is_literal() {
        for (&written, &element) in &writes.elements {
            if are_apart(cx, written, index) {
                continue;
            }
            let is_written = cx.equal(written, index);
            options.push(is_written);
            // Congruence says the same, but would have the search try each entry.
            if is_table {
                let is_stored = cx.equate(after, element)?;
                cx.lemma_if(STORED, store, is_written, is_stored);
            }
        }
    }
    options.push(cx.equal(after, before));
    let lemma = cx.or(&options);
    cx.lemma(KEPT, store, lemma);
    Ok(())
}

/// Reads through the stores whose indices plainly are, or are not, `index`. Many stores become a
/// choice among their elements, and so do words at literal addresses, for that choice is a circuit.
pub(super) fn read(cx: &mut Context, mut array: TermId, index: TermId) -> Result<TermId, Stop> {
    let (mut cases, mut is_long) = (Vec::new(), None);
    let mut read = loop {
        match (cx.op(array), cx.arguments(array)) {
            (Op::ConstArray, &[element]) => break element,
            (Op::Store, &[_, other, element]) if other == index => break element,
            (Op::Store, &[inner, other, element]) => {
                if !are_apart(cx, other, index) {
                    let is_word = cx.as_bv_literal(other).is_some() && cx.width(element).is_some();
                    let is_chain = || {
                        may_skip_stores(cx) && stores(cx, array).nth(SHORTEST_TABLE - 1).is_some()
                    };
                    if !is_word && !*is_long.get_or_insert_with(is_chain) {
                        break cx.select(array, index);
                    }
                    cases.push((other, element));
                }
                cx.budget.tick()?;
                array = inner;
            }
            _ => break cx.select(array, index),
        }
    };
    for (other, element) in cases.into_iter().rev() {
        let is_written = cx.equate(other, index)?;
        read = cx.ite(is_written, element, read);
    }
    Ok(read)
}

fn are_apart(cx: &mut Context, a: TermId, b: TermId) -> bool {
    a != b && (cx.op(a).is_literal() && cx.op(b).is_literal() || bit_vectors::are_apart(cx, a, b))
}
