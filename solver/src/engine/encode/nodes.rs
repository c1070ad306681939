//! Terms as nodes of the e-graph.

use smallvec::SmallVec;
use varsmt_theories::{Algebra, Op, SortId, Stop, SymbolId, TermId, deep};

use super::{Encoder, Task};
use crate::engine::egraph::{EQUALITY, Kind, Label, NewNode, NodeId};
use crate::sat::Lit;

const LONGEST_CONGRUENT_SUM: usize = 3;

impl Encoder {
    pub(super) fn node(&mut self, algebra: &mut Algebra, term: TermId) -> Result<NodeId, Stop> {
        let is_formula = algebra.sort_of(term) == SortId::BOOL;
        let literal = if is_formula { Some(self.free_literal(algebra, term)?) } else { None };
        if let Some(node) = self.node_of(term) {
            return Ok(node);
        }
        let Some(literal) = literal else {
            algebra.budget.spend(4)?;
            return deep(|| self.new_node(algebra, term));
        };
        // The formula's own literal may be negative, assigned or shared, so the node gets a twin.
        let twin = self.fresh_literal();
        self.sat.add_clause(&[!twin, literal]);
        self.sat.add_clause(&[twin, !literal]);
        Ok(self.add_node(algebra, term, &[], Some(twin)))
    }

    /// The literal of a formula that the e-graph decides.
    pub(super) fn atom(&mut self, algebra: &mut Algebra, atom: TermId) -> Result<Lit, Stop> {
        let arguments = self.argument_nodes(algebra, atom)?;
        let literal = self.fresh_literal();
        self.add_node(algebra, atom, &arguments, Some(literal));
        if algebra.op(atom) == Op::Equal
            && algebra.sort_of(algebra.arguments(atom)[0]) == SortId::INT
        {
            self.link_integer_equation(algebra, atom, literal);
        }
        self.queue(Task::Describe(atom));
        Ok(literal)
    }

    fn new_node(&mut self, algebra: &mut Algebra, term: TermId) -> Result<NodeId, Stop> {
        let is_opaque = self.is_opaque(algebra, term);
        let arguments =
            if is_opaque { SmallVec::new() } else { self.argument_nodes(algebra, term)? };
        if algebra.sort_of(term) == SortId::INT {
            self.give_form(algebra, term)?;
        }
        self.queue(Task::Describe(term));
        Ok(self.add_node(algebra, term, &arguments, None))
    }

    /// Axioms or a linear form say all about it. Short sums of numbers keep their arguments all the
    /// same, so that congruence sees through `f(x + 1)` without waiting for a candidate.
    fn is_opaque(&self, algebra: &Algebra, term: TermId) -> bool {
        let is_long = algebra.arguments(term).len() > LONGEST_CONGRUENT_SUM;
        match algebra.op(term) {
            Op::Ite | Op::Witness(_) | Op::Difference(_) | Op::Share(_) => true,
            Op::Sum => is_long,
            Op::Apply(symbol) if algebra.axioms_of(term).associative => self
                .lowering
                .plan
                .family(algebra, symbol)
                .is_some_and(|family| is_long || family.generators.is_none()),
            _ => super::integers::constant_divisor(algebra, term).is_some(),
        }
    }

    fn argument_nodes(
        &mut self,
        algebra: &mut Algebra,
        term: TermId,
    ) -> Result<SmallVec<[NodeId; 4]>, Stop> {
        algebra
            .copy_arguments(term)
            .into_iter()
            .map(|argument| self.node(algebra, argument))
            .collect()
    }

    fn add_node(
        &mut self,
        algebra: &Algebra,
        term: TermId,
        arguments: &[NodeId],
        literal: Option<Lit>,
    ) -> NodeId {
        let kind = self.kind(algebra, term, arguments);
        let label = match (kind, self.lowering.constructor(algebra, term)) {
            (Kind::Equality, _) => EQUALITY,
            (Kind::Function, _) if arguments.is_empty() => EQUALITY + 1,
            (_, Some(constructor)) => self.constructor_label(constructor),
            _ => self.label(algebra, term),
        };
        let integer = algebra.sort_of(term) == SortId::INT;
        let node =
            self.theories.egraph.add(NewNode { term, label, kind, arguments, literal, integer });
        self.nodes.set(term, node);
        if self.generation > 0 {
            self.generations.set(term, self.generation);
        }
        node
    }

    fn kind(&mut self, algebra: &Algebra, term: TermId, arguments: &[NodeId]) -> Kind {
        if let Some(constructor) = self.lowering.constructor(algebra, term) {
            let is_commutative = algebra.signature.symbol(constructor).axioms.commutative;
            return if is_commutative { Kind::Unordered } else { Kind::Constructor };
        }
        match algebra.op(term) {
            Op::Integer | Op::Element(_) => Kind::Constructor,
            _ if arguments.is_empty() => Kind::Function,
            Op::Equal => Kind::Equality,
            Op::Is(constructor) => {
                Kind::Tester { constructor: self.constructor_label(constructor) }
            }
            Op::Field(field) if !algebra.signature.symbol(field.constructor).axioms.commutative => {
                Kind::Selector {
                    constructor: self.constructor_label(field.constructor),
                    position: field.position,
                }
            }
            _ => Kind::Function,
        }
    }

    fn constructor_label(&mut self, constructor: SymbolId) -> Label {
        self.intern_label((Op::Raw(constructor), SortId::NONE, Vec::new()))
    }

    fn label(&mut self, algebra: &Algebra, term: TermId) -> Label {
        let op = algebra.op(term);
        let sort = if matches!(op, Op::Cast | Op::ConstArray) {
            algebra.sort_of(term)
        } else {
            SortId::NONE
        };
        self.intern_label((op, sort, algebra.multiplicities(term).to_vec()))
    }

    fn intern_label(&mut self, key: (Op, SortId, Vec<varsmt_theories::Integer>)) -> Label {
        self.labels.get(&key).copied().unwrap_or_else(|| {
            let label = EQUALITY + 2 + self.labels.len() as Label;
            self.labels.insert(key, label);
            label
        })
    }
}
