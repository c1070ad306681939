//! Good definitions, broken at random. Each result is refused, or answers as brute force does.
//!
//! The oracle shares nothing with the solver: it reads the rules over numbers, sets and lists in
//! Rust, and tabulates what they say of small arguments.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use fastrand::Rng;
use itertools::Itertools;
use varsmt::{Answer, Solver};

const PRELUDE: &str =
    r#"(include "natset") (declare-datatype List ((nil) (cons (hd Nat) (tl List))))"#;
const VARIABLES: &str = "((n Nat) (m Nat) (s NatSet) (l List))";

/// The argument sorts of a function `f`, its result sort, and its rules.
type Definition = (&'static [&'static str], &'static str, &'static [&'static str]);

const DEFINITIONS: &[Definition] = &[
    // These three have no negative patterns, so their false cases rest on inference.
    (&["Nat", "Nat"], "Bool", &["(f (+ n n 1) (+ n m))", "(f (+ m 2) (+ n m m))"]),
    (&["List", "Nat"], "Bool", &["(f (cons n (cons m l)) (+ n m))", "(f (cons n nil) (+ n 1))"]),
    (&["NatSet", "Nat"], "Bool", &["(f (union n m) (+ n 1))", "(f empty (+ m m))"]),
    (&["Nat", "Nat"], "Nat", &["(= (f n (+ n m)) 0)", "(= (f (+ n m) n) m)"]),
    (
        &["Nat", "Nat"],
        "Nat",
        &["(= (f n n) n)", "(= (f n (+ n m 1)) (+ n m 1))", "(= (f (+ n m) n) (+ n m))"],
    ),
    (&["Nat"], "Nat", &["(= (f 0) 0)", "(= (f (+ n n)) n)", "(= (f (+ n n 1)) n)"]),
    (
        &["List"],
        "Nat",
        &["(= (f nil) 0)", "(= (f (cons n nil)) n)", "(= (f (cons n (cons m l))) (+ n m))"],
    ),
    (&["NatSet"], "Nat", &["(= (f empty) 0)", "(= (f n) 1)", "(= (f (union n s)) 1)"]),
    (&["Nat", "Nat"], "Bool", &["(f (+ n m 1) n)", "(not (f n (+ n m)))"]),
    (&["Nat"], "Bool", &["(f (+ n n n))", "(not (f (+ n n n 1)))", "(not (f (+ n n n 2)))"]),
    (
        &["List"],
        "Bool",
        &[
            "(f (cons n (cons n l)))",
            "(not (f nil))",
            "(not (f (cons n nil)))",
            "(=> (distinct n m) (not (f (cons n (cons m l)))))",
        ],
    ),
    (
        &["NatSet"],
        "Bool",
        &[
            "(f (+ n n))",
            "(not (f (+ n n 1)))",
            "(not (f empty))",
            "(=> (and (not (subset n s)) (distinct s empty)) (not (f (union n s))))",
        ],
    ),
];

/// A leaf has no arguments.
#[derive(Clone)]
struct Term(&'static str, Vec<Term>);

/// A natural is its own singleton set.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Truth(bool),
    Set(BTreeSet<u64>),
    List(Vec<u64>),
}

type Table = BTreeMap<Vec<Value>, Value>;

impl Term {
    fn parse(text: &'static str) -> Self {
        let mut open = vec![Self("", Vec::new())];
        for word in text.split(' ') {
            open.push(Self(word.trim_matches(['(', ')']), Vec::new()));
            for _ in 0..word.matches(')').count() + usize::from(!word.starts_with('(')) {
                let closed = open.pop().unwrap();
                open.last_mut().unwrap().1.push(closed);
            }
        }
        open[0].1[0].clone()
    }

    fn leaves(&mut self) -> Vec<&mut &'static str> {
        match self {
            Self(leaf, arguments) if arguments.is_empty() => vec![leaf],
            Self(_, arguments) => arguments.iter_mut().flat_map(Self::leaves).collect(),
        }
    }

    fn value(&self, variables: &BTreeMap<&str, Value>) -> Value {
        use Value::{List, Set, Truth};
        let arguments = self.1.iter().map(|argument| argument.value(variables)).collect_vec();
        let number = |set: &BTreeSet<u64>| *set.iter().exactly_one().unwrap();
        match (self.0, &arguments[..]) {
            ("empty", _) => Set(BTreeSet::new()),
            ("nil", _) => List(Vec::new()),
            ("+", [Set(a), Set(b), rest @ ..]) => {
                let rest = rest.iter().map(|more| more.to_string().parse::<u64>().unwrap());
                Set([number(a) + number(b) + rest.sum::<u64>()].into())
            }
            ("union", [Set(a), Set(b)]) => Set(a | b),
            ("subset", [Set(a), Set(b)]) => Truth(a.is_subset(b)),
            ("cons", [Set(head), List(tail)]) => List([&[number(head)], &tail[..]].concat()),
            ("distinct", [a, b]) => Truth(a != b),
            ("not", [Truth(a)]) => Truth(!a),
            ("and", [Truth(a), Truth(b)]) => Truth(*a && *b),
            (leaf, _) => leaf.parse().map_or_else(|_| variables[leaf].clone(), |n| Set([n].into())),
        }
    }

    /// The arguments of `f` in this rule and its result there, unless a constraint fails.
    fn entry(&self, variables: &BTreeMap<&str, Value>) -> Option<(Vec<Value>, Value)> {
        let (call, result) = match (self.0, &self.1[..]) {
            ("=>", [constraint, rule]) => {
                return rule
                    .entry(variables)
                    .filter(|_| constraint.value(variables) == Value::Truth(true));
            }
            ("=", [call, right]) => (call, right.value(variables)),
            ("not", [call]) => (call, Value::Truth(false)),
            _ => (self, Value::Truth(true)),
        };
        Some((call.1.iter().map(|argument| argument.value(variables)).collect(), result))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.1[..] {
            [] => write!(out, "{}", self.0),
            arguments => write!(out, "({} {})", self.0, arguments.iter().format(" ")),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Truth(truth) => write!(out, "{truth}"),
            Self::Set(set) if set.len() == 1 => write!(out, "{}", set.iter().format("")),
            Self::Set(set) if set.is_empty() => write!(out, "empty"),
            Self::Set(set) => write!(out, "(union {})", set.iter().format(" ")),
            Self::List(list) => {
                let cells = list.iter().map(|head| format!("(cons {head} ")).join("");
                write!(out, "{cells}nil{}", ")".repeat(list.len()))
            }
        }
    }
}

/// Closed under taking parts, so a rule that covers one of these does so with these for its variables.
fn domain(sort: &str) -> Vec<Value> {
    let lists = |length| vec![0..3; length].into_iter().multi_cartesian_product();
    match sort {
        "Nat" => (0..7).map(|n| Value::Set([n].into())).collect(),
        "NatSet" => (0..4).powerset().map(|set| Value::Set(set.into_iter().collect())).collect(),
        _ => (0..3).flat_map(lists).map(Value::List).collect(),
    }
}

/// The function on small arguments, or `None` if the rules contradict each other or leave a gap there.
fn tabulate(sorts: &[&str], result: &str, rules: &[Term]) -> Option<Table> {
    let mut said = Table::new();
    for values in ["Nat", "Nat", "NatSet", "List"].map(domain).into_iter().multi_cartesian_product()
    {
        let variables = ["n", "m", "s", "l"].into_iter().zip(values).collect();
        for (arguments, value) in rules.iter().filter_map(|rule| rule.entry(&variables)) {
            if *said.entry(arguments).or_insert(value.clone()) != value {
                return None;
            }
        }
    }
    let is_false_elsewhere = result == "Bool" && rules.iter().all(|rule| rule.0 == "f");
    let entry = |arguments: Vec<Value>| {
        let value =
            said.get(&arguments).cloned().or(is_false_elsewhere.then_some(Value::Truth(false)));
        Some((arguments, value?))
    };
    sorts.iter().map(|sort| domain(sort)).multi_cartesian_product().map(entry).collect()
}

/// Drops a rule or a negative pattern, or changes a number in a right side or a pattern.
fn mutate(rules: &mut Vec<Term>, rng: &mut Rng) {
    let chosen = rng.usize(..rules.len());
    if rules.len() > 1 && rng.u8(..3) == 0 {
        rules.remove(chosen);
        return;
    }
    let rule = &mut rules[chosen];
    let is_number = |leaf: &str| ["n", "m", "0", "1", "2"].contains(&leaf);
    let mut known = vec!["0", "1", "2"];
    let call = if rule.0 == "=" { &mut rule.1[0] } else { rule.1.last_mut().unwrap() };
    known.extend(call.leaves().into_iter().map(|leaf| *leaf).filter(|leaf| is_number(leaf)));
    let mut leaves = match rule.0 {
        "=" => rule.1[1].leaves(),
        "=>" => rule.1[0].leaves(),
        _ => rule.leaves(),
    };
    leaves.retain(|leaf| is_number(leaf));
    if let Some(leaf) = rng.choice(leaves) {
        *leaf = rng.choice(known).unwrap();
    }
}

/// The solver must find the table's value, for arguments that it knows only by constraints.
fn check_answers(
    solver: &mut Solver,
    sorts: &[&str],
    table: &Table,
    rng: &mut Rng,
    definition: &str,
) {
    for (position, sort) in sorts.iter().enumerate() {
        solver.execute(&format!("(declare-const x{position} {sort})")).unwrap();
    }
    let call =
        format!("(f {})", (0..sorts.len()).map(|position| format!("x{position}")).format(" "));
    let pinned = |arguments: &[Value]| {
        let equations =
            arguments.iter().enumerate().map(|(at, value)| format!("(= x{at} {value})"));
        format!("(and true {})", equations.format(" "))
    };
    for _ in 0..8 {
        let entries = rng.choose_multiple(table, 3);
        let wanted = rng.choice(table.values()).unwrap();
        let among = format!("(or {})", entries.iter().map(|entry| pinned(entry.0)).format(" "));
        for (relation, equal) in [("=", true), ("distinct", false)] {
            let claim = format!("({relation} {call} {wanted})");
            let holds = entries.iter().any(|entry| (entry.1 == wanted) == equal);
            let expected = if holds { Answer::Sat } else { Answer::Unsat };
            let answer = solver.check_assuming(&[&among, &claim]).unwrap();
            assert_eq!(answer, expected, "{definition} {among} {claim}");
        }
    }
}

#[test]
fn a_mutant_is_refused_or_agrees_with_brute_force() {
    let mut rng = Rng::with_seed(6);
    let mut seen = BTreeSet::new();
    let (mut refused, mut admitted) = (0, 0);
    for round in 0..300 {
        let (sorts, result, texts) = DEFINITIONS[round % DEFINITIONS.len()];
        let mut rules = texts.iter().map(|text| Term::parse(text)).collect_vec();
        let changes = if round < DEFINITIONS.len() { 0 } else { rng.usize(1..=2) };
        (0..changes).for_each(|_| mutate(&mut rules, &mut rng));
        let parameters =
            sorts.iter().enumerate().map(|(at, sort)| format!("(p{at} {sort})")).join(" ");
        let laws = rules.iter().map(|rule| format!(":rule {rule}")).join(" ");
        let definition = format!("(define-fun f ({parameters}) {result} :vars {VARIABLES} {laws})");
        if !seen.insert(definition.clone()) {
            continue;
        }
        let mut solver = Solver::new();
        solver.execute(PRELUDE).unwrap();
        match (solver.execute(&definition), tabulate(sorts, result, &rules)) {
            (Ok(_), Some(table)) => {
                check_answers(&mut solver, sorts, &table, &mut rng, &definition);
                admitted += 1;
            }
            (Err(error), None) if changes > 0 && error.to_string().contains("f is refused") => {
                refused += 1
            }
            (Ok(_), None) => panic!("admitted, though broken: {definition}"),
            (Err(error), _) => panic!("{definition}: {error}"),
        }
    }
    assert!(refused > 50 && admitted > 40, "{refused} refused, {admitted} admitted");
}
