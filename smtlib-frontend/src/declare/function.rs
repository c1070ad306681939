//! Declared functions, macros, recursive functions, and functions defined by rules.

use std::sync::Arc;

use varsmt_theories::check::Declaration;
use varsmt_theories::{Op, Rank, Rule, SortId, Symbol, SymbolId, SymbolKind, TermId};

use super::annotations::{Annotations, Place};
use super::names::distinct_names;
use super::operator::Operator;
use super::refusal_of;
use super::rules::Law;
use crate::elaborate::{Elaborator, Expect, Instance};
use crate::environment::{Callable, Function, Generic, Macro, Namespace, Role, Shape, Source};
use crate::error::Result;
use crate::read::{Items, NodeId};
use crate::{Sexp, Tree};

/// A function as it is written.
pub(crate) struct Header<'t> {
    pub name: Sexp<'t>,
    /// Empty, for a function without a definition.
    pub variables: Vec<Sexp<'t>>,
    pub arguments: Vec<Sexp<'t>>,
    pub result: Sexp<'t>,
    pub body: Body,
}

#[derive(Debug)]
pub(crate) enum Body {
    None,
    Macro(NodeId),
    Recursive(NodeId),
    Rules(Box<Annotations>),
}

/// What it takes to make a function once its rank is known.
#[derive(Debug)]
pub(crate) struct Definition {
    tree: Tree,
    name: NodeId,
    variables: Vec<String>,
    body: Body,
    pub horizon: usize,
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

impl Definition {
    pub fn is_in(&self, tree: &Tree) -> bool {
        self.tree.is(tree)
    }

    fn name(&self) -> Sexp<'_> {
        self.tree.at(self.name)
    }
}

/// A function whose name is bound, and whose body has yet to be checked.
enum Bound {
    Plain(Definition, Made),
    Generic(Arc<Generic>),
}

/// A function that can be applied, though its rules may not be there yet.
struct Made {
    callable: Callable,
    operator: Option<Operator>,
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
        let horizon = self.env.horizon() + headers.len();
        let mut bound = smallvec::SmallVec::<[_; 1]>::new();
        for header in headers {
            let name = header.name;
            bound.extend(self.bind_function(header, horizon)?.map(|function| (name, function)));
        }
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
        Ok(())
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
            horizon: horizon - usize::from(is_macro),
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
        self.env.bind(name.name()?, Function::Plain(made.callable.clone()));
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

    pub fn build_instance(
        &mut self,
        generic: &Generic,
        definition: &Definition,
        instance: Instance<'_>,
    ) -> Result<()> {
        let at = definition.name();

        let mut realize = |shape: &Shape| self.realize(shape, instance.actuals, at);
        let arguments = generic.arguments.iter().map(&mut realize).collect::<Result<_>>()?;
        let rank = Rank::function(arguments, realize(&generic.result)?);
        let made = self.within(instance).make(definition, rank, true)?;
        self.env.instances.insert((generic.id, instance.actuals.to_vec()), made.callable.clone());
        self.within(instance).complete(definition, &made)
    }

    fn make(&mut self, definition: &'a Definition, rank: Rank, is_instance: bool) -> Result<Made> {
        let name = definition.name();
        let kind = match &definition.body {
            Body::None => SymbolKind::Uninterpreted,
            Body::Recursive(_) => SymbolKind::Recursive,
            Body::Macro(body) => {
                let callable = self.make_macro(definition, rank, definition.tree.at(*body))?;
                return Ok(Made { callable, operator: None });
            }
            Body::Rules(annotations) => {
                let operator = self.add_operator(name, rank, annotations, is_instance)?;
                return Ok(Made {
                    callable: Callable::Symbol(operator.symbol),
                    operator: Some(operator),
                });
            }
        };
        let symbol = self.algebra.signature.add_symbol(Symbol::new(name.name()?, kind, rank));
        Ok(Made { callable: Callable::Symbol(symbol), operator: None })
    }

    /// All macros share their variables, so one that passes its own on to another copies nothing.
    fn make_macro(
        &mut self,
        definition: &'a Definition,
        rank: Rank,
        body: Sexp<'a>,
    ) -> Result<Callable> {
        let mut variables = Vec::new();
        for ((name, &sort), position) in definition.variables.iter().zip(&rank.arguments).zip(0..) {
            let variable = self.algebra.make(Op::Variable(u32::MAX - position), sort, &[]);
            self.bind_variable(name, variable);
            variables.push(variable);
        }
        let body = self.term(body, Expect::Within(rank.result))?;
        Ok(Callable::Macro(Arc::new(Macro { rank, variables, body, is_label: false })))
    }

    /// Reads the part of a definition that may mention the function itself.
    fn complete(&mut self, definition: &'a Definition, made: &Made) -> Result<()> {
        match (&definition.body, made.callable.symbol(), made.operator) {
            (Body::Rules(annotations), _, Some(operator)) => {
                self.define_by_rules(definition, annotations, operator)
            }
            (Body::Recursive(body), Some(symbol), _) => {
                let (variables, result) = self.bind_parameters(definition, symbol, 0);
                let right = self.term(definition.tree.at(*body), Expect::Within(result))?;
                let left = self.algebra.apply(symbol, &variables);
                self.algebra.signature.symbol_mut(symbol).rules.push(Rule { left, right });
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Returns the parameters' variables and the result's sort.
    fn bind_parameters(
        &mut self,
        definition: &'a Definition,
        symbol: SymbolId,
        rank: usize,
    ) -> (Vec<TermId>, SortId) {
        let rank = self.algebra.signature.symbol(symbol).ranks[rank].clone();
        let variables = definition.variables.iter().zip(rank.arguments).map(|(name, sort)| {
            let variable = self.algebra.named_variable(name, sort);
            self.bind_variable(name, variable);
            variable
        });
        (variables.collect(), rank.result)
    }

    fn define_by_rules(
        &mut self,
        definition: &'a Definition,
        annotations: &Annotations,
        operator: Operator,
    ) -> Result<()> {
        let (name, id) = (definition.name(), operator.symbol);
        self.add_identities(name, operator, annotations)?;
        let (_, result) = self.bind_parameters(definition, id, operator.rank);
        let laws = self.laws(&definition.tree, annotations)?;
        let is_predicate = result == SortId::BOOL
            && laws.iter().all(Law::is_pattern)
            && !(annotations.associative || annotations.idempotent)
            && annotations.left_identity.or(annotations.right_identity).is_none();
        let symbol = self.algebra.signature.symbol_mut(id);
        if operator.rank == 0 && is_predicate {
            symbol.kind = SymbolKind::Predicate;
        } else if symbol.kind == SymbolKind::Predicate && !is_predicate {
            return Err(name.error(format!("{name} is a predicate, so its rules must be patterns")));
        }
        if std::mem::take(&mut symbol.negative_inferred) {
            symbol.negative.clear();
        }
        if annotations.idempotent {
            self.add_idempotence(operator);
        }
        for law in &laws {
            self.add_law(law, &[id])?;
        }
        self.ensure_selectors_are_functions(id, name)?;
        self.admit(&Declaration { sorts: Vec::new(), symbols: vec![id] }, name)
    }
}
