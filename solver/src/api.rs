//! The solver as a library.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use varsmt_smtlib_frontend::{self as frontend, Reader};

use crate::session::{Answer, Session, Settings};

/// One SMT-LIB session: its options, declarations and assertion stack.
pub struct Solver {
    session: Session,
}

/// A command that failed, and so changed nothing.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
}

/// Ends a solver's current check from another thread.
#[derive(Clone, Debug)]
pub struct Interrupter(Arc<AtomicBool>);

impl Interrupter {
    /// Makes the check that is running answer [`Answer::Unknown`]. Later checks are not affected.
    pub fn interrupt(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl From<frontend::Error> for Error {
    fn from(error: frontend::Error) -> Self {
        Self { message: error.to_string() }
    }
}

impl Default for Solver {
    fn default() -> Self {
        Self::new()
    }
}

impl Solver {
    /// A solver with no limits and no theories.
    pub fn new() -> Self {
        Self { session: Session::new(Settings::default()) }
    }

    /// A solver with limits, or with theories to preload.
    ///
    /// ```
    /// let mut settings = varsmt::Settings::default();
    /// settings.theories.push("nat".into());
    /// settings.check_time_limit = Some(std::time::Duration::from_secs(5));
    /// let mut solver = varsmt::Solver::with_settings(settings)?;
    /// assert_eq!(solver.run("(simplify (monus 5 (max 1 2)))"), "3\n");
    /// # Ok::<(), varsmt::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a theory cannot be read, or is refused.
    pub fn with_settings(settings: Settings) -> Result<Self, Error> {
        let mut session = Session::new(settings);
        session.preload().map_err(|message| Error { message })?;
        Ok(Self { session })
    }

    /// Runs a script and returns what the program would print. A bad command gets an
    /// `(error ...)` there, and the script goes on.
    ///
    /// ```
    /// let responses = varsmt::Solver::new().run("(assert p) (echo \"next\")");
    /// assert_eq!(responses, "(error \"line 1 column 9: unknown symbol p\")\n\"next\"\n");
    /// ```
    pub fn run(&mut self, script: &str) -> String {
        let mut reader = Reader::of(script.as_bytes());
        while let Some(command) = reader.next_command() {
            self.session.execute(command);
            if self.session.take_exit() {
                break;
            }
        }
        std::mem::take(self.session.responses())
    }

    /// Runs commands and returns their responses.
    ///
    /// # Errors
    /// At the first bad command. The ones before it have taken effect.
    pub fn execute(&mut self, commands: &str) -> Result<String, Error> {
        let mut reader = Reader::of(commands.as_bytes());
        while let Some(command) = reader.next_command() {
            if let Some(error) = self.session.execute(command) {
                self.session.responses().clear();
                return Err(error.into());
            }
            if self.session.take_exit() {
                break;
            }
        }
        Ok(std::mem::take(self.session.responses()))
    }

    /// Decides the assertions in scope, as `(check-sat)` does.
    pub fn check(&mut self) -> Answer {
        self.session.check(&[])
    }

    /// Decides the assertions together with some more formulas, which are not kept.
    ///
    /// # Errors
    /// If one of them is not a formula.
    pub fn check_assuming(&mut self, formulas: &[&str]) -> Result<Answer, Error> {
        for formula in formulas {
            ensure_one_term(formula)?;
        }
        self.ask(&format!("(check-sat-assuming ({}\n))", formulas.join("\n")))?;
        Ok(self.session.answer().unwrap_or(Answer::Unknown))
    }

    /// The value of a term in the model of the last check, in SMT-LIB syntax.
    ///
    /// # Errors
    /// If it is not a term, or there is no model.
    pub fn value(&mut self, term: &str) -> Result<String, Error> {
        ensure_one_term(term)?;
        self.ask(&format!("(eval {term}\n)"))
    }

    /// Why the last check answered [`Answer::Unknown`], if it did.
    pub fn reason_unknown(&self) -> Option<String> {
        self.session.reason_unknown().map(ToString::to_string)
    }

    /// A handle that can be sent to another thread.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.session.stop_flag())
    }

    /// The response to one command, whatever the output channel is.
    fn ask(&mut self, command: &str) -> Result<String, Error> {
        let tree = Reader::of(command.as_bytes()).next_command().expect("the text is not blank");
        let response = tree.and_then(|tree| self.session.respond(&tree));
        Ok(response.map_err(|error| Error { message: error.message })?.unwrap_or_default())
    }
}

/// Text that is put inside a command must not be able to end it.
fn ensure_one_term(text: &str) -> Result<(), Error> {
    let mut reader = Reader::of(format!("({text}\n)").as_bytes());
    match (reader.next_command(), reader.next_command()) {
        (Some(Ok(list)), None) if list.root().items().count() == 1 => Ok(()),
        (Some(Err(error)), _) => Err(Error { message: error.message }),
        _ => Err(Error { message: format!("expected one term, found {text}") }),
    }
}
