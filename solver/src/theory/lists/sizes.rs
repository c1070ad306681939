//! Lengths, and counts of the elements of a kind. They add up over a concatenation.

use varsmt_theories::{Integer, List, Op, SortId, Stop, TermId};

use super::terms::{element_at, flat_sum, in_range, is_element, takes_something};
use super::{Lists, SIZE, SIZE_AT_LENGTH, WITNESS, inspected};
use crate::evaluate::Model;
use crate::limits::{self, Gap};
use crate::search::{Candidate, Context, Evidence};
use crate::theory::cardinality::Kind;

/// A longer list is not read at every position.
const LONGEST_READ: usize = 2048;

/// For a new `Op::Size`.
pub(super) fn describe(cx: &mut Context, list: &List, size: TermId) -> Result<(), Stop> {
    let (kind, whole) = (Kind::of(cx, size), cx.arguments(size)[0]);
    let exact = if is_element(cx, list, whole) || cx.word(list.symbol, whole)[..] != [whole] {
        let parts = cx.word(list.symbol, whole).into_iter();
        let sizes = parts.map(|part| Ok((of_part(cx, list, &kind, part)?, Integer::ONE)));
        let sizes = sizes.collect::<Result<Vec<_>, Stop>>()?;
        Some(cx.sum(sizes))
    } else if let (Op::Extract(_), true, &[outer, from, count]) =
        (cx.op(whole), kind.is_any(), cx.arguments(whole))
    {
        let (takes, length) = (takes_something(cx, list, whole), list.length(cx, outer));
        let left = flat_sum(cx, &[(length, 1), (from, -1)]);
        let fits = cx.at_most(count, left);
        let taken = cx.ite(fits, count, left);
        if list.identity.is_none() {
            let (stays, takes_nothing) = (cx.equal(whole, outer), cx.not(takes));
            cx.lemma_if(SIZE, size, takes_nothing, stays);
        }
        Some(cx.ite(takes, taken, if list.identity.is_some() { TermId::ZERO } else { length }))
    } else {
        None
    };
    let least = if kind.is_any() && list.identity.is_none() { TermId::ONE } else { TermId::ZERO };
    let length = list.length(cx, whole);
    let mut facts = vec![cx.at_most(least, size), cx.at_most(size, length)];
    if let Some(exact) = exact {
        facts.push(cx.equate(size, exact)?);
    } else if let (Some(empty), true) = (list.identity, kind.is_any()) {
        let (is_short, is_empty) = (cx.at_most(size, TermId::ZERO), cx.equal(whole, empty));
        facts.push(cx.equal(is_short, is_empty));
    }
    let facts = cx.and(&facts);
    cx.lemma(SIZE, size, facts);
    Ok(())
}

fn of_part(cx: &mut Context, list: &List, kind: &Kind, part: TermId) -> Result<TermId, Stop> {
    if !is_element(cx, list, part) {
        return Ok(kind.size(cx, list.symbol, part));
    }
    let counts = kind.includes(cx, part)?;
    Ok(cx.ite(counts, TermId::ONE, TermId::ZERO))
}

/// That `whole` has the length of its value, and its elements there. `None` if it is too long.
pub(crate) fn sum_over_elements(
    c: &mut Candidate,
    list: &List,
    whole: TermId,
) -> Result<Option<(TermId, Vec<TermId>)>, Stop> {
    let length = c.word(list.symbol, c.value(whole)).len();
    if length > LONGEST_READ {
        return Ok(None);
    }
    let numerals: Vec<TermId> = (0..=length as i64).map(|index| c.integer(index.into())).collect();
    let elements =
        numerals[..length].iter().map(|&index| element_at(c, list, whole, index)).collect();
    let size = list.length(c, whole);
    Ok(Some((c.equate(size, numerals[length])?, elements)))
}

/// Ties the counts of kinds that the candidate gets wrong to the letters.
pub(super) fn mend(c: &mut Candidate, model: &mut Model) -> Result<Option<Gap>, Stop> {
    let mut gap = None;
    for &size in c.relevant_terms() {
        let (Op::Size(..), Some(list)) = (c.op(size), inspected(c, size)) else { continue };
        let (kind, whole) = (Kind::of(c, size), c.arguments(size)[0]);
        if kind.is_any() || c.head(whole) == Some(list.symbol) {
            continue;
        }
        let values = c.argument_values(size);
        let ground = c.with_arguments(size, &values);
        if model.value(c, ground)? == Some(c.value(size)) {
            continue;
        }
        c.state_mut::<Lists>().check.guesses += usize::from(gap.replace(limits::MEASURE).is_none());
        if c.state::<Lists>().check.guesses > limits::MOST_GUESSES {
            break;
        }
        if c.state_mut::<Lists>().settled.add(size) {
            state_witness(c, &list, size)?;
        }
        if let Some((has_length, elements)) = sum_over_elements(c, &list, whole)? {
            let counts = elements
                .into_iter()
                .map(|part| Ok((of_part(c, &list, &kind, part)?, Integer::ONE)));
            let counts = counts.collect::<Result<Vec<_>, Stop>>()?;
            let total = c.sum(counts);
            let is_total = c.equate(size, total)?;
            c.lemma_if(SIZE_AT_LENGTH, size, has_length, is_total);
        }
    }
    Ok(gap)
}

fn state_witness(cx: &mut Context, list: &List, size: TermId) -> Result<(), Stop> {
    let (kind, whole, index) =
        (Kind::of(cx, size), cx.arguments(size)[0], cx.fresh_skolem(SortId::INT));
    let (element, length) = (element_at(cx, list, whole, index), list.length(cx, whole));
    let facts = [in_range(cx, index, length), kind.includes(cx, element)?];
    let cases = [cx.at_most(size, TermId::ZERO), cx.and(&facts)];
    let (lemma, symbol) = (cx.or(&cases), list.symbol);
    let evidence = Evidence::computed(move |algebra, model| {
        let Some(mut values) = model.values(algebra, &algebra.copy_arguments(size))? else {
            return Ok(None);
        };
        for (position, element) in (0..).zip(algebra.word(symbol, values[0])) {
            values[0] = element;
            let own = algebra.with_arguments(size, &values);
            if model.value(algebra, own)? == Some(TermId::ONE) {
                return Ok(Some(vec![(index, algebra.integer(position.into()))]));
            }
        }
        Ok(Some(Vec::new()))
    });
    cx.lemma_by(WITNESS, size, lemma, evidence);
    Ok(())
}
