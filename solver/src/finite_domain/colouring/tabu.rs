//! Local search for a colouring: DSATUR (Brélaz 1979), then TabuCol (Hertz and de Werra 1987).

use fastrand::Rng;
use varsmt_theories::{Budget, Stop};

use super::graph::Graph;

#[derive(Debug)]
pub(super) struct Tabu {
    colours: usize,
    colouring: Vec<usize>,
    /// For each vertex and colour, the neighbours that have the colour.
    clashes: Vec<i32>,
    /// For each vertex and colour, the first move at which the vertex may return to the colour.
    allowed_from: Vec<u64>,
    moves: u64,
    rng: Rng,
}

impl Tabu {
    /// Colours next the vertex with fewest colours left, in the colour that clashes least.
    pub(super) fn new(graph: &Graph, colours: usize, budget: &mut Budget) -> Result<Self, Stop> {
        let mut colouring = vec![0; graph.len()];
        let mut clashes = vec![0; graph.len() * colours];
        let mut saturation = vec![0; graph.len()];
        let mut open: Vec<_> = (0..graph.len()).collect();
        while let Some(next) =
            (0..open.len()).max_by_key(|&i| (saturation[open[i]], graph.neighbours[open[i]].len()))
        {
            budget.spend(graph.len() as u64 / 16)?;
            let vertex = open.swap_remove(next);
            let colour =
                (0..colours).min_by_key(|colour| clashes[vertex * colours + colour]).unwrap_or(0);
            colouring[vertex] = colour;
            for &other in &graph.neighbours[vertex] {
                saturation[other] += usize::from(clashes[other * colours + colour] == 0);
                clashes[other * colours + colour] += 1;
            }
        }
        let allowed_from = vec![0; clashes.len()];
        Ok(Self { colours, colouring, clashes, allowed_from, moves: 0, rng: Rng::with_seed(0) })
    }

    /// Goes on for about `steps` steps, or until the colouring is proper.
    pub(super) fn run(
        &mut self,
        graph: &Graph,
        steps: u64,
        budget: &mut Budget,
    ) -> Result<Option<Vec<usize>>, Stop> {
        let stop_at = budget.steps().saturating_add(steps);
        let mut clashing = Vec::new();
        loop {
            clashing.clear();
            clashing.extend(
                (0..graph.len()).filter(|&v| self.clashes[self.slot(v, self.colouring[v])] > 0),
            );
            if clashing.is_empty() {
                return Ok(Some(self.colouring.clone()));
            }
            if budget.steps() >= stop_at {
                return Ok(None);
            }
            budget.spend(1 + (graph.len() + clashing.len() * self.colours) as u64 / 64)?;
            self.moves += 1;
            if let Some((vertex, colour)) = self.best_move(&clashing) {
                let tenure = self.rng.u64(1..=10) + clashing.len() as u64 * 3 / 5;
                self.recolour(graph, vertex, colour, tenure);
            }
        }
    }

    fn slot(&self, vertex: usize, colour: usize) -> usize {
        vertex * self.colours + colour
    }

    /// One of the allowed moves that leave fewest clashes, at random.
    fn best_move(&mut self, clashing: &[usize]) -> Option<(usize, usize)> {
        let (mut best, mut least, mut ties) = (None, i32::MAX, 0);
        for &vertex in clashing {
            let own = self.colouring[vertex];
            let now = self.clashes[self.slot(vertex, own)];
            for colour in (0..self.colours).filter(|&colour| colour != own) {
                let slot = self.slot(vertex, colour);
                let change = self.clashes[slot] - now;
                if change <= least && self.allowed_from[slot] <= self.moves {
                    ties = if change < least { 1 } else { ties + 1 };
                    least = change;
                    if self.rng.u32(..ties) == 0 {
                        best = Some((vertex, colour));
                    }
                }
            }
        }
        best
    }

    fn recolour(&mut self, graph: &Graph, vertex: usize, colour: usize, tenure: u64) {
        let old = std::mem::replace(&mut self.colouring[vertex], colour);
        self.allowed_from[vertex * self.colours + old] = self.moves + tenure;
        for &other in &graph.neighbours[vertex] {
            self.clashes[other * self.colours + old] -= 1;
            self.clashes[other * self.colours + colour] += 1;
        }
    }
}
