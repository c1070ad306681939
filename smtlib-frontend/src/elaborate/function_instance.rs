//! Puts a function of a known rank into the signature, or makes it a macro.

use std::sync::Arc;

use varsmt_theories::{Rank, Rule, SortId, Symbol, SymbolId, SymbolKind, TermId};

use super::guarded::Written;
use super::{Elaborator, Expect, Instance, operator::Operator, rules::Law};
use crate::Sexp;
use crate::environment::{Annotations, Body, Callable, Definition, Generic, Macro, Shape};
use crate::error::Result;

/// A function that can be applied, though its rules may not be there yet.
pub(crate) struct Made {
    pub callable: Callable,
    operator: Option<Operator>,
}

impl<'a> Elaborator<'a> {
    pub(super) fn build_instance(
        &mut self,
        generic: &Generic,
        definition: &Definition,
        instance: Instance<'_>,
    ) -> Result<()> {
        let at = definition.tree.at(definition.name);
        let mut realize = |shape: &Shape| self.realize(shape, instance.actuals, at);
        let arguments = generic.arguments.iter().map(&mut realize).collect::<Result<_>>()?;
        let rank = Rank::function(arguments, realize(&generic.result)?);
        let made = self.within(instance).make(definition, rank, true)?;
        self.env.instances.insert((generic.id, instance.actuals.to_vec()), made.callable.clone());
        self.within(instance).complete(definition, &made)?;
        let recursive =
            made.callable.symbol().filter(|_| matches!(definition.body, Body::Recursive(_)));
        self.recognise_measures(recursive.as_slice(), at)
    }

    pub fn make(
        &mut self,
        definition: &'a Definition,
        rank: Rank,
        is_instance: bool,
    ) -> Result<Made> {
        let name = definition.tree.at(definition.name);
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
            let variable = self.algebra.placeholder(position, sort);
            self.bind_variable(name, variable);
            variables.push(variable);
        }
        let body = self.term(body, Expect::Within(rank.result))?;
        Ok(Callable::Macro(Arc::new(Macro { rank, variables, body, is_label: false })))
    }

    /// Reads the part of a definition that may mention the function itself.
    pub fn complete(&mut self, definition: &'a Definition, made: &Made) -> Result<()> {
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
        let (name, id) = (definition.tree.at(definition.name), operator.symbol);
        self.add_identities(name, operator, annotations)?;
        let (parameters, result) = self.bind_parameters(definition, id, operator.rank);
        let laws = self.laws(&definition.tree, annotations)?;
        let is_predicate = result == SortId::BOOL
            && laws.iter().all(Law::is_pattern)
            && !(annotations.associative || annotations.idempotent)
            && annotations.left_identity.or(annotations.right_identity).is_none();
        let read = |text| self.default(definition.tree.at(text), id, &parameters, result);
        let otherwise = annotations.otherwise.map(read).transpose()?;
        let written =
            Written { name, symbol: id, parameters, laws: &laws, otherwise, is_predicate };
        if self.define_for_solver(written, annotations)? {
            return Ok(());
        }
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
        self.admit(Vec::new(), vec![id], name)
    }
}
