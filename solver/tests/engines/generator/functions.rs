//! The grammar of functions and predicates.

use super::draft::Draft;
use super::feature::Feature;
use super::signature::{
    Axioms, BOOL, INT, Law, Operator, Repetition, Role, Sort, apply, chance, choose, choose_recent,
};
use super::terms::{Place, Terms};

/// The names of functions begin with this, so a normal form that has it is stuck.
pub const FUNCTION: &str = "fn";

impl Draft<'_> {
    pub fn define(&mut self, operator: Operator, rules: &[Law]) {
        let parameters: Vec<_> =
            operator.arguments.iter().map(|&s| self.fresh_variable(s)).collect();
        self.emit(&format!(
            "(define-fun {} {} {}{}{})",
            operator.name,
            self.signature.binders(&parameters),
            self.signature.name(operator.result),
            operator.axioms.attributes(),
            self.attributes(rules)
        ));
        self.state_axioms(&operator);
        self.signature.operators.push(operator);
    }

    pub fn define_predicate(&mut self, name: String, arguments: &[Sort], rules: &[Law]) {
        let (arguments, axioms) = (arguments.to_vec(), Axioms::default());
        self.define(
            Operator { name, arguments, result: BOOL, role: Role::Computed, axioms },
            rules,
        );
        self.features.push(Feature::Predicate);
    }

    /// A datatype first, and perhaps one more sort.
    pub fn argument_sorts(&mut self) -> Option<Vec<Sort>> {
        let sums = self.signature.constructors().filter(|o| o.is_sum()).map(|o| o.result);
        let latest = sums.collect::<Vec<_>>().into_iter().rev().take(2);
        let first = match choose(self.rng, latest) {
            Some(sort) if self.chance(45) => sort,
            _ => choose_recent(self.rng, self.signature.datatypes())?,
        };
        let related =
            self.signature.datatypes().filter(|&s| self.signature.are_comparable(s, first));
        Some(match self.rng.usize(..6) {
            0 | 1 => vec![first],
            2 | 3 => vec![first, choose(self.rng, related)?],
            _ => vec![first, choose(self.rng, self.signature.usable_sorts())?],
        })
    }

    pub fn predicate(&mut self) -> Option<()> {
        let arguments = self.argument_sorts()?;
        match self.rng.usize(..10) {
            0..=2 => self.predicate_by_cases(&arguments),
            3 => self.predicate_of_equality(arguments[0]),
            4 | 5 => self.predicate_of_sharing()?,
            _ => self.predicate_over(&arguments),
        }
        Some(())
    }

    pub fn predicate_over(&mut self, arguments: &[Sort]) {
        let (name, mut rules) = (self.signature.fresh("p"), Vec::new());
        for _ in 0..self.rng.choice([1, 1, 2]).unwrap() {
            self.variables.clear();
            let depth = self.rng.usize(1..=2);
            let patterns: Vec<_> = arguments.iter().map(|&s| self.pattern(s, depth)).collect();
            rules.push(self.law(apply(&name, &patterns)));
        }
        self.define_predicate(name, arguments, &rules);
    }

    /// Two sums have a part in common: membership, inclusion, meeting and their like.
    fn predicate_of_sharing(&mut self) -> Option<()> {
        let sums = self.signature.constructors().filter(|o| o.is_sum());
        let sum = choose_recent(self.rng, sums)?.clone();
        let (name, sort) = (self.signature.fresh("p"), sum.arguments[1]);
        let shared = choose(self.rng, self.signature.sorts[sort].below.clone())?;
        let depth = self.rng.usize(..2);
        let part = self.summand(shared, depth);
        let is_whole = [self.rng.bool(), false];
        let sides = is_whole.map(|is_whole| match is_whole {
            true => part.clone(),
            false => apply(&sum.name, &[&self.fresh_variable(sum.arguments[0]).0, &part]),
        });
        let rule = self.law(apply(&name, &sides));
        self.define_predicate(name, &[sort; 2], &[rule]);
        Some(())
    }

    fn predicate_by_cases(&mut self, arguments: &[Sort]) {
        let (name, mut rules) = (self.signature.fresh("p"), Vec::new());
        let others: Vec<_> = arguments[1..].iter().map(|&s| self.fresh_variable(s).0).collect();
        let (has_negatives, shared_truth) = (self.chance(65), self.rng.bool());
        for case in self.cases(arguments[0]) {
            let atom = apply(&name, &[&[case.pattern], &others[..]].concat());
            if if case.overlaps { shared_truth } else { self.rng.bool() } {
                rules.push(self.law(atom));
            } else if has_negatives {
                rules.push(self.law(format!("(not {atom})")));
                self.features.push(Feature::NegativePatterns);
            }
        }
        if rules.is_empty() {
            self.predicate_over(arguments)
        } else {
            self.define_predicate(name, arguments, &rules)
        }
    }

    /// It holds where the second argument is some term over the first.
    fn predicate_of_equality(&mut self, sort: Sort) {
        let (name, x) = (self.signature.fresh("p"), [self.fresh_variable(sort)]);
        let term = self.term(Place::Pattern, &x, sort, 1).unwrap_or(x[0].0.clone());
        let (x, y) = (&x[0].0, self.fresh_variable(sort).0);
        let rules = [
            self.law(format!("({name} {x} {term})")),
            self.law(format!("(=> (distinct {y} {term}) (not ({name} {x} {y})))")),
        ];
        self.define_predicate(name, &[sort; 2], &rules);
        self.features.push(Feature::ConstrainedPattern);
    }

    pub fn function(&mut self) -> Option<()> {
        let arguments = self.argument_sorts()?;
        self.function_by_cases(arguments, 35)
    }

    /// A sum may act on another sort, with an identity that the cases have to respect.
    pub fn function_with_identity(&mut self) -> Option<()> {
        let bags =
            self.signature.closed_sums().filter(|o| o.axioms.repetition == Repetition::Counted);
        let sum = bags.last()?.result;
        let is_apart = |&sort: &Sort| sort != BOOL && !self.signature.are_comparable(sort, sum);
        let other = choose(self.rng, self.signature.usable_sorts().filter(is_apart))?;
        self.function_by_cases(vec![sum, other], 100)
    }

    /// It asks which elements the latest sum has, so the search puts it off where they are many.
    pub fn function_of_elements(&mut self) -> Option<()> {
        let sum = self.signature.closed_sums().last()?.result;
        let arguments = vec![sum, self.any_sort()];
        self.function_by_cases(arguments, 0)
    }

    /// By cases on the first argument. With two arguments, so many percent have axioms.
    fn function_by_cases(&mut self, arguments: Vec<Sort>, percent: u32) -> Option<()> {
        let (name, mut rules) = (self.signature.fresh(FUNCTION), Vec::new());
        let cases = self.cases(arguments[0]);
        // With axioms, many cases are refused, and slowly.
        let is_small = cases.len() <= if percent == 100 { 5 } else { 3 };
        let has_axioms = arguments.len() == 2 && is_small && self.chance(percent);
        let result = match self.rng.usize(..4) {
            _ if has_axioms => arguments[1],
            0 | 1 => INT,
            2 => *self.rng.choice(&arguments)?,
            _ => self.any_sort(),
        };
        let result = if result == BOOL { INT } else { result };
        let axioms = match arguments[..] {
            [left, right] if has_axioms => self.axioms(&name, [left, right], result),
            _ => Axioms::default(),
        };
        let is_pure = has_axioms || self.chance(25);
        let place = if is_pure { Place::Pattern } else { Place::RightSide };

        let others: Vec<_> = arguments[1..].iter().map(|&s| self.fresh_variable(s)).collect();
        let shared = self.right_side(place, &others, result)?;
        for case in cases {
            let patterns = [case.pattern].into_iter().chain(others.iter().map(|v| v.0.clone()));
            let left = apply(&name, &patterns.collect::<Vec<_>>());
            let mut variables = self.variables.clone();
            variables.retain(|(name, _)| left.contains(name));
            let own = self.right_side(place, &variables, result).filter(|_| !case.overlaps);
            rules.push(self.law(format!("(= {left} {})", own.as_ref().unwrap_or(&shared))));
        }
        // The rules are written with the name, so the mark comes last.
        let is_open = rules.iter().any(|rule| rule.formula.contains('?'));
        let marked = name.clone() + if is_open { "?" } else { "" };
        for law in rules.iter_mut().chain(&mut self.signature.laws) {
            law.formula = law.formula.replace(&name, &marked);
        }
        self.features.push(Feature::Function);
        self.features.extend(is_open.then_some(Feature::OpenRightSide));
        self.features.extend((!axioms.attributes().is_empty()).then_some(Feature::FunctionAxioms));
        let role = if is_pure { Role::Pure } else { Role::Computed };
        self.define(Operator { name: marked, arguments, result, role, axioms }, &rules);
        Some(())
    }

    fn right_side(
        &mut self,
        place: Place,
        variables: &[(String, Sort)],
        sort: Sort,
    ) -> Option<String> {
        let depth = self.rng.usize(..2) + usize::from(place == Place::RightSide);
        let variables = if self.chance(if place == Place::Pattern { 70 } else { 10 }) {
            &[]
        } else {
            variables
        };
        let is_open = |o: &&Operator| o.role == Role::Computed && o.name.ends_with('?');
        let open = self.signature.operators.iter().filter(is_open);
        let open = choose(self.rng, open.filter(|o| self.signature.fits(o.result, sort)));
        match open.filter(|_| place == Place::RightSide && chance(self.rng, 50)) {
            Some(open) => Terms { signature: &self.signature, place, variables }
                .application(self.rng, open, 0),
            None => self.term(place, variables, sort, depth),
        }
    }
}
