//! Values for the classes that nothing constrains but their heads.

use varsmt_theories::{Op, SortId, Stop, SymbolId, TermId};

use super::{LISTED, domain, field_sorts, has_head, have_values, split};
use crate::limits;
use crate::search::{Candidate, ClassId};

/// `None`, with a split queued, if the values that it may take have run out.
pub(super) fn fresh_value(c: &mut Candidate, class: ClassId) -> Result<Option<TermId>, Stop> {
    let members = c.members(class);
    let lower = |least, sort| if c.signature.is_subsort(sort, least) { sort } else { least };
    let sort = members.iter().map(|&member| c.sort_of(member)).fold(c.class_sort(class), lower);
    let mut heads = domain(c, members[0]).to_vec();
    if !c.plan().component_heads(c, sort).is_empty() {
        for &member in &members[1..] {
            let domain = domain(c, member);
            heads.retain(|head| domain.binary_search(head).is_ok());
        }
    }
    heads.retain(|&head| {
        let denies = |&tester: &TermId| c.op(tester) == Op::Is(head) && !c.holds(tester);
        !c.observers(class).iter().any(denies) && !c.plan().is_sum_head(c, head)
    });
    // The least used head first, which keeps values small.
    heads.sort_by_key(|&head| (c.values_tried(sort, head), c.signature.symbol(head).arity()));
    for &head in &heads {
        if let Some(value) = c.fresh_value(sort, Some(head))? {
            return Ok(Some(value));
        }
    }
    heads.into_iter().try_for_each(|head| list_values(c, members[0], sort, head))?;
    let before = c.queued();
    for member in members {
        if c.queued() == before {
            split(c, member);
        }
    }
    if c.queued() == 0 { Err(limits::NO_VALUE.into()) } else { Ok(None) }
}

/// Where rules leave a recursive constructor few values, splitting its fields need not end.
fn list_values(c: &mut Candidate, term: TermId, sort: SortId, head: SymbolId) -> Result<(), Stop> {
    let builds = |sort| c.signature.heads(sort).contains(&head);
    if !field_sorts(c, head).any(|field| c.signature.reaches(field, builds)) {
        return Ok(());
    }
    let mut pairs = Vec::new();
    loop {
        match c.nth_value_with_head(sort, head, pairs.len()) {
            Ok(None) => break,
            Ok(Some(value)) if pairs.len() < limits::MOST_VALUES_LISTED => {
                pairs.push((term, value))
            }
            Ok(Some(_)) | Err(Stop::Incomplete(_)) => return Ok(()),
            Err(stop) => return Err(stop),
        }
    }
    if let Some(equations) = have_values(c, &pairs)? {
        let (has_head, is_listed) = (has_head(c, head, term)?, c.or(&equations));
        c.lemma_if(LISTED, term, has_head, is_listed);
    }
    Ok(())
}
