//! Which names may be declared.

use std::sync::Arc;

use varsmt_theories::{Rank, SortId};

use super::{Builtin, Elaborator};
use crate::environment::{Function, Generic, Role};
use crate::error::Result;
use crate::{Error, Kind, Sexp, print};

impl Elaborator<'_> {
    pub fn ensure_new_sort(&self, name: Sexp<'_>) -> Result<()> {
        let text = declarable(name)?;
        if self.env.is_fixed_sort(text) {
            return Err(name.error(format!("the sort {text} is built in")));
        }
        if self.env.sort_names.contains_key(text) {
            return Err(name.error(format!("the sort {} is already declared", print::symbol(text))));
        }
        Ok(())
    }

    /// A name may have several ranks if their arguments differ, or if a context can tell their
    /// results apart. A model may define a selector anew.
    pub fn ensure_new_function(&self, name: Sexp<'_>, rank: &Rank, role: Role) -> Result<()> {
        let text = declarable(name)?;
        let is_boolean = rank.arguments.iter().chain([&rank.result]).all(|&s| s == SortId::BOOL);
        ensure_not_core(name, is_boolean)?;
        let signature = &self.algebra.signature;
        let clashes = |other: &Rank, other_role: Role| {
            other.arguments == rank.arguments
                && match (other_role, role) {
                    (Role::Selector, Role::Macro) => false,
                    (Role::Constructor, Role::Constructor) => other.result == rank.result,
                    _ => signature.component(other.result) == signature.component(rank.result),
                }
        };
        let sorts = rank.arguments.iter().copied().chain([rank.result]);
        let rivals = self.env.functions_over(text, usize::MAX, sorts);
        let is_taken = rivals.iter().any(|function| match function {
            Function::Plain(callable) => {
                callable.ranks(signature).iter().any(|other| clashes(other, callable.role(other)))
            }
            Function::Generic(_) => false,
        });
        if is_taken { Err(already_declared(name)) } else { Ok(()) }
    }

    pub fn bind_generic(&mut self, name: Sexp<'_>, generic: Generic) -> Result<Arc<Generic>> {
        let text = declarable(name)?;
        ensure_not_core(name, false)?;
        let is_taken = self.env.functions(text, usize::MAX).any(|function| match function {
            Function::Generic(other) => {
                other.arguments == generic.arguments && other.result == generic.result
            }
            Function::Plain(_) => false,
        });
        if is_taken {
            return Err(already_declared(name));
        }
        let generic = Arc::new(generic);
        self.env.bind(&self.algebra.signature, text, Function::Generic(generic.clone()));
        Ok(generic)
    }
}

fn declarable(name: Sexp<'_>) -> Result<&str> {
    const SYNTAX: [&str; 8] = ["_", "!", "as", "let", "forall", "exists", "match", "par"];
    if name.kind() == Kind::Symbol && SYNTAX.contains(&name.text()) {
        return Err(name.error(format!("{name} is a reserved word")));
    }
    name.name()
}

/// The core's functions keep their meaning. Those on `Bool` can be overloaded on other sorts.
fn ensure_not_core(name: Sexp<'_>, is_boolean: bool) -> Result<()> {
    let text = name.name()?;
    let is_core =
        Builtin::is_core(text) && (is_boolean || matches!(text, "=" | "distinct" | "ite"));
    if is_core { Err(name.error(format!("{text} is built in"))) } else { Ok(()) }
}

fn already_declared(name: Sexp<'_>) -> Error {
    name.error(format!("{name} is already declared"))
}
