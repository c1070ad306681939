//! The congruence table. A node must be out of it while the root of an argument changes.

use hashbrown::hash_table::Entry;

use super::{Egraph, Kind, Node, NodeId, Reason};

/// Borrows all but the table.
#[derive(Clone, Copy)]
struct Signatures<'a> {
    nodes: &'a [Node],
    arguments: &'a [NodeId],
}

impl Signatures<'_> {
    #[inline]
    fn roots(self, node: &Node) -> impl Iterator<Item = u32> {
        let arguments = &self.arguments[node.first_argument as usize..][..node.arity as usize];
        arguments.iter().map(move |argument| self.nodes[argument.index()].root.0)
    }

    /// The two roots of a commutative node, the lesser first.
    #[inline]
    fn unordered(self, node: &Node) -> Option<(u32, u32)> {
        matches!(node.kind, Kind::Equality | Kind::Unordered).then(|| {
            let root = |position: usize| {
                self.nodes[self.arguments[node.first_argument as usize + position].index()].root.0
            };
            (root(0).min(root(1)), root(0).max(root(1)))
        })
    }

    #[inline]
    fn hash(self, id: NodeId) -> u64 {
        let node = &self.nodes[id.index()];
        let mix = |hash: u64, root: u32| {
            (hash.rotate_left(26) ^ u64::from(root)).wrapping_mul(0xf135_7aea_2e62_a9c5)
        };
        let start = mix(0, node.label);
        let hash = match self.unordered(node) {
            Some((low, high)) => mix(mix(start, low), high),
            None => self.roots(node).fold(start, mix),
        };
        hash ^ (hash >> 32)
    }

    #[inline]
    fn congruent(self, a: NodeId, b: NodeId) -> bool {
        let (a, b) = (&self.nodes[a.index()], &self.nodes[b.index()]);
        a.label == b.label
            && match self.unordered(a) {
                Some(roots) => self.unordered(b) == Some(roots),
                None => self.roots(a).eq(self.roots(b)),
            }
    }
}

impl Egraph {
    /// Enters `node`, or else schedules its merge with the congruent node. Returns whether it entered.
    pub(super) fn list_or_merge(&mut self, node: NodeId) -> bool {
        let signatures = Signatures { nodes: &self.nodes, arguments: &self.arguments };
        let is_congruent = |&other: &NodeId| signatures.congruent(node, other);
        match self.table.entry(signatures.hash(node), is_congruent, |&other| signatures.hash(other))
        {
            Entry::Vacant(entry) => {
                entry.insert(node);
                self.nodes[node.index()].in_table = true;
                true
            }
            Entry::Occupied(entry) => {
                let other = *entry.get();
                if self.root(other) != self.root(node) {
                    let crosswise =
                        self.root(self.arguments(node)[0]) != self.root(self.arguments(other)[0]);
                    self.pending.push((node, other, Reason::Congruence { crosswise }));
                }
                false
            }
        }
    }

    /// Puts back a node that no entry is congruent to.
    pub(super) fn relist(&mut self, node: NodeId) {
        let signatures = Signatures { nodes: &self.nodes, arguments: &self.arguments };
        self.table.insert_unique(signatures.hash(node), node, |&other| signatures.hash(other));
        self.nodes[node.index()].in_table = true;
    }

    pub(super) fn unlist(&mut self, node: NodeId) {
        let hash = Signatures { nodes: &self.nodes, arguments: &self.arguments }.hash(node);
        if let Ok(entry) = self.table.find_entry(hash, |&other| other == node) {
            entry.remove();
        }
        self.nodes[node.index()].in_table = false;
    }
}
