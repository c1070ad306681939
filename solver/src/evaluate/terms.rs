//! Evaluates the user's terms in a model. A quantifier that cannot be checked has no value.

use itertools::Itertools;
use varsmt_smtlib_frontend::print;
use varsmt_theories::{
    Algebra, Cause, Halt, Op, Stop, Substitution, SymbolId, SymbolKind, TermId, deep,
};

use super::{Function, Model, Tuple, project, rewritten};

pub(super) type Evaluation = Result<Option<TermId>, Stop>;

/// A recursive definition need not terminate.
const DEEPEST_CALL: usize = 100_000;

impl Model {
    pub(crate) fn evaluate(&mut self, algebra: &mut Algebra, term: TermId) -> Result<TermId, Stop> {
        self.value(algebra, term)?.ok_or_else(|| {
            Cause::EVALUATION
                .because("the value depends on a quantifier or on a recursion that does not end")
        })
    }

    pub(crate) fn value(&mut self, algebra: &mut Algebra, term: TermId) -> Evaluation {
        if algebra.op(term).is_literal() {
            return Ok(Some(term));
        }
        if let Some(&value) = self.evaluated.get(&term) {
            return Ok(value);
        }
        algebra.budget.tick()?;
        let value = deep(|| self.compute(algebra, term))?;
        let value = value.map_or(Ok(None), |value| self.universes.canonical(algebra, value))?;
        self.evaluated.insert(term, value);
        Ok(value)
    }

    /// For a term of the search's, where a gap in evaluation is no more than a missing value.
    pub(crate) fn value_if_any(&mut self, algebra: &mut Algebra, term: TermId) -> Evaluation {
        match self.value(algebra, term) {
            Err(Stop::Incomplete(_)) => Ok(None),
            other => other,
        }
    }

    fn compute(&mut self, algebra: &mut Algebra, term: TermId) -> Evaluation {
        let arguments = algebra.copy_arguments(term);
        match algebra.op(term) {
            Op::And => self.junction(algebra, &arguments, false),
            Op::Or => self.junction(algebra, &arguments, true),
            Op::Ite => match self.value(algebra, arguments[0])? {
                Some(TermId::TRUE) => self.value(algebra, arguments[1]),
                Some(_) => self.value(algebra, arguments[2]),
                None => Ok(None),
            },
            Op::Element(_) => Ok(Some(term)),
            Op::Forall => self.judge(algebra, term).map(|judgement| judgement.value()),
            Op::Lambda => self.tabulate(algebra, term),
            Op::Store if self.trial.is_none() => self.stores(algebra, term),
            Op::Select if !algebra.is_ground(arguments[0]) => {
                self.select(algebra, arguments[0], arguments[1])
            }
            op => match self.values(algebra, &arguments)? {
                Some(values) => self.operate(algebra, term, &values),
                None if op == Op::Select => self.select(algebra, arguments[0], arguments[1]),
                None if op == Op::Equal => {
                    self.equal_everywhere(algebra, [arguments[0], arguments[1]])
                }
                None => Ok(None),
            },
        }
    }

    /// `None` if one of them has no value.
    pub(crate) fn values(
        &mut self,
        algebra: &mut Algebra,
        terms: &[TermId],
    ) -> Result<Option<Tuple>, Stop> {
        terms.iter().map(|&term| self.value(algebra, term)).collect()
    }

    /// One argument with the value `decisive` settles it. Those with quantifiers cost more, and go last.
    fn junction(
        &mut self,
        algebra: &mut Algebra,
        formulas: &[TermId],
        decisive: bool,
    ) -> Evaluation {
        let mut result = Some(TermId::truth(!decisive));
        let mut formulas = Tuple::from(formulas);
        formulas.sort_by_key(|&formula| !algebra.is_ground(formula));
        for formula in formulas {
            match self.value(algebra, formula)? {
                Some(value) if value == TermId::truth(decisive) => return Ok(Some(value)),
                Some(_) => {}
                None => result = None,
            }
        }
        Ok(result)
    }

    /// The operator of `term`, applied to values.
    pub(super) fn operate(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
        values: &[TermId],
    ) -> Evaluation {
        if let Some(evaluation) = self.operate_in_trial(algebra, term, values) {
            return evaluation;
        }
        let sort = algebra.sort_of(term);
        Ok(Some(match (algebra.op(term), values) {
            (Op::Apply(symbol), _) => return self.call(algebra, symbol, term, values),
            (Op::Field(field), &[value]) => match project(algebra, field, value) {
                Some(part) => part,
                None => return self.look_up(algebra, Function::Field(field), values, sort),
            },
            (Op::Is(constructor), &[value]) => {
                TermId::truth(algebra.head(value) == Some(constructor))
            }
            (Op::IsSort(sort), &[value]) => {
                TermId::truth(algebra.signature.is_subsort(algebra.sort_of(value), sort))
            }
            (Op::ToSort, &[value]) if algebra.fits(value, term) => value,
            (op @ (Op::ToSort | Op::Skolem(_)), _) => {
                return self.look_up(algebra, Function::Nameless(op, sort), values, sort);
            }
            (Op::Equal, [a, b]) => TermId::truth(a == b),
            (Op::Distinct, _) => TermId::truth(values.iter().all_unique()),
            (op, &[_, divisor]) if op.divides() && algebra.is_zero(divisor) => {
                return self.look_up(algebra, Function::ByZero(op), &values[..1], sort);
            }
            (op, _) if op.divides() || op == Op::Product => {
                let result = algebra.with_arguments(term, values);
                if algebra.op(result) == op {
                    return Err(Cause::EVALUATION.because("a number is too long to compute"));
                }
                result
            }
            (op, _) if op.is_sum() => algebra.with_arguments(term, values),
            (Op::Not | Op::Floor | Op::AtMost, _) => algebra.with_arguments(term, values),
            (Op::Bv(op), _) => algebra.bv(op, values),
            (Op::Select, &[mut array, index]) => loop {
                match *algebra.arguments(array) {
                    [inner, other, _] if other != index => array = inner,
                    [.., element] => break element,
                    [] => return Ok(None),
                }
            },
            (Op::Store, &[array, index, element]) => {
                self.updated(algebra, array, &[(index, element)])?
            }
            (Op::ConstArray, &[element]) => algebra.array_value(sort, element, &[])?,
            (Op::Nth(symbol) | Op::Extract(symbol), _) => {
                return algebra
                    .list(symbol)
                    .map_or(Ok(None), |list| self.operate_on_list(algebra, &list, values));
            }
            (op, _) => {
                return op
                    .inspects()
                    .map_or(Ok(None), |of| self.operate_on_counts(algebra, of, term, values));
            }
        }))
    }

    fn call(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        term: TermId,
        values: &[TermId],
    ) -> Evaluation {
        let declared = algebra.signature.symbol(symbol);
        match declared.kind {
            SymbolKind::Uninterpreted => match self.definitions.get(&symbol) {
                Some(&definition) => self.value(algebra, definition),
                None => {
                    self.look_up(algebra, Function::Symbol(symbol), values, algebra.sort_of(term))
                }
            },
            SymbolKind::Recursive => self.recurse(algebra, symbol, term, values),
            SymbolKind::Guarded { .. } => self.choose_rule(algebra, symbol, values),
            SymbolKind::Measure => self.measure(algebra, symbol, term, values),
            SymbolKind::Operator
                if declared.is_free_constructor() || declared.axioms.sequential =>
            {
                Ok(Some(algebra.with_arguments(term, values)))
            }
            SymbolKind::Predicate => {
                let ground = algebra.with_arguments(term, values);
                Ok(Some(TermId::truth(algebra.normalize(ground)? == TermId::TRUE)))
            }
            SymbolKind::Operator => {
                let ground = algebra.with_arguments(term, values);
                let normal = rewritten(algebra, ground)?;
                if algebra.is_value(normal) {
                    return Ok(Some(normal));
                }
                if normal != ground {
                    return self.value(algebra, normal);
                }
                let cause = format!("no rule applies to {}", print::term(algebra, ground));
                Err(if self.trial.is_some() {
                    Stop::Audit(cause)
                } else {
                    Cause::EVALUATION.because(cause)
                })
            }
        }
    }

    /// By the first match that satisfies its guard.
    fn choose_rule(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        values: &[TermId],
    ) -> Evaluation {
        let declared = algebra.signature.symbol(symbol).clone();
        let mut is_decided = true;
        for rule in &declared.guarded_variants {
            if let Some(matcher) = self.satisfying_match(
                algebra,
                (&rule.patterns, rule.guard),
                values,
                &mut is_decided,
            )? {
                let result = algebra.substitute(rule.result, &matcher);
                return self.value(algebra, result);
            }
        }
        Ok((is_decided && declared.is_predicate()).then_some(TermId::FALSE))
    }

    /// A match modulo the axioms under which the guard is true. One where it has no value clears `is_decided`.
    pub(crate) fn satisfying_match(
        &mut self,
        algebra: &mut Algebra,
        (patterns, guard): (&[TermId], TermId),
        values: &[TermId],
        is_decided: &mut bool,
    ) -> Result<Option<Substitution>, Stop> {
        let pairs = patterns.iter().copied().zip(values.iter().copied()).collect_vec();
        if algebra.is_ground(guard) {
            let holds = self.value(algebra, guard)?;
            *is_decided &= holds.is_some();
            return if holds == Some(TermId::TRUE) { algebra.matcher(&pairs) } else { Ok(None) };
        }
        let mut found = None;
        algebra.each_matcher(&pairs, &mut |algebra, matcher| {
            let guard = algebra.substitute(guard, matcher);
            match self.value(algebra, guard)? {
                Some(TermId::TRUE) => found = Some(matcher.clone()),
                other => *is_decided &= other.is_some(),
            }
            if found.is_some() { Err(Halt::Satisfied) } else { Ok(()) }
        })?;
        Ok(found)
    }

    fn measure(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        term: TermId,
        values: &[TermId],
    ) -> Evaluation {
        let ground = algebra.with_arguments(term, values);
        let measure = algebra.signature.symbol(symbol).measure.clone();
        let unfolded = if ground == term {
            measure.and_then(|m| m.unfold(algebra, symbol, values))
        } else {
            Some(ground)
        };
        unfolded.map_or(Ok(None), |next| self.value(algebra, next))
    }

    fn recurse(
        &mut self,
        algebra: &mut Algebra,
        symbol: SymbolId,
        term: TermId,
        values: &[TermId],
    ) -> Evaluation {
        let ground = algebra.with_arguments(term, values);
        if ground != term {
            return self.value(algebra, ground);
        }
        if self.calls >= DEEPEST_CALL {
            return Ok(None);
        }
        let rule = algebra.signature.symbol(symbol).rules[0];
        let actuals: Substitution =
            algebra.arguments(rule.left).iter().copied().zip(values.iter().copied()).collect();
        let body = algebra.substitute(rule.right, &actuals);
        self.calls += 1;
        let value = self.value(algebra, body);
        self.calls -= 1;
        value
    }
}
