//! Formulas as clauses, by Tseitin's encoding. The top of an assertion needs no gates.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use varsmt_theories::{Algebra, Op, SortId, Stop, TermId, deep};

use super::Encoder;
use crate::sat::Lit;

type Clause = SmallVec<[Lit; 8]>;

impl Encoder {
    /// `formula` is a core term. The search is at decision level 0.
    pub(super) fn assert(&mut self, algebra: &mut Algebra, formula: TermId) -> Result<(), Stop> {
        let mut pending: SmallVec<[(TermId, bool); 8]> = smallvec::smallvec![(formula, true)];
        let mut opened = FxHashSet::default();
        while let Some((formula, value)) = pending.pop() {
            let arguments = algebra.copy_arguments(formula);
            match (algebra.op(formula), value) {
                _ if self.literal_of(formula).is_some() => {
                    self.assert_clause(algebra, &[], &[formula], value)?
                }
                (Op::Not, _) => pending.push((arguments[0], !value)),
                (Op::And, true) | (Op::Or, false) => {
                    if opened.insert(formula) {
                        pending.extend(arguments.iter().rev().map(|&argument| (argument, value)));
                    }
                }
                (Op::And, false) | (Op::Or, true) => {
                    self.assert_clause(algebra, &[], &arguments, value)?
                }
                (Op::Ite, _) => {
                    let condition = self.free_literal(algebra, arguments[0])?;
                    self.assert_clause(algebra, &[!condition], &arguments[1..2], value)?;
                    self.assert_clause(algebra, &[condition], &arguments[2..], value)?;
                }
                _ => self.assert_clause(algebra, &[], &[formula], value)?,
            }
        }
        Ok(())
    }

    /// One of `others` is true, or one of the formulas has `value`.
    fn assert_clause(
        &mut self,
        algebra: &mut Algebra,
        others: &[Lit],
        formulas: &[TermId],
        value: bool,
    ) -> Result<(), Stop> {
        let mut clause = Clause::from_slice(others);
        for &formula in formulas {
            clause.push(self.literal(algebra, formula)?.signed(value));
            self.need(algebra, formula, value)?;
        }
        self.sat.add_clause(&clause);
        Ok(())
    }

    /// The literal of a formula whose being true matters.
    pub(in crate::engine) fn needed_literal(
        &mut self,
        algebra: &mut Algebra,
        formula: TermId,
    ) -> Result<Lit, Stop> {
        let literal = self.literal(algebra, formula)?;
        self.need(algebra, formula, true)?;
        Ok(literal)
    }

    /// The literal of a formula that matters either way.
    pub(super) fn free_literal(
        &mut self,
        algebra: &mut Algebra,
        formula: TermId,
    ) -> Result<Lit, Stop> {
        let literal = self.needed_literal(algebra, formula)?;
        self.need(algebra, formula, false)?;
        Ok(literal)
    }

    pub(super) fn literal(&mut self, algebra: &mut Algebra, formula: TermId) -> Result<Lit, Stop> {
        if let Some(literal) = self.literal_of(formula) {
            return Ok(literal);
        }
        algebra.budget.spend(4)?;
        let literal = deep(|| self.new_literal(algebra, formula))?;
        self.literals.set(formula, literal);
        Ok(literal)
    }

    pub(super) fn fresh_literal(&mut self) -> Lit {
        self.sat.new_variable().positive()
    }

    fn new_literal(&mut self, algebra: &mut Algebra, formula: TermId) -> Result<Lit, Stop> {
        let arguments = algebra.copy_arguments(formula);
        if !is_connective(algebra, formula) {
            return match algebra.op(formula) {
                Op::AtMost => self.inequality(algebra, arguments[0], arguments[1]),
                Op::Forall | Op::Distinct | Op::Included(_) => Ok(self.fresh_literal()),
                _ if arguments.is_empty() => Ok(self.fresh_literal()),
                _ => self.atom(algebra, formula),
            };
        }
        let mut inputs = Clause::new();
        for argument in arguments {
            inputs.push(self.literal(algebra, argument)?);
        }
        Ok(match (algebra.op(formula), &inputs[..]) {
            (Op::Not, &[input]) => !input,
            (Op::Equal, &[a, b]) => self.choice_gate(a, b, !b),
            (Op::Ite, &[condition, then, otherwise]) => {
                self.choice_gate(condition, then, otherwise)
            }
            (Op::And, _) => self.and_gate(inputs.iter().copied()),
            _ => !self.and_gate(inputs.iter().map(|&input| !input)),
        })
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
            self.sat.add_clause(&[!gate, !input]);
        }
        denied.push(gate);
        self.sat.add_clause(&denied);
        gate
    }

    fn choice_gate(&mut self, condition: Lit, then: Lit, otherwise: Lit) -> Lit {
        let gate = self.fresh_literal();
        for (taken, branch) in [(condition, then), (!condition, otherwise)] {
            self.sat.add_clause(&[!taken, !branch, gate]);
            self.sat.add_clause(&[!taken, branch, !gate]);
        }
        if then != !otherwise {
            self.sat.add_clause(&[!then, !otherwise, gate]);
            self.sat.add_clause(&[then, otherwise, !gate]);
        }
        gate
    }
}

/// A formula made of formulas.
pub(in crate::engine) fn is_connective(algebra: &Algebra, term: TermId) -> bool {
    match algebra.op(term) {
        Op::Not | Op::And | Op::Or => true,
        Op::Ite | Op::Equal => algebra.sort_of(algebra.arguments(term)[1]) == SortId::BOOL,
        _ => false,
    }
}
