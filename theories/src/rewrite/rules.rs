//! The rules in use for a symbol.
//!
//! They are derived from the written ones. A later overload changes no earlier value, but it can
//! make the arguments of a rule depend on the symbol itself, and then their variants could not be
//! derived again. So admitted rules are *settled*.

use std::sync::Arc;

use crate::general::MostGeneral;
use crate::{
    Algebra, OrderedSet, Rule, SortId, Stop, Substitution, SymbolId, SymbolKind, TermId, deep,
};

/// The rules in use for the first few written rules of a symbol.
#[derive(Debug)]
pub(crate) struct Settled {
    symbol: SymbolId,
    written: usize,
    rules: Arc<[Rule]>,
    /// How many sorts there were.
    sorts: usize,
}

impl Algebra {
    #[inline]
    pub fn has_rules(&self, symbol: SymbolId) -> bool {
        let symbol = self.signature.symbol(symbol);
        !symbol.rules.is_empty() && symbol.kind != SymbolKind::Recursive
    }

    /// It has no arguments and no rules.
    pub fn is_inert_constant(&self, symbol: SymbolId) -> bool {
        self.signature.symbol(symbol).arity() == 0 && !self.has_rules(symbol)
    }

    /// The rules that rewriting and narrowing use. Extensions are implicit.
    pub fn rules(&mut self, symbol: SymbolId) -> Result<Arc<[Rule]>, Stop> {
        self.refresh_memos();
        if let Some(rules) = self.memos.rules.get(&symbol) {
            return Ok(rules);
        }
        let written = self.signature.symbol(symbol).rules.clone();
        let is_part = |entry: &&Settled| entry.symbol == symbol && entry.written <= written.len();
        let (settled, mut closure) = match self.settled.iter().rfind(is_part) {
            Some(entry) => (entry.written, entry.rules.to_vec()),
            None => (0, Vec::new()),
        };
        deep(|| self.derive_rules(symbol, &written[settled..], &mut closure))?;
        if settled < written.len() && closure != written {
            let mut general = MostGeneral::default();
            for rule in closure {
                general.insert(self, vec![rule.left, rule.right])?;
            }
            let as_rule = |sides: Vec<TermId>| Rule { left: sides[0], right: sides[1] };
            closure = general.into_tuples().into_iter().map(as_rule).collect();
        }
        let rules: Arc<[Rule]> = closure.into();
        self.memos.rules.insert(symbol, rules.clone(), self.age());
        Ok(rules)
    }

    /// Keeps the rules in use for `symbol`, whatever is declared later.
    pub(crate) fn settle_rules(&mut self, symbol: SymbolId) -> Result<(), Stop> {
        let rules = self.rules(symbol)?;
        let written = self.signature.symbol(symbol).rules.len();
        self.settled.push(Settled { symbol, written, rules, sorts: self.signature.sorts().len() });
        Ok(())
    }

    /// Takes back what was settled since `sort` was made, and returns the symbols concerned.
    pub(crate) fn unsettle_rules_since(&mut self, sort: SortId) -> Vec<SymbolId> {
        let kept = self.settled.partition_point(|entry| entry.sorts <= sort.index());
        let symbols: Vec<SymbolId> = self.settled.drain(kept..).map(|entry| entry.symbol).collect();
        symbols.iter().for_each(|&symbol| self.signature.touch(symbol));
        symbols
    }

    /// A match of such a rule that changes nothing is no step. For any other rule it is a loop.
    pub(crate) fn can_idle(&self, rule: Rule) -> bool {
        self.contains(rule.left, |term| self.axioms_of(term).has_identity())
    }

    /// The most general applications of `symbol` that a rule matches and leaves as they are.
    pub fn idle_redexes(&mut self, symbol: SymbolId) -> Result<Vec<TermId>, Stop> {
        let mut redexes = Vec::new();
        for &rule in self.rules(symbol)?.iter() {
            if self.can_idle(rule) {
                for unifier in self.unifiers(&[(rule.left, rule.right)])? {
                    redexes.push(self.substitute(rule.left, &unifier));
                }
            }
        }
        // One that has collapsed to a variable has such applications among its instances.
        redexes.retain(|&redex| self.head(redex) == Some(symbol) || !self.is_rigid(redex));
        Ok(redexes)
    }

    /// Replaces the keys of `done`, which also remembers the results so far.
    pub fn replace_subterms(&mut self, term: TermId, done: &mut Substitution) -> TermId {
        if let Some(&result) = done.get(&term) {
            return result;
        }
        let mut arguments = self.copy_arguments(term);
        deep(|| arguments.iter_mut().for_each(|a| *a = self.replace_subterms(*a, done)));
        let result = self.with_arguments(term, &arguments);
        done.insert(term, result);
        result
    }

    pub(super) fn depends_on(&self, term: TermId, symbol: SymbolId) -> bool {
        self.reachable_symbols(&[term]).contains(&symbol)
    }

    /// The symbols of `terms`, those of their rules, and so on.
    pub fn reachable_symbols(&self, terms: &[TermId]) -> OrderedSet<SymbolId> {
        let mut symbols = OrderedSet::default();
        let mut pending = terms.to_vec();
        while !pending.is_empty() {
            let known = symbols.len();
            self.walk(&pending, |term| {
                symbols.extend(self.head(term));
                true
            });
            let rules = symbols.iter().skip(known).flat_map(|&s| &self.signature.symbol(s).rules);
            pending = rules.flat_map(|rule| [rule.left, rule.right]).collect();
        }
        symbols
    }
}
