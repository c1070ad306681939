//! Tables of expected answers, for benchmarks that carry no `:status`.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::results::Answer;

#[derive(Deserialize)]
struct Row {
    file: PathBuf,
    answers: String,
}

/// The answers of each listed benchmark, by its canonical path.
#[derive(Default)]
pub struct ExpectedAnswers(HashMap<PathBuf, Vec<Answer>>);

impl ExpectedAnswers {
    /// Adds a tab-separated table with the columns `file`, relative to the table, and `answers`.
    pub fn load(&mut self, table: &Path) -> Result<()> {
        let folder = table.parent().unwrap_or(Path::new(""));
        let mut reader = csv::ReaderBuilder::new()
            .delimiter(b'\t')
            .quoting(false)
            .flexible(true)
            .from_path(table)?;
        let mut files_found = 0;
        for row in reader.deserialize() {
            let Row { file, answers } = row?;
            let answers = answers.split_whitespace().map(|word| {
                Answer::parse(if word == "?" { b"unknown" } else { word.as_bytes() })
                    .with_context(|| format!("{file:?}: {word:?} is not sat, unsat or ?"))
            });
            let answers = answers.collect::<Result<_>>()?;
            // A table may list more than is at hand.
            if let Ok(path) = folder.join(file).canonicalize() {
                self.0.insert(path, answers);
                files_found += 1;
            }
        }
        ensure!(files_found > 0, "none of its files exists; their paths are relative to the table");
        Ok(())
    }

    /// Puts the table's known answers over those from `:status`. A lone `?` fits any script.
    pub fn apply(&self, benchmark: &Path, expected: &mut [Answer]) -> Result<(), String> {
        let Some(listed) = self.0.get(benchmark).filter(|listed| **listed != [Answer::Unknown])
        else {
            return Ok(());
        };
        if listed.len() != expected.len() {
            let (answers, checks) = (listed.len(), expected.len());
            return Err(format!("the table has {answers} answers for {checks} checks"));
        }
        for (slot, &answer) in expected.iter_mut().zip(listed) {
            if answer != Answer::Unknown {
                *slot = answer;
            }
        }
        Ok(())
    }
}
