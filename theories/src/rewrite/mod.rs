//! Innermost rewriting modulo the axioms, with extension under associative symbols.

mod rules;
mod value;

use crate::{Algebra, Halt, Integer, Rule, Stop, SymbolId, TermId, deep, satisfied};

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
        if self.arguments(term).is_empty() && self.rewritable_head(term).is_none() {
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
                *argument = self.decide_closed(normal);
            }
            term = self.with_arguments(term, &arguments);
            if let Some(normal) = self.memos.normal_forms.get(&term) {
                return Ok(normal);
            }
            match self.rewrite_at_top(term)? {
                Some(next) => term = next,
                None => return Ok(term),
            }
        }
    }

    /// The symbol at the top, if it has rules. No other rule can apply there, whatever it collapses to.
    #[inline]
    pub fn rewritable_head(&self, term: TermId) -> Option<SymbolId> {
        self.head(term).filter(|&symbol| self.has_rules(symbol))
    }

    /// One step at the top, if a rule applies.
    pub fn rewrite_at_top(&mut self, term: TermId) -> Result<Option<TermId>, Stop> {
        let Some(symbol) = self.rewritable_head(term) else { return Ok(None) };
        for &rule in self.rules(symbol)?.iter() {
            if let Some(result) = self.apply_rule(symbol, rule, term)? {
                return Ok(Some(result));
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
    ) -> Result<Option<TermId>, Stop> {
        if self.head(rule.left) != Some(symbol) {
            return Ok(None);
        }
        let has_identity = self.axioms_of(term).has_identity();
        let mut result = term;
        let pair = (rule.left, term);
        let search = self.match_with_extension(symbol, pair, &mut |algebra, bindings, leftover| {
            result = algebra.substitute(rule.right, bindings);
            if !leftover.is_empty() {
                if has_identity {
                    let redex = algebra.substitute(rule.left, bindings);
                    if algebra.head(redex) != Some(symbol) {
                        return Ok(());
                    }
                }
                let summands = leftover.iter().cloned().chain([(result, Integer::ONE)]);
                result = algebra.apply_counted(symbol, summands);
            }
            if has_identity && result == term { Ok(()) } else { Err(Halt::Satisfied) }
        });
        Ok(satisfied(search)?.then_some(result))
    }
}
