//! Random theories: a few kinds of datatype stacked on each other, each spelled in a random way.

use fastrand::Rng;

#[derive(Clone)]
pub struct Operator {
    pub name: String,
    pub arguments: Vec<String>,
    pub result: String,
}

#[derive(Clone, Default)]
pub struct Theory {
    pub text: String,
    pub sorts: Vec<String>,
    /// Transitively closed, as (lower, upper).
    pub subsorts: Vec<(String, String)>,
    pub operators: Vec<Operator>,
    /// Some sort needs the paper's procedure in the default engine too.
    pub is_general: bool,
}

pub fn pick<'a, T>(rng: &mut Rng, options: &'a [T]) -> &'a T {
    &options[rng.usize(..options.len())]
}

impl Theory {
    pub fn random(rng: &mut Rng) -> Self {
        let mut theory = Self::default();
        theory.base(rng);
        for level in 0..rng.usize(1..=2) {
            let element = pick(rng, &theory.sorts).clone();
            let mut layer = Layer { theory: &mut theory, element, level, rng };
            match layer.rng.usize(..16) {
                0..=7 => layer.collection(),
                8 => layer.list(),
                9 => layer.compact_list(),
                10 => layer.pair(),
                11 => layer.tree_with_identity(),
                12 => layer.cipher(),
                13 => layer.nested(),
                14 => layer.two_collections(),
                _ => layer.absorbing(),
            }
        }
        theory
    }

    pub fn is_subsort(&self, lower: &str, upper: &str) -> bool {
        lower == upper || self.subsorts.iter().any(|(a, b)| a == lower && b == upper)
    }

    /// `ranks` reads `name: argument sorts -> result; ...`, and `subsorts` reads `lower < upper; ...`.
    pub fn add(&mut self, text: &str, ranks: &str, subsorts: &str) {
        self.text += &format!("{text}\n");
        for rank in ranks.split_terminator(';') {
            let (name, rank) = rank.split_once(':').unwrap();
            let (arguments, result) = rank.split_once("->").unwrap();
            let arguments = arguments.split_whitespace().map(str::to_owned).collect();
            let result = result.trim().to_owned();
            if result != "Bool" && !self.sorts.contains(&result) {
                self.sorts.push(result.clone());
            }
            self.operators.push(Operator { name: name.trim().to_owned(), arguments, result });
        }
        for pair in subsorts.split_terminator(';') {
            let (lower, upper) = pair.split_once('<').map(|(a, b)| (a.trim(), b.trim())).unwrap();
            let below: Vec<String> =
                self.sorts.iter().filter(|sort| self.is_subsort(sort, lower)).cloned().collect();
            self.subsorts.extend(below.into_iter().map(|sort| (sort, upper.to_owned())));
            if !self.sorts.iter().any(|sort| sort == upper) {
                self.sorts.push(upper.to_owned());
            }
            self.operators.push(Operator {
                name: format!("(_ is-sort {lower})"),
                arguments: vec![upper.to_owned()],
                result: "Bool".into(),
            });
        }
    }

    fn base(&mut self, rng: &mut Rng) {
        match rng.usize(..10) {
            0 | 1 => self.add(
                "(declare-datatype Colour ((red) (green) (blue)))
                 (define-fun next ((c Colour)) Colour :rule (= (next red) green) :rule (= (next green) blue) :rule (= (next blue) red))",
                "red: -> Colour; green: -> Colour; blue: -> Colour; next: Colour -> Colour",
                "",
            ),
            2 | 3 => self.add(
                "(declare-datatype Nat ((zero) (one) (plus (_ Nat) (_ Nat) :assoc :comm :identity zero)))
                 (define-fun most ((n Nat) (m Nat)) Nat :comm :rule (= (most n (plus n m)) (plus n m)))
                 (define-fun half ((n Nat)) Nat :rule (= (half (plus n n)) n) :rule (= (half (plus n n one)) n))
                 (define-fun above ((n Nat) (m Nat)) Bool :rule (above (plus n m one) n))
                 (define-fun coins ((n Nat)) Bool :vars ((m Nat)) :rule (coins (plus n n m m m)))",
                "zero: -> Nat; one: -> Nat; plus: Nat Nat -> Nat; most: Nat Nat -> Nat; half: Nat -> Nat;
                 above: Nat Nat -> Bool; coins: Nat -> Bool",
                "",
            ),
            4 => self.add(
                "(declare-datatype Peano ((z) (s (p Peano))))",
                "z: -> Peano; s: Peano -> Peano; p: Peano -> Peano; (_ is s): Peano -> Bool",
                "",
            ),
            5 => self.add("", "0: -> Int; 1: -> Int; +: Int Int -> Int; <: Int Int -> Bool", ""),
            6 => self.add(
                "(declare-datatypes ((Pos 0) (Count 0)) (((unit) (add (_ Pos) (_ Pos) :assoc :comm)) ((nought) :subsorts (Pos))))
                 (define-fun add ((n Count) (m Count)) Count :assoc :comm :rule (= (add n nought) n))
                 (define-fun less ((n Count) (m Count)) Bool :vars ((q Pos)) :rule (less n (add n q)))",
                "unit: -> Pos; nought: -> Count; add: Pos Pos -> Pos; add: Count Count -> Count; less: Count Count -> Bool",
                "Pos < Count",
            ),
            7 => self.add(
                "(declare-datatype Clock ((noon) (tick (_ Clock)) :vars ((c Clock)) :rule (= (tick (tick (tick c))) c)))",
                "noon: -> Clock; tick: Clock -> Clock",
                "",
            ),
            8 => {
                self.is_general = true;
                self.add(
                    "(declare-datatype Nat ((zero) (one) (plus (_ Nat) (_ Nat) :assoc :comm :identity zero)))
                     (declare-datatype Signed ((diff (_ Nat) (_ Nat)) :vars ((n Nat) (m Nat) (w Nat))
                       :rule (= (diff (plus n w) (plus m w)) (diff n m))))",
                    "zero: -> Nat; one: -> Nat; plus: Nat Nat -> Nat; diff: Nat Nat -> Signed",
                    "",
                );
            }
            _ => {
                self.is_general = true;
                self.add(
                    "(declare-datatypes ((Even 0) (Odd 0) (Whole 0)) (((o) (up (_ Odd))) ((up (_ Even))) (:subsorts (Even Odd))))",
                    "o: -> Even; up: Odd -> Even; up: Even -> Odd",
                    "Even < Whole; Odd < Whole",
                );
            }
        }
    }
}

/// One datatype over `element`. In its texts, `E` is that sort and `#` makes a name unique.
struct Layer<'a> {
    theory: &'a mut Theory,
    element: String,
    level: usize,
    rng: &'a mut Rng,
}

impl Layer<'_> {
    fn add(&mut self, text: &str, ranks: &str, subsorts: &str) {
        let fill =
            |text: &str| text.replace('E', &self.element).replace('#', &self.level.to_string());
        self.theory.add(&fill(text), &fill(ranks), &fill(subsorts));
    }

    fn collection(&mut self) {
        let is_wrapped = self.element == "Int" || self.rng.bool();
        let laws = *pick(self.rng, &["bag", "bag", "idem", "idem rule", "idem extended", "parity"]);
        let identity =
            *pick(self.rng, &["attribute", "rule", if laws == "parity" { "rule" } else { "none" }]);
        let mut attributes = if laws == "idem" { ":idem" } else { "" }.to_owned();
        let mut rules = match laws {
            "idem rule" => ":rule (= (join# a a) a)",
            "idem extended" => ":rule (= (join# a a b) (join# a b)) :rule (= (join# b b) b)",
            "parity" => ":rule (= (join# a a) none#)",
            _ => "",
        }
        .to_owned();
        match identity {
            "attribute" => attributes += " :identity none#",
            "rule" => rules += " :rule (= (join# none# a) a)",
            _ => {}
        }
        let (none, none_rank) =
            if identity == "none" { ("", "") } else { ("(none#)", "none#: -> C#;") };
        let (wrap, below) =
            if is_wrapped { ("(just# (item# E))", "") } else { ("", ":subsorts (E)") };
        self.add(
            &format!(
                "(declare-datatype C# ({none} {wrap} (join# (_ C#) (_ C#) :assoc :comm {attributes}) {below} :vars ((a C#) (b C#)) {rules}))"
            ),
            &format!(
                "{none_rank} join#: C# C# -> C#; join#: C# C# -> C#{}",
                if is_wrapped { "; just#: E -> C#; item#: C# -> E; (_ is just#): C# -> Bool" } else { "" }
            ),
            if is_wrapped { "" } else { "E < C#" },
        );
        if laws != "parity" {
            self.predicates(if is_wrapped { ["(just# x)", "(just# y)"] } else { ["x", "y"] });
        }
    }

    fn predicates(&mut self, [x, y]: [&str; 2]) {
        let patterns = [
            ("E C#", format!("x (join# {x} a)")),
            ("C# C#", "a (join# a b)".to_owned()),
            ("C# C#", format!("(join# {x} a) (join# {x} b)")),
            ("C#", format!("(join# {x} {x} a)")),
            ("C#", format!("(join# {x} {y})")),
            ("C#", "(join# a a)".to_owned()),
            ("C# C# C#", "a b (join# a b)".to_owned()),
            ("C# C#", "(join# a b) (join# a c)".to_owned()),
        ];
        for name in ["first#", "second#"] {
            let (sorts, pattern) = pick(self.rng, &patterns);
            let parameters: String =
                sorts.split(' ').enumerate().map(|(at, sort)| format!("(v{at} {sort})")).collect();
            self.add(
                &format!("(define-fun {name} ({parameters}) Bool :vars ((x E) (y E) (a C#) (b C#) (c C#)) :rule ({name} {pattern}))"),
                &format!("{name}: {sorts} -> Bool"),
                "",
            );
        }
    }

    fn list(&mut self) {
        self.add(
            "(declare-datatypes ((Ne# 0) (L# 0)) (((cons# (head# E) (tail# L#))) ((nil#) :subsorts (Ne#))))
             (define-fun swap# ((l L#)) L# :vars ((x E) (y E)) :rule (= (swap# nil#) nil#)
               :rule (= (swap# (cons# x nil#)) (cons# x nil#)) :rule (= (swap# (cons# x (cons# y l))) (cons# y (cons# x l))))
             (define-fun stutters# ((l L#)) Bool :vars ((x E)) :rule (stutters# (cons# x (cons# x l))))",
            "nil#: -> L#; cons#: E L# -> Ne#; head#: L# -> E; tail#: L# -> L#; swap#: L# -> L#; stutters#: L# -> Bool",
            "Ne# < L#",
        );
    }

    fn compact_list(&mut self) {
        self.add(
            "(declare-datatype R# ((end#) (then# (_ E) (_ R#)) :vars ((x E) (r R#)) :rule (= (then# x (then# x r)) (then# x r))))
             (define-fun opens# ((x E) (r R#)) Bool :rule (opens# x (then# x r)))",
            "end#: -> R#; then#: E R# -> R#; opens#: E R# -> Bool",
            "",
        );
    }

    fn pair(&mut self) {
        self.add(
            "(declare-datatype P# ((pair# (_ E) (_ E) :comm)))
             (define-fun holds# ((x E) (q P#)) Bool :vars ((y E)) :rule (holds# x (pair# x y)))",
            "pair#: E E -> P#; holds#: E P# -> Bool",
            "",
        );
    }

    fn tree_with_identity(&mut self) {
        let axioms = pick(
            self.rng,
            &[
                ":identity",
                ":comm :identity",
                ":left-identity",
                ":right-identity",
                ":comm :idem :identity",
            ],
        );
        self.add(
            &format!(
                "(declare-datatype T# ((hole#) (leaf# (label# E)) (fork# (_ T#) (_ T#) {axioms} hole#)))
                 (define-fun near# ((x E) (t T#)) Bool :rule (near# x (fork# (leaf# x) t)))"
            ),
            "hole#: -> T#; leaf#: E -> T#; fork#: T# T# -> T#; label#: T# -> E; near#: E T# -> Bool",
            "",
        );
    }

    fn cipher(&mut self) {
        self.add(
            "(declare-datatype M# ((plain# (text# E)) (lock# (_ M#) (_ E)) (open# (_ M#) (_ E)) :vars ((m M#) (k E))
               :rule (= (open# (lock# m k) k) m) :rule (= (lock# (open# m k) k) m)))",
            "plain#: E -> M#; lock#: M# E -> M#; open#: M# E -> M#; text#: M# -> E",
            "",
        );
    }

    fn nested(&mut self) {
        let laws = pick(self.rng, &["", ":idem"]);
        self.add(
            &format!(
                "(declare-datatypes ((N# 0) (F# 0)) (((tip# (tag# E)) (node# (kids# F#)))
                   ((bare#) (beside# (_ F#) (_ F#) :assoc :comm {laws} :identity bare#) :subsorts (N#))))"
            ),
            "tip#: E -> N#; node#: F# -> N#; bare#: -> F#; beside#: F# F# -> F#; kids#: N# -> F#",
            "N# < F#",
        );
    }

    /// A set and a bag over one sort of elements, under a sort that holds both.
    fn two_collections(&mut self) {
        self.add(
            "(declare-datatype W# ((wrap# (inner# E))))
             (declare-datatype S# ((void#) (cup# (_ S#) (_ S#) :assoc :comm :idem :identity void#) :subsorts (W#)))
             (declare-datatype B# ((sum# (_ B#) (_ B#) :assoc :comm) :subsorts (W#)))
             (declare-datatype A# ((other#) :subsorts (S# B#)))",
            "wrap#: E -> W#; void#: -> S#; cup#: S# S# -> S#; sum#: B# B# -> B#; other#: -> A#; inner#: A# -> E",
            "W# < S#; W# < B#; S# < A#; B# < A#",
        );
    }

    fn absorbing(&mut self) {
        self.theory.is_general = true;
        self.add(
            "(declare-datatype G# ((top#) (atom# (core# E)) (meet# (_ G#) (_ G#) :assoc :comm)
               :vars ((g G#)) :rule (= (meet# g top#) top#)))",
            "top#: -> G#; atom#: E -> G#; meet#: G# G# -> G#; core#: G# -> E",
            "",
        );
    }
}
