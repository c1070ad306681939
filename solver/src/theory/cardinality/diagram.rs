//! A Venn diagram of the elements that no slot names: an unknown for each row of each table.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashSet;
use varsmt_theories::{Algebra, Integer, OrderedSet, SortId, Stop, SymbolId, TermId};

use super::tables::{Row, Table, Wire};
use crate::evaluate::{Model, counts};
use crate::search::{Computed, Context};

pub(super) struct Diagram {
    pub(super) symbol: SymbolId,
    /// A wire is true of the elements of any of its terms.
    pub(super) wires: Vec<Vec<TermId>>,
    pub(super) slots: Vec<TermId>,
    pub(super) tables: Vec<Table>,
    /// By table and row.
    pub(super) regions: Vec<Vec<TermId>>,
}

/// So many elements, of which just these wires are true.
pub(super) struct Block {
    pub(super) size: usize,
    pub(super) wires: BTreeSet<Wire>,
}

impl Diagram {
    pub(super) fn new(
        algebra: &mut Algebra,
        symbol: SymbolId,
        wires: Vec<Vec<TermId>>,
        slots: Vec<TermId>,
        tables: Vec<Table>,
    ) -> Arc<Self> {
        let regions = tables
            .iter()
            .map(|table| table.rows.iter().map(|_| algebra.fresh_skolem(SortId::INT)).collect());
        Arc::new(Self { symbol, regions: regions.collect(), wires, slots, tables })
    }

    fn rows(&self, table: usize) -> impl Iterator<Item = (Row, TermId)> {
        self.tables[table].rows.iter().copied().zip(self.regions[table].iter().copied())
    }

    /// The regions are natural numbers, and neighbouring tables agree.
    pub(super) fn laws(&self, cx: &mut Context) -> Result<Vec<TermId>, Stop> {
        let mut laws: Vec<_> =
            self.regions.iter().flatten().map(|&region| cx.at_most(TermId::ZERO, region)).collect();
        for (own, table) in self.tables.iter().enumerate() {
            let Some((parent, shared)) = table.parent else { continue };
            let mut sums: BTreeMap<Row, Vec<(TermId, Integer)>> = BTreeMap::new();
            for (side, sign) in [(own, Integer::ONE), (parent, Integer::MINUS_ONE)] {
                for (row, region) in self.rows(side) {
                    let common = self.tables[side].project(row, &table.wires[..shared]);
                    sums.entry(common).or_default().push((region, sign.clone()));
                }
            }
            for (_, summands) in sums.into_iter().filter(|(common, _)| *common != 0) {
                let difference = cx.sum(summands);
                laws.extend([
                    cx.at_most(difference, TermId::ZERO),
                    cx.at_most(TermId::ZERO, difference),
                ]);
            }
        }
        Ok(laws)
    }

    /// How many elements `wire` is true of.
    pub(super) fn size(&self, algebra: &mut Algebra, wire: Wire) -> TermId {
        let tables =
            (0..self.tables.len()).filter(|&table| self.tables[table].wires.contains(&wire));
        let Some(table) = tables.min_by_key(|&table| self.regions[table].len()) else {
            return TermId::ZERO;
        };
        let rows = self.rows(table).filter(|&(row, _)| self.tables[table].value(row, wire));
        algebra.sum(rows.map(|(_, region)| (region, Integer::ONE)))
    }

    /// Matches up the tables' elements. `size` gives the regions values that obey the laws.
    pub(super) fn blocks(&self, size: impl Fn(TermId) -> usize) -> Vec<Block> {
        let mut blocks: Vec<Block> = Vec::new();
        for (own, table) in self.tables.iter().enumerate() {
            let shared = &table.wires[..table.parent.map_or(0, |(_, shared)| shared)];
            let mut waiting: BTreeMap<Row, Vec<usize>> = BTreeMap::new();
            for (position, block) in blocks.iter().enumerate() {
                let bits =
                    (0..).zip(shared).map(|(at, wire)| Row::from(block.wires.contains(wire)) << at);
                waiting.entry(bits.sum()).or_default().push(position);
            }
            waiting.remove(&0);
            for (row, region) in self.rows(own) {
                let on = || table.wires.iter().copied().filter(|&wire| table.value(row, wire));
                let (mut left, mut none) = (size(region), Vec::new());
                let like = waiting.get_mut(&table.project(row, shared)).unwrap_or(&mut none);
                while left > 0 {
                    let mut part = Block { size: left, wires: on().collect() };
                    if let Some(&position) = like.last() {
                        let block = &mut blocks[position];
                        part.size = left.min(block.size);
                        part.wires.extend(&block.wires);
                        block.size -= part.size;
                        like.truncate(like.len() - usize::from(block.size == 0));
                    }
                    left -= part.size;
                    blocks.push(part);
                }
            }
            blocks.retain(|block| block.size > 0);
        }
        blocks
    }

    /// The true sizes of the regions, for the audit.
    pub(super) fn count(&self, algebra: &mut Algebra, model: &mut Model) -> Computed {
        let Some(named) = model.values(algebra, &self.slots)? else { return Ok(None) };
        let mut members: Vec<FxHashSet<TermId>> = Vec::new();
        let mut all = OrderedSet::default();
        for terms in &self.wires {
            let Some(values) = model.values(algebra, terms)? else { return Ok(None) };
            let mut own = FxHashSet::default();
            for value in values {
                let elements = counts(algebra, self.symbol, value)?.into_keys();
                own.extend(elements.filter(|element| !named.contains(element)));
            }
            all.extend(own.iter().copied());
            members.push(own);
        }
        let mut values = Vec::new();
        for (own, table) in self.tables.iter().enumerate() {
            for (row, region) in self.rows(own) {
                let fits = |element: &&TermId| {
                    table.wires.iter().all(|&w| members[w].contains(element) == table.value(row, w))
                };
                let size = all.iter().filter(fits).count() as i64;
                values.push((region, algebra.integer(size.into())));
            }
        }
        Ok(Some(values))
    }
}
