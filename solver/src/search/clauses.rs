//! Formulas as clauses, by Tseitin's encoding. The top of an assertion needs no gates.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use varsmt_theories::{Algebra, Op, SortId, Stop, TermId, deep};

use super::{Context, Shape};
use crate::sat::Lit;
use crate::theory::{Theory, each_theory, first_theory};

type Clause = SmallVec<[Lit; 8]>;

impl Context<'_> {
    /// `formula` is a core term. The search is at decision level 0.
    pub(super) fn assert(&mut self, formula: TermId) -> Result<(), Stop> {
        let mut pending: SmallVec<[(TermId, bool); 8]> = smallvec::smallvec![(formula, true)];
        let mut opened = FxHashSet::default();
        while let Some((formula, value)) = pending.pop() {
            let arguments = self.copy_arguments(formula);
            match (self.op(formula), value) {
                _ if self.literal_of(formula).is_some() => {
                    self.assert_clause(&[], &[formula], value)?
                }
                (Op::Not, _) => pending.push((arguments[0], !value)),
                (Op::And, true) | (Op::Or, false) => {
                    if opened.insert(formula) {
                        pending.extend(arguments.iter().rev().map(|&argument| (argument, value)));
                    }
                }
                (Op::And, false) | (Op::Or, true) => self.assert_clause(&[], &arguments, value)?,
                (Op::Ite, _) => {
                    let condition = self.free_literal(arguments[0])?;
                    self.assert_clause(&[!condition], &arguments[1..2], value)?;
                    self.assert_clause(&[condition], &arguments[2..], value)?;
                }
                _ => self.assert_clause(&[], &[formula], value)?,
            }
        }
        Ok(())
    }

    /// One of `others` is true, or one of the formulas has `value`.
    fn assert_clause(
        &mut self,
        others: &[Lit],
        formulas: &[TermId],
        value: bool,
    ) -> Result<(), Stop> {
        let mut clause = Clause::from_slice(others);
        let mut is_pair = value && others.len() + formulas.len() == 2;
        for &formula in formulas {
            let is_new = self.literal_of(formula).is_none() && !is_connective(self, formula);
            let literal = self.literal(formula)?;
            // Once the other literal has a value, an equation that occurs nowhere else is forced or of no use.
            if is_new && self.op(formula) == Op::Equal && std::mem::take(&mut is_pair) {
                self.core.sat.set_optional(literal.var());
            }
            clause.push(literal.signed(value));
            self.need(formula, value)?;
        }
        self.core.sat.add_clause(&clause);
        Ok(())
    }

    /// The literal of a formula whose being true matters.
    pub(super) fn needed_literal(&mut self, formula: TermId) -> Result<Lit, Stop> {
        let literal = self.literal(formula)?;
        self.need(formula, true)?;
        Ok(literal)
    }

    /// The literal of a formula that matters either way.
    pub(crate) fn free_literal(&mut self, formula: TermId) -> Result<Lit, Stop> {
        let literal = self.needed_literal(formula)?;
        self.need(formula, false)?;
        Ok(literal)
    }

    pub(crate) fn literal(&mut self, formula: TermId) -> Result<Lit, Stop> {
        if let Some(literal) = self.literal_of(formula) {
            self.core.sat.set_required(literal.var());
            return Ok(literal);
        }
        self.budget.spend(4)?;
        let literal = deep(|| self.new_literal(formula))?;
        self.core.literals.set(formula, literal);
        Ok(literal)
    }

    pub(super) fn fresh_literal(&mut self) -> Lit {
        self.core.sat.new_variable().positive()
    }

    fn new_literal(&mut self, formula: TermId) -> Result<Lit, Stop> {
        let arguments = self.copy_arguments(formula);
        if !is_connective(self, formula) {
            let shape = self.shape(formula);
            return match first_theory!(T => T::literal(self, formula)?) {
                Some(literal) => Ok(literal),
                None if arguments.is_empty() || shape == Some(Shape::Opaque) => {
                    self.note_generation(formula);
                    Ok(self.fresh_literal())
                }
                None => self.atom(formula, shape),
            };
        }
        let mut inputs = Clause::new();
        for argument in arguments {
            inputs.push(self.literal(argument)?);
        }
        Ok(match (self.op(formula), &inputs[..]) {
            (Op::Not, &[input]) => !input,
            (Op::Equal, &[a, b]) => self.choice_gate(a, b, !b),
            (Op::Ite, &[condition, then, otherwise]) => {
                self.choice_gate(condition, then, otherwise)
            }
            (Op::And, _) => self.and_gate(inputs.iter().copied()),
            _ => !self.and_gate(inputs.iter().map(|&input| !input)),
        })
    }

    /// Says that it matters whether `formula`, which has its literal, has `value`. Only then does an
    /// atom get the lemmas for that value, and only then does its theory have to honour it.
    fn need(&mut self, formula: TermId, value: bool) -> Result<(), Stop> {
        let mut pending: SmallVec<[(TermId, bool); 16]> = smallvec::smallvec![(formula, value)];
        while let Some((formula, value)) = pending.pop() {
            let mut needs = self.core.needs.get(formula).unwrap_or_default();
            if std::mem::replace(&mut needs[usize::from(value)], true) {
                continue;
            }
            self.core.needs.set(formula, needs);
            match (self.op(formula), self.arguments(formula)) {
                _ if !is_connective(self, formula) => {
                    each_theory!(T => T::need(self, formula, value)?)
                }
                (Op::Not, &[argument]) => pending.push((argument, !value)),
                (Op::Equal, &[a, b]) => {
                    pending.extend([(a, true), (a, false), (b, true), (b, false)])
                }
                (Op::Ite, &[condition, then, otherwise]) => {
                    pending.extend([
                        (condition, true),
                        (condition, false),
                        (then, value),
                        (otherwise, value),
                    ]);
                }
                (_, arguments) => {
                    pending.extend(arguments.iter().map(|&argument| (argument, value)))
                }
            }
        }
        Ok(())
    }

    fn and_gate(&mut self, inputs: impl Iterator<Item = Lit>) -> Lit {
        let mut denied: Clause =
            inputs.filter(|&input| input != Lit::TRUE).map(|input| !input).collect();
        match denied[..] {
            [] => return Lit::TRUE,
            [only] => return !only,
            _ if denied.contains(&Lit::TRUE) => return Lit::FALSE,
            _ => {}
        }
        let gate = self.fresh_literal();
        for &input in &denied {
            self.core.sat.add_clause(&[!gate, !input]);
        }
        denied.push(gate);
        self.core.sat.add_clause(&denied);
        gate
    }

    fn choice_gate(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let gate = self.fresh_literal();
        for (taken, branch) in [(condition, then), (!condition, otherwise)] {
            self.core.sat.add_clause(&[!taken, !branch, gate]);
            self.core.sat.add_clause(&[!taken, branch, !gate]);
        }
        if then != !otherwise {
            self.core.sat.add_clause(&[!then, !otherwise, gate]);
            self.core.sat.add_clause(&[then, otherwise, !gate]);
        }
        gate
    }
}

/// A formula made of formulas.
pub(super) fn is_connective(algebra: &Algebra, term: TermId) -> bool {
    match algebra.op(term) {
        Op::Not | Op::And | Op::Or => true,
        Op::Ite | Op::Equal => algebra.sort_of(algebra.arguments(term)[1]) == SortId::BOOL,
        _ => false,
    }
}
