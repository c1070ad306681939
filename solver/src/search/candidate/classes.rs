//! The classes of the e-graph, cut down to their relevant terms.

use std::ops::Range;

use smallvec::SmallVec;
use varsmt_theories::{SortId, TermId};

use super::{Candidate, Relevancy};
use crate::evaluate::Tuple;
use crate::search::Context;
use crate::search::egraph::{Kind, NodeId};
use crate::theory::{Theory, first_theory};

pub(crate) type ClassId = usize;

#[derive(Default)]
pub(super) struct Class {
    members: SmallVec<[TermId; 2]>,
    constructor: Option<TermId>,
    observers: Vec<TermId>,
    pub(super) value: Option<TermId>,
}

pub(super) struct Classes {
    pub(super) all: Vec<Class>,
    /// For each relevant node and each root of one, its class.
    class_of: Vec<u32>,
}

const NO_CLASS: u32 = u32::MAX;

impl Classes {
    pub(super) fn new(cx: &Context, relevancy: &Relevancy) -> Self {
        let egraph = &cx.core.solvers.egraph;
        let mut all = Vec::<Class>::with_capacity(relevancy.terms().len().min(egraph.len()));
        let mut class_of = vec![NO_CLASS; egraph.len()];
        let nodes = relevancy.terms().iter().filter_map(|&t| Some((t, cx.core.nodes.get(t)?)));
        for (term, node) in nodes.clone() {
            let root = egraph.root(node).index();
            if class_of[root] == NO_CLASS {
                class_of[root] = all.len() as u32;
                all.push(Class::default());
            }
            class_of[node.index()] = class_of[root];
            let class = &mut all[class_of[root] as usize];
            class.members.push(term);
            if matches!(egraph.kind(node), Kind::Constructor | Kind::Unordered) {
                class.constructor.get_or_insert(term);
            } else if cx.sort_of(term) == SortId::BOOL {
                class.value = Some(TermId::truth(cx.holds(term)));
            }
        }
        for (term, node) in nodes {
            let op = cx.op(term);
            if let Some(position) = first_theory!(T => T::observed_argument(op)) {
                let observed = egraph.arguments(node)[position];
                all[class_of[observed.index()] as usize].observers.push(term);
            }
        }
        Self { all, class_of }
    }

    /// The terms that have values so far, with those.
    pub(super) fn values(&self) -> impl Iterator<Item = (TermId, TermId)> {
        let valued = self.all.iter().filter_map(|class| Some((class, class.value?)));
        valued.flat_map(|(class, value)| class.members.iter().map(move |&member| (member, value)))
    }
}

impl Candidate<'_> {
    pub(crate) fn classes(&self) -> Range<ClassId> {
        0..self.classes.all.len()
    }

    pub(super) fn node(&self, term: TermId) -> NodeId {
        self.cx.core.nodes.get(term).expect("a relevant argument has a node")
    }

    /// The class of a relevant term with a node.
    pub(crate) fn class(&self, term: TermId) -> ClassId {
        self.classes.class_of[self.node(term).index()] as ClassId
    }

    /// The class of any core term that is equal to a relevant one.
    pub(crate) fn find_class(&self, term: TermId) -> Option<ClassId> {
        let root = self.cx.core.solvers.egraph.root(self.cx.core.nodes.get(term)?);
        let class = self.classes.class_of[root.index()];
        (class != NO_CLASS).then_some(class as ClassId)
    }

    pub(crate) fn members(&self, class: ClassId) -> SmallVec<[TermId; 2]> {
        self.classes.all[class].members.clone()
    }

    pub(crate) fn first_member(&self, class: ClassId) -> TermId {
        self.classes.all[class].members[0]
    }

    /// The sort of the first member.
    pub(crate) fn class_sort(&self, class: ClassId) -> SortId {
        self.sort_of(self.first_member(class))
    }

    /// A member that is a literal or applies a constructor.
    pub(crate) fn constructed(&self, class: ClassId) -> Option<TermId> {
        self.classes.all[class].constructor
    }

    /// The relevant terms that say something of its value, by `Theory::observed_argument`.
    pub(crate) fn observers(&self, class: ClassId) -> &[TermId] {
        &self.classes.all[class].observers
    }

    /// The value of a relevant formula, or of a relevant term with a node.
    pub(crate) fn value(&self, term: TermId) -> TermId {
        if self.sort_of(term) == SortId::BOOL {
            return TermId::truth(self.holds(term));
        }
        self.classes.all[self.class(term)].value.expect("a relevant class has a value")
    }

    pub(crate) fn argument_values(&self, term: TermId) -> Tuple {
        self.arguments(term).iter().map(|&argument| self.value(argument)).collect()
    }

    /// Adds literals that hold, and that make two terms of one class equal.
    pub(crate) fn explain_equal(&mut self, a: TermId, b: TermId, reasons: &mut Vec<TermId>) {
        let (a, b, mut literals) = (self.node(a), self.node(b), Vec::new());
        self.cx.core.solvers.egraph.explain_equal(a, b, &mut literals);
        reasons.extend(literals.into_iter().map(|literal| {
            let atom = self.cx.core.solvers.egraph.atom_of(literal);
            if literal.is_positive() { atom } else { self.not(atom) }
        }));
    }
}
