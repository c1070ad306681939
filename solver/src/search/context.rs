//! The state of the search, and the context through which a theory sees it.

use std::collections::VecDeque;
use std::ops::{Deref, DerefMut};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Budget, Integer, Op, SortId, SymbolId, TermId};

use super::Config;
use super::audit::Audit;
use super::candidate::Relevancy;
use super::egraph::{Label, NodeId};
use super::gate::Gate;
use super::lemmas::{Claim, Task};
use super::scoped::{Log, Map, Scoped, Table};
use super::solvers::Solvers;
use crate::limits::Gap;
use crate::sat::{Lit, Sat};
use crate::theory::{Plan, Registered, Theory, each_theory};

/// All that is kept from one check to the next.
#[derive(Default)]
pub(super) struct Core {
    pub(super) config: Config,
    pub(super) plan: Arc<Plan>,
    pub(super) sat: Sat,
    pub(super) solvers: Solvers,
    pub(super) gate: Gate,
    pub(super) audit: Audit,
    pub(super) relevancy: Relevancy,
    pub(super) final_checks: u64,
    pub(super) requests: Requests,

    /// The assertions, lowered.
    pub(super) roots: Log<TermId>,
    /// The constants that were solved for, each with the user's term for it.
    pub(super) definitions: Log<(SymbolId, TermId)>,
    /// Some term may mention constants that lowering has not seen in it.
    pub(super) hides_constants: bool,
    pub(super) lowered: Table<TermId>,
    pub(super) equations: Map<(TermId, TermId), TermId>,

    pub(super) literals: Table<Lit>,
    pub(super) nodes: Table<NodeId>,
    /// Whether a formula's being false, and its being true, can matter.
    pub(super) needs: Table<[bool; 2]>,
    pub(super) labels: Map<(Op, SortId, Vec<Integer>), Label>,

    pub(super) tasks: VecDeque<(Task, u32)>,
    /// Each owner with each term that it owns, and the position of its previous entry.
    pub(super) owned: Map<(TermId, TermId, Claim), Option<u32>>,
    pub(super) last_owned: Table<u32>,
    /// The generation of the terms being encoded.
    pub(super) generation: u32,
    pub(super) generations: Table<u32>,
}

/// What the theories have asked of the check under way.
#[derive(Default)]
pub(super) struct Requests {
    /// Assumed while some theory restricts the search.
    pub(super) restriction: Option<Lit>,
    /// The count of steps at which to give up.
    pub(super) deadline: Option<(u64, Gap)>,
    /// How often a term has taken the value of a literal, and so broken a congruence.
    pub(super) meetings: FxHashMap<TermId, u32>,
    pub(super) is_cluttered: bool,
    /// The search gave up in the middle of some work, and another solver answered.
    pub(super) is_spoilt: bool,
}

impl Core {
    pub(super) fn new(config: Config) -> Self {
        let (gate, audit) = (Gate::new(config.audit), Audit::new(config.seed));
        let mut core = Self { config, sat: Sat::new(), gate, audit, ..Self::default() };
        core.sat.set_seed(config.seed);
        for value in [true, false] {
            core.literals.set(TermId::truth(value), Lit::TRUE.signed(value));
            core.nodes.set(TermId::truth(value), NodeId::truth(value));
        }
        core
    }

    fn for_each_scoped(&mut self, visit: fn(&mut dyn Scoped)) {
        let Self { gate, roots, definitions, lowered, equations, literals, nodes, .. } = self;
        let Self { needs, labels, owned, last_owned, generations, .. } = self;
        let own: [&mut dyn Scoped; 12] = [
            gate,
            roots,
            definitions,
            lowered,
            equations,
            literals,
            nodes,
            needs,
            labels,
            owned,
            last_owned,
            generations,
        ];
        own.into_iter().for_each(visit);
        each_theory!(T => T::of_mut(&mut self.solvers.theories).scoped().into_iter().for_each(visit));
    }

    /// The queue is empty.
    pub(super) fn push_scope(&mut self) {
        debug_assert!(self.tasks.is_empty());
        self.sat.settle(&mut self.solvers);
        self.sat.push_scope();
        self.solvers.egraph.push_scope();
        self.for_each_scoped(|scoped| scoped.push_scope());
    }

    pub(super) fn pop_scope(&mut self) {
        self.tasks.clear();
        self.restart();
        self.sat.pop_scope();
        self.solvers.egraph.pop_scope(self.sat.trail().len());
        self.for_each_scoped(|scoped| scoped.pop_scope());
    }

    pub(super) fn restart(&mut self) {
        self.sat.restart(&mut self.solvers);
    }

    pub(super) fn statistics(&self) -> Vec<(&'static str, u64)> {
        let search = self.sat.statistics();
        let mut counts = vec![
            ("conflicts", search.conflicts),
            ("decisions", search.decisions),
            ("propagations", search.propagations),
            ("restarts", search.restarts),
            ("final-checks", self.final_checks),
        ];
        let mut rules = super::RULES.to_vec();
        each_theory!(T => {
            counts.extend(T::of(&self.solvers.theories).statistics());
            rules.extend(T::RULES);
        });
        // An audit also shows which rules it has not seen.
        let used = rules.into_iter().map(|rule| (rule.0, self.gate.count(rule)));
        counts.extend(used.filter(|&(_, count)| count > 0 || self.config.audit));
        counts
    }
}

/// What a theory sees of the search. It is also the algebra, for reading and making terms.
pub(crate) struct Context<'a> {
    pub(super) algebra: &'a mut Algebra,
    pub(super) core: &'a mut Core,
}

impl Deref for Context<'_> {
    type Target = Algebra;

    fn deref(&self) -> &Algebra {
        self.algebra
    }
}

impl DerefMut for Context<'_> {
    fn deref_mut(&mut self) -> &mut Algebra {
        self.algebra
    }
}

impl Context<'_> {
    /// The state of a theory, whose fields only its own folder can read.
    pub(crate) fn state<T: Theory>(&self) -> &T {
        T::of(&self.core.solvers.theories)
    }

    pub(crate) fn state_mut<T: Theory>(&mut self) -> &mut T {
        T::of_mut(&mut self.core.solvers.theories)
    }

    /// For a theory with literals of its own. The clauses that it adds define those, and are no lemmas.
    pub(crate) fn with_clauses<T: Theory>(&mut self) -> (&mut T, &mut Sat, &mut Budget) {
        (T::of_mut(&mut self.core.solvers.theories), &mut self.core.sat, &mut self.algebra.budget)
    }

    pub(crate) fn with_algebra<T: Theory>(&mut self) -> (&mut T, &mut Algebra) {
        (T::of_mut(&mut self.core.solvers.theories), self.algebra)
    }

    pub(crate) fn config(&self) -> Config {
        self.core.config
    }

    pub(crate) fn plan(&self) -> &Plan {
        &self.core.plan
    }

    pub(crate) fn has_node(&self, term: TermId) -> bool {
        self.core.nodes.get(term).is_some()
    }

    /// It is a constant, or its arguments are its node's.
    pub(crate) fn is_application(&self, term: TermId) -> bool {
        let (nodes, egraph) = (&self.core.nodes, &self.core.solvers.egraph);
        nodes.get(term).map_or(0, |node| egraph.arguments(node).len()) == self.arguments(term).len()
    }

    pub(crate) fn literal_of(&self, formula: TermId) -> Option<Lit> {
        self.core.literals.get(formula)
    }

    /// The formula has a literal, and it is true.
    pub(crate) fn holds(&self, formula: TermId) -> bool {
        self.literal_of(formula).is_some_and(|literal| self.core.sat.value(literal) == Some(true))
    }

    /// Has this check give up after so many more steps, unless an earlier call has set a limit.
    pub(crate) fn give_up_after(&mut self, steps: u64, gap: Gap) {
        self.core.requests.deadline.get_or_insert((self.algebra.budget.steps() + steps, gap));
    }

    /// If this check ends in `unknown`, what it has added would slow down the next, which starts afresh.
    pub(crate) fn note_clutter(&mut self) {
        self.core.requests.is_cluttered = true;
    }
}
