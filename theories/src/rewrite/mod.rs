//! Innermost rewriting modulo the axioms, with extension under associative symbols.

mod derive;
pub(crate) mod instances;
mod rules;
pub(crate) mod sorts;
mod value;

pub(crate) use rules::Settled;

use crate::{Algebra, Halt, Integer, Rule, SortId, Stop, SymbolId, TermId, deep, satisfied};

/// Up to this multiplicity, a sum is rewritten one step at a time.
const MANY_COPIES: i64 = 16;

struct Step {
    redex: TermId,
    result: TermId,
}

impl Algebra {
    /// The normal form by all the rules. A false predicate at the top stays as it is.
    pub fn normalize(&mut self, term: TermId) -> Result<TermId, Stop> {
        self.refresh_memos();
        if self.memos.oldest_with_rules.is_none() { Ok(term) } else { self.normal_form(term) }
    }

    pub fn is_normal(&mut self, term: TermId) -> Result<bool, Stop> {
        Ok(self.normalize(term)? == term)
    }

    fn normal_form(&mut self, term: TermId) -> Result<TermId, Stop> {
        if self.is_inert(term) {
            return Ok(term);
        }
        if let Some(normal) = self.memos.normal_forms.get(&term) {
            return Ok(normal);
        }
        let normal = deep(|| self.reduce(term))?;
        self.memos.normal_forms.insert(term, normal, self.age());
        self.memos.normal_forms.insert(normal, normal, self.age());
        Ok(normal)
    }

    /// Steps at the top are a loop, so rules that cycle there use up the budget and no memory.
    fn reduce(&mut self, mut term: TermId) -> Result<TermId, Stop> {
        loop {
            let mut arguments = self.copy_arguments(term);
            self.budget.spend(1 + arguments.len() as u64)?;
            for argument in &mut arguments {
                let normal = self.normal_form(*argument)?;
                *argument = self.decide_argument(normal);
            }
            term = self.with_normal_arguments(term, &mut arguments);
            if let Some(normal) = self.memos.normal_forms.get(&term) {
                return Ok(normal);
            }
            match self.rewrite_at_top(term)? {
                Some(next) => term = next,
                None => return Ok(term),
            }
        }
    }

    /// A right side such as an `ite` may keep a sort only on values. Where that would leave `term`
    /// without a sort, the argument stays as it was.
    fn with_normal_arguments(&mut self, term: TermId, normal: &mut [TermId]) -> TermId {
        let rebuilt = self.with_arguments(term, normal);
        if self.sort_of(rebuilt) != SortId::NONE {
            return rebuilt;
        }
        for (new, &old) in normal.iter_mut().zip(self.arguments(term)) {
            if !self.fits(*new, old) && instances::find_alien(self, &[old]).is_some() {
                *new = old;
            }
        }
        self.with_arguments(term, normal)
    }

    /// The symbol at the top, if it has rules. No other rule can apply there, whatever it collapses to.
    #[inline]
    pub fn rewritable_head(&self, term: TermId) -> Option<SymbolId> {
        self.head(term).filter(|&symbol| self.has_rules(symbol))
    }

    /// One step at the top, if a rule applies.
    pub fn rewrite_at_top(&mut self, term: TermId) -> Result<Option<TermId>, Stop> {
        Ok(self.step_at_top(term)?.map(|step| step.result))
    }

    /// A reducible subterm whose arguments are irreducible. Under an identity, only what the rule needs of it.
    pub(crate) fn innermost_redex(&mut self, term: TermId) -> Result<Option<TermId>, Stop> {
        if self.memos.oldest_with_rules.is_none()
            || self.is_inert(term)
            || self.memos.normal_forms.get(&term) == Some(term)
        {
            return Ok(None);
        }
        self.budget.tick()?;
        for argument in self.copy_arguments(term) {
            if let Some(redex) = deep(|| self.innermost_redex(argument))? {
                return Ok(Some(redex));
            }
        }
        let redex = self.redex_at_top(term)?;
        if redex.is_none() && self.arguments(term).iter().all(|&a| self.decide_argument(a) == a) {
            self.memos.normal_forms.insert(term, term, self.age());
        }
        Ok(redex)
    }

    fn redex_at_top(&mut self, term: TermId) -> Result<Option<TermId>, Stop> {
        if self.rewritable_head(term).is_none() || self.axioms_of(term).has_identity() {
            return Ok(self.step_at_top(term)?.map(|step| step.redex));
        }
        let outline = self.outline(term);
        if let Some(is_reducible) = self.memos.reducible.get(&outline) {
            return Ok(is_reducible.then_some(term));
        }
        let is_reducible = self.step_at_top(term)?.is_some();
        self.memos.reducible.insert(outline, is_reducible, self.age());
        Ok(is_reducible.then_some(term))
    }

    #[inline]
    fn is_inert(&self, term: TermId) -> bool {
        self.arguments(term).is_empty() && self.rewritable_head(term).is_none()
    }

    fn step_at_top(&mut self, term: TermId) -> Result<Option<Step>, Stop> {
        let Some(symbol) = self.rewritable_head(term) else { return Ok(None) };
        for &rule in self.rules(symbol)?.iter() {
            if self.head(rule.left) == Some(symbol)
                && let Some(step) = self.apply_rule(symbol, rule, term)?
            {
                return Ok(Some(step));
            }
        }
        Ok(None)
    }

    /// An identity lets a rule match where there is nothing to do. Those matches are no steps.
    fn apply_rule(
        &mut self,
        symbol: SymbolId,
        rule: Rule,
        term: TermId,
    ) -> Result<Option<Step>, Stop> {
        let mut step = None;
        let pair = (rule.left, term);
        satisfied(self.match_with_extension(symbol, pair, &mut |algebra, bindings, leftover| {
            let (mut redex, mut result) = (term, algebra.substitute(rule.right, bindings));
            if !leftover.is_empty() {
                if algebra.axioms_of(term).has_identity() {
                    redex = algebra.substitute(rule.left, bindings);
                }
                let mut summands = leftover.to_vec();
                let mut steps = Integer::ONE;
                if leftover.iter().any(|(_, count)| *count > Integer::from(MANY_COPIES)) {
                    let left = algebra.substitute(rule.left, bindings);
                    steps = &steps + &algebra.take_copies(symbol, [left, result], &mut summands);
                }
                summands.push((result, steps));
                result = algebra.apply_counted(symbol, summands);
            }
            if algebra.head(redex) != Some(symbol) || result == term && algebra.can_idle(rule) {
                return Ok(());
            }
            step = Some(Step { redex, result });
            Err(Halt::Satisfied)
        }))?;
        Ok(step)
    }

    /// Takes all further copies of `left` out of `sum` and counts them, if the step to `right` makes
    /// a sum shorter. So `(union s s)` to `s` halves a multiplicity at once.
    fn take_copies(
        &self,
        symbol: SymbolId,
        [left, right]: [TermId; 2],
        sum: &mut Vec<(TermId, Integer)>,
    ) -> Integer {
        let length = |part: &[(TermId, Integer)]| part.iter().fold(Integer::ZERO, |n, s| &n + &s.1);
        let part = self.flatten(symbol, left);
        if length(&self.flatten(symbol, right)) >= length(&part) {
            return Integer::ZERO;
        }
        let fitting = part.iter().map(|(term, needed)| {
            let present = sum.iter().find(|summand| summand.0 == *term);
            present.map_or(Integer::ZERO, |(_, count)| count.div_euclid(needed))
        });
        let copies = fitting.min().unwrap_or(Integer::ZERO);
        sum.retain_mut(|(term, count)| {
            if let Some((_, needed)) = part.iter().find(|summand| summand.0 == *term) {
                *count = &*count - &(needed * &copies);
            }
            !count.is_zero()
        });
        copies
    }
}
