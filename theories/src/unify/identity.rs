//! Symbols with an identity, whose applications can collapse to an argument.

use smallvec::smallvec;

use super::{Case, Cases, Goal};
use crate::{Algebra, Rule, Stop, Substitution, TermId};

/// The ways for `term` to lose its head and equal `other`.
pub(super) fn collapses(algebra: &Algebra, term: TermId, other: TermId) -> Cases {
    let (axioms, arguments) = (algebra.axioms_of(term), algebra.arguments(term));
    let mut cases = Cases::new();
    if algebra.is_rigid(term) {
        return cases;
    }
    if let (true, Some(identity)) = (axioms.sequential, axioms.left_identity) {
        for kept in 0..arguments.len() {
            let goal = |(at, &part)| Goal::Equal(part, if at == kept { other } else { identity });
            cases.push(arguments.iter().enumerate().map(goal).collect());
        }
    } else if let (true, Some(identity)) = (axioms.associative, axioms.left_identity) {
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
        let mut cases: Cases = vanishings(algebra, smallest).map(|goal| smallvec![goal]).collect();
        for case in idlings(algebra, smallest)? {
            if !cases.contains(&case) {
                cases.push(case);
            }
        }
        return Ok(Some(cases));
    }
    Ok(None)
}

/// The ways for an identity deeper in a rule to make the step from `redex` change nothing, as
/// `w := 0` does for `diff(x + w, y + w) = diff(x, y)`.
fn idlings(algebra: &mut Algebra, redex: TermId) -> Result<Vec<Case>, Stop> {
    let Some(symbol) = algebra.head(redex) else { return Ok(Vec::new()) };
    let rules = algebra.rules(symbol)?;
    let can_idle_within = |rule: &Rule| {
        let has_identity = |term| algebra.axioms_of(term).has_identity();
        algebra.contains(rule.right, |term| algebra.head(term) == Some(symbol))
            && algebra.arguments(rule.left).iter().any(|&part| algebra.contains(part, has_identity))
    };
    if !rules.iter().any(can_idle_within) {
        return Ok(Vec::new());
    }
    let Some(result) = algebra.rewrite_at_top(redex)? else { return Ok(Vec::new()) };
    let unifiers = algebra.unifiers(&[(redex, result)])?;
    let as_case = |unifier: &Substitution| -> Case {
        let goal = |(&variable, &image): (&TermId, &TermId)| Goal::Equal(variable, image);
        // A variable that vanishes is condition enough, and brings in no fresh ones.
        match unifier.iter().find(|&(_, &image)| algebra.is_ground(image)) {
            Some(binding) => smallvec![goal(binding)],
            None => unifier.iter().map(goal).collect(),
        }
    };
    Ok(unifiers.iter().map(as_case).collect())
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
