//! Flags, exit statuses, pipes and channels.

use std::fs;
use std::io::Write;

use crate::support::{Dialogue, run, spawn};

#[test]
fn exit_status_tells_errors_from_wrong_usage() {
    assert_eq!(run(&[], "(assert false)(check-sat)").status, Some(0));
    assert_eq!(run(&[], "(assert 1)(check-sat)").status, Some(1));
    for flags in [&["--no-such-flag"][..], &["--lang", "sygus"], &["-t:soon"], &["a", "b"]] {
        let finished = run(flags, "(check-sat)");
        assert_eq!((finished.status, finished.out.as_str()), (Some(2), ""), "{flags:?}");
    }
    for flags in [&["missing.smt2"][..], &["--theory", "missing.smt2"]] {
        let finished = run(flags, "(check-sat)");
        assert_eq!((finished.status, finished.out.as_str()), (Some(1), ""));
        assert!(finished.err.contains("missing.smt2"), "{}", finished.err);
    }
}

#[test]
fn help_version_and_theories_are_listed() {
    assert!(run(&["--help"], "").out.contains("--memory-limit"));
    assert_eq!(run(&["--version"], "").out, format!("varsmt {}\n", env!("CARGO_PKG_VERSION")));
    assert!(run(&["--list-theories"], "").out.lines().any(|line| line.starts_with("natset ")));
}

#[test]
fn flags_of_other_solvers_are_taken() {
    let z3 = ["-smt2", "-in", "-T:100", "-t:2500", "-memory:4000", "smt.mbqi=false"];
    let cvc5 = [
        "--lang=smt2",
        "--incremental",
        "--produce-models",
        "--tlimit",
        "100000",
        "--tlimit-per=2500",
    ];
    for flags in [z3, cvc5] {
        assert_eq!(run(&flags, "(get-option :timeout)(check-sat)").out, "2500\nsat\n");
    }
    assert_eq!(run(&["smtlib2_compliant=true"], "(push)").out, "success\n");
}

#[test]
fn a_response_comes_with_the_last_parenthesis() {
    let mut dialogue = Dialogue::start(&[]);
    dialogue.send("(assert fal");
    assert_eq!(dialogue.ask("se)(check-sat)"), "unsat");
    assert_eq!(dialogue.ask("(echo \")\")"), "\")\"");
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = spawn(&[]);
    drop(child.stdout.take());
    let mut stdin = child.stdin.take().unwrap();
    while stdin.write_all(b"(echo \"anybody?\")").is_ok() {}
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn output_goes_to_its_channel() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("responses");
    let script = format!(
        "(set-option :regular-output-channel \"{}\")(echo \"file\")
         (set-option :regular-output-channel \"stderr\")(echo \"err\")
         (set-option :regular-output-channel \"stdout\")(echo \"out\")",
        file.display()
    );
    let forbidden = run(&["--no-filesystem-access"], &script);
    assert!(forbidden.out.contains("filesystem access is turned off") && !file.exists());

    let finished = run(&[], &script);
    assert_eq!((finished.out.as_str(), finished.err.as_str()), ("\"out\"\n", "\"err\"\n"));
    assert_eq!(fs::read_to_string(file).unwrap(), "\"file\"\n");
}

#[test]
fn the_log_is_in_the_users_syntax_and_apart_from_responses() {
    let script =
        "(include \"nat\")(declare-const width Nat)(assert (= (max width 1) 0))(check-sat)";
    let finished = run(&["-v", "--engine", "reference"], script);
    assert_eq!(finished.out, "unsat\n");
    assert!(finished.err.lines().all(|line| line.starts_with("; ")), "{}", finished.err);
    assert!(finished.err.contains("(max "), "{}", finished.err);
}

#[test]
fn the_default_engine_logs_its_solvers_and_replays_the_three_steps() {
    let script = "(include \"nat-order\")(declare-const n Nat)(declare-const m Nat)
        (assert (not (> n m)))(assert (distinct n m))(check-sat)(get-model)
        (assert (not (> m n)))(check-sat)";
    let finished = run(&["-v"], script);
    assert_eq!(finished.out, run(&[], script).out);
    for line in ["solver of Nat: ", "Π-elimination: (not (> ", "unification: ", "ends in unsat"] {
        assert!(finished.err.contains(line), "{}", finished.err);
    }
}

#[test]
fn a_rule_rewrites_all_the_copies_in_a_sum_at_once() {
    let doubled = "(let ((y (union y y))) ".repeat(100) + "y" + &")".repeat(100);
    let script = format!(
        "(include \"natset\")(declare-const s NatSet)
         (simplify (= (union s 1) (let ((y (union s 1))) {doubled})))"
    );
    assert_eq!(run(&["--rlimit-per=100000"], &script).out, "true\n");
}

#[test]
fn exit_ends_it_though_the_pipe_stays_open() {
    for last_line in ["(exit)", "(exit)\n"] {
        let mut dialogue = Dialogue::start(&["--print-success"]);
        assert_eq!(dialogue.ask(last_line), "success");
        assert!(dialogue.child.wait().unwrap().success());
    }
}
