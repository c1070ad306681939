//! Integer terms as linear forms. Every integer term but a sum is also a node of the e-graph.

use varsmt_theories::{Algebra, Integer, Op, SortId, Stop, TermId, deep};

use super::Encoder;
use crate::engine::rules as rule;
use crate::engine::theories::Form;
use crate::sat::Lit;

/// A longer sum inside another gets a variable of its own, so that a chain of sums stays linear in size.
const LONGEST_INLINED_SUM: usize = 64;

impl Encoder {
    /// The literal of `a <= b`.
    pub(super) fn inequality(
        &mut self,
        algebra: &mut Algebra,
        a: TermId,
        b: TermId,
    ) -> Result<Lit, Stop> {
        self.linearise(algebra, a)?;
        self.linearise(algebra, b)?;
        Ok(self.theories.at_most(&mut self.sat, a, b))
    }

    fn linearise(&mut self, algebra: &mut Algebra, term: TermId) -> Result<(), Stop> {
        match algebra.op(term) {
            Op::Sum | Op::Integer => deep(|| self.give_form(algebra, term)),
            _ => self.node(algebra, term).map(drop),
        }
    }

    pub(super) fn give_form(&mut self, algebra: &mut Algebra, term: TermId) -> Result<(), Stop> {
        if self.theories.has_form(term) {
            return Ok(());
        }
        let form = match algebra.as_integer(term) {
            Some(value) => Form { summands: Vec::new(), constant: value.clone() },
            None if algebra.op(term) == Op::Sum => self.sum_form(algebra, term)?,
            None => self.variable_form(),
        };
        self.theories.set_form(term, form);
        Ok(())
    }

    fn variable_form(&mut self) -> Form {
        Form {
            summands: vec![(self.theories.arith.new_variable(), Integer::ONE)],
            constant: Integer::ZERO,
        }
    }

    fn sum_form(&mut self, algebra: &mut Algebra, sum: TermId) -> Result<Form, Stop> {
        let mut form = Form::default();
        for (term, factor) in algebra.summands(sum) {
            self.linearise(algebra, term)?;
            if self.theories.form(term).summands.len() > LONGEST_INLINED_SUM {
                self.name_sum(term);
            }
            form.add(self.theories.form(term), &factor);
        }
        algebra.budget.spend(form.summands.len() as u64)?;
        Ok(form.collected())
    }

    fn name_sum(&mut self, sum: TermId) {
        let name = self.variable_form();
        for sign in [Integer::ONE, Integer::MINUS_ONE] {
            let difference = Form::of([(&name, &sign), (self.theories.form(sum), &-&sign)]);
            let (arith, limit) = (&mut self.theories.arith, -&difference.constant);
            let bound = arith.at_most(&mut self.sat, &difference.summands, limit);
            arith.set_needed(bound);
            self.sat.add_clause(&[bound]);
        }
        self.theories.set_form(sum, name);
    }

    fn bounds(&mut self, algebra: &Algebra, equation: TermId) -> [Lit; 2] {
        let (a, b) = (algebra.arguments(equation)[0], algebra.arguments(equation)[1]);
        [self.theories.at_most(&mut self.sat, a, b), self.theories.at_most(&mut self.sat, b, a)]
    }

    /// A true equation merges two classes, so arithmetic must always honour it.
    pub(super) fn link_integer_equation(
        &mut self,
        algebra: &Algebra,
        equation: TermId,
        literal: Lit,
    ) {
        let bounds = self.bounds(algebra, equation);
        for bound in bounds {
            self.theories.arith.set_needed(bound);
            self.sat.add_clause(&[!literal, bound]);
        }
        self.sat.add_clause(&[literal, !bounds[0], !bounds[1]]);
    }

    pub(super) fn need_integer_disequality(&mut self, algebra: &Algebra, equation: TermId) {
        for bound in self.bounds(algebra, equation) {
            self.theories.arith.set_needed(!bound);
        }
    }

    pub(super) fn describe_integer(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
    ) -> Result<(), Stop> {
        if algebra.op(term) == Op::Ite && algebra.sort_of(term) == SortId::INT {
            return self.bound_choice(algebra, term);
        }
        self.bound_remainder(algebra, term);
        Ok(())
    }

    /// States bounds on an `ite` that hold whichever branch it takes, such as `max(a, b) >= a`.
    fn bound_choice(&mut self, algebra: &mut Algebra, choice: TermId) -> Result<(), Stop> {
        let &[condition, then, otherwise] = algebra.arguments(choice) else { return Ok(()) };
        let leaves = self.lowering.leaves(algebra, choice);
        if let Some((least, greatest)) = leaves.and_then(|leaves| leaves.range.clone()) {
            let (least, greatest) = (algebra.integer(least), algebra.integer(greatest));
            self.hint(rule::CHOICE_BOUND, algebra.at_most(choice, greatest));
            self.hint(rule::CHOICE_BOUND, algebra.at_most(least, choice));
            return Ok(());
        }
        let guard = match (algebra.op(condition), algebra.arguments(condition)) {
            (Op::AtMost, &[low, high]) => Some(self.difference(algebra, low, high)?),
            _ => None,
        };
        for sign in [Integer::ONE, Integer::MINUS_ONE] {
            // In this direction, how far `then` is beyond `otherwise`.
            let gap = Form::of([(&self.difference(algebra, then, otherwise)?, &sign)]);
            let mut margins = Vec::new();
            if gap.summands.is_empty() {
                margins.push((otherwise, gap.constant));
            } else if let Some((factor, offset)) =
                guard.as_ref().and_then(|guard| proportion(&gap, guard))
            {
                // The gap is at most `offset` if the condition holds, and else at least `offset + factor`.
                margins.extend([(then, -&(&offset + &factor)), (otherwise, offset)]);
            }
            for (branch, margin) in margins {
                let beyond = algebra.sum([(choice, sign.clone()), (branch, -&sign)]);
                let margin = algebra.integer(margin.max(Integer::ZERO));
                self.hint(rule::CHOICE_BOUND, algebra.at_most(beyond, margin));
            }
        }
        Ok(())
    }

    fn difference(&mut self, algebra: &mut Algebra, a: TermId, b: TermId) -> Result<Form, Stop> {
        self.linearise(algebra, a)?;
        self.linearise(algebra, b)?;
        let [a, b] = [a, b].map(|term| self.theories.form(term));
        Ok(Form::of([(a, &Integer::ONE), (b, &Integer::MINUS_ONE)]))
    }

    /// The remainder of a division by a constant lies between zero and the divisor.
    fn bound_remainder(&mut self, algebra: &mut Algebra, term: TermId) {
        let Some(divisor) = constant_divisor(algebra, term) else { return };
        let remainder =
            algebra.sum([(algebra.arguments(term)[0], Integer::ONE), (term, -&divisor)]);
        let size = algebra.integer(divisor.abs());
        let bounds = [algebra.at_most(TermId::ZERO, remainder), algebra.less(remainder, size)];
        let formula = algebra.and(&bounds);
        self.axiom(rule::QUOTIENT, term, formula);
    }
}

/// A positive factor and an offset such that `form = factor * unit + offset`.
fn proportion(form: &Form, unit: &Form) -> Option<(Integer, Integer)> {
    let factor = form.summands.first()?.1.div_exact(&unit.summands.first()?.1)?;
    let rest = Form::of([(form, &Integer::ONE), (unit, &-&factor)]);
    (factor.is_positive() && rest.summands.is_empty()).then_some((factor, rest.constant))
}

/// For `div` by a literal other than zero.
pub(super) fn constant_divisor(algebra: &Algebra, term: TermId) -> Option<Integer> {
    let divisor = *algebra.arguments(term).get(1).filter(|_| algebra.op(term) == Op::Div)?;
    algebra.as_integer(divisor).filter(|divisor| !divisor.is_zero()).cloned()
}
