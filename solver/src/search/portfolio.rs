//! Lets other solvers take turns with the search, on a check that is not quickly over.

use varsmt_theories::{Algebra, Op, Stop, SymbolKind, TermId};

use super::check::Check;
use super::{Config, Context, Engine, Outcome};
use crate::evaluate::Model;
use crate::finite_domain::{FiniteDomain, Progress};
use crate::limits::MOST_STEPS_FOR_SECOND_OPINION;

/// The conflicts in a turn of the search. Most checks end within the first.
const TURN: u64 = 500;
/// The finite-domain solver's steps for each of the search's, once it is known to decide the check.
const EXACT_SHARE: u64 = 16;
/// The steps of the reference engine's first turn. Each turn starts afresh, with twice as many.
const FIRST_REFERENCE_TURN: u64 = 100_000;
/// It gets a step for each that goes into candidates, and one for this many of the others.
const REFERENCE_SHARE: u64 = 32;

pub(super) fn solve(cx: &mut Context, formulas: [&[TermId]; 2]) -> Result<Outcome, Stop> {
    let mut check = Check::begin(cx, formulas)?;
    let mut reference = Reference { formulas, steps: FIRST_REFERENCE_TURN, is_of_use: None };
    let outcome = match take_turns(cx, &mut check, &mut reference) {
        stuck @ (Err(Stop::Incomplete(_))
        | Ok(Outcome::Unknown { reason: Stop::Incomplete(_), .. })) => {
            cx.core.requests.is_spoilt |= stuck.is_err();
            reference.steps = MOST_STEPS_FOR_SECOND_OPINION;
            reference.run(cx)?.map_or(stuck, Ok)
        }
        other => other,
    };
    check.conclude(cx, outcome?)
}

fn take_turns(
    cx: &mut Context,
    check: &mut Check,
    reference: &mut Reference,
) -> Result<Outcome, Stop> {
    let formulas = reference.formulas;
    let (mut search_steps, mut eager_steps, mut eager) = (0, 0, None);
    let mut is_first = true;
    loop {
        let start = cx.budget.steps();
        if let Some(outcome) = check.advance(cx, TURN, reference.steps)? {
            return Ok(outcome);
        }
        search_steps += cx.budget.steps() - start;
        if check.examining + search_steps / REFERENCE_SHARE >= reference.steps
            && let Some(outcome) = reference.run(cx)?
        {
            return Ok(outcome);
        }
        if std::mem::take(&mut is_first) && !cx.config().reference {
            eager = FiniteDomain::new(cx, &formulas.concat())?;
        }
        let share = |solver: &FiniteDomain| if solver.is_exact() { EXACT_SHARE } else { 1 };
        while let Some(solver) = eager.as_mut().filter(|s| eager_steps / share(s) <= search_steps) {
            let start = cx.budget.steps();
            match solver.run(cx)? {
                Progress::Unsat => return Ok(Outcome::Unsat((0..formulas[1].len()).collect())),
                Progress::Candidate(values) => match confirm(cx, check, &values)? {
                    Some(model) => return Ok(Outcome::Sat(model)),
                    None => eager = None,
                },
                Progress::Paused => eager_steps += cx.budget.steps() - start,
                Progress::GaveUp => eager = None,
            }
        }
    }
}

/// The paper's procedure on all the datatypes, so that no special method does worse than it.
struct Reference<'a> {
    formulas: [&'a [TermId]; 2],
    steps: u64,
    is_of_use: Option<bool>,
}

impl Reference<'_> {
    fn run(&mut self, cx: &mut Context) -> Result<Option<Outcome>, Stop> {
        let steps = self.steps;
        self.steps = steps.saturating_mul(2);
        if !*self.is_of_use.get_or_insert_with(|| can_help(cx, &self.formulas.concat())) {
            return Ok(None);
        }
        let mut engine = Engine::new(Config { reference: true, ..cx.config() });
        self.formulas[0].iter().for_each(|&assertion| engine.assert(assertion));
        let mark = cx.mark();
        let outcome =
            cx.within_steps(steps, |algebra| match engine.check(algebra, self.formulas[1], 0) {
                Outcome::Unknown { reason, .. } => Err(reason),
                answer => Ok(answer),
            });
        match outcome {
            Ok(None) => {}
            Err(Stop::Incomplete(_)) => self.is_of_use = Some(false),
            answer => return answer,
        }
        cx.discard_scratch(mark);
        Ok(None)
    }
}

/// The formulas use a user's theory, and nothing that neither engine decides.
fn can_help(cx: &Context, formulas: &[TermId]) -> bool {
    let (mut has_theory, mut is_decidable) = (false, !cx.config().reference);
    cx.walk(formulas, |term| {
        has_theory |= cx.rewritable_head(term).is_some()
            || !cx.plan().component_heads(cx, cx.sort_of(term)).is_empty();
        let is_special = |head| {
            let declared = cx.signature.symbol(head);
            declared.kind == SymbolKind::Recursive || declared.is_solved()
        };
        is_decidable &= !matches!(cx.op(term), Op::Forall | Op::Product)
            && cx.op(term).inspects().is_none()
            && !cx.head(term).is_some_and(is_special);
        is_decidable
    });
    has_theory && is_decidable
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
