//! Connectives, equality, quantifiers and arrays. Only what takes constant time is simplified.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Op, TermId};
use crate::{Algebra, SortClass, SortId};

impl Algebra {
    pub fn not(&mut self, formula: TermId) -> TermId {
        match self.op(formula) {
            Op::True => TermId::FALSE,
            Op::False => TermId::TRUE,
            Op::Not => self.arguments(formula)[0],
            _ => self.make(Op::Not, SortId::BOOL, &[formula]),
        }
    }

    pub fn and(&mut self, formulas: &[TermId]) -> TermId {
        self.junction(Op::And, TermId::TRUE, TermId::FALSE, formulas)
    }

    pub fn or(&mut self, formulas: &[TermId]) -> TermId {
        self.junction(Op::Or, TermId::FALSE, TermId::TRUE, formulas)
    }

    fn junction(
        &mut self,
        op: Op,
        neutral: TermId,
        absorbing: TermId,
        formulas: &[TermId],
    ) -> TermId {
        if formulas.contains(&absorbing) {
            return absorbing;
        }
        let mut kept: SmallVec<[TermId; 8]> =
            formulas.iter().copied().filter(|&f| f != neutral).collect();
        kept.dedup();
        match kept[..] {
            [] => neutral,
            [only] => only,
            _ => self.make(op, SortId::BOOL, &kept),
        }
    }

    /// The formulas with their conjunctions opened, in order and each once.
    pub fn conjuncts(&mut self, formulas: &[TermId]) -> Vec<TermId> {
        let mut pending: Vec<TermId> = formulas.iter().rev().copied().collect();
        let mut opened = FxHashSet::default();
        let mut conjuncts = Vec::new();
        while let Some(formula) = pending.pop() {
            let parts = match (self.op(formula), self.arguments(formula)) {
                (Op::And, _) => self.copy_arguments(formula),
                (Op::Not, &[inner]) if self.op(inner) == Op::Or => {
                    self.copy_arguments(inner).into_iter().map(|part| self.not(part)).collect()
                }
                _ => {
                    conjuncts.extend(opened.insert(formula).then_some(formula));
                    continue;
                }
            };
            if opened.insert(formula) {
                pending.extend(parts.into_iter().rev());
            }
        }
        conjuncts
    }

    pub fn implies(&mut self, premise: TermId, conclusion: TermId) -> TermId {
        let denied = self.not(premise);
        self.or(&[denied, conclusion])
    }

    pub fn equal(&mut self, a: TermId, b: TermId) -> TermId {
        let (a, b) = (a.min(b), a.max(b));
        match (self.op(a), self.op(b)) {
            _ if a == b => TermId::TRUE,
            (Op::True, _) => b,
            (Op::False, _) => self.not(b),
            (left, right) if left.is_literal() && right.is_literal() => TermId::FALSE,
            _ => self.make(Op::Equal, SortId::BOOL, &[a, b]),
        }
    }

    pub fn unequal(&mut self, a: TermId, b: TermId) -> TermId {
        let equation = self.equal(a, b);
        self.not(equation)
    }

    pub fn distinct(&mut self, terms: &[TermId]) -> TermId {
        match *terms {
            [] | [_] => TermId::TRUE,
            [a, b] => self.unequal(a, b),
            _ if self.sort_of(terms[0]) == SortId::BOOL => TermId::FALSE,
            _ => self.make(Op::Distinct, SortId::BOOL, terms),
        }
    }

    pub fn ite(&mut self, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
        match self.op(condition) {
            _ if then == otherwise => then,
            Op::True => then,
            Op::False => otherwise,
            Op::Not => self.ite(self.arguments(condition)[0], otherwise, then),
            _ => {
                let sort = self.signature.join(self.sort_of(then), self.sort_of(otherwise));
                self.make(Op::Ite, sort, &[condition, then, otherwise])
            }
        }
    }

    pub fn forall(&mut self, variables: &[TermId], advice: &[TermId], body: TermId) -> TermId {
        if variables.is_empty() || self.is_ground(body) {
            return body;
        }
        self.make(Op::Forall, SortId::BOOL, &[&[body], variables, advice].concat())
    }

    /// The array of sort `sort` that holds `body` at each `index`.
    pub fn lambda(&mut self, sort: SortId, index: TermId, body: TermId) -> TermId {
        match self.is_ground(body) && sort != SortId::NONE {
            true => self.make(Op::ConstArray, sort, &[body]),
            false => self.make(Op::Lambda, sort, &[body, index]),
        }
    }

    /// The body, variables and advice of a binder.
    pub fn quantifier(&self, formula: TermId) -> (TermId, &[TermId], &[TermId]) {
        let arguments = self.arguments(formula);
        let count = arguments[1..].iter().take_while(|&&term| self.is_variable(term)).count();
        (arguments[0], &arguments[1..=count], &arguments[count + 1..])
    }

    pub fn select(&mut self, array: TermId, index: TermId) -> TermId {
        let sort = match self.signature.sort(self.sort_of(array)).class {
            SortClass::Array { element, .. } => element,
            _ => SortId::NONE,
        };
        self.make(Op::Select, sort, &[array, index])
    }

    pub fn store(&mut self, array: TermId, index: TermId, element: TermId) -> TermId {
        self.make(Op::Store, self.sort_of(array), &[array, index, element])
    }
}
