//! A solver's name and command line, as `--solver` gives them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::str::FromStr;

/// The argument that stands for the script's path.
const FILE: &str = "{}";

#[derive(Clone)]
pub struct Solver {
    pub name: String,
    /// As the user wrote it.
    pub command_line: String,
    /// Looked up once, so that the search of `PATH` is not timed.
    program: PathBuf,
    arguments: Vec<String>,
}

impl Solver {
    /// The command that reads `script`, or standard input if there is none.
    pub fn command(&self, script: Option<&Path>) -> Command {
        let mut command = Command::new(&self.program);
        for argument in &self.arguments {
            if argument == FILE {
                command.args(script)
            } else {
                command.arg(argument)
            };
        }
        if !self.arguments.iter().any(|argument| argument == FILE) {
            command.args(script);
        }
        command
    }
}

impl FromStr for Solver {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let is_name = |name: &str| !name.is_empty() && !name.contains([' ', '/', '\'', '"']);
        let (name, command_line) = match text.split_once('=') {
            Some((name, command_line)) if is_name(name) => (Some(name), command_line),
            _ => (None, text),
        };
        let words = shlex::split(command_line).ok_or("a quotation is not closed")?;
        let (first, arguments) = words.split_first().ok_or("the command is empty")?;
        let program = which::which(first).map_err(|_| format!("{first:?} is not a program"))?;
        Ok(Solver {
            name: name.or(first.rsplit('/').next()).unwrap_or(first).to_owned(),
            command_line: command_line.to_owned(),
            program,
            arguments: arguments.to_vec(),
        })
    }
}
