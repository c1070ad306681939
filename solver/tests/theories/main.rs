//! The theory checks, inference, the library and the manual's examples, as a user meets them.

mod manual;
mod mutation;
mod transcript;

use varsmt::{Settings, Solver};
use varsmt_theories::library::{PREDECLARED, THEORIES};

use transcript::{check_sections, check_sections_with, sections};

fn report(script: &str) -> String {
    let mut solver = Solver::new();
    solver.run(script);
    solver.execute("(check-theory)").unwrap()
}

#[test]
fn broken_theories_are_refused_with_their_cause() {
    check_sections(include_str!("broken.smt2"));
}

#[test]
fn good_theories_are_admitted_and_proved() {
    let file = include_str!("proved.smt2");
    check_sections(file);
    for (title, script) in sections(file) {
        let report = report(script);
        assert!(!report.contains("tested"), "{title}: {report}");
    }
}

#[test]
fn corners_of_ranks_identities_and_overloads_are_right_in_both_engines() {
    let file = include_str!("corners.smt2");
    check_sections(file);
    check_sections_with(file, || {
        let mut settings = Settings::default();
        settings.reference_engine = true;
        Solver::with_settings(settings).unwrap()
    });
}

#[test]
fn what_cannot_be_proved_is_reported_as_tested() {
    check_sections(include_str!("tested.smt2"));
}

#[test]
fn strict_distrusts_an_unsat_that_leans_on_a_test() {
    let (_, script) = sections(include_str!("tested.smt2")).next().unwrap();
    let mut settings = Settings::default();
    settings.strict = true;
    let mut solver = Solver::with_settings(settings).unwrap();
    assert!(solver.run(script).ends_with("\nunknown\n"));
    assert_eq!(solver.run("(check-sat-assuming ((= (max 1 2) 1)))"), "unsat\n");
}

#[test]
fn lists_of_variants_and_unifiers_take_options() {
    check_sections(include_str!("listings.smt2"));
}

/// Each field doubles the variants.
#[test]
fn a_higher_bound_on_narrowing_admits_more() {
    let fields: String = (0..10).map(|n| format!("(x{n} Bit)")).collect();
    let arguments: String = (0..10).map(|n| format!(" x{n}")).collect();
    let flips: String = (0..10).map(|n| format!(" (flip x{n})")).collect();
    let script = format!(
        "(declare-datatype Bit ((o) (i) (flip (_ Bit)) :rule (= (flip o) i)))
         (declare-datatype Word ((word {fields})))
         (define-fun flipped ((w Word)) Word :vars ({fields})
           :rule (= (flipped (word {arguments})) (word {flips})))"
    );
    let refusal = Solver::new().execute(&script).unwrap_err().to_string();
    assert!(refusal.contains("--narrowing-bound 2"), "{refusal}");
    let mut settings = Settings::default();
    settings.narrowing_bound = 4;
    assert_eq!(Solver::with_settings(settings).unwrap().run(&script), "");
}

#[test]
fn negative_patterns_are_inferred() {
    check_sections(include_str!("inferred.smt2"));
}

#[test]
fn the_papers_theory_has_the_papers_variant_complexity() {
    assert!(report(r#"(include "natset")"#).contains(":variant-complexity 20\n"));
}

#[test]
fn library_theories_are_proved_alone_and_together() {
    let includes: Vec<_> = THEORIES.iter().map(|t| format!("(include \"{}\")", t.name)).collect();
    let backwards: String = includes.iter().rev().map(String::as_str).collect();
    for script in includes.iter().chain([&includes.concat(), &backwards]) {
        let report = Solver::new().execute(&format!("{script} (check-theory)")).unwrap();
        assert!(!report.contains("tested"), "{script}: {report}");
    }
}

/// The solver takes some of the library on trust. A script's copy of it is checked.
#[test]
fn a_copy_of_a_library_theory_gets_the_same_report() {
    for theory in THEORIES {
        assert_eq!(report(theory.text), report(&format!("(include \"{}\")", theory.name)));
    }
}

/// The solver takes them on trust, to start sooner. A script's copy of them is checked.
#[test]
fn the_predeclared_theories_are_proved() {
    let copy = PREDECLARED.replace(" .", " hidden-").replace("(.", "(hidden-");
    let uses = "(declare-const s (Seq Int)) (assert (= (seq.indexof s s) 0)) (check-theory)";
    let report = Solver::new().execute(&format!("{copy}{uses}")).unwrap();
    assert!(report.contains("(hidden-first ") && !report.contains("tested"), "{report}");
}

#[test]
fn library_laws_hold_and_near_laws_do_not() {
    let file = include_str!("laws.smt2");
    for theory in THEORIES {
        let (_, script) =
            sections(file).find(|section| section.0 == theory.name).expect(theory.name);
        assert!(script.contains(";=> unsat") && script.contains(";=> sat"), "{}", theory.name);
    }
    check_sections(file);
}
