//! Compares trees of integer `ite`s whose leaves are mostly numerals, such as program counters.
//!
//! The comparison goes down to the leaves, where it is true or false, and so needs no arithmetic.

use std::sync::Arc;

use varsmt_theories::{Algebra, Integer, Op, SortId, Stop, TermId, deep};

use super::Lowering;

const MOST_LEAVES: usize = 1024;
/// Each numeral may copy each tree, so the copies are limited.
const MOST_LIFTED: usize = 1 << 19;
/// Two trees are equal if they are both one of at most this many numerals.
const MOST_COMMON_NUMERALS: usize = 64;

/// The distinct leaves of a tree.
pub(in crate::engine) struct Leaves {
    sorted: Vec<TermId>,
    numerals: usize,
    /// The least and the greatest, if all are numerals.
    pub(in crate::engine) range: Option<(Integer, Integer)>,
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

impl Lowering {
    /// `None` if there are too many.
    pub(in crate::engine) fn leaves(
        &mut self,
        algebra: &Algebra,
        tree: TermId,
    ) -> Option<Arc<Leaves>> {
        let (Op::Ite, &[_, then, otherwise]) = (algebra.op(tree), algebra.arguments(tree)) else {
            return Some(Arc::new(Leaves::new(algebra, vec![tree])));
        };
        if let Some(leaves) = self.leaves.get(&tree) {
            return leaves.clone();
        }
        let branches = deep(|| self.leaves(algebra, then).zip(self.leaves(algebra, otherwise)));
        let leaves = branches.and_then(|(a, b)| {
            let (few, many) = if a.sorted.len() < b.sorted.len() { (a, b) } else { (b, a) };
            if few.sorted.iter().all(|leaf| many.contains(leaf)) {
                return Some(many);
            }
            let union = Leaves::new(algebra, [&few.sorted[..], &many.sorted].concat());
            (union.sorted.len() <= MOST_LEAVES).then(|| Arc::new(union))
        });
        self.leaves.insert(tree, leaves.clone());
        leaves
    }

    /// `a = b` or `a <= b`, as `relation` says, between integers.
    pub(super) fn compare(
        &mut self,
        algebra: &mut Algebra,
        relation: Op,
        a: TermId,
        b: TermId,
    ) -> Result<TermId, Stop> {
        debug_assert_eq!(algebra.sort_of(a), SortId::INT);
        let atom =
            if relation == Op::Equal { self.equate(algebra, a, b)? } else { algebra.at_most(a, b) };
        if let Some(&lifted) = self.lifted.get(&atom) {
            return Ok(lifted);
        }
        let lifted = match (algebra.op(a), algebra.op(b)) {
            _ if self.lifted.len() >= MOST_LIFTED || a == b => None,
            (Op::Ite, Op::Integer) => deep(|| self.lift(algebra, relation, a, |leaf| (leaf, b)))?,
            (Op::Integer, Op::Ite) => deep(|| self.lift(algebra, relation, b, |leaf| (a, leaf)))?,
            (Op::Ite, Op::Ite) if relation == Op::Equal => self.equate_trees(algebra, a, b)?,
            _ => None,
        };
        if let Some(lifted) = lifted {
            self.lifted.insert(atom, lifted);
        }
        Ok(lifted.unwrap_or(atom))
    }

    /// Compares `tree` with a numeral. `sides` puts a part of the tree and the numeral in order.
    fn lift(
        &mut self,
        algebra: &mut Algebra,
        relation: Op,
        tree: TermId,
        sides: impl Fn(TermId) -> (TermId, TermId),
    ) -> Result<Option<TermId>, Stop> {
        algebra.budget.spend(4)?;
        let leaves = self.leaves(algebra, tree);
        let Some(leaves) = leaves.filter(|leaves| 2 * leaves.numerals >= leaves.sorted.len())
        else {
            return Ok(None);
        };
        if let Some((least, greatest)) = leaves.range.clone() {
            let (a, b) = sides(tree);
            if relation == Op::Equal && !leaves.contains(if a == tree { &b } else { &a }) {
                return Ok(Some(TermId::FALSE));
            }
            let [at_least, at_greatest] = [least, greatest].map(|value| {
                let (a, b) = sides(algebra.integer(value));
                algebra.at_most(a, b)
            });
            if relation == Op::AtMost && at_least == at_greatest {
                return Ok(Some(at_least));
            }
        }
        let parts = algebra.copy_arguments(tree);
        let [(a, b), (c, d)] = [parts[1], parts[2]].map(sides);
        let then = self.compare(algebra, relation, a, b)?;
        let otherwise = self.compare(algebra, relation, c, d)?;
        Ok(Some(choose(algebra, parts[0], then, otherwise)))
    }

    fn equate_trees(
        &mut self,
        algebra: &mut Algebra,
        a: TermId,
        b: TermId,
    ) -> Result<Option<TermId>, Stop> {
        let mut numerals =
            |tree| self.leaves(algebra, tree).filter(|leaves| leaves.range.is_some());
        let Some((left, right)) = numerals(a).zip(numerals(b)) else { return Ok(None) };
        let common: Vec<TermId> =
            left.sorted.iter().copied().filter(|leaf| right.contains(leaf)).collect();
        if common.len() > MOST_COMMON_NUMERALS {
            return Ok(None);
        }
        let mut cases = Vec::new();
        for numeral in common {
            let both = [
                self.compare(algebra, Op::Equal, a, numeral)?,
                self.compare(algebra, Op::Equal, b, numeral)?,
            ];
            cases.push(algebra.and(&both));
        }
        Ok(Some(algebra.or(&cases)))
    }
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
