//! Stores can cover the indices if the uninterpreted sorts in those have no elements but the candidate's.
//! So where that matters, the model gets no others.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use varsmt_theories::{Op, Stop, Substitution, TermId};

use super::{Arrays, array_sorts};
use crate::evaluate::Model;
use crate::search::Candidate;
use crate::theory::datatypes::{split, takes};

/// Closes the universes, and reads the constant arrays at all the indices that this leaves.
pub(super) fn read(c: &mut Candidate, model: &mut Model) -> Result<(), Stop> {
    let sorts = Vec::from_iter(c.state::<Arrays>().crowded.clone());
    if sorts.is_empty() {
        return Ok(());
    }
    c.close_universes(model, &sorts)?;
    let mut names = names(c);
    names.values().for_each(|&term| c.note_lowered(term));
    for &constant in c.relevant_terms() {
        let sort = array_sorts(c, constant).filter(|_| c.op(constant) == Op::ConstArray);
        let Some((sort, _)) = sort.filter(|(index, _)| sorts.contains(index)) else { continue };
        for value in model.all_values(c, sort)?.unwrap_or_default() {
            // An element need not exist unless a term names it.
            if !has_unnamed(c, value, &names) {
                let index = c.replace_subterms(value, &mut names);
                let index = c.lower(index)?;
                let read = c.select(constant, index);
                c.mention(constant, read);
            }
        }
    }
    Ok(())
}

/// A fresh value of a datatype can bring elements of its own. A split gives those terms, which the search may merge.
pub(super) fn name_elements(c: &mut Candidate) {
    let names = names(c);
    for class in c.classes() {
        let term = c.first_member(class);
        if c.constructed(class).is_none()
            && takes(c, c.sort_of(term))
            && has_unnamed(c, c.value(term), &names)
        {
            split(c, term);
        }
    }
}

/// Arrays that differ only outside the universes are equal in the model, so the search must merge or part them.
pub(super) fn separate(c: &mut Candidate, model: &mut Model) -> Result<(), Stop> {
    let mut by_value = FxHashMap::default();
    let members = c.classes().map(|class| c.first_member(class));
    for array in members.filter(|&term| array_sorts(c, term).is_some()).collect_vec() {
        let value = c.value(array);
        if let Some(own) = model.value_if_any(c, value)?
            && let Some(other) = by_value.insert(own, array)
            && c.value(other) != value
        {
            c.separate(array, (other, array))?;
        }
    }
    Ok(())
}

/// The oldest term for each element that is the value of a class.
fn names(c: &Candidate) -> Substitution {
    let members = c.classes().filter_map(|class| c.members(class).into_iter().min());
    let pairs = members.map(|term| (c.value(term), term));
    pairs.filter(|&(value, _)| matches!(c.op(value), Op::Element(_))).collect()
}

fn has_unnamed(c: &Candidate, value: TermId, names: &Substitution) -> bool {
    c.contains(value, |part| matches!(c.op(part), Op::Element(_)) && !names.contains_key(&part))
}
