//! `include` and `--theory`.

use std::borrow::Cow;
use std::fs;
use std::path::{Path, PathBuf};

use varsmt_smtlib_frontend::{Error, ErrorKind, Reader, Sexp, Tree};
use varsmt_theories::library;

use super::{NO_FILES, Session};

const DEEPEST_INCLUDE: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Origin {
    Library(&'static str),
    /// The canonical path.
    File(PathBuf),
}

/// Why an include ended early.
struct Failure {
    kind: ErrorKind,
    message: String,
}

impl From<String> for Failure {
    fn from(message: String) -> Self {
        Self { kind: ErrorKind::Invalid, message }
    }
}

impl Session {
    /// Reads the theories of the settings, which `reset` then returns to. Whoever starts the
    /// session names them, so they may be files even if its scripts may not read any.
    pub fn preload(&mut self) -> Result<(), String> {
        let forbidden = std::mem::take(&mut self.settings.no_filesystem_access);
        let theories = self.settings.theories.clone();
        let result = theories.iter().try_for_each(|name| self.read_included(name));
        self.settings.no_filesystem_access = forbidden;
        self.responses.clear();
        self.environment.mark_preloaded();
        self.base = self.current_frame();
        result.map_err(|failure| failure.message)
    }

    pub(super) fn include(&mut self, name: &str, at: Sexp<'_>) -> Result<(), Error> {
        self.read_included(name)
            .map_err(|Failure { kind, message }| Error { kind, ..at.error(message) })
    }

    fn read_included(&mut self, name: &str) -> Result<(), Failure> {
        let (origin, text) = self.locate(name).inspect_err(|cause| {
            self.environment.note_unread(&mut self.algebra, std::iter::empty(), cause);
        })?;
        if self.included.contains(&origin) {
            return Ok(());
        }
        if self.reading.contains(&origin) {
            return Err(format!("{name} includes itself: the includes form a cycle").into());
        }
        if self.environment.include_depth >= DEEPEST_INCLUDE {
            return Err(format!("includes nest deeper than the limit of {DEEPEST_INCLUDE}").into());
        }
        let (before, changes) = (self.current_frame(), self.tally.changes);
        self.reading.push(origin.clone());
        self.environment.include_depth += 1;
        let is_library = matches!(origin, Origin::Library(_));
        let outer = std::mem::replace(&mut self.environment.reads_library, is_library);
        let result = self.run_included(&text);
        self.environment.reads_library = outer;
        self.environment.include_depth -= 1;
        self.reading.pop();

        // A file that only declares is a theory: it is read once, and whole or not at all.
        let is_theory = changes == self.tally.changes;
        let Err(error) = result else {
            self.included.extend(is_theory.then_some(origin));
            return Ok(());
        };
        if is_theory {
            self.roll_back_declarations(&before);
        }
        let is_refused = error.kind == ErrorKind::Refused || !is_theory || has_assertions(&text);
        let kind = if is_refused { ErrorKind::Refused } else { ErrorKind::Invalid };
        let message = format!("in {name}, {error}");
        self.environment.note_unread(&mut self.algebra, commands(&text), &message);
        Err(Failure { kind, message })
    }

    /// Stops at the first error. Only responses other than `success` are passed on.
    fn run_included(&mut self, text: &[u8]) -> Result<(), Error> {
        let mut reader = Reader::of(text);
        while let Some(command) = reader.next_command() {
            if let Some(response) = self.respond(&command?)? {
                self.tally.changes += 1;
                self.say(&response);
            }
            if self.take_exit() {
                break;
            }
        }
        Ok(())
    }

    fn locate(&self, name: &str) -> Result<(Origin, Cow<'static, [u8]>), String> {
        if let Some(theory) = library::find(name).filter(|theory| theory.name == name) {
            return Ok((Origin::Library(theory.name), theory.text.as_bytes().into()));
        }
        let failed = |cause: &dyn std::fmt::Display| {
            format!("{name} is not a library theory, and cannot be read as a file: {cause}")
        };
        if self.settings.no_filesystem_access {
            return Err(failed(&NO_FILES));
        }
        let folder = match self.reading.last() {
            Some(Origin::File(including)) => including.parent(),
            _ => None,
        };
        let path = folder.unwrap_or(Path::new("")).join(name);
        let path = fs::canonicalize(path).map_err(|error| failed(&error))?;
        if !path.is_file() {
            return Err(failed(&"it is not a regular file"));
        }
        let text = fs::read(&path).map_err(|error| failed(&error))?;
        Ok((Origin::File(path), text.into()))
    }
}

/// Whether giving up on `text` loses an assertion.
fn has_assertions(text: &[u8]) -> bool {
    let is_assertion =
        |tree: Tree| tree.root().items().next().is_some_and(|h| h.text() == "assert");
    commands(text).any(is_assertion)
}

fn commands(text: &[u8]) -> impl Iterator<Item = Tree> {
    let mut reader = Reader::of(text);
    std::iter::from_fn(move || reader.next_command()).flatten()
}
