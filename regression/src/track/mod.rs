//! SMT-COMP's tracks: how a solver is run on one benchmark, and how that is judged.

mod batch;
mod datatypes;
mod incremental;
mod model;
mod open_values;
mod transcript;
mod unsat_core;

use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use crate::expected::ExpectedAnswers;
use crate::process::Supervisor;
use crate::results::{Answer, Record, Track, Verdict};
use crate::script::{Command, Script};
use crate::solver::Solver;
use crate::suite::Benchmark;

/// What all attempts of a run have in common.
pub struct Arena<'a> {
    pub track: Track,
    pub checker: Option<&'a Solver>,
    pub expected: &'a ExpectedAnswers,
    pub supervisor: &'a Supervisor,
}

/// A script that has the solver back its answer, and the means to check what it gives.
trait Certificate {
    /// The answer that is backed.
    const ANSWER: Answer;
    const NOUN: &'static str;
    const OPTION: &'static str;
    const REQUEST: &'static str;

    /// The commands that precede `check-sat`.
    fn problem(&self) -> Vec<u8>;

    /// What the checker is asked about the solver's `response`, or else why that is no certificate.
    fn obligation(&self, response: &[u8], record: &mut Record) -> Result<Obligation, String>;
}

struct Obligation {
    /// Commands that have the certificate's answer if it is right.
    claim: Vec<u8>,
    /// For a model of a script with partial functions.
    open: Option<OpenValues>,
}

/// The script under the model's definitions, those of partial functions included.
struct OpenValues {
    /// It is `unsat` if the assertions hold whatever the values are that remain open.
    denial: Vec<u8>,
    /// It is `unsat` if they hold for none.
    claim: Vec<u8>,
}

impl Arena<'_> {
    /// Runs a solver on a benchmark. There is no record if the track does not apply to it.
    pub fn attempt(&self, solver: &Solver, benchmark: &Benchmark) -> Result<Option<Record>> {
        let path = &benchmark.path;
        let text = fs::read(path).with_context(|| format!("cannot read {path:?}"))?;
        let mut script = Script::parse(&text, path.parent().unwrap_or(Path::new("/")));
        let listed = self.expected.apply(path, &mut script.expected);
        let mut record = Record {
            benchmark: benchmark.name.clone(),
            solver: solver.name.clone(),
            verdict: Verdict::Error,
            answers: Vec::new(),
            expected: script.expected.clone(),
            wall_seconds: 0.0,
            cpu_seconds: 0.0,
            peak_bytes: None,
            validated: None,
            core_reduction: None,
            detail: String::new(),
        };
        if let Err(detail) = listed {
            return Ok(Some(Record { detail, ..record }));
        }
        let may_be = |answer| script.expected == [answer] || script.expected == [Answer::Unknown];
        match (self.track, script.single_query()) {
            _ if script.expected.is_empty() => return Ok(None),
            (Track::SingleQuery, _) => {
                batch::run(self.supervisor, solver, &script.text())?.judge(&mut record);
            }
            (Track::Incremental, _) => {
                incremental::run(self.supervisor, solver, &script)?.judge(&mut record);
            }
            (Track::ModelValidation, Some(query)) if may_be(Answer::Sat) => {
                self.certify(solver, &model::Model(query), &mut record)?;
            }
            (Track::UnsatCore, Some(query)) if may_be(Answer::Unsat) => {
                self.certify(solver, &unsat_core::UnsatCore::new(query), &mut record)?;
            }
            _ => return Ok(None),
        }
        Ok(Some(record))
    }

    fn certify<C: Certificate>(
        &self,
        solver: &Solver,
        kind: &C,
        record: &mut Record,
    ) -> Result<()> {
        let (option, request, noun) = (C::OPTION, C::REQUEST, C::NOUN);
        let problem = kind.problem();
        let before = format!("(set-option {option} true)\n");
        let after = format!("(check-sat)\n({request})\n");
        let script = [before.as_bytes(), &problem, after.as_bytes()].concat();
        let transcript = batch::run(self.supervisor, solver, &script)?;
        transcript.judge(record);
        if !record.is_solved() || record.answers != [C::ANSWER] {
            return Ok(());
        }
        let obligation = transcript
            .list_after_answer()
            .ok_or_else(|| format!("no {noun}: {}", transcript.complaint()))
            .and_then(|response| kind.obligation(response, record));
        let (verdict, detail) = match obligation {
            Ok(obligation) => self.validate::<C>(&problem, &obligation)?,
            Err(reason) => (Verdict::Error, reason),
        };
        record.validated = Some(detail.is_empty());
        (record.verdict, record.detail) = (verdict, detail);
        Ok(())
    }

    /// The verdict, and the reason why the certificate is not confirmed, if it is not.
    fn validate<C: Certificate>(
        &self,
        problem: &[u8],
        obligation: &Obligation,
    ) -> Result<(Verdict, String)> {
        let checker = self.checker.context("this track needs --checker")?;
        let (name, noun) = (&checker.name, C::NOUN);
        let ask = |script: &[u8]| batch::run(self.supervisor, checker, script);
        let decide = |commands: &[u8]| ask(&[commands, b"(check-sat)\n"].concat());
        let check = decide(&obligation.claim)?;
        if let Some(error) = check.first_error() {
            // A checker that cannot read the problem itself says nothing about the certificate.
            return Ok(match ask(problem)?.first_error() {
                Some(error) => (
                    Verdict::Solved,
                    format!("not validated: {name} cannot read the input: {error}"),
                ),
                None => (Verdict::Error, format!("{name} cannot read the {noun}: {error}")),
            });
        }
        let confirmed = (Verdict::Solved, String::new());
        let refuted = (Verdict::Wrong, format!("{name} refutes the {noun}"));
        let undecided = (Verdict::Solved, format!("not validated: {name} does not decide it"));
        let open = match (&check.answers()[..], &obligation.open) {
            (&[answer], None) if answer == C::ANSWER => return Ok(confirmed),
            (&[answer], Some(open)) if answer == C::ANSWER => open,
            ([Answer::Sat | Answer::Unsat], _) => return Ok(refuted),
            _ => return Ok(undecided),
        };
        let answer = |commands| {
            let check = decide(commands)?;
            anyhow::Ok(check.answers().first().copied().filter(|_| check.first_error().is_none()))
        };
        Ok(match answer(&open.denial)? {
            Some(Answer::Unsat) => confirmed,
            _ if answer(&open.claim)? == Some(Answer::Unsat) => refuted,
            Some(Answer::Sat) => {
                let cause = "a selector off its constructor, or a division by zero";
                (
                    Verdict::Error,
                    format!("the {noun} leans on a value that it leaves open: {cause}"),
                )
            }
            _ => undecided,
        })
    }
}

/// Texts, one to a line.
fn lines<T: AsRef<[u8]>>(texts: impl IntoIterator<Item = T>) -> Vec<u8> {
    let mut joined = Vec::new();
    for text in texts {
        joined.extend_from_slice(text.as_ref());
        joined.push(b'\n');
    }
    joined
}

type Query<'a> = Vec<&'a Command<'a>>;
