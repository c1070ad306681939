//! Random programs, on which the paths must agree with the search. Their steps are audited.

use fastrand::Rng;
use varsmt_smtlib_frontend::{Command, Environment, Reader};
use varsmt_theories::{Algebra, TermId};

use super::{Paths, Progress};
use crate::search::{Config, Context, Engine, Outcome};

const STEPS: usize = 4;
const SIGNATURE: &str = "
    (declare-datatype T ((nil) (leaf (key Int)) (fork (left T) (right T))))
    (declare-fun f (Int) Int) (declare-fun g (T) T) (declare-const x Int) (declare-const y Int)";

fn pick(random: &mut Rng, options: &[&str]) -> String {
    options[random.usize(..options.len())].to_owned()
}

/// Each has `@` for the present step, and `#` for the next.
fn number(random: &mut Rng) -> String {
    pick(random, &["0", "x", "y", "n@", "n@", "(+ n@ 1)", "(+ n@ x)", "(f n@)", "(key t@)"])
}

fn tree(random: &mut Rng, depth: u32) -> String {
    match random.u8(..if depth == 0 { 3 } else { 7 }) {
        0 => pick(random, &["nil", "t@", "t@", "t@", "(g t@)", "t#"]),
        1 => pick(random, &["t@", "(left t@)", "(right t@)"]),
        2 => format!("(leaf {})", number(random)),
        3 => format!("(ite {} {} t@)", guard(random, 0), tree(random, depth - 1)),
        _ => format!("(fork {} {})", tree(random, depth - 1), tree(random, depth - 1)),
    }
}

fn guard(random: &mut Rng, depth: u32) -> String {
    match random.u8(..if depth == 0 { 5 } else { 8 }) {
        0 => pick(random, &["p@", "(not p@)", "p0", "(= p@ ((_ is nil) t@))"]),
        1 => pick(random, &["((_ is fork) t@)", "((_ is leaf) t@)", "((_ is fork) (left t@))"]),
        2 => format!("({} {} {})", pick(random, &["<", "="]), number(random), number(random)),
        3 | 4 => format!("(= {} {})", tree(random, 0), tree(random, depth)),
        5 => format!("(not {})", guard(random, depth - 1)),
        _ => {
            format!("({} {} {})", pick(random, &["and", "or"]), guard(random, 0), guard(random, 0))
        }
    }
}

fn step(random: &mut Rng) -> String {
    let mut update = || format!("(and (= t# {}) (= n# {}))", tree(random, 1), number(random));
    let (a, b, first, second) = (update(), update(), guard(random, 1), guard(random, 1));
    match random.u8(..4) {
        0 => format!("(ite {first} {a} {b})"),
        1 => format!("(and (=> {first} {a}) (or {first} {b}))"),
        2 => format!("(not (and (not {a}) (not (and {second} {b}))))"),
        _ => format!("(or (and {first} {a}) {b})"),
    }
}

fn program(random: &mut Rng) -> String {
    let at =
        |text: &str, i: usize| text.replace('@', &i.to_string()).replace('#', &(i + 1).to_string());
    let state = "(declare-const t@ T) (declare-const n@ Int) (declare-const p@ Bool)";
    let mut script = String::from_iter((0..STEPS + 2).map(|i| at(state, i)));
    script += "(assert (and (= t0 (fork (leaf x) (fork nil (leaf y)))) (= n0 0)))";
    for i in 0..STEPS {
        script += &at(&format!("(assert {})", step(random)), i);
    }
    for _ in 0..2 {
        script += &at(&format!("(assert {})", guard(random, 1)), random.usize(STEPS - 1..=STEPS));
    }
    script
}

fn assertions(algebra: &mut Algebra, script: &str) -> Vec<TermId> {
    let (mut environment, mut formulas) = (Environment::new(), Vec::new());
    let mut reader = Reader::of(format!("{SIGNATURE}{script}").as_bytes());
    while let Some(tree) = reader.next_command() {
        if let Command::Assert { formula, .. } =
            environment.command(algebra, &tree.unwrap()).unwrap()
        {
            formulas.push(formula.term);
        }
    }
    formulas
}

/// Whether the paths find a model. `None` if they give up, or their candidate is none.
fn by_paths(algebra: &mut Algebra, formulas: &[TermId]) -> Option<bool> {
    let mut engine = Engine::new(Config { audit: true, ..Config::default() });
    engine.catch_up(algebra).unwrap();
    let cx = &mut Context { algebra, core: engine.core.as_mut().unwrap() };
    let mut paths = Paths::new(cx, formulas).unwrap();
    let answer = loop {
        match paths.run(cx).unwrap() {
            Progress::Paused => {}
            Progress::GaveUp => break None,
            Progress::Unsat => break Some(false),
            Progress::Candidate(mut model) => {
                break model.satisfies(cx, formulas).unwrap().then_some(true);
            }
        }
    };
    cx.core.audit.confirm(cx.algebra, cx.core.gate.new_steps(), &[]).unwrap();
    answer
}

#[test]
fn the_paths_of_random_programs_agree_with_the_search() {
    let mut answers = [0; 2];
    for seed in 0..600 {
        let (script, algebra) = (program(&mut Rng::with_seed(seed)), &mut Algebra::default());
        let formulas = assertions(algebra, &script);
        let Some(has_model) = by_paths(algebra, &formulas) else { continue };
        let outcome = Engine::new(Config::default()).check(algebra, &formulas, 0);
        assert!(
            matches!((has_model, outcome), (true, Outcome::Sat(_)) | (false, Outcome::Unsat(_))),
            "seed {seed}: {script}"
        );
        answers[usize::from(has_model)] += 1;
    }
    assert!(answers.iter().all(|&count| count >= 100), "{answers:?}");
}
