//! What each track sends to a solver, and how it judges what comes back.

use crate::workshop::{SAT, UNSAT, Workshop};

const TWO_CHECKS: &str = "(set-info :status sat)(check-sat)(get-proof)\n\
                          (set-info :status unsat)(check-sat-assuming (p))";

#[test]
fn answers_are_matched_with_their_checks() {
    let workshop = Workshop::new(&[("suite/a.smt2", TWO_CHECKS)]);
    for (mock, verdict) in [
        ("echo sat; echo unsat", "solved"),
        (r"printf 'sat\r\nunsat'", "solved"),
        ("echo success; echo sat; echo '(error \"no proof\")'; echo unsat; exit 1", "solved"),
        ("echo sat; echo '('; echo '  sat'; echo ')'; echo unsat", "solved"),
        ("echo sat; echo sat", "wrong"),
        ("echo unsat; kill -SEGV $$", "wrong"),
        ("echo sat; echo unknown", "unknown"),
        ("echo sat", "error"),
        ("echo sat; echo unsat; echo sat", "error"),
        ("echo '(error \"first check\")'; echo unsat", "error"),
        ("echo sat; echo unsat; kill -SEGV $$", "error"),
    ] {
        assert_eq!(workshop.judge(mock, "")["verdict"], verdict, "{mock}");
    }
}

#[test]
fn nothing_tells_the_solver_the_answer() {
    let script = "; EXPECT: unsat\n(set-info\n :status unsat)\n(assert |:status|)\n(check-sat)";
    let workshop = Workshop::new(&[("suite/unsat.smt2", script)]);
    workshop.judge("echo \"$1\" > name; cat \"$1\" > seen; echo unsat", "");
    assert!(!workshop.read("name").contains("unsat"));
    assert_eq!(workshop.read("seen"), "\n\n\n(assert |:status|) \n(check-sat) \n");
}

#[test]
fn included_files_are_found_from_the_copy() {
    let script = "(include \"t.theory\")\n(include \"built-in\")\n(check-sat)";
    let workshop = Workshop::new(&[("suite/a.smt2", script), ("suite/t.theory", "")]);
    workshop.judge("cat \"$1\" > seen; echo sat", "");
    let theory = workshop.path("suite/t.theory").canonicalize().unwrap();
    assert!(
        workshop
            .read("seen")
            .starts_with(&format!("(include {theory:?}) \n(include \"built-in\")"))
    );
}

#[test]
fn a_table_supplies_answers() {
    let workshop =
        Workshop::new(&[("suite/a.smt2", "(check-sat)(set-info :status sat)(check-sat)")]);
    for (answers, verdict) in [
        ("sat sat", "solved"),
        ("?", "solved"),
        ("unsat ?", "wrong"),
        ("? unsat", "wrong"),
        ("sat", "error"),
    ] {
        workshop.write("table", &format!("file\tanswers\tnote\nsuite/a.smt2\t{answers}\t\"\n"));
        assert_eq!(
            workshop.judge("echo sat; echo sat", "-e table")["verdict"],
            verdict,
            "{answers}"
        );
    }
    workshop.write("table", "file\tanswers\nsuite/a.smt2\tyes\n");
    workshop.runner("run suite -s ./mock -e table").assert(2, "\"yes\" is not sat, unsat or ?");
    workshop.write("table", "file\tanswers\na.smt2\tsat\n");
    workshop.runner("run suite -s ./mock -e table").assert(2, "relative to the table");
}

#[test]
fn solvers_that_contradict_each_other_fail_the_run() {
    let workshop = Workshop::new(&[("suite/a.smt2", "(check-sat)")]);
    workshop.mock("yes", "echo sat").mock("no", "echo unsat");
    let outcome = workshop.runner("run suite -s ./yes -s ./no");
    outcome.assert(1, "disagreement on suite/a.smt2: check 1: no says unsat, yes says sat");
}

const INTERACTIVE: &str = r#"while read -r line; do
  echo "$line" >> seen
  case "$line" in
    "(check-sat)") echo '; thinking'; echo sat ;;
    "(check-sat-assuming"*) echo unsat ;;
    "(get-proof)") printf '(proof ")\nunsat\n"\nunsat\n)\n' ;;
    "(reset)") ;;
    "(echo"*) echo ready ;;
    *) echo success ;;
  esac
done"#;

#[test]
fn the_incremental_track_follows_the_dialogue() {
    let workshop = Workshop::new(&[("suite/a.smt2", &format!("{TWO_CHECKS}(reset){SAT}"))]);
    let record = workshop.judge(INTERACTIVE, "--track incremental");
    assert_eq!(record["answers"], serde_json::json!(["sat", "unsat", "sat"]));
    assert!(workshop.read("seen").starts_with("(set-option :print-success true)\n(check-sat)\n"));
    assert_eq!(workshop.judge("exit 3", "--track incremental")["verdict"], "error");
}

#[test]
fn the_incremental_track_gives_no_look_ahead() {
    let workshop = Workshop::new(&[("suite/a.smt2", SAT)]);
    let record = workshop.judge("cat > seen; echo sat", "--track incremental -t 0.5");
    assert_eq!(record["verdict"], "timeout");
    assert!(!workshop.read("seen").contains("check-sat"));
}

const MODEL_QUERY: &str = "(declare-sort U 0)(declare-const a U)(declare-fun f (U) U)\
    (declare-const unused U)(assert (distinct (f a) a))(check-sat)";
const MODEL: &str = "echo sat; echo '((define-fun a () U (as @0 U)) \
    (define-fun f ((x U)) U (g x)) (define-fun g ((x U)) U (as @1 U)))'";

#[test]
fn a_model_replaces_the_declarations() {
    let workshop = Workshop::new(&[("suite/a.smt2", MODEL_QUERY), ("suite/b.smt2", UNSAT)]);
    workshop.mock("checker", "cat \"$1\" > seen; echo sat");
    let record = workshop.judge(MODEL, "--track model-validation --checker ./checker");
    assert_eq!(record["validated"], true);
    let expected = "(set-logic ALL) (declare-sort U 0) (declare-const element!0 U) \
        (declare-const element!1 U) (assert (distinct element!0 element!1)) \
        (define-fun a () U element!0 ) (define-fun g ((x U)) U element!1 ) \
        (define-fun f ((x U)) U (g x)) (assert (distinct (f a) a)) (check-sat)";
    assert_eq!(workshop.read("seen").split_whitespace().collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn the_checker_has_the_last_word_on_a_model() {
    let workshop = Workshop::new(&[("suite/a.smt2", MODEL_QUERY)]);
    let rejects_models = "grep -q define-fun \"$1\" && echo '(error \"bad\")'";
    for (solver, checker, verdict, detail) in [
        (MODEL, "echo unsat", "wrong", "refutes the model"),
        (MODEL, "echo unknown", "solved", "not validated"),
        (MODEL, "echo '(error \"what?\")'; echo unsat", "solved", "cannot read the input"),
        (MODEL, rejects_models, "error", "cannot read the model"),
        ("echo sat; echo '()'", "echo sat", "error", "does not define a"),
        ("echo sat", "echo sat", "error", "no model"),
    ] {
        workshop.mock("checker", checker);
        let record = workshop.judge(solver, "--track model-validation --checker ./checker");
        assert!(record["verdict"] == verdict && record["validated"] == false, "{record}");
        assert!(record["detail"].as_str().unwrap().contains(detail), "{record}");
    }
}

#[test]
fn a_core_must_be_unsatisfiable_alone() {
    let script = "(assert true)(assert (! false :named |mine|))(assert true)(check-sat)";
    let workshop = Workshop::new(&[("suite/a.smt2", script)]);
    workshop.mock(
        "checker",
        "if grep -q '^(assert (! false' \"$1\"; then echo unsat; else echo sat; fi",
    );
    let judge = |core: &str| {
        workshop.judge(
            &format!("echo unsat; echo '({core})'"),
            "--track unsat-core --checker ./checker",
        )
    };
    let record = judge("mine assertion!2");
    assert!(record["validated"] == true && record["core_reduction"] == 1, "{record}");
    assert_eq!(judge("assertion!0")["verdict"], "wrong");
    assert_eq!(judge("mine stranger")["verdict"], "error");
}

#[test]
fn wrong_usage_is_explained() {
    let workshop = Workshop::new(&[("suite/a.smt2", SAT), ("empty/notes", "")]);
    for (arguments, message) in [
        ("suite -s ./absent", "is not a program"),
        ("absent -s true", "cannot open"),
        ("empty -s true", "no .smt2 file"),
        ("suite -s true -s 'true -x'", "two solvers are called true"),
        ("suite -s true --shard 3/2", "expected I/N"),
        ("suite -s true -t 0", "positive number"),
        ("suite -s true --track unsat-core", "--checker"),
        ("suite -s true --track unsat-core --checker true", "no script suits"),
    ] {
        workshop.runner(&format!("run {arguments}")).assert(2, message);
    }
}

#[test]
fn a_model_must_write_as_where_the_standard_needs_it() {
    let script = "(declare-datatypes ((R 1)) ((par (A) ((ok (v A)) (err (code Int))))))\
                  (declare-const r (R Int))(assert (= r r))(check-sat)";
    let workshop = Workshop::new(&[("suite/a.smt2", script)]);
    workshop.mock("checker", "echo sat");
    for (value, verdict) in
        [("((as err (R Int)) 0)", "solved"), ("(ok 0)", "solved"), ("(err 0)", "error")]
    {
        let solver = format!("echo sat; echo '((define-fun r () (R Int) {value}))'");
        let record = workshop.judge(&solver, "--track model-validation --checker ./checker");
        assert_eq!(record["verdict"], verdict, "{record}");
    }
}

#[test]
fn a_model_must_hold_whatever_it_leaves_open() {
    let script = "(declare-const q Int)(assert (= q (div 7 0)))(check-sat)";
    let workshop = Workshop::new(&[("suite/a.smt2", script)]);
    let solver = "echo sat; echo '((define-fun q () Int 1) \
                  (define-fun div ((a Int) (b Int)) Int 2))'";
    for (denial, claim, verdict, detail) in [
        ("unsat", "sat", "solved", ""),
        ("sat", "sat", "error", "leaves open"),
        ("sat", "unsat", "wrong", "refutes the model"),
        ("unknown", "unknown", "solved", "not validated"),
    ] {
        let checker = format!(
            "if grep -q holds \"$1\"; then echo {denial}
             elif grep -q open!div \"$1\"; then echo {claim}; else echo sat; fi"
        );
        workshop.mock("checker", &checker);
        let record = workshop.judge(solver, "--track model-validation --checker ./checker");
        assert!(
            record["verdict"] == verdict && record["validated"] == detail.is_empty(),
            "{record}"
        );
        assert!(record["detail"].as_str().unwrap_or("").contains(detail), "{record}");
    }
}
