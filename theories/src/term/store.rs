//! The arenas behind terms, and the ways to read a term.
//!
//! A node's arguments and numbers are contiguous slices of two arenas, in order of creation.
//! The first few terms whose newest argument is some node are listed at that node, and only the others in the
//! table. So most new terms are sought in memory that was just in use.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use super::{Op, TermId};
use crate::{Algebra, Integer, OrderedMap, SortId, SymbolId};

#[derive(Clone, Copy, Debug)]
struct Node {
    op: Op,
    sort: SortId,
    hash: u32,
    first_argument: u32,
    arity: u32,
    first_number: u32,
    numbers: u32,
    /// The least id of a variable in it, free or bound, or `NO_VARIABLE`.
    oldest_variable: u32,
    /// Vacant places are `TermId::TRUE`, which has no argument, and come last.
    parents: [TermId; 2],
}

const NO_VARIABLE: u32 = u32::MAX;

#[derive(Debug)]
pub(crate) struct Store {
    nodes: Vec<Node>,
    arguments: Vec<TermId>,
    numbers: Vec<Integer>,
    table: HashTable<TermId>,
    names: OrderedMap<TermId, String>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StoreMark {
    nodes: usize,
    names: usize,
}

/// The table reads both ends of a hash.
fn widen(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Default for Store {
    fn default() -> Self {
        let mut store = Self {
            nodes: Vec::new(),
            arguments: Vec::new(),
            numbers: Vec::new(),
            table: HashTable::new(),
            names: OrderedMap::default(),
        };
        store.intern(Op::True, SortId::BOOL, &[], &[]);
        store.intern(Op::False, SortId::BOOL, &[], &[]);
        store.intern(Op::Integer, SortId::INT, &[], &[Integer::ZERO]);
        store.intern(Op::Integer, SortId::INT, &[], &[Integer::ONE]);
        store
    }
}

impl Store {
    #[inline]
    fn arguments(&self, node: &Node) -> &[TermId] {
        &self.arguments[node.first_argument as usize..][..node.arity as usize]
    }

    #[inline]
    fn numbers(&self, node: &Node) -> &[Integer] {
        &self.numbers[node.first_number as usize..][..node.numbers as usize]
    }

    pub(super) fn intern(
        &mut self,
        op: Op,
        sort: SortId,
        arguments: &[TermId],
        numbers: &[Integer],
    ) -> TermId {
        // The sort of these follows from their arguments, and may be named anew by a later declaration.
        let sort_is_derived = matches!(op, Op::Apply(_) | Op::Ite);
        let own_sort = if sort_is_derived { SortId::NONE } else { sort };
        let hash = FxBuildHasher.hash_one((op, own_sort, arguments, numbers)) as u32;
        let is_same = |term: &TermId| {
            let node = &self.nodes[term.index()];
            node.hash == hash
                && node.op == op
                && (node.sort == sort
                    || sort_is_derived && (node.sort == SortId::NONE) == (sort == SortId::NONE))
                && self.arguments(node) == arguments
                && self.numbers(node) == numbers
        };
        let term = TermId(self.nodes.len() as u32);
        let newest = arguments.iter().max().map(|newest| newest.index());
        let listed = newest.map_or(&[][..], |newest| &self.nodes[newest].parents);
        let vacancy = listed.iter().position(|&parent| parent == TermId::TRUE);
        let found =
            listed[..vacancy.unwrap_or(listed.len())].iter().find(|&parent| is_same(parent));
        let in_table = || self.table.find(widen(hash), is_same);
        if let Some(&term) = found.or_else(|| vacancy.is_none().then(in_table)?) {
            return term;
        }
        let inherited =
            arguments.iter().map(|argument| self.nodes[argument.index()].oldest_variable);
        let own = if matches!(op, Op::Variable(_)) { term.0 } else { NO_VARIABLE };
        let oldest_variable = inherited.fold(own, u32::min);
        self.nodes.push(Node {
            op,
            sort,
            hash,
            first_argument: self.arguments.len() as u32,
            arity: arguments.len() as u32,
            first_number: self.numbers.len() as u32,
            numbers: numbers.len() as u32,
            oldest_variable,
            parents: [TermId::TRUE; 2],
        });
        self.arguments.extend_from_slice(arguments);
        self.numbers.extend_from_slice(numbers);
        if let Some((newest, place)) = newest.zip(vacancy) {
            self.nodes[newest].parents[place] = term;
        } else {
            self.table
                .insert_unique(widen(hash), term, |term| widen(self.nodes[term.index()].hash));
        }
        term
    }

    pub(crate) fn mark(&self) -> StoreMark {
        StoreMark { nodes: self.nodes.len(), names: self.names.len() }
    }

    pub(crate) fn rollback(&mut self, mark: StoreMark) {
        let Some(&first) = self.nodes.get(mark.nodes) else { return };
        for index in (mark.nodes..self.nodes.len()).rev() {
            let (node, is_own) = (self.nodes[index], |term: &TermId| term.index() == index);
            let newest = self.arguments(&node).iter().max().map(|newest| newest.index());
            let mut listed = newest.map(|at| &mut self.nodes[at].parents).into_iter().flatten();
            if let Some(place) = listed.find(|parent| is_own(parent)) {
                *place = TermId::TRUE;
            } else if let Ok(entry) = self.table.find_entry(widen(node.hash), is_own) {
                entry.remove();
            }
        }
        self.nodes.truncate(mark.nodes);
        self.arguments.truncate(first.first_argument as usize);
        self.numbers.truncate(first.first_number as usize);
        self.names.truncate(mark.names);
    }
}

impl Algebra {
    /// One more than the greatest index of a term.
    pub fn term_count(&self) -> usize {
        self.store.nodes.len()
    }

    #[inline]
    pub fn op(&self, term: TermId) -> Op {
        self.store.nodes[term.index()].op
    }

    /// The least sort.
    #[inline]
    pub fn sort_of(&self, term: TermId) -> SortId {
        self.store.nodes[term.index()].sort
    }

    #[inline]
    pub fn arguments(&self, term: TermId) -> &[TermId] {
        self.store.arguments(&self.store.nodes[term.index()])
    }

    /// A copy of the arguments, to read while new terms are made.
    #[inline]
    pub fn copy_arguments(&self, term: TermId) -> SmallVec<[TermId; 4]> {
        SmallVec::from_slice(self.arguments(term))
    }

    /// The multiplicities of an associative application, or the coefficients of a sum. Otherwise empty.
    #[inline]
    pub fn multiplicities(&self, term: TermId) -> &[Integer] {
        self.store.numbers(&self.store.nodes[term.index()])
    }

    /// The arguments of an associative application or a sum, each with its multiplicity.
    pub fn summands(&self, term: TermId) -> Vec<(TermId, Integer)> {
        self.arguments(term)
            .iter()
            .copied()
            .zip(self.multiplicities(term).iter().cloned())
            .collect()
    }

    /// No variable occurs in it, free or bound.
    #[inline]
    pub fn is_ground(&self, term: TermId) -> bool {
        self.store.nodes[term.index()].oldest_variable == NO_VARIABLE
    }

    /// No variable in `term` is as old as `variable`.
    #[inline]
    pub(super) fn has_only_newer_variables(&self, term: TermId, variable: TermId) -> bool {
        self.store.nodes[term.index()].oldest_variable > variable.0
    }

    #[inline]
    pub fn is_variable(&self, term: TermId) -> bool {
        matches!(self.op(term), Op::Variable(_))
    }

    /// The user's symbol at the top, if there is one.
    #[inline]
    pub fn head(&self, term: TermId) -> Option<SymbolId> {
        match self.op(term) {
            Op::Apply(symbol) => Some(symbol),
            _ => None,
        }
    }

    pub fn as_integer(&self, term: TermId) -> Option<&Integer> {
        (self.op(term) == Op::Integer).then(|| &self.multiplicities(term)[0])
    }

    /// Makes a term exactly as given. For operators that have no canonical form of their own.
    pub fn make(&mut self, op: Op, sort: SortId, arguments: &[TermId]) -> TermId {
        self.store.intern(op, sort, arguments, &[])
    }

    /// A variable that occurs in no term yet. Its number is its own id.
    pub fn fresh_variable(&mut self, sort: SortId) -> TermId {
        self.make(Op::Variable(self.term_count() as u32), sort, &[])
    }

    /// A variable for a template, which all templates share. No fresh one has its number.
    pub fn placeholder(&mut self, number: usize, sort: SortId) -> TermId {
        self.make(Op::Variable(u32::MAX - number as u32), sort, &[])
    }

    pub(crate) fn fresh_variables(&mut self, sorts: &[SortId]) -> Vec<TermId> {
        sorts.iter().map(|&sort| self.fresh_variable(sort)).collect()
    }

    /// A fresh variable that prints as `name`.
    pub fn named_variable(&mut self, name: &str, sort: SortId) -> TermId {
        let variable = self.fresh_variable(sort);
        self.store.names.insert(variable, name.to_owned());
        variable
    }

    pub fn variable_name(&self, variable: TermId) -> Option<&str> {
        self.store.names.get(&variable).map(String::as_str)
    }

    pub fn fresh_skolem(&mut self, sort: SortId) -> TermId {
        self.make(Op::Skolem(self.term_count() as u32), sort, &[])
    }
}
