//! All shortest paths, kept as in Floyd and Warshall's algorithm, to find every atom that they imply.
//!
//! A matrix pays only in a long search with many atoms over few nodes, such as scheduling. So it is
//! built after many backtracks, and dropped if it finds too little for its work.

use varsmt_theories::Integer;

use super::{Edge, Node, ZERO, node, nodes};
use crate::sat::{Lit, Sat};
use crate::theory::arithmetic::linear::bounds::Side;
use crate::theory::arithmetic::linear::forms::Forms;
use crate::theory::arithmetic::linear::{Arith, ArithVar};

const MOST_NODES: usize = 1000;
const LEAST_VARIABLES_PER_NODE: usize = 4;
const FIRST_WAIT: u64 = 64;
/// The cell visits that an implied atom pays for, and how far the matrix may be in debt or in credit.
const VISITS_PER_ATOM: i64 = 1500;
const DEBT_LIMIT: i64 = 1 << 24;
const MOST_CHANGES: usize = 1 << 22;
/// No path is this long, and twice it is still a machine word.
const FAR: i64 = 1 << 61;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Cell {
    distance: i64,
    /// The newest edge on the path.
    edge: u32,
    /// The variable that is the difference of the two nodes, or `NONE`.
    var: u32,
}

struct Matrix {
    size: usize,
    /// The row and column of each node.
    slots: Vec<u32>,
    cells: Vec<Cell>,
    /// The old distance and edge of each cell that changed, after its position.
    changes: Vec<(u32, i64, u32)>,
    /// For each edge that has been added, the length of `changes` before it.
    starts: Vec<usize>,
    /// The slots that the latest edge brought nearer to its start, with their distances from it.
    targets: Vec<(usize, i64)>,
    debt: i64,
}

impl Matrix {
    fn new(forms: &Forms) -> Option<Self> {
        let size = forms.originals().count() + 1;
        if size > MOST_NODES || forms.len() < LEAST_VARIABLES_PER_NODE * size {
            return None;
        }
        let mut slots = vec![NONE; forms.len() + 1];
        for (slot, node) in (0..).zip([ZERO].into_iter().chain(forms.originals().map(node))) {
            slots[node as usize] = slot;
        }
        let mut cells = vec![Cell { distance: FAR, edge: NONE, var: NONE }; size * size];
        cells.iter_mut().step_by(size + 1).for_each(|cell| cell.distance = 0);
        let (changes, starts, targets) = Default::default();
        let mut matrix = Self { size, slots, cells, changes, starts, targets, debt: 0 };
        forms.variables().for_each(|var| matrix.watch(forms, var));
        Some(matrix)
    }

    fn slot(&self, node: Node) -> usize {
        self.slots[node as usize] as usize
    }

    fn watch(&mut self, forms: &Forms, var: ArithVar) {
        if let Some((x, y)) = nodes(forms, var).map(|(x, y)| (self.slot(x), self.slot(y))) {
            self.cells[x * self.size + y].var = var.0;
            self.cells[y * self.size + x].var = var.0;
        }
    }

    /// Adds the next edge, which closes no negative cycle. Returns the number of cells visited.
    fn add(&mut self, edge: Edge) -> usize {
        let (size, from, to) = (self.size, self.slot(edge.from), self.slot(edge.to));
        let id = self.starts.len() as u32;
        self.starts.push(self.changes.len());
        if self.cells[from * size + to].distance <= edge.weight {
            return 1;
        }
        self.targets.clear();
        let rows = self.cells[from * size..][..size].iter().zip(&self.cells[to * size..]);
        for (target, (direct, onward)) in rows.enumerate() {
            if onward.distance < FAR && edge.weight + onward.distance < direct.distance {
                self.targets.push((target, edge.weight + onward.distance));
            }
        }
        let mut visits = 2 * size;
        for (source, row) in self.cells.chunks_exact_mut(size).enumerate() {
            let approach = row[from].distance;
            if approach == FAR || approach + edge.weight >= row[to].distance {
                continue;
            }
            visits += self.targets.len();
            for &(target, rest) in &self.targets {
                let cell = &mut row[target];
                if approach + rest < cell.distance {
                    self.changes.push(((source * size + target) as u32, cell.distance, cell.edge));
                    (cell.distance, cell.edge) = (approach + rest, id);
                }
            }
        }
        visits
    }

    /// The literals on the shortest path between two slots.
    fn path(&self, edges: &[Edge], from: usize, to: usize) -> impl Iterator<Item = Lit> {
        let mut pending = smallvec::SmallVec::<[_; 16]>::from_slice(&[(from, to)]);
        std::iter::from_fn(move || {
            let (from, to) = pending.pop()?;
            let edge = edges[self.cells[from * self.size + to].edge as usize];
            let rest = [(from, self.slot(edge.from)), (self.slot(edge.to), to)];
            pending.extend(rest.into_iter().filter(|(from, to)| from != to));
            Some(edge.reason)
        })
    }
}

#[derive(Default)]
pub(super) struct Distances {
    matrix: Option<Matrix>,
    backtracks: u64,
    /// How often a matrix was considered. The wait doubles each time.
    attempts: u32,
}

impl Distances {
    pub(super) fn add_variable(&mut self, forms: &Forms, var: ArithVar) {
        match &mut self.matrix {
            Some(matrix) if forms.is_slack(var) => matrix.watch(forms, var),
            _ => self.matrix = None,
        }
    }

    /// Keeps the first `edges` edges.
    pub(super) fn backtrack(&mut self, edges: usize) {
        self.backtracks += 1;
        let Some(matrix) = &mut self.matrix else { return };
        let Some(&start) = matrix.starts.get(edges) else { return };
        matrix.starts.truncate(edges);
        for (position, distance, edge) in matrix.changes.drain(start..).rev() {
            let cell = &mut matrix.cells[position as usize];
            (cell.distance, cell.edge) = (distance, edge);
        }
    }

    fn review(&mut self, forms: &Forms) {
        self.matrix
            .take_if(|matrix| matrix.debt > DEBT_LIMIT || matrix.changes.len() > MOST_CHANGES);
        if self.matrix.is_some() {
            self.backtracks = 0;
        } else if self.backtracks >= FIRST_WAIT << self.attempts {
            self.attempts += 1;
            self.matrix = Matrix::new(forms);
        }
    }
}

impl Arith {
    /// Brings the matrix up to date with the graph, until the graph's work reaches `work_limit`.
    pub(super) fn propagate_distances(&mut self, sat: &mut Sat, work_limit: u64) {
        let Self { graph, forms, atoms, implications, .. } = self;
        graph.distances.review(forms);
        let Some(matrix) = &mut graph.distances.matrix else { return };
        while graph.work <= work_limit
            && let Some(&edge) = graph.edges.get(matrix.starts.len())
        {
            let (start, assigned) = (matrix.changes.len(), sat.trail().len());
            let visits = matrix.add(edge);
            for &(position, ..) in &matrix.changes[start..] {
                let Cell { distance, var, .. } = matrix.cells[position as usize];
                if var == NONE {
                    continue;
                }
                // A difference subtracts the younger original from the older, or zero from an original.
                let (from, to) = (position as usize / matrix.size, position as usize % matrix.size);
                let (side, value) = match from == 0 || (to != 0 && to < from) {
                    true => (Side::Upper, distance),
                    false => (Side::Lower, -distance),
                };
                if implications.find(sat, atoms, (ArithVar(var), side, &Integer::from(value))) {
                    let cause = implications.store(matrix.path(&graph.edges, from, to));
                    implications.imply(sat, atoms, cause, true);
                }
            }
            let earned = VISITS_PER_ATOM * (sat.trail().len() - assigned) as i64;
            matrix.debt = (matrix.debt + visits as i64 - earned).max(-DEBT_LIMIT);
            graph.work += visits as u64 / 4;
        }
    }
}
