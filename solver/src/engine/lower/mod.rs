//! Rewrites the user's terms into the core language of the search.
//!
//! In core terms, functions and predicates with rules have become case splits on their arguments,
//! subsort membership has become testers, and equations between vectors have become arithmetic.
//! The builders here take core terms and give core terms.

mod cases;
mod comparisons;
mod counting;
mod datatypes;
mod patterns;
mod rules;
mod sum_patterns;

use std::sync::Arc;

pub(super) use counting::{at_least, count_unknown, is_positive};
pub(super) use patterns::Hints;
use rustc_hash::FxHashMap;
use varsmt_theories::{
    Algebra, Cardinality, Integer, Op, SortId, Stop, Substitution, SymbolId, SymbolKind, TermId,
    deep,
};

use super::gate::{Evidence, Gate, Rule};
use super::plan::Plan;
use super::rules as rule;
use super::scoped::{Map, Scoped, Table};
use crate::evaluate::{all_tuples, small_domains};

/// From variables and subpatterns to the core terms that they stand for.
pub(super) type Bindings = FxHashMap<TermId, TermId>;

/// A longer `distinct` stays one atom.
const MOST_PAIRWISE_DISTINCT: usize = 48;

#[derive(Default)]
pub(super) struct Lowering {
    pub(super) plan: Arc<Plan>,
    pub(super) reference: bool,
    pub(super) gate: Gate,
    /// A recursive function has been seen. Its body may mention any constant.
    pub(super) has_recursion: bool,
    lowered: Table<TermId>,
    heads: Map<SortId, Arc<[SymbolId]>>,
    equations: Map<(TermId, TermId), TermId>,
    leaves: Map<TermId, Option<Arc<comparisons::Leaves>>>,
    /// What comparisons of `ite`s have become.
    lifted: Map<TermId, TermId>,
    counts: Map<(SymbolId, TermId, TermId), TermId>,
    /// By symbol and number of rules, since a later definition can add some.
    cases: Map<(SymbolId, usize), Arc<[cases::Case]>>,
    /// The symbols whose rules are being expanded. Inside, they are deferred.
    expanding: Vec<SymbolId>,
}

impl Lowering {
    pub(super) fn new(reference: bool, is_audited: bool) -> Self {
        Self { reference, gate: Gate::new(is_audited), ..Self::default() }
    }

    pub(super) fn scoped(&mut self) -> [&mut dyn Scoped; 8] {
        [
            &mut self.gate,
            &mut self.lowered,
            &mut self.heads,
            &mut self.equations,
            &mut self.leaves,
            &mut self.lifted,
            &mut self.counts,
            &mut self.cases,
        ]
    }

    pub(super) fn is_lowered(&self, term: TermId) -> bool {
        self.lowered.get(term).is_some()
    }

    /// From now on `constant`, which was not yet lowered, stands for `core`.
    pub(super) fn replace(&mut self, constant: TermId, core: TermId) {
        self.lowered.set(constant, core);
    }

    pub(super) fn lower(&mut self, algebra: &mut Algebra, term: TermId) -> Result<TermId, Stop> {
        if let Some(core) = self.lowered.get(term) {
            return Ok(core);
        }
        let core = deep(|| match algebra.op(term) {
            Op::Forall => self.quantifier(algebra, term),
            _ => {
                self.rebuild(algebra, term, |this, algebra, argument| this.lower(algebra, argument))
            }
        })?;
        self.lowered.set(term, core);
        Ok(core)
    }

    /// Lowers a term whose free variables are bound. `bindings` also remembers the subterms done.
    pub(super) fn instantiate(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
        bindings: &mut Bindings,
    ) -> Result<TermId, Stop> {
        if let Some(&core) = bindings.get(&term) {
            return Ok(core);
        }
        if algebra.is_ground(term) {
            return self.lower(algebra, term);
        }
        let core = deep(|| {
            if algebra.op(term) != Op::Forall {
                return self.rebuild(algebra, term, |this, algebra, part| {
                    this.instantiate(algebra, part, bindings)
                });
            }
            let mut free = Substitution::default();
            for (&variable, &core) in bindings.iter().filter(|(key, _)| algebra.is_variable(**key))
            {
                free.insert(variable, core);
                if !self.is_lowered(core) {
                    self.lowered.set(core, core);
                }
            }
            let terms = algebra.term_count();
            let closed = algebra.substitute(term, &free);
            algebra.budget.spend(2 * (algebra.term_count() - terms) as u64)?;
            self.lower(algebra, closed)
        })?;
        bindings.insert(term, core);
        Ok(core)
    }

    /// A quantifier over few values is a conjunction. Any other stays as it is, an atom.
    fn quantifier(&mut self, algebra: &mut Algebra, formula: TermId) -> Result<TermId, Stop> {
        let (body, variables, _) = algebra.quantifier(formula);
        let variables = variables.to_vec();
        let Some(domains) = small_domains(algebra, &variables)? else { return Ok(formula) };
        let mut instances: Vec<TermId> = all_tuples(&domains)
            .map(|values| {
                algebra.substitute(body, &variables.iter().copied().zip(values).collect())
            })
            .collect();
        self.gate.pass(rule::CONJUNCTION, || {
            let conjunction = algebra.and(&instances);
            (algebra.equal(formula, conjunction), Evidence::Valid)
        });
        for instance in &mut instances {
            *instance = self.lower(algebra, *instance)?;
        }
        Ok(algebra.and(&instances))
    }

    fn rebuild(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
        mut lower: impl FnMut(&mut Self, &mut Algebra, TermId) -> Result<TermId, Stop>,
    ) -> Result<TermId, Stop> {
        algebra.budget.spend(2)?;
        let mut arguments = algebra.copy_arguments(term);
        for position in 0..arguments.len() {
            arguments[position] = lower(self, algebra, arguments[position])?;
        }
        let Some((rule, core)) = self.replacement(algebra, term, &arguments)? else {
            return Ok(algebra.with_arguments(term, &arguments));
        };
        // A right-hand side can have a wider sort than the application that it replaces.
        let core = self.cast(algebra, core, algebra.sort_of(term));
        self.gate.pass(rule, || {
            let replaced = algebra.with_arguments(term, &arguments);
            (algebra.equal(replaced, core), Evidence::Valid)
        });
        Ok(core)
    }

    /// What stands for the operator of `term` on core terms, unless it stays as it is.
    fn replacement(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
        arguments: &[TermId],
    ) -> Result<Option<(Rule, TermId)>, Stop> {
        Ok(Some(match (algebra.op(term), arguments) {
            (Op::Apply(symbol), _) => match algebra.signature.symbol(symbol).kind {
                SymbolKind::Uninterpreted => return Ok(None),
                SymbolKind::Recursive => {
                    self.has_recursion = true;
                    let call = algebra.make(Op::Deferred(symbol), algebra.sort_of(term), arguments);
                    (rule::UNFOLDING, call)
                }
                SymbolKind::Operator | SymbolKind::Predicate => {
                    return self.operator(algebra, symbol, term, arguments);
                }
            },
            (Op::Field(field), &[of]) => (rule::PROJECTION, self.project(algebra, field, of)),
            (Op::Is(constructor), &[of]) => (rule::TEST, self.test(algebra, constructor, of)?),
            (Op::IsSort(sort), &[of]) => (rule::TEST, self.is_sort(algebra, sort, of)?),
            (relation @ (Op::Equal | Op::AtMost), &[a, b]) if algebra.sort_of(a) == SortId::INT => {
                (rule::COMPARISON, self.compare(algebra, relation, a, b)?)
            }
            (Op::Equal, &[a, b]) => (rule::EQUATION, self.equate(algebra, a, b)?),
            (Op::Distinct, _) => (rule::PAIRWISE, self.distinct(algebra, arguments)?),
            (Op::Mod, &[a, b]) => (rule::REMAINDER, remainder(algebra, a, b)),
            (Op::Select, &[array, index]) => (rule::READ, self.select(algebra, array, index)),
            _ => return Ok(None),
        }))
    }

    fn distinct(&mut self, algebra: &mut Algebra, terms: &[TermId]) -> Result<TermId, Stop> {
        let sort = algebra.sort_of(terms[0]);
        if terms.iter().all(|&term| algebra.sort_of(term) == sort)
            && let Cardinality::Finite(size) = algebra.cardinality(sort)?
            && size < Integer::from(terms.len() as i64)
        {
            return Ok(TermId::FALSE);
        }
        if terms.len() > MOST_PAIRWISE_DISTINCT {
            return Ok(algebra.distinct(terms));
        }
        let mut apart = Vec::new();
        for (position, &a) in terms.iter().enumerate() {
            for &b in &terms[..position] {
                let equation = self.equate(algebra, a, b)?;
                apart.push(algebra.not(equation));
            }
        }
        Ok(algebra.and(&apart))
    }

    /// Reads through the stores whose indices plainly are, or are not, `index`.
    pub(super) fn select(&self, algebra: &mut Algebra, mut array: TermId, index: TermId) -> TermId {
        let is_literal = |algebra: &Algebra, term| algebra.op(term) == Op::Integer;
        loop {
            match (algebra.op(array), algebra.arguments(array)) {
                (Op::ConstArray, &[element]) => return element,
                (Op::Store, &[_, other, element]) if other == index => return element,
                (Op::Store, &[inner, other, _])
                    if is_literal(algebra, other) && is_literal(algebra, index) =>
                {
                    array = inner;
                }
                _ => return algebra.select(array, index),
            }
        }
    }
}

/// By a constant other than zero, `mod` is what `div` leaves.
pub(super) fn remainder(algebra: &mut Algebra, dividend: TermId, divisor: TermId) -> TermId {
    match algebra.as_integer(divisor).cloned() {
        Some(factor) if !factor.is_zero() => {
            let quotient = algebra.div(dividend, divisor);
            algebra.sum([(dividend, Integer::ONE), (quotient, -&factor)])
        }
        _ => algebra.modulo(dividend, divisor),
    }
}
