//! Clauses that arrive from outside, at any level.
//!
//! Adding a clause never changes the assignment: one that is unit or false waits for the next
//! propagation. If it has been unit since a lower level, its literal is implied at the current one,
//! and the clause is looked at again after a backtrack. That spares the theory a long jump back.

use std::cmp::Reverse;
use std::collections::VecDeque;

use smallvec::SmallVec;

use super::arena::{ClauseRef, Info};
use super::propagate::Conflict;
use super::trail::Reason;
use super::{Lit, Sat, Theory};

type Lits = SmallVec<[Lit; 8]>;

#[derive(Debug, Default)]
pub(super) struct Arrivals {
    waiting: VecDeque<(Lits, Info)>,
    /// Clauses that were unit below the level at which they were seen to be, with that level.
    late: Vec<(ClauseRef, usize)>,
    /// Late clauses whose level has been undone.
    to_revisit: Vec<ClauseRef>,
}

impl Arrivals {
    pub(super) fn is_quiet(&self) -> bool {
        self.waiting.is_empty() && self.to_revisit.is_empty()
    }

    pub(super) fn backtrack(&mut self, level: usize) {
        while let Some((clause, _)) = self.late.pop_if(|(_, seen_at)| *seen_at > level) {
            self.to_revisit.push(clause);
        }
    }

    /// `clause` is unit below `level`, where it has implied its literal.
    pub(super) fn note_late(&mut self, clause: ClauseRef, level: usize) {
        self.late.push((clause, level));
    }

    /// Forgets what has not been admitted. Only at level 0.
    pub(super) fn clear(&mut self) {
        self.waiting.clear();
        self.to_revisit.clear();
    }
}

impl Sat {
    /// Adds a clause that lives until its scope is popped. It may be unit, false or empty.
    pub(crate) fn add_clause(&mut self, lits: &[Lit]) {
        self.receive(lits, Info::default());
    }

    /// Adds a clause that may be forgotten.
    pub(crate) fn add_lemma(&mut self, lits: &[Lit]) {
        self.receive(lits, Info::learned(lits.len()));
    }

    fn receive(&mut self, lits: &[Lit], info: Info) {
        let mut kept = Lits::new();
        for &lit in lits {
            match self.trail.fixed_value(lit) {
                Some(true) => return,
                Some(false) => {}
                None => kept.push(lit),
            }
        }
        kept.sort_unstable();
        kept.dedup();
        if kept.windows(2).any(|pair| pair[0] == !pair[1]) {
            return;
        }
        if kept.len() >= 2 {
            self.choose_watches(&mut kept);
            if !self.trail.is_false(kept[1]) {
                self.attach(&kept, info);
                return;
            }
        }
        self.arrivals.waiting.push_back((kept, info));
    }

    /// Brings to the front the two literals that a backtrack would leave false last.
    fn choose_watches(&self, lits: &mut [Lit]) {
        let false_since = |lit: Lit| match self.trail.value(lit) {
            Some(false) => self.trail.level_of(lit.var()),
            _ => usize::MAX,
        };
        for front in 0..2 {
            if self.trail.is_false(lits[front]) {
                let best = (front..lits.len()).min_by_key(|&i| Reverse(false_since(lits[i])));
                lits.swap(front, best.unwrap_or(front));
            }
        }
    }

    pub(super) fn admit_arrivals(&mut self, theory: &mut impl Theory) -> Result<(), Conflict> {
        while let Some((mut lits, info)) = self.arrivals.waiting.pop_front() {
            match lits[..] {
                [] => return Err(Conflict::Theory(Vec::new())),
                [unit] => self.admit_unit(theory, unit)?,
                _ => self.admit_clause(theory, &mut lits, info)?,
            }
        }
        while let Some(clause) = self.arrivals.to_revisit.pop() {
            self.imply_if_unit(clause);
        }
        Ok(())
    }

    fn admit_unit(&mut self, theory: &mut impl Theory, unit: Lit) -> Result<(), Conflict> {
        match self.trail.fixed_value(unit) {
            Some(true) => {}
            Some(false) => return Err(Conflict::Theory(Vec::new())),
            None => {
                self.backtrack(theory, 0);
                self.trail.assign(unit, Reason::Decision);
            }
        }
        Ok(())
    }

    fn admit_clause(
        &mut self,
        theory: &mut impl Theory,
        lits: &mut [Lit],
        info: Info,
    ) -> Result<(), Conflict> {
        self.choose_watches(lits);
        let clause = self.attach(lits, info);
        if self.trail.is_false(lits[0]) {
            let second_level = self.level_of(lits[1].var());
            if self.level_of(lits[0].var()) == second_level {
                return Err(Conflict::Clause(clause));
            }
            self.backtrack(theory, second_level);
        }
        self.imply_if_unit(clause);
        Ok(())
    }

    /// If the clause is false instead, one of its watches is yet to be propagated, and will tell.
    fn imply_if_unit(&mut self, clause: ClauseRef) {
        let lits = self.arena.lits(clause);
        let mut open = lits.iter().filter(|&&lit| !self.trail.is_false(lit));
        let (Some(&unit), None) = (open.next(), open.next()) else { return };
        if !lits[..2].contains(&unit) {
            return;
        }
        if self.trail.value(unit).is_none() {
            self.trail.assign(unit, Reason::Clause(clause));
        }
        let other = if lits[0] == unit { lits[1] } else { lits[0] };
        if self.level_of(other.var()) < self.level_of(unit.var()) {
            self.arrivals.note_late(clause, self.level());
        }
    }
}
