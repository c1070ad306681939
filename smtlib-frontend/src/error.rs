//! What is wrong with a command, and where.

use std::fmt;

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Both count from 1, and a column is a character.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: usize,
    pub column: usize,
}

impl Position {
    pub const START: Self = Self { line: 1, column: 1 };

    /// The position at the end of `text`, which starts here.
    pub(crate) fn after(self, text: &str) -> Self {
        let breaks = text.bytes().filter(|&byte| byte == b'\n').count();
        let (start, last) = match breaks {
            0 => (self.column, text),
            _ => (1, text.rsplit('\n').next().unwrap_or(text)),
        };
        let width = if last.is_ascii() { last.len() } else { last.chars().count() };
        Self { line: self.line + breaks, column: start + width }
    }
}

impl fmt::Display for Position {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "line {} column {}", self.line, self.column)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// The command means nothing.
    Invalid,
    /// It means something that the solver cannot express, and nothing is lost until that is used.
    Unsupported,
    /// A theory declaration or an assertion is lost, so a model of the rest proves nothing.
    Refused,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{position}: {message}")]
pub struct Error {
    pub position: Position,
    pub kind: ErrorKind,
    pub message: String,
}

impl Error {
    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    /// The same error, if it is of the kind `from`, as one that loses part of the script's meaning.
    pub(crate) fn refusing(self, from: ErrorKind) -> Self {
        if self.kind == from { self.of_kind(ErrorKind::Refused) } else { self }
    }
}

/// "1 argument", "2 arguments".
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
