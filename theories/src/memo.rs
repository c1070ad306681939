//! What is remembered about rewriting, and when it is forgotten.
//!
//! An entry can depend only on the terms and symbols that existed when it was made. So entries are
//! kept in order of age, and both a rollback and a change to a symbol drop the newest ones.

use std::hash::Hash;
use std::sync::Arc;

use smallvec::{SmallVec, smallvec};

use crate::{Algebra, Collection, Op, OrderedMap, Rule, SortId, SymbolId, TermId, Variant};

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

/// A term without the names of its variables. Terms with one outline are renamings of each other.
pub(crate) type Outline = SmallVec<[u32; 32]>;

/// A term whose outline would be longer shares it with no other.
const LONGEST_OUTLINE: usize = 96;

#[derive(Debug, Default)]
pub(crate) struct Memos {
    pub(crate) normal_forms: Memo<TermId, TermId>,
    /// Terms made of constructors and literals alone.
    pub(crate) constructed: Memo<TermId, ()>,
    pub(crate) rules: Memo<SymbolId, Arc<[Rule]>>,
    /// Whether a rule applies at the top. Narrowing asks it of the same few outlines again and again.
    pub(crate) reducible: Memo<Outline, bool>,
    pub(crate) variants: Memo<Outline, Rows>,
    pub(crate) constructor_variants: Memo<TermId, Vec<Variant>>,
    pub(crate) call_variants: Memo<(SymbolId, Vec<SortId>), Rows>,
    pub(crate) collections: Memo<SymbolId, Option<Collection>>,
    /// Without one, every term is in normal form.
    pub(crate) oldest_with_rules: Option<SymbolId>,
}

impl Memos {
    /// How many results of narrowing there are.
    pub(crate) fn narrowed(&self) -> usize {
        self.rules.0.len() + self.variants.0.len()
    }

    /// The sizes of the tables that depend on rules.
    pub(crate) fn mark(&self) -> [usize; 7] {
        [
            self.normal_forms.0.len(),
            self.rules.0.len(),
            self.variants.0.len(),
            self.constructor_variants.0.len(),
            self.call_variants.0.len(),
            self.reducible.0.len(),
            self.collections.0.len(),
        ]
    }

    pub(crate) fn truncate(&mut self, mark: [usize; 7]) {
        self.normal_forms.0.truncate(mark[0]);
        self.rules.0.truncate(mark[1]);
        self.variants.0.truncate(mark[2]);
        self.constructor_variants.0.truncate(mark[3]);
        self.call_variants.0.truncate(mark[4]);
        self.reducible.0.truncate(mark[5]);
        self.collections.0.truncate(mark[6]);
    }

    fn forget_after(&mut self, limit: Age) {
        self.normal_forms.forget_after(limit);
        self.constructed.forget_after(limit);
        self.rules.forget_after(limit);
        self.variants.forget_after(limit);
        self.reducible.forget_after(limit);
        self.collections.forget_after(limit);
        self.constructor_variants.forget_after(limit);
        self.call_variants.forget_after(limit);
        self.oldest_with_rules.take_if(|symbol| symbol.0 >= limit.symbols);
    }
}

impl Algebra {
    pub(crate) fn age(&self) -> Age {
        Age { terms: self.term_count() as u32, symbols: self.signature.symbols().len() as u32 }
    }

    pub(crate) fn outline(&self, term: TermId) -> Outline {
        let mut outline = Outline::new();
        match self.trace_outline(term, &mut SmallVec::new(), &mut outline) {
            Some(()) => outline,
            None => smallvec![0, term.index() as u32],
        }
    }

    /// In prefix order: 0 and a term as it is, 1 and a variable, or 2 and an application.
    fn trace_outline(
        &self,
        term: TermId,
        seen: &mut SmallVec<[TermId; 16]>,
        outline: &mut Outline,
    ) -> Option<()> {
        let sort = self.sort_of(term).index() as u32;
        match self.op(term) {
            _ if outline.len() > LONGEST_OUTLINE => return None,
            _ if self.is_ground(term) => outline.extend_from_slice(&[0, term.index() as u32]),
            Op::Variable(_) => {
                let number = seen.iter().position(|&other| other == term).unwrap_or(seen.len());
                seen.extend((number == seen.len()).then_some(term));
                outline.extend_from_slice(&[1, number as u32, sort]);
            }
            Op::Apply(symbol) => {
                outline.extend_from_slice(&[2, symbol.0, sort, self.arguments(term).len() as u32]);
                for count in self.multiplicities(term) {
                    outline.push(count.to_usize()?.try_into().ok()?);
                }
                for &argument in self.arguments(term) {
                    self.trace_outline(argument, seen, outline)?;
                }
            }
            _ => return None,
        }
        Some(())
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
