//! Puts each command to the engines under test, and holds their replies to what is known.

use std::time::Duration;

use super::feature::Feature;
use super::functions::FUNCTION;
use super::subject::{Reply, Subject};
use super::tally::Tally;

const QUANTIFIED: &str = "with quantifiers";
const CUT_SHORT: &str = "theories cut short as too costly";
const SLOW: Duration = Duration::from_secs(1);
/// After this many checks that use up their steps, the time is better spent on another theory.
const PATIENCE: u32 = 4;
/// A check may have to study the theory first. So once in a theory, one that uses up its steps is
/// asked again with this many times more.
const SECOND_CHANCE: u64 = 15;

#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    Sat,
    Unsat,
    Either,
}

/// The trial ends here. The tally has the reason.
pub struct Stop;

pub struct Judge<'a> {
    pub tally: &'a mut Tally,
    /// The default engine, and perhaps the reference engine.
    subjects: Vec<Subject>,
    exhausted: u32,
    has_second_chance: bool,
}

/// A message without the names and numbers that make it differ from others of its kind.
fn kind_of(message: &str) -> String {
    let words = message.split(' ').skip(if message.starts_with("line ") { 4 } else { 0 });
    let words = words.take_while(|word| !word.starts_with('('));
    let words = words.filter(|word| !word.contains(|letter: char| letter.is_ascii_digit()));
    words.take(12).collect::<Vec<_>>().join(" ")
}

/// Quantifiers and constant arrays lie outside what the solver promises to decide.
fn class_of(formulas: &str) -> &'static str {
    if formulas.contains("(forall") || formulas.contains("(exists") {
        QUANTIFIED
    } else if formulas.contains("(as const") {
        "with constant arrays"
    } else {
        "quantifier-free"
    }
}

/// An error in which the solver blames itself.
fn admitted_fault(error: &str) -> Option<&'static str> {
    let signs = [("internal error", "a panic"), ("bug in varsmt", "a proved condition is false")];
    signs.into_iter().find(|(sign, _)| error.contains(sign)).map(|(_, fault)| fault)
}

fn assertions(formulas: &[String]) -> String {
    formulas.iter().map(|formula| format!("(assert {formula})\n")).collect()
}

impl<'a> Judge<'a> {
    pub fn new(tally: &'a mut Tally, steps: u64, has_reference: bool) -> Self {
        let mut subjects = vec![Subject::new(false, steps)];
        subjects.extend(has_reference.then(|| Subject::new(true, steps / 10)));
        Self { tally, subjects, exhausted: 0, has_second_chance: true }
    }

    /// Whether the declarations are accepted. They get a scope, which takes a refusal away.
    pub fn declare(&mut self, commands: &str, is_empty_sort: bool) -> Result<bool, Stop> {
        self.subjects[0].push();
        if let Err(error) = self.subjects[0].tell(commands) {
            if let Some(fault) = admitted_fault(&error) {
                self.tally.fault(fault, &error, &self.subjects[0].state());
                return Err(Stop);
            }
            if error.ends_with("timeout") {
                self.tally.remark(CUT_SHORT, &error, || self.subjects[0].state());
                return Err(Stop);
            }
            self.tally.remark("declarations refused", &error, || self.subjects[0].state());
            if is_empty_sort {
                self.tally.meet(Feature::EmptySort);
            }
            self.subjects[0].pop();
            return Ok(false);
        }
        if is_empty_sort {
            self.tally.fault("a sort without values", "accepted", &self.subjects[0].state());
            return Err(Stop);
        }
        self.tally.count("declarations accepted");
        if let Some(reference) = self.subjects.get_mut(1) {
            reference.push();
            reference.tell(commands).map_err(|error| self.without_oracle(&error))?;
        }
        Ok(true)
    }

    pub fn without_oracle(&mut self, error: &str) -> Stop {
        let event = format!("abandoned, the oracle says: {}", kind_of(error));
        if let Some(fault) = admitted_fault(error) {
            self.tally.fault(&format!("{fault}, in the oracle"), error, &self.subjects[0].state());
        } else if error.contains("timeout") {
            self.tally.count(CUT_SHORT);
        } else {
            self.tally.remark(&event, error, || self.subjects[0].state());
        }
        Stop
    }

    pub fn push(&mut self, formulas: &[String]) -> Result<(), Stop> {
        for subject in &mut self.subjects {
            subject.push();
            if let Err(error) = subject.tell(&assertions(formulas)) {
                let event = format!("abandoned, an error: {}", kind_of(&error));
                self.tally.remark(&event, &error, || subject.state());
                return Err(Stop);
            }
        }
        Ok(())
    }

    pub fn pop(&mut self) {
        self.subjects.iter_mut().for_each(Subject::pop);
    }

    /// `instance` is a ground instance of a law.
    pub fn rewrites_to_true(&mut self, instance: &str) -> Result<(), Stop> {
        let command = format!("(simplify {instance})");
        let reply = self.subjects[0].ask(&command);
        if reply.text == "false" {
            Err(self.wrong(0, "rewriting breaks a law", &command, &reply))
        } else {
            Ok(())
        }
    }

    /// `term` is a function applied to values.
    pub fn has_value(&mut self, term: &str) -> Result<(), Stop> {
        let command = format!("(simplify {term})");
        let reply = self.subjects[0].ask(&command);
        // An open selector is as good as a value, but keeps the functions around it from rewriting.
        let is_stuck = reply.text.starts_with(&format!("({FUNCTION}"))
            && !["sel", "div", "mod", " e"].iter().any(|open| reply.text.contains(open));
        // A function that is solved, and not rewritten, keeps an open result to itself.
        let command = format!("(check-sat)(get-value ({term}))");
        if is_stuck && self.subjects[0].ask("(check-sat)").text == "sat" {
            let reply = self.subjects[0].ask(&format!("(get-value ({term}))"));
            if reply.text.starts_with("(error") {
                return Err(self.wrong(0, "a stuck function", &command, &reply));
            }
        }
        Ok(())
    }

    pub fn check(
        &mut self,
        formulas: &[String],
        expected: Expected,
        is_scoped: bool,
    ) -> Result<(), Stop> {
        let text = formulas.join("\n  ");
        let command = match is_scoped || formulas.is_empty() {
            true => "(check-sat)".to_owned(),
            false => format!("(check-sat-assuming (\n  {text}))"),
        };
        if is_scoped {
            self.push(formulas)?;
        }
        self.tally.checks += 1;
        self.tally.meet(if is_scoped { Feature::Scoped } else { Feature::Assuming });
        self.meet_features_of(&text);
        let mut answers = Vec::new();
        for at in 0..self.subjects.len() {
            let mut reply = self.subjects[at].ask(&command);
            if at == 0
                && reply.reason.as_deref() == Some("resourceout")
                && class_of(&text) != QUANTIFIED
                && std::mem::take(&mut self.has_second_chance)
            {
                reply = self.subjects[at].ask_at_length(&command, SECOND_CHANCE);
            }
            let reason = reply.reason.as_deref().unwrap_or_default();
            let fault = match (reply.text.as_str(), expected) {
                ("unsat", Expected::Sat) => Some("unsat on a planted model"),
                ("sat", Expected::Unsat) => Some("sat on the denial of a truth"),
                _ if reason.starts_with("audit") => Some("a failed audit"),
                (text, _) if [text, reason].concat().contains("internal error") => Some("a panic"),
                ("sat" | "unsat", _) if answers.iter().any(|other| *other != reply.text) => {
                    Some("the engines disagree")
                }
                _ => None,
            };
            if let Some(fault) = fault {
                return Err(self.wrong(at, fault, &command, &reply));
            }
            if at == 0 {
                self.count_reply(&command, &reply, expected, class_of(&text))?;
            }
            answers.extend(reply.reason.is_none().then_some(reply.text));
        }
        if answers.len() == 2 {
            self.tally.meet(Feature::BothEngines);
        }
        if is_scoped {
            self.pop();
        }
        Ok(())
    }

    fn meet_features_of(&mut self, formulas: &str) {
        let signs = [
            ("(sel0", Feature::OpenSelector),
            ("(over0", Feature::DivisionByZero),
            ("(g0", Feature::UninterpretedFunction),
            ("(select", Feature::Array),
            ("(= (store", Feature::StoresAtAllValues),
            ("(exists", Feature::Exists),
            ("(forall", Feature::Forall),
        ];
        for (_, feature) in signs.into_iter().filter(|(sign, _)| formulas.contains(sign)) {
            self.tally.meet(feature);
        }
    }

    fn count_reply(
        &mut self,
        command: &str,
        reply: &Reply,
        expected: Expected,
        class: &str,
    ) -> Result<(), Stop> {
        let script = || format!("{}{}\n", self.subjects[0].state(), command.replace('?', ""));

        self.tally.count(match expected {
            Expected::Sat => "checks on planted models",
            Expected::Unsat => "checks that deny a truth",
            Expected::Either => "checks with no known answer",
        });
        if reply.time > SLOW {
            self.tally.remark(&format!("slow, over a second {class}"), &reply.text, script);
        }
        match (&reply.reason, reply.text.as_str()) {
            (None, answer @ ("sat" | "unsat")) => _ = self.tally.count(answer),
            (None, error) => {
                self.tally.remark(
                    &format!("abandoned, an error: {}", kind_of(error)),
                    error,
                    script,
                );
                return Err(Stop);
            }
            (Some(reason), _) => {
                self.tally.remark(&format!("unknown {class}: {}", kind_of(reason)), reason, script);
                self.exhausted += u32::from(reason == "resourceout" && class != QUANTIFIED);
                if self.exhausted == PATIENCE || reason == "timeout" {
                    self.tally.count(CUT_SHORT);
                    return Err(Stop);
                }
            }
        }
        Ok(())
    }

    fn wrong(&mut self, at: usize, kind: &str, command: &str, reply: &Reply) -> Stop {
        let subject = &mut self.subjects[at];
        let mut detail = reply.reason.clone().unwrap_or(reply.text.clone());
        let script = subject.script(command, reply);
        if subject.has_only_tested_condition() {
            detail += ". A condition of the theory was only tested";
        }
        self.tally.fault(kind, &detail, &script);
        Stop
    }
}
