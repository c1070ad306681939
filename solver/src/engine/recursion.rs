//! Unfolds recursive functions on demand, to a depth that grows.
//!
//! Under an assumption, the search must avoid the branches that lead to calls beyond the bound.
//! If it cannot, the bound doubles. So it finds a shallow model before following one deep branch.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Op, Stop, SymbolKind, TermId};

use super::encode::Encoder;
use super::lower::Bindings;
use super::refine::Relevancy;
use crate::engine::rules as rule;
use crate::sat::Lit;

const FIRST_BOUND: usize = 4;
const LAST_BOUND: usize = 1 << 8;
const MOST_UNFOLDINGS: usize = 20_000;

#[derive(Clone, Copy)]
struct Call {
    depth: usize,
    /// The conditions of the branches that lead to it, in the body of its caller.
    guard: TermId,
}

/// The state of one check.
pub(super) struct Unfolding {
    calls: FxHashMap<TermId, Call>,
    bound: usize,
    /// Assumed while calls beyond the bound are barred.
    within_bound: Option<Lit>,
    unfoldings: usize,
}

impl Unfolding {
    pub(super) fn new() -> Self {
        Self { calls: FxHashMap::default(), bound: FIRST_BOUND, within_bound: None, unfoldings: 0 }
    }

    pub(super) fn assumption(&self) -> Option<Lit> {
        self.within_bound
    }

    /// The assumption took part in a refutation.
    pub(super) fn deepen(&mut self, encoder: &mut Encoder) -> Result<(), Stop> {
        if let Some(literal) = self.within_bound.take() {
            encoder.sat.add_clause(&[!literal]);
        }
        self.bound *= 2;
        if self.bound > LAST_BOUND { Err(too_deep()) } else { Ok(()) }
    }

    /// Queues the bodies of the relevant calls, or bars them.
    pub(super) fn round(
        &mut self,
        encoder: &mut Encoder,
        algebra: &mut Algebra,
        relevancy: &Relevancy,
    ) -> Result<(), Stop> {
        let mut pending: Vec<TermId> =
            relevancy.terms().iter().copied().filter(|&term| is_call(algebra, term)).collect();
        while let Some(term) = pending.pop() {
            let call =
                self.calls.get(&term).copied().unwrap_or(Call { depth: 0, guard: TermId::TRUE });
            if encoder.refined.contains_key(&term) {
                continue;
            }
            let is_barred = algebra.not(call.guard);
            // Where its guard is already false, the call matters for another reason.
            if call.depth >= self.bound && !encoder.holds(is_barred) {
                let literal =
                    *self.within_bound.get_or_insert_with(|| encoder.sat.new_variable().positive());
                encoder.restrict(literal, is_barred);
                continue;
            }
            self.unfoldings += 1;
            if self.unfoldings > MOST_UNFOLDINGS {
                return Err(too_deep());
            }
            encoder.refined.add(term);
            // A call that no condition guards is certain to matter, and need not wait for a round.
            pending.extend(self.unfold(encoder, algebra, term, call.depth)?);
        }
        Ok(())
    }

    /// Returns the unguarded calls in the body.
    fn unfold(
        &mut self,
        encoder: &mut Encoder,
        algebra: &mut Algebra,
        call: TermId,
        depth: usize,
    ) -> Result<Vec<TermId>, Stop> {
        let Op::Deferred(symbol) = algebra.op(call) else { return Ok(Vec::new()) };
        let rule = algebra.signature.symbol(symbol).rules[0];
        let mut bindings: Bindings = algebra
            .arguments(rule.left)
            .iter()
            .copied()
            .zip(algebra.arguments(call).iter().copied())
            .collect();
        let mut seen: rustc_hash::FxHashSet<TermId> = bindings.values().copied().collect();
        let body = encoder.lowering.instantiate(algebra, rule.right, &mut bindings)?;
        let definition = encoder.lowering.equate(algebra, call, body)?;
        encoder.axiom(rule::UNFOLDING, call, definition);

        let mut certain = Vec::new();
        let mut pending = vec![(body, TermId::TRUE)];
        while let Some((term, guard)) = pending.pop() {
            if !seen.insert(term) || algebra.op(term) == Op::Forall {
                continue;
            }
            if is_call(algebra, term) {
                // Only a choice makes the search deeper.
                self.calls
                    .entry(term)
                    .or_insert(Call { depth: depth + usize::from(guard != TermId::TRUE), guard });
                certain.extend((guard == TermId::TRUE).then_some(term));
            }
            pending.extend(guarded_arguments(algebra, term, guard));
        }
        Ok(certain)
    }
}

/// Each argument, with the condition under which a lazy evaluation would reach it.
fn guarded_arguments(algebra: &mut Algebra, term: TermId, guard: TermId) -> Vec<(TermId, TermId)> {
    let arguments = algebra.copy_arguments(term);
    let mut reached = guard;
    let mut guarded = Vec::new();
    for (position, &argument) in arguments.iter().enumerate() {
        guarded.push((argument, reached));
        reached = match (algebra.op(term), position) {
            (Op::Ite, 0) | (Op::And, _) => algebra.and(&[reached, argument]),
            (Op::Ite, _) | (Op::Or, _) => {
                let (base, passed) = if algebra.op(term) == Op::Ite {
                    (guard, arguments[0])
                } else {
                    (reached, argument)
                };
                let failed = algebra.not(passed);
                algebra.and(&[base, failed])
            }
            _ => reached,
        };
    }
    guarded
}

fn is_call(algebra: &Algebra, term: TermId) -> bool {
    matches!(algebra.op(term), Op::Deferred(symbol) if algebra.signature.symbol(symbol).kind == SymbolKind::Recursive)
}

fn too_deep() -> Stop {
    Stop::Incomplete("a recursive function was unfolded to the bound".into())
}
