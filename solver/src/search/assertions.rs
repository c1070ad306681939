//! Takes in the user's assertions. An equation that defines a constant not yet seen replaces it.

use varsmt_theories::{Op, Stop, SymbolId, SymbolKind, TermId};

use super::lemmas::Task;
use super::{Context, DEFINITION, Evidence};
use crate::sat::Lit;
use crate::theory::{Theory, each_theory};

/// Replacing a constant by a longer sum would copy that sum into each sum that has the constant.
const LONGEST_DEFINING_SUM: usize = 32;

impl Context<'_> {
    pub(super) fn add_assertions(&mut self, assertions: &[TermId]) -> Result<(), Stop> {
        self.core.restart();
        let mut conjuncts = self.conjuncts(assertions);
        // Quantifiers are instantiated with the terms in sight, which an unused definition would hide.
        if conjuncts.iter().all(|&conjunct| self.is_ground(conjunct)) {
            for conjunct in &mut conjuncts {
                if self.solve(*conjunct)? {
                    *conjunct = TermId::TRUE;
                }
            }
        }
        for conjunct in conjuncts.into_iter().filter(|&conjunct| conjunct != TermId::TRUE) {
            let root = self.lower(conjunct)?;
            self.core.roots.push(root);
            self.queue(Task::Assert(root));
            each_theory!(T => T::on_assertion(self, root)?);
        }
        self.flush()
    }

    /// Their core terms, and their literals.
    pub(super) fn encode_assumptions(
        &mut self,
        assumptions: &[TermId],
    ) -> Result<(Vec<TermId>, Vec<Lit>), Stop> {
        let encode = |&assumption: &TermId| {
            let core = self.lower(assumption)?;
            Ok((core, self.needed_literal(core)?))
        };
        assumptions.iter().map(encode).collect()
    }

    fn solve(&mut self, formula: TermId) -> Result<bool, Stop> {
        let candidates = match (self.op(formula), self.arguments(formula)) {
            (Op::Equal, &[a, b]) => vec![(b, a), (a, b)],
            (Op::Not, &[atom]) => vec![(atom, TermId::FALSE)],
            _ => vec![(formula, TermId::TRUE)],
        };
        for (constant, term) in candidates {
            let Some(symbol) = self.unseen_constant(constant) else { continue };
            let core = self.lower(term)?;
            // Had the constant occurred in the term, it would be seen by now.
            if self.unseen_constant(constant).is_some()
                && !self.core.hides_constants
                && self.signature.is_subsort(self.sort_of(term), self.sort_of(constant))
                && (self.arguments(core).len() <= LONGEST_DEFINING_SUM
                    || !self.op(core).is_sum() && !self.axioms_of(core).flattens())
            {
                let claim = || (self.algebra.equal(constant, core), Evidence::Valid);
                self.core.gate.pass(DEFINITION, claim);
                self.core.lowered.set(constant, core);
                self.core.definitions.push((symbol, term));
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn unseen_constant(&self, term: TermId) -> Option<SymbolId> {
        self.head(term).filter(|&symbol| {
            self.signature.symbol(symbol).kind == SymbolKind::Uninterpreted
                && self.arguments(term).is_empty()
                && self.core.lowered.get(term).is_none()
        })
    }
}
