//! Local search for a model, where lemmas about values do not lead to one.
//!
//! Such lemmas may follow one unknown to ever larger values, while a small change to another would
//! do. This changes the failed candidate, or a random model, towards one false conjunct at a time,
//! and mostly keeps the changes that leave no more of them false. It refutes nothing.

use fastrand::Rng;
use varsmt_theories::{Algebra, SortId, Stop, TermId};

use super::Context;
use crate::evaluate::{Chance, Choices, Model, aim, is_unknown, named_values};

/// Before it starts afresh.
const MOVES_PER_START: usize = 150;
/// A change is kept with this chance for each further conjunct that it makes false.
const TOLERANCE: f64 = 0.2;

pub(super) struct Repair {
    conjuncts: Vec<TermId>,
    model: Model,
}

/// The formulas use a user's theory, a measure or a collection. Others have better ways to a model.
pub(super) fn is_promising(cx: &Context, formulas: &[TermId]) -> bool {
    let is_of_theory = |term| {
        let is_defined = |head| {
            let declared = cx.signature.symbol(head);
            declared.is_solved() || declared.measure.is_some()
        };
        cx.rewritable_head(term).is_some()
            || cx.head(term).is_some_and(is_defined)
            || !cx.plan().component_heads(cx, cx.sort_of(term)).is_empty()
    };
    cx.subterms(formulas).into_iter().any(is_of_theory)
}

impl Repair {
    pub(super) fn new(algebra: &mut Algebra, formulas: &[TermId], seed: u64) -> Self {
        Self {
            conjuncts: algebra.conjuncts(formulas),
            model: Model::random(Chance::new(seed), Default::default()),
        }
    }

    /// Goes on until it has a model or the budget ends.
    pub(super) fn run(
        &mut self,
        algebra: &mut Algebra,
        candidate: &Choices,
    ) -> Result<Model, Stop> {
        for start in [candidate, &Choices::default()].into_iter().cycle() {
            self.model.adopt(start.clone());
            if self.descend(algebra)? {
                break;
            }
        }
        Model::of_choices(algebra, self.model.choices())
    }

    fn descend(&mut self, algebra: &mut Algebra) -> Result<bool, Stop> {
        let mut failing = self.failing(algebra)?;
        for _ in 0..MOVES_PER_START {
            let Some(&goal) = self.rng().choice(&failing) else { return Ok(true) };
            let before = self.model.choices();
            algebra.budget.spend(1 + before.len() as u64 / 4)?;
            self.change(algebra, goal)?;
            let mut now = self.failing(algebra)?;
            if !now.contains(&goal) && self.rng().bool() {
                for broken in now.into_iter().filter(|broken| !failing.contains(broken)) {
                    aim(algebra, &mut self.model, broken, TermId::TRUE)?;
                }
                now = self.failing(algebra)?;
            }
            let loss = now.len().saturating_sub(failing.len());
            if self.rng().f64() < TOLERANCE.powf(loss as f64) {
                failing = now;
            } else {
                self.model.adopt(before);
            }
        }
        Ok(failing.is_empty())
    }

    /// Draws some of the unknowns in `goal` anew, with a liking for the values in sight, and then aims at it.
    fn change(&mut self, algebra: &mut Algebra, goal: TermId) -> Result<(), Stop> {
        let terms = algebra.subterms(&[goal]);
        let mut values = Vec::new();
        for &term in terms.iter().filter(|_| self.model.chance().rng.bool()).collect::<Vec<_>>() {
            values.extend(self.model.value_if_any(algebra, term)?);
        }
        if self.rng().bool() {
            values.extend(named_values(algebra, &terms)?);
        }
        let mut favourites = algebra.subterms(&values);
        favourites.retain(|&value| algebra.sort_of(value) != SortId::BOOL);
        algebra.budget.spend((terms.len() + favourites.len()) as u64)?;
        self.model.chance().favourites = favourites;
        let unknowns: Vec<_> =
            terms.into_iter().filter(|&term| is_unknown(algebra, term)).collect();
        let draws = [0, 1, 1, 1, 2, 3][self.rng().usize(..6)];
        for _ in 0..draws {
            let Some(&unknown) = self.rng().choice(&unknowns) else { break };
            let sort = algebra.sort_of(unknown);
            let value = self.model.chance().value(algebra, sort)?;
            self.model.set(algebra, unknown, value)?;
        }
        aim(algebra, &mut self.model, goal, TermId::TRUE)
    }

    fn failing(&mut self, algebra: &mut Algebra) -> Result<Vec<TermId>, Stop> {
        let mut failing = Vec::new();
        for &conjunct in &self.conjuncts {
            if self.model.value_if_any(algebra, conjunct)? != Some(TermId::TRUE) {
                failing.push(conjunct);
            }
        }
        Ok(failing)
    }

    fn rng(&mut self) -> &mut Rng {
        &mut self.model.chance().rng
    }
}
