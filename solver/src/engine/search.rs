//! One check: the Boolean search and the refinement of its candidates, in turn.

use varsmt_theories::{Algebra, Op, Stop, TermId};

use super::audit::Audit;
use super::encode::Encoder;
use super::gate::Evidence;
use super::lower::Lowering;
use super::quantifiers::{Instance, Instantiation};
use super::recursion::Unfolding;
use super::refine::{Candidate, Relevancy};
use super::rules as rule;
use super::scoped::{Log, Scoped};
use super::{Config, Outcome};
use crate::evaluate::Model;
use crate::sat::{Lit, Search};

/// Rounds of lemmas about mere values, such as those for products, before giving up.
const MOST_GUESSES: usize = 300;
/// For evaluating a candidate that is unlikely to pass: it leans on a quantifier, or on calls not yet unfolded.
const STEPS_PER_EARLY_EVALUATION: u64 = 20_000;

/// How often a search with instances of quantifiers looks at their budget.
const CONFLICTS_PER_LOOK: u64 = 300;
/// A core with more instances than this would slow down the checks that follow an `unknown`.
const MOST_INSTANCES_KEPT: usize = 1_000;
const UNCHECKED_QUANTIFIER: &str = "a quantifier remains unchecked";

/// All that is kept from one check to the next.
pub(super) struct Core {
    pub(super) encoder: Encoder,
    relevancy: Relevancy,
    instances: Log<Instance>,
    final_checks: u64,
    audit: Audit,
    triggers_only: bool,
}

/// A check under way.
pub(super) struct Check<'a> {
    /// The user's assertions and assumptions, which a model must satisfy.
    formulas: [&'a [TermId]; 2],
    /// The assumptions, lowered.
    assumptions: Vec<TermId>,
    literals: Vec<Lit>,
    instantiation: Instantiation,
    unfolding: Unfolding,
    /// The last candidate that was not confirmed.
    candidate: Option<Model>,
}

impl Core {
    pub(super) fn new(config: Config) -> Self {
        let mut encoder = Encoder::new(Lowering::new(config.reference, config.audit));
        encoder.sat.set_seed(config.seed);
        Self {
            encoder,
            relevancy: Relevancy::default(),
            instances: Log::default(),
            final_checks: 0,
            audit: Audit::new(config.seed),
            triggers_only: config.triggers_only,
        }
    }

    pub(super) fn statistics(&self) -> Vec<(&'static str, u64)> {
        let search = self.encoder.sat.statistics();
        let mut counts = vec![
            ("conflicts", search.conflicts),
            ("decisions", search.decisions),
            ("propagations", search.propagations),
            ("restarts", search.restarts),
            ("final-checks", self.final_checks),
        ];
        counts.extend(self.encoder.theories.arith.statistics());
        let gate = &self.encoder.lowering.gate;
        let unused = rule::RULES.iter().filter(|_| gate.is_audited()).map(|&rule| (rule, 0));
        counts.extend(unused.chain(gate.counts()).map(|(rule, count)| (rule.0, count)));
        counts
    }

    pub(super) fn is_cluttered(&self) -> bool {
        self.instances.len() > MOST_INSTANCES_KEPT
    }

    pub(super) fn push_scope(&mut self) {
        self.encoder.push_scope();
        self.instances.push_scope();
    }

    pub(super) fn pop_scope(&mut self) {
        self.encoder.pop_scope();
        self.instances.pop_scope();
    }

    pub(super) fn begin<'a>(
        &mut self,
        algebra: &mut Algebra,
        assertions: &'a [TermId],
        assumptions: &'a [TermId],
    ) -> Result<Check<'a>, Stop> {
        self.encoder.restart();
        (self.encoder.guesses, self.encoder.cycles) = (0, 0);
        let mut check = Check {
            formulas: [assertions, assumptions],
            assumptions: Vec::new(),
            literals: Vec::new(),
            instantiation: Instantiation::new(self.triggers_only),
            unfolding: Unfolding::new(),
            candidate: None,
        };
        for &assumption in assumptions {
            let core = self.encoder.lowering.lower(algebra, assumption)?;
            check.assumptions.push(core);
            check.literals.push(self.encoder.needed_literal(algebra, core)?);
        }
        Ok(check)
    }

    /// Goes on for about `conflicts` conflicts. After an error the core is fit for nothing.
    pub(super) fn advance(
        &mut self,
        algebra: &mut Algebra,
        check: &mut Check<'_>,
        conflicts: u64,
    ) -> Result<Option<Outcome>, Stop> {
        let spent = |core: &Self| core.encoder.sat.statistics().conflicts + core.final_checks;
        let pause_at = spent(self).saturating_add(conflicts);
        while let Some(left @ 1..) = pause_at.checked_sub(spent(self)) {
            if check.instantiation.is_spent(&algebra.budget) {
                return Ok(Some(check.give_up(UNCHECKED_QUANTIFIER)));
            }
            let left =
                if check.instantiation.has_begun() { left.min(CONFLICTS_PER_LOOK) } else { left };
            self.encoder.flush(algebra)?;
            self.audit(algebra)?;
            let Encoder { sat, theories, .. } = &mut self.encoder;
            let assumptions: Vec<Lit> =
                check.literals.iter().copied().chain(check.unfolding.assumption()).collect();
            let search = match sat.search(theories, &assumptions, left, &mut algebra.budget) {
                Ok(search) => search,
                Err(reason) => return Ok(Some(Outcome::Unknown { reason, candidate: None })),
            };
            match search {
                Search::Paused => {}
                Search::Unsat(failed)
                    if check
                        .unfolding
                        .assumption()
                        .is_some_and(|bound| failed.contains(&bound)) =>
                {
                    check.unfolding.deepen(&mut self.encoder)?;
                }
                Search::Unsat(mut failed) => {
                    failed.sort_unstable();
                    let mut used = |literal: &Lit| {
                        failed.binary_search(literal).map(|found| failed.remove(found)).is_ok()
                    };
                    return Ok(Some(Outcome::Unsat(
                        (0..check.literals.len()).filter(|&at| used(&check.literals[at])).collect(),
                    )));
                }
                Search::Complete => {
                    if theories.arith.final_check(sat, &mut algebra.budget)?
                        && let Some(outcome) = self.examine(algebra, check)?
                    {
                        return Ok(Some(outcome));
                    }
                }
            }
        }
        Ok(None)
    }

    /// Confirms the steps that are new, if an audit was asked for.
    fn audit(&mut self, algebra: &mut Algebra) -> Result<(), Stop> {
        self.audit.confirm(algebra, self.encoder.lowering.gate.new_steps())
    }

    /// An `unsat` is a step too, and its audit covers the solvers that state no lemmas.
    pub(super) fn conclude(
        &mut self,
        algebra: &mut Algebra,
        [assertions, assumptions]: [&[TermId]; 2],
        outcome: Outcome,
    ) -> Result<Outcome, Stop> {
        if let Outcome::Unsat(used) = &outcome {
            self.encoder.lowering.gate.pass(rule::REFUTATION, || {
                let used = used.iter().map(|&position| assumptions[position]);
                let all = algebra.and(&assertions.iter().copied().chain(used).collect::<Vec<_>>());
                (algebra.not(all), Evidence::Valid)
            });
        }
        if !matches!(outcome, Outcome::Unknown { .. }) {
            self.audit(algebra)?;
        }
        Ok(outcome)
    }

    /// `None` if there are lemmas to add.
    fn examine(
        &mut self,
        algebra: &mut Algebra,
        check: &mut Check<'_>,
    ) -> Result<Option<Outcome>, Stop> {
        self.final_checks += 1;
        self.relevancy.compute(&self.encoder, algebra, &check.assumptions);
        algebra.budget.spend(4 * self.relevancy.terms().len() as u64)?;
        if self.encoder.guesses > 2 * MOST_GUESSES {
            return Err(Stop::Incomplete("a user theory looks into the values of another".into()));
        }
        let mut candidate = Candidate::new(&mut self.encoder, algebra, &self.relevancy);
        let model = candidate.model()?;
        if candidate.encoder.lowering.gate.is_audited() {
            self.audit.see_candidate(candidate.values());
        }
        let Some(mut model) = model else { return Ok(None) };

        if candidate.encoder.lowering.has_recursion {
            check.unfolding.round(candidate.encoder, candidate.algebra, &self.relevancy)?;
        }
        let is_early = candidate.encoder.queued() > 0
            || has_universal(candidate.encoder, candidate.algebra, &self.relevancy);
        let steps = if is_early { STEPS_PER_EARLY_EVALUATION } else { u64::MAX };
        if candidate.algebra.within_steps(steps, |algebra| check.is_model(algebra, &mut model))?
            == Some(true)
        {
            self.encoder.flush(algebra)?;
            return Ok(Some(Outcome::Sat(model)));
        }

        check.instantiation.round(&mut candidate, &mut model, &mut self.instances)?;
        if candidate.encoder.guesses < MOST_GUESSES {
            let before = candidate.encoder.queued();
            candidate.mend_wrong_values()?;
            candidate.encoder.guesses += usize::from(candidate.encoder.queued() > before);
        }
        check.candidate = Some(model);
        Ok((self.encoder.queued() == 0).then(|| check.give_up(self.obstacle(algebra))))
    }

    /// Why the last candidate is neither a model nor refuted.
    fn obstacle(&self, algebra: &Algebra) -> &'static str {
        let is_nonlinear =
            |&term: &TermId| matches!(algebra.op(term), Op::Product | Op::Mod | Op::Div);
        if has_universal(&self.encoder, algebra, &self.relevancy) {
            UNCHECKED_QUANTIFIER
        } else if self.relevancy.terms().iter().any(is_nonlinear) {
            "non-linear arithmetic"
        } else {
            "no candidate model satisfies the assertions"
        }
    }
}

impl Check<'_> {
    fn give_up(&mut self, reason: &str) -> Outcome {
        Outcome::Unknown {
            reason: Stop::Incomplete(reason.into()),
            candidate: self.candidate.take(),
        }
    }

    pub(super) fn is_model(&self, algebra: &mut Algebra, model: &mut Model) -> Result<bool, Stop> {
        Ok(model.satisfies(algebra, self.formulas[0])?
            && model.satisfies(algebra, self.formulas[1])?)
    }
}

/// The candidate needs a universal quantifier to hold.
fn has_universal(encoder: &Encoder, algebra: &Algebra, relevancy: &Relevancy) -> bool {
    relevancy.terms().iter().any(|&term| algebra.op(term) == Op::Forall && encoder.holds(term))
}
