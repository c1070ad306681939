//! Order-sorted signatures that can be rolled back.
//!
//! Sorts and symbols live in arenas. A change to an existing one first saves it in a log, so a
//! rollback truncates the arenas and replays the log backwards.

mod constructors;
mod sort;
mod symbol;

use std::sync::Arc;

pub use sort::{Sort, SortClass, SortId};
pub use symbol::{Axioms, Guarded, NegativePattern, Rank, Rule, Symbol, SymbolId, SymbolKind};

use crate::OrderedMap;

#[derive(Debug)]
pub struct Signature {
    sorts: Vec<Arc<Sort>>,
    symbols: Vec<Arc<Symbol>>,
    arrays: OrderedMap<(SortId, SortId), SortId>,
    bit_vectors: OrderedMap<u32, SortId>,
    opaque: OrderedMap<String, SortId>,
    joins: OrderedMap<(SortId, SortId), SortId>,
    saved: Vec<Saved>,
    /// Sorts from here on are newer than every mark, so a change to them needs no saving.
    marked_sorts: usize,
    /// The oldest symbol that was added or changed since the memos last looked.
    pub(crate) oldest_changed: Option<SymbolId>,
}

#[derive(Debug)]
enum Saved {
    Sort(SortId, Arc<Sort>),
    Symbol(SymbolId, Arc<Symbol>),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct SignatureMark {
    sorts: usize,
    symbols: usize,
    arrays: usize,
    bit_vectors: usize,
    opaque: usize,
    joins: usize,
    saved: usize,
}

impl Default for Signature {
    fn default() -> Self {
        let mut signature = Self {
            sorts: Vec::new(),
            symbols: Vec::new(),
            arrays: OrderedMap::default(),
            bit_vectors: OrderedMap::default(),
            opaque: OrderedMap::default(),
            joins: OrderedMap::default(),
            saved: Vec::new(),
            marked_sorts: 0,
            oldest_changed: None,
        };
        signature.add_sort("Bool", Vec::new(), SortClass::Bool);
        signature.add_sort("Int", Vec::new(), SortClass::Int);
        signature.add_sort("?", Vec::new(), SortClass::Uninterpreted);
        signature.add_sort("Real", Vec::new(), SortClass::Real);
        signature
    }
}

impl Signature {
    /// Clone the handle to keep reading while the algebra changes.
    pub fn sort(&self, sort: SortId) -> &Arc<Sort> {
        &self.sorts[sort.index()]
    }

    /// Clone the handle to keep reading while the algebra changes.
    pub fn symbol(&self, symbol: SymbolId) -> &Arc<Symbol> {
        &self.symbols[symbol.index()]
    }

    pub fn sorts(&self) -> impl DoubleEndedIterator<Item = SortId> + ExactSizeIterator + use<> {
        (0..self.sorts.len() as u32).map(SortId)
    }

    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = SymbolId> + ExactSizeIterator + use<> {
        (0..self.symbols.len() as u32).map(SymbolId)
    }

    pub fn add_sort(&mut self, name: &str, parameters: Vec<SortId>, class: SortClass) -> SortId {
        let id = SortId(self.sorts.len() as u32);
        self.sorts.push(Arc::new(Sort {
            name: name.to_owned(),
            parameters,
            class,
            subsorts: Vec::new(),
            constructors: Vec::new(),
            numerals: None,
            component: id,
        }));
        id
    }

    pub fn array_sort(&mut self, index: SortId, element: SortId) -> SortId {
        if let Some(&sort) = self.arrays.get(&(index, element)) {
            return sort;
        }
        let sort =
            self.add_sort("Array", vec![index, element], SortClass::Array { index, element });
        self.arrays.insert((index, element), sort);
        sort
    }

    /// A sort of a theory that we lack. It is read as uninterpreted, which keeps `unsat` right, but not `sat`.
    pub fn opaque_sort(&mut self, name: &str) -> SortId {
        if let Some(&sort) = self.opaque.get(name) {
            return sort;
        }
        let sort = self.add_sort(name, Vec::new(), SortClass::Uninterpreted);
        self.opaque.insert(name.to_owned(), sort);
        sort
    }

    /// One that the values of `sort` can have a part of.
    pub fn opaque_part(&self, sort: SortId) -> Option<SortId> {
        self.opaque.values().copied().find(|&opaque| self.reaches(sort, |part| part == opaque))
    }

    pub fn has_opaque_sorts(&self) -> bool {
        !self.opaque.is_empty()
    }

    pub fn bit_vector_sort(&mut self, width: u32) -> SortId {
        if let Some(&sort) = self.bit_vectors.get(&width) {
            return sort;
        }
        let sort = self.add_sort("BitVec", Vec::new(), SortClass::BitVector(width));
        self.bit_vectors.insert(width, sort);
        sort
    }

    pub fn has_bit_vectors(&self) -> bool {
        !self.bit_vectors.is_empty()
    }

    /// Puts `lower` below `upper`. Returns false, and changes nothing, if that would close a cycle.
    #[must_use]
    pub fn add_subsort(&mut self, lower: SortId, upper: SortId) -> bool {
        if self.is_subsort(upper, lower) {
            return false;
        }
        let added: Vec<SortId> = self.sorts_within(lower).collect();
        let components = [self.component(lower), self.component(upper)];
        let oldest = components[0].min(components[1]);
        for sort in self.sorts() {
            if self.is_subsort(upper, sort) {
                let subsorts = &mut self.sort_mut(sort).subsorts;
                subsorts.extend(&added);
                subsorts.sort_unstable();
                subsorts.dedup();
            }
            if self.component(sort) != oldest && components.contains(&self.component(sort)) {
                self.sort_mut(sort).component = oldest;
            }
        }
        self.keep_unions_least();
        true
    }

    /// Puts each union that `join` made below every sort that has come to hold both its parts.
    fn keep_unions_least(&mut self) {
        for ((a, b), union) in self.joins.clone() {
            for sort in self.sorts() {
                if self.is_subsort(a, sort)
                    && self.is_subsort(b, sort)
                    && !self.is_subsort(union, sort)
                {
                    let acyclic = self.add_subsort(union, sort);
                    debug_assert!(acyclic);
                }
            }
        }
    }

    pub fn add_symbol(&mut self, symbol: Symbol) -> SymbolId {
        let id = SymbolId(self.symbols.len() as u32);
        for rank in symbol.ranks.iter().filter(|rank| rank.constructor) {
            if self.sort(rank.result).constructors.last() != Some(&id) {
                self.sort_mut(rank.result).constructors.push(id);
            }
        }
        self.symbols.push(Arc::new(symbol));
        note_change(&mut self.oldest_changed, id);
        id
    }

    /// Overloads `symbol` within its connected components. Returns the new rank's position.
    pub fn add_rank(&mut self, symbol: SymbolId, rank: Rank) -> usize {
        if rank.constructor && !self.sort(rank.result).constructors.contains(&symbol) {
            self.sort_mut(rank.result).constructors.push(symbol);
        }
        let ranks = &mut self.symbol_mut(symbol).ranks;
        ranks.push(rank);
        ranks.len() - 1
    }

    pub fn sort_mut(&mut self, sort: SortId) -> &mut Sort {
        if sort.index() < self.marked_sorts {
            self.saved.push(Saved::Sort(sort, self.sorts[sort.index()].clone()));
        }
        Arc::make_mut(&mut self.sorts[sort.index()])
    }

    pub fn symbol_mut(&mut self, symbol: SymbolId) -> &mut Symbol {
        note_change(&mut self.oldest_changed, symbol);
        self.saved.push(Saved::Symbol(symbol, self.symbols[symbol.index()].clone()));
        Arc::make_mut(&mut self.symbols[symbol.index()])
    }

    /// Has the memos forget all that may depend on `symbol`.
    pub(crate) fn touch(&mut self, symbol: SymbolId) {
        note_change(&mut self.oldest_changed, symbol);
    }

    /// Reflexive and transitive.
    #[inline]
    pub fn is_subsort(&self, lower: SortId, upper: SortId) -> bool {
        lower == upper || self.sort(upper).subsorts.contains(&lower)
    }

    /// `sort` and all its subsorts.
    pub fn sorts_within(&self, sort: SortId) -> impl Iterator<Item = SortId> + '_ {
        self.sort(sort).subsorts.iter().copied().chain([sort])
    }

    /// Names the connected component by its oldest sort. A later declaration can merge components.
    pub fn component(&self, sort: SortId) -> SortId {
        self.sort(sort).component
    }

    /// The maximal sorts that lie below both.
    pub fn meets(&self, a: SortId, b: SortId) -> Vec<SortId> {
        self.maximal(self.sorts_within(a).filter(|&s| self.is_subsort(s, b)))
    }

    /// The least sort above two of one component. Where the user declared none, it is their union.
    pub fn join(&mut self, a: SortId, b: SortId) -> SortId {
        if self.is_subsort(a, b) {
            return b;
        }
        if self.is_subsort(b, a) {
            return a;
        }
        let key = (a.min(b), a.max(b));
        if let Some(&union) = self.joins.get(&key) {
            return union;
        }
        let above: Vec<SortId> =
            self.sorts().filter(|&s| self.is_subsort(a, s) && self.is_subsort(b, s)).collect();
        if let Some(&least) = above.iter().find(|&&s| above.iter().all(|&t| self.is_subsort(s, t)))
        {
            return least;
        }
        let name = format!("{} or {}", self.sort(a).name, self.sort(b).name);
        let union = self.add_sort(&name, Vec::new(), SortClass::Datatype);
        for (lower, upper) in
            [(a, union), (b, union)].into_iter().chain(above.iter().map(|&s| (union, s)))
        {
            let acyclic = self.add_subsort(lower, upper);
            debug_assert!(acyclic);
        }
        self.joins.insert(key, union);
        union
    }

    /// The ranks of `symbol` that accept arguments of these sorts.
    pub fn fitting_ranks<'a>(
        &'a self,
        symbol: SymbolId,
        arguments: &'a [SortId],
    ) -> impl Iterator<Item = &'a Rank> {
        let symbol = self.symbol(symbol);
        symbol.ranks.iter().filter(move |rank| {
            let fits = |(&given, &wanted): (&SortId, &SortId)| self.is_subsort(given, wanted);
            rank.arguments.len() == arguments.len()
                && (arguments.iter().zip(&rank.arguments).all(fits)
                    || symbol.axioms.commutative
                        && arguments.iter().rev().zip(&rank.arguments).all(fits))
        })
    }

    /// The least sort of an application, or `SortId::NONE` if no rank fits.
    pub fn result_sort(&self, symbol: SymbolId, arguments: &[SortId]) -> SortId {
        self.fitting_ranks(symbol, arguments)
            .map(|rank| rank.result)
            .reduce(|least, sort| if self.is_subsort(sort, least) { sort } else { least })
            .unwrap_or(SortId::NONE)
    }

    /// Changes when a sort is added, or a sort or symbol is changed, and returns with a rollback.
    pub fn revision(&self) -> (usize, usize) {
        (self.sorts.len(), self.saved.len())
    }

    pub(crate) fn mark(&mut self) -> SignatureMark {
        self.marked_sorts = self.sorts.len();
        SignatureMark {
            sorts: self.sorts.len(),
            symbols: self.symbols.len(),
            arrays: self.arrays.len(),
            bit_vectors: self.bit_vectors.len(),
            opaque: self.opaque.len(),
            joins: self.joins.len(),
            saved: self.saved.len(),
        }
    }

    pub(crate) fn rollback(&mut self, mark: SignatureMark) {
        for saved in self.saved.drain(mark.saved..).rev() {
            match saved {
                Saved::Sort(id, sort) => self.sorts[id.index()] = sort,
                Saved::Symbol(id, symbol) => {
                    note_change(&mut self.oldest_changed, id);
                    self.symbols[id.index()] = symbol;
                }
            }
        }
        self.sorts.truncate(mark.sorts);
        self.marked_sorts = mark.sorts;
        self.symbols.truncate(mark.symbols);
        self.arrays.truncate(mark.arrays);
        self.bit_vectors.truncate(mark.bit_vectors);
        self.opaque.truncate(mark.opaque);
        self.joins.truncate(mark.joins);
    }
}

fn note_change(oldest: &mut Option<SymbolId>, symbol: SymbolId) {
    *oldest = Some(oldest.map_or(symbol, |oldest| oldest.min(symbol)));
}
