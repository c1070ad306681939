//! The Rust API, where it differs from a script.

use varsmt::{Answer, Settings, Solver};

#[test]
fn execute_stops_at_the_first_error() {
    let mut solver = Solver::new();
    let error = solver.execute("(declare-const p Bool)\n(assert q)(assert false)").unwrap_err();
    assert_eq!(error.to_string(), "line 2 column 9: unknown symbol q");
    assert_eq!(solver.check_assuming(&["p ; a comment"]), Ok(Answer::Sat));
    assert_eq!(solver.value("(not p)").unwrap(), "false");
}

#[test]
fn a_term_cannot_carry_commands() {
    let mut solver = Solver::new();
    assert_eq!(solver.check(), Answer::Sat);
    for text in ["", "1 2", "(not", "1)(assert false", "true))(assert (not true"] {
        assert!(solver.value(text).is_err(), "{text}");
        assert!(solver.check_assuming(&[text]).is_err(), "{text}");
    }
    assert_eq!(solver.check(), Answer::Sat);
}

#[test]
fn a_missing_theory_is_an_error() {
    let mut settings = Settings::default();
    settings.theories.push("no-such-theory".to_owned());
    let error = Solver::with_settings(settings).err().unwrap();
    assert!(error.to_string().contains("no-such-theory is not a library theory"), "{error}");
}
