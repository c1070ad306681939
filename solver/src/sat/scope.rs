//! Scopes. Variables, clauses and the literals of level 0 are all stacks, which a pop cuts back.

use super::Sat;
use super::arena::ClauseRef;

#[derive(Debug)]
pub(super) struct Scope {
    variables: usize,
    pub(super) clauses: ClauseRef,
    trail: usize,
    inconsistent: bool,
}

impl Sat {
    /// Call [`Sat::settle`] first.
    pub(crate) fn push_scope(&mut self) {
        debug_assert!(self.level() == 0);
        debug_assert!(self.inconsistent || self.arrivals.is_quiet());
        debug_assert!(self.inconsistent || self.trail.propagated == self.trail.lits.len());
        self.scopes.push(Scope {
            variables: self.variable_count(),
            clauses: self.arena.end(),
            trail: self.trail.lits.len(),
            inconsistent: self.inconsistent,
        });
    }

    /// At level 0, deletes all that was made or learned since the matching push.
    pub(crate) fn pop_scope(&mut self) {
        debug_assert!(self.level() == 0);
        let scope = self.scopes.pop().expect("each pop follows a push");
        self.inconsistent = scope.inconsistent;
        self.arrivals.clear();
        self.forget_explanations();
        self.phases.forget_target();
        self.schedule.start_over();
        self.drop_clauses(&scope);
        self.trail.truncate(scope.trail, |lit| {
            if lit.var().index() < scope.variables {
                self.order.insert(lit.var());
            }
        });
        self.trail.truncate_variables(scope.variables);
        self.order.truncate_variables(scope.variables);
        self.phases.truncate_variables(scope.variables);
        self.analysis.marks.truncate(scope.variables);
    }

    fn drop_clauses(&mut self, scope: &Scope) {
        self.watches.truncate(2 * scope.variables);
        let mut watched: Vec<_> = (self.arena.clauses_from(scope.clauses))
            .flat_map(|clause| &self.arena.lits(clause)[..2])
            .filter(|lit| lit.var().index() < scope.variables)
            .collect();
        watched.sort_unstable();
        watched.dedup();
        for lit in watched {
            self.watches[lit.index()].retain(|watch| watch.clause() < scope.clauses);
        }
        self.arena.truncate(scope.clauses);
    }
}
