//! Each limit ends a check that would not end, and leaves the process usable.

use crate::support::{Dialogue, hard_problem, run};

/// An equation of long sums, which has too many unifiers to list.
fn hard_unification() -> String {
    let sum = |name: &str| (0..14).map(|i| format!(" {name}{i}")).collect::<String>();
    let constants = (0..14).map(|i| format!("(declare-const a{i} Nat)(declare-const b{i} Nat)"));
    let constants: String = constants.collect();
    format!(
        "(include \"nat\"){constants}(get-unifiers ((= (+{0}{0} a0 a1 a2) (+{1}{1}{1} b0))))",
        sum("a"),
        sum("b")
    )
}

fn ends_with_reason(flags: &[&str], options: &str, reason: &str) -> Dialogue {
    let mut dialogue = Dialogue::start(flags);
    assert_eq!(dialogue.ask(&format!("{options}(push){}(check-sat)", hard_problem())), "unknown");
    assert_eq!(dialogue.ask("(get-info :reason-unknown)"), format!("(:reason-unknown {reason})"));
    dialogue
}

#[test]
fn a_limit_on_each_check_spares_the_next() {
    for (flags, options, reason) in [
        (&["-t:50"][..], "", "timeout"),
        (&[], "(set-option :timeout 50)", "timeout"),
        (&[], "(set-option :reproducible-resource-limit 100000)", "resourceout"),
    ] {
        let mut dialogue = ends_with_reason(flags, options, reason);
        assert_eq!(dialogue.ask("(set-option :timeout 0)(pop)(check-sat)"), "sat");
    }
}

#[test]
fn after_the_limit_on_the_whole_run_commands_are_still_answered() {
    let mut dialogue = ends_with_reason(&["--tlimit=50"], "", "timeout");
    assert_eq!(dialogue.ask("(pop)(include \"nat\")(echo \"here\")"), "\"here\"");
}

#[test]
fn a_time_limit_ends_unification() {
    let mut dialogue = Dialogue::start(&["--tlimit-per=50"]);
    assert!(dialogue.ask(&hard_unification()).contains("stopped: timeout"));
    assert_eq!(dialogue.ask("(set-option :timeout 0)(simplify (max 1 2))"), "2");
}

#[test]
fn a_memory_limit_ends_a_check() {
    let mut dialogue = Dialogue::start(&["--memory-limit=100"]);
    let words = "(declare-const x (_ BitVec 32768))(declare-const y (_ BitVec 32768))";
    let claim = "(distinct (bvlshr (bvshl x y) y) (bvand x (bvlshr (bvnot (_ bv0 32768)) y)))";
    assert_eq!(dialogue.ask(&format!("(push){words}(assert {claim})(check-sat)")), "unknown");
    assert_eq!(dialogue.ask("(get-info :reason-unknown)"), "(:reason-unknown memout)");
    assert_eq!(dialogue.ask("(pop)(check-sat)"), "sat");
}

/// Together they take some megabytes, and the process is past its limit from the start.
#[test]
fn a_small_command_is_not_stopped_for_the_memory_of_earlier_ones() {
    let sums = (0..10_000).map(|n| format!("(assert (> (+ x {n}) (* {n} y)))"));
    let script = format!("(declare-const x Int)(declare-const y Int){}", sums.collect::<String>());
    assert_eq!(run(&["--memory-limit=1"], script).out, "");
}

#[test]
fn a_memory_limit_holds_over_many_small_commands() {
    let constants = (0..100).map(|i| format!("(declare-const x{i} Int)"));
    let sum = |n: usize| (0..100).map(|i| format!(" (* {n} x{i})")).collect::<String>();
    let assertions = (2..8000).map(|n| format!("(assert (or true (> (+{}) 0)))", sum(n)));
    let commands: String = constants.chain(assertions).collect();
    let script = format!("(push){commands}(pop)(declare-const y Int)(check-sat)");
    let output = run(&["--memory-limit=30"], script).out;
    assert!(output.contains("the memory limit is reached"));
    assert!(output.ends_with(")\nsat\n"));
}

#[test]
fn a_command_that_does_not_fit_in_the_memory_limit_is_skipped() {
    let script =
        format!("(assert (and {}))(check-sat)(reset)(check-sat)", "true ".repeat(3_000_000));
    let output = run(&["--memory-limit=50"], script).out;
    assert!(output.ends_with("too long for the memory limit\")\nunknown\nsat\n"), "{output}");
}

#[cfg(target_os = "linux")]
#[test]
fn deep_nesting_stops_short_of_a_cap_on_the_address_space() {
    const DEPTH: usize = 1_000_000;
    let formula = format!("{}p{}", "(as ".repeat(DEPTH), " Bool)".repeat(DEPTH));
    let mut file = tempfile::NamedTempFile::new().unwrap();
    let script = format!("(declare-const p Bool)(assert {formula})(reset)(check-sat)");
    std::io::Write::write_all(&mut file, script.as_bytes()).unwrap();
    let mut shell = std::process::Command::new("sh");
    shell.args(["-c", "ulimit -v 500000 && exec \"$0\" \"$1\"", crate::support::VARSMT]);
    let output = shell.arg(file.path()).output().unwrap();
    let out = String::from_utf8(output.stdout).unwrap();
    assert!(out.ends_with("stopped: memout\")\nsat\n") && output.stderr.is_empty(), "{out}");
}

#[test]
fn repeated_squaring_ends() {
    for (sort, start) in [("Int", "3"), ("Real", "(/ 3.0 2.0)")] {
        let tower = |base: &str| format!("{}{base}{}", "(square ".repeat(40), ")".repeat(40));
        let declared = format!(
            "(define-fun square ((n {sort})) {sort} (* n n))(declare-const x {sort})(assert (= x {start}))"
        );
        for base in ["x", start] {
            let script = format!("{declared}(assert (> {} 2))(check-sat)", tower(base));
            assert_eq!(run(&["--rlimit-per=100000"], script).out, "unknown\n");
        }
    }
}

/// The log's line tells that the search has begun, and so that the signal will not end the process.
#[cfg(unix)]
#[test]
fn ctrl_c_ends_a_check() {
    let mut dialogue = Dialogue::start(&["-v"]);
    dialogue.send("(set-option :diagnostic-output-channel \"stdout\")");
    assert_eq!(dialogue.ask(&format!("(push){}(check-sat)", hard_problem())), "; check 1");
    let kill = format!("kill -INT {}", dialogue.child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    let mut lines = std::iter::repeat_with(|| dialogue.line());
    assert_eq!(lines.find(|line| !line.starts_with(';')).unwrap(), "unknown");
    assert_eq!(dialogue.ask("(get-info :reason-unknown)"), "(:reason-unknown interrupted)");
    assert_eq!(dialogue.ask("(set-option :verbosity 0)(pop)(check-sat)"), "sat");
}

#[test]
fn another_thread_can_end_a_check_of_the_library() {
    let mut solver = varsmt::Solver::new();
    solver.execute(&hard_problem()).unwrap();
    let interrupter = solver.interrupter();
    let checking = std::thread::spawn(move || (solver.check(), solver.reason_unknown()));
    while !checking.is_finished() {
        interrupter.interrupt();
        std::thread::yield_now();
    }
    assert_eq!(checking.join().unwrap(), (varsmt::Answer::Unknown, Some("interrupted".to_owned())));
}
