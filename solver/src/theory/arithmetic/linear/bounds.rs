//! The bounds in force, as a stack: each remembers the one that it replaced.
//!
//! A real variable is kept doubled, so that its bounds are integers too. An even bound is meant as it
//! stands, and an odd one is strict: at most `2c - 1` is `x < c`. So both kinds are ordered, and negated, as integers are.

use std::ops::Not;

use varsmt_theories::Integer;

use super::ArithVar;
use super::forms::Forms;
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

    /// The same for any variable, where the quotient itself may be excluded.
    #[inline]
    pub(super) fn round(
        self,
        (numerator, denominator): (&Integer, &Integer),
        is_real: bool,
        is_strict: bool,
    ) -> Integer {
        if !is_real && !is_strict {
            return self.round_inward(numerator, denominator);
        }
        let inward = Integer::from(i64::from(is_strict) * i64::from(self.inward()));
        if !is_real {
            return self.round_inward(&(numerator + &inward), denominator);
        }
        let step = denominator + denominator;
        let half = numerator.div_euclid(&step);
        let offset = if numerator.rem_euclid(&step).is_zero() { inward } else { Integer::ONE };
        &(&half + &half) + &offset
    }

    fn inward(self) -> Tilt {
        if self == Self::Lower { 1 } else { -1 }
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

/// How many infinitesimals a value lies above an integer: -1, 0 or 1.
pub(super) type Tilt = i8;

#[derive(Clone)]
pub(super) struct Bound {
    pub(super) var: ArithVar,
    pub(super) side: Side,
    pub(super) value: Integer,
    /// With the tilt, the last value that it allows. Unless it is strict, that is `value`.
    pub(super) point: Integer,
    pub(super) tilt: Tilt,
    pub(super) reason: Lit,
    replaced: u32,
}

impl Bound {
    #[inline]
    pub(super) fn is_strict(&self) -> bool {
        self.tilt != 0
    }

    /// Whether `numerator`, plus `tilt` infinitesimals, over `denominator` is past it.
    #[inline]
    fn is_broken_by(&self, numerator: &Integer, tilt: &Integer, denominator: &Integer) -> bool {
        let limit = &self.point * denominator;
        if !self.is_strict() && tilt.is_zero() || *numerator != limit {
            return self.side.exceeds(numerator, &limit);
        }
        self.side.exceeds(tilt, &(denominator * &i64::from(self.tilt).into()))
    }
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
        let both = self.get(var, Side::Lower).zip(self.get(var, Side::Upper));
        both.is_some_and(|(lower, upper)| lower.point == upper.point)
    }

    /// Whether the bottom `height` entries of the stack fix `var`.
    pub(super) fn is_fixed_below(&self, var: ArithVar, height: usize) -> bool {
        self.current[var.index()].iter().all(|&at| (at as usize) < height) && self.is_fixed(var)
    }

    /// The bound that the quotient breaks as a value of `var`. The numerator has `tilt` infinitesimals more.
    #[inline]
    pub(super) fn broken_by(
        &self,
        var: ArithVar,
        (numerator, tilt): (&Integer, &Integer),
        denominator: &Integer,
    ) -> Option<&Bound> {
        Side::BOTH.into_iter().find_map(|side| {
            self.get(var, side).filter(|bound| bound.is_broken_by(numerator, tilt, denominator))
        })
    }

    #[inline]
    pub(super) fn push(&mut self, var: ArithVar, side: Side, value: Integer, reason: Lit) {
        let current = &mut self.current[var.index()][side as usize];
        let replaced = std::mem::replace(current, self.stack.len() as u32);
        let point = value.clone();
        self.stack.push(Bound { var, side, value, point, tilt: 0, reason, replaced });
    }

    /// The variable may be real.
    #[inline]
    pub(super) fn push_any(
        &mut self,
        forms: &Forms,
        (var, side): (ArithVar, Side),
        value: Integer,
        reason: Lit,
    ) {
        let is_strict = forms.is_real(var) && !value.rem_euclid(&2.into()).is_zero();
        self.push(var, side, value, reason);
        if let Some(bound) = self.stack.last_mut().filter(|_| is_strict) {
            bound.tilt = side.inward();
            bound.point -= &i64::from(bound.tilt).into();
        }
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
