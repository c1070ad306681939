//! Finds the selectors that matter only where an `ite` has tested for their constructor.

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use varsmt_theories::{Algebra, Op, Stop, SymbolId, TermId};

use super::fragment::constructor_of;

/// Terms with the constructors that they are known to have.
type Facts = SmallVec<[(TermId, SymbolId); 2]>;

/// Only this many of the innermost facts are kept.
const MAX_FACTS: usize = 16;
/// How far into a condition facts are sought.
const MAX_CONDITION_PARTS: usize = 32;

/// The selector applications under `roots` whose value off their constructor has no effect.
pub(super) fn guarded_selectors(
    algebra: &mut Algebra,
    roots: &[TermId],
) -> Result<FxHashSet<TermId>, Stop> {
    // What holds on every path from a root to a term. All its parents have greater ids.
    let mut contexts: FxHashMap<_, _> = roots.iter().map(|&root| (root, Facts::new())).collect();
    let mut guarded = FxHashSet::default();
    for term in algebra.subterms(roots).into_iter().rev() {
        algebra.budget.tick()?;
        let context = contexts.remove(&term).unwrap_or_default();
        let (op, arguments) = (algebra.op(term), algebra.arguments(term));
        if matches!(op, Op::Field(field) if context.contains(&(arguments[0], field.constructor))) {
            guarded.insert(term);
        }
        for (position, &argument) in arguments.iter().enumerate() {
            let mut facts = context.clone();
            if op == Op::Ite && position > 0 {
                add_facts(algebra, arguments[0], position == 1, &mut facts);
            }
            (contexts.entry(argument))
                .and_modify(|common| common.retain(|fact| facts.contains(fact)))
                .or_insert(facts);
        }
    }
    Ok(guarded)
}

fn add_facts(algebra: &Algebra, condition: TermId, holds: bool, facts: &mut Facts) {
    let mut pending = vec![(condition, holds)];
    for _ in 0..MAX_CONDITION_PARTS {
        let Some((formula, holds)) = pending.pop() else { break };
        match (algebra.op(formula), algebra.arguments(formula), holds) {
            (Op::Not, &[denied], _) => pending.push((denied, !holds)),
            (Op::And, parts, true) | (Op::Or, parts, false) => {
                pending.extend(parts.iter().take(MAX_CONDITION_PARTS).map(|&part| (part, holds)));
            }
            _ => facts.extend(fact(algebra, formula, holds)),
        }
    }
    facts.drain(..facts.len().saturating_sub(MAX_FACTS));
}

fn fact(algebra: &Algebra, atom: TermId, holds: bool) -> Option<(TermId, SymbolId)> {
    let bare = |term| constructor_of(algebra, term).filter(|_| algebra.arguments(term).is_empty());
    let (term, tested) = match (algebra.op(atom), algebra.arguments(atom)) {
        (Op::Is(constructor), &[term]) => (term, constructor),
        (Op::Equal, &[a, b]) => {
            bare(b).map(|tested| (a, tested)).or_else(|| Some((b, bare(a)?)))?
        }
        _ => return None,
    };
    match algebra.signature.sort(algebra.sort_of(term)).constructors[..] {
        _ if holds => Some((term, tested)),
        [first, other] | [other, first] if first == tested => Some((term, other)),
        _ => None,
    }
}
