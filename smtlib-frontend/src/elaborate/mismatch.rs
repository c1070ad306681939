//! The messages for terms that are not well sorted.

use varsmt_theories::{Rank, SortClass, SortId};

use super::open::Open;
use super::overload::Call;
use super::{Builtin, Elaborator, Expect, Value, unsupported};
use crate::environment::Function;
use crate::error::Result;
use crate::read::shorten;
use crate::{Error, ErrorKind, Sexp, print};

impl<'a> Elaborator<'a> {
    /// Why `value`, written at `at`, does not meet `expect`.
    pub(super) fn unexpected_sort(
        &mut self,
        value: Value,
        expect: Expect,
        at: Sexp<'_>,
    ) -> Result<Error> {
        let text = at.excerpt();
        Ok(match (self.try_close(value, Expect::Any)?, expect.sort()) {
            (Some(term), Some(wanted)) => {
                let (wanted, found) =
                    (self.show_sort(wanted), self.show_sort(self.algebra.sort_of(term)));
                let error =
                    at.error(format!("expected a term of sort {wanted}, found {found} in {text}"));
                let is_rounded = self.algebra.sort_of(term) == SortId::REAL
                    && expect.sort() == Some(SortId::INT);
                if is_rounded { error.of_kind(ErrorKind::Unsupported) } else { error }
            }
            (_, Some(wanted)) => at.error(format!(
                "{text} cannot be read as a term of sort {}",
                self.show_sort(wanted)
            )),
            (_, None) => self.undecided(value, at)?,
        })
    }

    /// Goes down to the innermost part of `value` that cannot be read alone.
    fn undecided<'t>(&mut self, mut value: Value, mut at: Sexp<'t>) -> Result<Error>
    where
        'a: 't,
    {
        'down: while let Value::Open(index) = value {
            let parts = match self.opens[index].clone() {
                Open::Numeral(_) => break,
                Open::Ite(_, branches) => branches.into(),
                Open::Call { arguments, at: place, .. } => {
                    at = place;
                    arguments
                }
            };
            for part in parts {
                if self.try_close(part, Expect::Any)?.is_none() {
                    value = part;
                    continue 'down;
                }
            }
            break;
        }
        let text = at.excerpt();
        Ok(at.error(format!("the sort of {text} cannot be told here: name it with (as ... Sort)")))
    }

    /// Why no meaning of a name takes these arguments.
    pub(super) fn mismatch(&mut self, call: Call<'a, '_>) -> Result<Error> {
        let Call { name, arguments, at } = call;
        if let Some(error) = unsupported::lost(self.env, name, at) {
            return Ok(error);
        }
        let mut sorts = Vec::new();
        for &argument in arguments {
            match self.try_close(argument, Expect::Any)? {
                Some(term) => sorts.push(self.algebra.sort_of(term)),
                None => return self.undecided(argument, at),
            }
        }
        let given = print::list(sorts.iter().map(|&sort| self.show_sort(sort))).to_string();
        let (shown, given) = (print::symbol(name), shorten(&given));
        if self.is_ambiguous(call)? {
            return Ok(at.error(format!("several ranks of {shown} take arguments {given}")));
        }
        let mut wanted = self.show_ranks(&self.candidates(name));
        wanted.extend(Builtin::named(name).map(|builtin| builtin.wants().to_owned()));
        let error =
            at.error(format!("{shown} cannot take {given}: it takes {}", wanted.join(", or ")));
        let is_foreign = self.is_higher_order() || self.is_read_elsewhere(name, &sorts);
        Ok(if is_foreign { error.of_kind(ErrorKind::Unsupported) } else { error })
    }

    /// Beyond the built-in functions, z3 takes a function for an array, an array for a function,
    /// and a real for an integer.
    fn is_read_elsewhere(&self, name: &str, sorts: &[SortId]) -> bool {
        let signature = &self.algebra.signature;
        let is_confused = |rank: &Rank| match rank.arguments[..] {
            [] => matches!(signature.sort(rank.result).class, SortClass::Array { .. }),
            _ => {
                sorts.is_empty()
                    || sorts.contains(&SortId::REAL) && rank.arguments.contains(&SortId::INT)
            }
        };
        Builtin::named(name).is_some_and(|builtin| builtin.is_read_elsewhere(sorts))
            || self.candidates(name).iter().any(|function| {
                matches!(function, Function::Plain(own) if own.ranks(signature).iter().any(is_confused))
            })
    }

    pub fn show_rank(&self, rank: &Rank) -> String {
        let arguments = print::list(rank.arguments.iter().map(|&sort| self.show_sort(sort)));
        format!("{arguments} to {}", self.show_sort(rank.result))
    }

    pub fn show_ranks(&self, functions: &[Function]) -> Vec<String> {
        let mut shown = varsmt_theories::OrderedSet::default();
        for function in functions.iter().rev() {
            match function {
                Function::Plain(callable) => {
                    let ranks = callable.ranks(&self.algebra.signature);
                    shown.extend(ranks.iter().map(|rank| self.show_rank(rank)));
                }
                Function::Generic(generic) => {
                    let show = |shape| self.show_shape(shape, &generic.parameters);
                    let arguments = print::list(generic.arguments.iter().map(show));
                    shown.insert(format!("{arguments} to {}", show(&generic.result)));
                }
            }
        }
        shown.into_iter().collect()
    }
}
