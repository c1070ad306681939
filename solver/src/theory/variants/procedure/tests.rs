//! Random conjunctions, judged by evaluation on small values.

use fastrand::Rng;
use varsmt_smtlib_frontend::{Command, Environment, Reader, print};
use varsmt_theories::{
    Algebra, SortClass, SortId, Substitution, SymbolId, SymbolKind, TermId, library,
};

use super::{Verdict, decide};

const GROUP: &str = "(declare-datatype G ((o) (a) (b) (neg (_ G)) (add (_ G) (_ G) :assoc :comm)
    :vars ((x G) (y G)) :rule (= (add x o) x) :rule (= (add x (neg x)) o) :rule (= (neg (neg x)) x)
    :rule (= (neg o) o) :rule (= (add (neg x) (neg y)) (neg (add x y)))
    :rule (= (add (neg (add x y)) y) (neg x)) :rule (= (neg (add (neg x) y)) (add x (neg y)))))";

/// Each with the sorts of the variables that its literals may have.
const THEORIES: &[(&str, &str)] = &[
    ("(include \"nat-order\")", "Nat Nat Nat"),
    ("(include \"natset-preds\")", "Nat Nat NatSet NatSet"),
    ("(include \"natbag\")", "Nat Nat NatBag NatBag"),
    ("(include \"natlist\")", "Peano NzPeano List NeList"),
    ("(include \"offset\")", "Offset Offset Upward Origin"),
    ("(include \"finite\")", "Colour Colour Pair Palette"),
    ("(include \"xor\")", "Atom Atom Bits Bits"),
    ("(include \"message\")", "Msg Msg Msg"),
    ("(include \"set\") (assert (has (just true) false))", "Bool (FinSet|Bool) (FinSet|Bool)"),
    (GROUP, "G G G"),
    (
        "(declare-datatype T ((e) (a) (add (_ T) (_ T) :assoc :comm :identity e)
           :rule (= (add a a a a a) e)))",
        "T T T T",
    ),
    (
        "(declare-datatype T ((e) (z) (a) (b) (mul (_ T) (_ T) :assoc :comm :identity e)
           :vars ((x T)) :rule (= (mul x z) z)))",
        "T T T",
    ),
    (
        "(declare-datatype T ((e) (a) (b) (add (_ T) (_ T) :assoc :comm :identity e)
           :vars ((x T)) :rule (= (add x x x) e)))",
        "T T T",
    ),
    (
        "(declare-datatypes ((Even 0) (Odd 0) (N 0))
           (((z) (s (_ Odd))) ((s (_ Even))) ((s (_ N)) :subsorts (Even Odd))))",
        "N N Even Odd",
    ),
    (
        "(declare-datatypes ((Pos 0) (Count 0))
           (((unit) (add (_ Pos) (_ Pos) :assoc :comm)) ((nought) :subsorts (Pos))))
         (define-fun add ((n Count) (m Count)) Count :assoc :comm :rule (= (add n nought) n))",
        "Count Count Pos",
    ),
    (
        "(include \"nat-order\")
         (define-fun larger ((n Nat) (m Nat)) Nat :rule (= (larger n m) (ite (> n m) n m)))",
        "Nat Nat Nat",
    ),
];

#[derive(Default)]
struct Problems {
    algebra: Algebra,
    environment: Environment,
    included: Vec<String>,
    variables: Vec<TermId>,
}

impl Problems {
    /// Returns the asserted formulas.
    fn load(&mut self, text: &str) -> Vec<TermId> {
        let (mut reader, mut asserted) = (Reader::of(text.as_bytes()), Vec::new());
        while let Some(tree) = reader.next_command() {
            match self.environment.command(&mut self.algebra, &tree.unwrap()).unwrap() {
                Command::Include(name) if !self.included.contains(&name) => {
                    self.load(library::find(&name).unwrap().text);
                    self.included.push(name);
                }
                Command::Assert { formula, .. } => asserted.push(formula.term),
                _ => {}
            }
        }
        asserted
    }

    /// `sorts` is a list, with `|` for a space inside a sort.
    fn new(theory: &str, sorts: &str) -> Self {
        let mut problems = Self { environment: Environment::new(), ..Self::default() };
        problems.load(theory);
        let bind = |(index, sort): (usize, &str)| format!("(x{index} {})", sort.replace('|', " "));
        let bound: String = sorts.split(' ').enumerate().map(bind).collect();
        let first = sorts.split(' ').next().unwrap();
        let binder = format!("(declare-fun p ({first}) Bool) (assert (forall ({bound}) (p x0)))");
        let formula = problems.load(&binder)[0];
        problems.variables = problems.algebra.quantifier(formula).1.to_vec();
        problems
    }

    fn application(&mut self, kind: SymbolKind, depth: u32, rng: &mut Rng) -> Option<TermId> {
        let is_wanted = |&symbol: &SymbolId| {
            let symbol = self.algebra.signature.symbol(symbol);
            symbol.kind == kind && (symbol.arity() == 0) == (depth == 0)
        };
        let symbol =
            rng.choice(self.algebra.signature.symbols().filter(is_wanted).collect::<Vec<_>>())?;
        let sorts = rng.choice(&self.algebra.signature.symbol(symbol).ranks)?.arguments.clone();
        let arguments: Vec<TermId> =
            sorts.into_iter().map(|sort| self.term(sort, depth - 1, rng)).collect();
        Some(self.algebra.apply(symbol, &arguments))
    }

    fn term(&mut self, sort: SortId, depth: u32, rng: &mut Rng) -> TermId {
        loop {
            let candidate = match rng.u32(..=depth) {
                0 if rng.u8(..4) > 0 => rng.choice(self.variables.iter().copied()),
                depth => self.application(SymbolKind::Operator, depth, rng),
            };
            let fits = |&term: &TermId| {
                self.algebra.signature.is_subsort(self.algebra.sort_of(term), sort)
            };
            if let Some(term) = candidate.filter(fits) {
                return term;
            }
        }
    }

    fn literal(&mut self, rng: &mut Rng) -> TermId {
        let sort = self.algebra.sort_of(*rng.choice(&self.variables).unwrap());
        let term = self.term(sort, 2, rng);
        let special = match rng.u8(..6) {
            0 | 1 => self.application(SymbolKind::Predicate, 2, rng),
            2 if self.algebra.signature.sort(sort).class == SortClass::Datatype => {
                let subsort = rng.choice(self.algebra.signature.sort(sort).subsorts.clone());
                subsort.map(|subsort| self.algebra.is_sort(subsort, term))
            }
            _ => None,
        };
        let other = self.term(sort, 2, rng);
        let atom = special.unwrap_or_else(|| self.algebra.equal(term, other));
        let literal = if rng.bool() { atom } else { self.algebra.not(atom) };
        if self.algebra.is_ground(literal) { self.literal(rng) } else { literal }
    }

    fn holds(&mut self, literals: &[TermId], values: &Substitution) -> bool {
        literals.iter().all(|&literal| {
            let instance = self.algebra.substitute(literal, values);
            self.algebra.evaluate(instance) == Ok(TermId::TRUE)
        })
    }

    fn has_small_model(&mut self, literals: &[TermId], values: &mut Substitution) -> bool {
        let variables = self.algebra.variables(literals);
        let Some(&variable) = variables.get(values.len()) else {
            return self.holds(literals, values);
        };
        (0..24 / variables.len()).any(|index| {
            self.algebra.nth_value(self.algebra.sort_of(variable), index).unwrap().is_some_and(
                |value| {
                    values.insert(variable, value);
                    let found = self.has_small_model(literals, values);
                    values.pop();
                    found
                },
            )
        })
    }

    /// Whether the literals are satisfiable, unless that takes too long to tell.
    fn checked_answer(&mut self, literals: &[TermId]) -> Option<bool> {
        let text = print::list(literals.iter().map(|&l| print::term(&self.algebra, l))).to_string();
        let verdict = self.algebra.within_steps(3_000_000, |algebra| decide(algebra, literals, 2));
        match verdict.unwrap_or_else(|stop| panic!("{stop}: {text}"))? {
            Verdict::Sat(model) => {
                assert!(self.holds(literals, &model), "{text}");
                Some(true)
            }
            Verdict::Open(..) => None,
            Verdict::Unsat(positions) => {
                let core: Vec<TermId> =
                    positions.iter().map(|&position| literals[position]).collect();
                assert!(
                    !self.has_small_model(&core, &mut Substitution::default()),
                    "{positions:?} of {text}"
                );
                Some(false)
            }
        }
    }
}

#[test]
fn models_hold_and_conflicts_have_no_small_model() {
    const ROUNDS: u64 = 250;
    for (theory, sorts) in THEORIES {
        let mut problems = Problems::new(theory, sorts);
        let answers: Vec<Option<bool>> = (0..ROUNDS)
            .map(|seed| {
                let mut rng = Rng::with_seed(seed);
                let literals: Vec<TermId> =
                    (0..rng.u8(1..7)).map(|_| problems.literal(&mut rng)).collect();
                problems.checked_answer(&literals)
            })
            .collect();
        let count = |answer| answers.iter().filter(|&&given| given == answer).count() as u64;
        assert_eq!(count(None), 0, "{theory}");
        assert!(count(Some(true)).min(count(Some(false))) >= ROUNDS / 10, "{theory}");
    }
}

#[test]
fn a_conflict_leaves_out_the_literals_that_it_does_not_need() {
    let mut problems = Problems::new("(include \"nat-order\")", "Nat");
    let formula = problems.load(
        "(assert (forall ((x Nat) (y Nat) (z Nat) (w Nat))
           (and (> w z) (not (> x y)) (distinct (max z x) 5) (not (> y x)) (distinct x y))))",
    )[0];
    let literals = problems.algebra.copy_arguments(problems.algebra.quantifier(formula).0);
    let verdict = decide(&mut problems.algebra, &literals, 2);
    assert!(matches!(&verdict, Ok(Verdict::Unsat(core)) if core == &[1, 3, 4]), "{verdict:?}");
}

#[test]
fn problems_that_enumeration_of_unifiers_would_not_finish() {
    let huge = "1000000000000000000000000000000";
    let order = "(include \"nat-order\")";
    for (theory, sort, conjuncts, expected) in [
        (order, "Nat", format!("(= (monus x {huge}) 0) (> x {huge})"), false),
        (order, "Nat", format!("(= (+ x y) {huge}) (distinct x 0) (distinct y 0)"), true),
        (GROUP, "G", "(= (add x x x) (add y y y)) (distinct x y)".into(), false),
        (GROUP, "G", "(= (add x x y y y) (add z z z z a)) (distinct x z)".into(), true),
        (GROUP, "G", "(= (add x x) (add y y a)) (distinct x z)".into(), false),
    ] {
        let mut problems = Problems::new(theory, sort);
        let bound = format!("((x {sort}) (y {sort}) (z {sort}))");
        let formula = problems.load(&format!("(assert (forall {bound} (and {conjuncts})))"))[0];
        let literals = problems.algebra.copy_arguments(problems.algebra.quantifier(formula).0);
        assert_eq!(problems.checked_answer(&literals), Some(expected), "{conjuncts}");
    }
}
