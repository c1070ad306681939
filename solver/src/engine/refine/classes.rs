//! The classes of the e-graph, cut down to their relevant terms.

use smallvec::SmallVec;
use varsmt_theories::{Algebra, Op, SortId, SymbolId, TermId};

use super::Relevancy;
use crate::engine::egraph::{Kind, NodeId};
use crate::engine::encode::Encoder;

pub(in crate::engine) type ClassId = usize;

#[derive(Default)]
pub(in crate::engine) struct Class {
    pub(in crate::engine) members: SmallVec<[TermId; 2]>,
    /// A member that is a literal or applies a constructor.
    pub(super) constructor: Option<TermId>,
    /// The counts of this collection, or the reads of this array.
    pub(super) reads: Vec<TermId>,
    /// The heads whose testers are false.
    pub(super) denied: Vec<SymbolId>,
    /// Of an array, the term for the element at the indices that nothing reads.
    pub(super) background: Option<TermId>,
    pub(super) value: Option<TermId>,
}

pub(in crate::engine) struct Classes {
    pub(in crate::engine) all: Vec<Class>,
    /// For each relevant node and each root of one, its class.
    class_of: Vec<u32>,
}

const NO_CLASS: u32 = u32::MAX;

impl Classes {
    pub(super) fn new(encoder: &Encoder, algebra: &Algebra, relevancy: &Relevancy) -> Self {
        let egraph = &encoder.theories.egraph;
        let mut classes = Self { all: Vec::new(), class_of: vec![NO_CLASS; egraph.len()] };
        let nodes =
            || relevancy.terms().iter().filter_map(|&term| Some((term, encoder.node_of(term)?)));
        for (term, node) in nodes() {
            let root = egraph.root(node).index();
            if classes.class_of[root] == NO_CLASS {
                classes.class_of[root] = classes.all.len() as u32;
                classes.all.push(Class::default());
            }
            classes.class_of[node.index()] = classes.class_of[root];
            let class = classes.of_mut(node);
            class.members.push(term);
            if matches!(egraph.kind(node), Kind::Constructor | Kind::Unordered) {
                class.constructor.get_or_insert(term);
            } else if algebra.sort_of(term) == SortId::BOOL {
                class.value = Some(TermId::truth(encoder.holds(term)));
            }
        }
        for (term, node) in nodes() {
            match (algebra.op(term), egraph.arguments(node)) {
                (Op::Count(_), &[_, read]) | (Op::Select, &[read, _]) => {
                    classes.of_mut(read).reads.push(term)
                }
                (Op::Is(head), &[of]) if !encoder.holds(term) => {
                    classes.of_mut(of).denied.push(head)
                }
                _ => {}
            }
        }
        classes
    }

    pub(in crate::engine) fn find(&self, node: NodeId) -> Option<ClassId> {
        Some(self.class_of[node.index()])
            .filter(|&class| class != NO_CLASS)
            .map(|class| class as ClassId)
    }

    pub(super) fn of(&self, node: NodeId) -> &Class {
        &self.all[self.class_of[node.index()] as usize]
    }

    fn of_mut(&mut self, node: NodeId) -> &mut Class {
        &mut self.all[self.class_of[node.index()] as usize]
    }
}

impl super::Candidate<'_> {
    /// The class of a relevant term with a node.
    pub(in crate::engine) fn class(&self, term: TermId) -> ClassId {
        self.classes.class_of[self.node(term).index()] as ClassId
    }

    pub(in crate::engine) fn members(&self, class: ClassId) -> SmallVec<[TermId; 2]> {
        self.classes.all[class].members.clone()
    }

    pub(super) fn sort(&self, class: ClassId) -> SortId {
        self.algebra.sort_of(self.classes.all[class].members[0])
    }
}
