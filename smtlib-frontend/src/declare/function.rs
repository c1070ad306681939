//! Declared functions, macros, recursive functions, and functions defined by rules.

use std::sync::Arc;

use varsmt_theories::Rank;

use super::{distinct_names, refusal_of};
use crate::elaborate::{Elaborator, Instance, Made};
use crate::environment::{Annotations, Body, Callable, Definition, Function, Generic};
use crate::environment::{Namespace, Place, Role, Source};
use crate::error::Result;
use crate::read::Items;
use crate::{Sexp, print};

/// A function as it is written.
pub(crate) struct Header<'t> {
    pub name: Sexp<'t>,
    /// Empty, for a function without a definition.
    pub variables: Vec<Sexp<'t>>,
    pub arguments: Vec<Sexp<'t>>,
    pub result: Sexp<'t>,
    pub body: Body,
}

impl<'t> Header<'t> {
    pub fn declared(name: Sexp<'t>, arguments: Vec<Sexp<'t>>, result: Sexp<'t>) -> Self {
        Self { name, variables: Vec::new(), arguments, result, body: Body::None }
    }

    pub fn defined(
        name: Sexp<'t>,
        parameters: Sexp<'t>,
        result: Sexp<'t>,
        body: Body,
    ) -> Result<Self> {
        let pairs = parameters.list("parameters")?.map(|parameter| {
            parameter.parts("a parameter (name sort)").map(|[variable, sort]| (variable, sort))
        });
        let (variables, arguments) = pairs.collect::<Result<_>>()?;
        Ok(Self { name, variables, arguments, result, body })
    }
}

impl Body {
    pub fn rules(name: Sexp<'_>, attributes: Items<'_>) -> Result<Self> {
        let (name, mut annotations) = (name.name()?, Annotations::default());
        annotations.read(attributes, Place::Function).map_err(|e| refusal_of(&[name], true, e))?;
        Ok(Self::Rules(Box::new(annotations)))
    }
}

/// A function whose name is bound, and whose body has yet to be checked.
enum Bound {
    Plain(Definition, Made),
    Generic(Arc<Generic>),
}

impl<'a> Elaborator<'a> {
    /// Declares functions that may refer to each other.
    pub fn declare_functions(&mut self, headers: Vec<Header<'a>>) -> Result<()> {
        for header in &headers {
            self.declaring.push((Namespace::Function, header.name.name()?));
        }
        let has_rules = headers.iter().any(|header| matches!(header.body, Body::Rules(_)));
        self.bind_and_complete(headers).map_err(|error| {
            let names: Vec<_> = self.declaring.iter().map(|(_, name)| *name).collect();
            refusal_of(&names, has_rules, error)
        })
    }

    fn bind_and_complete(&mut self, headers: Vec<Header<'a>>) -> Result<()> {
        let horizon = self.env.horizon(headers.len());
        let mut bound = smallvec::SmallVec::<[_; 1]>::new();
        for header in headers {
            let name = header.name;
            bound.extend(self.bind_function(header, horizon)?.map(|function| (name, function)));
        }
        let symbols = bound.iter().map(|(_, function)| match function {
            Bound::Plain(Definition { body: Body::Recursive(_), .. }, made) => {
                made.callable.symbol()
            }
            _ => None,
        });
        let (recursive, first) = (symbols.collect::<Option<Vec<_>>>(), bound.first().map(|b| b.0));
        for (name, function) in bound {
            match function {
                Bound::Plain(definition, made) => {
                    self.within(Instance::NONE).complete(&definition, &made)?;
                }
                Bound::Generic(generic) => {
                    self.check_generically(&generic.parameters, |this, actuals| {
                        this.instantiate(&generic, actuals, name).map(drop)
                    })?;
                }
            }
        }
        recursive.zip(first).map_or(Ok(()), |(group, at)| self.recognise_measures(&group, at))
    }

    /// `None` means that the preloaded theory has the function.
    fn bind_function(&mut self, header: Header<'a>, horizon: usize) -> Result<Option<Bound>> {
        let Header { name, variables, arguments, result, body } = header;
        let mut parameters = Vec::new();
        for &sort in arguments.iter().chain([&result]) {
            self.collect_parameters(sort, &mut parameters);
        }
        let is_macro = matches!(body, Body::Macro(_));
        let definition = Definition {
            tree: name.tree().clone(),
            name: name.id(),
            variables: distinct_names(variables)?,
            body,
            horizon: horizon.saturating_sub(usize::from(is_macro)),
        };
        if !parameters.is_empty() {
            let shapes = arguments.iter().map(|&sort| self.shape(sort, &parameters));
            let (arguments, result) =
                (shapes.collect::<Result<_>>()?, self.shape(result, &parameters)?);
            let generic = Generic {
                id: self.env.new_generic_id(),
                parameters,
                arguments,
                result,
                associative: matches!(&definition.body, Body::Rules(rules) if rules.associative),
                source: Source::Definition(Box::new(definition)),
            };
            return self.bind_generic(name, generic).map(|generic| Some(Bound::Generic(generic)));
        }
        let sorts = arguments.iter().map(|&sort| self.sort(sort));
        let mut rank = Rank::function(sorts.collect::<Result<_>>()?, self.sort(result)?);
        if matches!(definition.body, Body::None) {
            if self.binds_to_theory(name, &rank)? {
                return Ok(None);
            }
            if self.is_higher_order() {
                rank = self.curried(rank, name)?;
            }
        }
        self.ensure_new_function(name, &rank, if is_macro { Role::Macro } else { Role::Other })?;
        let made = self.within(Instance::NONE).make(&definition, rank, false)?;
        self.env.bind(
            &self.algebra.signature,
            name.name()?,
            Function::Plain(made.callable.clone()),
        );
        Ok(Some(Bound::Plain(definition, made)))
    }

    /// The names from `declare-sort-parameter` in `sort`, in order of first occurrence.
    fn collect_parameters(&self, sort: Sexp<'_>, parameters: &mut Vec<String>) {
        for name in sort.atoms().filter_map(Sexp::symbol) {
            if self.env.is_sort_parameter(name) && !parameters.iter().any(|known| known == name) {
                parameters.push(name.to_owned());
            }
        }
    }

    /// Whether a declaration stands for a function of the preloaded theory.
    fn binds_to_theory(&mut self, name: Sexp<'_>, rank: &Rank) -> Result<bool> {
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
                    self.env.bind(&self.algebra.signature, name.name()?, Function::Plain(callable));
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
