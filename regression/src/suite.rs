//! Finds benchmarks, names them, and deals them into shards.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use anyhow::{Context, Result, ensure};
use walkdir::WalkDir;

pub struct Benchmark {
    /// The path from the folder given by the user, that folder included. It does not depend on
    /// where the suite is mounted, so results from several machines merge.
    pub name: String,
    /// Canonical.
    pub path: PathBuf,
}

/// The given files, and the `.smt2` files below the given folders, in the order of their names.
pub fn discover(roots: &[PathBuf]) -> Result<Vec<Benchmark>> {
    // Each file, with the folder from which it is named.
    let mut found = BTreeMap::new();
    for given in roots {
        let root = given.canonicalize().with_context(|| format!("cannot open {given:?}"))?;
        let base = root.ancestors().nth(if root.is_dir() { 1 } else { 2 });
        let base = base.unwrap_or(Path::new("/"));
        let files = scripts_below(&root)?;
        ensure!(!files.is_empty(), "there is no .smt2 file in {given:?}");
        for file in files {
            found.entry(file).or_insert_with(|| base.to_owned());
        }
    }
    // Folders with the same name are told apart by their parents.
    while !names_are_distinct(&found) && found.values().any(|base| base.parent().is_some()) {
        found.values_mut().for_each(|base| _ = base.pop());
    }
    let mut benchmarks = Vec::new();
    for (file, base) in &found {
        benchmarks.push(Benchmark { name: name(file, base), path: file.canonicalize()? });
    }
    benchmarks.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(benchmarks)
}

fn scripts_below(root: &Path) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(root).follow_links(true) {
        let entry = entry?;
        let is_script = entry.depth() == 0 || entry.path().extension() == Some("smt2".as_ref());
        if entry.file_type().is_file() && is_script {
            files.push(entry.into_path());
        }
    }
    Ok(files)
}

fn name(file: &Path, base: &Path) -> String {
    file.strip_prefix(base).unwrap_or(file).to_string_lossy().into_owned()
}

fn names_are_distinct(found: &BTreeMap<PathBuf, PathBuf>) -> bool {
    let mut names = HashSet::new();
    found.iter().all(|(file, base)| names.insert(name(file, base)))
}

/// Part `index` of `count`, from 1.
#[derive(Clone, Copy)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// Deals round robin, which spreads each family, and so the work, evenly.
    pub fn select(self, benchmarks: Vec<Benchmark>) -> Vec<Benchmark> {
        benchmarks.into_iter().skip(self.index - 1).step_by(self.count).collect()
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.split_once('/')
            .and_then(|(i, n)| Some(Shard { index: i.parse().ok()?, count: n.parse().ok()? }))
            .filter(|shard| (1..=shard.count).contains(&shard.index))
            .ok_or("expected I/N with I from 1 to N, such as 2/8")
    }
}
