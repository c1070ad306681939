//! Turns a complete assignment into a model, or into lemmas that rule it out.
//!
//! Only the *relevant* terms are looked at: those that the assignment needs to make the assertions
//! true. Their classes get values, and each value that breaks a constraint gives a lemma. This is
//! also how theories combine: two classes with one value are asked whether they are equal.

mod arrays;
mod classes;
mod collections;
mod deferred;
mod general;
mod order;
mod raw;
mod relevancy;
mod separate;
mod values;
mod violations;

pub(super) use classes::{ClassId, Classes};
pub(super) use relevancy::Relevancy;
use varsmt_theories::{Algebra, Op, SortId, Stop, TermId};

use super::egraph::NodeId;
use super::encode::Encoder;
use crate::evaluate::{Model, Tuple};

/// One complete assignment, under examination.
pub(super) struct Candidate<'a> {
    pub(super) encoder: &'a mut Encoder,
    pub(super) algebra: &'a mut Algebra,
    pub(super) relevancy: &'a Relevancy,
    pub(super) classes: Classes,
    /// Applications whose values are wrong, and which only a lemma about these very values can mend.
    wrong: Vec<TermId>,
}

impl<'a> Candidate<'a> {
    pub(super) fn new(
        encoder: &'a mut Encoder,
        algebra: &'a mut Algebra,
        relevancy: &'a Relevancy,
    ) -> Self {
        let classes = Classes::new(encoder, algebra, relevancy);
        Self { encoder, algebra, relevancy, classes, wrong: Vec::new() }
    }

    /// `None` if it has queued lemmas. Cheap checks come first, and the later ones rely on them.
    pub(super) fn model(&mut self) -> Result<Option<Model>, Stop> {
        let stages = [
            Self::check_unordered,
            Self::check_collections,
            Self::check_arrays,
            Self::assign_values,
            Self::check_values,
        ];
        for stage in stages {
            stage(self)?;
            if self.encoder.queued() > 0 {
                return Ok(None);
            }
        }
        self.read_model().map(Some)
    }

    /// The node of a relevant term.
    pub(super) fn node(&self, term: TermId) -> NodeId {
        self.encoder.node_of(term).expect("a relevant argument has a node")
    }

    /// The value of a relevant formula, or of a relevant term with a node.
    pub(super) fn value(&self, term: TermId) -> TermId {
        if self.algebra.sort_of(term) == SortId::BOOL {
            return TermId::truth(self.encoder.holds(term));
        }
        self.classes.of(self.node(term)).value.expect("a relevant class has a value")
    }

    fn argument_values(&self, term: TermId) -> Tuple {
        self.algebra.arguments(term).iter().map(|&argument| self.value(argument)).collect()
    }

    /// It is a constant, or its arguments are its node's.
    fn is_application(&self, term: TermId) -> bool {
        let arity = self
            .encoder
            .node_of(term)
            .map_or(0, |node| self.encoder.theories.egraph.arguments(node).len());
        arity == self.algebra.arguments(term).len()
    }

    /// The terms that have values so far, with those.
    pub(super) fn values(&self) -> impl Iterator<Item = (TermId, TermId)> {
        let valued = self.classes.all.iter().filter_map(|class| Some((class, class.value?)));
        valued.flat_map(|(class, value)| class.members.iter().map(move |&member| (member, value)))
    }

    fn read_model(&mut self) -> Result<Model, Stop> {
        let mut model = Model::default();
        for &term in self.relevancy.terms() {
            if matches!(self.algebra.op(term), Op::Apply(_) | Op::Field(_) | Op::Div | Op::Mod)
                && self.is_application(term)
            {
                let (arguments, value) = (self.argument_values(term), self.value(term));
                model.record(self.algebra, term, &arguments, value)?;
            }
            if let Some(constants) = self.encoder.counterexamples.get(&term).cloned() {
                let mut values = Tuple::new();
                for constant in constants {
                    values.push(match self.relevancy.contains(constant) {
                        true => self.value(constant),
                        false => crate::evaluate::default_value(
                            self.algebra,
                            self.algebra.sort_of(constant),
                        )?,
                    });
                }
                model.suggest_counterexample(self.algebra.quantifier(term).1[0], values);
            }
        }
        for &(constant, term) in self.encoder.definitions.iter() {
            model.define(constant, term);
        }
        Ok(model)
    }
}
