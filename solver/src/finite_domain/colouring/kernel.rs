//! Sets aside the vertices that can always be coloured once the others are.

use fixedbitset::FixedBitSet;
use varsmt_theories::{Budget, Stop};

use super::graph::Graph;

#[derive(Debug)]
pub(super) struct Kernel {
    /// The vertices that remain, those with most neighbours first.
    pub(super) vertices: Vec<usize>,
    /// In order of removal.
    removed: Vec<usize>,
}

impl Kernel {
    /// Removes vertices with fewer neighbours than colours, and those whose neighbours another shares.
    pub(super) fn of(graph: &Graph, colours: usize, budget: &mut Budget) -> Result<Self, Stop> {
        let mut rows = graph.rows.clone();
        let mut vertices: Vec<_> = (0..graph.len()).collect();
        let mut removed = Vec::new();
        loop {
            budget.spend((vertices.len() * graph.len() / 16) as u64)?;
            let before = removed.len();
            vertices.retain(|&vertex| {
                let stays = rows[vertex].count_ones(..) >= colours && !is_dominated(&rows, vertex);
                if !stays {
                    graph.neighbours[vertex].iter().for_each(|&other| rows[other].remove(vertex));
                    removed.push(vertex);
                }
                stays
            });
            if removed.len() == before {
                vertices
                    .sort_by_cached_key(|&vertex| std::cmp::Reverse(rows[vertex].count_ones(..)));
                return Ok(Self { vertices, removed });
            }
        }
    }

    /// Extends a colouring of the kernel to the whole graph.
    pub(super) fn extend(&self, graph: &Graph, kernel_colouring: &[usize]) -> Vec<usize> {
        let mut colouring = vec![usize::MAX; graph.len()];
        for (&vertex, &colour) in self.vertices.iter().zip(kernel_colouring) {
            colouring[vertex] = colour;
        }
        for &vertex in self.removed.iter().rev() {
            let mut taken = vec![false; graph.neighbours[vertex].len() + 1];
            for &other in &graph.neighbours[vertex] {
                if let Some(slot) = taken.get_mut(colouring[other]) {
                    *slot = true;
                }
            }
            colouring[vertex] = taken.iter().take_while(|&&taken| taken).count();
        }
        colouring
    }
}

fn is_dominated(rows: &[FixedBitSet], vertex: usize) -> bool {
    let Some(neighbour) = rows[vertex].minimum() else { return false };
    rows[neighbour].ones().any(|other| other != vertex && rows[vertex].is_subset(&rows[other]))
}
