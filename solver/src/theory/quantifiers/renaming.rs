//! Finds a quantifier that is true under one choice of names, and false under another.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Op, SortId, Stop, Substitution, TermId, deep};

use super::{Quantifiers, RENAMING, parts};
use crate::search::Candidate;

/// For a term and the number of variables bound around it, the term with its binders' variables
/// numbered from the outside, with no triggers, and with its junctions in order.
#[derive(Default)]
pub(super) struct Names(FxHashMap<(TermId, usize), TermId>);

pub(super) fn refute(c: &mut Candidate, held: &[TermId], denied: &[TermId]) -> Result<(), Stop> {
    if denied.is_empty() {
        return Ok(());
    }
    let mut names = std::mem::take(&mut c.state_mut::<Quantifiers>().check.names);
    let outline = |c: &Candidate, quantifier| -> (Op, Vec<SortId>) {
        let (body, variables, _) = c.quantifier(quantifier);
        (c.op(body), variables.iter().map(|&variable| c.sort_of(variable)).collect())
    };
    let outlines: Vec<_> = denied.iter().map(|&quantifier| outline(c, quantifier)).collect();
    let mut by_name = FxHashMap::default();
    for &quantifier in denied {
        by_name.insert(names.canonical(c, quantifier, 0)?, quantifier);
    }
    for &quantifier in held {
        if outlines.contains(&outline(c, quantifier))
            && let Some(&twin) = by_name.get(&names.canonical(c, quantifier, 0)?)
        {
            c.conflict(RENAMING, &[quantifier], twin);
        }
    }
    c.state_mut::<Quantifiers>().check.names = names;
    Ok(())
}

impl Names {
    fn canonical(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
        depth: usize,
    ) -> Result<TermId, Stop> {
        if algebra.is_ground(term) {
            return Ok(term);
        }
        if let Some(&known) = self.0.get(&(term, depth)) {
            return Ok(known);
        }
        algebra.budget.spend(4)?;
        let canonical = deep(|| -> Result<TermId, Stop> {
            if algebra.op(term) == Op::Forall {
                let (body, variables) = parts(algebra, term);
                let numbered = |(number, v)| (v, algebra.placeholder(number, algebra.sort_of(v)));
                let renaming: Substitution = (depth..).zip(variables).map(numbered).collect();
                let body = algebra.substitute(body, &renaming);
                let body = self.canonical(algebra, body, depth + renaming.len())?;
                return Ok(algebra.forall(&Vec::from_iter(renaming.into_values()), &[], body));
            }
            let mut arguments = algebra.copy_arguments(term);
            for argument in &mut arguments {
                *argument = self.canonical(algebra, *argument, depth)?;
            }
            if matches!(algebra.op(term), Op::And | Op::Or) {
                arguments.sort_unstable();
            }
            Ok(algebra.with_arguments(term, &arguments))
        })?;
        self.0.insert((term, depth), canonical);
        Ok(canonical)
    }
}
