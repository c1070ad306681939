//! A temporary folder with scripts and mock solvers, in which the runner is run.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::PathBuf;
use std::process::Command;
use std::sync::RwLock;

use serde_json::Value;
use tempfile::TempDir;

pub const SAT: &str = "(set-info :status sat)\n(check-sat)\n";
pub const UNSAT: &str = "(set-info :status unsat)\n(assert false)\n(check-sat)\n";
/// Right on `SAT` and `UNSAT`.
pub const HONEST: &str = "if grep -q false \"$1\"; then echo unsat; else echo sat; fi";

/// A process that starts while a mock is open for writing keeps that mock from being executed.
static WRITING_MOCK: RwLock<()> = RwLock::new(());

pub struct Workshop(TempDir);

pub struct Outcome {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    #[track_caller]
    pub fn assert(&self, code: i32, text: &str) {
        let said = format!("{}{}", self.stdout, self.stderr);
        assert!(self.code == code && said.contains(text), "exit {}:\n{said}", self.code);
    }
}

impl Workshop {
    pub fn new(files: &[(&str, &str)]) -> Self {
        let workshop = Workshop(TempDir::new().unwrap());
        for (name, text) in files {
            workshop.write(name, text);
        }
        workshop
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Makes the program `./name`.
    pub fn mock(&self, name: &str, body: &str) -> &Self {
        let _alone = WRITING_MOCK.write().unwrap();
        self.write(name, &format!("#!/bin/sh\n{body}\n"));
        fs::set_permissions(self.path(name), fs::Permissions::from_mode(0o755)).unwrap();
        self
    }

    pub fn start(&self, arguments: &str) -> std::process::Child {
        let _no_writer = WRITING_MOCK.read().unwrap();
        Command::new(env!("CARGO_BIN_EXE_varsmt-regression"))
            .args(shlex::split(arguments).unwrap())
            .current_dir(self.0.path())
            .stdout(std::process::Stdio::piped())
            .stderr(std::process::Stdio::piped())
            .spawn()
            .unwrap()
    }

    pub fn runner(&self, arguments: &str) -> Outcome {
        let output = self.start(arguments).wait_with_output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|s| String::from_utf8(s).unwrap());
        Outcome { code: output.status.code().unwrap(), stdout, stderr }
    }

    /// The records of a results file, by script and solver.
    pub fn records(&self, file: &str) -> Vec<Value> {
        let text = self.read(file);
        let lines = text.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let mut records: Vec<_> = lines.filter_map(|line| line.get("result").cloned()).collect();
        records
            .sort_by_key(|record| (record["benchmark"].to_string(), record["solver"].to_string()));
        records
    }

    /// The record of a mock on the only script in `suite`.
    pub fn judge(&self, mock: &str, options: &str) -> Value {
        let command = format!("run suite -s ./mock -o judged --fresh -t 60 {options}");
        let command = if options.contains("-t ") { command.replace("-t 60", "") } else { command };
        let outcome = self.mock("mock", mock).runner(&command);
        let [record] = &self.records("judged")[..] else { panic!("{}", outcome.stderr) };
        assert_eq!(outcome.code, i32::from(record["verdict"] == "wrong"), "{}", outcome.stderr);
        record.clone()
    }
}
