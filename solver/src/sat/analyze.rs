//! Conflict analysis: learns the clause of the first unique implication point, and jumps back.

use std::collections::BinaryHeap;

use super::arena::{ClauseRef, Info};
use super::propagate::Conflict;
use super::reduce::{CORE_GLUE, lives_after_use};
use super::trail::Reason;
use super::{Lit, Sat, Theory, Var};

/// A longer jump would undo levels that are only made again, so one level is undone (Nadel and Ryvchin 2018).
const LONGEST_JUMP: usize = 100;
/// But only after so many decisions without a conflict, or the jump would be made a level at a time.
const QUIET_DECISIONS: u64 = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    None,
    /// In the learned clause, or resolved away.
    Seen,
    /// Implied by the literals of the learned clause.
    Removable,
    Unremovable,
}

/// Scratch space. Between conflicts no variable and no level is marked.
#[derive(Debug, Default)]
pub(super) struct Analysis {
    pub(super) marks: Vec<Mark>,
    pub(super) marked: Vec<Var>,
    /// The clause being learned; its first literal is the one that it asserts.
    pub(super) learned: Vec<Lit>,
    /// For each level, the first trail position of the clause's literals there, or `u32::MAX`.
    pub(super) earliest: Vec<u32>,
    /// The trail positions that shrinking has yet to resolve.
    pub(super) frontier: BinaryHeap<u32>,
    /// For counting the levels of a clause.
    level_stamps: Vec<u64>,
    stamp: u64,
    /// How many had been made when the last clause was learned.
    decisions: u64,
}

impl Analysis {
    pub(super) fn add_variable(&mut self) {
        self.marks.push(Mark::None);
    }

    #[inline]
    pub(super) fn mark(&mut self, var: Var, mark: Mark) {
        self.marks[var.index()] = mark;
        self.marked.push(var);
    }

    pub(super) fn clear_marks(&mut self) {
        for var in self.marked.drain(..) {
            self.marks[var.index()] = Mark::None;
        }
    }

    fn make_room(&mut self, level: usize) {
        if self.earliest.len() <= level {
            self.earliest.resize(level + 1, u32::MAX);
            self.level_stamps.resize(level + 1, 0);
        }
    }

    fn count_levels(&mut self, levels: impl Iterator<Item = usize>) -> usize {
        self.stamp += 1;
        let is_new = |&level: &usize| {
            std::mem::replace(&mut self.level_stamps[level], self.stamp) != self.stamp
        };
        levels.filter(is_new).count()
    }
}

impl Sat {
    /// Learns from a conflict and asserts the result, or finds the clauses inconsistent.
    pub(super) fn resolve_conflict(&mut self, theory: &mut impl Theory, conflict: Conflict) {
        self.statistics.conflicts += 1;
        let mut learned = std::mem::take(&mut self.analysis.learned);
        learned.clear();
        self.analysis.make_room(self.level());
        match conflict {
            Conflict::Clause(clause) => {
                self.note_use(clause);
                learned.extend_from_slice(self.arena.lits(clause));
            }
            Conflict::Theory(lits) => learned.extend(lits.iter().map(|&lit| !lit)),
        }
        debug_assert!(learned.iter().all(|&lit| self.trail.is_false(lit)));
        let level = learned.iter().map(|lit| self.level_of(lit.var())).max().unwrap_or(0);
        self.backtrack(theory, level);
        if level == 0 {
            self.inconsistent = true;
            return;
        }
        if self.schedule.is_stable() {
            self.phases.offer_target(&self.trail.lits[..self.trail.level_starts[level - 1]]);
        }
        if self.explanations.is_full() {
            self.forget_explanations();
        }
        self.derive_first_uip(theory, &mut learned);
        let slope = self.schedule.lateness_bonus() / self.trail.lits.len() as f64;
        for &var in &self.analysis.marked {
            self.order.bump(var, 1.0 + slope * f64::from(self.trail.position_of(var)));
        }
        self.order.decay(self.schedule.activity_decay());
        self.minimize(theory, &mut learned);
        self.analysis.clear_marks();
        self.learn(theory, &mut learned);
        self.analysis.learned = learned;
    }

    /// Turns a false clause into one with a single literal of the current level, which is first.
    fn derive_first_uip(&mut self, theory: &mut impl Theory, clause: &mut Vec<Lit>) {
        let mut position = self.trail.lits.len();
        let mut open = self.absorb(clause, 0);
        loop {
            position -= 1;
            let lit = self.trail.lits[position];
            if self.analysis.marks[lit.var().index()] == Mark::None {
                continue;
            }
            open -= 1;
            let kept = clause.len();
            if open == 0 {
                clause.push(!lit);
                clause.swap(0, kept);
                return;
            }
            let reason = self.explicit_reason(theory, lit.var());
            if let Reason::Clause(used) = reason {
                self.note_use(used);
            }
            clause.extend_from_slice(self.reason_lits(&reason));
            open += self.absorb(clause, kept);
        }
    }

    /// Marks the new literals of `clause[from..]`. Keeps those of lower levels, and counts the rest.
    #[inline]
    fn absorb(&mut self, clause: &mut Vec<Lit>, from: usize) -> usize {
        let (mut kept, mut current) = (from, 0);
        for index in from..clause.len() {
            let lit = clause[index];
            if self.analysis.marks[lit.var().index()] != Mark::None {
                continue;
            }
            let level = self.level_of(lit.var());
            if level == 0 {
                continue;
            }
            self.analysis.mark(lit.var(), Mark::Seen);
            if level == self.level() {
                current += 1;
            } else {
                clause[kept] = lit;
                kept += 1;
            }
        }
        clause.truncate(kept);
        current
    }

    /// Lets a learned clause that took part in a conflict live longer.
    fn note_use(&mut self, clause: ClauseRef) {
        let info = self.arena.info(clause);
        if !info.redundant {
            return;
        }
        let mut glue = info.glue;
        if glue > CORE_GLUE {
            let levels = self.arena.lits(clause).iter().map(|lit| self.trail.level_of(lit.var()));
            glue = self.analysis.count_levels(levels).min(glue.into()) as u8;
        }
        self.arena.update(clause, |info| (info.glue, info.lives) = (glue, lives_after_use(glue)));
    }

    fn learn(&mut self, theory: &mut impl Theory, lits: &mut [Lit]) {
        let levels = lits[1..].iter().map(|lit| self.trail.level_of(lit.var()));
        let glue = self.analysis.count_levels(levels);
        self.schedule.note_conflict(glue);
        let Some(second) = (1..lits.len()).max_by_key(|&i| self.level_of(lits[i].var())) else {
            self.backtrack(theory, 0);
            self.trail.assign(lits[0], Reason::Decision);
            return;
        };
        lits.swap(1, second);
        let target = self.level_of(lits[1].var());
        let last = std::mem::replace(&mut self.analysis.decisions, self.statistics.decisions);
        let is_late = self.level() - target > LONGEST_JUMP
            && self.statistics.decisions - last >= QUIET_DECISIONS;
        self.backtrack(theory, if is_late { self.level() - 1 } else { target });
        let clause = self.attach(lits, Info::learned(glue));
        self.trail.assign(lits[0], Reason::Clause(clause));
        if is_late {
            self.arrivals.note_late(clause, self.level());
        }
    }
}
