//! Random terms and formulas over a theory.

use std::fmt;

use fastrand::Rng;

use crate::theory::{Operator, Theory, pick};

pub struct Term {
    pub name: String,
    pub arguments: Vec<Term>,
}

impl fmt::Display for Term {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.arguments.is_empty() {
            return out.write_str(&self.name);
        }
        write!(out, "({}", self.name)?;
        self.arguments.iter().try_for_each(|argument| write!(out, " {argument}"))?;
        out.write_str(")")
    }
}

pub fn apply(name: &str, arguments: Vec<Term>) -> Term {
    Term { name: name.to_owned(), arguments }
}

impl Theory {
    /// Past `depth`, it takes the shortest way to a constant.
    pub fn term(&self, rng: &mut Rng, sort: &str, depth: usize) -> Term {
        if depth > 1 && rng.usize(..12) == 0 {
            return apply(
                "ite",
                vec![
                    self.atom(rng, depth - 2),
                    self.term(rng, sort, depth - 1),
                    self.term(rng, sort, depth - 1),
                ],
            );
        }
        let mut options: Vec<&Operator> =
            self.operators.iter().filter(|o| self.is_subsort(&o.result, sort)).collect();
        if depth == 0 || rng.usize(..3) == 0 {
            let height = (0..)
                .find(|&height| options.iter().any(|operator| self.ends_within(operator, height)))
                .unwrap();
            options.retain(|operator| self.ends_within(operator, height));
        }
        let operator = *pick(rng, &options);
        self.application(rng, operator, depth.saturating_sub(1))
    }

    fn ends_within(&self, operator: &Operator, height: usize) -> bool {
        operator.arguments.iter().all(|sort| {
            let mut fitting =
                self.operators.iter().filter(|inner| self.is_subsort(&inner.result, sort));
            height > 0 && fitting.any(|inner| self.ends_within(inner, height - 1))
        })
    }

    fn application(&self, rng: &mut Rng, operator: &Operator, depth: usize) -> Term {
        apply(
            &operator.name,
            operator.arguments.iter().map(|sort| self.term(rng, sort, depth)).collect(),
        )
    }

    pub fn atom(&self, rng: &mut Rng, depth: usize) -> Term {
        let predicates: Vec<&Operator> =
            self.operators.iter().filter(|operator| operator.result == "Bool").collect();
        if !predicates.is_empty() && rng.usize(..3) == 0 {
            let predicate = *pick(rng, &predicates);
            return self.application(rng, predicate, depth);
        }
        // The later sorts are the more interesting.
        let sort = &self.sorts[rng.usize(..self.sorts.len()).max(rng.usize(..self.sorts.len()))];
        apply("=", vec![self.term(rng, sort, depth), self.term(rng, sort, depth)])
    }

    pub fn clause(&self, rng: &mut Rng, depth: usize) -> Term {
        let literal = |rng: &mut Rng| {
            let atom = self.atom(rng, depth);
            if rng.bool() { atom } else { apply("not", vec![atom]) }
        };
        if rng.usize(..3) == 0 {
            apply("or", vec![literal(rng), literal(rng)])
        } else {
            literal(rng)
        }
    }

    /// Makes `name` an operator, and returns its declaration.
    pub fn declare(&mut self, name: &str, arguments: &[&str], result: &str) -> String {
        // Twice, so that the unknowns are chosen more often.
        self.add("", &format!("{name}: {} -> {result};", arguments.join(" ")).repeat(2), "");
        format!("(declare-fun {name} ({}) {result})\n", arguments.join(" "))
    }
}

pub fn assertions(formulas: &[Term]) -> String {
    formulas.iter().map(|formula| format!("(assert {formula})\n")).collect()
}
