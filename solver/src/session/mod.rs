//! The command loop's state, and what each command does to it.

mod algebraic;
mod channel;
mod check;
mod definition;
mod include;
mod info;
mod labels;
mod limits;
mod memory;
mod model;
mod options;
mod rewrite;
mod scope;
mod settings;
mod stack;
mod trace;

use std::io::Write;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use varsmt_smtlib_frontend::{
    Command, Environment, Error, ErrorKind, Reader, Remains, Sexp, Tree, Written, print,
};
use varsmt_theories::{Algebra, NarrowingBound, Stop, TermId};

use crate::search::{Config, Consultant};
use channel::Channel;
pub use check::Answer;
use check::{Tally, Verdict};
use include::Origin;
use limits::{Limits, guarded};
use options::Options;
pub use settings::Settings;
use stack::{Assertion, Frame, Stack};

const NO_FILES: &str = "filesystem access is turned off";
const STACK_IS_FULL: &str = "the memory limit is reached: nothing can be added before pop or reset";
const UNSUPPORTED: &str = "unsupported";

/// `None` is `success`.
type Response = Option<String>;

pub(crate) struct Session {
    settings: Settings,
    options: Options,
    limits: Limits,
    algebra: Algebra,
    environment: Environment,
    stack: Stack,
    /// The state after the preloaded theories.
    base: Frame,
    /// The result of the last check, while the assertions are still the same.
    verdict: Option<Verdict>,
    /// What that check assumed.
    assumptions: Vec<TermId>,
    /// The labels of the assertions that were lost since the stack last changed.
    lost_labels: Vec<String>,
    tally: Tally,
    /// The theories in scope, which an `include` does not read again.
    included: Vec<Origin>,
    /// The script's file, if it has one, and the includes that are being read.
    reading: Vec<Origin>,

    /// Text for standard output that the caller has not taken yet.
    responses: String,
    exit: bool,
}

impl Session {
    pub fn new(settings: Settings) -> Self {
        let (mut algebra, environment) = (Algebra::default(), Environment::new());
        let (limits, stack) = (Limits::new(&settings), Stack::default());
        algebra.budget = limits.for_reading();
        algebra.oracle = Some(&Consultant);
        Self {
            options: Options::new(&settings),
            base: stack.frame(environment.checkpoint(&mut algebra), 0),
            settings,
            limits,
            algebra,
            environment,
            stack,
            verdict: None,
            assumptions: Vec::new(),
            lost_labels: Vec::new(),
            tally: Tally::default(),
            included: Vec::new(),
            reading: Vec::new(),

            responses: String::new(),
            exit: false,
        }
    }

    /// Includes are then relative to this file.
    pub fn set_script_path(&mut self, path: PathBuf) {
        self.reading = vec![Origin::File(path)];
    }

    pub fn responses(&mut self) -> &mut String {
        &mut self.responses
    }

    /// Whether `(exit)` has run since the last call.
    pub fn take_exit(&mut self) -> bool {
        std::mem::take(&mut self.exit)
    }

    /// One that keeps to the memory limit.
    pub fn reader(&self) -> Reader {
        self.limits.reader()
    }

    pub fn stop_flag(&self) -> Arc<AtomicBool> {
        self.limits.stop.clone()
    }

    /// Runs what the reader gave and writes the response. Returns the error, if that is what it was.
    pub fn execute(&mut self, command: Result<Tree, Error>) -> Option<Error> {
        match command.and_then(|tree| self.respond(&tree)) {
            Ok(Some(text)) => self.say(&text),
            Ok(None) if self.options.print_success => self.say("success"),
            Ok(None) => {}
            Err(error) => {
                self.note_loss(&error);
                let line = error.to_string().replace(char::is_control, " ");
                self.say(&format!("(error {})", print::string(&line)));
                return Some(error);
            }
        }
        None
    }

    fn note_loss(&mut self, error: &Error) {
        if error.kind == ErrorKind::Refused {
            self.stack.loss.get_or_insert_with(|| error.to_string());
        }
    }

    /// A response that its channel does not take goes to standard output, and so is not lost.
    fn say(&mut self, text: &str) {
        let channel = &mut self.options.regular_channel;
        if matches!(channel, Channel::Stdout)
            || channel.write_all(format!("{text}\n").as_bytes()).is_err()
        {
            self.responses.push_str(text);
            self.responses.push('\n');
        }
    }

    pub fn respond(&mut self, tree: &Tree) -> Result<Response, Error> {
        let _log = self.options.log.as_ref().map(tracing::dispatcher::set_default);
        if self.limits.bind_reading() {
            self.algebra.budget = self.limits.for_reading();
        }
        self.algebra.narrowing_bound = NarrowingBound(self.options.narrowing_bound);
        let at = tree.root();
        let failed = |stop: Stop, kind| Error { kind, ..at.error(stop.to_string()) };
        if adds_to_stack(at) && self.limits.is_stack_full() {
            let full = Error { kind: ErrorKind::Refused, ..at.error(STACK_IS_FULL) };
            return Err(self.environment.fail(&mut self.algebra, at, full));
        }
        let checkpoint = self.environment.checkpoint(&mut self.algebra);
        let command = guarded(|| self.environment.command(&mut self.algebra, tree));
        let command = command.unwrap_or_else(|stop| {
            self.environment.rollback(&mut self.algebra, checkpoint);
            Err(self.environment.fail(&mut self.algebra, at, failed(stop, ErrorKind::Refused)))
        });
        let command = command.inspect_err(|error| {
            if error.kind == ErrorKind::Refused {
                self.keep_remains(tree);
            }
        })?;
        guarded(|| self.dispatch(command, at))
            .unwrap_or_else(|stop| Err(failed(stop, ErrorKind::Invalid)))
    }

    fn dispatch(&mut self, command: Command<'_>, at: Sexp<'_>) -> Result<Response, Error> {
        let here = |cause: String| at.error(cause);
        if matches!(command, Command::Pop(_) | Command::Reset | Command::ResetAssertions) {
            self.limits.note_smaller_stack();
        }
        match command {
            Command::Done => {}
            Command::SetLogic(logic) => self.set_logic(logic).map_err(here)?,
            Command::SetOption { keyword, value } => {
                if !self.options.set(keyword, value)? {
                    return Ok(Some(UNSUPPORTED.to_owned()));
                }
                self.configure_engine();
            }
            Command::Assert { formula, name } => self.assert(formula, name),
            Command::Push(levels) => self.push(levels).map_err(here)?,
            Command::Pop(levels) => self.pop(levels).map_err(here)?,
            Command::Reset => self.reset(),
            Command::ResetAssertions => self.reset_assertions(),
            Command::Include(name) => self.include(&name, at)?,
            Command::Exit => self.exit = true,
            Command::CheckTheory => return self.check_theory(at).map(Some),
            question => return self.answer_question(question).map(Some).map_err(here),
        }
        Ok(None)
    }

    fn answer_question(&mut self, command: Command<'_>) -> Result<String, String> {
        let or_unsupported = |text: Option<String>| Ok(text.unwrap_or(UNSUPPORTED.to_owned()));
        match command {
            Command::CheckSat { assumptions } => Ok(self.check(&assumptions).to_string()),
            Command::CheckByTriggers => Ok(self.check_by_triggers().to_string()),
            Command::GetOption(keyword) => or_unsupported(self.options.get(keyword)),
            Command::GetInfo(keyword) => or_unsupported(self.info(keyword)),
            Command::GetAssertions => self.get_assertions(),
            Command::GetAssignment => self.get_assignment(),
            Command::GetModel => self.get_model(),
            Command::GetValue(terms) => self.get_value(&terms),
            Command::Eval(term) => self.eval(term),
            Command::Labels => self.labels(),
            Command::GetUnsatCore => self.get_unsat_core(),
            Command::GetUnsatAssumptions => self.get_unsat_assumptions(),
            Command::GetVariants { term, limit } => {
                self.query(|this| this.get_variants(term, limit))
            }
            Command::GetUnifiers { equations, limit, minimal } => {
                self.query(|this| this.get_unifiers(&equations, limit, minimal))
            }
            Command::Simplify(term) => self.query(|this| this.simplify(term)),

            Command::Echo(text) => Ok(text.text().to_owned()),
            _ => or_unsupported(None),
        }
    }

    /// An included file's logic says nothing about the script's.
    fn set_logic(&mut self, logic: &str) -> Result<(), String> {
        match self.environment.logic() {
            _ if self.environment.include_depth > 0 => {}
            Some(earlier) => return Err(format!("the logic is already set to {earlier}")),
            None => self.environment.set_logic(Some(logic)),
        }
        Ok(())
    }

    fn assert(&mut self, formula: Written<'_>, name: Option<&str>) {
        self.note_change();
        let text = self.options.assertions.then(|| formula.text.to_string().into());
        self.stack.assert(
            Assertion { formula: formula.term, text },
            name,
            self.options.unsat_cores,
        );
    }

    /// Of a lost assertion, keeps the conjuncts that can be read, which may be enough for `unsat`.
    fn keep_remains(&mut self, command: &Tree) {
        let before = self.environment.checkpoint(&mut self.algebra);
        match guarded(|| self.environment.remains(&mut self.algebra, command)) {
            Ok(Some(Remains { conjuncts, labels })) => {
                if !conjuncts.is_empty() {
                    self.note_change();
                    let formula = self.algebra.and(&conjuncts);
                    self.stack.assert(Assertion { formula, text: None }, None, false);
                }
                self.lost_labels.extend(labels);
            }
            Ok(None) => {}
            Err(_) => self.environment.rollback(&mut self.algebra, before),
        }
    }

    /// The assertion stack is no longer what the last check saw.
    fn note_change(&mut self) {
        self.verdict = None;
        self.lost_labels.clear();
        self.tally.changes += 1;
    }

    fn configure_engine(&mut self) {
        let config = self.engine_config();
        self.stack.tell_engine(|engine| engine.configure(config));
    }

    fn engine_config(&self) -> Config {
        let Options { seed, audit, mbqi, .. } = self.options;
        let reference = self.settings.reference_engine;
        Config { reference, seed, audit, triggers_only: !mbqi, small_models: false }
    }

    /// Runs `work` under the limits that each check has.
    fn search<R>(&mut self, work: impl FnOnce(&mut Self) -> R) -> Result<R, Stop> {
        let budget = self.limits.start_search(self.options.timeout(), self.options.step_limit());
        let reading = std::mem::replace(&mut self.algebra.budget, budget);
        let result = guarded(|| work(self));
        self.tally.steps += std::mem::replace(&mut self.algebra.budget, reading).steps();
        self.limits.end_search();
        result
    }

    /// A search whose end without a result is an error.
    fn query<R>(&mut self, work: impl FnOnce(&mut Self) -> Result<R, Stop>) -> Result<R, String> {
        self.search(work).and_then(|result| result).map_err(|stop| match stop {
            Stop::Incomplete(gap) => gap.detail,
            limit => format!("the command was stopped: {limit}"),
        })
    }
}

/// A list with an item on each line.
fn lines(items: impl IntoIterator<Item = String>) -> String {
    let items: String = items.into_iter().map(|item| format!("\n  {item}")).collect();
    if items.is_empty() { "()".to_owned() } else { format!("({items}\n)") }
}

fn needs_option(command: &str, option: &str) -> String {
    format!("{command} needs (set-option {option} true)")
}

fn adds_to_stack(command: Sexp<'_>) -> bool {
    let name = command.items().next().and_then(Sexp::symbol).unwrap_or_default();
    name == "assert" || name.starts_with("declare-") || name.starts_with("define-")
}
