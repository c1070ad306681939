//! The choice of pivots.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Simplex;
use crate::theory::arithmetic::linear::ArithVar;
use crate::theory::arithmetic::linear::bounds::{Bounds, Side};

/// Most repairs take fewer pivots than this, and do not repay a careful choice.
const PIVOTS_BEFORE_GREED: usize = 4;
/// Beyond this many suspects, comparing them costs more than a pivot.
const MOST_COMPARED: usize = 256;
/// Bland's rule takes over after this many pivots, and one more for each variable.
const PIVOTS_BEFORE_BLAND: usize = 200;

/// The basic variables that may break a bound, least first.
#[derive(Clone, Default)]
pub(super) struct Suspects {
    heap: BinaryHeap<Reverse<ArithVar>>,
    contains: Vec<bool>,
}

impl Suspects {
    pub(super) fn resize(&mut self, variables: usize) {
        if variables < self.contains.len() {
            self.heap.retain(|var| var.0.index() < variables);
        }
        self.contains.resize(variables, false);
    }

    #[inline]
    pub(super) fn insert(&mut self, var: ArithVar) {
        if !std::mem::replace(&mut self.contains[var.index()], true) {
            self.heap.push(Reverse(var));
        }
    }

    fn pop(&mut self) -> Option<ArithVar> {
        let Reverse(var) = self.heap.pop()?;
        self.contains[var.index()] = false;
        Some(var)
    }
}

impl Simplex {
    /// The least suspect at first, and at last for Bland's rule. In between, the furthest from its bound.
    pub(super) fn select_leaving(&mut self, bounds: &Bounds) -> Option<ArithVar> {
        if !(PIVOTS_BEFORE_GREED..=PIVOTS_BEFORE_BLAND + self.states.len()).contains(&self.streak)
            || self.suspects.heap.len() > MOST_COMPARED
        {
            return self.suspects.pop();
        }
        let (mut worst, mut furthest) = (None, -1.0);
        let Suspects { heap, contains } = &mut self.suspects;
        self.tableau.work += heap.len() as u64;
        heap.retain(|&Reverse(var)| {
            let distance = self.tableau.row(var).and_then(|row| {
                let bound = row.broken(var, bounds)?;
                let gap = (&row.numerator - &(&bound.point * &row.denominator)).to_f64();
                Some(
                    gap * gap
                        / row
                            .entries
                            .iter()
                            .map(|entry| entry.coefficient.to_f64().powi(2))
                            .sum::<f64>(),
                )
            });
            if let Some(distance) = distance
                && (worst.is_none() || distance > furthest)
            {
                (worst, furthest) = (Some(var), distance);
            }
            contains[var.index()] = distance.is_some();
            distance.is_some()
        });
        worst
    }

    /// A variable that can move `basic` towards `side`: the one in fewest rows, or Bland's choice.
    pub(super) fn select_entering(
        &mut self,
        basic: ArithVar,
        side: Side,
        bounds: &Bounds,
    ) -> Option<ArithVar> {
        let tableau = &self.tableau;
        let movable = tableau.row(basic)?.entries.iter().filter(|entry| {
            let bound = bounds.get(entry.var, side.through(&entry.coefficient));
            bound.is_none_or(|bound| !tableau.is_at(entry.var, bound))
        });
        if self.streak > PIVOTS_BEFORE_BLAND + self.states.len() {
            return movable.map(|entry| entry.var).min();
        }
        let (mut best, mut least_cost, mut ties) = (None, (true, usize::MAX), 0);
        for entry in movable {
            let cost = (!bounds.is_free(entry.var), tableau.column(entry.var).len());
            if cost < least_cost {
                (best, least_cost, ties) = (Some(entry.var), cost, 1);
            } else if cost == least_cost {
                ties += 1;
                if self.random.0.u32(..ties) == 0 {
                    best = Some(entry.var);
                }
            }
        }
        best
    }
}
