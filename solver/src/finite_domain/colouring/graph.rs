//! Undirected graphs without loops, as both lists and a matrix.

use fixedbitset::FixedBitSet;

#[derive(Debug)]
pub(super) struct Graph {
    pub(super) neighbours: Vec<Vec<usize>>,
    pub(super) rows: Vec<FixedBitSet>,
}

impl Graph {
    /// `neighbours` must be symmetric. Repeats and loops are dropped.
    pub(super) fn new(mut neighbours: Vec<Vec<usize>>) -> Self {
        let mut rows = vec![FixedBitSet::with_capacity(neighbours.len()); neighbours.len()];
        for (vertex, (list, row)) in neighbours.iter_mut().zip(&mut rows).enumerate() {
            list.retain(|&other| other != vertex && !row.put(other));
        }
        Self { neighbours, rows }
    }

    pub(super) fn len(&self) -> usize {
        self.neighbours.len()
    }

    /// The graph on `vertices`, numbered by their positions there.
    pub(super) fn induced(&self, vertices: &[usize]) -> Self {
        let mut positions = vec![None; self.len()];
        for (position, &vertex) in vertices.iter().enumerate() {
            positions[vertex] = Some(position);
        }
        let kept = |&vertex: &usize| {
            self.neighbours[vertex].iter().filter_map(|&other| positions[other]).collect()
        };
        Self::new(vertices.iter().map(kept).collect())
    }
}
