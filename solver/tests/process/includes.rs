//! `include` of files.

use std::fs;

use tempfile::TempDir;

use crate::support::run;

/// Runs the first of `files`.
fn run_files(flags: &[&str], files: &[(&str, &str)]) -> String {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let main = folder.path().join(files[0].0);
    run(&[flags, &[main.to_str().unwrap()]].concat(), "").out
}

#[test]
fn a_file_is_relative_to_the_one_that_includes_it_and_is_read_once_in_a_scope() {
    let main = "(push)(include \"sub/a.smt2\")(include \"sub/b.smt2\")(simplify a)(pop)
        (include \"sub/b.smt2\")(simplify b)";
    let a = "(set-logic ALL)(include \"b.smt2\")(define-const a Nat (+ b 1))";
    let b = "(set-logic ALL)(include \"nat\")(define-const b Nat 2)";
    assert_eq!(run_files(&[], &[("main", main), ("sub/a.smt2", a), ("sub/b.smt2", b)]), "3\n2\n");
}

#[test]
fn an_include_has_one_response() {
    let out = run_files(&["--print-success"], &[("main", "(include \"nat\")")]);
    assert_eq!(out, "success\n");
}

#[test]
fn a_cycle_is_refused() {
    let out = run_files(&[], &[("a", "(include \"b\")(check-sat)"), ("b", "(include \"a\")")]);
    assert!(out.contains("cycle") && out.ends_with("\nsat\n"), "{out}");
}

#[test]
fn a_broken_theory_leaves_nothing_behind() {
    let main = "(include \"t\")(declare-sort S 0)(check-sat)";
    let out = run_files(&[], &[("main", main), ("t", "(declare-sort S 0)\n(declare-const c T)")]);
    assert_eq!(out, "(error \"line 1 column 1: in t, line 2 column 18: unknown sort T\")\nsat\n");
}

#[test]
fn assertions_that_were_not_reached_forbid_sat() {
    let out =
        run_files(&[], &[("main", "(include \"t\")(check-sat)"), ("t", "(oops)(assert false)")]);
    assert!(out.ends_with("\nunknown\n"), "{out}");
}

#[test]
fn without_filesystem_access_only_the_library_is_read() {
    let main = "(include \"t\")(include \"nat\")(simplify (max 1 2))";
    let out = run_files(&["--no-filesystem-access"], &[("main", main), ("t", "(echo \"secret\")")]);
    assert!(
        out.ends_with("filesystem access is turned off\")\n2\n") && !out.contains("secret"),
        "{out}"
    );
}

#[test]
fn the_names_of_a_broken_theory_take_no_other_meaning() {
    let theory =
        "(define-fun abs ((n Int)) Int n)(declare-const c (_ FiniteField 3))(declare-const p Bool)";
    for formula in ["(< (abs (- 1)) 0)", "(and p (not p))"] {
        let main = format!("(include \"t\")(assert {formula})(check-sat)");
        let out = run_files(&[], &[("main", &main), ("t", theory)]);
        assert!(out.contains("could not be declared") && out.ends_with("\nunknown\n"), "{out}");
    }
}
