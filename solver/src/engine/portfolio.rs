//! Lets the e-graph and the finite-domain solver take turns on a check that is not quickly over.

use varsmt_theories::{Algebra, Stop, TermId};

use super::Outcome;
use super::model::Model;
use super::search::{Check, Core};
use crate::finite_domain::{FiniteDomain, Progress};

/// Most checks end within this many conflicts.
const FIRST_TURN: u64 = 500;
/// How many times as many conflicts the finite-domain solver gets. It is the better where it applies.
const FINITE_DOMAIN_SHARE: u64 = 30;

pub(super) fn solve(
    core: &mut Core,
    algebra: &mut Algebra,
    assertions: &[TermId],
    assumptions: &[TermId],
) -> Result<Outcome, Stop> {
    let mut check = core.begin(algebra, assertions, assumptions)?;
    if let Some(outcome) = core.advance(algebra, &mut check, FIRST_TURN)? {
        return Ok(outcome);
    }
    let mut eager = match core.encoder.lowering.reference {
        true => None,
        false => FiniteDomain::new(algebra, &[assertions, assumptions].concat())?,
    };
    let mut turn = FIRST_TURN;
    loop {
        if let Some(solver) = &mut eager {
            let conflicts =
                if solver.is_exact() { u64::MAX } else { turn.saturating_mul(FINITE_DOMAIN_SHARE) };
            match solver.run(algebra, conflicts)? {
                Progress::Unsat => return Ok(Outcome::Unsat((0..assumptions.len()).collect())),
                Progress::Candidate(values) => {
                    if let Some(model) = confirm(algebra, &check, &values)? {
                        return Ok(Outcome::Sat(model));
                    }
                }
                Progress::Paused => {}
                Progress::GaveUp => eager = None,
            }
        }
        turn = turn.saturating_mul(2);
        if let Some(outcome) = core.advance(algebra, &mut check, turn)? {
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
