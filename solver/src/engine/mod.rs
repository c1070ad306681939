//! Decides the assertions in scope.
//!
//! The list of assertions is the truth, and the `Core` is a cache of their encoding. It is thrown
//! away when a declaration changes how an earlier sort is solved, or when work on it was cut short.

mod audit;
mod egraph;
mod encode;
mod gate;
mod lower;
mod plan;
mod portfolio;
mod quantifiers;
mod recursion;
mod refine;
mod rules;
mod scoped;
mod search;
mod theories;

use std::sync::Arc;

use crate::evaluate::Model;
use plan::Plan;
use search::Core;
use varsmt_theories::{Algebra, OrderedMap, SortClass, SortId, Stop, TermId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Config {
    /// Send every datatype to the paper's procedure.
    pub(crate) reference: bool,
    pub(crate) seed: u64,
    /// Have the evaluator confirm each step that passes the gate.
    pub(crate) audit: bool,
    /// Instantiate quantifiers only where a trigger matches.
    pub(crate) triggers_only: bool,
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

/// How far the core has got.
#[derive(Clone)]
struct Progress {
    assertions: usize,
    plan: Arc<Plan>,
    /// Of the signature that `plan` was made for.
    revision: (usize, usize),
}

struct Scope {
    assertions: usize,
    /// What the core had at the `push`. `None` if the core is younger than the scope.
    progress: Option<Progress>,
}

pub(crate) struct Engine {
    config: Config,
    assertions: Vec<TermId>,
    scopes: Vec<Scope>,
    core: Option<(Box<Core>, Progress)>,
    /// The counts of the cores that are gone.
    past: OrderedMap<&'static str, u64>,
}

impl Engine {
    pub(crate) fn new(config: Config) -> Self {
        Self {
            config,
            assertions: Vec::new(),
            scopes: Vec::new(),
            core: None,
            past: OrderedMap::default(),
        }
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
        let progress = self.core.as_mut().map(|(core, progress)| {
            core.push_scope();
            progress.clone()
        });
        self.scopes.push(Scope { assertions: self.assertions.len(), progress });
    }

    pub(crate) fn pop(&mut self) {
        let Some(scope) = self.scopes.pop() else { return };
        self.assertions.truncate(scope.assertions);
        match (&mut self.core, scope.progress) {
            (Some((core, progress)), Some(earlier)) => {
                core.pop_scope();
                core.encoder.lowering.plan = earlier.plan.clone();
                *progress = earlier;
            }
            _ => self.discard_core(),
        }
    }

    pub(crate) fn check(&mut self, algebra: &mut Algebra, assumptions: &[TermId]) -> Outcome {
        let outcome = self.catch_up(algebra).and_then(|()| {
            let (core, _) = self.core.as_mut().expect("catching up makes a core");
            let outcome = portfolio::solve(core, algebra, &self.assertions, assumptions)?;
            core.conclude(algebra, [&self.assertions, assumptions], outcome)
        });
        let is_cluttered = self.core.as_ref().is_some_and(|(core, _)| core.is_cluttered());
        if outcome.is_err() || is_cluttered && matches!(outcome, Ok(Outcome::Unknown { .. })) {
            self.discard_core();
        }
        outcome.unwrap_or_else(|reason| Outcome::Unknown { reason, candidate: None })
    }

    /// Encodes the assertions that are new.
    fn catch_up(&mut self, algebra: &mut Algebra) -> Result<(), Stop> {
        let revision = algebra.signature.revision();
        if self.core.as_ref().is_none_or(|(_, progress)| progress.revision != revision) {
            let plan = Arc::new(Plan::new(algebra, self.config.reference)?);
            if self.core.as_ref().is_some_and(|(_, progress)| !plan.extends(&progress.plan)) {
                self.discard_core();
            }
            let assertions = self.core.as_ref().map_or(0, |(_, progress)| progress.assertions);
            let mut core =
                self.core.take().map_or_else(|| Box::new(Core::new(self.config)), |(core, _)| core);
            core.encoder.lowering.plan = plan.clone();
            self.core = Some((core, Progress { assertions, plan, revision }));
        }
        let Some((core, progress)) = &mut self.core else { return Ok(()) };
        let done = std::mem::replace(&mut progress.assertions, self.assertions.len());
        core.encoder.add_assertions(algebra, &self.assertions[done..])
    }

    fn discard_core(&mut self) {
        self.past = self.statistics().into_iter().collect();
        if self.core.take().is_some() {
            self.scopes.iter_mut().for_each(|scope| scope.progress = None);
        }
    }

    pub(crate) fn statistics(&self) -> Vec<(&'static str, u64)> {
        let mut totals = self.past.clone();
        for (name, count) in self.core.iter().flat_map(|(core, _)| core.statistics()) {
            *totals.entry(name).or_default() += count;
        }
        totals.into_iter().collect()
    }

    /// Which solver took each of the user's sorts at the last check.
    pub(crate) fn sort_solvers(&self, algebra: &Algebra) -> Vec<(SortId, &'static str)> {
        let Some((_, Progress { plan, revision: (sorts, _), .. })) = &self.core else {
            return Vec::new();
        };
        let solver = |sort: SortId| match algebra.signature.sort(sort).class {
            SortClass::Datatype => Some((sort, plan.solver_name(algebra, sort))),
            SortClass::Uninterpreted if sort != SortId::NONE => Some((sort, "e-graph")),
            SortClass::Array { .. } => Some((sort, "arrays")),
            _ => None,
        };
        algebra.signature.sorts().take(*sorts).filter_map(solver).collect()
    }
}
