//! Finds the equalities that every branch of a disjunction implies.
//!
//! Clause learning cannot make up an atom, so a chain of such disjunctions would otherwise take a
//! conflict for each combination of branches.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Op, OrderedMap, SortId, TermId};

/// Keeps the work for each branch bounded.
const MOST_CONJUNCTS: usize = 128;

/// Pairs of terms that are equal whichever disjunct of `formula` holds.
pub(super) fn common_equalities(algebra: &Algebra, formula: TermId) -> Vec<(TermId, TermId)> {
    let branches = algebra.arguments(formula);
    if algebra.op(formula) != Op::Or
        || !branches.iter().any(|&branch| algebra.op(branch) == Op::And)
    {
        return Vec::new();
    }
    // Each term that is still a candidate, with the first term of its group.
    let mut groups = partition(algebra, branches[0]);
    for &branch in &branches[1..] {
        let own = partition(algebra, branch);
        let mut firsts = FxHashMap::default();
        groups.retain(|term, first| {
            own.get(term).is_some_and(|&other| {
                *first = *firsts.entry((*first, other)).or_insert(*term);
                true
            })
        });
    }
    groups.into_iter().filter(|(term, first)| term != first).collect()
}

/// Maps each side of an equation among the conjuncts of `branch` to a name for its class.
fn partition(algebra: &Algebra, branch: TermId) -> OrderedMap<TermId, TermId> {
    let mut links: OrderedMap<TermId, TermId> = OrderedMap::default();
    let find = |links: &OrderedMap<TermId, TermId>, mut term: TermId| {
        while let Some(&next) = links.get(&term).filter(|&&next| next != term) {
            term = next;
        }
        term
    };
    let mut visits = 0;
    algebra.walk(&[branch], |part| {
        if let (Op::Equal, &[a, b]) = (algebra.op(part), algebra.arguments(part))
            && algebra.sort_of(a) != SortId::BOOL
        {
            let (a, b) = (find(&links, a), find(&links, b));
            links.entry(a.min(b)).or_insert(a.min(b));
            links.insert(a.max(b), a.min(b));
        }
        visits += 1;
        algebra.op(part) == Op::And && visits + algebra.arguments(part).len() <= MOST_CONJUNCTS
    });
    links.keys().map(|&term| (term, find(&links, term))).collect()
}
