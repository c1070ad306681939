//! The sign of a decision: saved phases, target phases and rephasing (Biere and Fleury 2020).

use super::{Lit, Var};

#[derive(Clone, Copy, Debug, Default)]
struct Phase {
    /// What the caller prefers.
    initial: bool,
    /// The last value.
    saved: bool,
    /// The value in the longest trail without a conflict since the last rephasing.
    target: Option<bool>,
}

#[derive(Debug, Default)]
pub(super) struct Phases {
    phases: Vec<Phase>,
    target_len: usize,
    rephasings: u64,
}

impl Phases {
    pub(super) fn add_variable(&mut self) {
        self.phases.push(Phase::default());
    }

    pub(super) fn truncate_variables(&mut self, count: usize) {
        self.phases.truncate(count);
    }

    pub(super) fn prefer(&mut self, lit: Lit) {
        let sign = lit.is_positive();
        self.phases[lit.var().index()] = Phase { initial: sign, saved: sign, target: None };
    }

    #[inline]
    pub(super) fn save(&mut self, lit: Lit) {
        self.phases[lit.var().index()].saved = lit.is_positive();
    }

    #[inline]
    pub(super) fn choose(&self, var: Var) -> Lit {
        let phase = self.phases[var.index()];
        var.positive().signed(phase.target.unwrap_or(phase.saved))
    }

    /// Takes a trail without a conflict as the target, if it is the longest so far.
    pub(super) fn offer_target(&mut self, trail: &[Lit]) {
        if trail.len() > self.target_len {
            self.target_len = trail.len();
            for lit in trail {
                self.phases[lit.var().index()].target = Some(lit.is_positive());
            }
        }
    }

    pub(super) fn forget_target(&mut self) {
        if std::mem::take(&mut self.target_len) > 0 {
            self.phases.iter_mut().for_each(|phase| phase.target = None);
        }
    }

    /// Starts afresh, by turns from the best assignment and from the caller's preferences.
    pub(super) fn rephase(&mut self) {
        self.rephasings += 1;
        let from_best = self.rephasings % 2 == 1;
        for phase in &mut self.phases {
            phase.saved =
                if from_best { phase.target.unwrap_or(phase.saved) } else { phase.initial };
        }
        self.forget_target();
    }
}
