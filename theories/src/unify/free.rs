//! Free and commutative symbols.

use super::{Cases, Goal};
use crate::{Algebra, TermId};

/// A quick look shows that the two have no common instance.
pub(super) fn clash(algebra: &Algebra, a: TermId, b: TermId) -> bool {
    let outside = |term, other| {
        if algebra.is_ground(term) {
            algebra.is_variable(other) && !algebra.fits(term, other)
        } else {
            let produces = |symbol| algebra.signature.can_produce(symbol, algebra.sort_of(other));
            algebra.is_variable(other)
                && algebra.is_rigid(term)
                && algebra.head(term).is_some_and(|symbol| !produces(symbol))
        }
    };
    if algebra.is_ground(a) && algebra.is_ground(b) {
        a != b
    } else if algebra.is_rigid(a) && algebra.is_rigid(b) {
        !algebra.same_operator(a, b)
    } else {
        outside(a, b) || outside(b, a)
    }
}

/// The ways for two terms to be equal argument by argument. Their heads are not associative.
pub(super) fn decompositions(algebra: &Algebra, a: TermId, b: TermId) -> Cases {
    let mut cases = Cases::new();
    if algebra.same_operator(a, b) {
        let (left, right) = (algebra.arguments(a), algebra.arguments(b));
        let equal = |(&a, &b)| Goal::Equal(a, b);
        cases.push(left.iter().zip(right).map(equal).collect());
        if algebra.axioms_of(a).commutative && left[0] != left[1] && right[0] != right[1] {
            cases.push(left.iter().zip(right.iter().rev()).map(equal).collect());
        }
    }
    cases
}
