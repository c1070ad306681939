//! Core terms for lengths, reads and extracts. Indices are flat sums, so equal ones tend to be one term.

use varsmt_theories::{Algebra, Integer, List, Op, Stop, TermId};

use crate::search::Context;
use crate::theory::datatypes::{constructor, domain};

/// Nested sums with more parts stay nested, since they may share them.
const MOST_SUMMANDS: usize = 256;

pub(super) fn is_within(algebra: &Algebra, list: &List, term: TermId) -> bool {
    algebra.signature.is_subsort(algebra.sort_of(term), list.sort)
}

/// It has the list's sort, and is no raw term, which may be no value.
pub(super) fn is_list_value(algebra: &Algebra, list: &List, term: TermId) -> bool {
    is_within(algebra, list, term) && !matches!(algebra.op(term), Op::Raw(_))
}

/// Its value is one element.
pub(super) fn is_element(cx: &mut Context, list: &List, term: TermId) -> bool {
    domain(cx, term).iter().all(|head| list.generator_heads.binary_search(head).is_ok())
}

pub(super) fn flat_sum(algebra: &mut Algebra, summands: &[(TermId, i64)]) -> TermId {
    let mut pending: Vec<_> =
        summands.iter().map(|&(term, factor)| (term, Integer::from(factor))).collect();
    let (mut flat, mut opened) = (Vec::new(), 0);
    while let Some((term, factor)) = pending.pop() {
        if algebra.op(term) == Op::Sum && opened < MOST_SUMMANDS {
            opened += 1;
            pending
                .extend(algebra.summands(term).into_iter().map(|(part, n)| (part, &n * &factor)));
        } else {
            flat.push((term, factor));
        }
    }
    algebra.sum(flat)
}

pub(super) fn in_range(algebra: &mut Algebra, index: TermId, length: TermId) -> TermId {
    let bounds = [algebra.at_most(TermId::ZERO, index), algebra.less(index, length)];
    algebra.and(&bounds)
}

/// Of a term that is no concatenation.
pub(super) fn part_length(cx: &mut Context, list: &List, part: TermId) -> TermId {
    if is_element(cx, list, part) { TermId::ONE } else { list.length(cx, part) }
}

/// Where each part of `whole` starts, and then its length.
pub(super) fn offsets(cx: &mut Context, list: &List, whole: TermId) -> Vec<TermId> {
    let mut offsets = vec![TermId::ZERO];
    for part in cx.word(list.symbol, whole) {
        let length = part_length(cx, list, part);
        offsets.push(flat_sum(cx, &[(offsets[offsets.len() - 1], 1), (length, 1)]));
    }
    offsets
}

pub(super) fn length(cx: &mut Context, list: &List, whole: TermId) -> TermId {
    let parts = cx.word(list.symbol, whole).into_iter();
    let lengths: Vec<_> = parts.map(|part| (part_length(cx, list, part), Integer::ONE)).collect();
    cx.sum(lengths)
}

pub(super) fn letter_at(cx: &mut Context, list: &List, whole: TermId, index: TermId) -> TermId {
    let index = flat_sum(cx, &[(index, 1)]);
    for (part, start) in cx.word(list.symbol, whole).into_iter().zip(offsets(cx, list, whole)) {
        match list.wrapper {
            _ if start != index || !is_element(cx, list, part) => {}
            None => return part,
            Some(_) if constructor(cx, part).is_some() => return cx.arguments(part)[0],
            Some(_) => {}
        }
    }
    list.nth(cx, whole, index)
}

pub(super) fn element_at(cx: &mut Context, list: &List, whole: TermId, index: TermId) -> TermId {
    let letter = letter_at(cx, list, whole, index);
    list.element(cx, letter)
}

pub(super) fn extract(
    cx: &mut Context,
    list: &List,
    whole: TermId,
    from: TermId,
    count: TermId,
) -> TermId {
    let (from, end) = (flat_sum(cx, &[(from, 1)]), flat_sum(cx, &[(from, 1), (count, 1)]));
    let (parts, offsets) = (cx.word(list.symbol, whole), offsets(cx, list, whole));
    let find = |place: TermId| offsets.iter().position(|&offset| offset == place);
    match (find(from), find(end), list.identity) {
        (Some(first), Some(last), _) if first < last => cx.apply(list.symbol, &parts[first..last]),
        (_, _, Some(empty)) if cx.as_integer(count).is_some_and(|n| !n.is_positive()) => empty,
        _ => list.extract(cx, whole, from, count),
    }
}

/// That an `Op::Extract` is not empty.
pub(super) fn takes_something(algebra: &mut Algebra, list: &List, extract: TermId) -> TermId {
    let &[whole, from, count] = algebra.arguments(extract) else { return TermId::FALSE };
    let length = list.length(algebra, whole);
    let conditions = [in_range(algebra, from, length), algebra.less(TermId::ZERO, count)];
    algebra.and(&conditions)
}

/// Cancels equal parts, and pairs of elements, at both ends of an equation. `None` if there are none.
pub(super) fn cancel(
    cx: &mut Context,
    list: &List,
    a: TermId,
    b: TermId,
) -> Result<Option<TermId>, Stop> {
    let mut words =
        [a, b].map(|side| std::collections::VecDeque::from(cx.word(list.symbol, side).into_vec()));
    let mut equations = Vec::new();
    for is_front in [true, false] {
        while let [Some(&x), Some(&y)] =
            words.each_ref().map(|word| if is_front { word.front() } else { word.back() })
            && (x == y || is_element(cx, list, x) && is_element(cx, list, y))
        {
            equations.push(cx.equate(x, y)?);
            for word in &mut words {
                if is_front {
                    word.pop_front()
                } else {
                    word.pop_back()
                };
            }
        }
    }
    let [left, right] = words.map(Vec::from);
    if left.is_empty() || right.is_empty() {
        for part in left.into_iter().chain(right) {
            equations
                .push(list.identity.map_or(Ok(TermId::FALSE), |empty| cx.equate(part, empty))?);
        }
    } else if equations.is_empty() {
        return Ok(None);
    } else {
        let [a, b] = [left, right].map(|word| cx.apply(list.symbol, &word));
        equations.push(cx.equate(a, b)?);
    }
    Ok(Some(cx.and(&equations)))
}
