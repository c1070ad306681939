//! Spells out the head of a general term in the search's own terms, for theories that match on those.

use varsmt_theories::{Stop, Substitution, TermId};

use super::procedure::constructed_forms;
use super::{SPLIT, Variants};
use crate::search::{Context, Evidence, Row};

/// States that `term` is some constructor on fresh constants. Returns whether that is new.
pub(crate) fn split(cx: &mut Context, owner: TermId, term: TermId) -> Result<bool, Stop> {
    if !cx.state_mut::<Variants>().split.add(term) {
        return Ok(false);
    }
    let (mut options, mut rows) = (Vec::new(), Vec::new());
    let sort = cx.sort_of(term);
    let whole = cx.fresh_variable(sort);
    for (form, formula) in constructed_forms(cx, whole) {
        let mut fresh = Substitution::default();
        for variable in cx.variables(&[form]) {
            let sort = cx.sort_of(variable);
            fresh.insert(variable, cx.fresh_skolem(sort));
        }
        let mut bindings = fresh.clone().into_iter().chain([(whole, term)]).collect();
        options.push(cx.instantiate(formula, &mut bindings)?);
        rows.push(Row { patterns: vec![form], fresh });
    }
    let lemma = cx.or(&options);
    cx.lemma_by(SPLIT, owner, lemma, Evidence::Matches { subjects: vec![term], rows });
    Ok(true)
}
