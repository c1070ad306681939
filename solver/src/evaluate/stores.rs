//! Stores, in time that does not grow with the array where that can be helped.

use varsmt_theories::{Algebra, Op, SortClass, Stop, TermId};

use super::Model;
use super::terms::Evaluation;

impl Model {
    /// A run of stores at once.
    pub(super) fn stores(&mut self, algebra: &mut Algebra, mut array: TermId) -> Evaluation {
        let mut entries = Vec::new();
        while let (Op::Store, &[inner, index, element]) =
            (algebra.op(array), algebra.arguments(array))
            && !self.evaluated.contains_key(&array)
        {
            let Some(entry) = self.values(algebra, &[index, element])? else { return Ok(None) };
            entries.push((entry[0], entry[1]));
            array = inner;
        }
        entries.reverse();
        self.value(algebra, array)?.map(|array| self.updated(algebra, array, &entries)).transpose()
    }

    /// Of values. A later entry hides an earlier one.
    pub(super) fn updated(
        &mut self,
        algebra: &mut Algebra,
        array: TermId,
        entries: &[(TermId, TermId)],
    ) -> Result<TermId, Stop> {
        let sort = algebra.sort_of(array);
        // Over infinitely many indices the default stays, and an entry that is last in order goes on top.
        let (value, default) = if let Some(&default) = self.defaults.get(&array)
            && let (&[(index, element)], &[_, last, _]) = (entries, algebra.arguments(array))
            && last < index
        {
            (if element == default { array } else { algebra.store(array, index, element) }, default)
        } else {
            let (default, older) = algebra.array_entries(array);
            let value = algebra.array_value(sort, default, &[&older, entries].concat())?;
            match algebra.signature.sort(sort).class {
                SortClass::Array { index, .. } if index.is_numeric() => (value, default),
                _ => return Ok(value),
            }
        };
        self.defaults.insert(value, default);
        Ok(value)
    }
}
