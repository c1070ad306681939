//! A benchmark as a solver gets it: its commands, with everything that tells the answers taken out.

use std::borrow::Cow;
use std::path::Path;

use crate::results::Answer;
use crate::syntax::{Tokens, member};

pub struct Command<'a> {
    pub text: Cow<'a, [u8]>,
    /// The line of the benchmark on which it starts, from 0.
    line: usize,
}

impl Command<'_> {
    pub fn name(&self) -> &[u8] {
        member(&self.text, 0)
    }

    pub fn is_check(&self) -> bool {
        matches!(self.name(), b"check-sat" | b"check-sat-assuming" | b"check-sat-using")
    }
}

pub struct Script<'a> {
    pub commands: Vec<Command<'a>>,
    /// The answer to each check; `Unknown` where none is known.
    pub expected: Vec<Answer>,
}

impl<'a> Script<'a> {
    /// Reads up to `exit`. Comments and `:status` are left out, and so is what would disguise or
    /// divert a response. `folder` is where the script's included files are.
    pub fn parse(text: &'a [u8], folder: &Path) -> Self {
        let text = text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text);
        let mut script = Script { commands: Vec::new(), expected: Vec::new() };
        let mut tokens = Tokens::new(text);
        let (mut status, mut line, mut counted) = (None, 0, 0);
        while let Some(place) = tokens.expression() {
            line += newlines(&text[counted..place.start]);
            counted = place.start;
            let source = &text[place];
            let mut command = Command { text: source.into(), line };
            match (member(source, 0), || member(source, 1)) {
                (b"exit", _) => break,
                (b"echo", _) => continue,
                (b"set-info", key) if key() == b":status" => {
                    status = Answer::parse(member(source, 2));
                    continue;
                }
                (b"set-option", key)
                    if matches!(key(), b":print-success" | b":regular-output-channel") =>
                {
                    continue;
                }
                (b"include", name) => {
                    command.text =
                        absolute_include(name(), folder).map_or(command.text, Cow::Owned);
                }
                _ if command.is_check() => {
                    script.expected.push(status.take().unwrap_or(Answer::Unknown));
                }
                _ => {}
            }
            script.commands.push(command);
        }
        script
    }

    /// The commands on their original lines, so that a solver's messages name the right place.
    pub fn text(&self) -> Vec<u8> {
        let (mut text, mut line) = (Vec::new(), 0);
        for command in &self.commands {
            text.extend(std::iter::repeat_n(b'\n', command.line.saturating_sub(line)));
            text.extend_from_slice(&command.text);
            text.push(b' ');
            line = command.line + newlines(&command.text);
        }
        text.push(b'\n');
        text
    }

    /// The declarations, definitions and assertions of a script that asks one plain `check-sat`.
    pub fn single_query(&self) -> Option<Vec<&Command<'a>>> {
        let check = self.commands.iter().position(Command::is_check)?;
        let before = &self.commands[..check];
        let retracts = |c: &Command| matches!(c.name(), b"pop" | b"reset" | b"reset-assertions");
        let is_plain = self.expected.len() == 1
            && self.commands[check].name() == b"check-sat"
            && !before.iter().any(retracts);
        let matters = |command: &&Command| {
            let name = command.name();
            name.starts_with(b"declare-")
                || name.starts_with(b"define-")
                || matches!(name, b"assert" | b"set-logic" | b"include")
        };
        is_plain.then(|| before.iter().filter(matters).collect())
    }
}

fn newlines(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte == b'\n').count()
}

/// The solver reads a copy in another folder, from which a relative name would not be found.
fn absolute_include(literal: &[u8], folder: &Path) -> Option<Vec<u8>> {
    let name = str::from_utf8(literal).ok()?.strip_prefix('"')?.strip_suffix('"')?;
    let path = Some(folder.join(name.replace("\"\"", "\""))).filter(|path| path.is_file())?;
    Some(format!("(include \"{}\")", path.to_str()?.replace('"', "\"\"")).into_bytes())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_status_holds_for_the_next_check_only() {
        let text = "(set-info :status sat)(check-sat)(check-sat-assuming (p))\
                    (set-info :status unsat)(check-sat)(exit)(check-sat)";
        let script = Script::parse(text.as_bytes(), Path::new(""));
        assert_eq!(script.expected, [Answer::Sat, Answer::Unknown, Answer::Unsat]);
    }

    #[test]
    fn hints_go_and_lines_stay() {
        let text =
            "; EXPECT: sat\n(set-info\n:status sat)\n(assert\np)\n(echo \"sat\")\n(check-sat)";
        let script = Script::parse(text.as_bytes(), Path::new(""));
        assert_eq!(script.text(), b"\n\n\n(assert\np) \n\n(check-sat) \n");
    }
}
