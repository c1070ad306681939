//! Random sequences of commands, bad ones among them, against a fresh process on what is in scope.

use fastrand::Rng;

use crate::support::{Dialogue, responses};

const PRELUDE: &str = "(declare-datatype List (par (T) ((nil) (cons (head T) (tail (List T))))))";
const SORTS: [&str; 4] = ["Bool", "Int", "(List Int)", "Nat"];

/// Each would change something if its first part counted.
const BAD: [&str; 8] = [
    "(assert (and false missing))",
    "(assert (! false :named n0) true)",
    "(assert (and (! false :named fresh) 1))",
    "(assert (and false 3x))",
    "(declare-datatypes ((Nat 0) (Other 0)) (((c0)) ((other (field Missing)))))",
    "(define-fun c1 () Bool (= (cons true nil) 1))",
    "(pop 1000)",
    "(check-sat-assuming (false 1))",
];

enum Item {
    /// The index of its sort, for the constant that is named after its place in the stack.
    Constant(usize),
    Naturals,
    Assertion {
        formula: String,
        is_named: bool,
    },
    Level,
}

#[derive(Default)]
struct Stack(Vec<Item>);

impl Stack {
    fn command(&self, place: usize) -> String {
        match &self.0[place] {
            Item::Constant(sort) => format!("(declare-const c{place} {})", SORTS[*sort]),
            Item::Naturals => "(include \"nat\")".to_owned(),
            Item::Assertion { formula, is_named: true } => {
                format!("(assert (! {formula} :named n{place}))")
            }
            Item::Assertion { formula, .. } => format!("(assert {formula})"),
            Item::Level => "(push 1)".to_owned(),
        }
    }

    /// The answer of a new process, without levels, and with only the named assertions that `keep` takes.
    fn fresh_answer(&self, assumption: &str, keep: impl Fn(usize) -> bool) -> String {
        let kept = (0..self.0.len()).filter(|&place| match self.0[place] {
            Item::Level => false,
            Item::Assertion { is_named: true, .. } => keep(place),
            _ => true,
        });
        let commands: String = kept.map(|place| self.command(place)).collect();
        responses(format!("{PRELUDE}{commands}(assert {assumption})(check-sat)"))
            .trim_end()
            .to_owned()
    }

    fn usable_sort(&self, random: &mut Rng) -> usize {
        random.usize(..3 + usize::from(self.0.iter().any(|item| matches!(item, Item::Naturals))))
    }

    fn term(&self, random: &mut Rng, sort: usize, depth: usize) -> String {
        let constants = self
            .0
            .iter()
            .enumerate()
            .filter(|(_, item)| matches!(item, Item::Constant(s) if *s == sort));
        let constant =
            random.choice(constants.collect::<Vec<_>>()).map(|(place, _)| format!("c{place}"));
        if depth == 0 || random.u8(..4) == 0 {
            let number = random.u8(..3);
            let literals = [
                (number > 0).to_string(),
                number.to_string(),
                "(as nil (List Int))".into(),
                format!("(as {number} Nat)"),
            ];
            return constant.filter(|_| random.u8(..5) > 0).unwrap_or(literals[sort].clone());
        }
        let any = self.usable_sort(random);
        let heads: &[(&str, &[usize])] = match sort {
            0 => &[
                ("=", &[any, any]),
                ("distinct", &[any, any]),
                ("or", &[0, 0]),
                ("not", &[0]),
                ("<", &[1, 1]),
            ],
            1 => &[("+", &[1, 1]), ("head", &[2]), ("ite", &[0, 1, 1])],
            2 => &[("cons", &[1, 2]), ("tail", &[2])],
            _ => &[("+", &[3, 3]), ("monus", &[3, 3])],
        };
        let (head, arguments) = heads[random.usize(..heads.len())];
        let arguments: Vec<_> =
            arguments.iter().map(|&sort| self.term(random, sort, depth - 1)).collect();
        format!("({head} {})", arguments.join(" "))
    }
}

struct Run {
    random: Rng,
    dialogue: Dialogue,
    stack: Stack,
    /// The numbers of `sat` and of `unsat` answers.
    answers: [usize; 2],
}

impl Run {
    fn succeed(&mut self, command: &str) {
        assert_eq!(self.dialogue.ask(command), "success", "{command}");
    }

    fn add(&mut self, item: Item) {
        self.stack.0.push(item);
        self.succeed(&self.stack.command(self.stack.0.len() - 1));
    }

    fn restart(&mut self, reset: &str) {
        self.stack.0.clear();
        for command in [reset, "(set-option :produce-unsat-cores true)", PRELUDE] {
            self.succeed(command);
        }
    }

    fn pop(&mut self) {
        let places = 0..self.stack.0.len();
        let levels: Vec<_> =
            places.filter(|&place| matches!(self.stack.0[place], Item::Level)).collect();
        let count = self.random.usize(1..=2).min(levels.len());
        self.stack.0.truncate(levels.get(levels.len() - count).copied().unwrap_or(usize::MAX));
        self.succeed(&format!("(pop {count})"));
    }

    fn check(&mut self) {
        let assumption = self.stack.term(&mut self.random, 0, 2);
        let answer = self.dialogue.ask(&format!("(check-sat-assuming ({assumption}))"));
        assert_eq!(answer, self.stack.fresh_answer(&assumption, |_| true));
        if answer == "sat" {
            assert_eq!(self.dialogue.ask(&format!("(eval {assumption})")), "true");
        } else {
            assert_eq!(answer, "unsat");
            let core = self.dialogue.ask("(get-unsat-core)");
            let in_core =
                |place| core.split(['(', ' ', ')']).any(|name| name == format!("n{place}"));
            let assumption = if core.contains(&assumption) { &assumption } else { "true" };
            assert_eq!(self.stack.fresh_answer(assumption, in_core), "unsat", "the core {core}");
        }
        self.answers[usize::from(answer == "unsat")] += 1;
    }

    fn step(&mut self) {
        match self.random.u8(..100) {
            0..20 => {
                let sort = self.stack.usable_sort(&mut self.random);
                self.add(Item::Constant(sort));
            }
            20..42 => {
                let (formula, is_named) =
                    (self.stack.term(&mut self.random, 0, 3), self.random.bool());
                self.add(Item::Assertion { formula, is_named });
            }
            42..46 => self.add(Item::Naturals),
            46..58 => self.add(Item::Level),
            58..68 => self.pop(),
            68..78 => {
                let bad = BAD[self.random.usize(..BAD.len())];
                assert!(self.dialogue.ask(bad).starts_with("(error \"line "), "{bad}");
            }
            78 => self.restart("(reset)"),
            79 => self.restart("(reset-assertions)"),
            _ => self.check(),
        }
    }
}

#[test]
fn each_answer_is_that_of_a_fresh_process_and_each_core_is_unsatisfiable() {
    let mut answers = [0; 2];
    for seed in 0..25 {
        println!("seed {seed}");
        let dialogue = Dialogue::start(&["--print-success"]);
        let mut run =
            Run { random: Rng::with_seed(seed), dialogue, stack: Stack::default(), answers };
        run.restart("(reset)");
        (0..80).for_each(|_| run.step());
        answers = run.answers;
    }
    assert!(answers.iter().all(|&count| count >= 50), "{answers:?}");
}
