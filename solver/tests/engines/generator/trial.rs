//! One seed: a theory that grows declaration by declaration, with checks after each.

use fastrand::Rng;
use varsmt::{Answer, Solver};

use super::draft::Draft;
use super::feature::Feature;
use super::formulas::{Planting, negated};
use super::functions::FUNCTION;
use super::is_plain;
use super::judge::{Expected, Judge, Stop};
use super::signature::{Signature, Variable, apply, chance, choose, choose_recent};
use super::subject::new_solver;
use super::terms::{Place, Terms};

const UNKNOWNS_PER_SORT: [char; 3] = ['a', 'b', 'c'];
const ROUNDS_PER_DECLARATION: usize = 3;
const CHECKS_PER_ROUND: usize = 9;
const MOST_LITERALS: usize = 10;

pub struct Trial<'a> {
    rng: Rng,
    signature: Signature,
    unknowns: Vec<Variable>,
    oracle: Solver,
    judge: Judge<'a>,
}

fn unknowns_from(signature: &Signature, first_sort: usize) -> Vec<Variable> {
    let sorts = signature.usable_sorts().filter(|&sort| sort >= first_sort);
    sorts.flat_map(|s| UNKNOWNS_PER_SORT.map(|letter| (format!("x{s}{letter}"), s))).collect()
}

impl<'a> Trial<'a> {
    pub fn new(rng: Rng, judge: Judge<'a>) -> Self {
        let (signature, unknowns) = Default::default();
        Self { rng, signature, unknowns, oracle: new_solver(false), judge }
    }

    pub fn run(&mut self) -> Result<(), Stop> {
        self.declare(|draft| {
            draft.beginning();
            Some(())
        })?;
        let mut previous = Vec::new();
        let count = self.rng.usize(2..=4);
        for number in 0..=count {
            // What comes after a quotient may break it, so it is never the last.
            if number == count && !previous.contains(&Feature::Quotient) {
                break;
            }
            let (laws, operators) = (self.signature.laws.len(), self.signature.operators.len());
            previous = self.declare(|draft| draft.any_datatype(&previous))?;
            // Little can be declared over a group in good time.
            if previous.contains(&Feature::AbelianGroup) {
                self.checks(laws, operators)?;
                self.declare(|draft| draft.fitting_function(&previous))?;
                return (0..2).try_for_each(|_| self.checks(laws, operators));
            }
            if chance(&mut self.rng, 20) {
                self.checks(laws, operators)?;
            }
            if chance(&mut self.rng, 80) {
                self.declare(|draft| draft.fitting_function(&previous))?;
            }
            for _ in 0..self.rng.choice([0, 0, 1, 1, 2]).unwrap() {
                self.declare(|draft| draft.any_function())?;
            }
            self.checks(laws, operators)?;
        }
        Ok(())
    }

    /// Tries a few drafts, and returns the features of the one that is accepted.
    fn declare(
        &mut self,
        grammar: impl Fn(&mut Draft<'_>) -> Option<()>,
    ) -> Result<Vec<Feature>, Stop> {
        for _ in 0..4 {
            let mut draft = Draft::new(&mut self.rng, self.signature.clone());
            if grammar(&mut draft).is_none() {
                continue;
            }
            let unknowns = unknowns_from(&draft.signature, self.signature.sorts.len());
            for (name, sort) in &unknowns {
                draft.declared +=
                    &format!("(declare-const {name} {})", draft.signature.name(*sort));
            }
            let is_empty = draft.features.contains(&Feature::EmptySort);
            if !self.judge.declare(&draft.declared, is_empty)? {
                continue;
            }
            // Where elements are planted, a theory can be right and its planted form wrong.
            if let Err(error) = self.oracle.execute(&draft.planted) {
                return Err(self.judge.without_oracle(&error.to_string()));
            }
            draft.features.iter().for_each(|&feature| self.judge.tally.meet(feature));
            self.signature = draft.signature;
            self.unknowns.extend(unknowns);
            return Ok(draft.features);
        }
        Ok(Vec::new())
    }

    /// The laws and the operators are new from these positions on.
    fn checks(&mut self, laws: usize, operators: usize) -> Result<(), Stop> {
        if self.oracle.check() != Answer::Sat {
            return Err(self
                .judge
                .without_oracle(&self.oracle.reason_unknown().unwrap_or("unsat".into())));
        }
        self.functions_have_values(operators)?;
        let Self { rng, signature, unknowns, oracle, judge } = self;
        for number in 0..ROUNDS_PER_DECLARATION {
            let recent = signature.operators[operators..].iter().flat_map(|o| &o.arguments);
            let focus = match choose(rng, recent).filter(|_| number > 0 && chance(rng, 70)) {
                Some(&sort) => sort,
                None => choose_recent(rng, signature.usable_sorts()).unwrap(),
            };
            // The fewer the unknowns, the more the literals say about each.
            let spare = UNKNOWNS_PER_SORT[rng.usize(1..3)];
            let in_use = |(name, _): &&Variable| name.chars().last() <= Some(spare);
            let unknowns: Vec<Variable> = unknowns.iter().filter(in_use).cloned().collect();
            let values = unknowns.iter().map(|(_, sort)| signature.value(rng, *sort)).collect();
            let planting = &mut Planting { rng, signature, oracle, focus, unknowns, values };
            if number == 0 {
                laws_hold(planting, judge, laws)?;
                let newest = signature.usable_sorts().last().unwrap();
                let index = if signature.prefers_finite { newest } else { focus };
                if let Some(stores) = planting.stores(index) {
                    judge.check(&[stores], Expected::Sat, false)?;
                }
            }
            round(planting, judge)?;
        }
        Ok(())
    }

    fn functions_have_values(&mut self, first: usize) -> Result<(), Stop> {
        let terms = Terms { signature: &self.signature, place: Place::Value, variables: &[] };
        let operators = self.signature.operators[first..].iter();
        // `simplify` does not unfold a `define-fun-rec`.
        let rewrites =
            |name: &String| name.starts_with(FUNCTION) && !self.signature.recursive.contains(name);
        for function in operators.filter(|o| rewrites(&o.name)) {
            for depth in [0, 1, 1, 1, 2, 2, 2, 3] {
                let term = terms.application(&mut self.rng, function, depth);
                self.judge.has_value(&term.expect("each sort has a value"))?;
            }
        }
        Ok(())
    }
}

/// Ground instances of every law, since a declaration can break earlier ones, and open instances
/// of the new laws.
fn laws_hold(planting: &mut Planting<'_>, judge: &mut Judge<'_>, new: usize) -> Result<(), Stop> {
    let laws = &planting.signature.laws;
    let mut instances = vec!["true".to_owned()];
    for (at, law) in laws.iter().enumerate() {
        let count = if at < new { 2 } else { 6 }.min(1 + 5 * law.variables.len());
        instances.extend((0..count).map(|_| planting.instance(law, true)));
    }
    judge.tally.meet(Feature::DeniedLaw);
    if let Some(false_one) =
        instances.iter().find(|i| planting.oracle.value(i).is_ok_and(|v| v != "true"))
    {
        judge.rewrites_to_true(false_one)?;
        judge.check(&[negated(false_one)], Expected::Unsat, false)?;
        return Err(judge.without_oracle(&format!("it breaks the law {false_one}")));
    }
    for _ in 0..(laws.len() - new).min(3) {
        let law = planting.rng.choice(&laws[new..]).unwrap();
        let is_closed = !law.variables.is_empty() && planting.rng.bool() && !is_plain();
        let formula = if is_closed { planting.closure(law) } else { planting.instance(law, false) };
        judge.check(&[negated(&formula)], Expected::Unsat, false)?;
    }
    Ok(())
}

/// Checks that share one planted model, and perhaps some assertions.
fn round(planting: &mut Planting<'_>, judge: &mut Judge<'_>) -> Result<(), Stop> {
    let (mut shared, count) =
        (planting.rng.choice([0, 0, 1, 3]).unwrap(), planting.rng.usize(2..=3));
    if let Some(steps) = chance(planting.rng, 30).then(|| planting.steps(count)).flatten() {
        shared = 2 * count;
        judge.tally.meet(Feature::Steps);
        judge.push(&[steps])?;
    } else if shared > 0 {
        let clauses = planting.clauses(shared).map_err(|error| judge.without_oracle(&error))?;
        judge.push(&clauses)?;
    }
    for _ in 0..CHECKS_PER_ROUND {
        let question = question(planting, MOST_LITERALS - shared);
        let (formulas, expected) = question.map_err(|error| judge.without_oracle(&error))?;
        if expected == Expected::Unsat {
            judge.tally.meet(Feature::DeniedFact);
        }
        judge.check(&formulas, expected, planting.rng.bool())?;
    }
    if shared > 0 {
        judge.pop();
    }
    if chance(planting.rng, 30) {
        judge.tally.meet(Feature::EmptyCheck);
        judge.check(&[], Expected::Sat, false)?;
    }
    if chance(planting.rng, 5) {
        // It outlives the planted values, so it has them in place of the unknowns.
        let literal = planting.literal().map_err(|error| judge.without_oracle(&error))?;
        judge.tally.meet(Feature::LastingAssertion);
        judge.push(&[planting.ground(&literal)])?;
    }
    Ok(())
}

fn question(planting: &mut Planting<'_>, most: usize) -> Result<(Vec<String>, Expected), String> {
    let size = planting.rng.usize(1..=most).min(planting.rng.usize(2..=most + 3));
    let mut formulas = planting.clauses(size - 1)?;
    let is_quantified = chance(planting.rng, 4) && !is_plain();
    let last = if is_quantified { planting.quantified()? } else { planting.literal()? };
    let mut expected = Expected::Sat;
    if chance(planting.rng, 88) {
        formulas.push(last);
    } else if planting.ground(&last).contains('?') || planting.rng.bool() {
        formulas.push(negated(&last));
        expected = Expected::Either;
    } else {
        // As a disjunction, a pin is left to the search.
        let hide = |pin: &String| apply("or", &[pin, &last]);
        let pins = planting.pins(&last);
        formulas = if planting.rng.bool() { pins.iter().map(hide).collect() } else { pins };
        formulas.push(negated(&last));
        expected = Expected::Unsat;
    }
    planting.rng.shuffle(&mut formulas);
    Ok((formulas, expected))
}
