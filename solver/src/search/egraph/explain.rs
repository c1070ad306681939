//! Explains equalities by paths in the proof forest.
//!
//! The path between two nodes never changes while they stay equal, so an explanation that is
//! asked for late still uses only what was known when they became equal.

use super::{Egraph, NodeId, Reason};
use crate::sat::Lit;

/// Stamps that are reused from one explanation to the next.
#[derive(Default)]
pub(super) struct Marks {
    /// The last search for a common ancestor that passed each node.
    visited: Vec<u64>,
    /// The last explanation that used each node's edge.
    explained: Vec<u64>,
    search: u64,
    explanation: u64,
    goals: Vec<(NodeId, NodeId)>,
}

impl Egraph {
    /// Makes `from` the root of its tree, and hangs that tree under `to`.
    pub(super) fn add_edge(&mut self, from: NodeId, to: NodeId, reason: Reason) {
        let (mut node, mut edge) = (from, (to, reason));
        while let Some((next, reason)) = self.proofs[node.index()].replace(edge) {
            (node, edge) = (next, (node, reason));
        }
    }

    /// Later merges may have turned the edge round.
    pub(super) fn cut_edge(&mut self, (a, b): (NodeId, NodeId)) {
        let from_a = matches!(self.proofs[a.index()], Some((target, _)) if target == b);
        self.proofs[if from_a { a } else { b }.index()] = None;
    }

    /// Adds true literals that make the two nodes equal.
    pub(crate) fn explain_equal(&mut self, a: NodeId, b: NodeId, literals: &mut Vec<Lit>) {
        self.marks.goals.push((a, b));
        self.explain_goals(literals);
    }

    /// Adds true literals that imply one that the e-graph propagated.
    pub(crate) fn explain_literal(&mut self, literal: Lit, literals: &mut Vec<Lit>) {
        if let Some(atom) = self.atoms[literal.var().index()] {
            self.explain_equal(atom, NodeId::truth(literal.is_positive()), literals);
        }
    }

    /// The merge along `edge` would make two different constructors equal.
    pub(super) fn explain_clash(
        &mut self,
        edge: (NodeId, NodeId, Reason),
        equal: [(NodeId, NodeId); 2],
    ) -> Vec<Lit> {
        let mut literals = Vec::new();
        self.marks.goals.extend(equal);
        self.explain_edge(edge.0, edge.1, edge.2, &mut literals);
        self.explain_goals(&mut literals);
        literals
    }

    fn explain_goals(&mut self, literals: &mut Vec<Lit>) {
        self.marks.explanation += 1;
        if self.marks.visited.len() < self.nodes.len() {
            self.marks.visited.resize(self.nodes.len(), 0);
            self.marks.explained.resize(self.nodes.len(), 0);
        }
        while let Some((a, b)) = self.marks.goals.pop() {
            debug_assert_eq!(self.root(a), self.root(b));
            let ancestor = self.common_ancestor(a, b);
            for mut node in [a, b] {
                while let Some((next, reason)) =
                    self.proofs[node.index()].filter(|_| node != ancestor)
                {
                    let last = std::mem::replace(
                        &mut self.marks.explained[node.index()],
                        self.marks.explanation,
                    );
                    if last != self.marks.explanation {
                        self.explain_edge(node, next, reason, literals);
                    }
                    node = next;
                }
            }
        }
    }

    /// Climbs from both in turn, so the cost follows the length of the path and not of the tree.
    fn common_ancestor(&mut self, a: NodeId, b: NodeId) -> NodeId {
        self.marks.search += 1;
        let mut climbers = [Some(a), Some(b)];
        while climbers != [None, None] {
            for climber in &mut climbers {
                if let Some(node) = *climber {
                    if std::mem::replace(&mut self.marks.visited[node.index()], self.marks.search)
                        == self.marks.search
                    {
                        return node;
                    }
                    *climber = self.proofs[node.index()].map(|(next, _)| next);
                }
            }
        }
        unreachable!("equal nodes share a tree")
    }

    fn explain_edge(&mut self, a: NodeId, b: NodeId, reason: Reason, literals: &mut Vec<Lit>) {
        match reason {
            Reason::Literal(literal) => literals.push(literal),
            Reason::Equal(left, right) => self.marks.goals.push((left, right)),
            Reason::Apart { equation, left, right } => {
                let sides = (self.arguments(equation)[0], self.arguments(equation)[1]);
                self.marks.goals.extend([(sides.0, left), (sides.1, right)]);
            }
            Reason::Congruence { crosswise } => {
                for position in 0..self.arguments(a).len() {
                    let pair = (
                        self.arguments(a)[position],
                        self.arguments(b)[position ^ usize::from(crosswise)],
                    );
                    if pair.0 != pair.1 {
                        self.marks.goals.push(pair);
                    }
                }
            }
        }
    }
}
