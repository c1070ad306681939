//! A constructor as it stands, `Op::Raw`, is a value only where none of its rules applies.
//!
//! Elsewhere it is junk, which equals no value and occurs in no collection. Every other core term
//! is a value, and a lemma that mentions a raw term must hold of junk too.

use varsmt_theories::{Algebra, Op, Stop, SymbolId, TermId};

use super::IRREDUCIBLE;
use crate::search::{Candidate, Context};
use crate::theory::{collections, rules};

pub(crate) fn is_raw(algebra: &Algebra, term: TermId) -> bool {
    matches!(algebra.op(term), Op::Raw(_))
}

/// Marks the raw terms that are junk, with a lemma queued wherever one is taken for a value.
pub(super) fn find_junk(c: &mut Candidate) -> Result<(), Stop> {
    let mut junk = rustc_hash::FxHashMap::default();
    for &term in c.relevant_terms() {
        if let Op::Raw(head) = c.op(term)
            && is_reducible(c, term, head)?
        {
            require_irreducible(c, term, head)?;
            c.mark_junk(term);
            junk.insert(term, head);
        }
    }
    for &count in c.relevant_terms().iter().filter(|_| !junk.is_empty()) {
        if let Some((_, slot, whole)) = collections::occurrence(c, count)
            && let Some(&head) = junk.get(&slot).filter(|_| !is_raw(c, whole))
        {
            let (occurs, is_value) = (collections::is_present(c, count), is_normal(c, slot, head)?);
            c.lemma_if(IRREDUCIBLE, count, occurs, is_value);
        }
    }
    Ok(())
}

/// Without these lemmas, splitting a sort that is finite only by its rules would go on for ever.
pub(crate) fn require_normal_forms(c: &mut Candidate) -> Result<(), Stop> {
    c.relevant_terms().iter().try_for_each(|&term| match c.op(term) {
        Op::Raw(head) => require_irreducible(c, term, head),
        _ => Ok(()),
    })
}

fn is_reducible(c: &mut Candidate, raw: TermId, head: SymbolId) -> Result<bool, Stop> {
    let values = c.argument_values(raw);
    let axioms = c.signature.symbol(head).axioms;
    let identities = [axioms.left_identity, axioms.right_identity];
    let collapses = identities.iter().zip(&values).any(|(e, v)| *e == Some(*v));
    let built = c.apply(head, &values);
    Ok(collapses || c.rewrite_at_top(built)?.is_some())
}

fn is_normal(cx: &mut Context, raw: TermId, head: SymbolId) -> Result<TermId, Stop> {
    let arguments = cx.copy_arguments(raw);
    let rewrites = rules::conditions_of_cases(cx, head, &arguments, &Default::default())?;
    let rewrites = cx.or(&rewrites);
    Ok(cx.not(rewrites))
}

/// States that `raw` is in normal form if it equals one of the values in its class.
fn require_irreducible(c: &mut Candidate, raw: TermId, head: SymbolId) -> Result<(), Stop> {
    let is_normal = is_normal(c, raw, head)?;
    for member in c.members(c.class(raw)) {
        if !is_raw(c, member) {
            let is_value = c.equal(member, raw);
            c.lemma_if(IRREDUCIBLE, raw, is_value, is_normal);
        }
    }
    Ok(())
}

/// A term that is never junk, and equals `term` wherever that is a value.
pub(crate) fn without_junk(cx: &mut Context, term: TermId) -> Result<Option<TermId>, Stop> {
    let Op::Raw(head) = cx.op(term) else { return Ok(Some(term)) };
    rules::expand(cx, head, &cx.copy_arguments(term))
}
