//! One declaration in the making. The grammar only tries to make it acceptable: the solver's checks
//! decide, and what they accept is held to its laws.

use fastrand::Rng;

use super::feature::Feature;
use super::signature::{
    Axioms, BOOL, INT, Kind, Law, Operator, Role, Signature, Sort, Variable, apply, chance, choose,
    choose_recent,
};
use super::terms::{Place, Terms};

pub struct Draft<'a> {
    pub rng: &'a mut Rng,
    /// As it will be if the declaration is accepted.
    pub signature: Signature,
    /// The commands for the solver under test.
    pub declared: String,
    /// The commands for the oracle, which also define what is open.
    pub planted: String,
    pub features: Vec<Feature>,
    /// Those of the rule that is being made.
    pub variables: Vec<Variable>,
}

impl<'a> Draft<'a> {
    pub fn new(rng: &'a mut Rng, signature: Signature) -> Self {
        let (declared, planted) = Default::default();
        Self { rng, signature, declared, planted, features: Vec::new(), variables: Vec::new() }
    }

    pub fn chance(&mut self, percent: u32) -> bool {
        chance(self.rng, percent)
    }

    pub fn emit(&mut self, command: &str) {
        self.emit_each(command, command);
    }

    pub fn emit_each(&mut self, declared: &str, planted: &str) {
        self.declared += &format!("{declared}\n");
        self.planted += &format!("{planted}\n");
    }

    pub fn built_ins(&mut self) {
        let signature = &mut self.signature;
        signature.add_sort("Bool".into(), Kind::BuiltIn, &[]);
        signature.add_sort("Int".into(), Kind::BuiltIn, &[]);
        for (name, sort) in [("true", BOOL), ("false", BOOL), ("0", INT), ("1", INT), ("5", INT)] {
            signature.add(name, &[], sort, Role::Literal);
        }
        for (name, result) in [("+", INT), ("-", INT), ("<", BOOL)] {
            signature.add(name, &[INT, INT], result, Role::Computed);
        }
        for (name, operator) in [("over0?", "div"), ("modulo0?", "mod")] {
            let head = format!("(define-fun {name} ((n Int)) Int");
            let open = self.rng.choice(["7", "n", "(- 3 n)"]).unwrap();
            self.emit_each(&format!("{head} ({operator} n 0))"), &format!("{head} {open})"));
            self.signature.add(name, &[INT], INT, Role::Computed);
        }
        self.emit("(define-fun halved ((n Int)) Int (div n 2))");
        self.signature.add("halved", &[INT], INT, Role::Computed);
    }

    pub fn uninterpreted_sort(&mut self) {
        let size = self.rng.choice([1, 1, 1, 2, 3]).unwrap();
        let name = self.signature.fresh("U") + "?";
        let sort = self.signature.add_sort(name.clone(), Kind::Uninterpreted(size), &[]);
        let (mut constants, mut constructors) = (String::new(), String::new());
        for _ in 0..size {
            let element = self.signature.fresh("e") + "?";
            constants += &format!("(declare-const {element} {name})");
            constructors += &format!("({element})");
            self.signature.add(&element, &[], sort, Role::Element);
        }
        self.emit_each(
            &format!("(declare-sort {name} 0){constants}"),
            &format!("(declare-datatype {name} ({constructors}))"),
        );
        self.features.push(Feature::Uninterpreted);
    }

    pub fn array_sort(&mut self) {
        let (index, element) = (self.any_sort(), self.any_sort());
        let signature = &mut self.signature;
        // The equality of arrays can turn on the size of an uninterpreted sort.
        let name = signature.fresh("A") + if signature.has_uninterpreted_sort() { "?" } else { "" };
        let sort = signature.add_sort(name.clone(), Kind::Array, &[]);
        signature.add(&format!("(as const {name})"), &[element], sort, Role::Element);
        signature.add("store", &[sort, index, element], sort, Role::Element);
        signature.add("select", &[sort, index], element, Role::Free);
        let array = apply("Array", &[signature.name(index), signature.name(element)]);
        self.emit(&format!("(define-sort {name} () {array})"));
    }

    pub fn uninterpreted_function(&mut self) -> Option<()> {
        let (from, to) = (self.any_sort(), self.any_sort());
        let (name, parameter) = (self.signature.fresh("g") + "?", [self.fresh_variable(from)]);
        let body = self.term(Place::Formula, &parameter, to, 2)?;
        let (binders, result) = (self.signature.binders(&parameter), self.signature.name(to));
        self.emit_each(
            &format!("(declare-fun {name} ({}) {result})", self.signature.name(from)),
            &format!("(define-fun {name} {binders} {result} {body})"),
        );
        self.signature.add(&name, &[from], to, Role::Free);
        Some(())
    }

    pub fn any_sort(&mut self) -> Sort {
        choose_recent(self.rng, self.signature.usable_sorts()).unwrap()
    }

    pub fn term(
        &mut self,
        place: Place,
        variables: &[Variable],
        sort: Sort,
        depth: usize,
    ) -> Option<String> {
        Terms { signature: &self.signature, place, variables }.term(self.rng, sort, depth)
    }

    pub fn fresh_variable(&mut self, sort: Sort) -> Variable {
        self.variables.push((self.signature.fresh("v"), sort));
        self.variables[self.variables.len() - 1].clone()
    }

    /// Variables repeat often, and some have a narrower sort than they need.
    pub fn pattern(&mut self, sort: Sort, depth: usize) -> String {
        self.pattern_without(sort, depth, false)
    }

    pub fn summand(&mut self, sort: Sort, depth: usize) -> String {
        self.pattern_without(sort, depth, true)
    }

    fn pattern_without(&mut self, sort: Sort, depth: usize, bars_sums: bool) -> String {
        if depth > 0 && self.chance(75) {
            let has_functions = self.chance(15);
            let options = self.signature.operators.iter().filter(|o| {
                let is_admitted = Place::Pattern.admits(o.role);
                let is_wanted =
                    (has_functions || o.role != Role::Pure) && !(bars_sums && o.is_sum());
                is_admitted && is_wanted && self.signature.fits(o.result, sort)
            });
            // A sum has the patterns that are hardest to reason about.
            let weighted = options.flat_map(|o| vec![o; if o.is_sum() { 3 } else { 1 }]);
            if let Some(operator) = choose(self.rng, weighted).cloned() {
                return self.pattern_under(&operator, depth - 1);
            }
        }
        let earlier = self.variables.iter().filter(|(_, own)| self.signature.fits(*own, sort));
        match choose(self.rng, earlier).cloned() {
            Some((name, _)) if self.chance(40) => name,
            _ => {
                let narrower = *choose(self.rng, &self.signature.sorts[sort].below).unwrap();
                let sort = if self.chance(40) { narrower } else { sort };
                self.fresh_variable(sort).0
            }
        }
    }

    /// A sum gets at most two unknown summands: with more, narrowing often takes seconds to give up.
    pub fn pattern_under(&mut self, operator: &Operator, depth: usize) -> String {
        let argument = |&sort: &Sort| self.pattern_without(sort, depth, operator.is_sum());
        let mut arguments: Vec<String> = operator.arguments.iter().map(argument).collect();
        if operator.is_sum() && self.chance(25) {
            arguments.extend(self.term(Place::Constructors, &[], operator.arguments[1], 0));
        }
        apply(&operator.name, &arguments)
    }

    /// Records `formula` as a law, over those of `self.variables` that it has.
    pub fn law(&mut self, formula: String) -> Law {
        let occurring = self.variables.iter().filter(|(name, _)| formula.contains(name));
        let law = Law { variables: occurring.cloned().collect(), formula };
        self.signature.laws.push(law.clone());
        law
    }

    /// The `:vars` and `:rule` attributes that state `rules`.
    pub fn attributes(&self, rules: &[Law]) -> String {
        let mut variables: Vec<_> = rules.iter().flat_map(|rule| rule.variables.clone()).collect();
        variables.sort();
        variables.dedup();
        let binders = format!(" :vars {}", self.signature.binders(&variables));
        let rules = rules.iter().map(|rule| format!("\n  :rule {}", rule.formula));
        (!variables.is_empty()).then_some(binders).into_iter().chain(rules).collect()
    }

    /// Random axioms, short of associativity, that suit a rank with two arguments.
    pub fn axioms(&mut self, name: &str, arguments: [Sort; 2], result: Sort) -> Axioms {
        let is_commutative = arguments[0] == arguments[1] && self.chance(40);
        let collapses = arguments.map(|argument| self.signature.fits(argument, result));
        let sides = [
            (":identity", 0, collapses == [true; 2]),
            (":left-identity", 0, collapses[1] && !is_commutative),
            (":right-identity", 1, collapses[0] && !is_commutative),
        ];
        let side = choose(self.rng, sides.iter().filter(|side| side.2)).filter(|_| self.chance(90));
        let identity = side.and_then(|&(side, at, _)| {
            let term = (0..3)
                .filter_map(|_| self.identity(arguments[at]))
                .find(|term| !term.contains(name))?;
            // As a literal it turns up in values and formulas, which random terms would seldom equal.
            self.signature.add(&term, &[], arguments[at], Role::Literal);
            Some((side, term))
        });
        Axioms { is_commutative, identity, ..Axioms::default() }
    }

    fn identity(&mut self, sort: Sort) -> Option<String> {
        let sums = self
            .signature
            .constructors()
            .filter(|o| o.is_sum() && self.signature.fits(o.result, sort));
        let (depth, count) = (self.rng.usize(..2), self.rng.usize(2..=4));
        let Some(sum) = choose(self.rng, sums).cloned().filter(|_| self.chance(80)) else {
            return self.term(Place::Constructors, &[], sort, depth);
        };
        let summands = (0..count).map(|at| {
            let mut term = || self.term(Place::Constructors, &[], sum.arguments[at.min(1)], 0);
            (0..2).map(|_| term()).find(|term| *term != sum.axioms.unit).unwrap_or_else(term)
        });
        let mut summands = summands.collect::<Option<Vec<_>>>()?;
        // A numeral, as it were: copies of one generator.
        if let Some(generator) =
            summands.iter().find(|&term| Some(term) != sum.axioms.unit.as_ref())
            && self.rng.bool()
        {
            summands = vec![generator.clone(); count];
        }
        // The axioms of the sum make this spelling canonical. If only a rule does, it is refused.
        let percent = if sum.axioms.identity.is_some() { 65 } else { 5 };
        summands.extend(sum.axioms.unit.filter(|_| self.chance(percent)));
        Some(apply(&sum.name, &summands))
    }

    pub fn state_axioms(&mut self, operator: &Operator) {
        let Operator { name: f, arguments, result, axioms, .. } = operator;
        let &[left, right] = &arguments[..] else { return };
        let [x, y] = [left, right].map(|sort| self.fresh_variable(sort).0);
        if axioms.is_commutative && left == right {
            self.law(format!("(= ({f} {x} {y}) ({f} {y} {x}))"));
            self.features.push(if operator.is_sum() { Feature::Sum } else { Feature::Commutative });
        }
        if axioms.is_associative && left == right && self.signature.fits(*result, left) {
            let z = self.fresh_variable(left).0;
            self.law(format!("(= ({f} ({f} {x} {y}) {z}) ({f} {x} ({f} {y} {z})))"));
        }
        let Some((side, unit)) = &axioms.identity else { return };
        let is_two_sided = *side == ":identity";
        self.features.push(if is_two_sided {
            Feature::Identity
        } else {
            Feature::OneSidedIdentity
        });
        if unit.starts_with('(') && !unit.starts_with("(as") {
            self.features.push(Feature::CompoundIdentity);
        }
        if *side != ":right-identity" {
            self.law(format!("(= ({f} {unit} {y}) {y})"));
        }
        if *side != ":left-identity" {
            self.law(format!("(= ({f} {x} {unit}) {x})"));
        }
    }
}
