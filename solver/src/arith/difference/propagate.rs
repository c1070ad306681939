//! The atoms that a new edge implies.
//!
//! A path that got shorter runs from a node that is now nearer to the edge's end, to one that is now
//! nearer to its start. Two searches find these *improved* nodes. They measure in reduced weights,
//! doubled, plus one on a path through the edge, so that an old path wins a tie.

use varsmt_theories::Integer;

use super::{Direction, Edge, Graph, Node};
use crate::arith::Arith;
use crate::arith::bounds::Side;
use crate::sat::{Lit, Sat};

/// The edges that each search may visit.
const VISITS: u64 = 400;
/// The visits that an implied atom pays for, and that an edge gets for nothing.
const CREDIT_PER_ATOM: i64 = 400;
const CREDIT_PER_EDGE: i64 = 10;
const CREDIT_LIMIT: i64 = 100_000;

/// Keeps the cost of propagation in proportion to what it finds.
#[derive(Default)]
pub(super) struct Effort {
    debt: i64,
}

impl Effort {
    fn earn(&mut self, credit: i64) {
        self.debt = (self.debt - credit).max(-CREDIT_LIMIT);
    }
}

fn is_improved(distance: i64) -> bool {
    distance & 1 == 1 && distance != i64::MAX
}

impl Graph {
    /// Settles the nodes that `edge` brings nearer to its first end, or as many as `VISITS` allows.
    fn search_improved(&mut self, edge: Edge, direction: Direction) {
        let (search, arcs) =
            (&mut self.searches[direction as usize], &self.arcs[direction as usize]);
        let (near, far) = edge.ends(direction);
        let room =
            edge.weight + self.potentials[edge.from as usize] - self.potentials[edge.to as usize];
        let work_limit = self.work + VISITS;
        search.start();
        search.reach(near, 0, near, Lit::TRUE);
        search.reach(far, 2 * room + 1, near, edge.reason);
        let mut open_improved = 1;
        while open_improved > 0
            && let Some((node, distance)) = search.settle_next()
        {
            open_improved -= i32::from(is_improved(distance));
            let arcs = &arcs[node as usize];
            if self.work + arcs.len() as u64 > work_limit {
                continue;
            }
            self.work += arcs.len() as u64;
            for arc in arcs.iter().filter(|arc| arc.reason != edge.reason) {
                let room = Self::room(&self.potentials, direction, node, arc);
                let (old, new) = (search.distance(arc.other), distance.saturating_add(2 * room));
                if search.reach(arc.other, new, node, arc.reason) {
                    open_improved += i32::from(is_improved(new)) - i32::from(is_improved(old));
                }
            }
        }
    }

    fn improved(&self, direction: Direction) -> impl Iterator<Item = Node> {
        let search = &self.searches[direction as usize];
        search.settled().iter().copied().filter(|&node| is_improved(search.distance(node)))
    }

    /// The weight of the path from `start` through `edge` to `end`, if both are improved.
    #[inline]
    fn path_weight(&self, start: Node, edge: Edge, end: Node) -> Option<i64> {
        let after = self.searches[Direction::Forward as usize].distance(end);
        let before = self.searches[Direction::Backward as usize].distance(start);
        let potential = |node: Node| self.potentials[node as usize];
        (is_improved(before) && is_improved(after)).then(|| {
            let room = edge.weight + potential(edge.from) - potential(edge.to);
            (before / 2 - room) + (after / 2 + (potential(end) - potential(start)))
        })
    }
}

impl Arith {
    pub(super) fn propagate_edge(&mut self, sat: &mut Sat, edge: Edge) {
        let Self { graph, atoms, implications, .. } = self;
        graph.effort.earn(CREDIT_PER_EDGE);
        if graph.effort.debt > 0 {
            return;
        }
        let (work, assigned) = (graph.work, sat.trail().len());
        graph.search_improved(edge, Direction::Forward);
        graph.search_improved(edge, Direction::Backward);
        let pair_count = |direction| -> usize {
            graph.improved(direction).map(|node| graph.pairs[node as usize].len()).sum()
        };
        let (pairs, direction) = [Direction::Forward, Direction::Backward]
            .map(|direction| (pair_count(direction), direction))
            .into_iter()
            .min_by_key(|(pairs, _)| *pairs)
            .expect("two directions");
        let [forward, backward] = &graph.searches;
        for node in graph.improved(direction) {
            for pair in &graph.pairs[node as usize] {
                let (start, end, side) = match direction {
                    Direction::Forward => (pair.other, node, !pair.side),
                    Direction::Backward => (node, pair.other, pair.side),
                };
                let Some(weight) = graph.path_weight(start, edge, end) else { continue };
                let value = Integer::from(if side == Side::Upper { weight } else { -weight });
                if implications.find(sat, atoms, (pair.var, side, &value)) {
                    let path = backward.path(start, edge.from).chain(forward.path(end, edge.from));
                    let cause = implications.store(path);
                    implications.imply(sat, atoms, cause, true);
                }
            }
        }
        graph.work += pairs as u64 / 2;
        graph.effort.debt += (graph.work - work) as i64;
        graph.effort.earn(CREDIT_PER_ATOM * (sat.trail().len() - assigned) as i64);
    }
}
