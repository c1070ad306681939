//! Which names may be declared, and the declarations of sorts.

use std::sync::Arc;

use varsmt_theories::{Rank, SortClass, SortId};

use crate::elaborate::{Builtin, Elaborator};
use crate::environment::{Callable, Function, Generic, Role, Shape, SortName};
use crate::error::{Result, counted};
use crate::{Error, Kind, Sexp, limits, print};

impl<'a> Elaborator<'a> {
    pub fn declare_sort(&mut self, name: Sexp<'a>, arity: Option<Sexp<'_>>) -> Result<()> {
        let arity = arity.map_or(Ok(0), Sexp::count)?;
        let text = name.name()?;
        if let Some(SortName { arity: known, .. }) = self.env.preloaded_sort(text) {
            return (*known == arity).then_some(()).ok_or_else(|| {
                let (ours, shown) = (counted(arity, "parameter"), print::symbol(text));
                name.unsupported(format!(
                    "{shown} is declared with {ours}, but the theory's has {known}"
                ))
            });
        }
        self.ensure_new_sort(name)?;
        let shape = match arity {
            0 => self.new_plain_sort(text, SortClass::Uninterpreted),
            limits::WRITTEN_SORT_SIZE.. => {
                return Err(name.error("the sort has too many parameters"));
            }
            _ => Shape::generic(self.env.new_family(text), arity),
        };
        self.env.sort_names.insert(text.to_owned(), SortName { arity, shape });
        Ok(())
    }

    pub(super) fn new_plain_sort(&mut self, name: &str, class: SortClass) -> Shape {
        Shape::Known(self.algebra.signature.add_sort(name, Vec::new(), class))
    }

    pub fn define_sort(
        &mut self,
        name: Sexp<'a>,
        parameters: Sexp<'_>,
        body: Sexp<'_>,
    ) -> Result<()> {
        self.ensure_new_sort(name)?;
        let parameters = parameter_names(parameters)?;
        let shape = match parameters.len() {
            0 => Shape::Known(self.sort(body)?),
            _ => self.shape(body, &parameters)?,
        };
        let sort = SortName { arity: parameters.len(), shape };
        self.env.sort_names.insert(name.name()?.to_owned(), sort);
        Ok(())
    }

    /// Theories that are written apart may each declare the same parameter.
    pub fn declare_sort_parameter(&mut self, name: Sexp<'_>) -> Result<()> {
        if self.env.include_depth == 0 {
            self.ensure_new_sort(name)?;
        }
        self.env.sort_parameters.push((name.name()?.to_owned(), self.env.sort_names.len()));
        Ok(())
    }

    pub(super) fn ensure_new_sort(&self, name: Sexp<'_>) -> Result<()> {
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
        let is_taken = self.env.functions(text, usize::MAX).any(|function| match function {
            Function::Plain(callable) => {
                callable.ranks(signature).iter().any(|other| clashes(other, callable.role(other)))
            }
            Function::Generic(_) => false,
        });
        if is_taken { Err(already_declared(name)) } else { Ok(()) }
    }

    pub(super) fn bind_generic(
        &mut self,
        name: Sexp<'_>,
        generic: Generic,
    ) -> Result<Arc<Generic>> {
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
        self.env.bind(text, Function::Generic(generic.clone()));
        Ok(generic)
    }

    /// Whether a declaration stands for a function of the preloaded theory.
    pub(super) fn binds_to_theory(&mut self, name: Sexp<'_>, rank: &Rank) -> Result<bool> {
        let functions = self.env.preloaded_functions(name.name()?);
        if functions.is_empty() {
            return Ok(false);
        }
        for function in &functions {
            let callable = match function {
                Function::Plain(callable) => Some(callable.clone()),
                Function::Generic(generic) => self.instance_with_rank(generic, rank, name)?,
            };
            let signature = &self.algebra.signature;
            let is_selector = matches!(callable, Some(Callable::Selector(..)));
            let takes = |given, wanted| match is_selector {
                true => signature.component(given) == signature.component(wanted),
                false => signature.is_subsort(given, wanted),
            };
            let serves = |own: &Rank| {
                let mut pairs = rank.arguments.iter().zip(&own.arguments);
                rank.arguments.len() == own.arguments.len()
                    && pairs.all(|(&given, &wanted)| takes(given, wanted))
                    && signature.is_subsort(own.result, rank.result)
            };
            if let Some(callable) = callable.filter(|c| c.ranks(signature).iter().any(serves)) {
                if let Function::Generic(_) = function {
                    // The client means this instance, even where no context says so.
                    self.env.bind(name.name()?, Function::Plain(callable));
                }
                return Ok(true);
            }
        }
        let (ours, theirs) = (self.show_rank(rank), self.show_ranks(&functions).join(", or "));
        let shown = print::symbol(name.name()?);
        Err(name.unsupported(format!(
            "{shown} is declared from {ours}, but the theory has it from {theirs}"
        )))
    }
}

pub(super) fn parameter_names(list: Sexp<'_>) -> Result<Vec<String>> {
    distinct_names(list.list("sort parameters")?)
}

pub(super) fn distinct_names<'t>(names: impl IntoIterator<Item = Sexp<'t>>) -> Result<Vec<String>> {
    let mut seen = varsmt_theories::OrderedSet::default();
    for name in names {
        if !seen.insert(name.name()?) {
            return Err(name.error(format!("the parameter {name} is repeated")));
        }
    }
    Ok(seen.into_iter().map(str::to_owned).collect())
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
