//! Some ground constructor term of a sort, found from the ranks alone, without rewriting.

use super::{Op, TermId};
use crate::{Algebra, Integer, OrderedMap, OrderedSet, SortClass, SortId};

impl Algebra {
    /// A shallow one, which need not be in normal form. `None` if the sort has no value.
    pub(crate) fn ground_term(&mut self, sort: SortId) -> Option<TermId> {
        let mut sorts = OrderedSet::from_iter([sort]);
        let mut next = 0;
        while let Some(&whole) = sorts.get_index(next) {
            next += 1;
            sorts.extend(self.signature.part_sorts(whole));
        }
        let mut found = OrderedMap::default();
        while !found.contains_key(&sort) {
            let open = sorts.iter().filter(|&part| !found.contains_key(part));
            let built: Vec<_> =
                open.filter_map(|&part| Some((part, self.build_from(part, &found)?))).collect();
            if built.is_empty() {
                return None;
            }
            found.extend(built);
        }
        Some(found[&sort])
    }

    fn build_from(&mut self, sort: SortId, found: &OrderedMap<SortId, TermId>) -> Option<TermId> {
        Some(match self.signature.sort(sort).class {
            SortClass::Bool => TermId::FALSE,
            SortClass::Int | SortClass::Real => self.zero(sort),
            SortClass::BitVector(width) => self.bv_literal(&Integer::ZERO, width),
            SortClass::Uninterpreted => self.make(Op::Element(0), sort, &[]),
            SortClass::Array { element, .. } => {
                self.make(Op::ConstArray, sort, &[*found.get(&element)?])
            }
            SortClass::Datatype => {
                let (head, arguments) =
                    self.signature.constructions(sort).find_map(|(head, rank)| {
                        let arguments =
                            rank.arguments.iter().map(|field| found.get(field).copied());
                        Some((head, arguments.collect::<Option<Vec<_>>>()?))
                    })?;
                self.apply(head, &arguments)
            }
        })
    }
}
