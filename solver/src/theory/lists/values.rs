//! The values of lists, from their lengths and letters.

use varsmt_theories::{List, Stop, TermId};

use super::Lists;
use super::terms::in_range;
use crate::limits;
use crate::search::{Candidate, ClassId, Edge, Link, Source, Timing};

fn builder(c: &Candidate, class: ClassId) -> Option<usize> {
    c.state::<Lists>().layouts.iter().position(|layout| layout.builds(class))
}

pub(super) fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
    let layout = &c.state::<Lists>().layouts[builder(c, class)?];
    let (list, is_nested) = (layout.list.clone(), layout.is_nested);
    let reads: Vec<TermId> = layout.classes[&class].letters.values().copied().collect();
    let edge = |part: TermId| match *c.arguments(part) {
        // Each letter of a nested list is a read of its own, so a cycle is a conflict.
        [whole, index] if is_nested && c.class(whole) == class => {
            let length = list.length(c, whole);
            Edge { whole, part, link: Link::Counted(in_range(c, index, length)) }
        }
        _ => Edge { whole: c.first_member(class), part, link: Link::Needed },
    };
    Some(Source { timing: Timing::Forced, parts: reads.into_iter().map(edge).collect(), value })
}

fn value(c: &mut Candidate, class: ClassId) -> Result<Option<TermId>, Stop> {
    let Some(at) = builder(c, class) else { return Ok(None) };
    let layout = &c.state::<Lists>().layouts[at];
    let (list, listed, mut filler) = (layout.list.clone(), &layout.classes[&class], layout.filler);
    let (length, letters) = (listed.length, listed.letters.clone());
    if filler.is_none() && letters.len() < length {
        filler = Some(any_element(c, &list)?);
        c.state_mut::<Lists>().layouts[at].filler = filler;
    }
    c.budget.spend(length as u64)?;
    let mut word = vec![filler.unwrap_or(TermId::FALSE); length];
    for (position, read) in letters {
        let letter = c.value(read);
        word[position] = list.element(c, letter);
    }
    Ok(Some(c.apply(list.symbol, &word)))
}

/// If possible one that no value has so far.
fn any_element(c: &mut Candidate, list: &List) -> Result<TermId, Stop> {
    for is_fresh in [true, false] {
        for &head in &list.generator_heads {
            let found = if is_fresh {
                c.fresh_value(list.sort, Some(head))?
            } else {
                c.nth_value_with_head(list.sort, head, 0)?
            };
            if let Some(element) = found {
                return Ok(element);
            }
        }
    }
    Err(limits::NO_VALUE.into())
}
