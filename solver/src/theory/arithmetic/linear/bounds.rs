//! The bounds in force, as a stack: each remembers the one that it replaced.

use std::ops::Not;

use varsmt_theories::Integer;

use super::ArithVar;
use crate::sat::Lit;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub(super) const BOTH: [Self; 2] = [Self::Lower, Self::Upper];

    /// The side of a variable that takes its product with `coefficient` to this side.
    #[inline]
    pub(super) fn through(self, coefficient: &Integer) -> Self {
        if coefficient.is_negative() { !self } else { self }
    }

    /// Whether `value` is past `limit` on this side.
    #[inline]
    pub(super) fn exceeds(self, value: &Integer, limit: &Integer) -> bool {
        match self {
            Self::Lower => value < limit,
            Self::Upper => value > limit,
        }
    }

    /// The integer bound on this side that `numerator / denominator` gives, for a positive denominator.
    #[inline]
    pub(super) fn round_inward(self, numerator: &Integer, denominator: &Integer) -> Integer {
        match self {
            _ if denominator.is_one() => numerator.clone(),
            Self::Lower => -&(-numerator).div_euclid(denominator),
            Self::Upper => numerator.div_euclid(denominator),
        }
    }
}

impl Not for Side {
    type Output = Self;

    #[inline]
    fn not(self) -> Self {
        match self {
            Self::Lower => Self::Upper,
            Self::Upper => Self::Lower,
        }
    }
}

#[derive(Clone)]
pub(super) struct Bound {
    pub(super) var: ArithVar,
    pub(super) side: Side,
    pub(super) value: Integer,
    pub(super) reason: Lit,
    replaced: u32,
}

const NONE: u32 = u32::MAX;

#[derive(Clone, Default)]
pub(super) struct Bounds {
    stack: Vec<Bound>,
    /// For each variable and side, a position in `stack` or `NONE`.
    current: Vec<[u32; 2]>,
}

impl Bounds {
    pub(super) fn unbounded(variables: usize) -> Self {
        Self { stack: Vec::new(), current: vec![[NONE; 2]; variables] }
    }

    pub(super) fn resize(&mut self, variables: usize) {
        self.current.resize(variables, [NONE; 2]);
    }

    #[inline]
    pub(super) fn stack(&self) -> &[Bound] {
        &self.stack
    }

    #[inline]
    pub(super) fn get(&self, var: ArithVar, side: Side) -> Option<&Bound> {
        self.stack.get(self.position(var, side))
    }

    #[inline]
    pub(super) fn position(&self, var: ArithVar, side: Side) -> usize {
        self.current[var.index()][side as usize] as usize
    }

    #[inline]
    pub(super) fn is_improved_by(&self, var: ArithVar, side: Side, value: &Integer) -> bool {
        self.value(var, side).is_none_or(|old| side.exceeds(old, value))
    }

    #[inline]
    pub(super) fn value(&self, var: ArithVar, side: Side) -> Option<&Integer> {
        self.get(var, side).map(|bound| &bound.value)
    }

    /// The literal behind a bound that exists.
    #[inline]
    pub(super) fn reason(&self, var: ArithVar, side: Side) -> Lit {
        self.get(var, side).expect("a bound").reason
    }

    /// The literal behind a bound that existed when the stack had `height` entries.
    pub(super) fn reason_at(&self, var: ArithVar, side: Side, height: usize) -> Lit {
        let mut position = self.position(var, side);
        while position >= height {
            position = self.stack[position].replaced as usize;
        }
        self.stack[position].reason
    }

    #[inline]
    pub(super) fn is_free(&self, var: ArithVar) -> bool {
        self.current[var.index()] == [NONE; 2]
    }

    /// The upper bound less the lower one.
    #[inline]
    pub(super) fn width(&self, var: ArithVar) -> Option<Integer> {
        Some(self.value(var, Side::Upper)? - self.value(var, Side::Lower)?)
    }

    #[inline]
    pub(super) fn is_fixed(&self, var: ArithVar) -> bool {
        self.width(var).is_some_and(|width| width.is_zero())
    }

    /// Whether the bottom `height` entries of the stack fix `var`.
    pub(super) fn is_fixed_below(&self, var: ArithVar, height: usize) -> bool {
        self.current[var.index()].iter().all(|&at| (at as usize) < height) && self.is_fixed(var)
    }

    /// The bound that `numerator / denominator` breaks as a value of `var`.
    #[inline]
    pub(super) fn broken_by(
        &self,
        var: ArithVar,
        numerator: &Integer,
        denominator: &Integer,
    ) -> Option<&Bound> {
        Side::BOTH.into_iter().find_map(|side| {
            self.get(var, side)
                .filter(|bound| side.exceeds(numerator, &(&bound.value * denominator)))
        })
    }

    #[inline]
    pub(super) fn push(&mut self, var: ArithVar, side: Side, value: Integer, reason: Lit) {
        let current = &mut self.current[var.index()][side as usize];
        let replaced = std::mem::replace(current, self.stack.len() as u32);
        self.stack.push(Bound { var, side, value, reason, replaced });
    }

    /// Makes `var` equal `value` for no reason, in a trial problem.
    pub(super) fn fix(&mut self, var: ArithVar, value: &Integer) {
        for side in Side::BOTH {
            self.push(var, side, value.clone(), Lit::TRUE);
        }
    }

    pub(super) fn truncate(&mut self, height: usize) {
        for bound in self.stack.drain(height..).rev() {
            self.current[bound.var.index()][bound.side as usize] = bound.replaced;
        }
    }
}
