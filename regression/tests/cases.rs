//! varsmt on the project's own cases.
//!
//! Cargo gives a test the binaries of its own package only. So this program is the solver too:
//! when `AS_SOLVER` is set, it runs varsmt's `main`.

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::{env, fs};

use libtest_mimic::{Arguments, Trial};

const AS_SOLVER: &str = "VARSMT_CASES_AS_SOLVER";
const WHOLE_FOLDERS: [&str; 10] = [
    "paper",
    "edge",
    "soundness",
    "field",
    "language",
    "inferred",
    "small",
    "medium",
    "mixed",
    "trees",
];
/// The rest of `scale` is for the benchmark.
const QUICK_SCALE: [&str; 12] = [
    "bakery-0006",
    "bakery-bug-0010",
    "cycle-0004",
    "cycle-0012",
    "cycle-0100",
    "parity-0003",
    "parity-0030",
    "sorter-0003",
    "sorter-0004",
    "subsets-0003",
    "subsets-0030",
    "tokens-0005",
];
const QUICK_PROGRAMS: [&str; 3] = ["permutation-004", "soup-006", "soup-024"];
/// Seconds. It only keeps a hang from stopping the suite.
const PATIENCE: &str = "120";

fn main() -> ExitCode {
    if env::var_os(AS_SOLVER).is_some() {
        return varsmt::main();
    }
    let mut trials = Vec::new();
    for folder in WHOLE_FOLDERS {
        trials.push(trial(folder.to_owned(), move || all_are_solved(&[case(folder)])));
    }
    let scale = QUICK_SCALE.map(|name| case(&format!("scale/{name}.smt2")));
    trials.push(trial("scale".to_owned(), move || all_are_solved(&scale)));
    trials.push(trial("models".to_owned(), || all_are_solved(&[case("models")])));
    let programs = QUICK_PROGRAMS.map(|name| case(&format!("programs/{name}.smt2")));
    trials.push(trial("programs".to_owned(), move || all_are_solved(&programs)));
    trials.extend(trial_for_each("refuse", is_refused));
    trials.extend(trial_for_each("variants", counts_agree));
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

fn case(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("cases").join(name)
}

fn trial(name: String, test: impl FnOnce() + Send + 'static) -> Trial {
    Trial::test(name, || {
        test();
        Ok(())
    })
}

/// `check` gets a script of the folder, and varsmt's output on it.
fn trial_for_each(folder: &str, check: fn(&str, &str)) -> impl Iterator<Item = Trial> {
    fs::read_dir(case(folder)).unwrap().map(move |entry| {
        let path = entry.unwrap().path();
        trial(format!("{folder}::{}", path.file_stem().unwrap().display()), move || {
            let mut solver = Command::new(env::current_exe().unwrap());
            solver.env(AS_SOLVER, "1").arg(format!("-T:{PATIENCE}")).arg(&path);
            let output = String::from_utf8(solver.output().unwrap().stdout).unwrap();
            check(&fs::read_to_string(&path).unwrap(), &output);
        })
    })
}

fn all_are_solved(paths: &[PathBuf]) {
    let solver = env::current_exe().unwrap();
    let solver = format!("varsmt={} --audit", shlex::try_quote(solver.to_str().unwrap()).unwrap());
    let output = Command::new(env!("CARGO_BIN_EXE_varsmt-regression"))
        .env(AS_SOLVER, "1")
        .args(["run", "--require-solved", "--verbose", "--timeout", PATIENCE, "--solver", &solver])
        .args(paths)
        .output()
        .unwrap();
    let report = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    // A solved script with more to say about it had an error besides its answers.
    let faults: Vec<_> = report
        .lines()
        .filter(|line| !line.ends_with(".smt2") || !line.contains("solved:"))
        .collect();
    assert!(output.status.success() && !report.contains(".smt2: "), "{}", faults.join("\n"));
}

/// The script starts with `; refuse NAME: CAUSE`.
fn is_refused(script: &str, output: &str) {
    let (name, _) = script.strip_prefix("; refuse ").unwrap().split_once(':').unwrap();
    let error = output.strip_prefix("(error \"").unwrap_or_else(|| panic!("accepted: {output}"));
    let mut words = error.split(|c: char| !c.is_alphanumeric());
    assert!(words.any(|word| word == name), "{name} is not named: {output}");
    assert_eq!(output.lines().last(), Some("unknown"), "{output}");
}

/// Each command that answers is followed by `; count N`, the length of its list.
fn counts_agree(script: &str, output: &str) {
    let counts = script.lines().filter_map(|line| line.split_once("; count "));
    let expected: Vec<usize> = counts.map(|(_, count)| count.parse().unwrap()).collect();
    let (mut lengths, mut depth) = (Vec::new(), 0);
    for character in output.chars() {
        match (character, depth) {
            ('(', 0) => lengths.push(0),
            ('(', 1) => *lengths.last_mut().unwrap() += 1,
            _ => {}
        }
        depth += i32::from(character == '(') - i32::from(character == ')');
    }
    assert!(!expected.is_empty());
    assert_eq!(lengths, expected, "{output}");
}
