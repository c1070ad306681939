//! Random formulas over stacks of familiar theories, which the default engine must also decide.

use fastrand::Rng;
use varsmt::Answer;

use crate::formula::{Term, apply, assertions};
use crate::theory::{Theory, pick};
use crate::{answer, seeds, solver};

const FORMULAS_PER_THEORY: usize = 6;
const STEPS: u64 = 3_000_000;

/// A theory with unknowns, and a script in which those unknowns are defined instead.
struct Problem {
    theory: Theory,
    declared: String,
    planted: String,
}

impl Problem {
    fn random(rng: &mut Rng) -> Self {
        let ground = Theory::random(rng);
        let mut problem = Self {
            declared: ground.text.clone(),
            planted: ground.text.clone(),
            theory: ground.clone(),
        };
        for (number, sort) in ground.sorts.iter().chain(&ground.sorts).enumerate() {
            let name = format!("u{number}");
            problem.declared += &problem.theory.declare(&name, &[], sort);
            problem.planted +=
                &format!("(define-fun {name} () {sort} {})", ground.term(rng, sort, 2));
        }
        if rng.usize(..3) == 0 {
            let (from, to) = (pick(rng, &ground.sorts), pick(rng, &ground.sorts));
            let mut inside = ground.clone();
            inside.declare("v", &[], from);
            problem.declared += &problem.theory.declare("f", &[from], to);
            problem.planted +=
                &format!("(define-fun f ((v {from})) {to} {})", inside.term(rng, to, 3));
        }
        problem
    }
}

/// Rewriting alone evaluates the planted formulas, so it is an oracle for the search.
#[test]
fn a_formula_with_a_planted_model_is_satisfiable() {
    let mut failures = Vec::new();
    let (mut checks, mut undecided) = (0, 0);
    for seed in seeds(120) {
        let rng = &mut Rng::with_seed(seed);
        let problem = Problem::random(rng);
        let mut oracle = solver(&problem.planted, false, 0);
        assert_eq!(oracle.check(), Answer::Sat);
        let mut subject = solver(&problem.declared, false, STEPS);
        for _ in 0..FORMULAS_PER_THEORY {
            let mut true_clause = |_| {
                let clause = problem.theory.clause(rng, 2);
                if oracle.value(&clause.to_string()).unwrap() == "true" {
                    clause
                } else {
                    apply("not", vec![clause])
                }
            };
            let size = if problem.theory.is_general { 5 } else { 14 };
            let script = assertions(&(0..size).map(&mut true_clause).collect::<Vec<Term>>());
            checks += 1;
            match answer(&mut subject, &script) {
                Answer::Sat => {}
                Answer::Unknown if problem.theory.is_general => undecided += 1,
                other => failures.push(format!(
                    "; seed {seed}: {other}\n{}{script}(check-sat)\n",
                    problem.declared
                )),
            }
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.concat());
    assert!(undecided * 50 <= checks, "{undecided} of {checks} are unknown");
}

#[test]
fn the_default_engine_agrees_with_the_reference_engine() {
    let mut failures = Vec::new();
    let (mut satisfiable, mut unsatisfiable) = (0, 0);
    for seed in seeds(100) {
        let rng = &mut Rng::with_seed(!seed);
        let problem = Problem::random(rng);
        let mut subject = solver(&problem.declared, false, STEPS);
        let mut oracle = solver(&problem.declared, true, STEPS / 20);
        for _ in 0..FORMULAS_PER_THEORY {
            let script =
                assertions(&(0..6).map(|_| problem.theory.clause(rng, 1)).collect::<Vec<Term>>());
            match (answer(&mut subject, &script), answer(&mut oracle, &script)) {
                (Answer::Sat, Answer::Sat) => satisfiable += 1,
                (Answer::Unsat, Answer::Unsat) => unsatisfiable += 1,
                (Answer::Sat | Answer::Unsat, Answer::Unknown) => {}
                (Answer::Unknown, _) if problem.theory.is_general => {}
                answers => failures.push(format!(
                    "; seed {seed}: {answers:?}\n{}{script}(check-sat)\n",
                    problem.declared
                )),
            }
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.concat());
    let checks = seeds(100).count() * FORMULAS_PER_THEORY;
    assert!(
        satisfiable.min(unsatisfiable) * 6 >= checks,
        "only {satisfiable} sat and {unsatisfiable} unsat of {checks}"
    );
}
