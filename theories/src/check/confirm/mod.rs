//! After the proofs, each condition is tried on a few ground values.
//!
//! The trials use only matching and rewriting: no unification, and no splitting of cases. A proved
//! condition that fails one is a bug, and the declaration is refused rather than trusted.

mod samples;
#[cfg(test)]
mod tests;
mod trials;

use super::report::earlier_definition;
use super::{Condition, Part, Refusal, Standing, SymbolReport, attempt};
use crate::{Algebra, SymbolId, TermId, Variant};
use samples::Samples;
use trials::Trial;

/// A trial that needs more ends early, and has found nothing.
const TRIAL_STEPS: u64 = 20_000;

/// What the checks claim about one symbol.
pub(super) struct Claims {
    pub(super) report: SymbolReport,
    pub(super) calls: Vec<Call>,
}

/// The symbol on distinct variables, at one of its widest ranks.
pub(super) struct Call {
    pub(super) arguments: Vec<TermId>,
    pub(super) variants: Vec<Variant>,
}

/// Leaves no term behind, unless it refuses. The ledger must not have the new definitions yet.
pub(super) fn confirm(algebra: &mut Algebra, claims: &[Claims]) -> Result<(), Refusal> {
    if claims.is_empty() {
        return Ok(());
    }
    let mark = algebra.mark();
    let symbols: Vec<SymbolId> = claims.iter().map(|claim| claim.report.symbol).collect();
    let mut samples = Samples::new(algebra, &symbols);
    for Claims { report, calls } in claims {
        let mut trial = Trial::new(algebra, report.symbol, calls, &mut samples)?;
        for &(condition, standing) in &report.conditions {
            // Termination is the one condition that running out of steps tells against.
            let steps = if condition == Condition::Termination { u64::MAX } else { TRIAL_STEPS };
            let outcome = attempt(algebra, steps, |algebra| run(algebra, &mut trial, condition));
            outcome.map_err(|refusal| blame(refusal, condition, standing))?;
        }
    }
    algebra.rollback(mark);
    Ok(())
}

fn run(algebra: &mut Algebra, trial: &mut Trial, condition: Condition) -> Result<(), Refusal> {
    match condition {
        Condition::Signature => {
            trial.sorts(algebra)?;
            let earlier = earlier_definition(algebra, trial.symbol);
            earlier.map_or(Ok(()), |earlier| trial.protection(algebra, &earlier))
        }
        Condition::Termination => trial.termination(algebra),
        Condition::Confluence => trial.confluence(algebra),
        Condition::FiniteVariants => trial.variants(algebra),
        Condition::Totality => trial.totality(algebra),
        Condition::Disjointness => trial.disjointness(algebra),
        Condition::Coverage => trial.coverage(algebra),
    }
}

fn blame(mut refusal: Refusal, condition: Condition, standing: Standing) -> Refusal {
    if let (Refusal::Broken(parts), Standing::Proved) = (&mut refusal, standing) {
        let name = condition.name();
        parts.push(Part::Text(format!(", although :{name} was proved, which is a bug in varsmt")));
    }
    refusal
}
