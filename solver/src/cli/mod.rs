//! The `varsmt` program: a session between a file, a pipe or a terminal, and standard output.

mod flags;
mod terminal;

use std::fs::File;
use std::io::{self, BufRead, ErrorKind, IsTerminal, Read, Write};
use std::mem::ManuallyDrop;
use std::path::Path;
use std::process::ExitCode;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use signal_hook::consts::SIGINT;
use varsmt_smtlib_frontend::{Error, Reader, Tree};
use varsmt_theories::library;

use crate::session::Session;
use flags::Flags;

const CHUNK: usize = 64 << 10;
/// How long the end of the line that holds `(exit)` is waited for.
const LAST_LINE: Duration = Duration::from_millis(250);

/// Runs the program with the arguments of this process.
pub fn main() -> ExitCode {
    let flags = Flags::read().unwrap_or_else(|error| error.exit());
    let session = Session::new(flags.settings());
    // The operating system frees it faster.
    let mut program = ManuallyDrop::new(Program {
        reader: session.reader(),
        session,
        has_failed: false,
        has_exited: false,
        is_in_line: false,
    });
    match program.run(&flags) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            // If standard error is closed too, the exit status is all that can be said.
            writeln!(io::stderr(), "varsmt: {error}").ok();
            ExitCode::FAILURE
        }
        _ => ExitCode::from(u8::from(program.has_failed)),
    }
}

struct Program {
    session: Session,
    reader: Reader,
    has_failed: bool,
    has_exited: bool,
    /// The input has not ended, and neither has the last line that was read from it.
    is_in_line: bool,
}

impl Program {
    fn run(&mut self, flags: &Flags) -> io::Result<()> {
        if flags.list_theories {
            return list_theories();
        }
        self.session.preload().map_err(io::Error::other)?;
        let file = flags.file.as_deref().filter(|path| *path != Path::new("-"));
        match file {
            Some(path) => self.read_file(path)?,
            None if io::stdin().is_terminal() && io::stdout().is_terminal() => self.converse()?,
            None => self.read_stream(io::stdin().lock(), "standard input")?,
        }
        if flags.stats {
            writeln!(io::stderr(), "{}", self.session.statistics())?;
        }
        if file.is_none() && self.is_in_line {
            await_line_end();
        }
        Ok(())
    }

    /// Ctrl-C ends a search. With none running, or a second time, it ends the process.
    fn watch_interrupts(&self) -> io::Result<()> {
        signal_hook::flag::register_conditional_default(SIGINT, self.session.stop_flag())?;
        signal_hook::flag::register(SIGINT, self.session.stop_flag()).map(drop)
    }

    fn read_file(&mut self, path: &Path) -> io::Result<()> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| unreadable(&name, &error))?;
        self.session.set_script_path(path.canonicalize().unwrap_or_else(|_| path.to_owned()));
        self.read_stream(file, &name)
    }

    fn read_stream(&mut self, mut input: impl Read, name: &str) -> io::Result<()> {
        self.watch_interrupts()?;
        let mut chunk = vec![0; CHUNK];
        while !self.has_exited {
            let length = match input.read(&mut chunk) {
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                result => result.map_err(|error| unreadable(name, &error))?,
            };
            match length {
                0 => self.reader.finish(),
                _ => self.reader.feed(&chunk[..length]),
            }
            self.run_commands(|_, _| {})?;
            self.has_exited |= length == 0;
            self.is_in_line = chunk[..length].last().is_some_and(|&byte| byte != b'\n');
        }
        Ok(())
    }

    /// Runs the commands that have arrived, and calls `after` on each with its error, if any.
    fn run_commands(
        &mut self,
        mut after: impl FnMut(&mut Session, Option<&Error>),
    ) -> io::Result<()> {
        while !self.has_exited
            && let Some(command) = self.reader.next_command()
        {
            let is_check = |tree: &Tree| tree.root().text().starts_with("(check-sat");
            if command.as_ref().is_ok_and(is_check) {
                self.flush()?;
            }
            let error = self.session.execute(command);
            after(&mut self.session, error.as_ref());
            self.has_failed |= error.is_some();
            self.has_exited = self.session.take_exit();
            // An answer is sent at once, in case the process is killed during a later command.
            if !self.session.responses().ends_with("success\n") {
                self.flush()?;
            }
        }
        self.flush()
    }

    fn flush(&mut self) -> io::Result<()> {
        let responses = self.session.responses();
        if !responses.is_empty() {
            let mut out = io::stdout().lock();
            out.write_all(std::mem::take(responses).as_bytes())?;
            out.flush()?;
        }
        Ok(())
    }
}

/// A client may write `(exit)` and its line end apart, and must not find the pipe closed in between.
fn await_line_end() {
    let (done, waiting) = mpsc::channel();
    let read = move || done.send(io::stdin().lock().skip_until(b'\n').is_ok());
    if thread::Builder::new().spawn(read).is_ok() {
        waiting.recv_timeout(LAST_LINE).ok();
    }
}

fn unreadable(name: &str, error: &io::Error) -> io::Error {
    io::Error::other(format!("cannot read {name}: {error}"))
}

fn list_theories() -> io::Result<()> {
    let width = library::THEORIES.iter().map(|theory| theory.name.len()).max().unwrap_or(0);
    let mut out = io::stdout().lock();
    library::THEORIES.iter().try_for_each(|t| writeln!(out, "{:width$}  {}", t.name, t.summary()))
}
