//! The one way in for all that `unsat` rests on: each lemma, and each replacement of a term by
//! another, passes here under the name of its rule.

use std::sync::Arc;

use varsmt_theories::{Algebra, OrderedMap, Stop, Substitution, TermId};

use super::scoped::{Log, Scoped};
use crate::evaluate::Model;

/// A kind of inference. Its name is what the statistics and a failed audit show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Rule(pub(crate) &'static str);

/// Declares a constant for each rule, and `RULES` for them all.
macro_rules! rules {
    ($($(#[$meaning:meta])* $rule:ident = $name:literal,)*) => {
        $($(#[$meaning])* const $rule: Rule = Rule(concat!("rule-", $name));)*
        const RULES: &[Rule] = &[$($rule),*];
    };
}
pub(crate) use rules;

/// What a checker needs besides the formula.
#[derive(Clone)]
pub(crate) enum Evidence {
    /// It holds whatever values its constants have.
    Valid,
    /// The same, but only nested checks can evaluate its quantifiers.
    Quantified,
    /// It holds wherever this assertion does.
    Given(TermId),
    /// It holds for some values of the `fresh` terms, which nothing else has mentioned. Each is a
    /// part of the value of a term of `among`, or else any value that is no such part.
    Witnesses { fresh: Vec<TermId>, among: Vec<TermId> },
    /// It holds once the fresh constants of some row are what matches its patterns to `subjects`.
    Matches { subjects: Vec<TermId>, rows: Vec<Row> },
    /// It holds with the quantifier read as its instance at these terms.
    Instance { quantifier: TermId, terms: Vec<TermId> },
    /// It holds once its fresh constants have the values that this works out from the others.
    Computed(Computation),
}

/// Pairs of a fresh constant and its value. `None` if something that it needs has no value.
pub(crate) type Computed = Result<Option<Vec<(TermId, TermId)>>, Stop>;
type Computation = Arc<dyn Fn(&mut Algebra, &mut Model) -> Computed + Send + Sync>;

impl Evidence {
    pub(crate) fn computed(
        work: impl Fn(&mut Algebra, &mut Model) -> Computed + Send + Sync + 'static,
    ) -> Self {
        Self::Computed(Arc::new(work))
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub(crate) patterns: Vec<TermId>,
    /// From variables to the fresh constants that stand for them.
    pub(crate) fresh: Substitution,
}

#[derive(Clone)]
pub(crate) struct Step {
    pub(crate) rule: Rule,
    pub(crate) formula: TermId,
    pub(crate) evidence: Evidence,
}

#[derive(Default)]
pub(crate) struct Gate {
    counts: OrderedMap<Rule, u64>,
    /// The steps in scope. They are kept only for an audit.
    steps: Option<Log<Step>>,
    /// How many of them the audit has had.
    handed_over: usize,
}

impl Gate {
    pub(crate) fn new(is_audited: bool) -> Self {
        Self { steps: is_audited.then(Log::default), ..Self::default() }
    }

    /// `claim` gives the formula and its evidence, and is called only under an audit.
    pub(crate) fn pass(&mut self, rule: Rule, claim: impl FnOnce() -> (TermId, Evidence)) {
        *self.counts.entry(rule).or_default() += 1;
        if let Some(steps) = &mut self.steps {
            let (formula, evidence) = claim();
            steps.push(Step { rule, formula, evidence });
        }
    }

    /// The steps that have passed since the last call.
    pub(crate) fn new_steps(&mut self) -> &[Step] {
        let steps = self.steps.as_deref().unwrap_or_default();
        &steps[std::mem::replace(&mut self.handed_over, steps.len())..]
    }

    pub(crate) fn count(&self, rule: Rule) -> u64 {
        self.counts.get(&rule).copied().unwrap_or(0)
    }
}

impl Scoped for Gate {
    fn push_scope(&mut self) {
        self.steps.iter_mut().for_each(Scoped::push_scope);
    }

    fn pop_scope(&mut self) {
        if let Some(steps) = &mut self.steps {
            steps.pop_scope();
            self.handed_over = self.handed_over.min(steps.len());
        }
    }
}
