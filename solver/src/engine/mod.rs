//! Decides the assertions in scope.

mod model;

pub(crate) use model::{Function, Interpretation, Model};
use varsmt_theories::{Algebra, SortId, Stop, TermId};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Config {
    /// Send every datatype to the paper's procedure.
    pub(crate) reference: bool,
    pub(crate) seed: u64,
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

pub(crate) struct Engine {
    config: Config,
    assertions: Vec<TermId>,
    scopes: Vec<usize>,
}

impl Engine {
    pub(crate) fn new(config: Config) -> Self {
        Self { config, assertions: Vec::new(), scopes: Vec::new() }
    }

    pub(crate) fn configure(&mut self, config: Config) {
        self.config = config;
    }

    pub(crate) fn assert(&mut self, formula: TermId) {
        self.assertions.push(formula);
    }

    pub(crate) fn push(&mut self, _algebra: &mut Algebra) {
        self.scopes.push(self.assertions.len());
    }

    pub(crate) fn pop(&mut self) {
        self.assertions.truncate(self.scopes.pop().unwrap_or(0));
    }

    pub(crate) fn check(&mut self, _algebra: &mut Algebra, _assumptions: &[TermId]) -> Outcome {
        Outcome::Unknown { reason: Stop::Incomplete("no search".into()), candidate: None }
    }

    pub(crate) fn statistics(&self) -> Vec<(&'static str, u64)> {
        Vec::new()
    }

    pub(crate) fn sort_solvers(&self) -> Vec<(SortId, &'static str)> {
        Vec::new()
    }
}
