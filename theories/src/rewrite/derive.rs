//! From the written rules of a symbol to those in use.
//!
//! A rule is a formula, so it holds however the earlier theory writes its arguments. Each variant
//! of those arguments gives a rule that matches their normal forms.
//!
//! Where the right side calls the symbol again, such a rule can run backwards: from
//! `em(x * p, q) = em(p, q)^x` with `x * p` cancelling, it would rewrite every `em` for ever. So it
//! is taken only if the other rules do not prove it, and if it does not loop. Leaving one out is
//! safe, since confluence is checked of the written rules too.

use super::sorts::sort_keeping_instances;
use crate::{Algebra, Rule, Stop, Substitution, SymbolId, TermId};

/// A side of a rule that needs more to reach its normal form is taken to loop.
const SIDE_STEPS: u64 = 300_000;

impl Algebra {
    /// Adds to `rules` those that come from `written`.
    pub(super) fn derive_rules(
        &mut self,
        symbol: SymbolId,
        written: &[Rule],
        rules: &mut Vec<Rule>,
    ) -> Result<(), Stop> {
        let mut doubtful = Vec::new();
        for &rule in written {
            for variant in self.rule_variants(symbol, rule)? {
                let is_doubtful = variant != rule && self.depends_on(variant.right, symbol);
                let instances = sort_keeping_instances(self, symbol, variant)?;
                if is_doubtful { &mut doubtful } else { &mut *rules }.extend(instances);
            }
        }
        if doubtful.is_empty() { Ok(()) } else { self.add_needed(symbol, doubtful, rules) }
    }

    fn add_needed(
        &mut self,
        symbol: SymbolId,
        doubtful: Vec<Rule>,
        rules: &mut Vec<Rule>,
    ) -> Result<(), Stop> {
        // What a trial derives is forgotten, so the rules that cannot change are derived before.
        let rights: Vec<TermId> = doubtful.iter().map(|rule| rule.right).collect();
        for other in self.reachable_symbols(&rights) {
            let sides = &self.signature.symbol(other).rules;
            let sides: Vec<TermId> = sides.iter().flat_map(|r| [r.left, r.right]).collect();
            if self.has_rules(other) && !self.reachable_symbols(&sides).contains(&symbol) {
                self.rules(other)?;
            }
        }
        for rule in doubtful {
            let Some([left, right]) = self.normal_sides(symbol, rules, rule)? else { break };
            if left == right {
                continue;
            }
            rules.push(Rule { left: rule.left, right });
            if self.normal_sides(symbol, rules, rule)?.is_none() {
                rules.pop();
                break;
            }
        }
        Ok(())
    }

    /// The normal forms that the sides of `rule` would have if `symbol` had just `rules`.
    fn normal_sides(
        &mut self,
        symbol: SymbolId,
        rules: &[Rule],
        rule: Rule,
    ) -> Result<Option<[TermId; 2]>, Stop> {
        let mark = self.memos.mark();
        self.memos.rules.insert(symbol, rules.into(), self.age());
        let sides = self.within_steps(SIDE_STEPS, |algebra| {
            Ok([algebra.normalize(rule.left)?, algebra.normalize(rule.right)?])
        });
        self.memos.truncate(mark);
        sides
    }

    fn rule_variants(&mut self, symbol: SymbolId, rule: Rule) -> Result<Vec<Rule>, Stop> {
        let mut earlier = Vec::new();
        let mut outside = vec![rule.right];
        self.walk(self.arguments(rule.left), |term| {
            let is_earlier = self.rewritable_head(term).is_some() && !self.depends_on(term, symbol);
            earlier.extend(is_earlier.then_some(term));
            outside.extend(self.is_variable(term).then_some(term));
            !is_earlier
        });
        if earlier.is_empty() {
            return Ok(vec![rule]);
        }
        // What the other variables stand for does not show in the rule, and narrowing can forget it.
        let (mut variables, outside) = (self.variables(&earlier), self.variables(&outside));
        variables.retain(|variable| outside.contains(variable));
        let right_is_earlier = !self.depends_on(rule.right, symbol);
        let mut rules = Vec::new();
        for variant in self.narrow(&earlier, &variables)? {
            let mut replacements = earlier.iter().chain(&variables).copied().zip(variant).collect();
            let right = self.substitute(rule.right, &replacements);
            let left = self.replace_subterms(rule.left, &mut replacements);
            let right = self.without_extra_variables(left, right);
            let right = if right_is_earlier { self.normalize(right)? } else { right };
            rules.push(Rule { left, right });
        }
        Ok(rules)
    }

    /// A variable can cancel out of a left side, as `x` does from `x xor x`. The rule holds for all
    /// its values, which the check of confluence confirms, so any one serves on the right.
    fn without_extra_variables(&mut self, left: TermId, right: TermId) -> TermId {
        let bound = self.variables(&[left]);
        let mut fillers = Substitution::default();
        for variable in self.variables(&[right]).into_iter().filter(|v| !bound.contains(v)) {
            fillers.extend(self.ground_term(self.sort_of(variable)).map(|term| (variable, term)));
        }
        self.substitute(right, &fillers)
    }
}
