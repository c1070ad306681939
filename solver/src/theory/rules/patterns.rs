//! Matches patterns against terms whose values are not known: the result is a condition on the
//! terms, and a term for each variable. No fresh constant is needed, so the negation is as good.

use varsmt_theories::{Stop, SymbolId, TermId, deep};

use super::cases::Case;
use crate::limits::MOST_MATCHES;
use crate::search::{Bindings, Context};
use crate::theory::collections::{Slots, solve_sum};
use crate::theory::datatypes::{cast, fields_of, has_head, is_sort, lower_value};
use crate::theory::lists::{Cuts, solve_word};

/// Where to try a pattern that can match in any number of ways.
#[derive(Default)]
pub(crate) struct Hints {
    pub(crate) slots: Slots,
    pub(crate) cuts: Cuts,
}

pub(super) struct Match {
    pub(super) condition: TermId,
    pub(super) bindings: Bindings,
    pub(super) is_partial: bool,
}

pub(super) struct Matches {
    pub(super) found: Vec<Match>,
    /// Whenever the patterns match the values, one of the conditions holds.
    pub(super) is_exhaustive: bool,
}

/// A match under way. Goals pair a pattern with a core term.
#[derive(Clone, Default)]
pub(crate) struct Attempt {
    pub(crate) goals: Vec<(TermId, TermId)>,
    /// Goals headed by an associative symbol wait until the others have bound what they can.
    pub(crate) sums: Vec<(TermId, TermId)>,
    /// So do those over lists, which come first.
    pub(crate) words: Vec<(TermId, TermId)>,
    pub(crate) conditions: Vec<TermId>,
    pub(crate) bindings: Bindings,
    /// Some variables are known to have values, but have no terms.
    pub(crate) is_partial: bool,
}

pub(crate) struct Matcher<'a, 'b> {
    pub(crate) cx: &'a mut Context<'b>,
    pub(crate) hints: &'a Hints,
    /// The variables of the guard. For those, one solution does not stand for all.
    pub(crate) guarded: Vec<TermId>,
    guard: TermId,
    matches: Matches,
}

pub(super) fn matches_of(
    cx: &mut Context,
    case: &Case,
    subjects: &[TermId],
    hints: &Hints,
) -> Result<Matches, Stop> {
    let goals = case.patterns.iter().copied().zip(subjects.iter().copied()).rev().collect();
    let matches = Matches { found: Vec::new(), is_exhaustive: true };
    let guarded = cx.variables(&[case.guard]);
    let mut matcher = Matcher { cx, hints, guarded, guard: case.guard, matches };
    matcher.pursue(Attempt { goals, ..Attempt::default() })?;
    Ok(matcher.matches)
}

impl Matcher<'_, '_> {
    pub(crate) fn pursue(&mut self, mut attempt: Attempt) -> Result<(), Stop> {
        self.cx.budget.spend(8)?;
        if attempt.conditions.contains(&TermId::FALSE) {
            return Ok(());
        }
        if self.is_full() {
            return self.give_up();
        }
        deep(|| match attempt.goals.pop() {
            Some((pattern, subject)) => self.step(attempt, pattern, subject),
            None if !attempt.words.is_empty() => solve_word(self, attempt),
            None if !attempt.sums.is_empty() => solve_sum(self, attempt),
            None if !self.guarded.iter().all(|v| attempt.bindings.contains_key(v)) => {
                self.give_up()
            }
            None => {
                attempt.conditions.push(self.cx.instantiate(self.guard, &mut attempt.bindings)?);
                let condition = self.cx.and(&attempt.conditions);
                let Attempt { bindings, is_partial, .. } = attempt;
                self.matches.found.push(Match { condition, bindings, is_partial });
                Ok(())
            }
        })
    }

    pub(crate) fn is_full(&self) -> bool {
        self.matches.found.len() >= MOST_MATCHES
    }

    pub(crate) fn is_exhaustive(&self) -> bool {
        self.matches.is_exhaustive
    }

    pub(crate) fn give_up(&mut self) -> Result<(), Stop> {
        self.matches.is_exhaustive = false;
        Ok(())
    }

    fn step(&mut self, mut attempt: Attempt, pattern: TermId, subject: TermId) -> Result<(), Stop> {
        let cx = &mut *self.cx;
        let is_plain_value =
            cx.is_ground(pattern) && cx.head(pattern).is_none_or(|head| !cx.has_rules(head));
        if is_plain_value || attempt.bindings.contains_key(&pattern) {
            let known = cx.instantiate(pattern, &mut attempt.bindings)?;
            attempt.conditions.push(cx.equate(known, subject)?);
            return self.pursue(attempt);
        }
        let sort = cx.sort_of(pattern);
        let fitted = cast(cx, subject, sort);
        attempt.bindings.insert(pattern, fitted);
        if cx.is_variable(pattern) {
            attempt.conditions.push(is_sort(cx, sort, subject)?);
            return self.pursue(attempt);
        }
        let Some(head) = cx.head(pattern).filter(|_| !cx.plan().is_general(cx, sort)) else {
            return self.give_up();
        };
        let declared = cx.signature.symbol(head);
        if !declared.constructs() {
            // No value has this head, and other cases stand for what it rewrites to.
            return self.collapse(&attempt, head, pattern, subject);
        }
        if cx.plan().is_sum_head(cx, head) {
            let waiting =
                if declared.axioms.sequential { &mut attempt.words } else { &mut attempt.sums };
            waiting.push((pattern, fitted));
            attempt.conditions.push(is_sort(cx, sort, subject)?);
            return self.pursue(attempt);
        }
        self.decompose(&attempt, head, pattern, subject)
    }

    fn decompose(
        &mut self,
        attempt: &Attempt,
        head: SymbolId,
        pattern: TermId,
        subject: TermId,
    ) -> Result<(), Stop> {
        let is_headed = has_head(self.cx, head, subject)?;
        let mut parts = fields_of(self.cx, head, subject);
        for _ in 0..=usize::from(self.cx.axioms_of(pattern).commutative) {
            let mut attempt = attempt.clone();
            attempt.conditions.push(is_headed);
            let arguments = self.cx.arguments(pattern).iter().copied();
            attempt.goals.extend(arguments.zip(parts.iter().copied()).rev());
            self.pursue(attempt)?;
            parts.reverse();
        }
        self.collapse(attempt, head, pattern, subject)
    }

    /// The matches in which one argument of `pattern` is the subject, and the others are the identity.
    fn collapse(
        &mut self,
        attempt: &Attempt,
        head: SymbolId,
        pattern: TermId,
        subject: TermId,
    ) -> Result<(), Stop> {
        let axioms = self.cx.signature.symbol(head).axioms;
        let arguments = self.cx.copy_arguments(pattern);
        for kept in (0..arguments.len()).rev() {
            let identity = if kept == 0 { axioms.right_identity } else { axioms.left_identity };
            let Some(identity) = identity else { continue };
            let identity = lower_value(self.cx, identity)?;
            let mut attempt = attempt.clone();
            for (position, &argument) in arguments.iter().enumerate().rev() {
                let repeats =
                    axioms.associative && !self.cx.multiplicities(pattern)[position].is_one();
                attempt.goals.extend((position == kept).then_some((argument, subject)));
                attempt.goals.extend((position != kept || repeats).then_some((argument, identity)));
            }
            self.pursue(attempt)?;
        }
        Ok(())
    }
}
