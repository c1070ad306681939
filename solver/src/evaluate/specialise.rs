//! Writes a model into a term with variables: values for its ground parts, and tables for its functions.
//!
//! In the model, the result means what the term does. Whatever cannot be written stays as it is, so
//! the model is always among the interpretations of the result.

use rustc_hash::FxHashMap;
use varsmt_theories::{
    Algebra, Op, SortId, Stop, Substitution, SymbolId, SymbolKind, TermId, deep,
};

use super::{Definition, Function, Model};

type Done = FxHashMap<TermId, TermId>;

impl Model {
    pub(super) fn specialise(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
    ) -> Result<TermId, Stop> {
        self.write_into(algebra, term, &mut Done::default())
    }

    /// The value of a term, or for an array that has none, a term without uninterpreted symbols.
    pub(crate) fn exhibit(&mut self, algebra: &mut Algebra, term: TermId) -> Result<TermId, Stop> {
        if self.value(algebra, term)?.is_none() {
            let written = self.specialise(algebra, term)?;
            if algebra.contains(written, |part| algebra.op(part) == Op::Lambda) {
                return Ok(written);
            }
        }
        self.evaluate(algebra, term)
    }

    /// It is true wherever a variable of the quantifier lies outside its universe.
    pub(super) fn specialise_body(
        &mut self,
        algebra: &mut Algebra,
        formula: TermId,
    ) -> Result<TermId, Stop> {
        let body = self.specialise(algebra, algebra.arguments(formula)[0])?;
        Ok(self.universes.relativise(algebra, formula, body))
    }

    /// Has an uninterpreted function follow `definition` outside its table, with the other functions as they now are.
    pub(crate) fn complete(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        definition: Definition,
    ) -> Result<(), Stop> {
        let body = match self.specialise(algebra, definition.body) {
            Err(Stop::Incomplete(_)) => return Ok(()),
            other => other?,
        };
        let is_open = |part| {
            let kind = algebra.head(part).map(|head| algebra.signature.symbol(head).kind);
            algebra.op(part).is_invented()
                || matches!(kind, Some(SymbolKind::Uninterpreted | SymbolKind::Recursive))
        };
        if algebra.contains(body, is_open) {
            return Ok(());
        }
        if !definition.parameters.is_empty()
            && !algebra.reachable_symbols(&[definition.body]).contains(&symbol)
        {
            let body = self.with_definitions_inlined(algebra, definition.body);
            self.macros.insert(symbol, Definition { body, ..definition.clone() });
        }
        // With variables of its own, its binders can capture none of an argument's.
        let variables = algebra.variables(&[&definition.parameters[..], &[body]].concat());
        let fresh = |variable| (variable, algebra.fresh_variable(algebra.sort_of(variable)));
        let mut renaming: Substitution = variables.into_iter().map(fresh).collect();
        let parameters = definition.parameters.iter().map(|own| renaming[own]).collect();
        let body = algebra.replace_subterms(body, &mut renaming);
        self.completions.insert(Function::Symbol(symbol), Definition { parameters, body });
        self.forget_evaluations();
        Ok(())
    }

    /// With each call that has variables replaced by the definition that completes its function.
    pub(crate) fn with_definitions_inlined(&self, algebra: &mut Algebra, term: TermId) -> TermId {
        let mut done = Substitution::default();
        for part in algebra.subterms(&[term]).into_iter().filter(|_| !self.macros.is_empty()) {
            let mut arguments = algebra.copy_arguments(part);
            arguments.iter_mut().for_each(|argument| *argument = done[&*argument]);
            let definition = algebra.head(part).and_then(|head| self.macros.get(&head));
            let inlined = match definition.filter(|_| !algebra.is_ground(part)) {
                Some(definition) => definition.at(algebra, &arguments),
                None => algebra.with_arguments(part, &arguments),
            };
            done.insert(part, inlined);
        }
        done.get(&term).copied().unwrap_or(term)
    }

    fn write_into(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
        done: &mut Done,
    ) -> Result<TermId, Stop> {
        if algebra.is_variable(term) {
            return Ok(term);
        }
        if let Some(&written) = done.get(&term) {
            return Ok(written);
        }
        algebra.budget.spend(2)?;
        let value = if algebra.is_ground(term) { self.value(algebra, term)? } else { None };
        let written = match (value, self.definition_of(algebra, term)) {
            (Some(value), _) => {
                if super::is_junk(algebra, value) {
                    term
                } else {
                    value
                }
            }
            (None, Some(definition)) => deep(|| self.write_into(algebra, definition, done))?,
            (None, None) => deep(|| self.write_anew(algebra, term, done))?,
        };
        done.insert(term, written);
        Ok(written)
    }

    fn write_anew(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
        done: &mut Done,
    ) -> Result<TermId, Stop> {
        let (mut arguments, sort) = (algebra.copy_arguments(term), algebra.sort_of(term));
        if algebra.op(term) == Op::Forall {
            let variables = algebra.quantifier(term).1.to_vec();
            let body = self.write_into(algebra, arguments[0], done)?;
            let body = self.universes.relativise(algebra, term, body);
            return Ok(algebra.forall(&variables, &[], body));
        }
        for argument in &mut arguments {
            *argument = self.write_into(algebra, *argument, done)?;
        }
        let plain = algebra.with_arguments(term, &arguments);
        let (function, key, is_open) = match (algebra.op(term), &arguments[..]) {
            // The tables of a trial are drawn only as they are read.
            _ if self.trial.is_some() => return Ok(plain),
            (Op::Apply(symbol), key)
                if algebra.signature.symbol(symbol).kind == SymbolKind::Uninterpreted =>
            {
                (Function::Symbol(symbol), key, TermId::TRUE)
            }
            (Op::Field(field), key @ &[of])
                if algebra.signature.symbol(field.constructor).axioms.is_free() =>
            {
                let is_built = algebra.is(field.constructor, of);
                (Function::Field(field), key, algebra.not(is_built))
            }
            (op, &[_, divisor]) if op.divides() => {
                let zero = algebra.zero(sort);
                (Function::ByZero(op), &arguments[..1], algebra.equal(divisor, zero))
            }
            _ => return Ok(plain),
        };
        if is_open == TermId::FALSE {
            return Ok(plain);
        }
        let table = self.table_at(algebra, function, key, sort)?;
        Ok(algebra.ite(is_open, table, plain))
    }

    fn table_at(
        &mut self,
        algebra: &mut Algebra,
        function: Function,
        key: &[TermId],
        sort: SortId,
    ) -> Result<TermId, Stop> {
        self.has_defaulted = true;
        self.open.insert(function);
        let default = self.completion(algebra, function, sort)?;
        let mut table = default.at(algebra, key);
        for (values, &value) in
            self.tables.get(&function).into_iter().flatten().filter(|e| *e.1 != default.body)
        {
            algebra.budget.spend(4)?;
            let equations: Vec<_> =
                key.iter().zip(values).map(|(&a, &b)| algebra.equal(a, b)).collect();
            let is_there = algebra.and(&equations);
            table = algebra.ite(is_there, value, table);
        }
        Ok(table)
    }
}
