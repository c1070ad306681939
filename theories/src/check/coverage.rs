//! Patterns cover all values if each gap that the cases leave is empty, as far as a test can tell.

use super::ground::test_tuples;
use super::{Refusal, Standing, attempt};
use crate::cover::{Cover, Effort, Pattern};
use crate::{Algebra, SortId, TermId};

const PROOF_STEPS: u64 = 3_000_000;

/// Shows that `patterns` cover all values of `sorts`. `test` refutes a tuple that is truly a gap.
pub(super) fn check_covered(
    algebra: &mut Algebra,
    patterns: &[Pattern],
    sorts: &[SortId],
    test: impl Fn(&mut Algebra, &[TermId]) -> Result<(), Refusal>,
) -> Result<Standing, Refusal> {
    let steps = PROOF_STEPS + 20 * (patterns.len() as u64).pow(2);
    let searched = attempt(algebra, steps, |algebra| {
        let mut cover = Cover::new(algebra, patterns, sorts, Effort::Proof);
        let mut standing = Standing::Proved;
        while let Some(gap) = cover.next_gap(algebra)? {
            standing = standing.min(test_tuples(algebra, &gap.arguments, &test)?);
        }
        Ok(standing)
    })?;
    match searched {
        Some(standing) => Ok(standing),
        None => {
            let arguments = algebra.fresh_variables(sorts);
            test_tuples(algebra, &arguments, test)
        }
    }
}
