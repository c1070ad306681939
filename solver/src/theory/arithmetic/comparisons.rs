//! Compares trees of integer `ite`s whose leaves are mostly numerals, such as program counters.
//!
//! The comparison goes down to the leaves, where it is true or false, and so needs no arithmetic.

use std::sync::Arc;

use varsmt_theories::{Algebra, Integer, Op, SortId, Stop, TermId, deep};

use super::Arithmetic;
use crate::search::Context;
use crate::theory::equality::is_long_chain;

const MOST_LEAVES: usize = 1024;
/// Each numeral may copy each tree, so the copies are limited.
const MOST_LIFTED: usize = 1 << 19;
/// Two trees are equal if they are both one of at most this many numerals.
const MOST_COMMON_NUMERALS: usize = 64;

/// The distinct leaves of a tree.
pub(super) struct Leaves {
    sorted: Vec<TermId>,
    numerals: usize,
    /// The least and the greatest, if all are numerals.
    pub(super) range: Option<(Integer, Integer)>,
}

impl Leaves {
    fn new(algebra: &Algebra, mut sorted: Vec<TermId>) -> Self {
        sorted.sort();
        sorted.dedup();
        let values = sorted.iter().filter_map(|&leaf| algebra.as_integer(leaf));
        let numerals = values.clone().count();
        let range = values.clone().min().cloned().zip(values.max().cloned());
        Self { range: range.filter(|_| numerals == sorted.len()), sorted, numerals }
    }

    fn contains(&self, leaf: &TermId) -> bool {
        self.sorted.binary_search(leaf).is_ok()
    }
}

/// `None` if there are too many.
pub(super) fn leaves_of(cx: &mut Context, tree: TermId) -> Option<Arc<Leaves>> {
    let (Op::Ite, &[_, then, otherwise]) = (cx.op(tree), cx.arguments(tree)) else {
        return Some(Arc::new(Leaves::new(cx, vec![tree])));
    };
    if let Some(leaves) = cx.state::<Arithmetic>().leaves.get(&tree) {
        return leaves.clone();
    }
    let branches = deep(|| leaves_of(cx, then).zip(leaves_of(cx, otherwise)));
    let leaves = branches.and_then(|(a, b)| {
        let (few, many) = if a.sorted.len() < b.sorted.len() { (a, b) } else { (b, a) };
        if few.sorted.iter().all(|leaf| many.contains(leaf)) {
            return Some(many);
        }
        let union = Leaves::new(cx, [&few.sorted[..], &many.sorted].concat());
        (union.sorted.len() <= MOST_LEAVES).then(|| Arc::new(union))
    });
    cx.state_mut::<Arithmetic>().leaves.insert(tree, leaves.clone());
    leaves
}

/// `a = b` or `a <= b`, as `relation` says, between integers.
pub(super) fn compare(
    cx: &mut Context,
    relation: Op,
    a: TermId,
    b: TermId,
) -> Result<TermId, Stop> {
    debug_assert_eq!(cx.sort_of(a), SortId::INT);
    let atom = if relation == Op::Equal { cx.equate(a, b)? } else { cx.at_most(a, b) };
    if let Some(&lifted) = cx.state::<Arithmetic>().lifted.get(&atom) {
        return Ok(lifted);
    }
    let lifted = match (cx.op(a), cx.op(b)) {
        _ if cx.state::<Arithmetic>().lifted.len() >= MOST_LIFTED || a == b => None,
        (Op::Ite, Op::Integer) => deep(|| lift(cx, relation, a, |leaf| (leaf, b)))?,
        (Op::Integer, Op::Ite) => deep(|| lift(cx, relation, b, |leaf| (a, leaf)))?,
        (Op::Ite, Op::Ite) if relation == Op::Equal => equate_trees(cx, a, b)?,
        _ => None,
    };
    if let Some(lifted) = lifted {
        cx.state_mut::<Arithmetic>().lifted.insert(atom, lifted);
    }
    Ok(lifted.unwrap_or(atom))
}

/// Compares `tree` with a numeral. `sides` puts a part of the tree and the numeral in order.
fn lift(
    cx: &mut Context,
    relation: Op,
    tree: TermId,
    sides: impl Fn(TermId) -> (TermId, TermId),
) -> Result<Option<TermId>, Stop> {
    cx.budget.spend(4)?;
    let leaves = leaves_of(cx, tree);
    // With too many leaves to count, a chain is still a table, of which the search would try each entry.
    let is_mostly_numerals = |leaves: &Leaves| 2 * leaves.numerals >= leaves.sorted.len();
    if !leaves.as_deref().map_or_else(|| is_long_chain(cx, tree), is_mostly_numerals) {
        return Ok(None);
    }
    if let Some(leaves) = leaves
        && let Some((least, greatest)) = leaves.range.clone()
    {
        let (a, b) = sides(tree);
        if relation == Op::Equal && !leaves.contains(if a == tree { &b } else { &a }) {
            return Ok(Some(TermId::FALSE));
        }
        let [at_least, at_greatest] = [least, greatest].map(|value| {
            let (a, b) = sides(cx.integer(value));
            cx.at_most(a, b)
        });
        if relation == Op::AtMost && at_least == at_greatest {
            return Ok(Some(at_least));
        }
    }
    let parts = cx.copy_arguments(tree);
    let [(a, b), (c, d)] = [parts[1], parts[2]].map(sides);
    let then = compare(cx, relation, a, b)?;
    let otherwise = compare(cx, relation, c, d)?;
    Ok(Some(choose(cx, parts[0], then, otherwise)))
}

fn equate_trees(cx: &mut Context, a: TermId, b: TermId) -> Result<Option<TermId>, Stop> {
    let mut numerals = |tree| leaves_of(cx, tree).filter(|leaves| leaves.range.is_some());
    let Some((left, right)) = numerals(a).zip(numerals(b)) else { return Ok(None) };
    let common: Vec<TermId> =
        left.sorted.iter().copied().filter(|leaf| right.contains(leaf)).collect();
    if common.len() > MOST_COMMON_NUMERALS {
        return Ok(None);
    }
    let mut cases = Vec::new();
    for numeral in common {
        let both = [compare(cx, Op::Equal, a, numeral)?, compare(cx, Op::Equal, b, numeral)?];
        cases.push(cx.and(&both));
    }
    Ok(Some(cx.or(&cases)))
}

/// An `ite` of formulas, which is a conjunction or a disjunction if a branch is constant.
fn choose(algebra: &mut Algebra, condition: TermId, then: TermId, otherwise: TermId) -> TermId {
    let denied = algebra.not(condition);
    match (then, otherwise) {
        _ if then == otherwise => then,
        (TermId::TRUE, _) => algebra.or(&[condition, otherwise]),
        (TermId::FALSE, _) => algebra.and(&[denied, otherwise]),
        (_, TermId::TRUE) => algebra.or(&[denied, then]),
        (_, TermId::FALSE) => algebra.and(&[condition, then]),
        _ => algebra.ite(condition, then, otherwise),
    }
}
