//! Unit propagation with two watched literals and blockers, interleaved with the theory.

use super::arena::{ClauseRef, Info};
use super::trail::Reason;
use super::{Lit, Sat, Theory};

#[derive(Clone, Copy, Debug)]
pub(super) struct Watch {
    /// Another literal of the clause. While it is true, the clause need not be read.
    blocker: Lit,
    /// Twice the clause's offset, plus one if it is binary: then the blocker is all the rest of it.
    tagged_clause: u32,
}

impl Watch {
    #[inline]
    pub(super) fn clause(self) -> ClauseRef {
        ClauseRef(self.tagged_clause >> 1)
    }

    #[inline]
    fn is_binary(self) -> bool {
        self.tagged_clause & 1 != 0
    }

    pub(super) fn redirect(&mut self, clause: ClauseRef) {
        self.tagged_clause = clause.0 << 1 | self.tagged_clause & 1;
    }
}

pub(super) enum Conflict {
    Clause(ClauseRef),
    /// True literals that contradict each other.
    Theory(Vec<Lit>),
}

impl Sat {
    /// Stores a clause of two or more literals, and watches the first two.
    pub(super) fn attach(&mut self, lits: &[Lit], info: Info) -> ClauseRef {
        let clause = self.arena.push(lits, info);
        let tagged_clause = clause.0 << 1 | u32::from(lits.len() == 2);
        self.watches[lits[0].index()].push(Watch { blocker: lits[1], tagged_clause });
        self.watches[lits[1].index()].push(Watch { blocker: lits[0], tagged_clause });
        clause
    }

    /// One round of clauses and then the theory. Tells whether that reached a fixpoint.
    pub(super) fn propagate(&mut self, theory: &mut impl Theory) -> Result<bool, Conflict> {
        self.admit_arrivals(theory)?;
        self.propagate_clauses().map_err(Conflict::Clause)?;
        theory.propagate(self).map_err(Conflict::Theory)?;
        Ok(self.trail.propagated == self.trail.lits.len() && self.arrivals.is_quiet())
    }

    fn propagate_clauses(&mut self) -> Result<(), ClauseRef> {
        while let Some(&lit) = self.trail.lits.get(self.trail.propagated) {
            self.trail.propagated += 1;
            self.statistics.propagations += 1;
            let mut watches = std::mem::take(&mut self.watches[(!lit).index()]);
            let outcome = self.visit_watches(!lit, &mut watches);
            self.watches[(!lit).index()] = watches;
            outcome?;
        }
        Ok(())
    }

    #[inline(always)]
    fn visit_watches(&mut self, falsified: Lit, list: &mut Vec<Watch>) -> Result<(), ClauseRef> {
        let watches = list.as_mut_slice();
        let mut ticks = 1 + watches.len() as u64 / 8;
        let mut outcome = Ok(());
        let (mut read, mut kept) = (0, 0);
        while let Some(&watch) = watches.get(read) {
            read += 1;
            watches[kept] = watch;
            kept += 1;
            let blocker_value = self.trail.value(watch.blocker);
            if blocker_value == Some(true) {
                continue;
            }
            if watch.is_binary() {
                if blocker_value.is_some() {
                    outcome = Err(watch.clause());
                    break;
                }
                self.trail.assign(watch.blocker, Reason::Binary(falsified));
                continue;
            }
            ticks += 1;
            let (lits, cursor) = self.arena.lits_and_cursor(watch.clause());
            let other = Lit(lits[0].0 ^ lits[1].0 ^ falsified.0);
            let other_value = self.trail.value(other);
            if other_value == Some(true) {
                watches[kept - 1].blocker = other;
            } else if let Some(found) = find_circular(lits, cursor, |l| !self.trail.is_false(l)) {
                let replacement = lits[found];
                if self.trail.is_true(replacement) {
                    watches[kept - 1].blocker = replacement;
                } else {
                    (lits[0], lits[1], lits[found]) = (other, replacement, falsified);
                    self.watches[replacement.index()].push(Watch { blocker: other, ..watch });
                    kept -= 1;
                }
            } else if other_value.is_none() {
                self.trail.assign(other, Reason::Clause(watch.clause()));
            } else {
                outcome = Err(watch.clause());
                break;
            }
        }
        if kept < read {
            list.drain(kept..read);
        }
        self.ticks += ticks;
        outcome
    }
}

/// Looks among the unwatched literals, starting at `cursor` and leaving it at what was found.
#[inline(always)]
fn find_circular(lits: &[Lit], cursor: &mut u32, accept: impl Fn(Lit) -> bool) -> Option<usize> {
    let start = *cursor as usize;
    let found = match lits[start..].iter().position(|&lit| accept(lit)) {
        Some(offset) => start + offset,
        None => 2 + lits[2..start].iter().position(|&lit| accept(lit))?,
    };
    *cursor = found as u32;
    Some(found)
}
