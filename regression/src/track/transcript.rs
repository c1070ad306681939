//! What a solver printed and how it ended, and the verdict on that.

use std::os::unix::process::ExitStatusExt;

use crate::process::{Exit, Limit};
use crate::results::{Answer, Record, Verdict};
use crate::syntax::{excerpt, expressions, member};

pub struct Transcript {
    pub exit: Exit,
    pub output: Vec<u8>,
    /// Standard error.
    pub diagnostics: Vec<u8>,
}

/// Each line, with the text from its start on. Going by lines survives output that is not SMT-LIB.
fn lines(text: &[u8]) -> impl Iterator<Item = (&[u8], &[u8])> {
    text.split_inclusive(|&byte| byte == b'\n').scan(text, |rest, line| {
        let from_here = *rest;
        *rest = &rest[line.len()..];
        Some((line.trim_ascii_end(), from_here))
    })
}

fn is_error(line: &[u8]) -> bool {
    line.starts_with(b"(error")
}

impl Transcript {
    pub fn answers(&self) -> Vec<Answer> {
        lines(&self.output).filter_map(|(line, _)| Answer::parse(line)).collect()
    }

    pub fn first_error(&self) -> Option<String> {
        let mut all = lines(&self.output).chain(lines(&self.diagnostics));
        let (_, from_error) = all.find(|(line, _)| is_error(line))?;
        expressions(from_error).next().map(excerpt)
    }

    /// The model or core that follows the first answer.
    pub fn list_after_answer(&self) -> Option<&[u8]> {
        let (_, rest) = lines(&self.output).find(|(line, _)| Answer::parse(line).is_some())?;
        expressions(rest)
            .nth(1)
            .filter(|list| list.starts_with(b"(") && member(list, 0) != b"error")
    }

    /// The best available account of a failure.
    pub fn complaint(&self) -> String {
        let said = self.first_error().unwrap_or_else(|| excerpt(&self.diagnostics));
        if said.is_empty() {
            self.exit.status.to_string()
        } else {
            format!("{}; {said}", self.exit.status)
        }
    }

    /// The answers whose checks are certain. If some are missing, an error may stand in the place
    /// of one, and then those after it cannot be matched with their checks.
    fn aligned_answers(&self, checks: usize) -> Vec<Answer> {
        let answers = self.answers();
        if answers.len() >= checks {
            return answers;
        }
        let before_error = lines(&self.output).take_while(|(line, _)| !is_error(line));
        before_error.filter_map(|(line, _)| Answer::parse(line)).collect()
    }

    /// Fills in the answers, the resources used, and the verdict.
    pub fn judge(&self, record: &mut Record) {
        record.answers = self.aligned_answers(record.expected.len());
        let count = record.answers.len();
        record.answers.truncate(record.expected.len());
        record.wall_seconds = self.exit.wall.as_micros() as f64 / 1e6;
        record.cpu_seconds = self.exit.cpu.as_micros() as f64 / 1e6;
        record.peak_bytes = self.exit.peak_bytes;
        (record.verdict, record.detail) = self.verdict(&record.answers, count, &record.expected);
    }

    fn verdict(&self, answers: &[Answer], count: usize, expected: &[Answer]) -> (Verdict, String) {
        let checks = expected.len();
        let about = |check: usize, what: String| {
            let error = self.first_error().map(|error| format!("; {error}")).unwrap_or_default();
            format!("check {}: {what}{error}", check + 1)
        };
        if let Some(check) = Answer::first_conflict(answers, expected) {
            let what = format!("{}, expected {}", answers[check].name(), expected[check].name());
            return (Verdict::Wrong, about(check, what));
        }
        match self.exit.passed {
            Some(Limit::Time) => (Verdict::Timeout, String::new()),
            Some(Limit::Memory) => (Verdict::Memout, String::new()),
            Some(Limit::Output) => (Verdict::Error, "too much output".to_owned()),
            None if self.exit.status.signal().is_some() => (Verdict::Error, self.complaint()),
            None if count != checks => (
                Verdict::Error,
                format!("{count} answers to {checks} checks; {}", self.complaint()),
            ),
            None => match answers.iter().position(|&answer| answer == Answer::Unknown) {
                Some(check) => (Verdict::Unknown, about(check, "unknown".to_owned())),
                None if self.exit.status.success() => (Verdict::Solved, String::new()),
                None => (Verdict::Solved, self.complaint()),
            },
        }
    }
}
