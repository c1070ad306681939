//! Takes in the user's assertions. An equation that defines a constant not yet seen replaces it.

use rustc_hash::FxHashSet;
use varsmt_theories::{Algebra, Op, Stop, SymbolId, SymbolKind, TermId};

use super::common_equalities::common_equalities;
use super::{Claim, Encoder, Task};
use crate::engine::gate::Evidence;
use crate::engine::rules as rule;

/// Replacing a constant by a longer sum would copy that sum into each sum that has the constant.
const LONGEST_DEFINING_SUM: usize = 32;

impl Encoder {
    pub(in crate::engine) fn add_assertions(
        &mut self,
        algebra: &mut Algebra,
        assertions: &[TermId],
    ) -> Result<(), Stop> {
        self.restart();
        let mut conjuncts = conjuncts(algebra, assertions);
        // Quantifiers are instantiated with the terms in sight, which an unused definition would hide.
        if conjuncts.iter().all(|&conjunct| algebra.is_ground(conjunct)) {
            for conjunct in &mut conjuncts {
                if self.solve(algebra, *conjunct)? {
                    *conjunct = TermId::TRUE;
                }
            }
        }
        for conjunct in conjuncts.into_iter().filter(|&conjunct| conjunct != TermId::TRUE) {
            let root = self.lowering.lower(algebra, conjunct)?;
            self.roots.push(root);
            self.queue(Task::Assert(root));
            for (a, b) in common_equalities(algebra, root) {
                let equation = self.lowering.equate(algebra, a, b)?;
                if equation != TermId::TRUE && self.own(root, equation, Claim::Holds) {
                    let claim = || (algebra.implies(root, equation), Evidence::Valid);
                    self.lowering.gate.pass(rule::COMMON_EQUALITY, claim);
                    self.queue(Task::Assert(equation));
                }
            }
        }
        self.flush(algebra)
    }

    fn solve(&mut self, algebra: &mut Algebra, formula: TermId) -> Result<bool, Stop> {
        let candidates = match (algebra.op(formula), algebra.arguments(formula)) {
            (Op::Equal, &[a, b]) => vec![(b, a), (a, b)],
            (Op::Not, &[atom]) => vec![(atom, TermId::FALSE)],
            _ => vec![(formula, TermId::TRUE)],
        };
        for (constant, term) in candidates {
            let Some(symbol) = self.unseen_constant(algebra, constant) else { continue };
            let core = self.lowering.lower(algebra, term)?;
            // Had the constant occurred in the term, it would be seen by now.
            if self.unseen_constant(algebra, constant).is_some()
                && !self.lowering.has_recursion
                && algebra.signature.is_subsort(algebra.sort_of(term), algebra.sort_of(constant))
                && algebra.multiplicities(core).len() <= LONGEST_DEFINING_SUM
            {
                self.lowering.gate.pass(rule::DEFINITION, || {
                    let evidence = Evidence::Witnesses { fresh: vec![constant], among: vec![core] };
                    (algebra.equal(constant, core), evidence)
                });
                self.lowering.replace(constant, core);
                self.definitions.push((symbol, term));
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn unseen_constant(&self, algebra: &Algebra, term: TermId) -> Option<SymbolId> {
        algebra.head(term).filter(|&symbol| {
            algebra.signature.symbol(symbol).kind == SymbolKind::Uninterpreted
                && algebra.arguments(term).is_empty()
                && !self.lowering.is_lowered(term)
        })
    }
}

/// The assertions with their conjunctions opened, in order.
fn conjuncts(algebra: &mut Algebra, assertions: &[TermId]) -> Vec<TermId> {
    let mut pending: Vec<TermId> = assertions.iter().rev().copied().collect();
    let mut opened = FxHashSet::default();
    let mut conjuncts = Vec::new();
    while let Some(formula) = pending.pop() {
        let parts = match (algebra.op(formula), algebra.arguments(formula)) {
            (Op::And, _) => algebra.copy_arguments(formula),
            (Op::Not, &[inner]) if algebra.op(inner) == Op::Or => {
                algebra.copy_arguments(inner).into_iter().map(|part| algebra.not(part)).collect()
            }
            _ => {
                conjuncts.push(formula);
                continue;
            }
        };
        if opened.insert(formula) {
            pending.extend(parts.into_iter().rev());
        }
    }
    conjuncts
}
