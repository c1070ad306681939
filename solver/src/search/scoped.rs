//! Containers that forget, at `pop`, what they were given since the matching `push`.

use std::hash::Hash;
use std::ops::Deref;

use varsmt_theories::{OrderedMap, TermId};

pub(crate) trait Scoped {
    fn push_scope(&mut self);
    fn pop_scope(&mut self);
}

/// A list that only grows.
pub(crate) struct Log<T> {
    items: Vec<T>,
    marks: Vec<usize>,
}

impl<T> Default for Log<T> {
    fn default() -> Self {
        Self { items: Vec::new(), marks: Vec::new() }
    }
}

impl<T> Log<T> {
    pub(crate) fn push(&mut self, item: T) {
        self.items.push(item);
    }

    /// Ends a scope, and hands over its items.
    fn drain_scope(&mut self) -> std::vec::Drain<'_, T> {
        self.items.drain(self.marks.pop().unwrap_or(0)..)
    }
}

impl<T> Deref for Log<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items
    }
}

impl<T> Scoped for Log<T> {
    fn push_scope(&mut self) {
        self.marks.push(self.items.len());
    }

    fn pop_scope(&mut self) {
        self.drain_scope();
    }
}

/// A map in which a key keeps its first value.
pub(crate) struct Map<K, V> {
    entries: OrderedMap<K, V>,
    marks: Vec<usize>,
}

pub(crate) type Set<K> = Map<K, ()>;

impl<K, V> Default for Map<K, V> {
    fn default() -> Self {
        Self { entries: OrderedMap::default(), marks: Vec::new() }
    }
}

impl<K: Hash + Eq, V> Map<K, V> {
    /// Returns whether the key is new.
    pub(crate) fn insert(&mut self, key: K, value: V) -> bool {
        let before = self.entries.len();
        self.entries.entry(key).or_insert(value);
        self.entries.len() > before
    }
}

impl<K: Hash + Eq> Set<K> {
    /// Returns whether the key is new.
    pub(crate) fn add(&mut self, key: K) -> bool {
        self.insert(key, ())
    }
}

impl<K, V> Deref for Map<K, V> {
    type Target = OrderedMap<K, V>;

    fn deref(&self) -> &Self::Target {
        &self.entries
    }
}

impl<K, V> Scoped for Map<K, V> {
    fn push_scope(&mut self) {
        self.marks.push(self.entries.len());
    }

    fn pop_scope(&mut self) {
        // Most maps belong to theories that the scope did not use.
        let mark = self.marks.pop().unwrap_or(0);
        if mark < self.entries.len() {
            self.entries.truncate(mark);
        }
    }
}

/// A value for some of the terms, in a flat array. Values can be replaced.
pub(crate) struct Table<V> {
    values: Vec<Option<V>>,
    replaced: Log<(TermId, Option<V>)>,
}

impl<V> Default for Table<V> {
    fn default() -> Self {
        Self { values: Vec::new(), replaced: Log::default() }
    }
}

impl<V: Copy> Table<V> {
    #[inline]
    pub(crate) fn get(&self, term: TermId) -> Option<V> {
        self.values.get(term.index()).copied().flatten()
    }

    pub(crate) fn set(&mut self, term: TermId, value: V) {
        if term.index() >= self.values.len() {
            self.values.resize(term.index() + 1, None);
        }
        let old = self.values[term.index()].replace(value);
        if !self.replaced.marks.is_empty() {
            self.replaced.push((term, old));
        }
    }
}

impl<V> Scoped for Table<V> {
    fn push_scope(&mut self) {
        self.replaced.push_scope();
    }

    fn pop_scope(&mut self) {
        for (term, old) in self.replaced.drain_scope().rev() {
            self.values[term.index()] = old;
        }
    }
}
