//! A term for a number, from the nearest of its bounds: after Loos and Weispfenning for a real, and
//! after Cooper for an integer. There are finitely many such terms for a linear formula.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};
use varsmt_theories::{Integer, Op, Rational, SortId, Stop, Substitution, TermId, deep};

use super::Projector;
use crate::theory::quantifiers::solve::mentions;

type Form = BTreeMap<TermId, Rational>;

struct Bound {
    /// A real term.
    term: TermId,
    value: Rational,
    is_strict: bool,
}

/// What the literals say of one variable, within its class modulo `period`.
struct Range {
    variable: TermId,
    period: Integer,
    /// The greatest lower bound, and the least upper one.
    nearest: [Option<Bound>; 2],
}

impl Projector<'_> {
    /// `None` if no such term keeps the literals true. Otherwise the variable takes the term's value.
    pub(super) fn term_from_bounds(&mut self, variable: TermId) -> Result<Option<TermId>, Stop> {
        let mut range = Range { variable, period: Integer::ONE, nearest: [None, None] };
        for literal in self.literals.clone() {
            if mentions(self.algebra, literal, variable) {
                self.narrow(&mut range, literal)?;
            }
        }
        let own = self.values[&variable];
        let value = self.algebra.as_number(own).unwrap_or_default();
        let terms = match self.algebra.sort_of(variable) {
            SortId::INT => self.integers_in(&range, &value),
            _ => self.reals_in(&range),
        };
        for term in terms {
            let Some(new) = self.value(term)? else { continue };
            if self.holds_at(variable, new)? {
                return Ok(Some(term));
            }
        }
        self.holds_at(variable, own)?;
        Ok(None)
    }

    /// Gives the variable this value.
    fn holds_at(&mut self, variable: TermId, value: TermId) -> Result<bool, Stop> {
        if self.values.insert(variable, value) != Some(value) {
            self.evaluated.clear();
        }
        for literal in self.literals.clone() {
            if self.value(literal)? != Some(TermId::TRUE) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn number(&mut self, term: TermId) -> Result<Option<Rational>, Stop> {
        Ok(self.value(term)?.and_then(|value| self.algebra.as_number(value)))
    }

    fn narrow(&mut self, range: &mut Range, literal: TermId) -> Result<(), Stop> {
        let is_denied = self.algebra.op(literal) == Op::Not;
        let atom = if is_denied { self.algebra.not(literal) } else { literal };
        let (op @ (Op::AtMost | Op::Equal), &[a, b]) =
            (self.algebra.op(atom), self.algebra.arguments(atom))
        else {
            return Ok(());
        };
        if !self.algebra.sort_of(a).is_numeric() {
            return Ok(());
        }
        let difference = self.algebra.minus(a, b);
        let (Some(mut form), Some(gap)) =
            (self.linearise(range, difference)?, self.number(difference)?)
        else {
            return Ok(());
        };
        let Some(slope) = form.remove(&range.variable).filter(|slope| !slope.is_zero()) else {
            return Ok(());
        };
        let term = self
            .algebra
            .linear(SortId::REAL, form.into_iter().map(|(part, own)| (part, -own / &slope)));
        let Some(value) = self.number(term)? else { return Ok(()) };
        let is_upper = gap.is_positive() != slope.is_positive();
        for side in [0, 1]
            .into_iter()
            .filter(|&side| is_upper == (side == 1) || op == Op::Equal && !is_denied)
        {
            let is_nearer = |old: &Bound| match value.cmp(&old.value) {
                order if order.is_eq() => is_denied,
                order => order.is_lt() == (side == 1),
            };
            if range.nearest[side].as_ref().is_none_or(is_nearer) {
                range.nearest[side] =
                    Some(Bound { term, value: value.clone(), is_strict: is_denied });
            }
        }
        Ok(())
    }

    /// A form in which the variable stands alone. It holds while the remainders stay as they are.
    fn linearise(&mut self, range: &mut Range, sum: TermId) -> Result<Option<Form>, Stop> {
        let mut total = Form::new();
        for (part, factor) in self.algebra.linear_form(sum) {
            self.algebra.budget.spend(8)?;
            let own = match part == range.variable || !mentions(self.algebra, part, range.variable)
            {
                true => Some(Form::from([(part, Rational::one())])),
                false => deep(|| self.linearise_rounding(range, part))?,
            };
            let Some(own) = own else { return Ok(None) };
            own.into_iter()
                .for_each(|(term, own)| *total.entry(term).or_default() += own * &factor);
        }
        Ok(Some(total))
    }

    fn linearise_rounding(
        &mut self,
        range: &mut Range,
        term: TermId,
    ) -> Result<Option<Form>, Stop> {
        let divisor = match (self.algebra.op(term), self.algebra.arguments(term)) {
            _ if self.algebra.sort_of(range.variable) != SortId::INT => None,
            (Op::Div | Op::Mod, &[_, divisor]) => self.algebra.as_number(divisor),
            (Op::Floor, _) => Some(Rational::one()),
            _ => None,
        };
        let Some(divisor) = divisor.filter(|divisor| !divisor.is_zero()) else { return Ok(None) };
        let Some(inner) = self.linearise(range, self.algebra.arguments(term)[0])? else {
            return Ok(None);
        };
        let slope = inner.get(&range.variable).cloned().unwrap_or_default() / divisor;
        range.period = range.period.lcm(&slope.denom().clone().into());
        let slope = if self.algebra.op(term) == Op::Mod { Rational::zero() } else { slope };
        // Along the class, the term is its value at a small member, plus a multiple of the distance from there.
        let value =
            self.algebra.as_integer(self.values[&range.variable]).cloned().unwrap_or_default();
        let member = value.rem_euclid(&range.period);
        let shift = -&slope * member.to_rational();
        let at = Substitution::from_iter([(range.variable, self.algebra.integer(member))]);
        let base = self.algebra.substitute(term, &at);
        let mut form = self.algebra.linear_form(base);
        form.insert(range.variable, slope);
        *form.entry(TermId::ONE).or_default() += shift;
        Ok(Some(form))
    }

    fn reals_in(&mut self, range: &Range) -> Vec<TermId> {
        let (one, half) = (Rational::one(), Integer::ONE.over(&2.into()));
        let bounds = range.nearest.iter().flatten();
        let mut terms: Vec<_> =
            bounds.filter(|bound| !bound.is_strict).map(|bound| bound.term).collect();
        let parts = match &range.nearest {
            [Some(low), Some(high)] => vec![(low.term, half.clone()), (high.term, half)],
            [Some(low), None] => vec![(low.term, one.clone()), (TermId::ONE, one)],
            [None, Some(high)] => vec![(high.term, one.clone()), (TermId::ONE, -one)],
            [None, None] => Vec::new(),
        };
        terms.push(self.algebra.linear(SortId::REAL, parts));
        terms
    }

    /// For each bound, the nearest member of the class of `value`.
    fn integers_in(&mut self, range: &Range, value: &Rational) -> Vec<TermId> {
        let (value, mut terms) = (Integer::from(value.to_integer()), Vec::new());
        for (bound, sign) in range.nearest.iter().zip([Integer::MINUS_ONE, Integer::ONE]) {
            let Some(bound) = bound else { continue };
            // An upper bound rounds down, and a lower one is its mirror image. A strict one rounds outwards, and steps back.
            let way = if bound.is_strict { -&sign } else { sign.clone() };
            let step = if bound.is_strict { way.clone() } else { Integer::ZERO };
            let mirrored = self.algebra.sum([(bound.term, way.clone())]);
            let floor = self.algebra.floor(mirrored);
            let edge = &(&Integer::from((&bound.value * way.to_rational()).floor().to_integer())
                * &way)
                + &step;
            let inset = (&(&edge - &value) * &sign).rem_euclid(&range.period);
            terms.push(self.algebra.sum([(floor, way), (TermId::ONE, &step - &(&inset * &sign))]));
        }
        terms.push(self.algebra.integer(value.rem_euclid(&range.period)));
        terms
    }
}
