//! Has the evaluator confirm each step that passed the gate, on values from the candidate and at random.
//!
//! It catches an invalid lemma when that is stated, and not only when it flips an answer. A trial
//! that cannot be evaluated, or takes too long, counts for nothing.

mod evidence;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use fastrand::Rng;
use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_smtlib_frontend::print;
use varsmt_theories::{Algebra, Op, Stop, SymbolId, TermId};

use super::gate::{Evidence, Rule, Step};
use crate::evaluate::{Chance, Model, aim, is_unknown, named_values};

const TRIALS: usize = 8;
/// The first step of each rule gets more: a wrong rule is often wrong at once.
const TRIALS_AT_FIRST: usize = 32;
const STEPS_PER_TRIAL: u64 = 200_000;
/// Steps with more terms than this share one trial, so that the work stays linear in their size.
const MOST_TERMS: usize = 400;
/// A later goal can undo an earlier one, so they are all pursued again.
const PASSES: usize = 2;

#[derive(Default)]
pub(super) struct Audit {
    rng: Rng,
    tried: FxHashSet<Rule>,
    definitions: Arc<FxHashMap<SymbolId, TermId>>,
    /// The values that the last candidate gave its constants.
    candidate: FxHashMap<TermId, TermId>,
}

impl Audit {
    pub(super) fn new(seed: u64) -> Self {
        Self { rng: Rng::with_seed(seed), ..Self::default() }
    }

    pub(super) fn see_candidate(&mut self, values: impl Iterator<Item = (TermId, TermId)>) {
        self.candidate = values.collect();
    }

    pub(super) fn confirm(
        &mut self,
        algebra: &mut Algebra,
        steps: &[Step],
        definitions: &[(SymbolId, TermId)],
    ) -> Result<(), Stop> {
        if steps.is_empty() {
            return Ok(());
        }
        // Quantifiers and recursive functions still have the constants that were solved for.
        self.definitions = Arc::new(definitions.iter().copied().collect());
        let mut shared = self.model(Vec::new());
        for step in steps.iter().filter(|step| step.formula != TermId::TRUE) {
            let terms = subterms(algebra, step.formula);
            if terms.len() > MOST_TERMS && matches!(step.evidence, Evidence::Valid) {
                run(algebra, step, &mut shared, |_, _| Ok(()))?;
                continue;
            }
            let favourites = algebra.uncharged(|algebra| named_values(algebra, &terms))?;
            let trials = if self.tried.insert(step.rule) { TRIALS_AT_FIRST } else { TRIALS };
            for trial in 0..if terms.len() > MOST_TERMS { 1 } else { trials } {
                let mut model = self.model(favourites.clone());
                run(algebra, step, &mut model, |algebra, model| {
                    for term in terms.iter().filter(|_| trial < 2) {
                        // The value of a class may be junk.
                        if let Some(&value) = self.candidate.get(term)
                            && algebra.is_value(value)
                            && algebra.is_normal(value)?
                        {
                            model.set(algebra, *term, value)?;
                        }
                    }
                    if trial == 0 { Ok(()) } else { aim_at_fault(algebra, model, &terms) }
                })?;
            }
        }
        self.candidate.clear();
        Ok(())
    }

    fn model(&mut self, favourites: Vec<TermId>) -> Model {
        Model::random(Chance { rng: self.rng.fork(), favourites }, self.definitions.clone())
    }
}

/// One trial of a step, on the values that `prepare` sets and on random ones.
fn run(
    algebra: &mut Algebra,
    step: &Step,
    model: &mut Model,
    prepare: impl FnOnce(&mut Algebra, &mut Model) -> Result<(), Stop>,
) -> Result<(), Stop> {
    let outcome = algebra.uncharged(|algebra| {
        algebra.within_steps(STEPS_PER_TRIAL, |algebra| {
            prepare(algebra, model)?;
            match evidence::fails(algebra, model, step)? {
                true => Ok(Some(format!("is false where {}", values(algebra, model, step)?))),
                false => Ok(None),
            }
        })
    });
    let fault = match outcome {
        Ok(Some(Some(fault))) => fault,
        Err(Stop::Audit(cause)) => format!("has no value: {cause}"),
        Ok(_) | Err(Stop::Incomplete(_)) => return Ok(()),
        Err(limit) => return Err(limit),
    };
    let lemma = print::term(algebra, step.formula);
    Err(Stop::Audit(format!("by {}, {lemma} {fault}", step.rule.0)))
}

/// `terms` are a formula, which had better be false, and then its subterms.
fn aim_at_fault(algebra: &mut Algebra, model: &mut Model, terms: &[TermId]) -> Result<(), Stop> {
    let is_atom = |&&term: &&TermId| matches!(algebra.op(term), Op::Equal | Op::Is(_) | Op::AtMost);
    let atoms: Vec<TermId> = terms[1..].iter().filter(is_atom).copied().collect();
    for _ in 0..model.chance().rng.usize(..=atoms.len().min(4)) {
        let atom = atoms[model.chance().rng.usize(..atoms.len())];
        aim(algebra, model, atom, TermId::TRUE)?;
    }
    (0..PASSES).try_for_each(|_| aim(algebra, model, terms[0], TermId::FALSE))
}

/// The formula first. It stops soon after `MOST_TERMS`.
fn subterms(algebra: &Algebra, formula: TermId) -> Vec<TermId> {
    let mut terms = Vec::new();
    algebra.walk(&[formula], |term| {
        terms.push(term);
        terms.len() <= MOST_TERMS && !algebra.op(term).is_binder()
    });
    terms
}

/// The terms of the step whose values the model chose, each with its value.
fn values(algebra: &mut Algebra, model: &mut Model, step: &Step) -> Result<String, Stop> {
    let mut pairs = Vec::new();
    for term in subterms(algebra, step.formula) {
        let is_open = is_unknown(algebra, term)
            || matches!(algebra.op(term), Op::Witness(_) | Op::Deferred(_));
        if is_open && let Some(value) = model.value(algebra, term)? {
            pairs.push(format!("({} {})", print::term(algebra, term), print::term(algebra, value)));
        }
    }
    Ok(print::list(pairs).to_string())
}
