//! Models: finite tables for the uninterpreted symbols, completed by definitions or by a default for each sort.
//!
//! A model knows nothing of the search that made it, so evaluation is an independent check.

mod aim;
mod chance;
mod collections;
mod finite;
mod lambdas;
mod lists;
mod quantifiers;
mod specialise;
mod stores;
mod terms;
mod trial;
mod universes;

use std::sync::Arc;

pub(crate) use aim::aim;
pub(crate) use chance::{Chance, named_values};
pub(crate) use collections::counts;
pub(crate) use finite::{all_tuples, small_domains};
pub(crate) use quantifiers::Judgement;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
pub(crate) use trial::{Choices, is_junk, is_unknown};
pub(crate) use universes::may_cover_indices;
use varsmt_theories::{
    Algebra, Cause, Field, Op, OrderedMap, OrderedSet, SortId, Stop, Substitution, SymbolId,
    SymbolKind, TermId,
};

/// Something that a model interprets.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Symbol(SymbolId),
    /// A selector, off its constructor.
    Field(Field),
    /// A division.
    ByZero(Op),
    /// A Skolem constant; or a cast to this sort, or a read of a list, off its domain. No definition can name these.
    Nameless(Op, SortId),
}

impl Function {
    fn result(self, algebra: &Algebra) -> SortId {
        match self {
            Self::Symbol(symbol) => algebra.signature.symbol(symbol).sole_rank().result,
            Self::Field(Field { constructor, rank, position }) => {
                algebra.signature.symbol(constructor).ranks[usize::from(rank)].arguments
                    [position as usize]
            }
            Self::ByZero(Op::Ratio) => SortId::REAL,
            Self::ByZero(_) => SortId::INT,
            Self::Nameless(_, sort) => sort,
        }
    }
}

pub(crate) struct Interpretation {
    pub(crate) entries: Vec<(Vec<TermId>, TermId)>,
    pub(crate) default: Definition,
}

/// What a function is where its table has no entry. A constant body needs no parameters.
#[derive(Clone)]
pub(crate) struct Definition {
    pub(crate) parameters: Vec<TermId>,
    pub(crate) body: TermId,
}

impl Definition {
    fn constant(body: TermId) -> Self {
        Self { parameters: Vec::new(), body }
    }

    pub(crate) fn at(&self, algebra: &mut Algebra, arguments: &[TermId]) -> TermId {
        algebra.substitute(
            self.body,
            &self.parameters.iter().copied().zip(arguments.iter().copied()).collect(),
        )
    }
}

pub(crate) type Tuple = SmallVec<[TermId; 2]>;

#[derive(Default)]
pub(crate) struct Model {
    tables: OrderedMap<Function, OrderedMap<Tuple, TermId>>,
    /// Their bodies mention no uninterpreted symbol.
    completions: FxHashMap<Function, Definition>,
    /// Some of those, as they were given.
    macros: FxHashMap<SymbolId, Definition>,
    universes: universes::Universes,
    quantifiers: quantifiers::Checks,
    /// The selectors and divisions that an evaluation has needed off their domains.
    open: OrderedSet<Function>,
    /// Constants that stand for terms. No constant depends on itself.
    definitions: Arc<FxHashMap<SymbolId, TermId>>,
    /// `None` where a quantifier could not be decided.
    evaluated: FxHashMap<TermId, Option<TermId>>,
    /// For some values of arrays over numbers, the element at almost all indices.
    defaults: FxHashMap<TermId, TermId>,
    /// How many calls of recursive functions are under way.
    calls: usize,
    /// Some evaluation has met an application that the tables leave open.
    has_defaulted: bool,
    /// Under the audit, what stands in for the tables.
    trial: Option<Box<trial::Trial>>,
}

impl Model {
    pub(crate) fn interpretation(
        &mut self,
        algebra: &mut Algebra,
        function: Function,
    ) -> Result<Interpretation, Stop> {
        if let Function::Symbol(symbol) = function
            && algebra.signature.symbol(symbol).arity() == 0
        {
            let constant = algebra.apply(symbol, &[]);
            let default = Definition::constant(self.exhibit(algebra, constant)?);
            return Ok(Interpretation { entries: Vec::new(), default });
        }
        let sort = function.result(algebra);
        let default = self.completion(algebra, function, sort)?;
        let table = self.tables.get(&function).into_iter().flatten();
        let entries = table
            .filter(|(_, value)| **value != default.body)
            .map(|(key, value)| (key.to_vec(), *value));
        Ok(Interpretation { entries: entries.collect(), default })
    }

    fn completion(
        &self,
        algebra: &mut Algebra,
        function: Function,
        sort: SortId,
    ) -> Result<Definition, Stop> {
        let given = self.completions.get(&function).cloned();
        given.map_or_else(|| default_value(algebra, sort).map(Definition::constant), Ok)
    }

    /// The selectors and divisions that have entries, or have been needed, off their domains.
    pub(crate) fn open_functions(&self) -> OrderedSet<Function> {
        let functions = self.tables.keys().chain(&self.open).copied();
        functions
            .filter(|function| matches!(function, Function::Field(_) | Function::ByZero(_)))
            .collect()
    }

    /// Whether the search has given `symbol` a value, so that it has more than the default.
    pub(crate) fn interprets(&self, symbol: SymbolId) -> bool {
        self.tables.contains_key(&Function::Symbol(symbol))
            || self.completions.contains_key(&Function::Symbol(symbol))
            || self.definitions.contains_key(&symbol)
    }

    /// Says what `term` comes to when its arguments have these values, if that is a model's to say.
    pub(crate) fn record(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
        arguments: &[TermId],
        value: TermId,
    ) -> Result<(), Stop> {
        let (function, key) = match (algebra.op(term), arguments) {
            (Op::Apply(symbol), _)
                if algebra.signature.symbol(symbol).kind == SymbolKind::Uninterpreted =>
            {
                (Function::Symbol(symbol), arguments)
            }
            (Op::Field(field), &[of])
                if has_selector(algebra, field) && project(algebra, field, of).is_none() =>
            {
                (Function::Field(field), arguments)
            }
            // An entry within the domain is never looked up.
            (op @ (Op::ToSort | Op::Nth(_) | Op::Skolem(_)), _) => {
                (Function::Nameless(op, algebra.sort_of(term)), arguments)
            }
            (op, &[_, divisor]) if op.divides() && algebra.is_zero(divisor) => {
                (Function::ByZero(op), &arguments[..1])
            }
            _ => return Ok(()),
        };
        self.enter(algebra, function, key, value)
    }

    /// Only true values of the right sort get in, whatever the search proposed.
    fn enter(
        &mut self,
        algebra: &mut Algebra,
        function: Function,
        key: &[TermId],
        value: TermId,
    ) -> Result<(), Stop> {
        if algebra.signature.is_subsort(algebra.sort_of(value), function.result(algebra))
            && algebra.is_value_cached(value)
            && algebra.normalize(value)? == value
        {
            self.tables.entry(function).or_default().entry(key.into()).or_insert(value);
        }
        Ok(())
    }

    /// Entries that were recorded since may change them.
    pub(crate) fn forget_evaluations(&mut self) {
        self.evaluated.clear();
        self.defaults.clear();
    }

    pub(crate) fn define(&mut self, constant: SymbolId, term: TermId) {
        Arc::make_mut(&mut self.definitions).insert(constant, term);
    }

    /// Whether every formula evaluates to true.
    pub(crate) fn satisfies(
        &mut self,
        algebra: &mut Algebra,
        formulas: &[TermId],
    ) -> Result<bool, Stop> {
        for &formula in formulas {
            if self.value(algebra, formula)? != Some(TermId::TRUE) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn look_up(
        &mut self,
        algebra: &mut Algebra,
        function: Function,
        key: &[TermId],
        sort: SortId,
    ) -> terms::Evaluation {
        if let Some(trial) = &mut self.trial {
            return trial
                .choose(trial::Open::User(function), key, |c| c.value(algebra, sort))
                .map(Some);
        }
        if !matches!(function, Function::Symbol(_)) {
            self.open.insert(function);
        }
        let entry = self.tables.get(&function).and_then(|table| table.get(key)).copied();
        self.has_defaulted |= entry.is_none();
        if entry.is_some() {
            return Ok(entry);
        }
        let default = self.completion(algebra, function, sort)?.at(algebra, key);
        if !self.completions.contains_key(&function) {
            return Ok(Some(default));
        }
        self.value(algebra, default)
    }
}

/// A model may have a say in the value of this operator.
pub(crate) fn is_open(op: Op) -> bool {
    op.divides()
        || matches!(op, Op::Apply(_) | Op::Field(_) | Op::ToSort | Op::Nth(_) | Op::Skolem(_))
}

/// The value of a ground term, if it is the same in every model.
pub(crate) fn fixed_value(algebra: &mut Algebra, term: TermId) -> Result<Option<TermId>, Stop> {
    let mut empty = Model::default();
    let value = empty.value(algebra, term)?;
    let needs_universes = empty.evaluated.keys().any(|&part| may_cover_indices(algebra, part));
    Ok(value.filter(|_| !empty.has_defaulted && !needs_universes))
}

/// What its definition makes of an operator on values, in every model.
pub(crate) fn unfolded(algebra: &mut Algebra, call: TermId) -> Result<TermId, Stop> {
    let declared = algebra.head(call).map(|symbol| algebra.signature.symbol(symbol).clone());
    let Some(declared) = declared.filter(|own| matches!(own.kind, SymbolKind::Guarded { .. }))
    else {
        return rewritten(algebra, call);
    };
    // A function is total, so its first match needs no guard.
    let mut result = declared.is_predicate().then_some(TermId::FALSE);
    for rule in &declared.guarded_variants {
        let pairs: Vec<_> =
            rule.patterns.iter().copied().zip(algebra.copy_arguments(call)).collect();
        algebra.each_matcher(&pairs, &mut |algebra, matcher| {
            let [guard, own] =
                [rule.guard, rule.result].map(|term| algebra.substitute(term, matcher));
            result = Some(result.map_or(own, |rest| algebra.ite(guard, own, rest)));
            Ok(())
        })?;
    }
    Ok(result.unwrap_or(call))
}

/// What the rules make of an operator on values: a value, or a right-hand side with built-in operators in it.
fn rewritten(algebra: &mut Algebra, call: TermId) -> Result<TermId, Stop> {
    let normal = algebra.evaluate(call)?;
    // The left side may absorb some variables. By confluence, any values will do for those.
    let mut absorbed = Substitution::default();
    for variable in algebra.variables(&[normal]) {
        absorbed.insert(variable, default_value(algebra, algebra.sort_of(variable))?);
    }
    Ok(algebra.substitute(normal, &absorbed))
}

pub(crate) fn default_value(algebra: &mut Algebra, sort: SortId) -> Result<TermId, Stop> {
    algebra.nth_value(sort, 0)?.ok_or_else(|| Cause::EVALUATION.because("a sort has no value"))
}

fn has_selector(algebra: &Algebra, field: Field) -> bool {
    let rank = &algebra.signature.symbol(field.constructor).ranks[usize::from(field.rank)];
    matches!(rank.selectors.get(field.position as usize), Some(Some(_)))
}

/// The field of a value that its constructor built, on its rank.
fn project(algebra: &Algebra, field: Field, value: TermId) -> Option<TermId> {
    let ranks = &algebra.signature.symbol(field.constructor).ranks;
    let (rank, arguments) = (&ranks[usize::from(field.rank)], algebra.arguments(value));
    let fits = |(&argument, &sort): (&TermId, &SortId)| {
        algebra.signature.is_subsort(algebra.sort_of(argument), sort)
    };
    (algebra.head(value) == Some(field.constructor)
        && (ranks.len() == 1 || arguments.iter().zip(&rank.arguments).all(fits)))
    .then(|| arguments[field.position as usize])
}
