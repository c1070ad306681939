//! Symbolic lists: a length in unary, and cells that are numbered from the far end.
//!
//! Adding or removing the first element then moves no cell. So a conflict can be explained by lengths
//! alone, or by "this cell stays while the list is longer than that", whatever else happens.

use std::cell::OnceCell;
use std::rc::Rc;

use varsmt_theories::{Algebra, TermId};

use super::circuit::Circuit;
use super::value::{Data, Value};
use crate::sat::{Gates, Lit};

/// A cell takes about the memory of this many literals, even where it needs no gate.
const CELL_SIZE: u64 = 4;

#[derive(Debug)]
pub(super) struct List {
    /// The innermost constructor, which has no tail.
    end: Data,
    /// Each cell, with the literal that says that the list reaches it. That implies the one before.
    cells: Vec<(Lit, Data)>,
    head: OnceCell<Data>,
}

impl From<List> for Value {
    fn from(list: List) -> Self {
        Self::List(Rc::new(list))
    }
}

impl List {
    pub(super) fn empty(end: Data) -> Self {
        Self::new(end, Vec::new())
    }

    fn new(end: Data, cells: Vec<(Lit, Data)>) -> Self {
        Self { end, cells, head: OnceCell::new() }
    }

    fn has_at_least(&self, length: usize) -> Lit {
        match length.checked_sub(1) {
            None => Lit::TRUE,
            Some(index) => self.cells.get(index).map_or(Lit::FALSE, |&(reached, _)| reached),
        }
    }
}

impl Circuit {
    /// A list of any length up to that of `cells`.
    pub(super) fn any_prefix(&mut self, end: Data, cells: Vec<Data>) -> List {
        let cells = cells.into_iter().map(|cell| (self.input(), cell)).collect();
        self.ordered(end, cells)
    }

    /// Says that a list which reaches a cell reaches the one before.
    fn ordered(&mut self, end: Data, mut cells: Vec<(Lit, Data)>) -> List {
        self.size += CELL_SIZE * cells.len() as u64;
        while cells.pop_if(|(reached, _)| *reached == Lit::FALSE).is_some() {}
        for pair in cells.windows(2) {
            self.require(&[!pair[1].0, pair[0].0]);
        }
        List::new(end, cells)
    }

    /// The outermost constructor, with its fields but for the tail.
    pub(super) fn head<'a>(&mut self, list: &'a List) -> &'a Data {
        list.head.get_or_init(|| {
            let mut last_cells = Vec::new();
            for (index, (reached, cell)) in list.cells.iter().enumerate().rev() {
                // The innermost cell stands in where the list is empty.
                let reached = if index == 0 { Lit::TRUE } else { *reached };
                last_cells.push((self.and([reached, !list.has_at_least(index + 2)]), cell));
            }
            if last_cells.is_empty() {
                return list.end.clone();
            }
            last_cells.retain(|&(guard, _)| guard != Lit::FALSE);
            let first = self.select_data(&last_cells);
            let is_link = list.has_at_least(1);
            self.choose_data([(is_link, &first), (!is_link, &list.end)].into_iter())
        })
    }

    /// `list` without its first cell if `pop`, with one more if `push` says so, and otherwise the same.
    ///
    /// The two exclude each other. Popping an empty list leaves it empty.
    pub(super) fn step(&mut self, list: &List, pop: Lit, push: Option<(Lit, &Data)>) -> List {
        let pushes = push.map_or(Lit::FALSE, |(guard, _)| guard);
        let stays = self.and([!pop, !pushes]);
        let mut cells = Vec::new();
        for index in 0..list.cells.len() + usize::from(push.is_some()) {
            let [shorter, same, longer] = [0, 1, 2].map(|more| list.has_at_least(index + more));
            let reached = self.select(&[(pushes, shorter), (stays, same), (pop, longer)]);
            // Redundant, but they bound the length before the kind of step is known.
            self.require(&[!reached, shorter]);
            self.require(&[reached, !longer]);
            self.require(&[!reached, same, pushes]);
            self.require(&[reached, !same, pop]);
            let old = list.cells.get(index).map(|(reached, cell)| (*reached, cell));
            cells.push((reached, self.choose_data(old.into_iter().chain(push))));
        }
        self.ordered(list.end.clone(), cells)
    }

    pub(super) fn choose_list<'a>(
        &mut self,
        options: impl Iterator<Item = (Lit, &'a List)>,
    ) -> List {
        let options = self.complete(options);
        let end = self.choose_data(options.iter().map(|&(guard, list)| (guard, &list.end)));
        let longest = options.iter().map(|(_, list)| list.cells.len()).max().unwrap_or(0);
        let mut cells = Vec::new();
        for index in 0..longest {
            let lengths: Vec<_> = options
                .iter()
                .map(|&(guard, list)| (guard, list.has_at_least(index + 1)))
                .collect();
            let present = options
                .iter()
                .filter_map(|&(guard, list)| Some((guard, &list.cells.get(index)?.1)));
            cells.push((self.select(&lengths), self.choose_data(present)));
        }
        self.ordered(end, cells)
    }

    pub(super) fn equal_lists(&mut self, a: &List, b: &List) -> Lit {
        let mut conditions = vec![self.equal_data(&a.end, &b.end)];
        for length in 1..=a.cells.len().max(b.cells.len()) {
            conditions.push(self.iff(a.has_at_least(length), b.has_at_least(length)));
        }
        for ((reached, a), (_, b)) in a.cells.iter().zip(&b.cells) {
            let same = self.equal_data(a, b);
            conditions.push(self.or([!*reached, same]));
        }
        self.and(conditions)
    }

    pub(super) fn read_list(&self, algebra: &mut Algebra, list: &List) -> TermId {
        let end = self.read_data(algebra, &list.end, None);
        let cells = list.cells.iter().take_while(|&&(reached, _)| self.holds(reached));
        cells.fold(end, |tail, (_, cell)| self.read_data(algebra, cell, Some(tail)))
    }
}
