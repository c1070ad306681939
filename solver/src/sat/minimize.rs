//! Recursive minimisation of a learned clause (Sörensson and Biere 2009).

use super::analyze::Mark;
use super::trail::Reason;
use super::{Lit, Sat, Theory, Var};

/// Bounds the recursion, and so the stack.
const MAX_DEPTH: usize = 128;

impl Sat {
    /// Drops the literals that the others imply, and shrinks the rest. All of them are marked, and the first stays.
    pub(super) fn minimize(&mut self, theory: &mut impl Theory, clause: &mut Vec<Lit>) {
        for lit in &clause[1..] {
            let assignment = self.trail.assignments[lit.var().index()];
            let earliest = &mut self.analysis.earliest[assignment.level as usize];
            *earliest = assignment.position.min(*earliest);
        }
        let mut kept = 1;
        for index in 1..clause.len() {
            if !self.has_implied_reason(theory, clause[index].var(), 0) {
                clause.swap(kept, index);
                kept += 1;
            }
        }
        clause.truncate(kept);
        self.shrink(theory, clause);
        for &var in &self.analysis.marked {
            self.analysis.earliest[self.trail.level_of(var)] = u32::MAX;
        }
    }

    /// Whether the clause implies every literal in the reason of `var`.
    fn has_implied_reason(&mut self, theory: &mut impl Theory, var: Var, depth: usize) -> bool {
        let assignment = self.trail.assignments[var.index()];
        // A reason nearly always leads to its level's decision, unless the clause cuts that path.
        if assignment.position <= self.analysis.earliest[assignment.level as usize] {
            return false;
        }
        let reason = match assignment.reason {
            Reason::Decision => return false,
            // An explanation is dear, so only the clause's own literals are worth a new one.
            Reason::Theory(_) if depth > 0 => return false,
            _ => self.explicit_reason(theory, var),
        };
        (0..self.reason_lits(&reason).len()).all(|index| {
            let cause = self.reason_lits(&reason)[index].var();
            cause == var || self.is_implied(theory, cause, depth + 1)
        })
    }

    #[inline]
    pub(super) fn is_implied(&mut self, theory: &mut impl Theory, var: Var, depth: usize) -> bool {
        match self.analysis.marks[var.index()] {
            Mark::Seen | Mark::Removable => true,
            Mark::Unremovable => false,
            Mark::None if self.level_of(var) == 0 => true,
            Mark::None if depth > MAX_DEPTH => false,
            Mark::None => {
                let implied = self.has_implied_reason(theory, var, depth);
                self.analysis.mark(var, if implied { Mark::Removable } else { Mark::Unremovable });
                implied
            }
        }
    }
}
