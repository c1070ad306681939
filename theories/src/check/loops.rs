//! The steps that a refusal for endless rewriting shows.

use super::{Part, Refusal};
use crate::{Algebra, Halt, Stop, TermId, deep, satisfied};

const SEARCH_STEPS: u64 = 1_000_000;
const LONGEST_LOOP: usize = 16;
/// How many steps are shown where there is no loop to show.
const FIRST_STEPS: usize = 3;

/// `term` has used up its steps. Shows a loop if there is a short one, and else the first steps.
pub(super) fn refuse_endless(algebra: &mut Algebra, term: TermId) -> Result<(), Refusal> {
    let mut parts = vec!["rewriting does not end on ".into(), Part::Term(term)];
    let mut chain = vec![term];
    match algebra.bounded(SEARCH_STEPS, |algebra| find_loop(algebra, &mut chain))?.flatten() {
        Some(found) => {
            parts.push(": it loops by ".into());
            chain = found;
        }
        None => {
            parts.push(" within its bound: it starts ".into());
            chain.truncate(FIRST_STEPS + 1);
        }
    }
    for (position, &term) in chain.iter().enumerate() {
        parts.extend((position > 0).then(|| " -> ".into()));
        parts.push(term.into());
    }
    Err(Refusal::Broken(parts))
}

/// Steps from some redex to a term that holds an instance of it. Extends `chain` on the way.
fn find_loop(algebra: &mut Algebra, chain: &mut Vec<TermId>) -> Result<Option<Vec<TermId>>, Stop> {
    let mut term = chain[0];
    for _ in 0..LONGEST_LOOP {
        let Some((redex, next)) = step(algebra, term)? else { break };
        chain.push(next);
        term = next;
        let mut steps = vec![redex];
        while steps.len() <= LONGEST_LOOP
            && let Some((_, next)) = step(algebra, steps[steps.len() - 1])?
        {
            steps.push(next);
            if holds_instance(algebra, next, redex)? {
                return Ok(Some(steps));
            }
        }
    }
    Ok(None)
}

/// An innermost redex of `term`, and what `term` becomes when that is rewritten.
fn step(algebra: &mut Algebra, term: TermId) -> Result<Option<(TermId, TermId)>, Stop> {
    algebra.budget.tick()?;
    let mut arguments = algebra.copy_arguments(term);
    for position in 0..arguments.len() {
        if let Some((redex, result)) = deep(|| step(algebra, arguments[position]))? {
            arguments[position] = result;
            return Ok(Some((redex, algebra.with_arguments(term, &arguments))));
        }
    }
    Ok(algebra.rewrite_at_top(term)?.map(|result| (term, result)))
}

fn holds_instance(algebra: &mut Algebra, term: TermId, pattern: TermId) -> Result<bool, Stop> {
    let Some(symbol) = algebra.head(pattern) else { return Ok(false) };
    let mut subjects = Vec::new();
    algebra.walk(&[term], |part| {
        subjects.extend((algebra.head(part) == Some(symbol)).then_some(part));
        true
    });
    satisfied(subjects.into_iter().try_for_each(|subject| {
        algebra
            .match_with_extension(symbol, (pattern, subject), &mut |_, _, _| Err(Halt::Satisfied))
    }))
}
