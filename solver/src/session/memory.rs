//! Watches the memory of the process, against the user's limit and the system's cap on the address space.

use std::time::{Duration, Instant};

use varsmt_theories::Stop;

const INTERVAL: Duration = Duration::from_millis(2);
/// The reader gives a command this much under any limit.
const LEAST_ROOM: u64 = 64 << 20;

/// In bytes.
#[derive(Clone, Copy)]
pub(super) struct Allowance {
    resident: u64,
    /// Past the cap an allocation aborts the process, so this is some way below it.
    mapped: u64,
}

impl Allowance {
    /// `None` if nothing limits the memory.
    pub(super) fn new(limit: Option<u64>) -> Option<Self> {
        let mapped = address_space().map(|cap| cap - cap / 8);
        limit.or(mapped)?;
        Some(Self { resident: limit.unwrap_or(u64::MAX), mapped: mapped.unwrap_or(u64::MAX) })
    }

    /// For reading one command.
    pub(super) fn room(self) -> usize {
        usize::try_from(self.resident.min(self.mapped).max(LEAST_ROOM)).unwrap_or(usize::MAX)
    }
}

#[cfg(target_os = "linux")]
fn address_space() -> Option<u64> {
    rustix::process::getrlimit(rustix::process::Resource::As).current
}

#[cfg(not(target_os = "linux"))]
fn address_space() -> Option<u64> {
    None
}

/// The allocator keeps memory that an earlier command freed, so only growth past the limit counts.
pub(super) struct MemoryWatch {
    allowance: Allowance,
    next_reading: Instant,
    /// Of the resident and of the mapped memory.
    least: [u64; 2],
    /// Growth up to this is not counted.
    slack: u64,
}

impl MemoryWatch {
    pub(super) fn new(allowance: Allowance) -> Self {
        let next_reading = Instant::now() + INTERVAL;
        Self { allowance, next_reading, least: [u64::MAX; 2], slack: 1 << 20 }
    }

    /// The program's own code is paged in as new commands first run.
    pub(super) fn over_commands(allowance: Allowance) -> Self {
        Self { slack: 16 << 20, ..Self::new(allowance) }
    }

    pub(super) fn poll(&mut self) -> Option<Stop> {
        let now = Instant::now();
        if now < self.next_reading {
            return None;
        }
        self.next_reading = now + INTERVAL;
        let (memory, Allowance { resident, mapped }) =
            (memory_stats::memory_stats()?, self.allowance);
        let readings =
            [(memory.physical_mem as u64, resident), (memory.virtual_mem as u64, mapped)];
        let is_past = |((used, limit), least): ((u64, u64), &mut u64)| {
            *least = used.min(*least);
            used > limit.max(*least + self.slack)
        };
        readings.into_iter().zip(&mut self.least).any(is_past).then_some(Stop::Memory)
    }
}

pub(super) fn resident_bytes() -> Option<u64> {
    memory_stats::memory_stats().map(|memory| memory.physical_mem as u64)
}
