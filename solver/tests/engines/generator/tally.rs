//! What a run has seen, and the scripts of what went wrong.

use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

use super::feature::{FEATURES, Feature};

/// A long run keeps this many scripts of each kind of finding that is no fault.
const EXAMPLES: u64 = 20;

#[derive(Default)]
pub struct Tally {
    pub checks: u64,
    pub counts: BTreeMap<String, u64>,
    pub features: BTreeMap<Feature, u64>,
    /// The script of each, headed by what is wrong.
    pub faults: Vec<String>,
    /// Where scripts are written.
    pub folder: Option<PathBuf>,
    pub seed: u64,
}

impl Tally {
    pub fn count(&mut self, event: &str) -> u64 {
        let count = self.counts.entry(event.to_owned()).or_default();
        *count += 1;
        *count
    }

    pub fn total(&self, prefix: &str) -> u64 {
        self.counts.iter().filter(|(event, _)| event.starts_with(prefix)).map(|(_, n)| n).sum()
    }

    pub fn meet(&mut self, feature: Feature) {
        *self.features.entry(feature).or_default() += 1;
    }

    pub fn fault(&mut self, kind: &str, detail: &str, script: &str) {
        self.count(&format!("FAULT: {kind}"));
        let script = self.write("fault", &format!("{kind}: {detail}"), script);
        self.faults.push(script);
    }

    /// Counts something short of a fault, and keeps the first few of its scripts.
    pub fn remark(&mut self, event: &str, detail: &str, script: impl FnOnce() -> String) {
        if self.count(event) <= EXAMPLES && self.folder.is_some() {
            let stem = event.split([' ', ':', ',']).next().unwrap();
            self.write(stem, &format!("{event}: {detail}"), &script());
        }
    }

    fn write(&self, stem: &str, title: &str, script: &str) -> String {
        let Self { seed, checks, .. } = self;
        let title = title.replace('\n', " ");
        let script = format!("; Seed {seed}, after {checks} checks. {title}\n{script}");
        if let Some(folder) = &self.folder {
            std::fs::create_dir_all(folder).unwrap();
            std::fs::write(folder.join(format!("{stem}-{seed}-{checks}.smt2")), &script).unwrap();
        }
        script
    }
}

impl fmt::Display for Tally {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(out, "{:>9} checks", self.checks)?;
        for (event, count) in &self.counts {
            writeln!(out, "{count:>9} {event}")?;
        }
        writeln!(out, "features:")?;
        FEATURES.iter().try_for_each(|feature| {
            writeln!(out, "{:>9} {feature:?}", self.features.get(feature).unwrap_or(&0))
        })
    }
}
