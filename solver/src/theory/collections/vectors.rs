//! Collections with few generators. Their slots are known, so all that is said of them is said of counts.

use varsmt_theories::{Counting, Integer, Stop, SymbolId, TermId};

use super::counts::{agree_at, count_of, equal_by_counts};
use super::{Family, family_of};
use crate::search::Context;
use crate::theory::datatypes::{are_apart, lower_value};
use crate::theory::equality::at_least;

/// None, for a family with many generators.
pub(crate) fn fixed_slots(cx: &mut Context, family: &Family) -> Result<Vec<TermId>, Stop> {
    family.generators.iter().flatten().map(|&value| lower_value(cx, value)).collect()
}

/// How often `element` occurs in `whole`. It is no slot, and congruence may not see which one it equals.
pub(super) fn count(
    cx: &mut Context,
    family: &Family,
    element: TermId,
    whole: TermId,
) -> Result<TermId, Stop> {
    let mut count = if family.counting.is_numeric() { TermId::ZERO } else { TermId::FALSE };
    for slot in fixed_slots(cx, family)? {
        let (is_here, here) = (cx.equate(element, slot)?, count_of(cx, family, slot, whole)?);
        count = cx.ite(is_here, here, count);
    }
    Ok(count)
}

/// `None` unless one is a vector and the other can be compared with it.
pub(super) fn equate(cx: &mut Context, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
    for (sum, other) in [(a, b), (b, a)] {
        if let Some(family) = family_of(cx, sum)
            && family.generators.is_some()
            && cx.signature.is_subsort(cx.sort_of(other), family.sort)
            && !are_apart(cx, a, b)
        {
            let agree = agree(cx, &family, (a, b))?;
            return equal_by_counts(cx, &family, agree, (sum, other)).map(Some);
        }
    }
    Ok(None)
}

pub(super) fn agree(
    cx: &mut Context,
    family: &Family,
    pair: (TermId, TermId),
) -> Result<TermId, Stop> {
    let mut equations = Vec::new();
    for slot in fixed_slots(cx, family)? {
        equations.push(agree_at(cx, family, slot, pair)?);
    }
    Ok(cx.and(&equations))
}

/// That `term`, which is in no group, has at least `size` generators.
pub(super) fn has_size(
    cx: &mut Context,
    family: &Family,
    size: i64,
    term: TermId,
) -> Result<TermId, Stop> {
    let mut counts = Vec::new();
    for slot in fixed_slots(cx, family)? {
        counts.push(count_of(cx, family, slot, term)?);
    }
    if family.counting != Counting::Bag {
        return Ok(at_least(cx, size as usize, &counts));
    }
    let total = cx.sum(counts.into_iter().map(|count| (count, Integer::ONE)));
    let size = cx.integer(size.into());
    Ok(cx.at_most(size, total))
}

/// That `term` is neither a generator nor the identity.
pub(super) fn is_sum(cx: &mut Context, family: &Family, term: TermId) -> Result<TermId, Stop> {
    if family.counting != Counting::Group {
        return has_size(cx, family, 2, term);
    }
    let singles = fixed_slots(cx, family)?.into_iter().chain(family.identity);
    let equations = singles.map(|single| cx.equate(term, single)).collect::<Result<Vec<_>, _>>()?;
    let is_single = cx.or(&equations);
    Ok(cx.not(is_single))
}

/// `None` unless `term` is a vector.
pub(crate) fn vector_has_head(
    cx: &mut Context,
    head: SymbolId,
    term: TermId,
) -> Result<Option<TermId>, Stop> {
    let Some(family) = family_of(cx, term) else { return Ok(None) };
    let Some(generators) = &family.generators else { return Ok(None) };
    if family.is_sum_head(head) {
        // No test tells the two heads of a group apart, so one stands for both.
        return Ok(Some(if head == family.symbol {
            is_sum(cx, &family, term)?
        } else {
            TermId::FALSE
        }));
    }
    let mut equations = Vec::new();
    for &value in generators {
        if cx.head(value) == Some(head) {
            let generator = lower_value(cx, value)?;
            equations.push(cx.equate(term, generator)?);
        }
    }
    Ok(Some(cx.or(&equations)))
}
