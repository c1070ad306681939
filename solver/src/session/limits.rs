//! Time, memory and interrupts, which the budget polls. No thread or timer is needed.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use varsmt_smtlib_frontend::Reader;
use varsmt_theories::{Budget, Cause, Stop};

use super::Settings;
use super::memory::{Allowance, MemoryWatch};

pub(super) struct Limits {
    pub started: Instant,
    deadline: Option<Instant>,
    memory: Option<Allowance>,
    /// Over many commands, each too short to poll.
    stack_memory: Option<MemoryWatch>,
    is_stack_full: bool,
    /// False only while a search runs that has not been interrupted. The program lets a Ctrl-C that
    /// finds it true end the process.
    pub stop: Arc<AtomicBool>,
}

impl Limits {
    pub fn new(settings: &Settings) -> Self {
        let (started, memory) = (Instant::now(), Allowance::new(settings.memory_limit));
        Self {
            started,
            deadline: settings.time_limit.and_then(|limit| started.checked_add(limit)),
            memory,
            stack_memory: memory.map(MemoryWatch::over_commands),
            is_stack_full: false,
            stop: Arc::new(AtomicBool::new(true)),
        }
    }

    pub fn reader(&self) -> Reader {
        Reader::within(self.memory.map_or(usize::MAX, Allowance::room))
    }

    pub fn bind_reading(&self) -> bool {
        self.deadline.is_some() || self.memory.is_some()
    }

    /// For declarations and assertions, which a short time limit should not lose. Only the limit
    /// on the whole run applies. Each command needs a budget of its own, so that it is stopped only
    /// for the time and the memory that it takes itself.
    pub fn for_reading(&self) -> Budget {
        const GRACE: Duration = Duration::from_secs(1);
        let deadline = self.deadline.map(|deadline| deadline.max(Instant::now() + GRACE));
        let mut memory = self.memory.map(MemoryWatch::new);
        Budget::new(None, Box::new(move || poll(deadline, &mut memory)))
    }

    pub fn start_search(&self, time: Option<Duration>, steps: Option<u64>) -> Budget {
        let own_deadline = time.and_then(|time| Instant::now().checked_add(time));
        let deadline = own_deadline.into_iter().chain(self.deadline).min();
        let (stop, mut memory) = (self.stop.clone(), self.memory.map(MemoryWatch::new));
        stop.store(false, Ordering::Relaxed);
        let interrupt = move || stop.load(Ordering::Relaxed).then_some(Stop::Interrupted);
        Budget::new(steps, Box::new(move || interrupt().or_else(|| poll(deadline, &mut memory))))
    }

    pub fn end_search(&mut self) {
        self.stop.store(true, Ordering::Relaxed);
        self.stack_memory = self.memory.map(MemoryWatch::over_commands);
    }

    /// Once true, it stays so until the stack shrinks.
    pub fn is_stack_full(&mut self) -> bool {
        self.is_stack_full |= self.stack_memory.as_mut().and_then(MemoryWatch::poll).is_some();
        self.is_stack_full
    }

    pub fn note_smaller_stack(&mut self) {
        if std::mem::take(&mut self.is_stack_full) {
            self.stack_memory = self.memory.map(MemoryWatch::over_commands);
        }
    }
}

fn poll(deadline: Option<Instant>, memory: &mut Option<MemoryWatch>) -> Option<Stop> {
    match deadline {
        Some(deadline) if Instant::now() >= deadline => Some(Stop::Timeout),
        _ => memory.as_mut()?.poll(),
    }
}

/// The last guard: a bug in one command costs its answer, and not the process.
pub(super) fn guarded<R>(work: impl FnOnce() -> R) -> Result<R, Stop> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
        Cause::INTERNAL.because(format!("internal error, please report it: {cause}"))
    })
}
