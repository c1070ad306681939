//! Forgetting clauses: learned ones by tiers of glue, and any that level 0 satisfies.
//!
//! This happens at a fixpoint of level 0, where no reason and no late clause points into the arena.

use std::cmp::Reverse;

use super::Sat;
use super::arena::ClauseRef;

/// Clauses of at most this glue are kept through long disuse.
pub(super) const CORE_GLUE: u8 = 2;
/// Clauses of at most this glue are given a second chance.
const MIDDLE_GLUE: u8 = 6;

pub(super) fn lives_after_use(glue: u8) -> u8 {
    match glue {
        ..=CORE_GLUE => 30,
        _ if glue <= MIDDLE_GLUE => 2,
        _ => 1,
    }
}

impl Sat {
    pub(super) fn reduce(&mut self) {
        debug_assert!(self.level() == 0 && self.arrivals.is_quiet());
        self.schedule.note_reduction();
        self.simplify_scope();
        self.forget_idle_clauses();
        self.collect_garbage();
    }

    /// Applies level 0 to the clauses of the innermost scope. Outer clauses outlive those literals.
    fn simplify_scope(&mut self) {
        let start = self.scopes.last().map_or(ClauseRef(0), |scope| scope.clauses);
        let is_touched = |&clause: &ClauseRef| {
            self.arena.lits(clause).iter().any(|&lit| self.trail.value(lit).is_some())
        };
        let touched: Vec<_> = self.arena.clauses_from(start).filter(is_touched).collect();
        let mut open = Vec::new();
        for clause in touched {
            let lits = self.arena.lits(clause);
            if !lits.iter().any(|&lit| self.trail.is_true(lit)) {
                open.clear();
                open.extend(lits.iter().filter(|&&lit| !self.trail.is_false(lit)));
                self.attach(&open, self.arena.info(clause));
            }
            self.arena.delete(clause);
        }
    }

    /// Deletes the worse three quarters of the learned clauses that have not been used lately.
    fn forget_idle_clauses(&mut self) {
        let is_forgettable = |&clause: &ClauseRef| {
            let info = self.arena.info(clause);
            info.redundant && !info.deleted && self.arena.lits(clause).len() > 2
        };
        let mut idle: Vec<_> =
            self.arena.clauses_from(ClauseRef(0)).filter(is_forgettable).collect();
        idle.retain(|&clause| {
            let lives = self.arena.info(clause).lives;
            self.arena.update(clause, |info| info.lives = lives.saturating_sub(1));
            lives == 0
        });
        idle.sort_by_cached_key(|&c| Reverse((self.arena.info(c).glue, self.arena.lits(c).len())));
        for &clause in &idle[..idle.len() * 3 / 4] {
            self.arena.delete(clause);
        }
    }

    fn collect_garbage(&mut self) {
        self.arena.compact(|moves| {
            for watches in &mut self.watches {
                watches.retain(|watch| moves.survives(watch.clause()));
                for watch in watches {
                    watch.redirect(moves.target(watch.clause()));
                }
            }
            for scope in &mut self.scopes {
                scope.clauses = moves.target(scope.clauses);
            }
        });
    }
}
