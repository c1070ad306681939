//! Splits over the natural numbers, however a theory spells them.
//!
//! The splits are exhaustive if each value of the sort is `zero` or a sum of copies of `one`, and
//! each shorter sum of copies is a value of the sort too. That holds if:
//!
//! - `one` and `zero` are the only summands that any rank can bring into a sum of the sort;
//! - no sum of the sort that has `zero` in it is in normal form;
//! - `one` has the sort and is no identity, and two terms of the sort add up to a third.
//!
//! Other rules only take values away, and a part of a sum in normal form is in normal form.

use itertools::Itertools;

use super::linear::{Question, Row, next_question};
use super::shapes::is_identity;
use super::{Case, MAX_SPLITS, Pattern, give_up};
use crate::{Algebra, Integer, SortId, Stop, Substitution, SymbolId, TermId, deep};

/// How many ways to line up commutative arguments are tried.
const MAX_ALIGNMENTS: usize = 16;

/// A sort whose values are sums of one constant, and perhaps a zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Counter {
    sort: SortId,
    plus: SymbolId,
    one: TermId,
    /// An identity by attribute or by rule. It may lie in a supersort.
    zero: Option<TermId>,
}

impl Counter {
    pub(super) fn of(algebra: &mut Algebra, sort: SortId) -> Result<Option<Self>, Stop> {
        let own = algebra.signature.sort(sort).clone();
        let is_sum = |&&head: &&SymbolId| algebra.signature.symbol(head).axioms.associative;
        let (true, 2..=3, Some(&plus)) =
            (own.subsorts.is_empty(), own.constructors.len(), own.constructors.iter().find(is_sum))
        else {
            return Ok(None);
        };
        let (mut ones, mut zero) = (Vec::new(), None);
        for head in algebra.signature.summand_heads(plus, sort) {
            if algebra.signature.symbol(head).arity() > 0 {
                return Ok(None);
            }
            let constant = algebra.apply(head, &[]);
            if zero.is_none() && is_identity(algebra, plus, head, sort)? {
                zero = Some(constant);
            } else {
                ones.push(constant);
            }
        }
        let is_closed = algebra.signature.result_sort(plus, &[sort, sort]) == sort;
        let &[one] = &ones[..] else { return Ok(None) };
        let identity = algebra.signature.symbol(plus).axioms.left_identity;
        let counter = Self { sort, plus, one, zero };
        let counts = is_closed
            && algebra.sort_of(one) == sort
            && identity
                .is_none_or(|identity| identity != one && zero.is_none_or(|z| z == identity))
            && !counter.has_sum_of_zeros(algebra)?;
        Ok(counts.then_some(counter))
    }

    /// Zero drops out beside a term of the sort, but it may lie in a supersort and stay beside itself.
    fn has_sum_of_zeros(&self, algebra: &mut Algebra) -> Result<bool, Stop> {
        let Some(zero) = self.zero else { return Ok(false) };
        let mut sum = algebra.apply(self.plus, &[zero, zero]);
        if sum == zero || !algebra.is_normal(sum)? {
            return Ok(false);
        }
        let mut sorts = Vec::new();
        while !sorts.contains(&algebra.sort_of(sum)) {
            sorts.push(algebra.sort_of(sum));
            sum = algebra.apply(self.plus, &[sum, zero]);
        }
        Ok(sorts.contains(&self.sort))
    }

    /// Whether the symbol of `sum` adds numbers, and nothing else.
    pub(crate) fn counts_with(algebra: &mut Algebra, sum: TermId) -> Result<bool, Stop> {
        let heads = algebra.signature.heads(algebra.sort_of(sum));
        for sort in algebra.signature.sorts_within(algebra.sort_of(sum)).collect_vec() {
            if heads.len() <= 3
                && Self::of(algebra, sort)?.is_some_and(|c| algebra.head(sum) == Some(c.plus))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Its zero, if a variable of `sort` can take it.
    fn zero_within(&self, algebra: &Algebra, sort: SortId) -> Option<TermId> {
        self.zero.filter(|&zero| algebra.signature.is_subsort(algebra.sort_of(zero), sort))
    }

    /// A variable of `sort` can vanish from a sum. Otherwise, one in a sum in normal form is positive.
    fn can_vanish(&self, algebra: &Algebra, sort: SortId) -> bool {
        algebra.signature.symbol(self.plus).axioms.has_identity()
            && self.zero_within(algebra, sort).is_some()
    }

    /// The case for each `variable := ones + Σ count · term`.
    fn cases(
        &self,
        algebra: &mut Algebra,
        case: &Case,
        bindings: impl IntoIterator<Item = (TermId, Vec<(TermId, i64)>)>,
    ) -> Result<Vec<Case>, Stop> {
        let mut parts = Vec::new();
        for (variable, summands) in bindings {
            let summands = summands.into_iter().map(|(term, count)| (term, Integer::from(count)));
            let sum = algebra.apply_counted(self.plus, summands);
            parts.extend(case.bind(algebra, variable, sum, &[])?);
        }
        Ok(parts)
    }

    /// Where zero is an identity by rule, the other splits need variables that are known not to be it.
    fn split_off_zero(
        &self,
        algebra: &mut Algebra,
        case: &Case,
        variable: TermId,
    ) -> Result<Option<Vec<Case>>, Stop> {
        let zero = self.zero_within(algebra, self.sort);
        let Some(zero) = zero.filter(|_| !self.can_vanish(algebra, self.sort)) else {
            return Ok(None);
        };
        if case.instantiate(algebra, &Substitution::from_iter([(variable, zero)]))?.is_empty() {
            return Ok(None);
        }
        let equation = algebra.equal(variable, zero);
        case.split_on_atom(algebra, equation).map(Some)
    }

    /// The least value, or one more than some other.
    pub(super) fn peel(
        &self,
        algebra: &mut Algebra,
        case: &Case,
        variable: TermId,
    ) -> Result<Vec<Case>, Stop> {
        if let Some(parts) = self.split_off_zero(algebra, case, variable)? {
            return Ok(parts);
        }
        let least = i64::from(!self.can_vanish(algebra, self.sort));
        let rest = algebra.fresh_variable(self.sort);
        let sums = [vec![(self.one, least)], vec![(self.one, 1), (rest, 1)]];
        self.cases(algebra, case, sums.map(|sum| (variable, sum)))
    }

    fn compare(
        &self,
        algebra: &mut Algebra,
        case: &Case,
        a: TermId,
        b: TermId,
    ) -> Result<Vec<Case>, Stop> {
        let gap = algebra.fresh_variable(self.sort);
        let mut bindings = vec![(a, vec![(b, 1), (gap, 1)]), (b, vec![(a, 1), (gap, 1)])];
        if self.can_vanish(algebra, self.sort) {
            bindings[0].1.push((self.one, 1));
        } else {
            bindings.push((a, vec![(b, 1)]));
        }
        self.cases(algebra, case, bindings)
    }

    fn divide(
        &self,
        algebra: &mut Algebra,
        case: &Case,
        variable: TermId,
        divisor: &Integer,
    ) -> Result<Vec<Case>, Stop> {
        let divisor = divisor.to_i64().filter(|&d| d <= MAX_SPLITS as i64).ok_or_else(give_up)?;
        let quotient = algebra.fresh_variable(self.sort);
        let mut sums = (0..divisor).map(|r| vec![(self.one, r), (quotient, divisor)]).collect_vec();
        if !self.can_vanish(algebra, self.sort) {
            sums.extend((1..divisor).map(|remainder| vec![(self.one, remainder)]));
        }
        self.cases(algebra, case, sums.into_iter().map(|sum| (variable, sum)))
    }
}

/// A part of a pattern, and the number that it must match.
type Equation = (Counter, TermId, TermId);

/// Splits `case` toward the linear conditions under which the numbers in `pattern` match.
pub(super) fn split_by_arithmetic(
    algebra: &mut Algebra,
    case: &Case,
    pattern: &Pattern,
) -> Result<Option<Vec<Case>>, Stop> {
    for equations in align_all(algebra, &pattern.pairs(&case.arguments))? {
        for counter in equations.iter().map(|equation| equation.0).dedup() {
            let own = equations.iter().filter(|equation| equation.0 == counter);
            let (patterns, subjects): (Vec<_>, Vec<_>) = own.map(|&(_, p, s)| (p, s)).unzip();
            if let Some(parts) = split_by_system(algebra, case, counter, &patterns, &subjects)? {
                return Ok(Some(parts));
            }
        }
    }
    Ok(None)
}

fn split_by_system(
    algebra: &mut Algebra,
    case: &Case,
    counter: Counter,
    patterns: &[TermId],
    subjects: &[TermId],
) -> Result<Option<Vec<Case>>, Stop> {
    let (unknowns, parameters) = (algebra.variables(patterns), algebra.variables(subjects));
    if parameters.iter().any(|&parameter| algebra.sort_of(parameter) != counter.sort) {
        return Ok(None);
    }
    for &parameter in &parameters {
        if let Some(parts) = counter.split_off_zero(algebra, case, parameter)? {
            return Ok(Some(parts));
        }
    }
    let columns = [&unknowns[..], &parameters].concat();
    let rows = patterns.iter().zip(subjects);
    let rows = rows.filter_map(|(&left, &right)| row(algebra, counter, &columns, left, right));
    let parts = match next_question(rows.collect(), unknowns.len()) {
        None => return Ok(None),
        Some(Question::Zero(at)) => counter.peel(algebra, case, parameters[at]),
        Some(Question::Greater(a, b)) => {
            counter.compare(algebra, case, parameters[a], parameters[b])
        }
        Some(Question::Remainder(at, by)) => counter.divide(algebra, case, parameters[at], &by),
    };
    parts.map(Some)
}

/// `left - right`, where each column counts from the least value of its variable.
fn row(
    algebra: &Algebra,
    counter: Counter,
    columns: &[TermId],
    left: TermId,
    right: TermId,
) -> Option<Row> {
    let mut row = vec![Integer::ZERO; columns.len() + 1];
    let negated = algebra.flatten(counter.plus, right).into_iter().map(|(term, n)| (term, -&n));
    for (term, count) in algebra.flatten(counter.plus, left).into_iter().chain(negated) {
        let is_positive = match columns.iter().position(|&column| column == term) {
            Some(column) => {
                row[column] += &count;
                !counter.can_vanish(algebra, algebra.sort_of(term))
            }
            None if term == counter.one || Some(term) == counter.zero => term == counter.one,
            None => return None,
        };
        if is_positive {
            row[columns.len()] += &count;
        }
    }
    Some(row)
}

/// The ways to line up the numbers of some subjects with parts of their patterns.
fn align_all(
    algebra: &mut Algebra,
    pairs: &[(TermId, TermId)],
) -> Result<Vec<Vec<Equation>>, Stop> {
    let mut choices = Vec::new();
    for &(pattern, subject) in pairs {
        choices.push(deep(|| align(algebra, pattern, subject))?);
    }
    let alignments = choices.into_iter().multi_cartesian_product().take(MAX_ALIGNMENTS);
    Ok(alignments.map(|parts| parts.concat()).collect())
}

fn align(
    algebra: &mut Algebra,
    pattern: TermId,
    subject: TermId,
) -> Result<Vec<Vec<Equation>>, Stop> {
    algebra.budget.tick()?;
    if let Some(counter) = Counter::of(algebra, algebra.sort_of(subject))? {
        return Ok(vec![vec![(counter, pattern, subject)]]);
    }
    if algebra.head(pattern).is_none() || algebra.head(pattern) != algebra.head(subject) {
        return Ok(vec![Vec::new()]);
    }
    let axioms = algebra.axioms_of(pattern);
    let parts = algebra.arguments(pattern).iter().copied();
    let subjects = algebra.arguments(subject).iter().copied();
    let pairings: Vec<Vec<_>> = if axioms.associative {
        parts.cartesian_product(subjects).map(|pair| vec![pair]).collect()
    } else if axioms.commutative {
        vec![parts.clone().zip(subjects.clone()).collect(), parts.rev().zip(subjects).collect()]
    } else {
        vec![parts.zip(subjects).collect()]
    };
    pairings.iter().map(|pairs| align_all(algebra, pairs)).flatten_ok().collect()
}
