//! Associative and commutative symbols, with or without an identity, after Stickel.
//!
//! A summand is an *atom* if it can never be a sum, and else a *holder*. As in the method of
//! Herold and Siekmann, each class of equal atoms goes to the holders by a minimal solution of an
//! inhomogeneous equation, so its multiplicity may be huge. Each minimal solution of the
//! homogeneous equation may add one fresh variable.

mod atoms;
mod pruning;
mod variables;

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::{Goal, Step};
use crate::diophantine::Balance;
use crate::shape::Multiset;
use crate::{Algebra, Integer, Search, Stop, SymbolId, TermId};
use variables::Share;

/// Two sums with no summand in common.
pub(super) struct SumEquation {
    symbol: SymbolId,
    sides: [Multiset; 2],
}

/// Cancels common summands, and recognises an equation between two sums.
pub(super) fn step(algebra: &mut Algebra, a: TermId, b: TermId) -> Option<Step> {
    let is_sum = |&term: &TermId| !algebra.multiplicities(term).is_empty();
    let symbol = [a, b].into_iter().filter(is_sum).find_map(|term| algebra.head(term))?;
    let mut sides = [algebra.flatten(symbol, a), algebra.flatten(symbol, b)];
    if !cancel(&mut sides) {
        let both_sums = algebra.op(a) == algebra.op(b);
        return both_sums.then_some(Step::Sum(SumEquation { symbol, sides }));
    }
    if sides.iter().any(Vec::is_empty) && !algebra.signature.symbol(symbol).axioms.has_identity() {
        return Some(Step::clash());
    }
    let [a, b] = sides.map(|side| algebra.apply_counted(symbol, side));
    Some(Step::only([Goal::Equal(a, b)]))
}

/// Whether the sides had anything in common.
fn cancel([left, right]: &mut [Multiset; 2]) -> bool {
    let mut cancelled = false;
    for (term, count) in left.iter_mut() {
        if let Ok(position) = right.binary_search_by_key(term, |(term, _)| *term) {
            let common = count.clone().min(right[position].1.clone());
            *count -= &common;
            right[position].1 -= &common;
            cancelled = true;
        }
    }
    [left, right].into_iter().for_each(|side| side.retain(|(_, count)| !count.is_zero()));
    cancelled
}

type Branch<'a> = &'a mut dyn FnMut(&mut Algebra, &[Goal]) -> Search;

/// What stays the same throughout the search.
struct Problem {
    symbol: SymbolId,
    identity: Option<TermId>,
    /// Those of the left side, then those of the right.
    holders: Vec<TermId>,
    /// Multiplicities count as negative on the left side.
    atoms: Multiset,
    balance: Balance,
    /// Sums that must stay irreducible, if the symbol has rules.
    contexts: Vec<Multiset>,
    irreducible: Vec<TermId>,
    /// A variable for any further summands. Only for a symbol with rules, one sort and no identity.
    rest: Option<TermId>,
    rejections: RefCell<FxHashMap<(TermId, TermId), bool>>,
}

/// The choices made so far.
struct Solution<'a> {
    /// What each holder has got.
    contents: Vec<Multiset>,
    placed: Vec<bool>,
    goals: Vec<Goal>,
    branch: Branch<'a>,
}

impl SumEquation {
    /// A rough guess at the number of cases.
    pub(super) fn cost(&self) -> usize {
        let size = |side: &Multiset| {
            let counts = side.iter().map(|(_, count)| count.to_usize().unwrap_or(usize::MAX));
            counts.map(|count| count.min(1 << 10)).sum::<usize>()
        };
        2 + size(&self.sides[0]) * self.sides[1].len() + size(&self.sides[1]) * self.sides[0].len()
    }

    /// Calls `branch` with the goals of each case.
    pub(super) fn solve(
        self,
        algebra: &mut Algebra,
        irreducible: &[TermId],
        branch: Branch,
    ) -> Search {
        let problem = Problem::new(algebra, self, irreducible)?;
        let shares: Vec<Share> = problem.shares(algebra)?;
        let mut solution = Solution {
            contents: vec![Vec::new(); problem.holders.len()],
            placed: vec![false; problem.atoms.len()],
            goals: Vec::new(),
            branch,
        };
        problem.place_atoms(algebra, &shares, 0, &mut solution)
    }
}

impl Problem {
    fn new(
        algebra: &mut Algebra,
        equation: SumEquation,
        irreducible: &[TermId],
    ) -> Result<Self, Stop> {
        let symbol = equation.symbol;
        let (mut holders, mut atoms, mut coefficients) = (Vec::new(), Vec::new(), [vec![], vec![]]);
        for (side, summands) in equation.sides.into_iter().enumerate() {
            for (term, count) in summands {
                if algebra.is_atom(symbol, term) {
                    atoms.push((term, if side == 0 { -&count } else { count }));
                } else {
                    holders.push(term);
                    coefficients[side].push(count);
                }
            }
        }
        let mut contexts = Vec::new();
        if algebra.has_rules(symbol) {
            algebra.walk(irreducible, |term| {
                if algebra.head(term) == Some(symbol) || holders.contains(&term) {
                    contexts.push(algebra.flatten(symbol, term));
                }
                !algebra.is_ground(term)
            });
        }
        let [left, right] = coefficients;
        let balance = Balance::new(algebra, left, right)?;
        let identity = algebra.signature.symbol(symbol).axioms.left_identity;
        let rest = match &algebra.signature.symbol(symbol).ranks[..] {
            _ if contexts.is_empty() || identity.is_some() => None,
            [rank] if rank.arguments == [rank.result; 2] => {
                Some(algebra.fresh_variable(rank.result))
            }
            _ => None,
        };
        let (irreducible, rejections) = (irreducible.to_vec(), RefCell::default());
        Ok(Self {
            symbol,
            identity,
            holders,
            atoms,
            balance,
            contexts,
            irreducible,
            rest,
            rejections,
        })
    }
}

impl Solution<'_> {
    /// Runs `rest` while the holders have `counts` more of `term`.
    fn giving(
        &mut self,
        term: TermId,
        counts: &[Integer],
        rest: impl FnOnce(&mut Self) -> Search,
    ) -> Search {
        let taking = || counts.iter().enumerate().filter(|(_, count)| !count.is_zero());
        taking().for_each(|(holder, count)| self.contents[holder].push((term, count.clone())));
        crate::deep(|| rest(self))?;
        taking().for_each(|(holder, _)| drop(self.contents[holder].pop()));
        Ok(())
    }
}
