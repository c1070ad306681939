//! Tracks whether a formula's being true, or false, can matter. Only then does an atom get the
//! axioms for that value, and only then does arithmetic have to honour it.

use smallvec::SmallVec;
use varsmt_theories::{Algebra, Op, SortId, Stop, TermId};

use super::{Encoder, is_connective};
use crate::engine::gate::Evidence;
use crate::engine::lower::{Bindings, at_least};
use crate::engine::rules as rule;

/// Indexed by the value that matters.
pub(super) type Needs = [bool; 2];

impl Encoder {
    /// `formula` has its literal.
    pub(super) fn need(
        &mut self,
        algebra: &mut Algebra,
        formula: TermId,
        value: bool,
    ) -> Result<(), Stop> {
        let mut pending: SmallVec<[(TermId, bool); 16]> = smallvec::smallvec![(formula, value)];
        while let Some((formula, value)) = pending.pop() {
            let mut needs = self.needs.get(formula).unwrap_or_default();
            if std::mem::replace(&mut needs[usize::from(value)], true) {
                continue;
            }
            self.needs.set(formula, needs);
            match (algebra.op(formula), algebra.arguments(formula)) {
                _ if !is_connective(algebra, formula) => self.need_atom(algebra, formula, value)?,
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

    fn need_atom(&mut self, algebra: &mut Algebra, atom: TermId, value: bool) -> Result<(), Stop> {
        match (algebra.op(atom), value) {
            (Op::AtMost, _) => {
                let literal = self.literal(algebra, atom)?;
                self.theories.arith.set_needed(literal.signed(value));
            }
            (Op::Equal, false) if algebra.sort_of(algebra.arguments(atom)[0]) == SortId::INT => {
                self.need_integer_disequality(algebra, atom);
            }
            (Op::Included(symbol), _) => self.need_inclusion(algebra, symbol, atom, value)?,
            (Op::Distinct, true) => self.keep_apart(algebra, atom),
            (Op::Distinct, false) => self.let_two_meet(algebra, atom)?,
            (Op::Forall, false) => self.skolemise(algebra, atom)?,
            _ => {}
        }
        Ok(())
    }

    /// One function gives each argument another number, which takes linear space.
    fn keep_apart(&mut self, algebra: &mut Algebra, distinct: TermId) {
        for (number, term) in (0..).zip(algebra.copy_arguments(distinct)) {
            let tag = algebra.make(Op::Tag(distinct), SortId::NONE, &[term]);
            let number = algebra.make(Op::Element(number), SortId::NONE, &[]);
            let numbered = algebra.equal(tag, number);
            self.axiom_if(algebra, rule::APART, distinct, distinct, numbered);
        }
    }

    fn let_two_meet(&mut self, algebra: &mut Algebra, distinct: TermId) -> Result<(), Stop> {
        let terms = algebra.copy_arguments(distinct);
        let mut sort = algebra.sort_of(terms[0]);
        for &term in &terms {
            sort = algebra.signature.join(sort, algebra.sort_of(term));
        }
        let shared = algebra.fresh_skolem(sort);
        let mut equations = Vec::new();
        for &term in &terms {
            equations.push(self.lowering.equate(algebra, term, shared)?);
        }
        let meet = at_least(algebra, 2, &equations);
        let formula = algebra.or(&[distinct, meet]);
        let evidence = Evidence::Witnesses { fresh: vec![shared], among: terms.to_vec() };
        self.axiom_by(rule::MEET, distinct, formula, evidence);
        Ok(())
    }

    fn skolemise(&mut self, algebra: &mut Algebra, quantifier: TermId) -> Result<(), Stop> {
        let (body, variables, _) = algebra.quantifier(quantifier);
        let variables = variables.to_vec();
        let constants: Vec<TermId> =
            variables.iter().map(|&v| algebra.fresh_skolem(algebra.sort_of(v))).collect();
        let mut bindings: Bindings = variables.into_iter().zip(constants.iter().copied()).collect();
        let instance = self.lowering.instantiate(algebra, body, &mut bindings)?;
        let evidence = Evidence::Instance { quantifier, terms: constants.clone() };
        self.axiom_by(rule::SKOLEM, quantifier, algebra.implies(instance, quantifier), evidence);
        self.counterexamples.insert(quantifier, constants);
        Ok(())
    }
}
