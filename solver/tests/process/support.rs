//! Ways to run the program.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};

pub const VARSMT: &str = env!("CARGO_BIN_EXE_varsmt");

pub struct Finished {
    pub out: String,
    pub err: String,
    pub status: Option<i32>,
}

pub fn spawn(flags: &[&str]) -> Child {
    let mut command = Command::new(VARSMT);
    command.args(flags).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

pub fn run(flags: &[&str], input: impl AsRef<[u8]>) -> Finished {
    let mut child = spawn(flags);
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    let output = std::thread::scope(|scope| {
        // The program may end before it has read everything.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Finished { out: text(output.stdout), err: text(output.stderr), status: output.status.code() }
}

pub fn responses(script: impl AsRef<[u8]>) -> String {
    run(&[], script).out
}

/// A process whose input stays open, so each response must come without more input.
pub struct Dialogue {
    pub child: Child,
    stdin: ChildStdin,
    stdout: BufReader<ChildStdout>,
}

impl Dialogue {
    pub fn start(flags: &[&str]) -> Self {
        let mut child = spawn(flags);
        let (stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
        Self { child, stdin, stdout: BufReader::new(stdout) }
    }

    pub fn send(&mut self, text: &str) {
        self.stdin.write_all(text.as_bytes()).unwrap();
    }

    pub fn line(&mut self) -> String {
        let mut line = String::new();
        assert_ne!(self.stdout.read_line(&mut line).unwrap(), 0, "the program has ended");
        line.trim_end().to_owned()
    }

    pub fn ask(&mut self, text: &str) -> String {
        self.send(text);
        self.line()
    }
}

impl Drop for Dialogue {
    fn drop(&mut self) {
        self.child.kill().and_then(|()| self.child.wait()).ok();
    }
}

/// Random clauses of three literals, too many to satisfy and far too few to refute.
pub fn hard_problem() -> String {
    const VARIABLES: usize = 1000;
    let mut random = fastrand::Rng::with_seed(0);
    let mut literal = || {
        let variable = format!("p{}", random.usize(..VARIABLES));
        if random.bool() { variable } else { format!("(not {variable})") }
    };
    let clauses = (0..5 * VARIABLES)
        .map(|_| format!("(assert (or {} {} {}))", literal(), literal(), literal()));
    (0..VARIABLES).map(|index| format!("(declare-const p{index} Bool)")).chain(clauses).collect()
}
