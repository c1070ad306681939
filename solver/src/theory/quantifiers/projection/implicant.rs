//! Finds true literals that fix the value of a formula, and that have no choices left in their terms.

use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::{Op, SortId, Stop, TermId, deep};

use super::Projector;
use crate::theory::quantifiers::solve::is_plain_constructor;

/// One call of `keep`.
#[derive(Default)]
struct Pass {
    pending: Vec<TermId>,
    resolved: FxHashMap<TermId, TermId>,
}

impl Projector<'_> {
    pub(super) fn value(&mut self, term: TermId) -> Result<Option<TermId>, Stop> {
        if self.algebra.is_variable(term) {
            return Ok(self.values.get(&term).copied());
        }
        if let Some(&value) = self.evaluated.get(&term) {
            return Ok(value);
        }
        let closed = if self.algebra.is_ground(term) || self.algebra.op(term).is_binder() {
            Some(self.algebra.substitute(term, &self.values))
        } else {
            let arguments = self.algebra.copy_arguments(term).into_iter();
            let values: Option<Vec<_>> =
                deep(|| arguments.map(|argument| self.value(argument)).collect::<Result<_, _>>())?;
            values.map(|values| self.algebra.with_arguments(term, &values))
        };
        let value =
            closed.map(|closed| self.model.value_if_any(self.algebra, closed)).transpose()?;
        self.evaluated.insert(term, value.flatten());
        Ok(value.flatten())
    }

    fn truth(&mut self, formula: TermId) -> Result<Option<bool>, Stop> {
        Ok(self.value(formula)?.map(|value| value == TermId::TRUE))
    }

    /// Adds literals under which the formulas keep their values.
    pub(super) fn keep(&mut self, formulas: &[TermId]) -> Result<(), Stop> {
        let mut pass = Pass { pending: formulas.to_vec(), ..Pass::default() };
        let mut seen = FxHashSet::default();
        while let Some(formula) = pass.pending.pop() {
            self.algebra.budget.spend(4)?;
            if !seen.insert(formula) || self.algebra.is_ground(formula) {
                continue;
            }
            let (truth, arguments) = (self.truth(formula)?, self.algebra.copy_arguments(formula));
            match (self.algebra.op(formula), truth) {
                (op @ (Op::And | Op::Or), Some(truth)) if truth == (op == Op::Or) => {
                    pass.pending.extend(self.simplest_reason(&arguments, truth)?);
                }
                (Op::Not | Op::And | Op::Or, _) => pass.pending.extend(arguments),
                (Op::Equal, _) if self.algebra.sort_of(arguments[0]) == SortId::BOOL => {
                    pass.pending.extend(arguments)
                }
                (Op::Distinct, _) => {
                    for (position, &a) in arguments.iter().enumerate() {
                        pass.pending.extend(
                            arguments[..position].iter().map(|&b| self.algebra.equal(a, b)),
                        );
                    }
                }
                (_, None) => {}
                (_, Some(truth)) => match self.resolve(&mut pass, formula)? {
                    atom if atom != formula => pass.pending.push(atom),
                    atom if truth => _ = self.literals.insert(atom),
                    atom => _ = self.literals.insert(self.algebra.not(atom)),
                },
            }
        }
        Ok(())
    }

    /// One of the formulas with this value, and without an open variable if there is such a one.
    fn simplest_reason(
        &mut self,
        formulas: &[TermId],
        truth: bool,
    ) -> Result<Option<TermId>, Stop> {
        let mut first = None;
        for &formula in formulas {
            if self.truth(formula)? == Some(truth) {
                if !self.is_open(formula) {
                    return Ok(Some(formula));
                }
                first = first.or(Some(formula));
            }
        }
        Ok(first)
    }

    /// Takes the branch of each `ite`, store and constructor that the values take.
    fn resolve(&mut self, pass: &mut Pass, term: TermId) -> Result<TermId, Stop> {
        if self.algebra.is_ground(term) || self.algebra.op(term).is_binder() {
            return Ok(term);
        }
        if let Some(&resolved) = pass.resolved.get(&term) {
            return Ok(resolved);
        }
        self.algebra.budget.spend(2)?;
        let resolved = deep(|| self.resolve_anew(pass, term))?;
        pass.resolved.insert(term, resolved);
        Ok(resolved)
    }

    fn resolve_anew(&mut self, pass: &mut Pass, term: TermId) -> Result<TermId, Stop> {
        let mut arguments = self.algebra.copy_arguments(term);
        if self.algebra.op(term) == Op::Ite
            && let Some(truth) = self.truth(arguments[0])?
        {
            pass.pending.push(arguments[0]);
            return self.resolve(pass, arguments[if truth { 1 } else { 2 }]);
        }
        for argument in &mut arguments {
            *argument = self.resolve(pass, *argument)?;
        }
        let Some(&first) = arguments.first() else { return Ok(term) };
        let is_built = is_plain_constructor(self.algebra, first);
        match (self.algebra.op(term), self.algebra.op(first), self.algebra.arguments(first)) {
            (Op::Select, Op::Store, &[inner, index, element]) => {
                let is_there = self.algebra.equal(index, arguments[1]);
                pass.pending.push(is_there);
                if self.truth(is_there)? == Some(true) {
                    return Ok(element);
                }
                let read = self.algebra.select(inner, arguments[1]);
                self.resolve(pass, read)
            }
            (Op::Field(field), Op::Apply(head), parts) if is_built && head == field.constructor => {
                Ok(parts[field.position as usize])
            }
            _ => Ok(self.algebra.with_arguments(term, &arguments)),
        }
    }
}
