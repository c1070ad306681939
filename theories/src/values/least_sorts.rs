//! Which sorts are the least sort of some value. Rules can leave a sort only the values of its subsorts.

use itertools::Itertools;

use crate::{Algebra, OrderedSet, SortClass, SortId, SymbolId};

impl Algebra {
    /// Every sort that is the least one of a value of `root`, or of a part of one, and maybe more.
    ///
    /// By induction on the value: its arguments have sorts that are known, and it stands on those.
    pub fn least_sorts(&mut self, root: SortId) -> OrderedSet<SortId> {
        let (mut sorts, mut heads) = (OrderedSet::from_iter([root]), OrderedSet::default());
        let mut next = 0;
        while let Some(&sort) = sorts.get_index(next) {
            for head in self.signature.heads(sort).into_iter().filter(|&head| heads.insert(head)) {
                let ranks = self.signature.symbol(head).ranks.iter();
                sorts.extend(ranks.filter(|rank| rank.constructor).flat_map(|own| &own.arguments));
            }
            next += 1;
        }
        let mut least = sorts;
        least.retain(|&sort| self.signature.sort(sort).class != SortClass::Datatype);
        loop {
            let known = least.iter().copied().collect_vec();
            heads.iter().for_each(|&head| self.add_results(head, &known, &mut least));
            if least.len() == known.len() {
                return least;
            }
        }
    }

    fn add_results(&mut self, head: SymbolId, known: &[SortId], least: &mut OrderedSet<SortId>) {
        let declared = self.signature.symbol(head).clone();
        if !matches!(declared.arity(), 1 | 2) {
            let ranks = declared.ranks.iter().filter(|rank| rank.constructor);
            return least.extend(ranks.map(|rank| rank.result));
        }
        let lists = std::iter::repeat_n(known.iter().copied(), declared.arity());
        for tuple in lists.multi_cartesian_product() {
            let fitting = self.signature.fitting_ranks(head, &tuple).filter(|own| own.constructor);
            let result = fitting
                .map(|rank| rank.result)
                .reduce(|a, b| if self.signature.is_subsort(b, a) { b } else { a });
            // A stop only adds a sort here, and shows at the next tick.
            if let Some(result) = result.filter(|result| !least.contains(result))
                && self.rewrites_on(head, &tuple) != Ok(true)
            {
                least.insert(result);
            }
        }
    }
}
