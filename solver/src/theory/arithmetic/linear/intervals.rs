//! Interval propagation through the definitions of slacks.
//!
//! Definitions never change, unlike the rows of the tableau, so explanations can wait until they are
//! asked for. A derived bound only assigns atoms, and so propagation always ends.

use varsmt_theories::Integer;

use super::bounds::{Bound, Side};
use super::implications::Cause;
use super::{Arith, ArithVar};
use crate::sat::{Lit, Sat};

#[derive(Default)]
pub(super) struct Intervals {
    /// How many bounds have been read.
    head: usize,
    /// Slacks whose sum has a new limit on this side, or which have a new bound on the other.
    pending: Vec<(ArithVar, Side)>,
    is_pending: Vec<[bool; 2]>,
}

impl Intervals {
    pub(super) fn backtrack(&mut self, height: usize) {
        self.head = self.head.min(height);
    }

    #[inline]
    fn schedule(&mut self, slack: ArithVar, side: Side) {
        if !std::mem::replace(&mut self.is_pending[slack.index()][side as usize], true) {
            self.pending.push((slack, side));
        }
    }
}

impl Arith {
    pub(super) fn propagate_intervals(&mut self, sat: &mut Sat) {
        let intervals = &mut self.intervals;
        intervals.is_pending.resize(self.forms.len(), [false; 2]);
        for bound in &self.bounds.stack()[intervals.head..] {
            if self.forms.is_slack(bound.var) {
                intervals.schedule(bound.var, !bound.side);
            }
            for (slack, coefficient) in self.forms.uses(bound.var) {
                intervals.schedule(*slack, bound.side.through(coefficient));
            }
        }
        intervals.head = self.bounds.stack().len();
        while let Some((slack, side)) = self.intervals.pending.pop() {
            self.intervals.is_pending[slack.index()][side as usize] = false;
            self.propagate_definition(sat, slack, side);
        }
    }

    /// Draws the consequences of how far the sum of `slack` can go to `side`.
    fn propagate_definition(&mut self, sat: &mut Sat, slack: ArithVar, side: Side) {
        let Self { forms, bounds, atoms, implications, .. } = self;
        let definition = forms.definition(slack);
        sat.charge(definition.len() as u64 / 2);
        let required = bounds.get(slack, !side);
        let (mut extreme, mut strict_bounds) = (Integer::ZERO, 0);
        let mut unbounded = None;
        for (position, (var, coefficient)) in definition.iter().enumerate() {
            match bounds.get(*var, side.through(coefficient)) {
                Some(bound) => {
                    extreme += &(coefficient * &bound.point);
                    strict_bounds += usize::from(bound.is_strict());
                }
                None if unbounded.is_none() && required.is_some() => unbounded = Some(position),
                None => return,
            }
        }
        let cause = Cause::Definition { slack, side, height: bounds.stack().len() as u32 };
        let is_real = forms.is_real(slack);
        let limit = side.round((&extreme, &Integer::ONE), is_real, strict_bounds > 0);
        if unbounded.is_none() && implications.find(sat, atoms, (slack, side, &limit)) {
            implications.imply(sat, atoms, cause.clone(), true);
        }
        let Some(required) = required else { return };
        let shortfall = &required.point - &extreme;
        strict_bounds += usize::from(required.is_strict());
        for (var, coefficient) in unbounded.map_or(definition, |at| &definition[at..=at]) {
            // The monomial makes up what the others leave, even at their extremes.
            let far = side.through(coefficient);
            let own = bounds.get(*var, far);
            let rest = &shortfall + &own.map_or(Integer::ZERO, |own| coefficient * &own.point);
            let is_strict = strict_bounds > usize::from(own.is_some_and(Bound::is_strict));
            let rest = if coefficient.is_negative() { -&rest } else { rest };
            let value = (!far).round(
                (&rest, &coefficient.abs()),
                is_real && forms.is_real(*var),
                is_strict,
            );
            if bounds.is_improved_by(*var, !far, &value)
                && implications.find(sat, atoms, (*var, !far, &value))
            {
                implications.imply(sat, atoms, cause.clone(), false);
            }
        }
    }

    pub(super) fn explain_interval(
        &self,
        lit: Lit,
        slack: ArithVar,
        side: Side,
        height: usize,
        reason: &mut Vec<Lit>,
    ) {
        let implied = self.atoms.get(lit).expect("an atom").var;
        let monomials = self.forms.definition(slack).iter();
        let used = monomials.map(|(var, coefficient)| (*var, side.through(coefficient)));
        for (var, side) in used.chain([(slack, !side)]).filter(|(var, _)| *var != implied) {
            reason.push(self.bounds.reason_at(var, side, height));
        }
    }
}
