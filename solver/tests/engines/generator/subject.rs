//! A solver under test, with a record of what it was told.

use std::time::{Duration, Instant};

use varsmt::{Settings, Solver};

use super::{is_audited, number};

pub struct Subject {
    solver: Solver,
    is_reference: bool,
    steps: u64,
    /// All the commands so far.
    history: String,
    /// Those in each open scope, without the earlier checks.
    scopes: Vec<String>,
}

pub struct Reply {
    /// The response, or the error.
    pub text: String,
    /// Why it is `unknown`.
    pub reason: Option<String>,
    pub time: Duration,
}

pub fn new_solver(is_reference: bool) -> Solver {
    let mut settings = Settings::default();
    settings.reference_engine = is_reference;
    settings.time_limit = number("VARSMT_SECONDS").map(Duration::from_secs);
    Solver::with_settings(settings).unwrap()
}

impl Subject {
    pub fn new(is_reference: bool, steps: u64) -> Self {
        let (solver, scopes) = (new_solver(is_reference), vec![String::new()]);
        let mut subject = Self { solver, is_reference, steps, history: String::new(), scopes };
        let options = format!("(set-option :audit {})(set-option :rlimit {steps})", is_audited());
        assert_eq!(subject.tell(&options).as_deref(), Ok(""));
        subject
    }

    fn execute(&mut self, commands: &str) -> Result<String, String> {
        let commands = commands.replace('?', "");
        self.history += &format!("{}\n", commands.trim_end());
        self.solver.execute(&commands).map_err(|error| error.to_string())
    }

    pub fn tell(&mut self, commands: &str) -> Result<String, String> {
        *self.scopes.last_mut().unwrap() += &format!("{}\n", commands.replace('?', "").trim_end());
        self.execute(commands)
    }

    pub fn push(&mut self) {
        self.execute("(push 1)").unwrap();
        self.scopes.push(String::new());
    }

    pub fn pop(&mut self) {
        self.execute("(pop 1)").unwrap();
        self.scopes.pop();
    }

    pub fn ask(&mut self, command: &str) -> Reply {
        let started = Instant::now();
        let text = self.execute(command).map_or_else(|error| error, |text| text.trim().to_owned());
        let reason = self.solver.reason_unknown().filter(|_| text == "unknown");
        Reply { text, reason, time: started.elapsed() }
    }

    /// As `ask`, with so many times the usual steps.
    pub fn ask_at_length(&mut self, command: &str, factor: u64) -> Reply {
        self.execute(&format!("(set-option :rlimit {})", self.steps * factor)).unwrap();
        let reply = self.ask(command);
        self.execute(&format!("(set-option :rlimit {})", self.steps)).unwrap();
        reply
    }

    pub fn has_only_tested_condition(&mut self) -> bool {
        self.solver.run("(check-theory)").contains("tested")
    }

    /// The declarations and assertions in scope.
    pub fn state(&self) -> String {
        self.scopes.concat()
    }

    /// A script that ends as `command`, the last one asked, did. It has the earlier checks only if
    /// it needs them.
    pub fn script(&self, command: &str, reply: &Reply) -> String {
        let short = format!("{}{}\n", self.state(), command.replace('?', ""));
        let responses = new_solver(self.is_reference).run(&short);
        let is_enough = responses.lines().last().is_some_and(|last| last == reply.text);
        let flags = if self.is_reference { "; Run with --engine reference.\n" } else { "" };
        format!("{flags}{}", if is_enough { &short } else { &self.history })
    }
}
