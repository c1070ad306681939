//! The prompt on a terminal: line editing, history, and errors that point into the line.

use std::io;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use varsmt_smtlib_frontend::Position;

use super::Program;

impl Program {
    pub(super) fn converse(&mut self) -> io::Result<()> {
        let mut editor = DefaultEditor::new().map_err(io::Error::other)?;
        // The editor has just replaced any handler of the signal.
        self.watch_interrupts()?;
        let mut lines: Vec<String> = Vec::new();
        while !self.has_exited {
            let prompt = if self.reader.is_midway() { "   ...> " } else { "varsmt> " };
            let entry = editor.readline(prompt);
            let is_last = matches!(entry, Err(ReadlineError::Eof));
            match entry {
                Ok(entry) => {
                    editor.add_history_entry(&entry).map_err(io::Error::other)?;
                    lines.extend(entry.split('\n').map(str::to_owned));
                    self.reader.feed(format!("{entry}\n").as_bytes());
                }
                Err(ReadlineError::Interrupted) => self.reader.discard(),
                Err(ReadlineError::Eof) => self.reader.finish(),
                Err(error) => return Err(io::Error::other(error)),
            }
            self.run_commands(|session, error| {
                let note = match (error, session.reason_unknown()) {
                    (Some(error), _) => caret(&lines, error.position),
                    (None, reason) => reason.map(|reason| format!("; {reason}\n")),
                };
                if error.is_some() || session.responses().ends_with("unknown\n") {
                    session.responses().extend(note);
                }
            })?;
            self.has_exited |= is_last;
        }
        Ok(())
    }
}

/// The line at `position`, and under it a caret in its column.
fn caret(lines: &[String], position: Position) -> Option<String> {
    let line = lines.get(position.line - 1)?.replace(char::is_control, " ");
    Some(format!("  {line}\n  {}^\n", " ".repeat(position.column - 1)))
}
