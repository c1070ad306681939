//! More values from one that is known, where rules leave them too far apart for a listing to meet.

use crate::{Algebra, Op, SortId, Stop, Substitution, TermId};

impl Algebra {
    /// The values of `sort` that are `value` with one more copy of a summand.
    pub(super) fn repetitions(&mut self, value: TermId, sort: SortId) -> Result<Vec<TermId>, Stop> {
        let mut found = Vec::new();
        // A change inside a store can leave its array not canonical.
        if self.contains(value, |part| self.op(part) == Op::Store) {
            return Ok(found);
        }
        for sum in self.subterms(&[value]) {
            self.budget.tick()?;
            let Some(head) = self.head(sum).filter(|_| self.axioms_of(sum).associative) else {
                continue;
            };
            let longer = self.apply(head, &[sum, self.arguments(sum)[0]]);
            let term = self.replace_subterms(value, &mut Substitution::from_iter([(sum, longer)]));
            if self.signature.is_subsort(self.sort_of(term), sort)
                && self.head(term) == self.head(value)
                && self.is_value(term)
                && self.is_normal(term)?
            {
                found.push(term);
            }
        }
        Ok(found)
    }
}
