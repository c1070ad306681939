//! Decides the assertions in scope.
//!
//! The list of assertions is the truth, and the `Core` is a cache of their encoding. It is thrown
//! away when a declaration changes how an earlier sort is solved, or when work on it was cut short.

mod assertions;
mod audit;
mod candidate;
mod check;
mod clauses;
mod context;
mod egraph;
mod gate;
mod lemmas;
mod lower;
mod nodes;
mod oracle;
mod paths;
mod portfolio;
mod repair;
pub(crate) mod scoped;
mod solvers;

use std::sync::Arc;

pub(crate) use candidate::{Candidate, ClassId, Edge, Link, Source, Timing};
pub(crate) use context::Context;
use context::Core;
pub(crate) use gate::{Computed, Evidence, Row, Rule, rules};
pub(crate) use lower::Bindings;
pub(crate) use nodes::Shape;
pub(crate) use oracle::Consultant;
pub(crate) use solvers::Mergers;
use varsmt_theories::{Algebra, Op, OrderedMap, SortId, Stop, TermId};

use crate::evaluate::Model;
use crate::theory::Plan;

rules! {
    /// The assertions and the failed assumptions have no model.
    REFUTATION = "refutation",
    /// A constant not yet seen stands for the term that an assertion equates it with.
    DEFINITION = "definition",
    /// A function has one value on equal arguments.
    CONGRUENCE = "congruence",
    /// On a path of a program, a term is what the laws of free constructors make of it.
    PATH = "path-law",
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Config {
    /// Send every datatype to the paper's procedure.
    pub(crate) reference: bool,
    pub(crate) seed: u64,
    /// Have the evaluator confirm each step that passes the gate.
    pub(crate) audit: bool,
    /// Instantiate quantifiers only where a trigger matches.
    pub(crate) triggers_only: bool,
    /// Try universes and factors of growing size, and match no triggers.
    pub(crate) small_models: bool,
}

pub(crate) enum Outcome {
    /// Every assertion and assumption evaluates to true in the model.
    Sat(Model),
    /// The positions of the assumptions that the refutation used.
    Unsat(Vec<usize>),
    Unknown {
        reason: Stop,
        candidate: Option<Model>,
    },
}

struct Scope {
    assertions: usize,
    /// The core's plan at the `push`, when it had encoded all the assertions. `None` if the core is younger than the scope.
    plan: Option<Arc<Plan>>,
}

#[derive(Default)]
pub(crate) struct Engine {
    config: Config,
    assertions: Vec<TermId>,
    scopes: Vec<Scope>,
    core: Option<Box<Core>>,
    /// How many of the assertions the core has encoded.
    encoded: usize,
    /// The counts of the cores that are gone.
    past: OrderedMap<&'static str, u64>,
}

impl Engine {
    pub(crate) fn new(config: Config) -> Self {
        Self { config, ..Self::default() }
    }

    pub(crate) fn configure(&mut self, config: Config) {
        if std::mem::replace(&mut self.config, config) != config {
            self.discard_core();
        }
    }

    pub(crate) fn assert(&mut self, formula: TermId) {
        self.assertions.push(formula);
    }

    /// Comes before `Algebra::mark`, so that what encodes the outer assertions outlives the scope.
    pub(crate) fn push(&mut self, algebra: &mut Algebra) {
        if self.catch_up(algebra).is_err() {
            self.discard_core();
        }
        let plan = self.core.as_mut().map(|core| {
            core.push_scope();
            core.plan.clone()
        });
        self.scopes.push(Scope { assertions: self.assertions.len(), plan });
    }

    pub(crate) fn pop(&mut self) {
        let Some(scope) = self.scopes.pop() else { return };
        self.assertions.truncate(scope.assertions);
        match (&mut self.core, scope.plan) {
            (Some(core), Some(plan)) => {
                core.pop_scope();
                (core.plan, self.encoded) = (plan, scope.assertions);
            }
            _ => self.discard_core(),
        }
    }

    /// The last `passing` assumptions are not expected again, so what encodes them is taken back.
    pub(crate) fn check(
        &mut self,
        algebra: &mut Algebra,
        assumptions: &[TermId],
        passing: usize,
    ) -> Outcome {
        let outcome = self.catch_up(algebra).and_then(|()| {
            let core = self.core.as_mut().expect("catching up makes a core");
            let cx = &mut Context { algebra, core };
            let (lasting, passing) = assumptions.split_at(assumptions.len() - passing);
            let is_scoped = !passing.iter().all(|&assumption| is_switch(cx, assumption));
            if is_scoped {
                cx.encode_assumptions(lasting)?;
                cx.flush()?;
                cx.core.push_scope();
            }
            let outcome = portfolio::solve(cx, [&self.assertions, assumptions])?;
            if is_scoped && !cx.core.requests.is_spoilt {
                cx.core.pop_scope();
            }
            Ok(outcome)
        });
        let is_unknown = matches!(outcome, Ok(Outcome::Unknown { .. }));
        let is_unfit =
            |core: &Core| core.requests.is_spoilt || core.requests.is_cluttered && is_unknown;
        if outcome.is_err() || self.core.as_deref().is_some_and(is_unfit) {
            self.discard_core();
        }
        outcome.unwrap_or_else(|reason| Outcome::Unknown { reason, candidate: None })
    }

    /// Encodes the assertions that are new.
    fn catch_up(&mut self, algebra: &mut Algebra) -> Result<(), Stop> {
        if self.core.as_ref().is_none_or(|core| !core.plan.is_current(algebra)) {
            let plan = Plan::new(algebra, self.config.reference)?;
            if self.core.as_ref().is_some_and(|core| !plan.extends(&core.plan)) {
                self.discard_core();
            }
            self.core.get_or_insert_with(|| Box::new(Core::new(self.config))).plan = plan.into();
        }
        let Some(core) = &mut self.core else { return Ok(()) };
        let done = std::mem::replace(&mut self.encoded, self.assertions.len());
        Context { algebra, core }.add_assertions(&self.assertions[done..])
    }

    fn discard_core(&mut self) {
        self.past = self.statistics().into_iter().collect();
        self.encoded = 0;
        if self.core.take().is_some() {
            self.scopes.iter_mut().for_each(|scope| scope.plan = None);
        }
    }

    pub(crate) fn statistics(&self) -> Vec<(&'static str, u64)> {
        let mut totals = self.past.clone();
        for (name, count) in self.core.iter().flat_map(|core| core.statistics()) {
            *totals.entry(name).or_default() += count;
        }
        totals.into_iter().collect()
    }

    /// Which solver took each of the user's sorts at the last check.
    pub(crate) fn sort_solvers(&self, algebra: &Algebra) -> Vec<(SortId, &'static str)> {
        self.core.iter().flat_map(|core| core.plan.solver_names(algebra)).collect()
    }
}

/// A Boolean constant or its negation. What is learned under such assumptions serves later checks.
fn is_switch(algebra: &Algebra, assumption: TermId) -> bool {
    let parts = algebra.arguments(assumption);
    parts.is_empty() || algebra.op(assumption) == Op::Not && algebra.arguments(parts[0]).is_empty()
}
