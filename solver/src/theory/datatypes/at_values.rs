//! Lemmas that say what an application is on the values that a candidate gives its arguments.
//!
//! An element of an uninterpreted sort cannot be written down, so a term that has it as its value
//! stands for it. Definitions have no quantifier and no uninterpreted function. So unless the
//! indices of a store have such a sort in them, a result depends only on which elements are equal.

use itertools::Itertools;
use varsmt_theories::{Op, Stop, Substitution, TermId};

use super::lower_value;
use crate::evaluate::{fixed_value, may_cover_indices, unfolded};
use crate::search::{Candidate, Rule};

/// `ground` is the user's operator of `call`, on the values of its arguments. The result stays a
/// term where a selector or a division in it is open.
pub(crate) fn fix_at_values(
    c: &mut Candidate,
    rule: Rule,
    call: TermId,
    ground: TermId,
) -> Result<(), Stop> {
    if c.contains(ground, |part| may_cover_indices(c, part)) {
        return Ok(());
    }
    let (values, fixed) = (c.argument_values(call), fixed_value(c, ground)?);
    let result = fixed.map_or_else(|| unfolded(c, ground), Ok)?;
    let Some(mut names) = name_elements(c, &[&values[..], &[result]].concat()) else {
        return Ok(());
    };
    let mut premises = Vec::new();
    for [a, b] in names.values().copied().sorted().array_combinations() {
        premises.extend((c.sort_of(a) == c.sort_of(b)).then(|| c.unequal(a, b)));
    }
    for (argument, value) in c.copy_arguments(call).into_iter().zip(values) {
        let named = c.replace_subterms(value, &mut names);
        let written = lower_value(c, named)?;
        premises.push(c.equate(argument, written)?);
    }
    let named = c.replace_subterms(result, &mut names);
    let result = if fixed.is_some() { lower_value(c, named) } else { c.lower(named) }?;
    let (premise, conclusion) = (c.and(&premises), c.equate(call, result)?);
    c.lemma_if(rule, call, premise, conclusion);
    Ok(())
}

/// A core term for each element in `terms`.
fn name_elements(c: &mut Candidate, terms: &[TermId]) -> Option<Substitution> {
    let mut names = Substitution::default();
    for element in c.subterms(terms) {
        if !matches!(c.op(element), Op::Element(_)) {
            continue;
        }
        let class = c.classes().find(|&class| c.value(c.first_member(class)) == element)?;
        let name = c.members(class).into_iter().min()?;
        c.note_lowered(name);
        names.insert(element, name);
    }
    Some(names)
}
