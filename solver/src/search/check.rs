//! One check: the Boolean search and the examination of its candidates, in turn.

use varsmt_theories::{Algebra, Stop, TermId};

use super::context::Requests;
use super::repair::{Repair, is_promising};
use super::{Candidate, Context, Evidence, Outcome, REFUTATION};
use crate::evaluate::Model;
use crate::limits::{self, Gap};
use crate::sat::{Lit, Search};
use crate::theory::{Theory, each_theory};

/// For evaluating a candidate that is unlikely to pass.
const STEPS_PER_EARLY_EVALUATION: u64 = 20_000;
/// The steps of the first turn at local search. Each later one is as long as all before it.
const FIRST_REPAIR: u64 = 4_000;
/// At most one step in so many goes into those turns, and fewer still until some model has failed.
const REPAIR_SHARE: u64 = 4;

pub(super) struct Check<'a> {
    /// The user's assertions and assumptions, which a model must satisfy.
    formulas: [&'a [TermId]; 2],
    /// The assumptions, lowered.
    assumptions: Vec<TermId>,
    literals: Vec<Lit>,
    /// The last candidate that was not confirmed.
    candidate: Option<Model>,
    /// The steps spent on candidates. Where they are most of the work, the special methods may be stalling.
    pub(super) examining: u64,
    /// The count of steps when it began, and those that have gone into repairs.
    start: u64,
    repairing: u64,
    is_repairable: Option<bool>,
}

impl<'a> Check<'a> {
    pub(super) fn begin(cx: &mut Context, formulas: [&'a [TermId]; 2]) -> Result<Self, Stop> {
        cx.core.restart();
        cx.core.requests = Requests::default();
        // A check that gave up leaves its candidate, whose terms a `pop` may have taken since.
        cx.core.audit.see_candidate(std::iter::empty());
        each_theory!(T => cx.state_mut::<T>().begin_check());
        let (assumptions, literals) = cx.encode_assumptions(formulas[1])?;
        let (candidate, examining, repairing, is_repairable) = Default::default();
        let start = cx.budget.steps();
        Ok(Self {
            formulas,
            assumptions,
            literals,
            candidate,
            examining,
            start,
            repairing,
            is_repairable,
        })
    }

    /// Goes on for about `conflicts` conflicts, or until it has taken `steps`. After an error the core is fit for nothing.
    pub(super) fn advance(
        &mut self,
        cx: &mut Context,
        conflicts: u64,
        steps: u64,
    ) -> Result<Option<Outcome>, Stop> {
        let spent = |cx: &Context| cx.core.sat.statistics().conflicts + cx.core.final_checks;
        let pause_at = spent(cx).saturating_add(conflicts);
        let last_step = cx.budget.steps().saturating_add(steps);
        while let Some(left @ 1..) = pause_at.checked_sub(spent(cx))
            && cx.budget.steps() < last_step
        {
            cx.flush()?;
            each_theory!(T => T::before_search(cx)?);
            cx.flush()?;
            audit(cx)?;
            let Requests { restriction, deadline, .. } = cx.core.requests;
            if let Some((_, gap)) = deadline.filter(|&(steps, _)| cx.budget.steps() > steps) {
                return Ok(Some(give_up(gap)));
            }
            let assumptions: Vec<Lit> = self.literals.iter().copied().chain(restriction).collect();
            let (core, budget) = (&mut *cx.core, &mut cx.algebra.budget);
            match core.sat.search(&mut core.solvers, &assumptions, left, budget) {
                Err(reason) => return Ok(Some(Outcome::Unknown { reason, candidate: None })),
                Ok(Search::Paused) => {}
                Ok(Search::Unsat(failed)) => match restriction.filter(|l| failed.contains(l)) {
                    Some(restriction) => {
                        core.sat.add_clause(&[!restriction]);
                        core.requests.restriction = None;
                        each_theory!(T => cx.state_mut::<T>().relax()?);
                    }
                    None => return Ok(Some(Outcome::Unsat(self.positions(failed)))),
                },
                Ok(Search::Complete) => {
                    let mut is_settled = true;
                    each_theory!(T => is_settled = is_settled && T::settle(cx)?);
                    if is_settled && let Some(outcome) = self.examine(cx)? {
                        return Ok(Some(outcome));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Of assumptions with one literal, only the first.
    fn positions(&self, mut failed: Vec<Lit>) -> Vec<usize> {
        failed.sort_unstable();
        let mut used = |literal| failed.binary_search(literal).map(|at| failed.remove(at)).is_ok();
        (0..self.literals.len()).filter(|&at| used(&self.literals[at])).collect()
    }

    /// `None` if there are lemmas to add.
    fn examine(&mut self, cx: &mut Context) -> Result<Option<Outcome>, Stop> {
        cx.core.final_checks += 1;
        let start = cx.budget.steps();
        let mut relevancy = std::mem::take(&mut cx.core.relevancy);
        relevancy.compute(cx, &self.assumptions);
        cx.budget.spend(4 * relevancy.terms().len() as u64)?;
        let mut outcome = self.judge(&mut Candidate::new(cx, &relevancy))?;
        cx.core.relevancy = relevancy;
        self.examining += cx.budget.steps() - start;
        let turn = self.repairing.max(FIRST_REPAIR);
        let is_stalling = self.candidate.is_some() || cx.plan().has_general();
        let share = if is_stalling { REPAIR_SHARE } else { REPAIR_SHARE * REPAIR_SHARE };
        if outcome.is_none() && (self.repairing + turn) * share <= cx.budget.steps() - self.start {
            self.repairing += turn;
            if *self.is_repairable.get_or_insert_with(|| is_promising(cx, &self.formulas.concat()))
            {
                outcome = self.repair(cx, turn)?.map(Outcome::Sat);
            }
        }
        if outcome.is_some() {
            cx.flush()?;
        }
        Ok(outcome)
    }

    fn judge(&mut self, candidate: &mut Candidate) -> Result<Option<Outcome>, Stop> {
        let Some(mut model) = candidate.model()? else { return Ok(None) };
        let mut is_doubtful = false;
        each_theory!(T => is_doubtful |= T::complete(candidate, &mut model)?);
        let steps = if is_doubtful { STEPS_PER_EARLY_EVALUATION } else { u64::MAX };
        if candidate.within_steps(steps, |algebra| self.is_model(algebra, &mut model))?
            == Some(true)
        {
            return Ok(Some(Outcome::Sat(model)));
        }
        let mut gap = None;
        each_theory!(T => gap = gap.or(T::mend(candidate, &mut model)?));
        self.candidate = Some(model);
        Ok((candidate.queued() == 0).then(|| give_up(gap.unwrap_or(limits::NO_MODEL))))
    }

    /// A model, if local search finds one in so many steps.
    pub(super) fn repair(&self, cx: &mut Context, steps: u64) -> Result<Option<Model>, Stop> {
        let formulas = self.formulas.concat();
        if cx.config().reference || !formulas.iter().all(|&formula| cx.is_ground(formula)) {
            return Ok(None);
        }
        let (mark, seed) = (cx.mark(), cx.config().seed.wrapping_add(self.repairing + steps));
        let candidate = self.candidate.as_ref().map(Model::choices).unwrap_or_default();
        let found = cx.within_steps(steps, |algebra| {
            let mut model = Repair::new(algebra, &formulas, seed).run(algebra, &candidate)?;
            Ok(self.is_model(algebra, &mut model)?.then_some(model))
        });
        match found {
            Ok(Some(Some(model))) => return Ok(Some(model)),
            Ok(_) | Err(Stop::Incomplete(_) | Stop::Audit(_)) => cx.discard_scratch(mark),
            Err(limit) => return Err(limit),
        }
        Ok(None)
    }

    pub(super) fn is_model(&self, algebra: &mut Algebra, model: &mut Model) -> Result<bool, Stop> {
        Ok(model.satisfies(algebra, self.formulas[0])?
            && model.satisfies(algebra, self.formulas[1])?)
    }

    /// An `unsat` is a step too, and its audit covers the solvers that state no lemmas.
    pub(super) fn conclude(self, cx: &mut Context, outcome: Outcome) -> Result<Outcome, Stop> {
        if let Outcome::Unknown { reason, .. } = outcome {
            let candidate = self.candidate.filter(|_| matches!(reason, Stop::Incomplete(_)));
            return Ok(Outcome::Unknown { reason, candidate });
        }
        if let Outcome::Unsat(used) = &outcome {
            cx.core.gate.pass(REFUTATION, || {
                let used = used.iter().map(|&position| &self.formulas[1][position]);
                let all = cx
                    .algebra
                    .and(&self.formulas[0].iter().chain(used).copied().collect::<Vec<_>>());
                (cx.algebra.not(all), Evidence::Valid)
            });
        }
        audit(cx)?;
        Ok(outcome)
    }
}

/// `Check::conclude` adds the candidate.
fn give_up(gap: Gap) -> Outcome {
    Outcome::Unknown { reason: gap.into(), candidate: None }
}

/// Confirms the steps that are new, if an audit was asked for.
fn audit(cx: &mut Context) -> Result<(), Stop> {
    cx.core.audit.confirm(cx.algebra, cx.core.gate.new_steps(), &cx.core.definitions)
}
