//! Equations between terms of datatypes, and with values.

use varsmt_theories::{SortClass, Stop, TermId, deep};

use super::{UNORDERED, construct, constructor, domain};
use crate::evaluate::may_cover_indices;
use crate::search::{Candidate, ClassId, Context};
use crate::theory::variants;

/// They can have no head in common.
pub(crate) fn are_apart(cx: &mut Context, a: TermId, b: TermId) -> bool {
    !cx.plan().component_heads(cx, cx.sort_of(a)).is_empty() && {
        let (left, right) = (domain(cx, a), domain(cx, b));
        !left.iter().any(|head| right.binary_search(head).is_ok())
    }
}

/// What it takes for two applications of one constructor to be equal.
pub(super) fn by_arguments(cx: &mut Context, a: TermId, b: TermId) -> Result<TermId, Stop> {
    let (left, mut right) = (cx.copy_arguments(a), cx.copy_arguments(b));
    let in_order = cx.equate_all(&left, &right)?;
    if !is_unordered(cx, a) {
        return Ok(in_order);
    }
    right.reverse();
    let crosswise = cx.equate_all(&left, &right)?;
    Ok(cx.or(&[in_order, crosswise]))
}

fn is_unordered(cx: &Context, term: TermId) -> bool {
    cx.op(term).symbol().is_some_and(|head| cx.signature.symbol(head).axioms.commutative)
}

pub(super) fn check_unordered(c: &mut Candidate, class: ClassId) -> Result<(), Stop> {
    let Some(first) = c.constructed(class).filter(|&t| is_unordered(c, t)) else { return Ok(()) };
    let parts = |c: &Candidate, pair: TermId| {
        let [a, b] = [0, 1].map(|position| c.class(c.arguments(pair)[position]));
        (a.min(b), a.max(b))
    };
    for other in c.members(class) {
        if constructor(c, other).is_some() && parts(c, other) != parts(c, first) {
            let (equation, same_parts) = (c.equal(first, other), by_arguments(c, first, other)?);
            c.lemma_if(UNORDERED, other, equation, same_parts);
        }
    }
    Ok(())
}

/// A normal form needs no case split.
pub(crate) fn lower_value(cx: &mut Context, value: TermId) -> Result<TermId, Stop> {
    let is_raw = |&head: &_| {
        cx.has_rules(head)
            && cx.plan().family(cx, head).is_none()
            && !variants::interprets(cx, head)
    };
    let Some(head) = cx.head(value).filter(is_raw) else { return cx.lower(value) };
    let mut arguments = cx.copy_arguments(value);
    for argument in &mut arguments {
        *argument = deep(|| lower_value(cx, *argument))?;
    }
    Ok(construct(cx, head, &arguments))
}

/// That each term has its value. `None` if one cannot be written down, or may equal other values.
pub(crate) fn have_values(
    cx: &mut Context,
    pairs: &[(TermId, TermId)],
) -> Result<Option<Vec<TermId>>, Stop> {
    let mut equations = Vec::new();
    for &(term, value) in pairs {
        let class = |part| cx.signature.sort(cx.sort_of(part)).class;
        if cx.contains(value, |part| {
            class(part) == SortClass::Uninterpreted || may_cover_indices(cx, part)
        }) {
            return Ok(None);
        }
        let value = lower_value(cx, value)?;
        equations.push(cx.equate(term, value)?);
    }
    Ok(Some(equations))
}
