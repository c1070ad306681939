//! The state of one run of Dijkstra's algorithm, reused without clearing.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Node;
use crate::sat::Lit;

#[derive(Clone, Copy)]
struct Label {
    /// The run that wrote this label.
    run: u64,
    distance: i64,
    parent: Node,
    reason: Lit,
}

#[derive(Default)]
pub(super) struct Search {
    labels: Vec<Label>,
    run: u64,
    frontier: BinaryHeap<Reverse<(i64, Node)>>,
    settled: Vec<Node>,
}

impl Search {
    pub(super) fn resize(&mut self, nodes: usize) {
        self.labels.resize(nodes, Label { run: 0, distance: 0, parent: 0, reason: Lit::TRUE });
    }

    pub(super) fn start(&mut self) {
        self.run += 1;
        self.frontier.clear();
        self.settled.clear();
    }

    /// The length of the best path to `node` so far, which is `i64::MAX` if there is none.
    #[inline]
    pub(super) fn distance(&self, node: Node) -> i64 {
        let label = &self.labels[node as usize];
        if label.run == self.run { label.distance } else { i64::MAX }
    }

    /// Offers a path to `node`.
    #[inline]
    pub(super) fn reach(&mut self, node: Node, distance: i64, parent: Node, reason: Lit) {
        if distance < self.distance(node) {
            self.labels[node as usize] = Label { run: self.run, distance, parent, reason };
            self.frontier.push(Reverse((distance, node)));
        }
    }

    #[inline]
    pub(super) fn settle_next(&mut self) -> Option<(Node, i64)> {
        loop {
            let Reverse((distance, node)) = self.frontier.pop()?;
            if distance == self.labels[node as usize].distance {
                self.settled.push(node);
                return Some((node, distance));
            }
        }
    }

    pub(super) fn settled(&self) -> &[Node] {
        &self.settled
    }

    /// The literals on the path from `node` back to its ancestor `origin`.
    pub(super) fn path(&self, mut node: Node, origin: Node) -> impl Iterator<Item = Lit> {
        std::iter::from_fn(move || {
            let label = (node != origin).then(|| &self.labels[node as usize])?;
            node = label.parent;
            Some(label.reason)
        })
    }
}
