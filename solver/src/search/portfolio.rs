//! Lets other solvers take turns with the search, on a check that is not quickly over.

use varsmt_theories::{Algebra, Op, Stop, SymbolKind, TermId};

use super::check::Check;
use super::paths::{self, Paths};
use super::{Config, Context, Engine, Outcome};
use crate::evaluate::Model;
use crate::finite_domain::{FiniteDomain, Progress};
use crate::limits::{
    MOST_STEPS_FOR_REPAIR, MOST_STEPS_FOR_SECOND_OPINION, MOST_STEPS_FOR_SMALL_MODELS,
};

/// The conflicts in a turn of the search. Most checks end within the first.
const TURN: u64 = 500;
/// The finite-domain solver's steps for each of the search's, once it is known to decide the check.
const EXACT_SHARE: u64 = 16;
/// The paths of a program get so many steps for each of the search's while they meet, and until then one for so many.
const PATHS_SHARE: u64 = 16;
/// The steps of a rival's first turn. Each turn starts afresh, with twice as many.
const FIRST_RIVAL_TURN: u64 = 100_000;
/// The reference engine gets a step for each that goes into candidates, and one for this many of the others.
const REFERENCE_SHARE: u64 = 32;
/// The search for small models gets one step for this many of the search's.
const SMALL_MODELS_SHARE: u64 = 4;

pub(super) fn solve(cx: &mut Context, formulas: [&[TermId]; 2]) -> Result<Outcome, Stop> {
    let mut check = Check::begin(cx, formulas)?;
    let mut rivals = [Method::Reference, Method::SmallModels].map(|method| Rival {
        method,
        formulas,
        steps: FIRST_RIVAL_TURN,
        is_of_use: None,
    });
    let mut outcome = take_turns(cx, &mut check, &mut rivals);
    let is_open = |outcome: &Result<_, _>| {
        matches!(
            outcome,
            Err(Stop::Incomplete(_)) | Ok(Outcome::Unknown { reason: Stop::Incomplete(_), .. })
        )
    };
    if is_open(&outcome) {
        cx.core.requests.is_spoilt |= outcome.is_err();
        outcome = check.repair(cx, MOST_STEPS_FOR_REPAIR)?.map(Outcome::Sat).map_or(outcome, Ok);
    }
    for rival in &mut rivals {
        if is_open(&outcome) {
            rival.steps = match rival.method {
                Method::Reference => MOST_STEPS_FOR_SECOND_OPINION,
                Method::SmallModels => MOST_STEPS_FOR_SMALL_MODELS,
            };
            outcome = rival.run(cx)?.map_or(outcome, Ok);
        }
    }
    check.conclude(cx, outcome?)
}

fn take_turns(
    cx: &mut Context,
    check: &mut Check,
    rivals: &mut [Rival; 2],
) -> Result<Outcome, Stop> {
    let formulas = rivals[0].formulas;
    // The other solvers do not tell which assumptions they used.
    let refutation = || Outcome::Unsat((0..formulas[1].len()).collect());
    let (mut search_steps, mut eager_steps, mut eager) = (0, 0, None);
    let (mut is_first, mut path_steps, mut paths) = (true, 0, None);
    loop {
        let start = cx.budget.steps();
        let steps = rivals[0].steps.min(SMALL_MODELS_SHARE.saturating_mul(rivals[1].steps));
        if let Some(outcome) = check.advance(cx, TURN, steps)? {
            return Ok(outcome);
        }
        search_steps += cx.budget.steps() - start;
        let earned =
            [check.examining + search_steps / REFERENCE_SHARE, search_steps / SMALL_MODELS_SHARE];
        for (rival, earned) in rivals.iter_mut().zip(earned) {
            if earned >= rival.steps
                && let Some(outcome) = rival.run(cx)?
            {
                return Ok(outcome);
            }
        }
        if std::mem::take(&mut is_first) && !cx.config().reference {
            eager = FiniteDomain::new(cx, &formulas.concat())?;
            paths = if eager.is_none() { Paths::new(cx, &formulas.concat()) } else { None };
        }
        let is_due = |solver: &&mut Paths, steps: u64| match solver.is_gaining() {
            true => steps / PATHS_SHARE <= search_steps,
            false => steps <= search_steps / PATHS_SHARE,
        };
        while let Some(solver) = paths.as_mut().filter(|solver| is_due(solver, path_steps)) {
            let start = cx.budget.steps();
            match solver.run(cx)? {
                paths::Progress::Unsat => return Ok(refutation()),
                paths::Progress::Candidate(mut model) => match check.is_model(cx, &mut model)? {
                    true => return Ok(Outcome::Sat(*model)),
                    false => paths = None,
                },
                paths::Progress::Paused => path_steps += cx.budget.steps() - start,
                paths::Progress::GaveUp => paths = None,
            }
        }
        let share = |solver: &FiniteDomain| if solver.is_exact() { EXACT_SHARE } else { 1 };
        while let Some(solver) = eager.as_mut().filter(|s| eager_steps / share(s) <= search_steps) {
            let start = cx.budget.steps();
            match solver.run(cx)? {
                Progress::Unsat => return Ok(refutation()),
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

#[derive(Clone, Copy)]
enum Method {
    /// The paper's procedure on all the datatypes, so that no special method does worse than it.
    Reference,
    SmallModels,
}

/// Another search on the same formulas.
struct Rival<'a> {
    method: Method,
    formulas: [&'a [TermId]; 2],
    steps: u64,
    is_of_use: Option<bool>,
}

impl Rival<'_> {
    fn run(&mut self, cx: &mut Context) -> Result<Option<Outcome>, Stop> {
        let steps = self.steps;
        self.steps = steps.saturating_mul(2);
        let (config, can_help): (_, fn(&Context, &[TermId]) -> bool) = match self.method {
            Method::Reference => (Config { reference: true, ..cx.config() }, suits_reference),
            Method::SmallModels => {
                (Config { small_models: true, ..cx.config() }, suits_small_models)
            }
        };
        let is_of_use = || config != cx.config() && can_help(cx, &self.formulas.concat());
        if !*self.is_of_use.get_or_insert_with(is_of_use) {
            return Ok(None);
        }
        let mut engine = Engine::new(config);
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
fn suits_reference(cx: &Context, formulas: &[TermId]) -> bool {
    let (mut has_theory, mut is_decidable) = (false, true);
    cx.walk(formulas, |term| {
        has_theory |= cx.rewritable_head(term).is_some()
            || !cx.plan().component_heads(cx, cx.sort_of(term)).is_empty();
        let is_special = |head| {
            let declared = cx.signature.symbol(head);
            declared.kind == SymbolKind::Recursive || declared.is_solved()
        };
        is_decidable &= !cx.op(term).is_binder()
            && cx.op(term) != Op::Product
            && cx.op(term).inspects().is_none()
            && !cx.head(term).is_some_and(is_special);
        is_decidable
    });
    has_theory && is_decidable
}

/// The formulas have quantifiers that a model may confirm, or else products.
fn suits_small_models(cx: &Context, formulas: &[TermId]) -> bool {
    let (mut has_quantifier, mut has_product) = (false, false);
    cx.walk(formulas, |term| {
        let op = cx.op(term);
        has_quantifier |= op == Op::Forall;
        has_product |=
            op == Op::Product || op.divides() && cx.as_number(cx.arguments(term)[1]).is_none();
        !has_quantifier
    });
    if has_quantifier { !cx.config().triggers_only } else { has_product }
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
