//! Where narrowing gives up, since whether a theory has finite variants is undecidable.

use crate::{Algebra, Cause, Stop, TermId};

const MOST_VARIANTS: usize = 20_000;

/// How many times the usual limits narrowing may take. Zero counts as one.
#[derive(Clone, Copy, Debug, Default)]
pub struct NarrowingBound(pub u64);

impl NarrowingBound {
    pub(crate) fn factor(self) -> u64 {
        self.0.max(1)
    }

    /// The end of a message that blames the bound.
    pub(crate) fn advice(self) -> String {
        let next = self.factor().saturating_mul(2);
        format!(", which --narrowing-bound {next} or (set-option :narrowing-bound {next}) raises")
    }

    pub(super) fn reached(self) -> Stop {
        let advice = self.advice();
        Cause::NARROWING
            .because(format!("narrowing found no finite set of variants within its bound{advice}"))
    }
}

/// The limits for one term. They grow with it, and with the rules that it can reach.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    pub(super) depth: usize,
    pub(super) variants: usize,
    pub(super) steps: u64,
}

impl Algebra {
    pub(super) fn bounds(&self, terms: &[TermId]) -> Bounds {
        let calls = self.rewritable_subterms(terms);
        let summands = |&call: &TermId| -> usize {
            self.multiplicities(call).iter().map(|count| if count.is_one() { 1 } else { 2 }).sum()
        };
        let size: usize = calls.iter().map(|call| summands(call).max(2) - 1).sum();
        let symbols = self.reachable_symbols(terms);
        let rules: usize = symbols.iter().map(|&s| self.signature.symbol(s).rules.len()).sum();
        let growth = 8usize.saturating_pow(size.saturating_sub(1) as u32);
        let variants = (512 + 4 * rules).saturating_mul(growth).min(MOST_VARIANTS + rules);
        let steps = 6_000_000 + 2 * (variants as u64).pow(2);
        let factor = self.narrowing_bound.factor();
        let times = |limit: usize| limit.saturating_mul(factor.try_into().unwrap_or(usize::MAX));
        Bounds {
            depth: times(8 + size * (2 + rules)),
            variants: times(variants),
            // Each variant is compared with each other one.
            steps: steps.saturating_mul(factor).saturating_mul(factor),
        }
    }
}
