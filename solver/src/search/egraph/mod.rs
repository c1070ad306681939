//! A backtrackable e-graph: congruence closure with constructors, selectors and testers.
//!
//! Every node knows its class's root, and a class is a ring through `next`. The root holds the
//! class's parents and its constructor. `table` holds one node for each signature (a label and
//! the roots of the arguments). Formulas are nodes too, merged with `TRUE` or `FALSE` once
//! assigned; those two always stay roots, and so does a class with a constructor when it meets one
//! without. Nodes are added only at decision level 0.

mod explain;
mod merge;
mod table;

use hashbrown::HashTable;
use smallvec::SmallVec;
use varsmt_theories::TermId;

use crate::sat::{Lit, Sat};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct NodeId(u32);

impl NodeId {
    pub(super) const TRUE: Self = Self(0);
    pub(super) const FALSE: Self = Self(1);

    #[inline]
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn truth(value: bool) -> Self {
        if value { Self::TRUE } else { Self::FALSE }
    }

    fn is_truth(self) -> bool {
        self <= Self::FALSE
    }
}

/// Names an operator. Nodes can be congruent only under one label.
pub(super) type Label = u32;

/// The label of equality; `TRUE` and `FALSE` have the two before it.
pub(super) const EQUALITY: Label = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Function,
    Equality,
    /// Differs from every constructor with another label. Literals are constructors without arguments.
    Constructor,
    /// A constructor whose two arguments can be swapped.
    Unordered,
    Selector {
        constructor: Label,
        position: u32,
    },
    Tester {
        constructor: Label,
    },
}

#[derive(Clone, Copy, Debug)]
struct Node {
    root: NodeId,
    next: NodeId,
    label: Label,
    first_argument: u32,
    arity: u32,
    kind: Kind,
    /// At a root.
    size: u32,
    /// At a root.
    constructor: Option<NodeId>,
    literal: Option<Lit>,
    in_table: bool,
    /// A theory must hear of its merges.
    is_watched: bool,
    term: TermId,
}

/// Why two nodes are equal.
#[derive(Clone, Copy, Debug)]
enum Reason {
    /// This literal is true.
    Literal(Lit),
    /// Their arguments are equal, in order or crosswise.
    Congruence { crosswise: bool },
    /// These two are equal.
    Equal(NodeId, NodeId),
    /// An equation is false, for its sides equal these two different constructors.
    Apart { equation: NodeId, left: NodeId, right: NodeId },
}

#[derive(Clone, Copy, Debug)]
enum Change {
    Added,
    Merged {
        /// The ends of the new edge in the proof forest.
        edge: (NodeId, NodeId),
        absorbed: NodeId,
        /// How many parents the surviving root had.
        parents: u32,
        /// Where this merge's entries begin in `unlisted`.
        unlisted: u32,
    },
}

pub(super) struct Egraph {
    nodes: Vec<Node>,
    arguments: Vec<NodeId>,
    parents: Vec<SmallVec<[NodeId; 4]>>,
    table: HashTable<NodeId>,
    /// The proof forest of Nieuwenhuis and Oliveras: each node's edge toward the root of its tree.
    proofs: Vec<Option<(NodeId, Reason)>>,
    /// For each Boolean variable, its node.
    atoms: Vec<Option<NodeId>>,
    pending: Vec<(NodeId, NodeId, Reason)>,
    changes: Vec<Change>,
    /// The parents that each merge took out of the table.
    unlisted: Vec<NodeId>,
    levels: Vec<usize>,
    scopes: Vec<usize>,
    /// How much of the Boolean trail has been read.
    head: usize,
    /// Watched nodes that became equal other than by an asserted equation.
    pub(super) reported: Vec<(NodeId, NodeId)>,
    marks: explain::Marks,
}

/// What `Sat::imply` is told of the literals that the e-graph propagates.
pub(super) const TAG: u32 = 1 << 31;

pub(super) struct NewNode<'a> {
    pub(super) term: TermId,
    pub(super) label: Label,
    pub(super) kind: Kind,
    pub(super) arguments: &'a [NodeId],
    /// For a formula: a positive literal that is not yet assigned.
    pub(super) literal: Option<Lit>,
    pub(super) is_watched: bool,
}

impl Default for Egraph {
    fn default() -> Self {
        let mut egraph = Self {
            nodes: Vec::new(),
            arguments: Vec::new(),
            parents: Vec::new(),
            table: HashTable::new(),
            proofs: Vec::new(),
            atoms: Vec::new(),
            pending: Vec::new(),
            changes: Vec::new(),
            unlisted: Vec::new(),
            levels: Vec::new(),
            scopes: Vec::new(),
            head: 0,
            reported: Vec::new(),
            marks: explain::Marks::default(),
        };
        for (label, term) in [(0, TermId::TRUE), (1, TermId::FALSE)] {
            egraph.add(NewNode {
                term,
                label,
                kind: Kind::Constructor,
                arguments: &[],
                literal: None,
                is_watched: false,
            });
        }
        egraph
    }
}

impl Egraph {
    pub(super) fn add(&mut self, new: NewNode<'_>) -> NodeId {
        debug_assert!(self.levels.is_empty());
        let id = NodeId(self.nodes.len() as u32);
        self.nodes.push(Node {
            root: id,
            next: id,
            label: new.label,
            first_argument: self.arguments.len() as u32,
            arity: new.arguments.len() as u32,
            kind: new.kind,
            size: 1,
            constructor: matches!(new.kind, Kind::Constructor | Kind::Unordered).then_some(id),
            literal: new.literal,
            in_table: false,
            is_watched: new.is_watched,
            term: new.term,
        });
        self.arguments.extend_from_slice(new.arguments);
        self.parents.push(SmallVec::new());
        self.proofs.push(None);
        self.changes.push(Change::Added);
        if let Some(literal) = new.literal {
            let index = literal.var().index();
            self.atoms.resize(self.atoms.len().max(index + 1), None);
            self.atoms[index] = Some(id);
        }
        for &argument in new.arguments {
            let root = self.root(argument);
            self.parents[root.index()].push(id);
        }
        if !new.arguments.is_empty() {
            self.list_or_merge(id);
            self.evaluate(id);
        }
        id
    }

    fn remove_last(&mut self) {
        let id = NodeId(self.nodes.len() as u32 - 1);
        let node = self.nodes[id.index()];
        if node.in_table {
            self.unlist(id);
        }
        for position in 0..node.arity as usize {
            let root = self.root(self.arguments(id)[position]);
            self.parents[root.index()].pop();
        }
        if let Some(literal) = node.literal {
            self.atoms[literal.var().index()] = None;
        }
        self.arguments.truncate(node.first_argument as usize);
        self.nodes.pop();
        self.parents.pop();
        self.proofs.pop();
    }

    pub(super) fn len(&self) -> usize {
        self.nodes.len()
    }

    #[inline]
    pub(super) fn root(&self, node: NodeId) -> NodeId {
        self.nodes[node.index()].root
    }

    pub(super) fn term(&self, node: NodeId) -> TermId {
        self.nodes[node.index()].term
    }

    /// The formula behind a literal of an explanation.
    pub(super) fn atom_of(&self, literal: Lit) -> TermId {
        self.term(self.atoms[literal.var().index()].expect("the literal has a node"))
    }

    pub(super) fn label(&self, node: NodeId) -> Label {
        self.nodes[node.index()].label
    }

    pub(super) fn kind(&self, node: NodeId) -> Kind {
        self.nodes[node.index()].kind
    }

    #[inline]
    pub(super) fn arguments(&self, node: NodeId) -> &[NodeId] {
        let node = &self.nodes[node.index()];
        &self.arguments[node.first_argument as usize..][..node.arity as usize]
    }

    /// Reads the new assignments and closes the classes. A conflict is a set of true literals.
    pub(super) fn propagate(&mut self, sat: &mut Sat) -> Result<(), Vec<Lit>> {
        loop {
            while let Some((a, b, reason)) = self.pending.pop() {
                self.merge(sat, a, b, reason)?;
            }
            let Some(&literal) = sat.trail().get(self.head) else { return Ok(()) };
            self.head += 1;
            if let Some(&Some(atom)) = self.atoms.get(literal.var().index()) {
                let reason = Reason::Literal(literal);
                if let (Kind::Equality, true, &[a, b]) =
                    (self.kind(atom), literal.is_positive(), self.arguments(atom))
                {
                    self.pending.push((a, b, reason));
                }
                self.pending.push((atom, NodeId::truth(literal.is_positive()), reason));
            }
        }
    }

    pub(super) fn push_level(&mut self) {
        self.levels.push(self.changes.len());
    }

    pub(super) fn backtrack(&mut self, level: usize, trail_len: usize) {
        if let Some(&mark) = self.levels.get(level) {
            self.levels.truncate(level);
            self.undo(mark, trail_len);
        }
    }

    pub(super) fn push_scope(&mut self) {
        self.scopes.push(self.changes.len());
    }

    pub(super) fn pop_scope(&mut self, trail_len: usize) {
        if let Some(mark) = self.scopes.pop() {
            self.undo(mark, trail_len);
        }
    }

    fn undo(&mut self, mark: usize, trail_len: usize) {
        self.pending.clear();
        self.reported.clear();
        self.head = self.head.min(trail_len);
        while self.changes.len() > mark {
            match self.changes.pop() {
                Some(Change::Merged { edge, absorbed, parents, unlisted }) => {
                    self.cut_edge(edge);
                    self.unmerge(absorbed, parents as usize, unlisted as usize);
                }
                _ => self.remove_last(),
            }
        }
    }
}
