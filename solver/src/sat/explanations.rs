//! Reasons as lists of literals. A theory is asked at most once for each of its assignments.

use std::ops::Range;

use super::trail::Reason;
use super::{Lit, Sat, Theory, Var};

/// Past this many cached literals, the cache is emptied between conflicts.
const CAPACITY: usize = 1 << 16;

#[derive(Debug)]
struct Entry {
    var: Var,
    tag: u32,
    lits: Range<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Explanations {
    entries: Vec<Entry>,
    /// Negated, as they would stand in a clause.
    lits: Vec<Lit>,
    scratch: Vec<Lit>,
}

impl Explanations {
    pub(super) fn is_full(&self) -> bool {
        self.lits.len() + self.entries.len() > CAPACITY
    }
}

impl Sat {
    /// The reason of an assigned variable, which is never [`Reason::Theory`].
    #[inline]
    pub(super) fn explicit_reason(&mut self, theory: &mut impl Theory, var: Var) -> Reason {
        match self.trail.reason(var) {
            Reason::Theory(tag) => self.ask_theory(theory, var, tag),
            reason => reason,
        }
    }

    fn ask_theory(&mut self, theory: &mut impl Theory, var: Var, tag: u32) -> Reason {
        let Explanations { entries, lits, scratch } = &mut self.explanations;
        let position = |var: Var| self.trail.position_of(var);
        scratch.clear();
        theory.explain(self.trail.lits[position(var) as usize], tag, scratch);
        debug_assert!(
            scratch.iter().all(|&l| self.trail.is_true(l) && position(l.var()) < position(var)),
            "an explanation must be true before what it explains"
        );
        let reason = Reason::Explained(entries.len() as u32);
        entries.push(Entry { var, tag, lits: lits.len()..lits.len() + scratch.len() });
        lits.extend(scratch.iter().map(|&lit| !lit));
        self.ticks += scratch.len() as u64;
        self.trail.assignments[var.index()].reason = reason;
        reason
    }

    /// The false literals of a reason. Those of a clause come with the literal that they imply.
    #[inline]
    pub(super) fn reason_lits<'a>(&'a self, reason: &'a Reason) -> &'a [Lit] {
        match reason {
            Reason::Decision | Reason::Theory(_) => &[],
            Reason::Binary(other) => std::slice::from_ref(other),
            Reason::Clause(clause) => self.arena.lits(*clause),
            Reason::Explained(index) => {
                let entry = &self.explanations.entries[*index as usize];
                &self.explanations.lits[entry.lits.clone()]
            }
        }
    }

    pub(super) fn forget_explanations(&mut self) {
        for (index, entry) in self.explanations.entries.drain(..).enumerate() {
            let reason = &mut self.trail.assignments[entry.var.index()].reason;
            if *reason == Reason::Explained(index as u32) {
                *reason = Reason::Theory(entry.tag);
            }
        }
        self.explanations.lits.clear();
    }
}
