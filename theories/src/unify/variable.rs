//! Equations with a variable on one side.

use smallvec::smallvec;

use super::{Case, Cases, Goal, Step, identity};
use crate::{Algebra, TermId};

pub(super) fn step(algebra: &mut Algebra, variable: TermId, term: TermId) -> Step {
    if algebra.is_variable(term) {
        identify(algebra, variable.min(term), variable.max(term))
    } else if algebra.occurs(variable, term) {
        Step::Cases(break_cycle(algebra, variable, term))
    } else if algebra.fits(term, variable) {
        Step::Bind(variable, term)
    } else {
        Step::only([Goal::Within(term, algebra.sort_of(variable)), Goal::Retry(variable, term)])
    }
}

/// One side has changed. The goals that are to change it may still be waiting.
pub(super) fn retry(algebra: &Algebra, side: TermId, term: TermId) -> Step {
    let blocked = algebra.is_variable(side)
        && side != term
        && (!algebra.fits(term, side) || algebra.occurs(side, term));
    let cases = smallvec![smallvec![Goal::Equal(side, term)]];
    if blocked { Step::Last(cases) } else { Step::Cases(cases) }
}

fn identify(algebra: &mut Algebra, older: TermId, newer: TermId) -> Step {
    if algebra.fits(older, newer) {
        return Step::Bind(newer, older);
    }
    if algebra.fits(newer, older) {
        return Step::Bind(older, newer);
    }
    let meets = algebra.signature.meets(algebra.sort_of(older), algebra.sort_of(newer));
    let both_in = |sort| -> Case {
        let common = algebra.fresh_variable(sort);
        smallvec![Goal::Equal(older, common), Goal::Equal(newer, common)]
    };
    Step::Cases(meets.into_iter().map(both_in).collect())
}

/// A term equals its own variable only if it collapses, or if the variable vanishes inside an identity.
fn break_cycle(algebra: &Algebra, variable: TermId, term: TermId) -> Cases {
    let mut cases = Cases::new();
    let mut can_hide = false;
    algebra.walk(&[term], |subterm| {
        let axioms = algebra.axioms_of(subterm);
        let mut identities = axioms.left_identity.into_iter().chain(axioms.right_identity);
        can_hide |= identities.any(|identity| !algebra.arguments(identity).is_empty());
        let retry = Goal::Retry(variable, term);
        cases.extend(identity::vanishings(algebra, subterm).map(|goal| smallvec![goal, retry]));
        !algebra.is_ground(subterm)
    });
    if can_hide { cases } else { identity::collapses(algebra, term, variable) }
}

impl Algebra {
    /// Whether `part` is `term` or one of its subterms.
    pub fn occurs(&self, part: TermId, term: TermId) -> bool {
        if term <= part {
            return term == part;
        }
        let mut found = false;
        self.walk(&[term], |subterm| {
            found |= subterm == part;
            !found && subterm > part
        });
        found
    }
}
