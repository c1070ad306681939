//! Matches a pattern headed by a counting constructor, by solving for its variables.
//!
//! Where several solutions exist any one will do, since a rule holds for all of them.

use varsmt_theories::{Counting, Integer, Op, Stop, TermId};

use super::patterns::{Attempt, Matcher};
use crate::engine::plan::Family;

type Summands = Vec<(TermId, Integer)>;

/// The arguments of a pattern, by what is known of them.
#[derive(Default)]
struct Arguments {
    known: Summands,
    /// Patterns for one generator, with unbound variables.
    elements: Vec<TermId>,
    /// Unbound variables that can be sums.
    unknown: Summands,
    /// Some argument is none of these.
    is_opaque: bool,
}

impl Matcher<'_> {
    /// Takes the waiting goal with the fewest choices.
    pub(super) fn step_sum(&mut self, mut attempt: Attempt) -> Result<(), Stop> {
        let mut candidates = Vec::new();
        for (position, &(pattern, _)) in attempt.sums.iter().enumerate() {
            let family = self
                .algebra
                .head(pattern)
                .and_then(|head| self.lowering.plan.family(self.algebra, head));
            let Some(family) = family else { return self.give_up() };
            candidates.push((self.classify(&attempt, &family, pattern), family, position));
        }
        let choices = |arguments: &Arguments| {
            (arguments.is_opaque, arguments.elements.len(), arguments.unknown.len())
        };
        let best = candidates.into_iter().min_by_key(|(arguments, ..)| choices(arguments));
        let Some((arguments, family, position)) =
            best.filter(|(arguments, ..)| !arguments.is_opaque)
        else {
            return self.give_up();
        };
        if let Some(&element) = arguments.elements.first() {
            return self.choose_element(&attempt, &family, element);
        }
        if family.counting == Counting::Bag && arguments.unknown.len() > 1 {
            return self.shrink_variable(attempt, &family, &arguments.unknown);
        }
        let (_, subject) = attempt.sums.swap_remove(position);
        let mut known = Summands::new();
        for (pattern, count) in arguments.known {
            known.push((
                self.lowering.instantiate(self.algebra, pattern, &mut attempt.bindings)?,
                count,
            ));
        }
        let solved = match family.counting {
            _ if arguments.unknown.is_empty() => {
                self.require_sum(&mut attempt, &family, &known, subject)?
            }
            Counting::Bag => self.solve_bag(
                &mut attempt,
                &family,
                &known,
                arguments.unknown[0].clone(),
                subject,
            )?,
            Counting::Set => {
                self.solve_set(&mut attempt, &family, known, arguments.unknown, subject)?
            }
            Counting::Parity => {
                self.solve_parity(&mut attempt, &family, known, &arguments.unknown, subject)
            }
        };
        if solved { self.pursue(attempt) } else { self.give_up() }
    }

    fn classify(&mut self, attempt: &Attempt, family: &Family, pattern: TermId) -> Arguments {
        let mut arguments = Arguments::default();
        for (argument, count) in self.algebra.summands(pattern) {
            let is_bound = |term: &TermId| attempt.bindings.contains_key(term);
            let is_plain = |head| self.algebra.signature.symbol(head).is_free_constructor();
            if is_bound(&argument) || self.algebra.variables(&[argument]).iter().all(is_bound) {
                arguments.known.push((argument, count));
            } else if self.algebra.head(argument).is_some_and(is_plain)
                || !self
                    .lowering
                    .heads(self.algebra, self.algebra.sort_of(argument))
                    .contains(&family.symbol)
            {
                arguments.elements.push(argument);
            } else if self.algebra.is_variable(argument) {
                arguments.unknown.push((argument, count));
            } else {
                arguments.is_opaque = true;
            }
        }
        arguments
    }

    fn choose_element(
        &mut self,
        attempt: &Attempt,
        family: &Family,
        element: TermId,
    ) -> Result<(), Stop> {
        let mut slots = self.lowering.fixed_slots(self.algebra, family)?;
        if family.generators.is_none() {
            let has_element = |&&(pattern, _): &&(TermId, TermId)| {
                self.algebra.head(pattern) == Some(family.symbol)
                    && self.algebra.arguments(pattern).contains(&element)
            };
            let subjects: Vec<TermId> =
                attempt.sums.iter().filter(has_element).map(|&(_, subject)| subject).collect();
            let parts = subjects
                .iter()
                .map(|&subject| self.lowering.parts_of_sum(self.algebra, family, subject));
            let parts = parts.min_by_key(|parts| parts.leaves.len()).unwrap_or_default();
            slots = parts.elements;
            // In a sum of elements, only those occur. By parity, though, an absent one can cancel.
            if !parts.leaves.is_empty() || family.counting == Counting::Parity {
                self.give_up()?;
                slots.extend(self.hints.get(&family.symbol).into_iter().flatten());
            }
        }
        for slot in slots.into_iter().chain(family.identity) {
            let mut attempt = attempt.clone();
            attempt.goals.push((element, slot));
            self.pursue(attempt)?;
        }
        Ok(())
    }

    fn require_sum(
        &mut self,
        attempt: &mut Attempt,
        family: &Family,
        parts: &Summands,
        subject: TermId,
    ) -> Result<bool, Stop> {
        let sum = self.lowering.sum(self.algebra, family, parts);
        attempt.conditions.push(self.lowering.equate(self.algebra, sum, subject)?);
        Ok(true)
    }

    /// Returns the sum of `parts`, which must lie within `subject`.
    fn require_part(
        &mut self,
        attempt: &mut Attempt,
        family: &Family,
        parts: &Summands,
        subject: TermId,
    ) -> Result<TermId, Stop> {
        let sum = self.lowering.sum(self.algebra, family, parts);
        attempt.conditions.push(self.lowering.included(self.algebra, family, sum, subject)?);
        Ok(sum)
    }

    /// No other waiting goal mentions it.
    fn is_local(&self, attempt: &Attempt, variable: TermId) -> bool {
        !attempt
            .sums
            .iter()
            .any(|&(pattern, _)| self.algebra.contains(pattern, |term| term == variable))
    }

    /// The value of `variable` that is a part of all its other values, if it has one.
    fn least_value(&self, family: &Family, variable: TermId) -> Option<TermId> {
        let fits = |value: &TermId| {
            self.algebra
                .signature
                .is_subsort(self.algebra.sort_of(*value), self.algebra.sort_of(variable))
        };
        let only_generator =
            family.generators.as_deref().and_then(|all| (all.len() == 1).then(|| all[0]));
        family
            .identity
            .filter(fits)
            .or(only_generator.filter(|g| fits(g) && self.algebra.arguments(*g).is_empty()))
    }

    /// Every generator, and every sum, is a value of `variable`.
    fn takes_any_sum(&mut self, family: &Family, variable: TermId) -> bool {
        let heads = self.lowering.heads(self.algebra, self.algebra.sort_of(variable));
        family.generator_heads.iter().all(|head| heads.binary_search(head).is_ok())
    }

    /// Where other variables take up the slack in all its goals, a variable can be as small as possible.
    fn shrink_variable(
        &mut self,
        mut attempt: Attempt,
        family: &Family,
        unknown: &Summands,
    ) -> Result<(), Stop> {
        for &(variable, _) in unknown {
            let mut goals: Vec<TermId> = attempt.sums.iter().map(|&(pattern, _)| pattern).collect();
            goals.retain(|&pattern| self.algebra.contains(pattern, |term| term == variable));
            if !self.takes_any_sum(family, variable)
                || !goals.iter().all(|&goal| self.has_slack(&attempt, family, goal, variable))
            {
                continue;
            }
            let Some(value) = self.least_value(family, variable) else {
                return self.choose_element(&attempt, family, variable);
            };
            attempt.bindings.insert(variable, value);
            return self.pursue(attempt);
        }
        self.give_up()
    }

    /// `goal` has `variable` only as a summand, beside an unbound one that occurs nowhere else.
    fn has_slack(
        &mut self,
        attempt: &Attempt,
        family: &Family,
        goal: TermId,
        variable: TermId,
    ) -> bool {
        let summands = self.algebra.flatten(family.symbol, goal);
        let is_nested = |this: &Self, inner: TermId| {
            summands.iter().any(|&(part, _)| {
                part != inner && this.algebra.contains(part, |term| term == inner)
            })
        };
        !is_nested(self, variable)
            && summands.iter().any(|&(other, ref count)| {
                let mentions = |&&(pattern, _): &&(TermId, TermId)| {
                    self.algebra.contains(pattern, |term| term == other)
                };
                other != variable
                    && count.is_one()
                    && self.algebra.is_variable(other)
                    && !attempt.bindings.contains_key(&other)
                    && attempt.sums.iter().filter(mentions).count() == 1
                    && !is_nested(self, other)
                    && self.takes_any_sum(family, other)
                    && self
                        .lowering
                        .heads(self.algebra, self.algebra.sort_of(other))
                        .contains(&family.symbol)
            })
    }

    fn solve_bag(
        &mut self,
        attempt: &mut Attempt,
        family: &Family,
        known: &Summands,
        (variable, times): (TermId, Integer),
        subject: TermId,
    ) -> Result<bool, Stop> {
        let mut rest = subject;
        if !known.is_empty() {
            let taken = self.require_part(attempt, family, known, subject)?;
            rest = self.difference(attempt, family, subject, taken)?;
        }
        if !times.is_one() {
            let divisor = self.algebra.integer(times.clone());
            let share = self.algebra.make(Op::Share(family.symbol), family.sort, &[rest, divisor]);
            let shares = self.lowering.sum(self.algebra, family, &[(share, times)]);
            let divides = self.lowering.included(self.algebra, family, rest, shares)?;
            attempt.conditions.push(divides);
            rest = if family.identity.is_some() {
                share
            } else {
                self.algebra.ite(divides, share, rest)
            };
        }
        attempt.goals.push((variable, rest));
        Ok(true)
    }

    /// What `a` has beyond `b`. Without an identity that must be something, and where it is not, `a` stands in.
    fn difference(
        &mut self,
        attempt: &mut Attempt,
        family: &Family,
        a: TermId,
        b: TermId,
    ) -> Result<TermId, Stop> {
        let difference = self.algebra.make(Op::Difference(family.symbol), family.sort, &[a, b]);
        if family.identity.is_some() {
            return Ok(difference);
        }
        let is_empty = self.lowering.included(self.algebra, family, a, b)?;
        attempt.conditions.push(self.algebra.not(is_empty));
        Ok(self.algebra.ite(is_empty, a, difference))
    }

    /// If any solution exists, the greatest does: each variable is the intersection of the sets that it is in.
    fn solve_set(
        &mut self,
        attempt: &mut Attempt,
        family: &Family,
        mut known: Summands,
        unknown: Summands,
        subject: TermId,
    ) -> Result<bool, Stop> {
        let mut values = Summands::new();
        for (variable, _) in unknown {
            let mut value = subject;
            for (pattern, other) in attempt.sums.clone() {
                let parts = self.algebra.arguments(pattern);
                let is_same_family = self.algebra.head(pattern) == Some(family.symbol);
                let is_nested = |&part: &TermId| {
                    (part != variable || !is_same_family)
                        && self.algebra.contains(part, |term| term == variable)
                };
                if parts.iter().any(is_nested) {
                    return Ok(false);
                }
                if parts.contains(&variable) {
                    let outside = self.algebra.make(
                        Op::Difference(family.symbol),
                        family.sort,
                        &[value, other],
                    );
                    value = self.difference(attempt, family, value, outside)?;
                }
            }
            if !self.takes_any_sum(family, variable) {
                return Ok(false);
            }
            attempt.goals.push((variable, value));
            values.push((value, Integer::ONE));
        }
        if values.iter().all(|&(value, _)| value != subject) {
            known.extend(values);
            return self.require_sum(attempt, family, &known, subject);
        }
        if !known.is_empty() {
            self.require_part(attempt, family, &known, subject)?;
        }
        Ok(true)
    }

    /// One variable makes up whatever the others leave.
    fn solve_parity(
        &mut self,
        attempt: &mut Attempt,
        family: &Family,
        mut known: Summands,
        unknown: &Summands,
        subject: TermId,
    ) -> bool {
        let Some(identity) = family.identity else { return false };
        let is_free = |&(variable, _): &(TermId, Integer)| {
            self.is_local(attempt, variable) && self.algebra.sort_of(variable) == family.sort
        };
        if !unknown[0].1.is_one() || unknown.len() > 1 && !unknown.iter().all(is_free) {
            return false;
        }
        known.push((subject, Integer::ONE));
        let rest = self.lowering.sum(self.algebra, family, &known);
        attempt.goals.push((unknown[0].0, rest));
        attempt.goals.extend(unknown[1..].iter().map(|&(variable, _)| (variable, identity)));
        true
    }
}
