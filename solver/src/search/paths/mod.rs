//! Runs an unrolled program over trees and lists symbolically, and cuts each path that meets an earlier one.
//!
//! Clause learning has no atom for "the state after step `k` is this tree", so it refutes each way to
//! a state anew. Here a *state* is what is left of the formula once a path's equations are substituted.
//! Terms are hash-consed, so paths that meet have the same state, and it is refuted once.
//!
//! `unsat` rests on this: a state implies one of its branches, and a branch implies what is made of it by
//! putting equals for equals, by the laws of free constructors, and by dropping conjuncts. A formula
//! that implies only refuted ones has no model.

mod outline;
mod simplify;
#[cfg(test)]
mod tests;

use itertools::Itertools;
use outline::{Outlines, Pivot};
use rustc_hash::FxHashSet;
use simplify::Simplifier;
use varsmt_theories::{Op, Stop, Substitution, SymbolId, SymbolKind, TermId, deep};

use super::{Context, Engine, Outcome};
use crate::evaluate::Model;
use crate::limits::{MOST_STEPS_FOR_NESTED_CHECK, MOST_TERMS_FOR_PATHS};

/// It goes on while one state in so many has been met before.
const STATES_PER_MEETING: usize = 8;
/// So many states come before that is asked.
const TRIAL_STATES: usize = 256;

pub(super) enum Progress {
    Unsat,
    Candidate(Box<Model>),
    Paused,
    GaveUp,
}

pub(super) struct Paths {
    outlines: Outlines,
    /// Decides the conjuncts that are not split.
    engine: Engine,
    refuted: FxHashSet<TermId>,
    unrefuted: FxHashSet<TermId>,
    forks: Vec<Fork>,
    /// What the path has taken out of its state. A term mentions only constants that are bound after it.
    bindings: Vec<(TermId, TermId)>,
    dropped: Vec<TermId>,
    states: usize,
    meetings: usize,
    terms: usize,
}

/// A state on the path.
struct Fork {
    state: TermId,
    /// Its conjuncts but the one that is split.
    rest: Vec<TermId>,
    /// Those that are yet to be tried, the next one last.
    branches: Vec<TermId>,
    bindings: usize,
    dropped: usize,
}

impl Paths {
    /// `None` unless the formulas build recursive values, and have no binder, rule or recursive function.
    pub(super) fn new(cx: &mut Context, formulas: &[TermId]) -> Option<Self> {
        let (mut fits, mut builds) = (true, false);
        cx.walk(formulas, |term| {
            let declared = cx.head(term).map(|head| cx.signature.symbol(head));
            let is_constructor = declared.is_some_and(|own| own.is_free_constructor());
            fits &= cx.is_ground(term)
                && declared
                    .is_none_or(|own| is_constructor || own.kind == SymbolKind::Uninterpreted);
            builds |= is_constructor
                && cx.arguments(term).iter().any(|&part| cx.sort_of(part) == cx.sort_of(term));
            fits
        });
        let (state, branches) = (TermId::FALSE, vec![cx.and(formulas)]);
        (fits && builds).then(|| Self {
            outlines: Outlines::default(),
            engine: Engine::new(cx.config()),
            refuted: FxHashSet::default(),
            unrefuted: FxHashSet::default(),
            forks: vec![Fork { state, rest: Vec::new(), branches, bindings: 0, dropped: 0 }],
            bindings: Vec::new(),
            dropped: Vec::new(),
            states: 0,
            meetings: 0,
            terms: 0,
        })
    }

    /// Its paths meet, so it is likely to beat clause learning.
    pub(super) fn is_gaining(&self) -> bool {
        STATES_PER_MEETING * self.meetings > self.states
    }

    /// Tries one branch. Only after a pause is there any point in another.
    pub(super) fn run(&mut self, cx: &mut Context) -> Result<Progress, Stop> {
        if self.terms > MOST_TERMS_FOR_PATHS || self.states > TRIAL_STATES && !self.is_gaining() {
            return Ok(Progress::GaveUp);
        }
        let before = cx.term_count();
        let progress = self.try_branch(cx);
        self.terms += cx.term_count() - before;
        progress
    }

    fn try_branch(&mut self, cx: &mut Context) -> Result<Progress, Stop> {
        while let Some(fork) = self.forks.pop_if(|fork| fork.branches.is_empty()) {
            self.refuted.insert(fork.state);
        }
        let Some((branch, fork)) = self.forks.last_mut().and_then(|f| Some((f.branches.pop()?, f)))
        else {
            return Ok(Progress::Unsat);
        };
        self.bindings.truncate(fork.bindings);
        self.dropped.truncate(fork.dropped);
        let mut simplifier = Simplifier::new(cx, &mut self.outlines, &fork.rest);
        if !simplifier.add(branch)? {
            return Ok(Progress::Paused);
        }
        let (conjuncts, bindings) = simplifier.finish();
        self.bindings.extend(bindings);
        self.enter(cx, conjuncts)
    }

    fn enter(&mut self, cx: &mut Context, mut conjuncts: Vec<TermId>) -> Result<Progress, Stop> {
        conjuncts.sort_unstable();
        let (mut kept, plain): (Vec<_>, Vec<_>) =
            conjuncts.into_iter().partition(|&conjunct| self.outlines[conjunct].pivot.is_some());
        if kept.is_empty() && self.states == 0 {
            return Ok(Progress::GaveUp);
        }
        if self.refutes(cx, &plain)? {
            return Ok(Progress::Paused);
        }
        let next = kept.iter().position_min_by_key(|&&conjunct| self.outlines[conjunct].urgency);
        self.drop_unrelated(&mut kept, plain);
        let Some(next) = next else { return self.conclude(cx) };
        let state = cx.and(&kept);
        self.states += 1;
        if self.refuted.contains(&state) {
            self.meetings += 1;
            return Ok(Progress::Paused);
        }
        let mut branches = self.branches(cx, kept.remove(next));
        branches.reverse();
        let (bindings, dropped) = (self.bindings.len(), self.dropped.len());
        self.forks.push(Fork { state, rest: kept, branches, bindings, dropped });
        Ok(Progress::Paused)
    }

    /// What a path has said of symbols that are not mentioned again would only tell it from other paths.
    fn drop_unrelated(&mut self, kept: &mut Vec<TermId>, mut plain: Vec<TermId>) {
        let (mut symbols, mut seen) = (FxHashSet::<SymbolId>::default(), 0);
        while seen < kept.len() && !plain.is_empty() {
            symbols.extend(kept[seen..].iter().flat_map(|&own| &self.outlines[own].symbols));
            seen = kept.len();
            let is_related =
                |own: &mut TermId| self.outlines[*own].symbols.iter().any(|s| symbols.contains(s));
            kept.extend(plain.extract_if(.., is_related));
        }
        self.dropped.extend(plain);
    }

    /// Formulas of which `conjunct` implies one.
    fn branches(&mut self, cx: &mut Context, conjunct: TermId) -> Vec<TermId> {
        if let Some(Pivot::Condition(condition)) = self.outlines[conjunct].pivot {
            let branch = |value| {
                let rest = cx
                    .replace_subterms(conjunct, &mut Substitution::from_iter([(condition, value)]));
                let fact = cx.equal(condition, value);
                cx.and(&[fact, rest])
            };
            return [TermId::TRUE, TermId::FALSE].map(branch).into();
        }
        // A later branch denies the earlier guards. To deny an equation between trees would leave a trace of the path.
        let (mut denials, mut branches) = (Vec::new(), Vec::new());
        for disjunct in outline::disjuncts(cx, conjunct) {
            branches.push(cx.and(&[&denials[..], &[disjunct]].concat()));
            if !self.outlines.of(cx, disjunct).has_data {
                denials.push(cx.not(disjunct));
            }
        }
        branches
    }

    fn refutes(&mut self, cx: &mut Context, formulas: &[TermId]) -> Result<bool, Stop> {
        let all = cx.and(formulas);
        if all != TermId::TRUE
            && !self.refuted.contains(&all)
            && self.unrefuted.insert(all)
            && let Some(Outcome::Unsat(_)) = self.decide(cx, all)?
        {
            self.refuted.insert(all);
        }
        Ok(self.refuted.contains(&all))
    }

    /// The path has come to its end.
    fn conclude(&mut self, cx: &mut Context) -> Result<Progress, Stop> {
        let all = cx.and(&self.dropped);
        let Some(Outcome::Sat(mut model)) = self.decide(cx, all)? else {
            return Ok(Progress::GaveUp);
        };
        for &(constant, term) in &self.bindings {
            if let Op::Apply(symbol) = cx.op(constant) {
                model.define(symbol, term);
            }
        }
        model.forget_evaluations();
        Ok(Progress::Candidate(Box::new(model)))
    }

    fn decide(&mut self, cx: &mut Context, formula: TermId) -> Result<Option<Outcome>, Stop> {
        let outcome = cx.within_steps(MOST_STEPS_FOR_NESTED_CHECK, |algebra| {
            match deep(|| self.engine.check(algebra, &[formula], 1)) {
                Outcome::Unknown { reason: Stop::Incomplete(_), .. } => Ok(None),
                Outcome::Unknown { reason, .. } => Err(reason),
                answer => Ok(Some(answer)),
            }
        });
        outcome.map(Option::flatten)
    }
}
