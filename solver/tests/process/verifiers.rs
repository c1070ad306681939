//! The options that Boogie and Dafny rely on, in all their spellings.

use crate::support::{Dialogue, hard_problem, responses, run};

/// No trigger matches, and any instance refutes it.
const CLASH: &str = "(declare-sort U 0)(declare-fun f (U) Int)(declare-const u U)
    (assert (forall ((x U)) (! (> (f x) 0) :pattern ((f x)))))
    (assert (forall ((x U)) (< (f x) 0)))(check-sat)";

#[test]
fn without_mbqi_only_triggers_instantiate() {
    assert_eq!(responses(CLASH), "unsat\n");
    for option in [":smt.mbqi false", ":smt.MBQI false", ":MBQI false", ":mbqi FALSE"] {
        let script = format!(
            "(set-option {option}){CLASH}(check-sat-assuming ((> (f u) 5)))
             (set-option :smt.mbqi true)(check-sat)"
        );
        assert_eq!(responses(script), "unknown\nunsat\nunsat\n", "{option}");
    }
    for flag in ["smt.mbqi=false", "smt.MBQI=false", "MBQI=False", "--no-mbqi"] {
        assert_eq!(run(&[flag], format!("(reset){CLASH}")).out, "unknown\n", "{flag}");
        assert_eq!(run(&[flag, "smt.mbqi=true"], CLASH).out, "unsat\n", "{flag}");
    }
}

#[test]
fn limits_are_known_in_any_case() {
    for name in ["TIMEOUT", "SOFT_TIMEOUT", "soft-timeout", "smt.timeout"] {
        let script = format!("(set-option :{name} 70)(get-option :timeout)");
        assert_eq!(responses(script), "70\n", "{name}");
        assert_eq!(run(&[&format!("{name}=70")], "(get-option :timeout)").out, "70\n", "{name}");
    }
    assert_eq!(responses("(set-option :RLIMIT 70)(get-option :rlimit)"), "70\n");
    assert_eq!(run(&["RLIMIT=70"], "(get-option :rlimit)").out, "70\n");
}

#[test]
fn a_limit_is_told_in_words_that_boogie_knows_and_blames_no_assertion() {
    for (option, reason) in
        [("SOFT_TIMEOUT", "timeout"), ("RLIMIT", "\"max. resource limit exceeded\"")]
    {
        let mut dialogue = Dialogue::start(&[]);
        dialogue.send(&hard_problem());
        dialogue.send(&format!("(set-option :smt.MBQI false)(set-option :{option} 50)"));
        assert_eq!(dialogue.ask("(assert (! p0 :lblpos +0))(check-sat)"), "unknown");
        let told = dialogue.ask("(get-info :reason-unknown)");
        assert_eq!(told, format!("(:reason-unknown {reason})"));
        assert_eq!(dialogue.ask("(labels)"), "(labels)");
    }
}
