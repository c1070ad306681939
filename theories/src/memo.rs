//! What is remembered about rewriting, and when it is forgotten.
//!
//! An entry can depend only on the terms and symbols that existed when it was made. So entries are
//! kept in order of age, and both a rollback and a change to a symbol drop the newest ones.

use std::hash::Hash;
use std::sync::Arc;

use crate::{Algebra, OrderedMap, Rule, SortId, SymbolId, TermId, Variant};

/// How many terms and symbols there were.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Age {
    terms: u32,
    symbols: u32,
}

#[derive(Debug)]
pub(crate) struct Memo<K, V>(OrderedMap<K, (V, Age)>);

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Self(OrderedMap::default())
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    pub(crate) fn get(&self, key: &K) -> Option<V> {
        self.0.get(key).map(|(value, _)| value.clone())
    }

    pub(crate) fn insert(&mut self, key: K, value: V, now: Age) {
        self.0.entry(key).or_insert((value, now));
    }

    fn forget_after(&mut self, limit: Age) {
        let is_newer = |age: &Age| age.terms > limit.terms || age.symbols > limit.symbols;
        while self.0.last().is_some_and(|(_, (_, age))| is_newer(age)) {
            self.0.pop();
        }
    }
}

type Rows = Arc<[Vec<TermId>]>;

#[derive(Debug, Default)]
pub(crate) struct Memos {
    pub(crate) normal_forms: Memo<TermId, TermId>,
    /// Terms made of constructors and literals alone.
    pub(crate) constructed: Memo<TermId, ()>,
    pub(crate) rules: Memo<SymbolId, Arc<[Rule]>>,
    pub(crate) variants: Memo<TermId, Vec<Variant>>,
    pub(crate) constructor_variants: Memo<TermId, Vec<Variant>>,
    pub(crate) call_variants: Memo<(SymbolId, Vec<SortId>), Rows>,
    /// Without one, every term is in normal form.
    pub(crate) oldest_with_rules: Option<SymbolId>,
}

impl Memos {
    /// How many results of narrowing there are.
    pub(crate) fn narrowed(&self) -> usize {
        self.rules.0.len() + self.variants.0.len()
    }

    fn forget_after(&mut self, limit: Age) {
        self.normal_forms.forget_after(limit);
        self.constructed.forget_after(limit);
        self.rules.forget_after(limit);
        self.variants.forget_after(limit);
        self.constructor_variants.forget_after(limit);
        self.call_variants.forget_after(limit);
        self.oldest_with_rules.take_if(|symbol| symbol.0 >= limit.symbols);
    }
}

impl Algebra {
    pub(crate) fn age(&self) -> Age {
        Age { terms: self.term_count() as u32, symbols: self.signature.symbols().len() as u32 }
    }

    /// Call before reading a memo.
    #[inline]
    pub(crate) fn refresh_memos(&mut self) {
        if let Some(changed) = self.signature.oldest_changed.take() {
            self.forget_since(changed);
        }
    }

    #[cold]
    fn forget_since(&mut self, changed: SymbolId) {
        self.memos.forget_after(Age { symbols: changed.0, ..self.age() });
        if self.memos.oldest_with_rules.is_none() {
            let mut newer = (changed.0..self.age().symbols).map(SymbolId);
            self.memos.oldest_with_rules = newer.find(|&symbol| self.has_rules(symbol));
        }
    }

    pub(crate) fn rollback_memos(&mut self) {
        self.memos.forget_after(self.age());
        self.refresh_memos();
    }
}
