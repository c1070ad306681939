//! What builds the values of a sort. Each answer takes in every rank of every constructor.

use itertools::Itertools;

use super::{Rank, Signature, SortClass, SortId, SymbolId};
use crate::OrderedSet;

impl Signature {
    /// Every constructor that can head a value of `sort`, in order of declaration.
    pub fn heads(&self, sort: SortId) -> Vec<SymbolId> {
        let mut heads: Vec<SymbolId> = self
            .sorts_within(sort)
            .flat_map(|s| self.sort(s).constructors.iter().copied())
            .collect();
        heads.sort_unstable();
        heads.dedup();
        heads
    }

    /// The ranks by which `symbol` constructs values of `sort`.
    pub fn constructor_ranks(&self, symbol: SymbolId, sort: SortId) -> impl Iterator<Item = &Rank> {
        let ranks = self.symbol(symbol).ranks.iter();
        ranks.filter(move |rank| rank.constructor && self.is_subsort(rank.result, sort))
    }

    /// Every constructor of `sort`, with each rank by which it builds values of it.
    pub fn constructions(&self, sort: SortId) -> impl Iterator<Item = (SymbolId, &Rank)> {
        let ranks = move |head| self.constructor_ranks(head, sort).map(move |rank| (head, rank));
        self.heads(sort).into_iter().flat_map(ranks)
    }

    /// The sorts of the immediate parts of a value: its fields, or an array's indices and elements.
    pub fn part_sorts(&self, sort: SortId) -> Vec<SortId> {
        match self.sort(sort).class {
            SortClass::Array { index, element } => vec![index, element],
            _ => self.constructions(sort).flat_map(|(_, rank)| &rank.arguments).copied().collect(),
        }
    }

    /// `from`, or the sort of a part at some depth of its values, is a target.
    pub fn reaches(&self, from: SortId, is_target: impl Fn(SortId) -> bool) -> bool {
        let (mut seen, mut pending) = (OrderedSet::from_iter([from]), vec![from]);
        while let Some(sort) = pending.pop() {
            if is_target(sort) {
                return true;
            }
            pending.extend(self.part_sorts(sort).into_iter().filter(|&part| seen.insert(part)));
        }
        false
    }

    /// So a model has a say in how many values `sort` has.
    pub fn has_uninterpreted_part(&self, sort: SortId) -> bool {
        self.reaches(sort, |part| self.sort(part).class == SortClass::Uninterpreted)
    }

    /// The constructors that can head a summand of a sum of `sort` under the associative `sum`.
    pub(crate) fn summand_heads(&self, sum: SymbolId, sort: SortId) -> Vec<SymbolId> {
        let mut sorts = OrderedSet::from_iter([sort]);
        let mut next = 0;
        while let Some(&whole) = sorts.get_index(next) {
            next += 1;
            sorts.extend(self.constructor_ranks(sum, whole).flat_map(|rank| &rank.arguments));
        }
        let heads = sorts.into_iter().flat_map(|part| self.heads(part));
        heads.filter(|&head| head != sum).unique().collect()
    }

    /// The connected component of the results of `symbol`. All its ranks agree on it.
    pub fn result_component(&self, symbol: SymbolId) -> SortId {
        self.symbol(symbol).ranks.first().map_or(SortId::NONE, |rank| self.component(rank.result))
    }
}
