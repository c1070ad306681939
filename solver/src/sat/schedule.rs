//! When to restart, switch modes, rephase and reduce. Only conflicts bring any of these about.
//!
//! The focused mode restarts as soon as glues rise, which suits refutations. The stable mode restarts
//! by the Luby sequence and follows target phases, which suits models (Oh 2015).

const FIRST_MODE_CONFLICTS: u64 = 1000;
const LUBY_UNIT: u64 = 512;
const REPHASE_UNIT: u64 = 1000;
const REDUCE_UNIT: f64 = 1000.0;
/// A focused restart needs recent glues this far above the long-run mean.
const RESTART_MARGIN: f64 = 1.1;
const MIN_RESTART_CONFLICTS: u64 = 4;
/// A deep trail is dear to make again, so a focused restart also waits a conflict for so many levels.
const LEVELS_PER_CONFLICT: usize = 32;

/// An exponential moving average, which is the plain mean until its window has filled.
#[derive(Debug, Default)]
struct Average {
    value: f64,
    samples: u32,
}

impl Average {
    fn add(&mut self, sample: f64, window: u32) {
        self.samples = window.min(self.samples + 1);
        self.value += (sample - self.value) / f64::from(self.samples);
    }
}

/// Something that recurs at growing intervals of conflicts.
#[derive(Debug, Default)]
struct Recurring {
    count: u64,
    conflicts_since: u64,
}

impl Recurring {
    fn happen(&mut self) {
        *self = Self { count: self.count + 1, conflicts_since: 0 };
    }
}

#[derive(Debug, Default)]
pub(super) struct Schedule {
    recent_glue: Average,
    usual_glue: Average,
    /// Only stable restarts are counted.
    restart: Recurring,
    switch: Recurring,
    rephase: Recurring,
    reduce: Recurring,
    /// Activities fade fast, and the stable mode gets less time.
    pub(super) is_narrow: bool,
    pub(super) favours_late: bool,
}

impl Schedule {
    pub(super) fn start_over(&mut self) {
        *self =
            Self { is_narrow: self.is_narrow, favours_late: self.favours_late, ..Self::default() };
    }

    pub(super) fn is_stable(&self) -> bool {
        self.switch.count % 2 == 1
    }

    pub(super) fn activity_decay(&self) -> f64 {
        match (self.is_stable(), self.is_narrow) {
            (true, _) => 0.95,
            (false, false) => 0.92,
            (false, true) => 0.8,
        }
    }

    /// How much more a bump weighs at the end of the trail than at its start. It only breaks ties.
    pub(super) fn lateness_bonus(&self) -> f64 {
        if self.favours_late { 0.001 } else { 0.0 }
    }

    pub(super) fn note_conflict(&mut self, glue: usize) {
        if self.is_stable() {
            self.rephase.conflicts_since += 1;
        } else {
            self.recent_glue.add(glue as f64, 32);
            self.usual_glue.add(glue as f64, 8192);
        }
        for event in [&mut self.restart, &mut self.switch, &mut self.reduce] {
            event.conflicts_since += 1;
        }
    }

    pub(super) fn take_restart(&mut self, level: usize) -> bool {
        let conflicts = self.restart.conflicts_since;
        let due = if self.is_stable() {
            conflicts >= LUBY_UNIT * luby(self.restart.count + 1)
        } else {
            conflicts >= MIN_RESTART_CONFLICTS.max((level / LEVELS_PER_CONFLICT) as u64)
                && self.recent_glue.value > RESTART_MARGIN * self.usual_glue.value
        };
        if due {
            self.restart.conflicts_since = 0;
            self.restart.count += u64::from(self.is_stable());
        }
        due
    }

    pub(super) fn take_switch(&mut self) -> bool {
        let round = self.switch.count / 2 + 1;
        let pace = if self.is_stable() && self.is_narrow { 3 } else { 1 };
        let due = self.switch.conflicts_since * pace >= FIRST_MODE_CONFLICTS * round * round;
        if due {
            self.switch.happen();
            self.restart = Recurring::default();
        }
        due
    }

    pub(super) fn take_rephase(&mut self) -> bool {
        let due = self.rephase.conflicts_since >= REPHASE_UNIT * (self.rephase.count + 1);
        if due {
            self.rephase.happen();
        }
        due
    }

    pub(super) fn is_reduction_due(&self) -> bool {
        let scaled = self.reduce.conflicts_since as f64 / REDUCE_UNIT;
        scaled * scaled >= (self.reduce.count + 1) as f64
    }

    pub(super) fn note_reduction(&mut self) {
        self.reduce.happen();
    }
}

/// 1, 1, 2, 1, 1, 2, 4, ..., counted from 1.
fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}
