//! Runs a solver over a pipe, and sends each command only when the last one is answered.

use std::io::{self, BufRead, BufReader, Read, Take, Write};
use std::process::{ChildStdin, ChildStdout, Stdio};

use anyhow::{Context, Result};

use super::batch::read_back;
use super::transcript::Transcript;
use crate::process::{OUTPUT_LIMIT, Supervisor};
use crate::results::Answer;
use crate::script::Script;
use crate::solver::Solver;
use crate::syntax::{Token, Tokens, expressions};

const PRINT_SUCCESS: &[u8] = b"(set-option :print-success true)";

pub fn run(supervisor: &Supervisor, solver: &Solver, script: &Script) -> Result<Transcript> {
    let stderr = tempfile::tempfile()?;
    let mut command = solver.command(None);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(stderr.try_clone()?);
    let mut child = supervisor
        .start(&mut command, vec![stderr.try_clone()?])
        .with_context(|| format!("cannot start {}", solver.name))?;
    let mut dialogue = Dialogue {
        commands: child.stdin.take().expect("it is piped"),
        responses: BufReader::new(child.stdout.take().expect("it is piped")).take(OUTPUT_LIMIT),
        kept: Vec::new(),
    };
    // A broken dialogue shows as missing answers, and the solver's exit tells why.
    _ = dialogue.play(script);
    let Dialogue { commands, responses: _open_until_exit, kept: output } = dialogue;
    drop(commands);
    let exit = supervisor.finish(child)?;
    Ok(Transcript { exit, output, diagnostics: read_back(stderr)? })
}

struct Dialogue {
    commands: ChildStdin,
    responses: Take<BufReader<ChildStdout>>,
    /// The answers and errors.
    kept: Vec<u8>,
}

impl Dialogue {
    fn play(&mut self, script: &Script) -> io::Result<()> {
        self.send(PRINT_SUCCESS)?;
        self.receive()?;
        // As in SMT-COMP, `set-info` is not sent: it can be long, and means nothing.
        for command in script.commands.iter().filter(|command| command.name() != b"set-info") {
            self.send(&command.text)?;
            if command.name() == b"reset" {
                self.resynchronise()?;
                continue;
            }
            let response = self.receive()?;
            let is_answer = command.is_check() && Answer::parse(&response).is_some();
            if is_answer || response.starts_with(b"(error") {
                self.kept.extend(response);
                self.kept.push(b'\n');
            }
            if command.is_check() && !is_answer {
                break;
            }
        }
        self.send(b"(exit)")
    }

    /// Solvers differ on whether `reset` is answered, and on whether it ends `:print-success`.
    fn resynchronise(&mut self) -> io::Result<()> {
        self.send(PRINT_SUCCESS)?;
        self.send(b"(echo \"ready\")")?;
        while !matches!(self.receive()?.as_slice(), b"ready" | b"\"ready\"") {}
        Ok(())
    }

    fn send(&mut self, command: &[u8]) -> io::Result<()> {
        self.commands.write_all(&[command, b"\n"].concat())
    }

    /// Reads lines until they hold a whole expression.
    fn receive(&mut self) -> io::Result<Vec<u8>> {
        let (mut text, mut scanned, mut depth) = (Vec::new(), 0, 0_isize);
        while self.responses.read_until(b'\n', &mut text)? > 0 {
            let start = scanned;
            for (token, place) in Tokens::new(&text[start..]) {
                match token {
                    Token::Unclosed => break,
                    Token::Open => depth += 1,
                    Token::Close => depth -= 1,
                    Token::Atom => {}
                }
                scanned = start + place.end;
                if depth <= 0 {
                    return Ok(expressions(&text).next().unwrap_or_default().to_vec());
                }
            }
        }
        Err(io::ErrorKind::UnexpectedEof.into())
    }
}
