//! Integers and reals. `linear` decides the bounds in mid-search, and products are mended on demand.
//!
//! Equalities that the e-graph finds come here at once. In the other direction they are proposed
//! from the candidate.

mod comparisons;
mod counters;
mod forms;
mod ite_bounds;
mod linear;
mod nonlinear;
mod pigeonholes;

use forms::{Form, constant_divisor};
use linear::{Arith, ArithVar};
pub(super) use pigeonholes::note_distinct;
use varsmt_theories::{Algebra, Integer, Op, Rational, SortClass, SortId, Stop, TermId, deep};

use super::{Replacement, Theory};
use crate::evaluate::Model;
use crate::limits::Gap;
use crate::sat::{Lit, Sat, Theory as _, Var};
use crate::search::scoped::{Log, Map, Table};
use crate::search::{Candidate, ClassId, Context, Mergers, Rule, Shape, Source, Timing, rules};

rules! {
    /// A comparison of an `ite` goes down to its leaves.
    COMPARISON = "arithmetic-comparison",
    /// A count of true formulas is compared by a circuit.
    COUNTER = "arithmetic-counter",
    /// Distinct integers do not fit in an interval with fewer values.
    PIGEONHOLE = "arithmetic-pigeonhole",
    /// `mod` by a numeral is what `div` leaves.
    REMAINDER = "arithmetic-remainder",
    /// What `div` by a numeral leaves lies between zero and the divisor.
    QUOTIENT = "arithmetic-quotient",
    /// A bound on an `ite` that holds in both branches.
    ITE_BOUND = "arithmetic-ite-bound",
    /// A real lies between its floor and the next integer.
    FLOOR = "arithmetic-floor",
    /// A dividend is the product of the quotient and a divisor other than zero, plus the remainder.
    DIVISION = "arithmetic-division",
    /// With one operand fixed, a product or a division is linear.
    LINEAR = "arithmetic-linear",
    /// A product is the polynomial that some equations make of it.
    POLYNOMIAL = "arithmetic-polynomial",
    /// The signs of two differences give the sign of their product.
    SIGN = "arithmetic-sign",
    /// Factors of greater size have a product of greater size.
    MONOTONE = "arithmetic-monotone",
}

/// Short sums keep their arguments, so that congruence sees through `f(x + 1)` without waiting for a candidate.
pub(super) const LONGEST_CONGRUENT_SUM: usize = 3;

#[derive(Default)]
pub(crate) struct Arithmetic {
    linear: Arith,
    forms: Log<Form>,
    form_of: Table<u32>,
    leaves: Map<TermId, Option<std::sync::Arc<comparisons::Leaves>>>,
    /// What comparisons of `ite`s have become.
    lifted: Map<TermId, TermId>,
    /// After each count, the gates of all the circuits so far.
    gates: Log<usize>,
    /// Formulas that imply that these integers are distinct.
    distinct: Map<TermId, Box<[TermId]>>,
    mending: nonlinear::Mending,
}

impl Theory for Arithmetic {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(linear, forms, form_of, leaves, lifted, gates, distinct);

    fn begin_check(&mut self) {
        self.mending = Default::default();
    }

    fn relax(&mut self) -> Result<(), Stop> {
        self.mending.widen()
    }

    fn statistics(&self) -> Vec<(&'static str, u64)> {
        self.linear.statistics()
    }

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        Ok(match (cx.op(term), arguments) {
            (relation @ (Op::Equal | Op::AtMost), &[a, b]) if cx.sort_of(a) == SortId::INT => {
                let atom = comparisons::compare(cx, relation, a, b)?;
                counters::state(cx, atom, relation, a, b)?;
                Some((COMPARISON, atom))
            }
            (Op::Mod, &[a, b]) => Some((REMAINDER, remainder(cx, a, b))),
            _ => None,
        })
    }

    fn equate(cx: &mut Context, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
        Ok((cx.op(a).is_sum() || cx.op(b).is_sum()).then(|| {
            let bounds = [cx.at_most(a, b), cx.at_most(b, a)];
            cx.and(&bounds)
        }))
    }

    fn shape(cx: &Context, term: TermId) -> Option<Shape> {
        match cx.op(term) {
            Op::Integer | Op::Rational => Some(Shape::Literal),
            Op::Floor => Some(Shape::Opaque),
            Op::Sum | Op::RealSum if cx.arguments(term).len() > LONGEST_CONGRUENT_SUM => {
                Some(Shape::Opaque)
            }
            _ => constant_divisor(cx, term).map(|_| Shape::Opaque),
        }
    }

    fn literal(cx: &mut Context, atom: TermId) -> Result<Option<Lit>, Stop> {
        let (Op::AtMost, &[a, b]) = (cx.op(atom), cx.arguments(atom)) else { return Ok(None) };
        forms::linearise(cx, a)?;
        forms::linearise(cx, b)?;
        let (own, sat, _) = cx.with_clauses::<Self>();
        let literal = own.implied_at_most(sat, a, b);
        sat.set_required(literal.var());
        Ok(Some(literal))
    }

    /// A true equation merges two classes, so its bounds must always be honoured.
    fn attach(cx: &mut Context, term: TermId, literal: Option<Lit>) -> Result<bool, Stop> {
        if let Some((literal, bounds)) = literal.zip(forms::bounds_of_equation(cx, term)) {
            let (own, sat, _) = cx.with_clauses::<Self>();
            for bound in bounds {
                own.linear.set_needed(bound);
                sat.add_clause(&[!literal, bound]);
            }
            sat.add_clause(&[literal, !bounds[0], !bounds[1]]);
        }
        if cx.sort_of(term).is_numeric() {
            forms::give_form(cx, term)?;
        }
        Ok(cx.sort_of(term).is_numeric())
    }

    fn describe(cx: &mut Context, term: TermId) -> Result<(), Stop> {
        if cx.op(term) == Op::Ite && cx.sort_of(term) == SortId::INT {
            ite_bounds::state(cx, term)?;
        } else if let Some(divisor) = constant_divisor(cx, term) {
            let dividend = cx.arguments(term)[0];
            let rest = cx.sum([(dividend, Integer::ONE), (term, -&divisor)]);
            let size = cx.integer(divisor.abs());
            let bounds = [cx.at_most(TermId::ZERO, rest), cx.less(rest, size)];
            let lemma = cx.and(&bounds);
            cx.lemma(QUOTIENT, term, lemma);
        } else if let (Op::Floor, &[real]) = (cx.op(term), cx.arguments(term)) {
            let next = cx.sum([(term, Integer::ONE), (TermId::ONE, Integer::ONE)]);
            let bounds = [cx.at_most(term, real), cx.less(real, next)];
            let lemma = cx.and(&bounds);
            cx.lemma(FLOOR, term, lemma);
        }
        Ok(())
    }

    fn need(cx: &mut Context, atom: TermId, value: bool) -> Result<(), Stop> {
        if cx.op(atom) == Op::AtMost {
            let literal = cx.literal(atom)?;
            cx.state_mut::<Self>().linear.set_needed(literal.signed(value));
        } else if !value && let Some(bounds) = forms::bounds_of_equation(cx, atom) {
            let (own, sat, _) = cx.with_clauses::<Self>();
            for bound in bounds {
                own.linear.set_needed(!bound);
                sat.set_required(bound.var());
            }
        }
        Ok(())
    }

    fn before_search(cx: &mut Context) -> Result<(), Stop> {
        pigeonholes::refute_crowds(cx)
    }

    fn propagate(
        &mut self,
        sat: &mut Sat,
        mut mergers: Mergers,
        seen: usize,
    ) -> Result<(), Vec<Lit>> {
        while let Some((merger, [a, b])) = mergers.take() {
            for (low, high) in [(a, b), (b, a)] {
                let bound = self.implied_at_most(sat, low, high);
                self.linear.set_needed(bound);
                mergers.imply(sat, bound, merger)?;
            }
        }
        // The clauses are cheaper than arithmetic, so they see new literals first.
        if sat.trail().len() == seen { self.linear.propagate(sat) } else { Ok(()) }
    }

    fn explain(&mut self, lit: Lit, tag: u32, reason: &mut Vec<Lit>) {
        self.linear.explain(lit, tag, reason);
    }

    fn phase(&self, var: Var) -> Option<bool> {
        self.linear.phase(var)
    }

    fn push_level(&mut self) {
        self.linear.push_level();
    }

    fn backtrack(&mut self, level: usize, trail_len: usize) {
        self.linear.backtrack(level, trail_len);
    }

    fn settle(cx: &mut Context) -> Result<bool, Stop> {
        let (own, sat, budget) = cx.with_clauses::<Self>();
        own.linear.final_check(sat, budget)
    }

    fn needs_arguments(op: Op) -> bool {
        op == Op::AtMost || op.is_sum()
    }

    fn check_classes(c: &mut Candidate) -> Result<(), Stop> {
        let shared = shared_variables(c);
        let own = c.state_mut::<Self>();
        own.mending.wrong.clear();
        if !shared.is_empty() {
            own.linear.spread(&shared);
        }
        Ok(())
    }

    fn source(c: &mut Candidate, class: ClassId) -> Option<Source> {
        c.class_sort(class).is_numeric().then(|| Source {
            timing: Timing::Forced,
            parts: Vec::new(),
            value: |c, class| match c.first_member(class) {
                term if c.sort_of(term) == SortId::INT => {
                    Ok(integer_value(c, term).map(|n| c.integer(n)))
                }
                term => Ok(numeric_value(c, term).map(|n| c.number(SortId::REAL, &n))),
            },
        })
    }

    fn check_application(c: &mut Candidate, term: TermId) -> Result<(), Stop> {
        if (c.op(term) == Op::Product || c.op(term).divides()) && nonlinear::is_wrong(c, term) {
            c.state_mut::<Self>().mending.wrong.push(term);
        }
        Ok(())
    }

    fn is_tabulated(c: &Candidate, term: TermId) -> bool {
        c.op(term).divides() && c.is_zero(c.value(c.arguments(term)[1]))
    }

    fn mend(c: &mut Candidate, _: &mut Model) -> Result<Option<Gap>, Stop> {
        nonlinear::mend(c)
    }
}

/// The value that the assignment gives a sum of numerals and of integer terms that have been encoded.
pub(super) fn integer_value(cx: &Context, term: TermId) -> Option<Integer> {
    if cx.sort_of(term) != SortId::INT {
        return None;
    }
    let own = cx.state::<Arithmetic>();
    let Some(form) = own.find_form(term) else {
        let add = |sum: Integer, (part, factor)| {
            Some(&sum + &(&deep(|| integer_value(cx, part))? * &factor))
        };
        return match cx.op(term) {
            Op::Sum => cx.summands(term).into_iter().try_fold(Integer::ZERO, add),
            _ => cx.as_integer(term).cloned(),
        };
    };
    let add =
        |sum: Integer, (variable, factor): &_| &sum + &(factor * &own.linear.value(*variable));
    Some(form.summands.iter().fold(form.constant.clone(), add))
}

/// The same for a term of either numeric sort.
pub(super) fn numeric_value(cx: &Context, term: TermId) -> Option<Rational> {
    if cx.sort_of(term) != SortId::REAL {
        return integer_value(cx, term).map(|value| value.to_rational());
    }
    let own = cx.state::<Arithmetic>();
    let Some(form) = own.find_form(term) else {
        let parts = cx.op(term).is_linear().then(|| cx.linear_form(term))?.into_iter();
        return parts.map(|(part, factor)| Some(numeric_value(cx, part)? * factor)).sum();
    };
    let parts = form.summands.iter().map(|(var, n)| own.linear.exact_value(*var) * n.to_rational());
    Some((parts.sum::<Rational>() + form.constant.to_rational()) / form.denominator.to_rational())
}

/// The order of the values of two numeric terms.
pub(super) fn compare_values(cx: &Context, a: TermId, b: TermId) -> Option<std::cmp::Ordering> {
    match cx.sort_of(a) {
        SortId::INT => Some(integer_value(cx, a)?.cmp(&integer_value(cx, b)?)),
        _ => Some(numeric_value(cx, a)?.cmp(&numeric_value(cx, b)?)),
    }
}

/// By a constant other than zero, `mod` is what `div` leaves.
fn remainder(algebra: &mut Algebra, dividend: TermId, divisor: TermId) -> TermId {
    match algebra.as_integer(divisor).cloned() {
        Some(factor) if !factor.is_zero() => {
            let quotient = algebra.div(dividend, divisor);
            algebra.sum([(dividend, Integer::ONE), (quotient, -&factor)])
        }
        _ => algebra.modulo(dividend, divisor),
    }
}

/// The variables of the arguments of other theories' functions. Those had better differ where they can.
fn shared_variables(c: &Candidate) -> Vec<ArithVar> {
    let (own, mut variables) = (c.state::<Arithmetic>(), Vec::new());
    for &term in c.relevant_terms().iter().filter(|_| !own.forms.is_empty()) {
        let op = c.op(term);
        let is_own = op.is_sum() || op.divides() || matches!(op, Op::Product | Op::Equal);
        if is_own || matches!(op, Op::Deferred(_)) || !c.is_application(term) {
            continue;
        }
        for &argument in c.arguments(term) {
            // A datatype's value may be made of one integer, as a natural number is.
            let integer = match *c.observers(c.class(argument)) {
                [only] if only == term => continue,
                [only] if c.signature.sort(c.sort_of(argument)).class == SortClass::Datatype => {
                    only
                }
                _ => argument,
            };
            let form = own.find_form(integer).filter(|_| c.sort_of(integer) == SortId::INT);
            let summands = form.into_iter().flat_map(|form| &form.summands);
            variables.extend(summands.map(|(variable, _)| *variable));
        }
    }
    variables.sort_unstable_by_key(|variable| variable.index());
    variables.dedup();
    variables
}
