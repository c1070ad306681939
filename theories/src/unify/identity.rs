//! Symbols with an identity, whose applications can collapse to an argument.

use smallvec::smallvec;

use super::{Case, Cases, Goal};
use crate::{Algebra, Stop, TermId};

/// The ways for `term` to lose its head and equal `other`.
pub(super) fn collapses(algebra: &Algebra, term: TermId, other: TermId) -> Cases {
    let (axioms, arguments) = (algebra.axioms_of(term), algebra.arguments(term));
    let mut cases = Cases::new();
    if algebra.is_rigid(term) {
        return cases;
    }
    if let (true, Some(identity)) = (axioms.associative, axioms.left_identity) {
        let keeping = |kept: Option<TermId>| -> Case {
            let lost = arguments.iter().filter(|&&argument| Some(argument) != kept);
            let result = Goal::Equal(kept.unwrap_or(identity), other);
            lost.map(|&argument| Goal::Equal(argument, identity)).chain([result]).collect()
        };
        let single = arguments.iter().zip(algebra.multiplicities(term)).filter(|(_, n)| n.is_one());
        if other != identity {
            cases.extend(single.map(|(&kept, _)| keeping(Some(kept))));
        }
        if cases.is_empty() {
            cases.push(keeping(None));
        }
    } else {
        for (identity, lost) in [(axioms.left_identity, 0), (axioms.right_identity, 1)] {
            cases.extend(identity.map(|identity| {
                smallvec![
                    Goal::Equal(arguments[lost], identity),
                    Goal::Equal(arguments[1 - lost], other)
                ]
            }));
        }
    }
    cases
}

/// The ways for one more argument of `term` to vanish. Each binds a variable.
pub(super) fn vanishings(algebra: &Algebra, term: TermId) -> impl Iterator<Item = Goal> {
    let axioms = algebra.axioms_of(term);
    algebra.arguments(term).iter().enumerate().filter_map(move |(position, &argument)| {
        let identity = if position == 0 { axioms.left_identity } else { axioms.right_identity };
        identity.filter(|_| !algebra.is_ground(argument)).map(|e| Goal::Equal(argument, e))
    })
}

/// If one of `terms` is reducible, the ways for an instance not to be: part of the redex vanishes.
pub(super) fn escapes(algebra: &mut Algebra, terms: &[TermId]) -> Result<Option<Cases>, Stop> {
    for &term in terms {
        let Some(redex) = algebra.innermost_redex(term)? else { continue };
        let smallest = shrink(algebra, redex)?;
        return Ok(Some(vanishings(algebra, smallest).map(|goal| smallvec![goal]).collect()));
    }
    Ok(None)
}

/// Drops the summands that a redex can do without, since each that is left makes a case.
fn shrink(algebra: &mut Algebra, mut redex: TermId) -> Result<TermId, Stop> {
    let Some(symbol) = algebra.head(redex).filter(|_| !algebra.is_rigid(redex)) else {
        return Ok(redex);
    };
    for (spare, _) in algebra.summands(redex) {
        let others = algebra.summands(redex).into_iter().filter(|&(summand, _)| summand != spare);
        let smaller = algebra.apply_counted(symbol, others);
        if algebra.head(smaller) == Some(symbol) && algebra.rewrite_at_top(smaller)?.is_some() {
            redex = smaller;
        }
    }
    Ok(redex)
}
