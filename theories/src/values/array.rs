//! Array values in canonical form.

use std::collections::BTreeMap;

use crate::{Algebra, Op, SortClass, SortId, Stop, TermId};

impl Algebra {
    /// The array that holds `default` outside `entries`, where a later entry hides an earlier one.
    ///
    /// The result is `Store`s in order of index over a `ConstArray` of the commonest element, so
    /// equal arrays have equal ids.
    pub fn array_value(
        &mut self,
        sort: SortId,
        mut default: TermId,
        entries: &[(TermId, TermId)],
    ) -> Result<TermId, Stop> {
        self.budget.spend(entries.len() as u64)?;
        let mut table: BTreeMap<TermId, TermId> = entries.iter().copied().collect();
        table.retain(|_, element| *element != default);
        // The default is the commonest element unless the entries fill half of the array.
        if let SortClass::Array { index, .. } = self.signature.sort(sort).class
            && !table.is_empty()
            && self.nth_value(index, 2 * table.len())?.is_none()
        {
            let mut position = 0;
            while let Some(value) = self.nth_value(index, position)? {
                table.entry(value).or_insert(default);
                position += 1;
            }
            default = commonest(table.values().copied()).unwrap_or(default);
            table.retain(|_, element| *element != default);
        }
        let constant = self.make(Op::ConstArray, sort, &[default]);
        Ok(table.into_iter().fold(constant, |array, (at, element)| self.store(array, at, element)))
    }

    /// The default and the entries of an array value, innermost first.
    pub fn array_entries(&self, mut array: TermId) -> (TermId, Vec<(TermId, TermId)>) {
        let mut entries = Vec::new();
        while let (Op::Store, &[inner, at, element]) = (self.op(array), self.arguments(array)) {
            entries.push((at, element));
            array = inner;
        }
        entries.reverse();
        (self.arguments(array)[0], entries)
    }
}

/// A tie goes to the greater id.
fn commonest(elements: impl Iterator<Item = TermId>) -> Option<TermId> {
    let mut counts = BTreeMap::new();
    for element in elements {
        *counts.entry(element).or_insert(0_usize) += 1;
    }
    counts.into_iter().max_by_key(|&(element, count)| (count, element)).map(|entry| entry.0)
}
