//! The meanings of the names of functions. Overloads are found by a sort that they mention.

use itertools::Itertools;
use smallvec::SmallVec;
use varsmt_theories::{OrderedMap, Signature, SortId};

use super::Function;

/// Positions in `Functions::entries`, in order.
type Positions = SmallVec<[usize; 1]>;

#[derive(Debug, Default)]
pub(super) struct Functions {
    names: OrderedMap<String, Positions>,
    entries: Vec<Entry>,
    /// For the position of a name and a sort, the meanings whose ranks have that sort, or that are
    /// parametric if it is `NONE`. The first meaning of a name is left out, so most names cost nothing.
    overloads: OrderedMap<(usize, SortId), Positions>,
}

#[derive(Debug)]
struct Entry {
    /// Its place in `names`.
    name: usize,
    /// Its places in `overloads`.
    listings: SmallVec<[usize; 2]>,
    function: Function,
}

impl Functions {
    pub(super) fn len(&self) -> usize {
        self.entries.len()
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.names.contains_key(name)
    }

    /// In order of declaration.
    pub(super) fn all(&self) -> impl Iterator<Item = (&str, &Function)> {
        let name = |entry: &Entry| Some(self.names.get_index(entry.name)?.0.as_str());
        self.entries.iter().filter_map(move |entry| Some((name(entry)?, &entry.function)))
    }

    pub(super) fn bind(&mut self, signature: &Signature, name: &str, function: Function) {
        let (position, meanings) = (self.entries.len(), self.names.entry(name.to_owned()));
        let name = meanings.index();
        let meanings = meanings.or_default();
        meanings.push(position);
        // The other ranks of a symbol differ from its first only in sorts that are ordered.
        let sorts = match &function {
            _ if meanings.len() == 1 => Vec::new(),
            Function::Generic(_) => vec![SortId::NONE],
            Function::Plain(callable) => {
                let rank = &callable.ranks(signature)[0];
                rank.arguments.iter().copied().chain([rank.result]).unique().collect()
            }
        };
        let list = |sort| {
            let listing = self.overloads.entry((name, sort));
            let place = listing.index();
            listing.or_default().push(position);
            place
        };
        let listings = sorts.into_iter().map(list).collect();
        self.entries.push(Entry { name, listings, function });
    }

    pub(super) fn truncate(&mut self, length: usize) {
        for entry in self.entries.drain(length..).rev() {
            for place in entry.listings.into_iter().rev() {
                withdraw(&mut self.overloads, place);
            }
            withdraw(&mut self.names, entry.name);
        }
    }

    /// The meanings that `name` had at `horizon`, newest first.
    #[inline]
    pub(super) fn meanings(&self, name: &str, horizon: usize) -> impl Iterator<Item = &Function> {
        let positions = self.names.get(name).into_iter().flatten().rev();
        positions.filter(move |&&at| at < horizon).map(|&at| &self.entries[at].function)
    }

    /// The same, less some whose ranks lack one of `sorts`. No sort is above or below those.
    #[inline]
    pub(super) fn meanings_over(
        &self,
        name: &str,
        horizon: usize,
        sorts: impl Iterator<Item = SortId>,
    ) -> SmallVec<[Function; 2]> {
        let Some((name, _, all)) = self.names.get_full(name) else { return SmallVec::new() };
        let listed = |sort| self.overloads.get(&(name, sort)).map_or(&[][..], |own| own);
        let fewest = (all.len() > 1).then(|| sorts.map(listed).min_by_key(|own| own.len()));
        let (some, generic) = match fewest.flatten() {
            Some(some) => (some, listed(SortId::NONE)),
            None => (&all[1..], &[][..]),
        };
        let positions = some.iter().rev().merge_by(generic.iter().rev(), |a, b| a > b);
        let visible = positions.chain(&all[..1]).filter(|&&at| at < horizon);
        visible.map(|&at| self.entries[at].function.clone()).collect()
    }
}

/// Takes back the newest entry. A key that it leaves empty is the newest too.
fn withdraw<K>(map: &mut OrderedMap<K, Positions>, place: usize) {
    map[place].pop();
    if map[place].is_empty() {
        map.truncate(place);
    }
}
