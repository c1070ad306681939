//! The system's processes, from Linux's `/proc`. Elsewhere the table is empty.

use std::collections::HashMap;
use std::fs;

use rustix::process::Pid;

pub struct Entry {
    pub pid: Pid,
    pub parent: Option<Pid>,
    pub group: Option<Pid>,
    pub resident_bytes: u64,
}

pub struct ProcessTable(HashMap<Pid, Entry>);

impl ProcessTable {
    pub fn read() -> Self {
        let folders = fs::read_dir("/proc").into_iter().flatten().flatten();
        let pids = folders.filter_map(|folder| parse_pid(folder.file_name().to_str()?));
        ProcessTable(pids.filter_map(|pid| Some((pid, read_entry(pid)?))).collect())
    }

    pub fn children(&self, parent: Pid) -> impl Iterator<Item = &Entry> {
        self.0.values().filter(move |entry| entry.parent == Some(parent))
    }

    /// The memory of a process group's members, and of their descendants.
    pub fn resident_bytes(&self, group: Pid) -> u64 {
        let belongs = |entry: &&Entry| {
            // The table is no atomic snapshot, so the chain of parents is bounded.
            std::iter::successors(Some(*entry), |entry| self.0.get(&entry.parent?))
                .take(self.0.len())
                .any(|ancestor| ancestor.group == Some(group))
        };
        self.0.values().filter(belongs).map(|entry| entry.resident_bytes).sum()
    }
}

fn parse_pid(text: &str) -> Option<Pid> {
    Pid::from_raw(text.parse().ok().filter(|&pid| pid > 0)?)
}

fn read_entry(pid: Pid) -> Option<Entry> {
    let stat = fs::read(format!("/proc/{}/stat", pid.as_raw_nonzero())).ok()?;
    // The fields that follow the program's name, which may itself hold any byte.
    let after_name = stat.rsplit(|&byte| byte == b')').next()?;
    let fields: Vec<&str> = str::from_utf8(after_name).ok()?.split_whitespace().collect();
    let pages: u64 = fields.get(21)?.parse().ok()?;
    Some(Entry {
        pid,
        parent: parse_pid(fields[1]),
        group: parse_pid(fields[2]),
        resident_bytes: pages * rustix::param::page_size() as u64,
    })
}

/// The most memory that this process has had.
pub fn own_peak_bytes() -> Option<u64> {
    Some(own_status("VmHWM:")?.parse::<u64>().ok()? * 1024)
}

pub fn is_ignored(signal: i32) -> bool {
    let mask = own_status("SigIgn:").and_then(|mask| u64::from_str_radix(&mask, 16).ok());
    mask.is_some_and(|mask| mask & 1 << (signal - 1) != 0)
}

fn own_status(key: &str) -> Option<String> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix(key))?;
    line.split_whitespace().next().map(str::to_owned)
}
