//! Unfolds recursive functions on demand, to a depth that grows.
//!
//! Under an assumption, the search must avoid the branches that lead to calls beyond the bound.
//! If it cannot, the bound doubles. So it finds a shallow model before following one deep branch.

use rustc_hash::{FxHashMap, FxHashSet};
use varsmt_theories::{Algebra, Op, Stop, SymbolId, SymbolKind, TermId};

use super::{Replacement, Theory};
use crate::evaluate::Model;
use crate::limits;
use crate::search::scoped::Set;
use crate::search::{Bindings, Candidate, Context, Rule, rules};

rules! {
    /// A call of a recursive function waits to be unfolded, and then equals its body.
    UNFOLDING = "recursion-unfolding",
}

const FIRST_BOUND: usize = 4;

#[derive(Clone, Copy)]
struct Call {
    depth: usize,
    /// The conditions of the branches that lead to it, in the body of its caller.
    guard: TermId,
}

/// All but the first field are for one check.
#[derive(Default)]
pub(crate) struct Recursion {
    unfolded: Set<TermId>,
    calls: FxHashMap<TermId, Call>,
    bound: usize,
    unfoldings: usize,
    has_barred: bool,
}

impl Theory for Recursion {
    const RULES: &[Rule] = RULES;

    super::scoped_fields!(unfolded);

    fn begin_check(&mut self) {
        (self.calls, self.bound, self.unfoldings) = (FxHashMap::default(), FIRST_BOUND, 0);
    }

    fn replace(cx: &mut Context, term: TermId, arguments: &[TermId]) -> Result<Replacement, Stop> {
        let is_recursive = |&f: &SymbolId| cx.signature.symbol(f).kind == SymbolKind::Recursive;
        let Some(symbol) = cx.head(term).filter(is_recursive) else { return Ok(None) };
        cx.hide_constants();
        let sort = cx.sort_of(term);
        Ok(Some((UNFOLDING, cx.make(Op::Deferred(symbol), sort, arguments))))
    }

    fn relax(&mut self) -> Result<(), Stop> {
        self.bound <<= u32::from(std::mem::take(&mut self.has_barred));
        if self.bound > limits::DEEPEST_UNFOLDING { Err(limits::RECURSION.into()) } else { Ok(()) }
    }

    /// Calls whose arguments are equal only by arithmetic would otherwise be unfolded side by side for ever.
    fn is_tabulated(c: &Candidate, term: TermId) -> bool {
        called(c, term).is_some()
    }

    /// Queues the bodies of the relevant calls, or bars them.
    fn complete(c: &mut Candidate, _: &mut Model) -> Result<bool, Stop> {
        let is_call = |&&term: &&TermId| called(c, term).is_some();
        let mut pending: Vec<TermId> = c.relevant_terms().iter().filter(is_call).copied().collect();
        while let Some(term) = pending.pop() {
            let own = c.state::<Self>();
            if own.unfolded.contains_key(&term) {
                continue;
            }
            let call =
                own.calls.get(&term).copied().unwrap_or(Call { depth: 0, guard: TermId::TRUE });
            let (is_deep, is_barred) = (call.depth >= own.bound, c.not(call.guard));
            // Where its guard is already false, the call matters for another reason.
            if is_deep && !c.holds(is_barred) {
                c.state_mut::<Self>().has_barred = true;
                c.restrict(is_barred);
            } else {
                // A call that no condition guards is certain to matter, and need not wait for a round.
                pending.extend(unfold(c, term, call.depth)?);
            }
        }
        Ok(c.queued() > 0)
    }
}

/// Returns the unguarded calls in the body.
fn unfold(cx: &mut Context, call: TermId, depth: usize) -> Result<Vec<TermId>, Stop> {
    let own = cx.state_mut::<Recursion>();
    own.unfolded.add(call);
    own.unfoldings += 1;
    let symbol = (own.unfoldings <= limits::MOST_UNFOLDINGS).then(|| called(cx, call));
    let rule = cx.signature.symbol(symbol.flatten().ok_or(limits::RECURSION)?).rules[0];
    let parameters = cx.arguments(rule.left).iter().copied();
    let mut bindings: Bindings = parameters.zip(cx.copy_arguments(call)).collect();
    let mut seen: FxHashSet<TermId> = bindings.values().copied().collect();
    let body = cx.instantiate(rule.right, &mut bindings)?;
    let definition = cx.equate(call, body)?;
    cx.lemma(UNFOLDING, call, definition);

    let (mut certain, mut pending) = (Vec::new(), vec![(body, TermId::TRUE)]);
    while let Some((term, guard)) = pending.pop() {
        if !seen.insert(term) || cx.op(term).is_binder() {
            continue;
        }
        if called(cx, term).is_some() {
            // Only a choice makes the search deeper.
            let depth = depth + usize::from(guard != TermId::TRUE);
            cx.state_mut::<Recursion>().calls.entry(term).or_insert(Call { depth, guard });
            certain.extend((guard == TermId::TRUE).then_some(term));
        }
        pending.extend(guarded_arguments(cx, term, guard));
    }
    Ok(certain)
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

/// The recursive function that `term` calls. A measure with few weights needs no unfolding.
fn called(algebra: &Algebra, term: TermId) -> Option<SymbolId> {
    algebra.op(term).symbol().filter(|&symbol| {
        let declared = algebra.signature.symbol(symbol);
        declared.kind == SymbolKind::Recursive
            && !declared.measure.as_ref().is_some_and(|m| m.is_finite)
    })
}
