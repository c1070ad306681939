//! Replaces all of a learned clause's literals at a level by one that implies them, where that brings
//! in no other literal (Fleury and Biere 2021).

use std::cmp::Reverse;
use std::ops::Range;

use super::trail::Reason;
use super::{Lit, Sat, Theory};

impl Sat {
    /// The first literal stays. The marks of minimisation must still stand.
    pub(super) fn shrink(&mut self, theory: &mut impl Theory, clause: &mut Vec<Lit>) {
        clause[1..].sort_unstable_by_key(|lit| Reverse(self.trail.position_of(lit.var())));
        let mut kept = 1;
        let mut block: Range<usize> = 1..1;
        while let Some(first) = clause.get(block.end) {
            let level = self.level_of(first.var());
            let rest = clause[block.end..].iter();
            let len = rest.take_while(|lit| self.level_of(lit.var()) == level).count();
            block = block.end..block.end + len;
            if let Some(point) = self.implication_point(theory, &clause[block.clone()]) {
                clause[kept] = !point;
                kept += 1;
            } else {
                clause.copy_within(block.clone(), kept);
                kept += len;
            }
        }
        clause.truncate(kept);
    }

    /// The last literal that, with the clause's lower levels, makes all of `block` false.
    fn implication_point(&mut self, theory: &mut impl Theory, block: &[Lit]) -> Option<Lit> {
        let level = self.level_of(block[0].var());
        self.analysis.frontier.clear();
        self.analysis.frontier.extend(block.iter().map(|lit| self.trail.position_of(lit.var())));
        loop {
            let frontier = &mut self.analysis.frontier;
            let position = frontier.pop()?;
            while frontier.peek() == Some(&position) {
                frontier.pop();
            }
            let lit = self.trail.lits[position as usize];
            if frontier.is_empty() {
                return Some(lit);
            }
            let reason = self.trail.reason(lit.var());
            if matches!(reason, Reason::Theory(_) | Reason::Decision) {
                return None;
            }
            for index in 0..self.reason_lits(&reason).len() {
                let cause = self.reason_lits(&reason)[index].var();
                if self.level_of(cause) < level {
                    if !self.is_implied(theory, cause, 1) {
                        return None;
                    }
                } else if cause != lit.var() {
                    self.analysis.frontier.push(self.trail.position_of(cause));
                }
            }
        }
    }
}
