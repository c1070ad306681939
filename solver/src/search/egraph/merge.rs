//! Merges two classes, draws the consequences, and undoes it.

use super::{Change, Egraph, Kind, NodeId, Reason, TAG};
use crate::sat::{Lit, Sat};

impl Egraph {
    pub(super) fn merge(
        &mut self,
        sat: &mut Sat,
        a: NodeId,
        b: NodeId,
        reason: Reason,
    ) -> Result<(), Vec<Lit>> {
        let (mut from, mut to) = (a, b);
        if self.root(from) == self.root(to) {
            return Ok(());
        }
        if self.weight(self.root(from)) > self.weight(self.root(to)) {
            (from, to) = (to, from);
        }
        let (absorbed, root) = (self.root(from), self.root(to));
        let constructors =
            (self.nodes[absorbed.index()].constructor, self.nodes[root.index()].constructor);
        if let (Some(left), Some(right)) = constructors
            && self.label(left) != self.label(right)
        {
            return Err(self.explain_clash((from, to, reason), [(from, left), (to, right)]));
        }

        sat.charge(4 + 4 * self.parents[absorbed.index()].len() as u64);
        self.add_edge(from, to, reason);
        self.join(absorbed, root, (from, to));
        if self.nodes[from.index()].is_watched && !matches!(reason, Reason::Literal(_)) {
            self.reported.push((from, to));
        }
        if let (Some(left), Some(right)) = constructors {
            self.inject(left, right);
        }
        if root.is_truth() {
            self.assign_class(sat, absorbed, root);
        }
        self.splice(absorbed, root);
        Ok(())
    }

    /// The heavier root survives. A constructor weighs much, for the parents of a class that gains one are visited anyway.
    #[inline]
    fn weight(&self, root: NodeId) -> (bool, bool, usize) {
        let node = &self.nodes[root.index()];
        (
            root.is_truth(),
            node.constructor.is_some(),
            node.size as usize + self.parents[root.index()].len(),
        )
    }

    /// Moves the members and parents of `absorbed` under `root`, leaving the two rings apart.
    fn join(&mut self, absorbed: NodeId, root: NodeId, edge: (NodeId, NodeId)) {
        let unlisted = self.unlisted.len();
        let parents = self.parents[root.index()].len() as u32;
        self.changes.push(Change::Merged { edge, absorbed, parents, unlisted: unlisted as u32 });
        for position in 0..self.parents[absorbed.index()].len() {
            let parent = self.parents[absorbed.index()][position];
            if self.nodes[parent.index()].in_table {
                self.unlist(parent);
                self.unlisted.push(parent);
            }
        }
        self.set_roots(absorbed, root);
        self.nodes[root.index()].size += self.nodes[absorbed.index()].size;
        for position in unlisted..self.unlisted.len() {
            let parent = self.unlisted[position];
            // A parent that stays out is congruent to one that is in, and follows it from now on.
            if self.list_or_merge(parent) {
                self.parents[root.index()].push(parent);
                self.evaluate(parent);
            }
        }
    }

    pub(super) fn unmerge(&mut self, absorbed: NodeId, parents: usize, unlisted: usize) {
        let root = self.root(absorbed);
        while self.parents[root.index()].len() > parents {
            if let Some(parent) = self.parents[root.index()].pop() {
                self.unlist(parent);
            }
        }
        self.splice(absorbed, root);
        self.set_roots(absorbed, absorbed);
        self.nodes[root.index()].size -= self.nodes[absorbed.index()].size;
        while self.unlisted.len() > unlisted {
            if let Some(parent) = self.unlisted.pop() {
                self.relist(parent);
            }
        }
    }

    /// Joins two rings, or parts them again.
    fn splice(&mut self, a: NodeId, b: NodeId) {
        let after_a = self.nodes[a.index()].next;
        self.nodes[a.index()].next = std::mem::replace(&mut self.nodes[b.index()].next, after_a);
    }

    fn set_roots(&mut self, ring: NodeId, root: NodeId) {
        let mut member = ring;
        loop {
            let node = &mut self.nodes[member.index()];
            node.root = root;
            member = node.next;
            if member == ring {
                return;
            }
        }
    }

    /// A literal with the opposite value is still to be read from the trail, and clashes then.
    fn assign_class(&mut self, sat: &mut Sat, ring: NodeId, truth: NodeId) {
        let mut member = ring;
        loop {
            let node = &self.nodes[member.index()];
            if let Some(literal) = node.literal
                && sat.value(literal).is_none()
            {
                sat.imply(literal.signed(truth == NodeId::TRUE), TAG);
            }
            member = node.next;
            if member == ring {
                return;
            }
        }
    }

    /// Equal values of an ordered constructor have equal arguments.
    fn inject(&mut self, left: NodeId, right: NodeId) {
        if self.kind(left) == Kind::Constructor {
            for position in 0..self.arguments(left).len() {
                let (a, b) = (self.arguments(left)[position], self.arguments(right)[position]);
                self.schedule(a, b, Reason::Equal(left, right));
            }
        }
    }

    /// Finds the value of an equation, selector or tester, if the classes of its arguments decide it.
    #[inline]
    pub(super) fn evaluate(&mut self, node: NodeId) {
        let constructor_of =
            |egraph: &Self, node: NodeId| egraph.nodes[egraph.root(node).index()].constructor;
        match (self.kind(node), self.arguments(node)) {
            (Kind::Equality, &[a, b]) if self.root(a) == self.root(b) => {
                self.schedule(node, NodeId::TRUE, Reason::Equal(a, b));
            }
            (Kind::Equality, &[a, b]) => {
                if let (Some(left), Some(right)) =
                    (constructor_of(self, a), constructor_of(self, b))
                    && self.label(left) != self.label(right)
                {
                    self.schedule(
                        node,
                        NodeId::FALSE,
                        Reason::Apart { equation: node, left, right },
                    );
                }
            }
            (Kind::Selector { constructor, position }, &[of]) => {
                if let Some(built) =
                    constructor_of(self, of).filter(|&built| self.label(built) == constructor)
                {
                    self.schedule(
                        node,
                        self.arguments(built)[position as usize],
                        Reason::Equal(of, built),
                    );
                }
            }
            (Kind::Tester { constructor }, &[of]) => {
                if let Some(built) = constructor_of(self, of) {
                    self.schedule(
                        node,
                        NodeId::truth(self.label(built) == constructor),
                        Reason::Equal(of, built),
                    );
                }
            }
            _ => {}
        }
    }

    #[inline]
    fn schedule(&mut self, a: NodeId, b: NodeId, reason: Reason) {
        if self.root(a) != self.root(b) {
            self.pending.push((a, b, reason));
        }
    }
}
