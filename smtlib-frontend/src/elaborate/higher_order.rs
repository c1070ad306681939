//! In a logic whose name starts with `HO_`, a function is an array, and applying it is `select`.

use varsmt_theories::{Rank, SortId, TermId};

use super::overload::Call;
use super::{Builtin, Elaborator, Value, unsupported};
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
        let mut function = self.close(function, super::Expect::Any, at)?;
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
