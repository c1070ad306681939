//! Turns an application of a symbol with rules into a split on its cases.

use varsmt_theories::{
    Algebra, Integer, NegativePattern, Op, SortId, Stop, SymbolId, SymbolKind, TermId,
};

use super::datatypes::constructor_rank;
use super::patterns::Match;
use super::{Bindings, Hints, Lowering};
use crate::engine::gate::{Evidence, Row, Rule};
use crate::engine::rules as rule;

/// The ways in which the cases of a symbol can apply to some arguments, each with its result.
struct Applicable {
    found: Vec<(Match, TermId)>,
    /// No other way exists.
    is_exhaustive: bool,
}

impl Applicable {
    fn any(&self, algebra: &mut Algebra) -> TermId {
        algebra.or(&self.found.iter().map(|(found, _)| found.condition).collect::<Vec<_>>())
    }
}

impl Lowering {
    /// `term` is the user's application, and `arguments` are its own, lowered.
    pub(super) fn operator(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        term: TermId,
        arguments: &[TermId],
    ) -> Result<Option<(Rule, TermId)>, Stop> {
        let declared = algebra.signature.symbol(symbol);
        if declared.is_free_constructor() || self.goes_to_reference(algebra, symbol) {
            return Ok(None);
        }
        if !declared.axioms.associative {
            let call = self.call(algebra, symbol, algebra.sort_of(term), arguments)?;
            return Ok(Some((rule::EXPANSION, call)));
        }
        let summands: Vec<_> =
            arguments.iter().copied().zip(algebra.multiplicities(term).iter().cloned()).collect();
        Ok(Some(match self.plan.family(algebra, symbol) {
            Some(family) => (rule::SUM, self.sum(algebra, &family, &summands)),
            None => (rule::EXPANSION, self.call_associative(algebra, symbol, summands)?),
        }))
    }

    /// The paper's procedure interprets it, and the e-graph knows only its congruence.
    pub(in crate::engine) fn goes_to_reference(&self, algebra: &Algebra, symbol: SymbolId) -> bool {
        let declared = algebra.signature.symbol(symbol);
        let is_general = |sort: SortId| self.plan.is_general(algebra, sort);
        let is_foreign =
            |part: TermId| !algebra.is_variable(part) && !is_general(algebra.sort_of(part));
        let is_pure = |&term: &TermId| {
            !algebra.contains(term, |part| {
                is_foreign(part) || !algebra.is_variable(part) && algebra.head(part).is_none()
            })
        };
        let has_pure_patterns =
            || declared.rules.iter().all(|rule| algebra.arguments(rule.left).iter().all(is_pure));
        match declared.kind {
            SymbolKind::Operator if declared.constructs() => {
                is_general(algebra.signature.result_component(symbol))
            }
            SymbolKind::Operator => {
                self.reference
                    && is_general(algebra.signature.result_component(symbol))
                    && has_pure_patterns()
                    && declared.rules.iter().all(|rule| is_pure(&rule.right))
            }
            SymbolKind::Predicate => {
                (self.reference || self.plan.needs_variants(algebra, symbol)) && has_pure_patterns()
            }
            SymbolKind::Uninterpreted | SymbolKind::Recursive => false,
        }
    }

    /// An associative function that is no constructor is a binary one, and a multiple comes by doubling.
    fn call_associative(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        summands: Vec<(TermId, Integer)>,
    ) -> Result<TermId, Stop> {
        let mut combine = |algebra: &mut Algebra, a: TermId, b: TermId| {
            let sort =
                algebra.signature.result_sort(symbol, &[algebra.sort_of(a), algebra.sort_of(b)]);
            let result = self.call(algebra, symbol, sort, &[a, b])?;
            Ok::<_, Stop>(self.cast(algebra, result, sort))
        };
        let two = Integer::from(2);
        let mut factors = Vec::new();
        for (mut power, mut count) in summands {
            while !count.is_one() {
                factors.extend(count.rem_euclid(&two).is_one().then_some(power));
                (power, count) = (combine(algebra, power, power)?, count.div_euclid(&two));
            }
            factors.push(power);
        }
        factors[1..].iter().try_fold(factors[0], |total, &factor| combine(algebra, total, factor))
    }

    fn call(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        sort: SortId,
        arguments: &[TermId],
    ) -> Result<TermId, Stop> {
        let expanded = if self.expanding.contains(&symbol) {
            None
        } else {
            self.expand(algebra, symbol, arguments)?
        };
        Ok(expanded.unwrap_or_else(|| algebra.make(Op::Deferred(symbol), sort, arguments)))
    }

    /// The application as nested `ite`s, if conditions on the arguments can tell its cases apart.
    pub(in crate::engine) fn expand(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        arguments: &[TermId],
    ) -> Result<Option<TermId>, Stop> {
        self.expanding.push(symbol);
        let expanded = self.split_on_cases(algebra, symbol, arguments);
        self.expanding.pop();
        expanded
    }

    fn split_on_cases(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        arguments: &[TermId],
    ) -> Result<Option<TermId>, Stop> {
        let declared = algebra.signature.symbol(symbol).clone();
        let applicable = self.applicable(algebra, symbol, arguments, &Hints::default())?;
        if !applicable.is_exhaustive {
            return Ok(None);
        }
        let some_case = applicable.any(algebra);
        if declared.kind == SymbolKind::Predicate {
            return Ok(Some(some_case));
        }
        // The last case needs no condition: the function is total, or `some_case` guards them all.
        let mut rewritten = None;
        for (mut found, result) in applicable.found.into_iter().rev() {
            let result = self.instantiate(algebra, result, &mut found.bindings)?;
            rewritten =
                Some(rewritten.map_or(result, |rest| algebra.ite(found.condition, result, rest)));
        }
        if !declared.constructs() {
            return Ok(rewritten);
        }
        let sorts = &declared.ranks[usize::from(constructor_rank(algebra, symbol))].arguments;
        let fitted: Vec<TermId> =
            arguments.iter().zip(sorts).map(|(&a, &sort)| self.cast(algebra, a, sort)).collect();
        let raw = self.construct(algebra, symbol, &fitted);
        Ok(Some(rewritten.map_or(raw, |rewritten| algebra.ite(some_case, rewritten, raw))))
    }

    fn applicable(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        arguments: &[TermId],
        hints: &Hints,
    ) -> Result<Applicable, Stop> {
        let mut applicable = Applicable { found: Vec::new(), is_exhaustive: true };
        for case in self.cases(algebra, symbol)?.iter() {
            let matches = self.matches(algebra, &case.patterns, arguments, hints)?;
            applicable.is_exhaustive &= matches.is_exhaustive;
            for found in matches.found {
                let always = found.condition == TermId::TRUE;
                applicable.found.push((found, case.result));
                if always {
                    return Ok(Applicable { is_exhaustive: true, ..applicable });
                }
            }
        }
        Ok(applicable)
    }

    /// A condition under which some case applies. It is also necessary, unless a case picks elements out of a collection.
    pub(in crate::engine) fn some_case_applies(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        arguments: &[TermId],
        hints: &Hints,
    ) -> Result<TermId, Stop> {
        Ok(self.applicable(algebra, symbol, arguments, hints)?.any(algebra))
    }

    /// That the deferred `call` is an instance of one of its cases, with fresh constants for the variables.
    pub(in crate::engine) fn case_clause(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        call: TermId,
    ) -> Result<(TermId, Evidence), Stop> {
        let (mut options, mut rows) = (Vec::new(), Vec::new());
        for case in self.cases(algebra, symbol)?.iter() {
            let (fits, mut bindings) =
                self.is_instance(algebra, call, &case.patterns, &[case.result], &mut rows)?;
            let result = self.instantiate(algebra, case.result, &mut bindings)?;
            let agrees = self.equate(algebra, call, result)?;
            options.push(algebra.and(&[fits, agrees]));
        }
        let subjects = algebra.arguments(call).to_vec();
        Ok((algebra.or(&options), Evidence::Matches { subjects, rows }))
    }

    /// That the arguments of `call` are an instance of a negative pattern: Π-elimination as a clause.
    pub(in crate::engine) fn negative_clause(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        call: TermId,
    ) -> Result<(TermId, Evidence), Stop> {
        let declared = algebra.signature.symbol(symbol).clone();
        let (mut options, mut rows) = (Vec::new(), Vec::new());
        for NegativePattern { pattern, constraint } in &declared.negative {
            let mut patterns = algebra.arguments(*pattern).to_vec();
            for _ in 0..=usize::from(declared.axioms.commutative) {
                let (fits, mut bindings) =
                    self.is_instance(algebra, call, &patterns, constraint, &mut rows)?;
                let mut conditions = vec![fits];
                for &condition in constraint {
                    conditions.push(self.instantiate(algebra, condition, &mut bindings)?);
                }
                options.push(algebra.and(&conditions));
                patterns.reverse();
            }
        }
        let subjects = algebra.arguments(call).to_vec();
        Ok((algebra.or(&options), Evidence::Matches { subjects, rows }))
    }

    /// Binds the variables of `patterns` and `others`, to arguments of `call` or to fresh constants.
    fn is_instance(
        &mut self,
        algebra: &mut Algebra,
        call: TermId,
        patterns: &[TermId],
        others: &[TermId],
        rows: &mut Vec<Row>,
    ) -> Result<(TermId, Bindings), Stop> {
        let arguments = algebra.copy_arguments(call);
        let mut bindings = Bindings::default();
        for (&pattern, &argument) in patterns.iter().zip(&arguments) {
            if algebra.is_variable(pattern)
                && algebra.signature.is_subsort(algebra.sort_of(argument), algebra.sort_of(pattern))
            {
                bindings.insert(pattern, argument);
            }
        }
        let mut variables = algebra.variables(&[patterns, others].concat());
        variables.retain(|variable| !bindings.contains_key(variable));
        let constant = |variable| (variable, algebra.fresh_skolem(algebra.sort_of(variable)));
        let row = Row {
            patterns: patterns.to_vec(),
            fresh: variables.into_iter().map(constant).collect(),
        };
        bindings.extend(&row.fresh);
        rows.push(row);
        let mut instances = Vec::new();
        for &pattern in patterns {
            instances.push(self.instantiate(algebra, pattern, &mut bindings)?);
        }
        Ok((self.equate_all(algebra, &arguments, &instances)?, bindings))
    }
}
