//! A large clique, by branch and bound with greedy colourings as bounds (Tomita and Seki 2003).

use fixedbitset::FixedBitSet;
use varsmt_theories::{Budget, Stop, deep};

use super::graph::Graph;

struct CliqueSearch<'a> {
    graph: &'a Graph,
    budget: &'a mut Budget,
    current: Vec<usize>,
    best: Vec<usize>,
    enough: usize,
    stop_at: u64,
}

/// The largest clique found in about `steps` steps. The search ends early at `enough` vertices.
pub(super) fn find(
    graph: &Graph,
    enough: usize,
    steps: u64,
    budget: &mut Budget,
) -> Result<Vec<usize>, Stop> {
    let stop_at = budget.steps().saturating_add(steps);
    let mut search =
        CliqueSearch { graph, budget, current: Vec::new(), best: Vec::new(), enough, stop_at };
    search.extend((0..graph.len()).collect())?;
    Ok(search.best)
}

impl CliqueSearch<'_> {
    /// Each candidate is adjacent to all of the current clique.
    fn extend(&mut self, mut candidates: FixedBitSet) -> Result<(), Stop> {
        let ranked = self.colour_greedily(candidates.clone());
        self.budget.spend(1 + ranked.len() as u64 / 4)?;
        if ranked.is_empty() && self.current.len() > self.best.len() {
            self.best.clone_from(&self.current);
        }
        for (vertex, colours) in ranked.into_iter().rev() {
            let is_late = self.budget.steps() > self.stop_at && !self.best.is_empty();
            if is_late || self.best.len() >= self.enough.min(self.current.len() + colours) {
                break;
            }
            self.current.push(vertex);
            deep(|| self.extend(&candidates & &self.graph.rows[vertex]))?;
            self.current.pop();
            candidates.remove(vertex);
        }
        Ok(())
    }

    /// The vertices, each with the number of colours that it and those before it need at most.
    fn colour_greedily(&self, mut uncoloured: FixedBitSet) -> Vec<(usize, usize)> {
        let mut ranked = Vec::new();
        let mut free = FixedBitSet::new();
        let mut colours = 0;
        while !uncoloured.is_clear() {
            colours += 1;
            free.clone_from(&uncoloured);
            while let Some(vertex) = free.minimum() {
                ranked.push((vertex, colours));
                uncoloured.remove(vertex);
                free.remove(vertex);
                free.difference_with(&self.graph.rows[vertex]);
            }
        }
        ranked
    }
}
