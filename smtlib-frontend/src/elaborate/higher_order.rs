//! Functions as arrays: `lambda` and `(_ map f)`. In a logic whose name starts with `HO_`, every
//! function is an array, and applying it is `select`.

use varsmt_theories::{Op, Rank, SortClass, SortId, TermId};

use super::overload::Call;
use super::{Builtin, Elaborator, Expect, Value, indexed, unsupported};
use crate::environment::{Family, Function, Shape};
use crate::error::Result;
use crate::{Sexp, limits};

/// The shape of `(-> A ... Z)` with this many parameters.
pub(super) fn arrow(arity: usize) -> Shape {
    let array =
        |result, index| Shape::Apply(Family::Array, [Shape::Parameter(index), result].into());
    (0..arity - 1).rev().fold(Shape::Parameter(arity - 1), array)
}

impl<'a> Elaborator<'a> {
    pub fn is_higher_order(&self) -> bool {
        self.env.logic().is_some_and(|logic| logic.starts_with("HO_"))
    }

    /// The rank of the constant that stands for a function of `rank`.
    pub fn curried(&mut self, rank: Rank, at: Sexp<'_>) -> Result<Rank> {
        let sorts: Vec<SortId> = rank.arguments.into_iter().chain([rank.result]).collect();
        if sorts.len() > limits::WRITTEN_SORT_SIZE {
            return Err(unsupported::of_theory("higher-order functions of so many arguments", at));
        }
        Ok(Rank::function(Vec::new(), self.realize(&arrow(sorts.len()), &sorts, at)?))
    }

    /// With several variables, it is an array of arrays.
    pub(super) fn lambda(&mut self, term: Sexp<'a>) -> Result<TermId> {
        let [_, variables, body] = term.parts("(lambda ((name sort) ...) term)")?;
        let kept = self.hidden.len();
        let variables = self.bind_sorted_variables(variables)?;
        let body = self.term(body, Expect::Any)?;
        self.unbind_locals(kept);
        variables.into_iter().rev().try_fold(body, |body, index| self.array_of(index, body, term))
    }

    fn array_of(&mut self, index: TermId, element: TermId, at: Sexp<'_>) -> Result<TermId> {
        let sorts = [index, element].map(|term| self.algebra.sort_of(term));
        let sort = self.realize(&arrow(2), &sorts, at)?;
        Ok(self.algebra.lambda(sort, index, element))
    }

    /// The array that applies `function` to the elements of `arrays`, index by index.
    pub(super) fn map(
        &mut self,
        function: Sexp<'a>,
        arrays: &[Value],
        at: Sexp<'a>,
    ) -> Result<TermId> {
        let first = self.close(arrays[0], Expect::Any, at)?;
        let SortClass::Array { index, .. } =
            self.algebra.signature.sort(self.algebra.sort_of(first)).class
        else {
            return Err(at.error("map takes arrays with one sort of indices"));
        };
        let index = self.algebra.named_variable("index", index);
        let elements =
            arrays.iter().map(|&array| self.apply_value(array, &[Value::Term(index)], at));
        let arguments =
            &elements.map(|element| element.map(Value::Term)).collect::<Result<Vec<_>>>()?;
        let element =
            self.call(Call { name: indexed::constructor_name(function)?, arguments, at })?;
        let element = self.close(element, Expect::Any, at)?;
        self.array_of(index, element, at)
    }

    /// A term, or the name of a function with arguments. That gives a `lambda` with no sort, which is only for showing.
    pub fn term_or_function(&mut self, text: Sexp<'a>) -> Result<TermId> {
        let sorts = match text.symbol().map(|name| self.candidates(name)).as_deref() {
            Some([Function::Plain(only)]) => {
                only.ranks(&self.algebra.signature)[0].arguments.clone()
            }
            _ => Vec::new(),
        };
        if sorts.is_empty() {
            return self.term(text, Expect::Any);
        }
        let named = |(at, sort)| {
            self.algebra.named_variable(&self.env.unused_name(format!("x!{at}")), sort)
        };
        let variables: Vec<TermId> = sorts.into_iter().enumerate().map(named).collect();
        let arguments = &Vec::from_iter(variables.iter().copied().map(Value::Term));
        let body = self.call(Call { name: text.name()?, arguments, at: text })?;
        let body = self.close(body, Expect::Any, text)?;
        Ok(self.algebra.make(Op::Lambda, SortId::NONE, &[&[body], &variables[..]].concat()))
    }

    /// The function that `call` applies as a value, and its arguments.
    pub(super) fn function_value<'v>(
        &mut self,
        call: Call<'a, 'v>,
    ) -> Result<Option<(Value, &'v [Value])>> {
        let is_constant = |function: &Function| match function {
            Function::Plain(callable) => {
                callable.ranks(&self.algebra.signature)[0].arguments.is_empty()
            }
            Function::Generic(_) => false,
        };
        Ok(match (self.locals.get(call.name), &self.candidates(call.name)[..], call.arguments) {
            (Some(&local), ..) => Some((local, call.arguments)),
            (None, [], [function, arguments @ ..]) if call.name == "@" => {
                if let Some(error) = unsupported::lost(self.env, "@", call.at) {
                    return Err(error);
                }
                Some((*function, arguments))
            }
            (None, [only], _) if is_constant(only) => {
                Some((self.call(Call { arguments: &[], ..call })?, call.arguments))
            }
            _ => None,
        })
    }

    pub(super) fn apply_value(
        &mut self,
        function: Value,
        arguments: &[Value],
        at: Sexp<'a>,
    ) -> Result<TermId> {
        let mut function = self.close(function, Expect::Any, at)?;
        for &argument in arguments {
            let call = Call { name: "select", arguments: &[Value::Term(function), argument], at };
            function = match self.builtin_arguments(Builtin::Select, call)? {
                Some(terms) => Builtin::Select.build(self.algebra, &terms),
                None => {
                    return Err(at.error(format!("the arguments of {} do not fit", at.excerpt())));
                }
            };
        }
        Ok(function)
    }
}
