//! Bounded reachability in random soups of processes and tokens, against explicit search.

use std::collections::BTreeSet;

use fastrand::Rng;
use varsmt::Answer::{Sat, Unsat};

use crate::{answer, rule_counts, seeds, solver};

const SYSTEMS: u64 = 16;
const DEEPEST: usize = 3;
const MODES: usize = 3;
const TOKENS: usize = 2;

const THEORY: &str = "(declare-datatype Mode ((mode0) (mode1) (mode2)))
    (declare-datatype Soup ((void) (token0) (token1) (process (_ Int) (_ Mode))
      (mix (_ Soup) (_ Soup) :assoc :comm :identity void)))";

/// The names of processes are left out: no step and no goal compares them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Object {
    Token(usize),
    Process(usize),
}

/// In order.
type Soup = Vec<Object>;

/// It takes one process and perhaps a token. The process mostly survives.
struct Step {
    takes: Soup,
    gives: Soup,
}

fn object(rng: &mut Rng) -> Object {
    if rng.usize(..3) == 0 { token(rng) } else { process(rng) }
}

fn token(rng: &mut Rng) -> Object {
    Object::Token(rng.usize(..TOKENS))
}

fn process(rng: &mut Rng) -> Object {
    Object::Process(rng.usize(..MODES))
}

fn step(rng: &mut Rng) -> Step {
    let [takes, gives] = [true, rng.usize(..6) > 0].map(|has_process| {
        let process = has_process.then(|| process(rng));
        process.into_iter().chain((rng.usize(..3) == 0).then(|| token(rng))).collect()
    });
    Step { takes, gives }
}

fn without(soup: &Soup, part: &Soup) -> Option<Soup> {
    let mut rest = soup.clone();
    for object in part {
        rest.remove(rest.iter().position(|other| other == object)?);
    }
    Some(rest)
}

fn successors(soups: &BTreeSet<Soup>, steps: &[Step]) -> BTreeSet<Soup> {
    let after = |soup: &Soup, step: &Step| {
        let mut next = [without(soup, &step.takes)?, step.gives.clone()].concat();
        next.sort();
        Some(next)
    };
    soups.iter().flat_map(|soup| steps.iter().filter_map(|step| after(soup, step))).collect()
}

/// `name` gives the name of the process at each position.
fn text(soup: &Soup, name: impl Fn(usize) -> String, rest: &str) -> String {
    let objects = soup.iter().enumerate().map(|(at, object)| match object {
        Object::Token(kind) => format!("token{kind} "),
        Object::Process(mode) => format!("(process {} mode{mode}) ", name(at)),
    });
    format!("(mix void {}{rest})", objects.collect::<String>())
}

/// Declares the state after `depth` steps, and asserts that it follows from the one before.
fn transition(steps: &[Step], depth: usize) -> String {
    let (name, rest) = (format!("name{depth}"), format!("rest{depth}"));
    let choices = steps.iter().map(|Step { takes, gives }| {
        let [before, after] = [takes, gives].map(|soup| text(soup, |_| name.clone(), &rest));
        format!(" (and (= state{} {before}) (= state{depth} {after}))", depth - 1)
    });
    format!(
        "(declare-const state{depth} Soup) (declare-const {name} Int) (declare-const {rest} Soup)
         (assert (or{}))\n",
        choices.collect::<String>()
    )
}

#[test]
fn bounded_reachability_agrees_with_explicit_search() {
    let (mut answers, mut invariants) = ([0, 0], 0);
    for seed in seeds(SYSTEMS) {
        let rng = &mut Rng::with_seed(seed);
        let steps: Vec<Step> = (0..rng.usize(3..=4)).map(|_| step(rng)).collect();
        let goal: Soup = (0..rng.usize(1..=2)).map(|_| object(rng)).collect();
        // The first step can be taken, so that few systems are stuck from the start.
        let mut start = steps[0].takes.clone();
        start.extend((0..rng.usize(1..=3)).map(|_| object(rng)));
        let mut script = format!(
            "{THEORY}
             (define-fun goal ((s Soup)) Bool :vars ((i0 Int) (i1 Int)) :rule (goal {}))
             (declare-const state0 Soup) (assert (= state0 {}))\n",
            text(&goal, |at| format!("i{at}"), "s"),
            text(&start, |at| at.to_string(), "void"),
        );
        let mut subject = solver(&script, false, 50_000_000);
        let mut reached = BTreeSet::from([start]);
        for depth in 1..=DEEPEST {
            reached = successors(&reached, &steps);
            let transition = transition(&steps, depth);
            subject.execute(&transition).unwrap();
            script += &transition;
            for wanted in [true, false] {
                let exists = reached.iter().any(|soup| without(soup, &goal).is_some() == wanted);
                let atom = format!("(goal state{depth})");
                let claim = if wanted { atom } else { format!("(not {atom})") };
                let found = answer(&mut subject, &format!("(assert {claim})"));
                assert_eq!(found, if exists { Sat } else { Unsat }, "{script}(assert {claim})");
                answers[usize::from(exists)] += usize::from(!reached.is_empty());
            }
        }
        let counts = rule_counts(&mut subject);
        invariants += counts.iter().find(|(rule, _)| rule == "collection-invariant").unwrap().1;
    }
    assert!(answers.iter().all(|&count| count >= 10), "unsat and sat: {answers:?}");
    assert!(invariants > 0, "the totals took no part");
}
