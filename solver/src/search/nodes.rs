//! Terms as nodes of the e-graph.

use smallvec::SmallVec;
use varsmt_theories::{Integer, Op, SortId, Stop, SymbolId, TermId, deep};

use super::Context;
use super::egraph::{EQUALITY, Kind, Label, NewNode, NodeId};
use super::lemmas::Task;
use crate::sat::Lit;
use crate::theory::{Theory, each_theory, first_theory};

/// What the e-graph knows of a term, where that is more or less than its congruence.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Shape {
    /// Lemmas or its theory say all about it, so its arguments need no nodes.
    Opaque,
    /// It differs from every other literal.
    Literal,
    /// It is injective, up to the order of its arguments if it is commutative, and differs from other constructors.
    Constructor(SymbolId),
    Selector(SymbolId, u32),
    Tester(SymbolId),
}

impl Context<'_> {
    /// Gives `term` a node at once. Only while terms are being encoded.
    pub(crate) fn encode(&mut self, term: TermId) -> Result<(), Stop> {
        self.node(term).map(drop)
    }

    pub(super) fn shape(&self, term: TermId) -> Option<Shape> {
        first_theory!(T => T::shape(self, term))
    }

    fn node(&mut self, term: TermId) -> Result<NodeId, Stop> {
        let is_formula = self.sort_of(term) == SortId::BOOL;
        let literal = if is_formula { Some(self.free_literal(term)?) } else { None };
        if let Some(node) = self.core.nodes.get(term) {
            return Ok(node);
        }
        let Some(literal) = literal else {
            self.budget.spend(4)?;
            return deep(|| self.new_node(term));
        };
        // The formula's own literal may be negative, assigned or shared, so the node gets a twin.
        let twin = self.fresh_literal();
        self.core.sat.add_clause(&[!twin, literal]);
        self.core.sat.add_clause(&[twin, !literal]);
        Ok(self.add_node(term, None, &[], Some(twin), false))
    }

    /// The literal of a formula that the e-graph decides.
    pub(super) fn atom(&mut self, atom: TermId, shape: Option<Shape>) -> Result<Lit, Stop> {
        let arguments = self.argument_nodes(atom)?;
        let literal = self.fresh_literal();
        self.add_node(atom, shape, &arguments, Some(literal), false);
        each_theory!(T => T::attach(self, atom, Some(literal))?);
        self.queue(Task::Describe(atom));
        Ok(literal)
    }

    fn new_node(&mut self, term: TermId) -> Result<NodeId, Stop> {
        let shape = self.shape(term);
        let is_opaque = shape == Some(Shape::Opaque);
        let arguments = if is_opaque { SmallVec::new() } else { self.argument_nodes(term)? };
        let mut is_watched = false;
        each_theory!(T => is_watched |= T::attach(self, term, None)?);
        self.queue(Task::Describe(term));
        Ok(self.add_node(term, shape, &arguments, None, is_watched))
    }

    fn argument_nodes(&mut self, term: TermId) -> Result<SmallVec<[NodeId; 4]>, Stop> {
        self.copy_arguments(term).into_iter().map(|argument| self.node(argument)).collect()
    }

    fn add_node(
        &mut self,
        term: TermId,
        shape: Option<Shape>,
        arguments: &[NodeId],
        literal: Option<Lit>,
        is_watched: bool,
    ) -> NodeId {
        let (kind, label) = match shape {
            Some(Shape::Literal) => (Kind::Constructor, self.label(term)),
            Some(Shape::Constructor(head)) if self.signature.symbol(head).axioms.commutative => {
                (Kind::Unordered, self.head_label(head))
            }
            Some(Shape::Constructor(head)) => (Kind::Constructor, self.head_label(head)),
            _ if arguments.is_empty() => (Kind::Function, EQUALITY + 1),
            Some(Shape::Selector(head, position)) => {
                (Kind::Selector { constructor: self.head_label(head), position }, self.label(term))
            }
            Some(Shape::Tester(head)) => {
                (Kind::Tester { constructor: self.head_label(head) }, self.label(term))
            }
            _ if self.op(term) == Op::Equal => (Kind::Equality, EQUALITY),
            _ => (Kind::Function, self.label(term)),
        };
        let new = NewNode { term, label, kind, arguments, literal, is_watched };
        let node = self.core.solvers.egraph.add(new);
        self.core.nodes.set(term, node);
        self.note_generation(term);
        node
    }

    /// The label of an application has no sort, so this one is no other's.
    fn head_label(&mut self, constructor: SymbolId) -> Label {
        self.intern_label((Op::Apply(constructor), SortId::BOOL, Vec::new()))
    }

    /// The sort of a user's symbol on equal arguments can differ, and so is left out.
    fn label(&mut self, term: TermId) -> Label {
        let op = self.op(term);
        let sort = if op.symbol().is_some() { SortId::NONE } else { self.sort_of(term) };
        self.intern_label((op, sort, self.multiplicities(term).to_vec()))
    }

    fn intern_label(&mut self, key: (Op, SortId, Vec<Integer>)) -> Label {
        self.core.labels.get(&key).copied().unwrap_or_else(|| {
            let label = EQUALITY + 2 + self.core.labels.len() as Label;
            self.core.labels.insert(key, label);
            label
        })
    }
}
