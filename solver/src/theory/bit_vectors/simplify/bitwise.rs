//! Bitwise operators and `ite`. A single bit is a formula, so that the clauses see its connectives.

use varsmt_theories::{BvOp, Integer, Op, TermId};

use super::Simplifier;

impl Simplifier<'_> {
    /// That a word of one bit is set.
    pub(super) fn truth(&mut self, bit: TermId) -> TermId {
        match (self.algebra.op(bit), self.algebra.arguments(bit)) {
            (Op::Ite, &[test, set, clear]) if self.is(set, 1) && self.is(clear, 0) => test,
            (Op::Ite, &[test, clear, set]) if self.is(set, 1) && self.is(clear, 0) => {
                self.algebra.not(test)
            }
            (Op::Bv(BvOp::Extract { low, .. }), &[word]) => {
                self.algebra.bv(BvOp::Bit(low), &[word])
            }
            _ => self.algebra.bv(BvOp::Bit(0), &[bit]),
        }
    }

    /// The word of one bit that is set where `formula` holds.
    fn test(&mut self, formula: TermId) -> TermId {
        let [set, clear] = [Integer::ONE, Integer::ZERO].map(|value| self.literal(&value, 1));
        self.algebra.ite(formula, set, clear)
    }

    pub(super) fn not(&mut self, word: TermId) -> TermId {
        if self.width(word) == 1 {
            let is_set = self.truth(word);
            let is_clear = self.algebra.not(is_set);
            return self.test(is_clear);
        }
        match self.operands(BvOp::Not, word) {
            Some((inner, _)) => inner,
            None => self.algebra.bv(BvOp::Not, &[word]),
        }
    }

    pub(super) fn bitwise(&mut self, op: BvOp, a: TermId, b: TermId) -> TermId {
        let ((a, b), width) = (self.ordered(a, b), self.width(a));
        let are_opposite = self.operands(BvOp::Not, b).is_some_and(|(inner, _)| inner == a);
        match op {
            BvOp::And | BvOp::Or if a == b => a,
            BvOp::And if self.is(b, -1) => a,
            BvOp::And if self.is(b, 0) || are_opposite => self.literal(&Integer::ZERO, width),
            BvOp::Or | BvOp::Xor if self.is(b, 0) => a,
            BvOp::Xor if a == b => self.literal(&Integer::ZERO, width),
            BvOp::Xor if self.is(b, -1) => self.not(a),
            BvOp::Or | BvOp::Xor if self.is(b, -1) || are_opposite => {
                self.literal(&Integer::MINUS_ONE, width)
            }
            _ if width == 1 => {
                let (a, b) = (self.truth(a), self.truth(b));
                let formula = match op {
                    BvOp::And => self.algebra.and(&[a.min(b), a.max(b)]),
                    BvOp::Or => self.algebra.or(&[a.min(b), a.max(b)]),
                    _ => self.algebra.unequal(a, b),
                };
                self.test(formula)
            }
            _ => self.algebra.bv(op, &[a, b]),
        }
    }

    pub(crate) fn ite(&mut self, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
        if self.width(then) == 1 && then != otherwise {
            let (then, otherwise) = (self.truth(then), self.truth(otherwise));
            let formula = self.choose_formula(condition, then, otherwise);
            return self.test(formula);
        }
        let choice = self.algebra.ite(condition, then, otherwise);
        let Some([condition, then, otherwise]) = self.branches(choice) else { return choice };
        let [then, otherwise] = [(then, 1), (otherwise, 2)].map(|(branch, position)| {
            let inner = self.branches(branch).filter(|inner| inner[0] == condition);
            inner.map_or(branch, |inner| inner[position])
        });
        self.algebra.ite(condition, then, otherwise)
    }

    /// The arguments of an `ite`.
    pub(super) fn branches(&self, term: TermId) -> Option<[TermId; 3]> {
        self.algebra.arguments(term).try_into().ok().filter(|_| self.algebra.op(term) == Op::Ite)
    }

    /// An `ite` on formulas, which is a conjunction or a disjunction if a branch is a truth value.
    pub(super) fn choose_formula(
        &mut self,
        test: TermId,
        then: TermId,
        otherwise: TermId,
    ) -> TermId {
        let denied = self.algebra.not(test);
        match (then, otherwise) {
            _ if then == otherwise => then,
            (TermId::TRUE, other) => self.algebra.or(&[test, other]),
            (TermId::FALSE, other) => self.algebra.and(&[denied, other]),
            (other, TermId::TRUE) => self.algebra.or(&[denied, other]),
            (other, TermId::FALSE) => self.algebra.and(&[test, other]),
            _ => self.algebra.ite(test, then, otherwise),
        }
    }
}
