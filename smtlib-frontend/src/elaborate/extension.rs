//! Functions of z3 and cvc5 that are short for standard terms. A script's own names hide them.

use varsmt_theories::{Field, Integer, Op, SortClass, SortId, TermId};

use super::open::{Terms, parse_integer};
use super::overload::Call;
use super::{Builtin, Elaborator, Expect, Value};
use crate::error::Result;
use crate::read::Items;
use crate::{Kind, Sexp, limits, print};

const INT: Expect = Expect::Within(SortId::INT);

/// Whether `Elaborator::extension` has a meaning for `name`.
pub(crate) fn is_extension(name: &str) -> bool {
    matches!(name, "if" | "rem" | "div_total" | "mod_total" | "/_total" | "^" | "**" | "eqrange")
        || super::collection::is_operator(name)
        || super::bit_vectors::is_operator(name)
}

impl<'a> Elaborator<'a> {
    /// `None` if no extension has this name and number of arguments.
    pub(super) fn extension(&mut self, call: Call<'a, '_>) -> Result<Option<Value>> {
        let at = call.at;
        let term = match (call.name, call.arguments) {
            ("if", [_, _, _]) => return self.call(Call { name: "ite", ..call }).map(Some),
            ("rem" | "div_total" | "mod_total", &[dividend, divisor]) => {
                let (dividend, divisor) =
                    (self.close(dividend, INT, at)?, self.close(divisor, INT, at)?);
                self.division(call.name, dividend, divisor)
            }
            ("/_total", &[dividend, divisor]) => {
                let real = Expect::Within(SortId::REAL);
                let (dividend, divisor) =
                    (self.close(dividend, real, at)?, self.close(divisor, real, at)?);
                self.division(call.name, dividend, divisor)
            }
            ("^" | "**", &[base, exponent]) => self.power(base, exponent, at)?,
            ("eqrange", &[left, right, low, high]) => {
                self.equal_range([left, right], [low, high], at)?
            }
            _ => match self.bit_vector_operator(call)? {
                Some(term) => term,
                None => return Ok(self.collection_operator(call)?.map(Value::Term)),
            },
        };
        Ok(Some(Value::Term(term)))
    }

    fn division(&mut self, name: &str, dividend: TermId, divisor: TermId) -> TermId {
        let algebra = &mut *self.algebra;
        if name == "rem" {
            let is_natural = algebra.at_most(TermId::ZERO, divisor);
            let remainder = algebra.modulo(dividend, divisor);
            let negated = algebra.minus(TermId::ZERO, remainder);
            return algebra.ite(is_natural, remainder, negated);
        }
        let zero = algebra.zero(algebra.sort_of(divisor));
        let (by_zero, otherwise) = match name {
            "/_total" => (zero, algebra.ratio(dividend, divisor)),
            "div_total" => (TermId::ZERO, algebra.div(dividend, divisor)),
            _ => (dividend, algebra.modulo(dividend, divisor)),
        };
        let is_zero = algebra.equal(divisor, zero);
        algebra.ite(is_zero, by_zero, otherwise)
    }

    /// The solvers disagree on exponents below 1.
    fn power(&mut self, base: Value, exponent: Value, at: Sexp<'a>) -> Result<TermId> {
        let exponent = self.close(exponent, Expect::Within(SortId::REAL), at)?;
        let whole = self.algebra.as_number(exponent).filter(|value| value.is_integer());
        let count = whole.and_then(|value| Integer::from(value.to_integer()).to_usize());
        let Some(count @ 1..=limits::EXPONENT) = count else {
            let limit = limits::EXPONENT;
            return Err(at.unsupported(format!(
                "a power is supported only if its exponent is a numeral from 1 to {limit}"
            )));
        };
        let call = Call { name: "*", arguments: &vec![base; count], at };
        match self.builtin_arguments(Builtin::Times, call)? {
            Some(factors) => Ok(Builtin::Times.build(self.algebra, &factors)),
            None => Err(self.mismatch(call)?),
        }
    }

    /// Two arrays agree between two indices, both included.
    fn equal_range(
        &mut self,
        arrays: [Value; 2],
        ends: [Value; 2],
        at: Sexp<'a>,
    ) -> Result<TermId> {
        let left = self.close(arrays[0], Expect::Any, at)?;
        let sort = self.algebra.sort_of(left);
        let SortClass::Array { index: SortId::INT, .. } = self.algebra.signature.sort(sort).class
        else {
            return Err(at.error("eqrange takes two arrays over Int, and two indices"));
        };
        let right = self.close(arrays[1], Expect::Within(sort), at)?;
        let (low, high) = (self.close(ends[0], INT, at)?, self.close(ends[1], INT, at)?);
        let algebra = &mut *self.algebra;
        let index = algebra.named_variable("index", SortId::INT);
        let elements = [left, right].map(|array| algebra.select(array, index));
        let cases = [
            algebra.less(index, low),
            algebra.less(high, index),
            algebra.equal(elements[0], elements[1]),
        ];
        let body = algebra.or(&cases);
        Ok(algebra.forall(&[index], &[], body))
    }

    /// `subject` with `value` in the selector's field. A value of another constructor stays as it is.
    pub(super) fn update(
        &mut self,
        selector: Sexp<'a>,
        [subject, value]: [Value; 2],
        at: Sexp<'a>,
    ) -> Result<TermId> {
        let name = selector.name()?;
        let selected = self.call(Call { name, arguments: &[subject], at })?;
        let selected = self.close(selected, Expect::Any, at)?;
        let Op::Field(field) = self.algebra.op(selected) else {
            return Err(selector.error(format!("{} is not a selector", print::symbol(name))));
        };
        let [rank] = &self.algebra.signature.symbol(field.constructor).ranks[..] else {
            return Err(at.unsupported("an update needs a constructor with one rank"));
        };
        let (arity, subject) = (rank.arguments.len(), self.algebra.arguments(selected)[0]);
        let mut fields: Terms = (0..)
            .take(arity)
            .map(|position| self.algebra.field(Field { position, ..field }, subject))
            .collect();
        let expect = Expect::Within(self.algebra.sort_of(selected));
        fields[field.position as usize] = self.close(value, expect, at)?;
        let updated = self.algebra.apply(field.constructor, &fields);
        let test = self.algebra.is(field.constructor, subject);
        let result = self.ite(test, [updated, subject].map(Value::Term))?;
        let result = result.ok_or_else(|| at.error("this update has no least sort"))?;
        self.close(result, Expect::Any, at)
    }

    /// Compares the weight of the true `arguments` with a bound. The indices are the bound and,
    /// except for `at-most` and `at-least`, a weight for each argument.
    pub(super) fn pseudo_boolean(
        &mut self,
        name: &str,
        indices: Items<'a>,
        arguments: &[Value],
        at: Sexp<'a>,
    ) -> Result<TermId> {
        let number = |index: Sexp<'_>| match index.kind() {
            Kind::Numeral => parse_integer(index.text(), index),
            _ => Err(index.unsupported(format!("{name} is supported only with numerals"))),
        };
        let mut numbers = indices.map(number).collect::<Result<Vec<_>>>()?;
        if name.starts_with("at-") {
            numbers.extend(arguments.iter().map(|_| Integer::ONE));
        }
        if numbers.len() != arguments.len() + 1 {
            return Err(at.error(format!("{name} has the wrong number of indices")));
        }
        let bound = self.algebra.integer(numbers.remove(0));
        let mut summands = Vec::new();
        for (&argument, weight) in arguments.iter().zip(numbers) {
            let formula = self.close(argument, Expect::Within(SortId::BOOL), at)?;
            summands.push((self.algebra.ite(formula, TermId::ONE, TermId::ZERO), weight));
        }
        let total = self.algebra.sum(summands);
        Ok(match name {
            "at-most" | "pble" => self.algebra.at_most(total, bound),
            "at-least" | "pbge" => self.algebra.at_most(bound, total),
            _ => self.algebra.equal(total, bound),
        })
    }
}
