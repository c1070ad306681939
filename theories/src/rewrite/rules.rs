//! The rules in use for a symbol.

use std::sync::Arc;

use crate::{Algebra, Rule, Stop, SymbolId, SymbolKind};

impl Algebra {
    #[inline]
    pub fn has_rules(&self, symbol: SymbolId) -> bool {
        let symbol = self.signature.symbol(symbol);
        !symbol.rules.is_empty() && symbol.kind != SymbolKind::Recursive
    }

    /// The rules that rewriting and narrowing use. Extensions are implicit.
    pub fn rules(&mut self, symbol: SymbolId) -> Result<Arc<[Rule]>, Stop> {
        self.refresh_memos();
        if let Some(rules) = self.memos.rules.get(&symbol) {
            return Ok(rules);
        }
        let rules: Arc<[Rule]> = self.signature.symbol(symbol).rules.as_slice().into();
        self.memos.rules.insert(symbol, rules.clone(), self.age());
        Ok(rules)
    }
}
