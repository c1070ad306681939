//! Runs solvers under limits, measures them, and leaves no process behind.
//!
//! Each solver leads a process group. The thread that starts it blocks until it ends, so its time
//! is exact, while one watchdog thread kills the groups that pass a limit. This process adopts
//! the orphans that left their group, and the watchdog kills those too.

mod table;

use std::collections::HashMap;
use std::fs::File;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use rustix::process::{self as os, Pid, Signal, WaitId, WaitIdOptions, WaitOptions};
use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM};
use wait4::Wait4;

use table::ProcessTable;

/// The most that a solver may write to a stream.
pub const OUTPUT_LIMIT: u64 = 256 << 20;
const TICK: Duration = Duration::from_millis(20);
const SCAN_PERIOD: Duration = Duration::from_millis(100);

#[derive(Clone, Copy)]
pub struct Limits {
    pub time: Duration,
    pub memory_bytes: Option<u64>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Limit {
    Time,
    Memory,
    Output,
}

/// How a solver ended, and what it used.
pub struct Exit {
    pub status: ExitStatus,
    pub passed: Option<Limit>,
    pub wall: Duration,
    pub cpu: Duration,
    pub peak_bytes: Option<u64>,
}

struct Watched {
    started: Instant,
    outputs: Vec<File>,
    peak_bytes: Option<u64>,
    passed: Option<Limit>,
}

pub struct Supervisor {
    limits: Limits,
    /// By leader. A leader is listed from before it starts until it is reaped, so that its number
    /// is never another process's, and it is never taken for an orphan.
    groups: Mutex<HashMap<Pid, Watched>>,
    signal: Arc<AtomicUsize>,
}

impl Supervisor {
    pub fn new(limits: Limits) -> io::Result<Self> {
        let signal = Arc::new(AtomicUsize::new(0));
        // Under `nohup`, a hang-up is meant to pass unnoticed.
        let hang_up = Some(SIGHUP).filter(|&number| !table::is_ignored(number));
        for number in [SIGINT, SIGQUIT, SIGTERM].into_iter().chain(hang_up) {
            signal_hook::flag::register_usize(number, Arc::clone(&signal), number as usize)?;
        }
        #[cfg(target_os = "linux")]
        os::set_child_subreaper(Some(os::getpid()))?;
        Ok(Supervisor { limits, groups: Mutex::default(), signal })
    }

    /// The signal that asked the run to stop. Solvers that end after it were cut short.
    pub fn interruption(&self) -> Option<u8> {
        Some(self.signal.load(Ordering::SeqCst) as u8).filter(|&signal| signal != 0)
    }

    /// Does `work` with the watchdog on, and then kills whatever is left.
    pub fn supervise<T>(&self, work: impl FnOnce() -> T) -> T {
        struct StopOnDrop<'a>(&'a AtomicBool);
        impl Drop for StopOnDrop<'_> {
            fn drop(&mut self) {
                self.0.store(true, Ordering::SeqCst);
            }
        }
        let done = AtomicBool::new(false);
        thread::scope(|scope| {
            scope.spawn(|| self.watch(&done));
            let _stop = StopOnDrop(&done);
            work()
        })
    }

    /// Starts a solver, which writes to `outputs`. `finish` must follow.
    pub fn start(&self, command: &mut Command, outputs: Vec<File>) -> io::Result<Child> {
        command.process_group(0);
        let mut groups = self.groups();
        let started = Instant::now();
        let child = command.spawn()?;
        let leader = Pid::from_child(&child);
        groups.insert(leader, Watched { started, outputs, peak_bytes: None, passed: None });
        Ok(child)
    }

    /// Waits for a solver to end, and kills the rest of its group.
    pub fn finish(&self, mut child: Child) -> io::Result<Exit> {
        let leader = Pid::from_child(&child);
        let without_reaping = WaitIdOptions::EXITED | WaitIdOptions::NOWAIT;
        rustix::io::retry_on_intr(|| os::waitid(WaitId::Pid(leader), without_reaping))?;
        let ended = Instant::now();
        kill_group(leader);
        let (used, watched) = {
            let mut groups = self.groups();
            (child.wait4()?, groups.remove(&leader).expect("`start` listed it"))
        };
        // The kernel starts a child's peak at its parent's, so a lower one tells nothing.
        let kernel_peak =
            Some(used.rusage.maxrss).filter(|&peak| Some(peak) > table::own_peak_bytes());
        let peak_bytes = watched.peak_bytes.max(kernel_peak);
        let wall = ended - watched.started;
        Ok(Exit {
            status: used.status,
            passed: watched.passed.or(self.limit_passed(wall, peak_bytes)),
            wall,
            cpu: used.rusage.utime + used.rusage.stime,
            peak_bytes,
        })
    }

    fn groups(&self) -> MutexGuard<'_, HashMap<Pid, Watched>> {
        self.groups.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn limit_passed(&self, wall: Duration, peak_bytes: Option<u64>) -> Option<Limit> {
        if self.limits.memory_bytes.is_some_and(|limit| peak_bytes > Some(limit)) {
            return Some(Limit::Memory);
        }
        (wall > self.limits.time).then_some(Limit::Time)
    }

    fn watch(&self, done: &AtomicBool) {
        let mut scanned = Instant::now();
        while !done.load(Ordering::SeqCst) {
            thread::sleep(TICK);
            // A scan takes a millisecond or so, and would disturb runs that are no longer.
            let has_long_run = self.groups().values().any(|run| run.started.elapsed() > TICK);
            if scanned.elapsed() > SCAN_PERIOD * if has_long_run { 1 } else { 10 } {
                self.scan();
                scanned = Instant::now();
            }
            self.enforce_limits();
        }
        // Killing an orphan makes orphans of its children.
        while self.scan() > 0 {
            thread::sleep(Duration::from_millis(1));
        }
    }

    fn enforce_limits(&self) {
        let is_full = |file: &File| file.metadata().is_ok_and(|file| file.len() > OUTPUT_LIMIT);
        for (&leader, run) in self.groups().iter_mut() {
            run.passed = run
                .passed
                .or(self.limit_passed(run.started.elapsed(), run.peak_bytes))
                .or(run.outputs.iter().any(is_full).then_some(Limit::Output));
            if run.passed.is_some() || self.interruption().is_some() {
                kill_group(leader);
            }
        }
    }

    /// Samples memory, and kills and reaps orphans. Returns how many of them it could signal.
    fn scan(&self) -> usize {
        let table = ProcessTable::read();
        let mut groups = self.groups();
        for (&leader, run) in groups.iter_mut() {
            let sample = Some(table.resident_bytes(leader)).filter(|&bytes| bytes > 0);
            run.peak_bytes = run.peak_bytes.max(sample);
        }
        let mut orphans = 0;
        for child in table.children(os::getpid()) {
            let is_watched =
                [Some(child.pid), child.group].iter().flatten().any(|pid| groups.contains_key(pid));
            // Only a child that is still unreaped is sure to own its number.
            if !is_watched && let Ok(reaped) = os::waitpid(Some(child.pid), WaitOptions::NOHANG) {
                let is_gone = reaped.is_some() || os::kill_process(child.pid, Signal::KILL).is_ok();
                orphans += usize::from(is_gone);
            }
        }
        orphans
    }
}

/// Either call fails when its target has ended already. The leader may have changed its group.
fn kill_group(leader: Pid) {
    _ = os::kill_process_group(leader, Signal::KILL);
    _ = os::kill_process(leader, Signal::KILL);
}
