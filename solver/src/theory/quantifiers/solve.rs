//! Solves an equation for a variable.

use itertools::Itertools;
use num_traits::{One, Signed};
use varsmt_theories::{Algebra, BvOp, Field, Op, SortId, TermId};

/// No other value of the variable satisfies the equation.
#[derive(Clone, Copy)]
pub(super) struct Solution {
    pub(super) term: TermId,
    /// This value always does.
    pub(super) is_exact: bool,
}

/// How many constructors, stores and operators on words the variable may lie beneath.
const DEEPEST: usize = 8;

pub(super) fn mentions(algebra: &Algebra, term: TermId, variable: TermId) -> bool {
    let mut found = false;
    algebra.walk(&[term], |part| {
        found |= part == variable;
        !found && part > variable && !algebra.is_ground(part)
    });
    found
}

pub(super) fn solve(
    algebra: &mut Algebra,
    variable: TermId,
    sides: [TermId; 2],
) -> Option<Solution> {
    let [a, b] = sides;
    if algebra.sort_of(a).is_numeric() {
        let difference = algebra.minus(a, b);
        if let Some(solution) = root(algebra, variable, difference) {
            return Some(solution);
        }
    }
    [(a, b), (b, a)].into_iter().find_map(|(side, other)| {
        let is_one_sided = mentions(algebra, side, variable) && !mentions(algebra, other, variable);
        is_one_sided.then(|| invert(algebra, variable, side, other, DEEPEST))?
    })
}

/// `other` does not mention the variable.
fn invert(
    algebra: &mut Algebra,
    variable: TermId,
    side: TermId,
    other: TermId,
    depth: usize,
) -> Option<Solution> {
    if side == variable {
        return algebra.fits(other, variable).then_some(Solution { term: other, is_exact: true });
    }
    let (depth, arguments) = (depth.checked_sub(1)?, algebra.copy_arguments(side));
    let inner = match (algebra.op(side), &arguments[..]) {
        (Op::Store, &[_, index, element]) if !mentions(algebra, index, variable) => {
            let read = algebra.select(other, index);
            invert(algebra, variable, element, read, depth)
        }
        (Op::Apply(constructor), _) if is_plain_constructor(algebra, side) => {
            (0..).zip(&arguments).find_map(|(position, &argument)| {
                mentions(algebra, argument, variable).then_some(())?;
                let field = algebra.field(Field { constructor, rank: 0, position }, other);
                invert(algebra, variable, argument, field, depth)
            })
        }
        (Op::Bv(op), _) => {
            let (position, wanted) = undo(algebra, op, &arguments, variable, other)?;
            invert(algebra, variable, arguments[position], wanted, depth)
        }
        (op, _) if op.is_sum() => {
            let difference = algebra.minus(side, other);
            root(algebra, variable, difference)
        }
        _ => None,
    };
    inner.map(|solution| Solution { is_exact: false, ..solution })
}

/// The one operand that mentions the variable, and its value, if `op` gives `result` and is a bijection in it.
fn undo(
    algebra: &mut Algebra,
    op: BvOp,
    operands: &[TermId],
    variable: TermId,
    result: TermId,
) -> Option<(usize, TermId)> {
    let position = operands
        .iter()
        .positions(|&operand| mentions(algebra, operand, variable))
        .exactly_one()
        .ok()?;
    let known = operands[operands.len() - 1 - position];
    let wanted = match (op, position) {
        (BvOp::Not, _) => algebra.bv(op, &[result]),
        (BvOp::Xor, _) | (BvOp::Subtract, 1) => algebra.bv(op, &[known, result]),
        (BvOp::Subtract, _) => algebra.bv(BvOp::Add, &[result, known]),
        (BvOp::Add, _) => algebra.bv(BvOp::Subtract, &[result, known]),
        _ => return None,
    };
    Some((position, wanted))
}

/// It applies a constructor whose fields give its arguments back.
pub(super) fn is_plain_constructor(algebra: &Algebra, term: TermId) -> bool {
    algebra.head(term).map(|head| algebra.signature.symbol(head)).is_some_and(|declared| {
        declared.is_free_constructor() && declared.axioms.is_free() && declared.ranks.len() == 1
    })
}

/// Where `sum` is zero.
fn root(algebra: &mut Algebra, variable: TermId, sum: TermId) -> Option<Solution> {
    let mut form = algebra.linear_form(sum);
    let coefficient = form.remove(&variable)?;
    if form.keys().any(|&part| mentions(algebra, part, variable)) {
        return None;
    }
    let parts: Vec<_> = form.into_iter().map(|(part, own)| (part, -own / &coefficient)).collect();
    let is_whole = |(part, own): &(TermId, varsmt_theories::Rational)| {
        algebra.sort_of(*part) == SortId::INT && own.is_integer()
    };
    let sort = algebra.sort_of(variable);
    if sort == SortId::REAL || parts.iter().all(is_whole) {
        return Some(Solution { term: algebra.linear(sort, parts), is_exact: true });
    }
    debug_assert!(!coefficient.abs().is_one() || algebra.sort_of(sum) == SortId::REAL);
    let quotient = algebra.linear(SortId::REAL, parts);
    Some(Solution { term: algebra.floor(quotient), is_exact: false })
}
