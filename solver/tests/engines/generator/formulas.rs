//! Formulas that are true in a planted model.
//!
//! The oracle only evaluates ground terms, which shares nothing with the search. Its rewriting is in
//! turn held to the laws of the theory.

use fastrand::Rng;
use varsmt::Solver;

use super::functions::FUNCTION;
use super::signature::{BOOL, Kind, Law, Signature, Sort, Variable, apply, chance, choose};
use super::terms::{Place, Terms};

const MOST_STORES: usize = 6;

/// Values for some unknowns, and a sort for the formulas to dwell on.
pub struct Planting<'a> {
    pub rng: &'a mut Rng,
    pub signature: &'a Signature,
    pub oracle: &'a mut Solver,
    pub focus: Sort,
    pub unknowns: Vec<Variable>,
    pub values: Vec<String>,
}

pub fn negated(formula: &str) -> String {
    format!("(not {formula})")
}

/// `formula`, inside a `let` for those of the variables that it has.
fn bound(variables: &[Variable], values: &[String], formula: &str) -> String {
    let pairs = variables.iter().zip(values).filter(|((name, _), _)| formula.contains(name));
    let pairs: String = pairs.map(|((name, _), value)| format!("({name} {value})")).collect();
    if pairs.is_empty() { formula.to_owned() } else { format!("(let ({pairs}) {formula})") }
}

impl Planting<'_> {
    fn terms(&self) -> Terms<'_> {
        Terms { signature: self.signature, place: Place::Formula, variables: &self.unknowns }
    }

    fn term(&mut self, sort: Sort) -> String {
        let (rng, depth) = (&mut self.rng.fork(), self.rng.choice([0, 0, 1, 1, 1, 2]).unwrap());
        self.terms().term(rng, sort, depth).expect("each sort has a value")
    }

    pub fn ground(&self, term: &str) -> String {
        bound(&self.unknowns, &self.values, term)
    }

    fn evaluate(&mut self, term: &str) -> Result<String, String> {
        let ground = self.ground(term);
        self.oracle.value(&ground).map_err(|error| format!("{error}, in {ground}"))
    }

    /// The equations that give the unknowns of `formula` their planted values.
    pub fn pins(&self, formula: &str) -> Vec<String> {
        let pairs = self.unknowns.iter().zip(&self.values);
        let pairs = pairs.filter(|((name, _), _)| formula.contains(name));
        pairs.map(|((name, _), value)| format!("(= {name} {value})")).collect()
    }

    fn atom(&mut self) -> Result<String, String> {
        let signature = self.signature;
        let near = |sort: Sort| signature.are_comparable(sort, self.focus);
        let takers = signature.operators.iter().filter(|o| o.arguments.iter().any(|&s| near(s)));
        // What rules define is the most likely to be wrong.
        let weighted = takers.flat_map(|o| {
            vec![o; if o.name.starts_with('p') || o.name.starts_with(FUNCTION) { 5 } else { 1 }]
        });
        let (left, sort) = match choose(self.rng, weighted).filter(|_| chance(self.rng, 50)) {
            Some(operator) => {
                let (rng, depth) = (&mut self.rng.fork(), usize::from(chance(self.rng, 30)));
                let term = self.terms().application(rng, operator, depth);
                (term.expect("each sort has a value"), operator.result)
            }
            None if chance(self.rng, 10) => (self.term(BOOL), BOOL),
            None => (self.term(self.focus), self.focus),
        };
        if sort == BOOL {
            return Ok(left);
        }
        // Two random terms are seldom equal.
        let (value, mut right) = (self.evaluate(&left)?, self.term(sort));
        for _ in 0..self.rng.choice([0, 0, 4]).unwrap() {
            if right == left || self.evaluate(&right)? != value {
                right = self.term(sort);
            }
        }
        if chance(self.rng, 25) && !value.contains("(as const") {
            let is_numeral = value.starts_with(|first: char| first.is_ascii_digit());
            right = if is_numeral { apply("as", &[&value, signature.name(sort)]) } else { value };
        }
        Ok(format!("(= {left} {right})"))
    }

    fn made_true(&mut self, formula: String) -> Result<String, String> {
        match self.evaluate(&formula)?.as_str() {
            "true" => Ok(formula),
            "false" => Ok(negated(&formula)),
            other => Err(format!("{} has the value {other}", self.ground(&formula))),
        }
    }

    pub fn literal(&mut self) -> Result<String, String> {
        let atom = self.atom()?;
        self.made_true(atom)
    }

    /// Formulas with `size` literals in all.
    pub fn clauses(&mut self, mut size: usize) -> Result<Vec<String>, String> {
        let mut clauses = Vec::new();
        while size > 0 {
            let mut literals = vec![self.literal()?];
            if size > 1 && chance(self.rng, 20) {
                let other = self.literal()?;
                literals.push(if chance(self.rng, 80) { negated(&other) } else { other });
                self.rng.shuffle(&mut literals);
            }
            size -= literals.len();
            clauses.push(if literals.len() > 1 {
                apply("or", &literals)
            } else {
                literals.remove(0)
            });
        }
        Ok(clauses)
    }

    /// A choice of steps from one unknown sum to another, each of which trades some elements and
    /// keeps a third as the rest. It plants new values, so that one of the steps is taken.
    pub fn steps(&mut self, count: usize) -> Option<String> {
        let signature = self.signature;
        let sum = signature.closed_sums().find(|sum| sum.result == self.focus)?;
        let own: Vec<usize> =
            (0..self.unknowns.len()).filter(|&at| self.unknowns[at].1 == self.focus).collect();
        let &[before, after, rest] = &own[..] else { return None };
        let mut fields = self.unknowns.clone();
        fields.retain(|(_, sort)| *sort != self.focus);
        let terms = Terms { signature, place: Place::Value, variables: &fields };
        let mut steps = Vec::new();
        for _ in 0..count {
            let mut sides = Vec::new();
            for state in [before, after] {
                let mut summands = vec![self.unknowns[rest].0.clone()];
                for _ in 0..self.rng.usize(1..=2) {
                    let generator = choose(self.rng, signature.generators(sum))?;
                    summands.push(terms.application(self.rng, generator, 0)?);
                }
                let side = apply(&sum.name, &summands);
                self.values[state] = self.ground(&side);
                sides.push(format!("(= {} {side})", self.unknowns[state].0));
            }
            steps.push(apply("and", &sides));
        }
        self.rng.shuffle(&mut steps);
        Some(apply("or", &steps))
    }

    /// Whether some stores overwrite a whole array. They do if `sort` has no other values.
    pub fn stores(&mut self, sort: Sort) -> Option<String> {
        let constant = format!("(as const (Array {} Int))", self.signature.name(sort));
        let mut indices: Vec<String> = Vec::new();
        let mut seen = Vec::new();
        for _ in 0..16 {
            let index = self.signature.value(self.rng, sort);
            let value = self.evaluate(&index);
            if !seen.contains(&value) {
                indices.push(index);
                seen.push(value);
            }
            if indices.len() > MOST_STORES {
                return None;
            }
        }
        let store = |array: String, index: &String| format!("(store {array} {index} 1)");
        let stored = indices.iter().fold(format!("({constant} 0)"), store);
        // The mark of what is open: the size of an uninterpreted sort can decide this.
        let one =
            if self.signature.has_uninterpreted_sort() { "(let ((one? 1)) one?)" } else { "1" };
        self.made_true(format!("(= {stored} ({constant} {one}))")).ok()
    }

    /// A true formula with a quantifier, whose truth follows from that of ground ones.
    pub fn quantified(&mut self) -> Result<String, String> {
        let (literal, signature) = (self.literal()?, self.signature);
        let occurring =
            (0..self.unknowns.len()).filter(|&at| literal.contains(&self.unknowns[at].0));
        let law = self.rng.choice(&signature.laws).filter(|law| !law.variables.is_empty());
        let Some(at) = choose(self.rng, occurring).filter(|_| chance(self.rng, 80)) else {
            return Ok(law.map_or(literal, |law| self.closure(law)));
        };
        let ((name, sort), value) = (self.unknowns[at].clone(), self.values[at].clone());
        let binder = signature.binders(&self.unknowns[at..=at]);
        if sort == BOOL || matches!(signature.sorts[sort].kind, Kind::Uninterpreted(_)) {
            let elements = signature.operators.iter().filter(|o| o.result == sort);
            let mut holds = true;
            for element in elements.filter(|o| o.arguments.is_empty()) {
                let instance = format!("(let (({name} {})) {literal})", element.name);
                holds &= self.evaluate(&instance)? == "true";
            }
            let formula = format!("(forall {binder} {literal})");
            return Ok(if holds { formula } else { negated(&formula) });
        }
        Ok(match self.rng.usize(..3) {
            0 => format!("(exists {binder} {literal})"),
            1 => negated(&format!("(forall {binder} {})", negated(&literal))),
            _ => format!("(forall {binder} (=> (= {name} {value}) {literal}))"),
        })
    }

    pub fn closure(&self, law: &Law) -> String {
        format!("(forall {} {})", self.signature.binders(&law.variables), law.formula)
    }

    pub fn instance(&mut self, law: &Law, is_ground: bool) -> String {
        let mut term = |(_, sort): &Variable| match is_ground {
            true => self.signature.value(self.rng, *sort),
            false => self.term(*sort),
        };
        bound(
            &law.variables,
            &law.variables.iter().map(&mut term).collect::<Vec<_>>(),
            &law.formula,
        )
    }
}
