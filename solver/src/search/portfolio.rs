//! Lets the e-graph and the finite-domain solver take turns on a check that is not quickly over.

use varsmt_theories::{Algebra, Stop, TermId};

use super::check::Check;
use super::{Context, Outcome};
use crate::evaluate::Model;
use crate::finite_domain::{FiniteDomain, Progress};

/// The conflicts in a turn of the e-graph. Most checks end within the first.
const TURN: u64 = 500;
/// The finite-domain solver's steps for each of the e-graph's, once it is known to decide the check.
const EXACT_SHARE: u64 = 16;

pub(super) fn solve(cx: &mut Context, formulas: [&[TermId]; 2]) -> Result<Outcome, Stop> {
    let mut check = Check::begin(cx, formulas)?;
    let outcome = take_turns(cx, &mut check, formulas)?;
    check.conclude(cx, outcome)
}

fn take_turns(
    cx: &mut Context,
    check: &mut Check,
    formulas: [&[TermId]; 2],
) -> Result<Outcome, Stop> {
    let start = cx.budget.steps();
    if let Some(outcome) = check.advance(cx, TURN)? {
        return Ok(outcome);
    }
    let mut eager = match cx.config().reference {
        true => None,
        false => FiniteDomain::new(cx, &formulas.concat())?,
    };
    let mut eager_steps = 0;
    loop {
        let now = cx.budget.steps();
        let is_due = |solver: &&mut FiniteDomain| {
            let share = if solver.is_exact() { EXACT_SHARE } else { 1 };
            eager_steps / share <= now - start - eager_steps
        };
        if let Some(solver) = eager.as_mut().filter(is_due) {
            match solver.run(cx)? {
                Progress::Unsat => return Ok(Outcome::Unsat((0..formulas[1].len()).collect())),
                Progress::Candidate(values) => match confirm(cx, check, &values)? {
                    Some(model) => return Ok(Outcome::Sat(model)),
                    None => eager = None,
                },
                Progress::Paused => eager_steps += cx.budget.steps() - now,
                Progress::GaveUp => eager = None,
            }
        } else if let Some(outcome) = check.advance(cx, TURN)? {
            return Ok(outcome);
        }
    }
}

/// `values` lists arguments before their parents.
fn confirm(
    algebra: &mut Algebra,
    check: &Check<'_>,
    values: &[(TermId, TermId)],
) -> Result<Option<Model>, Stop> {
    let mut model = Model::default();
    for &(term, value) in values {
        let mut arguments = algebra.copy_arguments(term);
        for argument in &mut arguments {
            *argument = model.evaluate(algebra, *argument)?;
        }
        model.record(algebra, term, &arguments, value)?;
    }
    model.forget_evaluations();
    Ok(check.is_model(algebra, &mut model)?.then_some(model))
}
