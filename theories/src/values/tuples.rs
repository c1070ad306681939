//! Every tuple of positions in lists that grow, each once.

use smallvec::SmallVec;

pub(crate) type Tuple = SmallVec<[usize; 4]>;

/// When one list grows, the new tuples form a slab: those that hold the list's new position.
#[derive(Debug)]
pub(crate) struct Tuples {
    lengths: Tuple,
    /// The list that grew last.
    newest: usize,
    current: Option<Tuple>,
}

impl Tuples {
    pub(crate) fn new(lists: usize) -> Self {
        let current = (lists == 0).then(Tuple::new);
        Self { lengths: Tuple::from_elem(0, lists), newest: 0, current }
    }

    pub(crate) fn length(&self, list: usize) -> usize {
        self.lengths[list]
    }

    /// All lists, starting after the one that grew last, so that they grow evenly.
    pub(crate) fn in_turn(&self) -> impl Iterator<Item = usize> + use<> {
        (self.newest + 1..self.lengths.len()).chain(0..self.lengths.len().min(self.newest + 1))
    }

    /// `None` once the slab is used up.
    pub(crate) fn current(&self) -> Option<&Tuple> {
        self.current.as_ref()
    }

    /// Takes in one more position of `list`. The last slab must be used up.
    pub(crate) fn grow(&mut self, list: usize) {
        debug_assert!(self.current.is_none());
        self.lengths[list] += 1;
        self.newest = list;
        if !self.lengths.contains(&0) {
            let mut first = Tuple::from_elem(0, self.lengths.len());
            first[list] = self.lengths[list] - 1;
            self.current = Some(first);
        }
    }

    pub(crate) fn advance(&mut self) {
        let Some(tuple) = &mut self.current else { return };
        for list in (0..tuple.len()).filter(|&list| list != self.newest) {
            tuple[list] += 1;
            if tuple[list] < self.lengths[list] {
                return;
            }
            tuple[list] = 0;
        }
        self.current = None;
    }
}
