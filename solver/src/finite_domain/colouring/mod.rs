//! The disequalities of each enumeration as a problem of graph colouring, with all else left out.
//!
//! That relaxation is symmetric in the values even where the formula is not. If it has no solution,
//! neither has the formula. A solution, with its colours matched to values that the formula allows,
//! is where the main search starts.

mod clique;
mod exact;
mod graph;
mod kernel;
mod matching;
mod tabu;

use fixedbitset::FixedBitSet;
use varsmt_theories::{Budget, OrderedMap, OrderedSet, SortId, Stop, SymbolId};

use super::encode::Encoding;
use crate::sat::{Lit, Search};
use exact::Exact;
use graph::Graph;
use kernel::Kernel;
use tabu::Tabu;

/// The matrix of a graph is quadratic in this.
const MAX_VERTICES: usize = 8192;
/// Each heuristic gets this many steps for each conflict of the main search.
const STEPS_PER_CONFLICT: u64 = 200;

/// The colourings that are still open.
#[derive(Debug)]
pub(super) struct Colourings(Vec<Problem>);

#[derive(Debug)]
struct Problem {
    /// The node of each vertex.
    nodes: Vec<usize>,
    values: OrderedSet<SymbolId>,
    graph: Graph,
    kernel: Kernel,
    /// The graph on the kernel, which is what the searches colour.
    core: Graph,
    tabu: Tabu,
    /// The largest clique of the core so far.
    clique: Vec<usize>,
    exact: Option<Exact>,
}

enum Finding {
    Impossible,
    Colouring(Vec<usize>),
    Nothing,
}

impl Colourings {
    pub(super) fn new(encoding: &mut Encoding, budget: &mut Budget) -> Result<Self, Stop> {
        encoding.circuit.sat.settle(&mut encoding.disequalities);
        let mut by_sort: OrderedMap<SortId, Vec<usize>> = OrderedMap::default();
        for (index, node) in encoding.disequalities.nodes.iter().enumerate() {
            by_sort.entry(node.sort).or_default().push(index);
        }
        let mut problems = Vec::new();
        for nodes in by_sort.into_values().filter(|nodes| nodes.len() <= MAX_VERTICES) {
            problems.extend(Problem::new(encoding, nodes, budget)?);
        }
        Ok(Self(problems))
    }

    /// Works on each open problem, and hands what it finds to the main search.
    pub(super) fn advance(
        &mut self,
        encoding: &mut Encoding,
        conflicts: u64,
        budget: &mut Budget,
    ) -> Result<(), Stop> {
        for mut problem in std::mem::take(&mut self.0) {
            let finding = problem.advance(conflicts, budget)?;
            encoding.circuit.sat.restart(&mut encoding.disequalities);
            let clique: Vec<_> = problem
                .clique
                .iter()
                .map(|&vertex| problem.nodes[problem.kernel.vertices[vertex]])
                .collect();
            encoding.disequalities.count_values(&mut encoding.circuit, &clique);
            match finding {
                Finding::Nothing => self.0.push(problem),
                Finding::Impossible => encoding.circuit.require(&[]),
                Finding::Colouring(colouring) => {
                    let choices = problem.choices(encoding, &colouring, budget)?;
                    // Assuming them leaves them, and what they imply, as the saved phases.
                    let sat = &mut encoding.circuit.sat;
                    choices.iter().for_each(|&choice| sat.prefer(choice));
                    sat.search(&mut encoding.disequalities, &choices, conflicts, budget)?;
                    sat.restart(&mut encoding.disequalities);
                }
            }
        }
        Ok(())
    }
}

impl Problem {
    /// `None` if the nodes, which are in order, have no value left.
    fn new(
        encoding: &Encoding,
        nodes: Vec<usize>,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Stop> {
        let values = encoding.disequalities.values_of(&encoding.circuit.sat, &nodes);
        if values.is_empty() {
            return Ok(None);
        }
        let neighbours = nodes.iter().map(|&node| {
            let others = &encoding.disequalities.nodes[node].neighbours;
            others.iter().filter_map(|other| nodes.binary_search(other).ok()).collect()
        });
        let graph = Graph::new(neighbours.collect());
        let kernel = Kernel::of(&graph, values.len(), budget)?;
        let core = graph.induced(&kernel.vertices);
        let tabu = Tabu::new(&core, values.len(), budget)?;
        Ok(Some(Self { nodes, values, graph, kernel, core, tabu, clique: Vec::new(), exact: None }))
    }

    fn advance(&mut self, conflicts: u64, budget: &mut Budget) -> Result<Finding, Stop> {
        let (colours, steps) = (self.values.len(), conflicts.saturating_mul(STEPS_PER_CONFLICT));
        if let Some(colouring) = self.tabu.run(&self.core, 0, budget)? {
            return Ok(Finding::Colouring(colouring));
        }
        let clique = clique::find(&self.core, colours + 1, steps, budget)?;
        if clique.len() > colours {
            return Ok(Finding::Impossible);
        }
        if clique.len() > self.clique.len() {
            (self.clique, self.exact) = (clique, None);
        }
        if let Some(colouring) = self.tabu.run(&self.core, steps, budget)? {
            return Ok(Finding::Colouring(colouring));
        }
        if self.exact.is_none() {
            self.exact = Exact::new(&self.core, colours, &self.clique, budget)?;
        }
        let Some(exact) = &mut self.exact else { return Ok(Finding::Nothing) };
        Ok(match exact.search(conflicts, budget)? {
            Search::Complete => Finding::Colouring(exact.colouring()),
            Search::Unsat(_) => Finding::Impossible,
            Search::Paused => Finding::Nothing,
        })
    }

    /// Literals that give each colour of the core's colouring a value that all its nodes allow.
    fn choices(
        &self,
        encoding: &Encoding,
        colouring: &[usize],
        budget: &mut Budget,
    ) -> Result<Vec<Lit>, Stop> {
        let colouring = self.kernel.extend(&self.graph, colouring);
        let count = self.values.len();
        let lit = |vertex: usize, value: usize| {
            encoding.disequalities.nodes[self.nodes[vertex]].value.is(self.values[value])
        };
        let mut allowed: Vec<FixedBitSet> = vec![(0..count).collect(); count];
        let mut members = vec![Vec::new(); count];
        for (vertex, &colour) in colouring.iter().enumerate() {
            budget.spend(1 + count as u64 / 8)?;
            let is_ruled_out =
                |&value: &usize| encoding.circuit.sat.value(lit(vertex, value)) == Some(false);
            (0..count).filter(is_ruled_out).for_each(|value| allowed[colour].remove(value));
            members[colour].push(vertex);
        }
        let mut choices = Vec::new();
        for (value, owner) in matching::owners(&allowed, count, budget)?.into_iter().enumerate() {
            choices
                .extend(owner.iter().flat_map(|&colour| &members[colour]).map(|&v| lit(v, value)));
        }
        Ok(choices)
    }
}
