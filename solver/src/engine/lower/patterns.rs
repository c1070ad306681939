//! Matches patterns against terms whose values are not known: the result is a condition on the
//! terms, and a term for each variable. No fresh constant is needed, so the negation is as good.

use rustc_hash::FxHashMap;
use varsmt_theories::{Algebra, Stop, SymbolId, TermId, deep};

use super::{Bindings, Lowering};

/// Past this many ways to match, the rest are left out.
const MOST_MATCHES: usize = 2048;

/// For each family, the slots at which to try a pattern that picks out an element.
pub(in crate::engine) type Hints = FxHashMap<SymbolId, Vec<TermId>>;

pub(super) struct Match {
    pub(super) condition: TermId,
    pub(super) bindings: Bindings,
}

pub(super) struct Matches {
    pub(super) found: Vec<Match>,
    /// Whenever the patterns match the values, one of the conditions holds.
    pub(super) is_exhaustive: bool,
}

/// A match under way. Goals pair a pattern with a core term.
#[derive(Clone, Default)]
pub(super) struct Attempt {
    pub(super) goals: Vec<(TermId, TermId)>,
    /// Goals headed by an associative symbol wait until the others have bound what they can.
    pub(super) sums: Vec<(TermId, TermId)>,
    pub(super) conditions: Vec<TermId>,
    pub(super) bindings: Bindings,
}

pub(super) struct Matcher<'a> {
    pub(super) lowering: &'a mut Lowering,
    pub(super) algebra: &'a mut Algebra,
    pub(super) hints: &'a Hints,
    pub(super) matches: Matches,
}

impl Lowering {
    pub(super) fn matches(
        &mut self,
        algebra: &mut Algebra,
        patterns: &[TermId],
        subjects: &[TermId],
        hints: &Hints,
    ) -> Result<Matches, Stop> {
        let goals = patterns.iter().copied().zip(subjects.iter().copied()).rev().collect();
        let matches = Matches { found: Vec::new(), is_exhaustive: true };
        let mut matcher = Matcher { lowering: self, algebra, hints, matches };
        matcher.pursue(Attempt { goals, ..Attempt::default() })?;
        Ok(matcher.matches)
    }
}

impl Matcher<'_> {
    pub(super) fn pursue(&mut self, mut attempt: Attempt) -> Result<(), Stop> {
        self.algebra.budget.spend(8)?;
        if attempt.conditions.contains(&TermId::FALSE) {
            return Ok(());
        }
        if self.matches.found.len() >= MOST_MATCHES {
            return self.give_up();
        }
        deep(|| match attempt.goals.pop() {
            Some((pattern, subject)) => self.step(attempt, pattern, subject),
            None if !attempt.sums.is_empty() => self.step_sum(attempt),
            None => {
                let condition = self.algebra.and(&attempt.conditions);
                self.matches.found.push(Match { condition, bindings: attempt.bindings });
                Ok(())
            }
        })
    }

    pub(super) fn give_up(&mut self) -> Result<(), Stop> {
        self.matches.is_exhaustive = false;
        Ok(())
    }

    fn step(&mut self, mut attempt: Attempt, pattern: TermId, subject: TermId) -> Result<(), Stop> {
        let (lowering, algebra) = (&mut *self.lowering, &mut *self.algebra);
        let is_plain_value = algebra.is_ground(pattern)
            && algebra.head(pattern).is_none_or(|head| !algebra.has_rules(head));
        if is_plain_value || attempt.bindings.contains_key(&pattern) {
            let known = lowering.instantiate(algebra, pattern, &mut attempt.bindings)?;
            attempt.conditions.push(lowering.equate(algebra, known, subject)?);
            return self.pursue(attempt);
        }
        let sort = algebra.sort_of(pattern);
        let fitted = lowering.cast(algebra, subject, sort);
        attempt.bindings.insert(pattern, fitted);
        if algebra.is_variable(pattern) {
            attempt.conditions.push(lowering.is_sort(algebra, sort, subject)?);
            return self.pursue(attempt);
        }
        let Some(head) = algebra.head(pattern).filter(|_| !lowering.plan.is_general(algebra, sort))
        else {
            return self.give_up();
        };
        let declared = algebra.signature.symbol(head);
        if !declared.constructs() {
            // No value has this head, and other cases stand for what it rewrites to.
            return self.collapse(&attempt, head, pattern, subject);
        }
        if declared.axioms.associative {
            attempt.conditions.push(lowering.is_sort(algebra, sort, subject)?);
            attempt.sums.push((pattern, fitted));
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
        let has_head = self.lowering.test(self.algebra, head, subject)?;
        let mut parts = self.lowering.parts(self.algebra, head, subject);
        for _ in 0..=usize::from(self.algebra.axioms_of(pattern).commutative) {
            let mut attempt = attempt.clone();
            attempt.conditions.push(has_head);
            let arguments = self.algebra.arguments(pattern).iter().copied();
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
        let axioms = self.algebra.signature.symbol(head).axioms;
        let arguments = self.algebra.copy_arguments(pattern);
        for kept in (0..arguments.len()).rev() {
            let identity = if kept == 0 { axioms.right_identity } else { axioms.left_identity };
            let Some(identity) = identity else { continue };
            let identity = self.lowering.lower_value(self.algebra, identity)?;
            let mut attempt = attempt.clone();
            for (position, &argument) in arguments.iter().enumerate().rev() {
                let repeats =
                    axioms.associative && !self.algebra.multiplicities(pattern)[position].is_one();
                attempt.goals.extend((position == kept).then_some((argument, subject)));
                attempt.goals.extend((position != kept || repeats).then_some((argument, identity)));
            }
            self.pursue(attempt)?;
        }
        Ok(())
    }
}
