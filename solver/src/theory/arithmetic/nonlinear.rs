//! Products of unknowns, and divisions by them. They are uninterpreted until a candidate gets them wrong.

use varsmt_theories::{Op, Stop, TermId};

use super::{Arithmetic, LINEAR, remainder};
use crate::limits::{self, Gap};
use crate::search::Candidate;

pub(super) fn is_wrong(c: &mut Candidate, term: TermId) -> bool {
    let values = c.argument_values(term);
    let expected = c.with_arguments(term, &values);
    let is_open = c.op(expected) != Op::Integer;
    if is_open { c.arguments(term)[1] != TermId::ZERO } else { expected != c.value(term) }
}

pub(super) fn mend(c: &mut Candidate) -> Result<Option<Gap>, Stop> {
    let Arithmetic { wrong, guesses, .. } = c.state_mut();
    if wrong.is_empty() {
        return Ok(None);
    }
    *guesses += 1;
    if *guesses <= limits::MOST_GUESSES {
        std::mem::take(wrong).into_iter().try_for_each(|term| linearise(c, term))?;
    }
    Ok(Some(limits::NONLINEAR))
}

fn linearise(c: &mut Candidate, term: TermId) -> Result<(), Stop> {
    let &[a, b] = c.arguments(term) else { return Ok(()) };
    let fixed_operands: &[TermId] = if c.op(term) == Op::Product { &[a, b] } else { &[b] };
    for &fixed in fixed_operands {
        let (value, other) = (c.value(fixed), if fixed == b { a } else { b });
        let linear = match c.op(term) {
            Op::Product => c.product(other, value),
            Op::Div => c.div(a, value),
            _ => remainder(c, a, value),
        };
        let (is_fixed, is_linear) = (c.equate(fixed, value)?, c.equate(term, linear)?);
        c.lemma_if(LINEAR, term, is_fixed, is_linear);
    }
    Ok(())
}
