//! Difference constraints as a graph, after Cotton and Maler.
//!
//! `y - x <= w` is an edge from `x` to `y` of weight `w`; node 0 stands for zero. Each node has a
//! potential, and the potentials satisfy every edge, so they are a model. A new edge either moves
//! some potentials or closes a negative cycle. Removing an edge costs nothing.

mod distances;
mod search;
mod waypoints;

use varsmt_theories::Integer;

use super::bounds::{Bound, Side};
use super::forms::Forms;
use super::{Arith, ArithVar};
use crate::sat::{Lit, Sat};
use distances::Distances;
use search::Search;
pub(super) use waypoints::Waypoints;

type Node = u32;

const ZERO: Node = 0;
/// With weights this small, no path through fewer than 2^28 nodes leaves a machine word.
const WEIGHT_LIMIT: u64 = 1 << 32;
/// Potentials drift, and are computed afresh when one gets this far.
const POTENTIAL_LIMIT: u64 = 1 << 60;
/// The edges that one call may visit.
const WORK_PER_CALL: u64 = super::simplex::WORK_PER_CALL;

/// Along the edges, or against them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Direction {
    Forward,
    Backward,
}

impl Direction {
    #[inline]
    fn sign(self) -> i64 {
        match self {
            Self::Forward => 1,
            Self::Backward => -1,
        }
    }
}

#[derive(Clone, Copy)]
struct Edge {
    from: Node,
    to: Node,
    weight: i64,
    reason: Lit,
}

impl Edge {
    /// The edge of a bound, if that is on a difference and small.
    #[inline]
    fn new(forms: &Forms, var: ArithVar, side: Side, value: &Integer, reason: Lit) -> Option<Self> {
        let (x, y) = nodes(forms, var)?;
        let value = value.to_i64().filter(|value| value.unsigned_abs() < WEIGHT_LIMIT)?;
        Some(match side {
            Side::Upper => Self { from: y, to: x, weight: value, reason },
            Side::Lower => Self { from: x, to: y, weight: -value, reason },
        })
    }

    /// Its first and last node, when it is followed in `direction`.
    fn ends(&self, direction: Direction) -> (Node, Node) {
        match direction {
            Direction::Forward => (self.from, self.to),
            Direction::Backward => (self.to, self.from),
        }
    }
}

/// An edge as seen from one end.
#[derive(Clone, Copy)]
struct Arc {
    other: Node,
    reason: Lit,
    weight: i64,
}

#[derive(Default)]
pub(super) struct Graph {
    /// One for each bound that has been read.
    edges: Vec<Edge>,
    /// For each direction and node, the edges that leave it, oldest first.
    arcs: [Vec<Vec<Arc>>; 2],

    potentials: Vec<i64>,
    has_drifted: bool,
    search: Search,
    distances: Distances,
    /// The number of edges visited so far.
    pub(super) work: u64,
}

fn node(var: ArithVar) -> Node {
    var.0 + 1
}

/// The nodes `(x, y)` such that `var` is `x - y`.
fn nodes(forms: &Forms, var: ArithVar) -> Option<(Node, Node)> {
    forms.as_difference(var).map(|(x, y)| (node(x), y.map_or(ZERO, node)))
}

impl Graph {
    pub(super) fn can_hold(forms: &Forms, var: ArithVar, bound: &Integer) -> bool {
        Edge::new(forms, var, Side::Upper, bound, Lit::TRUE).is_some()
    }

    fn resize(&mut self, variables: usize) {
        let nodes = variables + 1;
        let zero = self.potentials.first().copied().unwrap_or(0);
        self.potentials.resize(nodes, zero);

        self.arcs.iter_mut().for_each(|arcs| arcs.resize_with(nodes, Vec::new));
        self.search.resize(nodes);
    }

    pub(super) fn add_variable(&mut self, forms: &Forms, var: ArithVar) {
        self.resize(forms.len());
        self.distances.add_variable(forms, var);
    }

    pub(super) fn truncate(&mut self, variables: usize) {
        self.resize(variables);
        self.distances = Distances::default();
    }

    #[inline]
    pub(super) fn value(&self, var: ArithVar) -> i64 {
        self.potentials[node(var) as usize] - self.potentials[ZERO as usize]
    }

    /// Takes `values`, which satisfy the edges, unless one is too large.
    pub(super) fn adopt(&mut self, values: &[Integer]) {
        let small = |value: &Integer| value.to_i64().filter(|v| v.unsigned_abs() < POTENTIAL_LIMIT);
        let potentials: Option<Vec<i64>> =
            [&Integer::ZERO].into_iter().chain(values).map(small).collect();
        if let Some(potentials) = potentials {
            self.potentials = potentials;
        }
    }

    pub(super) fn backtrack(&mut self, height: usize) {
        self.distances.backtrack(height);
        for edge in self.edges.drain(height.min(self.edges.len())..) {
            self.arcs[Direction::Forward as usize][edge.from as usize].pop();
            self.arcs[Direction::Backward as usize][edge.to as usize].pop();
        }
    }

    /// How far the potentials are from breaking an arc that leaves `node` in `direction`.
    #[inline]
    fn room(potentials: &[i64], direction: Direction, node: Node, arc: &Arc) -> i64 {
        arc.weight + direction.sign() * (potentials[node as usize] - potentials[arc.other as usize])
    }

    fn add(&mut self, forms: &Forms, bound: &Bound) -> Result<(), Vec<Lit>> {
        let edge = Edge::new(forms, bound.var, bound.side, &bound.value, bound.reason);
        let edge @ Edge { from, to, weight, reason } =
            edge.expect("a bound that the graph can hold");
        let excess = self.potentials[to as usize] - self.potentials[from as usize] - weight;
        if excess > 0 {
            // Either end can give way. Trying both in turn costs a small multiple of the cheaper one.
            let mut limit = 32;
            while !self.repair(edge, excess, Direction::Forward, limit)?
                && !self.repair(edge, excess, Direction::Backward, limit)?
            {
                limit *= 4;
            }
        }
        self.arcs[Direction::Forward as usize][from as usize].push(Arc {
            other: to,
            reason,
            weight,
        });
        self.arcs[Direction::Backward as usize][to as usize].push(Arc {
            other: from,
            reason,
            weight,
        });
        self.edges.push(edge);
        Ok(())
    }

    /// Moves the far end of `edge` by `excess`, and whatever that pushes along, if it takes at most
    /// `limit` visits. Returns whether it did, or the negative cycle that it met.
    fn repair(
        &mut self,
        edge: Edge,
        excess: i64,
        direction: Direction,
        limit: u64,
    ) -> Result<bool, Vec<Lit>> {
        let (near, far) = edge.ends(direction);
        let (search, arcs) = (&mut self.search, &self.arcs[direction as usize]);
        let work_limit = self.work + limit;
        search.start();
        search.reach(far, -excess, near, edge.reason);
        while let Some((node, shift)) = search.settle_next() {
            let arcs = &arcs[node as usize];
            if self.work + arcs.len() as u64 > work_limit {
                return Ok(false);
            }
            self.work += arcs.len() as u64;
            for arc in arcs {
                let shift = shift + Self::room(&self.potentials, direction, node, arc);
                if shift >= 0 {
                    continue;
                }
                if arc.other == near {
                    return Err(search.path(node, near).chain([arc.reason]).collect());
                }
                search.reach(arc.other, shift, node, arc.reason);
            }
        }
        for &node in search.settled() {
            let potential = &mut self.potentials[node as usize];
            *potential += direction.sign() * search.distance(node);
            self.has_drifted |= potential.unsigned_abs() > POTENTIAL_LIMIT;
        }
        Ok(true)
    }
}

impl Arith {
    /// Adds the edges of the new bounds, for a limited time. Returns whether it added them all.
    pub(super) fn solve_differences(&mut self, sat: &mut Sat) -> Result<bool, Vec<Lit>> {
        let work_limit = self.graph.work + WORK_PER_CALL;
        while let Some(bound) = self.bounds.stack().get(self.graph.edges.len()) {
            if self.graph.work > work_limit {
                return Ok(false);
            }
            self.graph.add(&self.forms, bound).inspect_err(|cycle| self.waypoints.note(cycle))?;
            if std::mem::take(&mut self.graph.has_drifted) {
                self.graph.backtrack(0);
                self.graph.potentials.fill(0);
            }
        }
        self.propagate_distances(sat, work_limit);
        Ok(true)
    }
}
