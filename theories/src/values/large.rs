//! Whether a sort is large in every model, where an uninterpreted sort may have a single value.
//!
//! `cardinality` reads uninterpreted sorts as infinite. Its answer holds in every model if it is
//! finite, since no value can then have a part that could be exchanged for infinitely many others,
//! or if no uninterpreted sort occurs in the values at all. Otherwise the values without an element
//! or a store count, and embeddings: every sort has a value, so a plain constructor embeds each of its
//! fields, and constant arrays embed their elements.
//! A sort is as large as any that it embeds, and infinite if it embeds itself.

use rustc_hash::FxHashMap;

use super::cardinality::LISTING_STEPS;
use crate::{Algebra, Cardinality, Integer, Op, SortClass, SortId, Stop, deep};

/// Where values cannot be counted, up to so many are listed.
const MOST_LISTED: usize = 1024;
const TRIES_PER_VALUE: usize = 4;

impl Algebra {
    /// `sort` has more than `count` values, whatever the uninterpreted sorts are. False if in doubt.
    pub fn surely_exceeds(&mut self, sort: SortId, count: &Integer) -> Result<bool, Stop> {
        self.embeds_more(sort, count, &mut FxHashMap::default())
    }

    /// `visited` has `true` for the sorts that embed `sort`, and `false` for those found wanting.
    fn embeds_more(
        &mut self,
        sort: SortId,
        count: &Integer,
        visited: &mut FxHashMap<SortId, bool>,
    ) -> Result<bool, Stop> {
        if let Some(&embeds_itself) = visited.get(&sort) {
            return Ok(embeds_itself);
        }
        self.budget.tick()?;
        match self.cardinality(sort)? {
            Cardinality::Finite(size) => return Ok(size > *count),
            Cardinality::Infinite if !self.signature.has_uninterpreted_part(sort) => {
                return Ok(true);
            }
            _ if self.lists_more(sort, count)? => return Ok(true),
            _ => {}
        }
        visited.insert(sort, true);
        for inner in self.plainly_embedded(sort) {
            if deep(|| self.embeds_more(inner, count, visited))? {
                return Ok(true);
            }
        }
        visited.insert(sort, false);
        Ok(false)
    }

    fn plainly_embedded(&self, sort: SortId) -> Vec<SortId> {
        if let SortClass::Array { element, .. } = self.signature.sort(sort).class {
            return vec![element];
        }
        let plain = self.signature.constructions(sort).filter(|&(head, _)| self.is_plain(head));
        plain.flat_map(|(_, rank)| &rank.arguments).copied().collect()
    }

    fn lists_more(&mut self, sort: SortId, count: &Integer) -> Result<bool, Stop> {
        let Some(count) = count.to_usize().filter(|&n| n <= MOST_LISTED) else { return Ok(false) };
        let may_shrink = self.signature.has_uninterpreted_part(sort);
        let listed = self.bounded(LISTING_STEPS, |own| {
            let mut apart = 0;
            for index in 0..TRIES_PER_VALUE * (count + 1) {
                let Some(value) = own.nth_value(sort, index)? else { break };
                let may_merge = |part| matches!(own.op(part), Op::Element(_) | Op::Store);
                apart += usize::from(!may_shrink || !own.contains(value, may_merge));
                if apart > count {
                    return Ok(true);
                }
            }
            Ok(false)
        })?;
        Ok(listed == Some(true))
    }
}
